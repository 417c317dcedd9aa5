"""A results folder under review: each change is logged, and the same stages judge the batch again."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import MANIFEST, SEAL, read_manifest
from pipeline.messages import message
from pipeline.peak_table import Peak
from pipeline.records.results import Result
from pipeline.records.review_entry import LogEntry
from pipeline.records.signature import Signature
from pipeline.report.live import LiveReport
from pipeline.results.analyte import Findings
from pipeline.results.by_hand import findings_of
from pipeline.results.evaluate import compounds_behind
from pipeline.results.outcome import Outcome, ReviewedBatch
from pipeline.results.review import apply_review
from pipeline.review.changes import Draft, Drafter
from pipeline.review.requests import Change
from pipeline.review.runs import Runs
from pipeline.review.saved import edited_tables, other_results
from pipeline.review.signing import as_signed, hash_to_sign, next_signature
from pipeline.stages.conclude import outcome_of, with_review
from pipeline.stages.publish import publish
from pipeline.stages.reopen import reopen, with_traces
from pipeline.stages.workers import Workers
from pipeline.store.folder import locked
from pipeline.store.keys import Keys
from pipeline.store.review_log import LOG, append, chained
from pipeline.store.signatures import LockedError, signature_faults, standing
from pipeline.text import Language

_WAIT_S = 5


class StaleError(InputError):
    """The page shows an earlier state than the folder's."""


@dataclass(frozen=True)
class Judged:
    """One state of the review, with the findings by analyte."""

    reviewed: ReviewedBatch
    findings: dict[str, Findings]
    lang: Language
    folder: Path

    @cached_property
    def report(self) -> LiveReport:
        return LiveReport(self.reviewed, list(self.findings.values()), self.lang, self.folder)


@dataclass(frozen=True, slots=True)
class Preview:
    """`altered` holds, before and after, each result whose verdict, status or amount would change."""

    draft: Draft
    altered: list[tuple[Result, Result]]


class Session:
    """Not thread-safe: the server lets one request in at a time.

    `unlike_saved` says why the saved results are not those shown, unsaved changes apart; or is empty.
    """

    def __init__(
        self,
        folder: Path,
        batch_folder: Path | None = None,
        lang: Language | None = None,
        keys: Path | None = None,
    ) -> None:
        self.folder, self._batch_folder, self.keys = folder.resolve(), batch_folder, Keys(keys)
        self.lang: Language = lang or read_manifest(self.folder).get("language", "en")
        with locked(self.folder, _WAIT_S):
            self._load()

    @property
    def revision(self) -> str:
        return f"{self._manifest[SEAL][:12]}-{len(self.reviewed.review.log)}"

    @property
    def unwritten(self) -> bool:
        return bool(len(self.reviewed.review.log) > self._manifest["review"]["entries"])

    @property
    def reviewed(self) -> ReviewedBatch:
        return self.judged.reviewed

    @property
    def outcome(self) -> Outcome:
        now = self.judged
        return outcome_of(now.reviewed, list(now.findings.values()), now.report.overview)

    @property
    def signature_faults(self) -> list[str]:
        return signature_faults(self._manifest) if self.reviewed.review.signatures else []

    def preview(self, change: Change) -> Preview:
        """What a change would do. Nothing is logged."""
        with self._holding(change.revision):
            # An exclusion counts by its reason, which the analyst gives only after the preview.
            draft = self._draft(change.model_copy(update={"reason": change.reason or "…"}))
        after = self._after(chained(self.reviewed.review.log, draft.entries)).findings
        altered = [
            (old, new)
            for name, before in self.judged.findings.items()
            for old, new in zip(before.results, after[name].results, strict=True)
            if (old.verdict, old.status, old.amount) != (new.verdict, new.status, new.amount)
        ]
        return Preview(draft, altered)

    def change(self, change: Change) -> None:
        """It is judged before it is logged, so that the log holds nothing that cannot be applied."""
        one_mark = change.action == "reviewed" and not change.results
        if not (change.user and (change.reason or one_mark)):
            raise InputError(message("A change needs your name and a reason. Fill in both."))
        with self._holding(change.revision):
            entries = chained(self.reviewed.review.log, self._draft(change).entries)
            after = self._replotted(self._after(entries), entries)
            append(self.folder, entries)
            self.judged, self._stamp = after, self._stamped()
            if change.action == "reopen":  # the reports must not go on showing the signatures
                self._publish(after, self.lang)

    def write(self) -> None:
        """Publish the results as they now stand; the earlier ones go to `history/`."""
        with self._holding():
            if not self.reviewed.review.signatures:
                self._publish(self.judged, self.lang)

    def sign(self, revision: str, name: str, passphrase: str) -> None:
        """As the analyst, or as the reviewer if the analyst has signed. The results are written."""
        with self._holding(revision):
            now, earlier = self.judged, self.reviewed.review.signatures
            if faults := self.signature_faults:
                raise InputError(*faults, message("Reopen the results, and sign them again."))
            signer, findings = self.keys.unlock(name, passphrase), list(now.findings.values())
            with as_signed(self._manifest) if earlier else nullcontext(self.lang) as lang:
                digest = hash_to_sign(
                    now.reviewed, findings, now.report.overview, self._integrated, lang
                )
                self._publish(
                    _signed(now, (*earlier, next_signature(earlier, signer, digest))), lang
                )

    def save_to_profile(self, revision: str, compound: str, path: Path) -> str:
        from pipeline.stages.teach import save_to_profile

        with self._holding(revision):
            batch, peaks = self.reviewed.batch, self.reviewed.table.peaks
            return save_to_profile(batch, peaks, compound, path, self._integrated.cache).get(
                self.lang
            )

    def traces(self, file: str, name: str) -> dict[str, Any]:
        if (compound := self.runs.compound(file, name)) is None:
            raise InputError(
                message("The batch has no such injection, sample or analyte. Reload the page.")
            )
        return self.runs.for_editing(file, compound)

    def refresh(self) -> None:
        """Take up what another review, or a new run, has done to the folder."""
        if self._stamped() != self._stamp:
            with locked(self.folder, _WAIT_S):
                self._load()

    @contextmanager
    def _holding(self, revision: str | None = None) -> Iterator[None]:
        with locked(self.folder, _WAIT_S):
            if self._stamped() != self._stamp:
                self._load()
            if revision not in (None, self.revision):
                raise StaleError(
                    message(
                        "The batch was changed elsewhere since this page was drawn. "
                        "It is now up to date: look again, then repeat."
                    )
                )
            yield

    def _stamped(self) -> list[str]:
        paths = (self.folder / MANIFEST, self.folder / LOG)
        return [sha256(path) if path.exists() else "" for path in paths]

    def _load(self) -> None:
        opened = reopen(self.folder, self._batch_folder)
        integrated = with_traces(opened, self.folder)
        reviewed = with_review(opened.batch, integrated, opened.log)
        findings = {found.calibration.analyte: found for found in findings_of(reviewed)}
        judged = Judged(reviewed, findings, self.lang, self.folder)
        self.judged = _signed(judged, standing(opened.manifest, opened.log))
        self._batch, self._integrated, self._manifest = opened.batch, integrated, opened.manifest
        self.runs, self._stamp = Runs(opened.batch, integrated), self._stamped()
        self.unlike_saved = edited_tables(self.folder, opened.manifest)
        if not (self.unlike_saved or self.unwritten):
            results = (result for found in findings.values() for result in found.results)
            self.unlike_saved = other_results(self.folder, results)

    def _draft(self, change: Change) -> Draft:
        if self.reviewed.review.signatures and change.action != "reopen":
            raise LockedError(
                message("The results are signed, and locked. Reopen them to make a change.")
            )
        drafter = Drafter(self.reviewed, self.judged.findings, self.runs, self._integrated.origin)
        return drafter.draft(change)

    def _after(self, entries: Sequence[LogEntry]) -> Judged:
        """Only the analytes that the entries can touch are judged again. No signature outlasts one."""
        origins = {file: self._integrated.origin(file) for file in self.runs.rows}
        log = [*self.reviewed.review.log, *entries]
        batch, table, review = apply_review(self._batch, self._integrated.table, origins, log)
        reviewed = replace(self.reviewed, batch=batch, table=table, review=review)
        changed = {e.analyte for e in entries if e.action not in ("reopen", "reviewed")}
        names = [
            name
            for name in self.judged.findings
            if changed & {"", *compounds_behind(batch.method, name)}
        ]
        anew = {found.calibration.analyte: found for found in findings_of(reviewed, names)}
        return replace(self.judged, reviewed=reviewed, findings=self.judged.findings | anew)

    def _replotted(self, judged: Judged, entries: Sequence[LogEntry]) -> Judged:
        """New bounds may lie outside what was plotted for the old ones."""
        moved = {
            (e.file, e.analyte): list[Peak]()
            for e in entries
            if e.action == "set_peak" or (e.action == "undo" and e.old in ("set_peak", "no_peak"))
        }
        for peak in judged.reviewed.table.peaks if moved else ():
            moved.get((peak.file, peak.analyte), []).append(peak)
        plotted = dict(judged.reviewed.sketches)
        for (file, _), peaks in moved.items():
            if peaks and file in plotted:
                plotted[file] = {**plotted[file], **self.runs.plotted(file, peaks)}
        return replace(judged, reviewed=replace(judged.reviewed, sketches=plotted))

    def _publish(self, judged: Judged, lang: Language) -> None:
        findings = list(judged.findings.values())
        publish(Workers(), judged.reviewed, self._integrated, self.folder, lang, findings)
        self.judged, self._manifest = judged, read_manifest(self.folder)
        self._stamp, self.unlike_saved = self._stamped(), ""


def _signed(judged: Judged, signatures: Sequence[Signature]) -> Judged:
    review = replace(judged.reviewed.review, signatures=tuple(signatures))
    return replace(judged, reviewed=replace(judged.reviewed, review=review))
