"""A results folder under review: each change is logged, and the same stages judge the batch again."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import read_manifest, seal
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Compound
from pipeline.inputs.schema import Section
from pipeline.peak_table import Peak
from pipeline.peaks.manual import integrate_between, peaks_on_offer
from pipeline.records.review_entry import Action, LogEntry
from pipeline.report.sketch import sketch_run
from pipeline.results.analyte import Findings
from pipeline.results.evaluate import compounds_behind, find
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.review import apply_review, as_seen, in_force
from pipeline.review import refusals
from pipeline.stages.conclude import outcome_of, resketched, sketched_places
from pipeline.stages.gather import integrate_batch
from pipeline.stages.publish import publish
from pipeline.stages.read import RunFile, open_run
from pipeline.stages.reopen import reopen
from pipeline.stages.workers import Workers
from pipeline.store.folder import CACHE, locked
from pipeline.store.review_log import append, read_log
from pipeline.text import Language, Text
from pipeline.traces import RunTraces

_LEAST_POINTS = 3
_WAIT_S = 5


class Change(Section):
    """What a page asks for. `revision` is the state that the page shows."""

    model_config = ConfigDict(str_max_length=2000, defer_build=False)

    revision: str
    user: str
    reason: str
    action: Action
    file: str = ""
    sample: str = ""
    analyte: str = ""
    start_min: float | None = None
    end_min: float | None = None


class StaleError(InputError):
    """The page shows an earlier state than the folder's."""


class Session:
    """Not thread-safe: the server lets one request in at a time."""

    def __init__(
        self, folder: Path, batch_folder: Path | None = None, lang: Language | None = None
    ) -> None:
        self.folder, self._batch_folder = folder.resolve(), batch_folder
        self.lang: Language = lang or read_manifest(self.folder).get("language", "en")
        with locked(self.folder, _WAIT_S):
            self._load()

    @property
    def revision(self) -> str:
        return f"{self._seal[:12]}-{len(self._log)}"

    @property
    def unwritten(self) -> bool:
        return len(self._log) > self._written

    def _load(self) -> None:
        opened = reopen(self.folder, self._batch_folder)
        self._batch, self._integrated, self._log = (
            opened.batch,
            replace(opened.integrated, cache=self.folder / CACHE),
            opened.log,
        )
        self._seal, self._written = seal(opened.manifest), opened.manifest["review"]["entries"]
        self._rows = {row.file: row for row in self._batch.injections}
        self._run = lru_cache(maxsize=8)(self._read)
        if "peaks" not in self._batch.sources:
            for file, path in self._integrated.runs.items():
                if not path.exists() or sha256(path) != self._integrated.hashes[file]:
                    raise InputError(
                        f"{path}: this run is missing, or has changed since it was processed. "
                        "Say where the batch is with --batch, or run it again."
                    )
            sketches = integrate_batch(
                Workers(), replace(self._batch, sources={}), self.folder / CACHE
            ).sketches
            self._integrated = replace(self._integrated, sketches=sketches)
        self.findings: dict[str, Findings] = {}
        self._judge(None)

    def _judge(self, changed: LogEntry | None) -> None:
        """Only the analytes that a change can touch are judged again."""
        origins = {file: self._integrated.origin(file) for file in self._rows}
        batch, table, review = apply_review(self._batch, self._integrated.table, origins, self._log)
        names = None
        if changed and changed.analyte:
            method = batch.method
            names = {
                a.name
                for a in method.analytes
                if changed.analyte in compounds_behind(method, a.name)
            }
        self.findings |= {found.calibration.analyte: found for found in find(batch, table, names)}
        if changed is None:
            self._sketches = resketched(batch, table, review, self._integrated)
        elif changed.action == "set_peak" and changed.file in self._sketches:
            own, before = (
                [p for p in table.peaks if (p.file, p.analyte) == (changed.file, changed.analyte)],
                self._sketches[changed.file],
            )
            self._sketches[changed.file] = before | sketch_run(
                self._run(changed.file), own, sketched_places(before, own)
            )
        hashes, converted = self._integrated.hashes, self._integrated.converted
        self.reviewed = ReviewedBatch(batch, table, hashes, converted, self._sketches, review)
        self.outcome = outcome_of(self.reviewed, list(self.findings.values()))

    def change(self, change: Change) -> None:
        if not (change.user and change.reason):
            raise self._refusal(refusals.NAME_AND_REASON)
        with locked(self.folder, _WAIT_S):
            self._check_current(change.revision)
            entry = append(self.folder, self._log, self._entry(change))
        self._log = [*self._log, entry]
        self._judge(self._log[entry.new - 1] if entry.action == "undo" else entry)

    def write(self) -> None:
        """Publish the results as they now stand; the earlier ones go to `history/`."""
        with locked(self.folder, _WAIT_S):
            self._check_current(self.revision)
            publish(
                Workers(),
                self.reviewed,
                self._integrated,
                self.folder,
                self.lang,
                list(self.findings.values()),
            )
            self._seal, self._written = seal(read_manifest(self.folder)), len(self._log)

    def traces(self, file: str, name: str) -> dict[str, Any]:
        """A compound's raw traces around its time, and the peaks that could be picked in them."""
        row, compound = self._locate(file, name)
        if file not in self._sketches:
            return {"traces": [], "offered": []}
        run, (time, width) = self._run(file), self._place(file, compound)
        traces = []
        for ion in compound.traces:
            if trace := run.traces.get((name, ion.label)):
                near = abs(trace.time_min - time) <= max(2.0, 25 * width)
                traces.append(
                    [ion.label, trace.time_min[near].tolist(), trace.intensity[near].tolist()]
                )
        offered = peaks_on_offer(run, self._batch.method_for(row), compound, time, width)
        return {
            "traces": traces,
            "offered": [[p.rt_min, p.start_min, p.end_min] for p in offered],
            "expected": time,
            "width": width,
        }

    def _check_current(self, revision: str) -> None:
        """Another tab, another review or a new run may have come between."""
        manifest = read_manifest(self.folder)
        if seal(manifest) != self._seal or read_log(self.folder, manifest["review"]) != self._log:
            self._load()
        if revision != self.revision:
            raise StaleError(refusals.STALE.get(self.lang))

    def _entry(self, change: Change) -> LogEntry:
        entry = LogEntry(
            user=change.user, reason=change.reason, action=change.action, analyte=change.analyte
        )
        if change.action == "undo":
            last = next(reversed(in_force(self._log)), None)
            if last is None:
                raise self._refusal(refusals.NOTHING_TO_UNDO)
            return replace(
                entry,
                file=last.file,
                sample=last.sample,
                analyte=last.analyte,
                old=last.action,
                new=last.number,
            )
        if change.action == "reviewed":
            for result in self.outcome.evaluation.results:
                if (result.sample, result.analyte) == (change.sample, change.analyte):
                    return replace(entry, sample=change.sample, new=as_seen(result))
            raise self._refusal(refusals.UNKNOWN)
        if change.file not in self._rows:
            raise self._refusal(refusals.UNKNOWN)
        entry = replace(
            entry,
            file=change.file,
            sample=self._rows[change.file].sample,
            raw_sha256=self._integrated.origin(change.file),
        )
        return (
            self._exclusion(entry)
            if change.action == "exclude"
            else self._peak_change(entry, change)
        )

    def _exclusion(self, entry: LogEntry) -> LogEntry:
        if entry.analyte and entry.analyte not in self.findings:
            raise self._refusal(refusals.UNKNOWN)
        row = next(row for row in self.outcome.batch.injections if row.file == entry.file)
        if row.exclusion(entry.analyte):
            raise self._refusal(refusals.ALREADY_EXCLUDED)
        return replace(entry, old=None, new=entry.reason)

    def _peak_change(self, entry: LogEntry, change: Change) -> LogEntry:
        row, compound = self._locate(change.file, change.analyte)
        old = [
            peak
            for peak in self.outcome.table.peaks
            if (peak.file, peak.analyte) == (row.file, compound.name)
        ]
        if not old:
            raise self._refusal(refusals.NOT_ACQUIRED)
        new: Sequence[Peak] = [
            Peak(peak.file, peak.analyte, peak.ion, flags=("manual",)) for peak in old
        ]
        if change.action == "set_peak":
            bounds = self._bounds(change, compound)
            width = self._place(row.file, compound)[1]
            new = integrate_between(
                self._run(row.file), self._batch.method_for(row), compound, width, row.file, bounds
            )
            if not (new and new[0].area):
                raise self._refusal(refusals.NO_AREA)
        ions = [ion.label for ion in compound.traces]
        return replace(
            entry,
            old={"peaks": [*map(asdict, old)]},
            new={"ions": ions, "peaks": [*map(asdict, new)]},
        )

    def _bounds(self, change: Change, compound: Compound) -> tuple[float, float]:
        start, end = change.start_min, change.end_min
        trace = change.file in self._sketches and self._run(change.file).traces.get(
            (compound.name, compound.traces[0].label)
        )
        if not trace:
            raise self._refusal(refusals.NO_TRACE)
        if start is None or end is None or start >= end:
            raise self._refusal(refusals.REVERSED)
        if start < trace.time_min[0] or end > trace.time_min[-1]:
            raise self._refusal(
                refusals.OUTSIDE.format(
                    first=f"{trace.time_min[0]:.3f}", last=f"{trace.time_min[-1]:.3f}"
                )
            )
        if ((trace.time_min >= start) & (trace.time_min <= end)).sum() < _LEAST_POINTS:
            raise self._refusal(refusals.EMPTY)
        return start, end

    def _locate(self, file: str, name: str) -> tuple[Injection, Compound]:
        row = self._rows.get(file)
        compound = row and next(
            (c for c in self._batch.method_for(row).compounds if c.name == name), None
        )
        if not (row and compound):
            raise self._refusal(refusals.UNKNOWN)
        return row, compound

    def _place(self, file: str, compound: Compound) -> tuple[float, float]:
        return sketched_places(self._sketches[file], [Peak(file, compound.name, "", compound.rt)])[
            compound.name
        ]

    def _read(self, file: str) -> RunTraces:
        path, digest = self._integrated.runs[file], self._integrated.hashes[file]
        if sha256(path) != digest:
            raise self._refusal(refusals.RUN_CHANGED)
        method = self._batch.method_for(self._rows[file])
        return open_run(RunFile(file, path, digest), method, self._integrated.cache).traces

    def _refusal(self, why: Text) -> InputError:
        return InputError(why.get(self.lang))
