"""The data that the pages' scripts draw from, in one language."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache, partial
from operator import attrgetter
from typing import Any

import orjson

from pipeline.checks import Check
from pipeline.peak_table import Peak, by_compound
from pipeline.qualitative.run_order import by_instrument, in_run_order
from pipeline.records.results import Calibration, Measurement, Reason, Result
from pipeline.report.summary import amount_text
from pipeline.results.analyte import Findings
from pipeline.results.outcome import ReviewedBatch
from pipeline.text import Language

PEAK_FIELDS = (
    *("ion", "rt_min", "start_min", "end_min", "area", "sn", "flags", "sn_definition"),
    *("noise_start_min", "noise_end_min", "baseline_start", "baseline_end", "mz"),
)
_peak_row = attrgetter(*PEAK_FIELDS)


class Payloads:
    """Checks are listed once in a payload; its results point to them by number."""

    def __init__(self, reviewed: ReviewedBatch, lang: Language) -> None:
        self.reviewed, self.lang, self.batch = reviewed, lang, reviewed.batch
        self.rows = {
            row.file: row for rows in by_instrument(self.batch) for row in in_run_order(rows)
        }
        self.titles = {
            c.name: c.title.get(lang)
            for m in (self.batch.method.assay_method, self.batch.method)
            for c in m.compounds
        }
        self._reason = partial(_reason_row, lang)
        self._clauses: dict[int, str] = {}
        self._compounds: dict[str, dict[str, Any]] = {}
        blanks = [row for row in reversed(self.batch.injections) if row.type == "blank"]
        self._first_blanks = {key: row.file for row in blanks for key in ("", row.matrix)}

    @cached_property
    def _peaks(self) -> dict[str, list[Peak]]:
        return by_compound(self.reviewed.table.peaks)

    def facts(self, files: Iterable[str]) -> dict[str, Any]:
        """What every page starts from. Maps are lists of pairs: users' names are not safe as keys."""
        method = self.batch.method
        return {
            "peakFields": PEAK_FIELDS,
            "unit": method.unit,
            "titles": list(self.titles.items()),
            "analytes": [analyte.name for analyte in method.analytes],
            "standards": [
                [[a.name, a.internal_standard] for a in instrument.analytes]
                for instrument in (method, method.assay_method)
            ],
            "injections": [
                [
                    file,
                    {
                        "type": row.type,
                        "sample": row.sample,
                        "assay": row.purpose != "identification",
                        "excluded": list(row.exclusions),
                    },
                ]
                for file, row in ((file, self.rows[file]) for file in files)
            ],
        }

    def compound(self, name: str, files: Iterable[str]) -> list[Any]:
        """A compound's peaks and traces in each of `files` that has it."""
        if name not in self._compounds:
            peaks, sketches = defaultdict(list), self.reviewed.sketches
            for peak in self._peaks[name]:
                peaks[peak.file].append(_peak_row(peak))
            # Each is written many times: a reference is in every case's report.
            self._compounds[name] = {
                file: orjson.Fragment(orjson.dumps((file, rows, sketches.get(file, {}).get(name))))
                for file, rows in peaks.items()
            }
        known = self._compounds[name]
        return [known[file] for file in files if file in known]

    def analyte(self, findings: Findings) -> dict[str, Any]:
        results = findings.results
        checks = {id(check): check for result in results for check in result.checks}
        number_of = dict(zip(checks, range(len(checks)), strict=True)).__getitem__
        measured = {measurement.file: measurement for measurement in findings.measurements}
        return {
            "checks": [*map(self._check_row, checks.values())],
            "results": [
                self._result(result, [*map(number_of, map(id, result.checks))], measured)
                for result in results
            ],
            "calibrations": [*map(self._calibration, findings.calibrations)],
        }

    def _calibration(self, calibration: Calibration) -> dict[str, Any]:
        keys = ("name", "mode", "fits", "points", "qcs", "passed")
        curve = {key: getattr(calibration, key) for key in keys}
        return curve | {"reasons": [*map(self._reason, calibration.reasons)]}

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
        self, result: Result, checks: list[int], measured: Mapping[str, Measurement]
    ) -> dict[str, Any]:
        lang, budget, mark = self.lang, result.uncertainty, self.reviewed.review.mark_of(result)
        return {
            "sample": result.sample,
            "verdict": result.verdict,
            "amount": amount_text(result, lang),
            "statement": result.statement.get(lang),
            "reasons": [self._reason(reason) for reason in result.reasons],
            "own": len(result.files),
            "shown": self._shown(result, measured),
            "checks": checks,
            "calculation": [step.get(lang) for step in result.calculation],
            "budget": budget
            and [[(name.get(lang), u) for name, u in budget.components], budget.combined_pct],
            "reviewed": mark and [mark.user, mark.time, mark.reason],
        }

    def _check_row(self, c: Check) -> tuple[Any, ...]:
        clause = self._clauses.get(id(c.clause)) or self._clauses.setdefault(
            id(c.clause), f"{c.clause}{' *' * c.clause.ours}"
        )
        return (c.name, c.value, c.limit, c.passed, c.unit, c.detail, clause, c.file, c.sample)


@lru_cache(maxsize=4096)
def _reason_row(lang: Language, reason: Reason) -> tuple[str, str, str]:
    action = reason.action.get(lang) if reason.action else ""
    return reason.why.get(lang), action, str(reason.clause or "")


def of_one_result(analyte: dict[str, Any], place: int) -> dict[str, Any]:
    """An analyte's payload, cut down to one sample's result and its checks."""
    checks, result = analyte["checks"], analyte["results"][place]
    own = [checks[number] for number in result["checks"]]
    return {"checks": own, "results": [result | {"checks": [*range(len(own))]}]}
