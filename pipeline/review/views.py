"""What the page's scripts are told of a session. Maps are lists: users' names are not safe as keys."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pipeline.messages import in_language
from pipeline.records.results import Calibration, Result
from pipeline.records.review_entry import LogEntry
from pipeline.report.amounts import Amounts
from pipeline.report.curves import control_rows
from pipeline.results.analyte import results_by_sample
from pipeline.results.change_words import ACTIONS, change_text
from pipeline.results.review import curve_settings
from pipeline.review.changes import steps
from pipeline.review.queue import QueueEntry, queue
from pipeline.review.session import Preview, Session
from pipeline.store.signatures import person


class Views:
    """Of the state that the session has when it is made."""

    def __init__(self, session: Session) -> None:
        self._session, self._judged, self._lang = session, session.judged, session.lang
        self._batch, self._review = session.reviewed.batch, session.reviewed.review
        self._amounts = Amounts(self._batch, self._lang)
        methods = (self._batch.method.assay_method, self._batch.method)
        self._titles = {c.name: c.title.get(self._lang) for m in methods for c in m.compounds}

    def state(self, sections: bool = True) -> dict[str, Any]:
        """`queue` lists results, and `causes` the same by their causes, which is what the page shows.

        The batch report's `sections` take as long to render as a change takes to judge.
        """
        report, review = self._judged.report, self._review
        results = [r for own in results_by_sample([*self._judged.findings.values()]) for r in own]
        by_place = {(result.sample, result.analyte): result for result in results}
        places = [(item.sample, item.analyte) for item in report.overview.attention]
        places += [place for place, result in by_place.items() if result.verdict == "detected"]
        listed = [by_place[place] for place in dict.fromkeys(places) if place in by_place]
        faults = (*self._session.signature_faults, self._session.unlike_saved)
        return {
            "revision": self._session.revision,
            "unwritten": self._session.unwritten,
            **(report.sections() if sections else {}),
            "injections": report.facts()["injections"],
            "queue": [*map(self._place, listed)],
            "causes": [*map(self._cause, queue(report.overview, results, self._lang))],
            "steps": [self._step(number, own) for number, own in steps(review.log).items()],
            "state": review.state,
            "signatures": [[s.role, s.name, s.time, s.fingerprint] for s in review.signatures],
            "faults": [in_language(fault, self._lang) for fault in faults if fault],
            "reopened": [[entry.user, entry.time, entry.reason] for entry in review.reopenings],
            "profile": str(self._profile()),
        }

    def analyte(self, name: str) -> dict[str, Any]:
        """Its figures in each injection, its results, and the points of its calibrations."""
        found = self._judged.findings[name]
        on_curve = any(c.mode == "curve" and c.points for c in found.calibrations)
        return {
            "measured": [[m.file, m.identified, m.concentration] for m in found.measurements],
            "results": [*map(self._result, found.results)],
            "curve": curve_settings(self._batch.method, name) if on_curve else None,
            "calibrations": [*map(_points, found.calibrations)],
        }

    def preview(self, preview: Preview) -> dict[str, Any]:
        entries, altered = preview.draft.entries, preview.altered
        left = defaultdict[str, list[str]](list)
        for file, why in preview.draft.left.items():
            left[in_language(why, self._lang)].append(file)
        return {
            "where": self._where(entries),
            "what": change_text(entries[0]).get(self._lang),
            "turned": [
                [self._result(old), self._result(new)]
                for old, new in altered
                if old.verdict != new.verdict
            ],
            "amounts": [
                [self._result(old), self._result(new)]
                for old, new in altered
                if old.verdict == new.verdict
                and self._amounts.of(old).brief != self._amounts.of(new).brief
            ],
            "left": [*left.items()],
            "replaces": self._others_changes(entries),
        }

    def _others_changes(self, entries: Sequence[LogEntry]) -> list[str]:
        """The people, other than their author, whose peaks or curve the entries would replace."""
        kinds = {"set_peak": "peak", "no_peak": "peak", "set_curve": "curve"}
        authors = {
            (kinds[e.action], e.file, e.analyte): e.user
            for e in self._review.applied
            if e.action in kinds
        }
        names = (authors.get((kinds.get(e.action, ""), e.file, e.analyte)) for e in entries)
        return [n for n in dict.fromkeys(names) if n and person(n) != person(entries[0].user)]

    def _place(self, result: Result) -> list[object]:
        return [result.sample, result.analyte, result.verdict, self._review.settles(result)]

    def _cause(self, entry: QueueEntry) -> dict[str, Any]:
        return {
            "kind": entry.kind,
            "why": entry.why,
            "action": entry.action,
            "places": [*map(self._place, entry.results)],
            "analytes": entry.analytes,
        }

    def _result(self, result: Result) -> dict[str, Any]:
        return {
            "sample": result.sample,
            "analyte": result.analyte,
            "files": result.files,
            "verdict": result.verdict,
            "amount": self._amounts.of(result).brief,
            "reasons": [reason.why.get(self._lang) for reason in result.reasons],
            "byHand": result.set_by_hand,
            "judgement": result.judgement,
            "reviewed": bool(self._review.mark_of(result)),
        }

    def _step(self, number: int, entries: Sequence[LogEntry]) -> dict[str, Any]:
        first = entries[0]
        name, detail = ACTIONS[first.action].get(self._lang), change_text(first).get(self._lang)
        return {
            "step": number,
            "user": first.user,
            "time": first.time,
            "name": name,
            "where": self._where(entries),
            "detail": "" if detail == name else detail,
            "reason": first.reason,
        }

    def _where(self, entries: Sequence[LogEntry]) -> str:
        first, more = entries[0], len(entries) - 1
        place = (first.file or first.sample) + f" +{more}" * bool(more)
        analyte = first.analyte if all(e.analyte == first.analyte for e in entries) else ""
        return " · ".join(filter(None, (place, self._titles.get(analyte, analyte))))

    def _profile(self) -> Path:
        """The batch's own, in its latest revision; else one beside the method."""
        sources = self._batch.sources
        if own := sources.get("profile"):
            return own.with_stem(re.sub(r"\.revision-\d+\+*$", "", own.stem))
        return (
            sources["method"].parent if "method" in sources else self._batch.folder
        ) / "profile.yaml"


def _points(calibration: Calibration) -> dict[str, Any]:
    rows = control_rows(calibration, [*calibration.points, *calibration.qcs])
    return {"name": calibration.name, "points": [[row.point, row.accuracy] for row in rows]}
