"""The data that the pages' scripts draw from, in one language."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any

from pipeline.checks import Check
from pipeline.report.summary import amount_text
from pipeline.results.outcome import Outcome
from pipeline.results.records import Reason, Result
from pipeline.text import Language

PEAK_FIELDS = (
    *("ion", "rt_min", "start_min", "end_min", "area", "sn", "flags", "sn_definition"),
    *("noise_start_min", "noise_end_min", "baseline_start", "baseline_end", "mz"),
)
_peak_row = attrgetter(*PEAK_FIELDS)


class Payloads:
    """Checks are listed once in a payload; its results point to them by number."""

    def __init__(self, outcome: Outcome, lang: Language) -> None:
        self.outcome, self.lang, self.batch = outcome, lang, outcome.batch
        self.rows = {row.file: row for row in self.batch.injections}
        self.titles = {
            c.name: c.title.get(lang)
            for m in (self.batch.method.assay_method, self.batch.method)
            for c in m.compounds
        }
        self._reason = lru_cache(maxsize=4096)(self._reason_row)
        self._clauses: dict[int, str] = {}
        self._first_blank = next((f for f, row in self.rows.items() if row.type == "blank"), "")
        self._checks: dict[int, tuple[Any, ...]] = {}
        self._references = {(m.file, m.analyte): m for m in outcome.evaluation.measurements}

    @cached_property
    def results(self) -> dict[str, list[Result]]:
        """By analyte."""
        by_analyte = defaultdict(list)
        for result in self.outcome.evaluation.results:
            by_analyte[result.analyte].append(result)
        return by_analyte

    @cached_property
    def _peaks(self) -> dict[str, dict[str, list[tuple[Any, ...]]]]:
        peaks: dict[str, dict[str, list[tuple[Any, ...]]]] = defaultdict(lambda: defaultdict(list))
        for peak in self.outcome.table.peaks:
            peaks[peak.analyte][peak.file].append(_peak_row(peak))
        return peaks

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
        peaks, sketches = self._peaks[name], self.outcome.sketches
        return [
            (file, peaks[file], sketches.get(file, {}).get(name)) for file in files if file in peaks
        ]

    def analyte(
        self, name: str, results: Sequence[Result], with_calibration: bool = True
    ) -> dict[str, Any]:
        checks = {id(check): check for result in results for check in result.checks}
        numbers = dict(zip(checks, range(len(checks)), strict=True))
        payload: dict[str, Any] = {
            "checks": [
                self._checks.get(key) or self._check_row(check) for key, check in checks.items()
            ],
            "results": [
                self._result(result, [numbers[id(check)] for check in result.checks])
                for result in results
            ],
        }
        if with_calibration:
            calibration = next(c for c in self.outcome.evaluation.calibrations if c.analyte == name)
            payload["calibration"] = {
                key: getattr(calibration, key)
                for key in ("mode", "fits", "points", "qcs", "passed")
            }
            payload["calibration"]["reasons"] = [
                self._reason(reason) for reason in calibration.reasons
            ]
        return payload

    def shown(self, result: Result) -> list[tuple[str, str]]:
        """The injections to draw for a result, each with its reference: the sample's own, the
        references, and of each instrument the blank that shows most and the lowest control."""
        measured = {
            f: m
            for f in (*result.files, *result.controls)
            if (m := self._references.get((f, result.analyte)))
        }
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
        if self._first_blank and not blanks:  # no rule needed one, but a reader will ask
            blanks[""] = self._first_blank
        return own + [
            (file, measured[file].reference if file in measured else "")
            for file in dict.fromkeys([*controls, *blanks.values()])
        ]

    def _result(self, result: Result, checks: list[int]) -> dict[str, Any]:
        lang, budget, mark = self.lang, result.uncertainty, self.outcome.review.mark_of(result)
        return {
            "sample": result.sample,
            "verdict": result.verdict,
            "amount": amount_text(result, lang),
            "statement": result.statement.get(lang),
            "reasons": [self._reason(reason) for reason in result.reasons],
            "own": len(result.files),
            "shown": self.shown(result),
            "checks": checks,
            "calculation": [step.get(lang) for step in result.calculation],
            "budget": budget
            and [[(name.get(lang), u) for name, u in budget.components], budget.combined_pct],
            "reviewed": mark and [mark.user, mark.time, mark.reason],
        }

    def _reason_row(self, reason: Reason) -> tuple[str, str, str]:
        return (
            reason.why.get(self.lang),
            reason.action.get(self.lang) if reason.action else "",
            str(reason.clause or ""),
        )

    def _check_row(self, c: Check) -> tuple[Any, ...]:
        clause = self._clauses.get(id(c.clause)) or self._clauses.setdefault(
            id(c.clause), f"{c.clause}{' *' * c.clause.ours}"
        )
        row = self._checks[id(c)] = (
            c.name,
            c.value,
            c.limit,
            c.passed,
            c.unit,
            c.detail,
            clause,
            c.file,
            c.sample,
        )
        return row
