"""The data that the pages' scripts draw the evidence from, in one language."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from operator import attrgetter
from typing import Any

import numpy as np
import orjson

from pipeline.checks import Check
from pipeline.peak_table import Peak, by_compound
from pipeline.qualitative.run_order import by_instrument, in_run_order
from pipeline.records.results import Calibration, Measurement, Reason, Result
from pipeline.report.amounts import Reported
from pipeline.report.curves import curve_rows
from pipeline.report.record import judgement_text, local_time
from pipeline.results.analyte import Findings
from pipeline.results.outcome import ReviewedBatch
from pipeline.text import Language

_PRINTED = ("ion", "rt_min", "area", "sn", "flags", "sn_definition", "mz")
_DRAWN = (
    *("start_min", "end_min", "noise_start_min", "noise_end_min"),
    *("baseline_start", "baseline_end"),
)
"""The fields of a peak that only place a line. Single precision is enough for them, and half as long."""
_printed, _drawn = attrgetter(*_PRINTED), attrgetter(*_DRAWN)
_point_row = attrgetter("files", "nominal", "response", "found", "bias_pct", "passed", "excluded")


def titles_of(reviewed: ReviewedBatch, lang: Language) -> dict[str, str]:
    """By name, what each compound of either instrument is called."""
    method = reviewed.batch.method
    return {c.name: c.title.get(lang) for m in (method.assay_method, method) for c in m.compounds}


class EvidenceData:
    """An analyte's checks are listed once; its results point to them by number."""

    def __init__(self, reviewed: ReviewedBatch, lang: Language) -> None:
        self.reviewed, self.lang, self.batch = reviewed, lang, reviewed.batch
        self.rows = {
            row.file: row for rows in by_instrument(self.batch) for row in in_run_order(rows)
        }
        self.titles = titles_of(reviewed, lang)
        self._reason = partial(_reason_row, lang)
        self._compounds: dict[str, dict[str, Any]] = {}
        blanks = [row for row in reversed(self.batch.injections) if row.type == "blank"]
        self._first_blanks = {key: row.file for row in blanks for key in ("", row.matrix)}

    @cached_property
    def _peaks(self) -> dict[str, list[Peak]]:
        return by_compound(self.reviewed.table.peaks)

    def facts(self, files: Iterable[str], analytes: Iterable[str]) -> dict[str, Any]:
        """What a page starts from. Maps are lists of pairs: users' names are not safe as keys."""
        method, wanted = self.batch.method, set(analytes)
        standards = [
            [[a.name, a.internal_standard] for a in own if a.internal_standard and a.name in wanted]
            for own in (method.analytes, method.assay_method.analytes)
        ]
        idle = {analyte.name for analyte in method.analytes} - wanted
        return {
            "peakFields": (*_PRINTED, *_DRAWN),
            "unit": method.unit,
            "titles": [pair for pair in self.titles.items() if pair[0] not in idle],
            "standards": standards,
            "injections": [
                [
                    file,
                    {
                        "type": row.type,
                        "assay": row.purpose != "identification",
                        "excluded": list(row.exclusions),
                        "sample": row.sample,
                    },
                ]
                for file, row in ((file, self.rows[file]) for file in files)
            ],
        }

    def compound(self, name: str, files: Iterable[str]) -> list[Any]:
        """A compound's peaks and traces in each of `files` that has it."""
        if name not in self._compounds:
            # Each is written many times: a reference is in every case's report.
            self._compounds[name] = self._injections(name)
        known = self._compounds[name]
        return [known[file] for file in files if file in known]

    def _injections(self, name: str) -> dict[str, orjson.Fragment]:
        peaks, rows = self._peaks[name], defaultdict(list)
        lines = np.array([*map(_drawn, peaks)], dtype=np.float32)
        for peak, drawn in zip(peaks, lines, strict=True):
            rows[peak.file].append((_printed(peak), drawn))
        injections = {}
        for file, own in rows.items():
            entry = (file, own, self.reviewed.sketches.get(file, {}).get(name))
            injections[file] = orjson.Fragment(
                orjson.dumps(entry, option=orjson.OPT_SERIALIZE_NUMPY)
            )
        return injections

    def analyte(self, findings: Findings, reported: Sequence[Reported]) -> dict[str, Any]:
        results = findings.results
        checks = {id(check): check for result in results for check in result.checks}
        number_of = dict(zip(checks, range(len(checks)), strict=True)).__getitem__
        measured = {measurement.file: measurement for measurement in findings.measurements}
        return {
            "checks": self._check_rows(checks.values()),
            "results": [
                self._result(result, own, [*map(number_of, map(id, result.checks))], measured)
                for result, own in zip(results, reported, strict=True)
            ],
            "calibrations": [*map(self._calibration, findings.calibrations)],
        }

    def curve(self, calibration: Calibration) -> dict[str, Any]:
        """What its plot needs. A point is its level, response, bias, whether it passed or was
        excluded, and whether it is a QC."""
        points = [
            (p.nominal, p.response, p.bias_pct, p.passed is False, bool(p.excluded), is_qc)
            for is_qc, own in enumerate((calibration.points, calibration.qcs))
            for p in own
        ]
        fits = [(f.intercept, f.slope, f.quadratic, f.low, f.high) for f in calibration.fits]
        rows = [row for row in curve_rows(calibration, self.lang) if row.fit]
        return {
            "name": calibration.name,
            "mode": calibration.mode,
            "byHand": calibration.set_by_hand,
            "equations": [(r.equation, r.span, r.r, r.weighting) for r in rows],
            "lines": _in_single_precision(fits),
            "marks": _in_single_precision(points),
        }

    def _calibration(self, calibration: Calibration) -> dict[str, Any]:
        limits = {c.file: c.limit for c in calibration.checks if c.limit.startswith("±")}
        return self.curve(calibration) | {
            "passed": calibration.passed,
            "reasons": [*map(self._reason, calibration.reasons)],
            "points": [
                (*_point_row(point), point.set_by_hand, limits.get(point.files[0], ""))
                for point in (*calibration.points, *calibration.qcs)
            ],
        }

    def _shown(self, result: Result, measured: Mapping[str, Measurement]) -> list[tuple[str, str]]:
        """The injections to draw for a result, each with its reference: the sample's own, the
        references, and of each instrument the blank that shows most and the lowest control."""
        own = [(file, measured[file].reference) for file in result.files]
        controls = [reference for _, reference in own if reference]
        blanks: dict[str, str] = {}
        for file in result.controls:
            row = self.rows[file]
            if row.type not in ("blank", "solvent"):
                controls.append(file)
            elif row.purpose not in blanks or (measured[file].area or 0) > (
                measured[blanks[row.purpose]].area or 0
            ):
                blanks[row.purpose] = file
        if own and not blanks:  # no rule needed one, but a reader will ask
            first = self._first_blanks
            if blank := first.get(self.rows[own[0][0]].matrix) or first.get(""):
                blanks[""] = blank
        return own + [
            (file, measured[file].reference if file in result.controls else "")
            for file in dict.fromkeys([*controls, *blanks.values()])
        ]

    def _result(
        self,
        result: Result,
        reported: Reported,
        checks: list[int],
        measured: Mapping[str, Measurement],
    ) -> dict[str, Any]:
        lang = self.lang
        data = {
            "sample": result.sample,
            "verdict": result.verdict,
            "amount": reported.brief,
            "reasons": [*map(self._reason, result.reasons)],
            "own": len(result.files),
            "shown": self._shown(result, measured),
            "checks": checks,
            "calculation": [step.get(lang) for step in result.calculation],
        }
        if budget := result.uncertainty:
            components = [(name.get(lang), u) for name, u in budget.components]
            data["budget"] = [components, budget.combined_pct]
        if mark := self.reviewed.review.mark_of(result):
            data["reviewed"] = f"{mark.user} · {local_time(mark.time)} · {mark.reason}"
        if result.judgement:
            data["judgement"] = judgement_text(result.judgement, lang)
        if result.set_by_hand:
            data["byHand"] = True
        return data

    def _check_rows(self, checks: Collection[Check]) -> list[tuple[Any, ...]]:
        """A file says whose a check is. Only one on a whole sample needs the sample's name."""
        clauses = {id(c.clause): c.clause for c in checks}
        cited = {key: f"{clause}{' *' * clause.ours}" for key, clause in clauses.items()}
        return [
            (c.name, c.value, c.limit, c.passed, c.unit, c.detail, cited[id(c.clause)], c.file)
            if c.file
            else (
                c.name,
                c.value,
                c.limit,
                c.passed,
                c.unit,
                c.detail,
                cited[id(c.clause)],
                "",
                c.sample,
            )
            for c in checks
        ]


def _in_single_precision(rows: Sequence[Sequence[float | None]]) -> orjson.Fragment:
    table = np.array(rows, dtype=np.float32)
    return orjson.Fragment(orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY))


@lru_cache(maxsize=4096)
def _reason_row(lang: Language, reason: Reason) -> tuple[str, str, str]:
    action = reason.action.get(lang) if reason.action else ""
    return reason.why.get(lang), action, str(reason.clause or "")
