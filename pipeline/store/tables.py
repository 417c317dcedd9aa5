"""The CSV tables of a processed batch."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from pipeline.files.csv_out import as_text, as_typed, truth, write_csv, write_table
from pipeline.peak_table import Peak
from pipeline.results.outcome import Outcome
from pipeline.results.records import Calibration, Evaluation, Reason, Result
from pipeline.text import Language

_text = lru_cache(maxsize=8192)(as_text)
_PEAK_COLUMNS = [field.name for field in fields(Peak)]


def write_tables(folder: Path, outcome: Outcome, lang: Language) -> None:
    evaluation = outcome.evaluation
    write_peaks(folder / "peaks.csv", outcome.table.peaks)
    if outcome.review.automatic:
        write_peaks(folder / "peaks_automatic.csv", outcome.review.automatic.peaks)
    write_csv(
        folder / "measurements.csv",
        [
            "file",
            "analyte",
            "identified",
            "response",
            "concentration",
            "reference",
            "rt_min",
            "area",
            "is_area",
        ],
        (
            (
                _text(m.file),
                _text(m.analyte),
                truth(m.identified),
                m.response,
                m.concentration,
                _text(m.reference),
                m.rt_min,
                m.area,
                m.internal_standard_area,
            )
            for m in evaluation.measurements
        ),
    )
    _write_calibrations(folder, evaluation.calibrations)
    _write_checks(folder / "checks.csv", evaluation)
    write_csv(
        folder / "results.csv",
        [
            "sample",
            "analyte",
            "verdict",
            "amount",
            "unit",
            "status",
            "reasons",
            "statement",
            "reason_codes",
            "attention",
            "uncertainty",
        ],
        (_result_row(result, lang) for result in evaluation.results),
    )
    if evaluation.weighing_plans:
        columns = [
            "sample",
            "analyte",
            "content_pct",
            "mass_mg",
            "volume_ml",
            "dilution",
            "standard_mg_per_ml",
        ]
        write_table(
            folder / "weighing_plan.csv",
            columns,
            map(attrgetter(*columns), evaluation.weighing_plans),
        )
    budgets = [
        (result.sample, result.analyte, name.en, percent)
        for result in evaluation.results
        if result.uncertainty
        for name, percent in result.uncertainty.components
    ]
    if budgets:
        write_table(
            folder / "uncertainty.csv",
            ["sample", "analyte", "component", "relative_u_pct"],
            budgets,
        )


def write_peaks(path: Path, peaks: Sequence[Peak]) -> None:
    flags = _PEAK_COLUMNS.index("flags")
    before, after = attrgetter(*_PEAK_COLUMNS[3:flags]), attrgetter(*_PEAK_COLUMNS[flags + 2 :])
    rows = (
        (
            _text(p.file),
            _text(p.analyte),
            p.ion,
            *before(p),
            _text(";".join(p.flags)),
            _text(p.sn_definition),
            *after(p),
        )
        for p in peaks
    )
    write_csv(path, _PEAK_COLUMNS, rows)


def read_peaks(path: Path) -> tuple[Peak, ...]:
    """Exactly what `write_peaks` wrote."""

    def value(column: str, text: str) -> Any:
        if column == "flags":
            return tuple(filter(None, as_typed(text).split(";")))
        if column in ("file", "analyte", "ion", "sn_definition"):
            return as_typed(text)
        return None if not text else int(text) if column == "points" else float(text)

    with path.open(encoding="utf-8-sig", newline="") as file:
        return tuple(
            Peak(**{k: value(k, text) for k, text in row.items()}) for row in csv.DictReader(file)
        )


def _write_checks(path: Path, evaluation: Evaluation) -> None:
    columns = [
        "sample",
        "file",
        "analyte",
        "standard",
        "clause",
        "check",
        "value",
        "limit",
        "passed",
        "unit",
        "detail",
        "default",
    ]
    write_csv(
        path,
        columns,
        (
            (
                _text(c.sample),
                _text(c.file),
                _text(c.analyte),
                _text(c.clause.standard),
                _text(c.clause.number),
                c.name,
                c.value,
                _text(c.limit),
                truth(c.passed),
                _text(c.unit),
                _text(c.detail),
                truth(c.clause.ours),
            )
            for c in evaluation.checks
        ),
    )


def reason_text(reason: Reason, lang: Language) -> str:
    """Why, with the clause, and what to do."""
    parts = (
        reason.why.get(lang),
        f"[{reason.clause}]" if reason.clause else "",
        reason.action.get(lang) if reason.action else "",
    )
    return " ".join(filter(None, parts))


def _result_row(result: Result, lang: Language) -> tuple[object, ...]:
    return (
        _text(result.sample),
        _text(result.analyte),
        result.verdict,
        result.amount,
        _text(result.unit),
        result.status,
        as_text(" | ".join([reason_text(reason, lang) for reason in result.reasons])),
        _text(result.statement.get(lang)),
        ";".join(dict.fromkeys([reason.code for reason in result.reasons])),
        truth(any(reason.action for reason in result.reasons)),
        result.uncertainty.expanded if result.uncertainty else None,
    )


CURVE_COLUMNS = [
    "analyte",
    "model",
    "weighting",
    "slope",
    "intercept",
    "r",
    "passed",
    "quadratic",
    "range_low",
    "range_high",
    "mode",
    "internal_standard",
    "qc_passed",
    "curves",
]


def curve_rows(calibration: Calibration) -> Iterator[tuple[object, ...]]:
    """One row for each segment or single-point level; one empty row where there is none."""
    c, is_curve = calibration, calibration.mode == "curve"
    rest = (c.mode, c.internal_standard, c.qc_passed, len(c.fits))
    for fit in c.fits:
        model, r = (fit.model, fit.r) if is_curve else ("single_point", None)
        yield (
            c.analyte,
            model,
            fit.weighting,
            fit.slope,
            fit.intercept,
            r,
            c.passed,
            fit.quadratic,
            fit.low,
            fit.high,
            *rest,
        )
    if not c.fits:
        yield (c.analyte, *[None] * 5, c.passed, *[None] * 3, *rest)


def _write_calibrations(folder: Path, calibrations: Sequence[Calibration]) -> None:
    write_table(
        folder / "calibration.csv", CURVE_COLUMNS, (next(curve_rows(c)) for c in calibrations)
    )
    if any(len(calibration.fits) > 1 for calibration in calibrations):
        write_table(
            folder / "curves.csv",
            CURVE_COLUMNS,
            (row for c in calibrations for row in curve_rows(c)),
        )
    write_table(
        folder / "calibration_points.csv",
        [
            "analyte",
            "role",
            "files",
            "nominal",
            "response",
            "found",
            "bias_pct",
            "passed",
            "excluded",
        ],
        (
            (
                c.analyte,
                role,
                ";".join(p.files),
                p.nominal,
                p.response,
                p.found,
                p.bias_pct,
                p.passed,
                p.excluded,
            )
            for c in calibrations
            for role, points in (("calibrator", c.points), ("qc", c.qcs))
            for p in points
        ),
    )
