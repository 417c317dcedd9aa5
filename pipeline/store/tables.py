"""The CSV tables of a processed batch."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from pipeline.files.csv_out import as_typed, truth, write_lines, write_table
from pipeline.files.csv_out import number_cells as numbers
from pipeline.files.csv_out import text_cell as text
from pipeline.peak_table import Peak
from pipeline.results.outcome import Outcome
from pipeline.results.records import Calibration, Evaluation, Measurement, Reason, Result
from pipeline.text import Language

_PEAK_COLUMNS = [field.name for field in fields(Peak)]


def write_tables(folder: Path, outcome: Outcome, lang: Language) -> None:
    evaluation = outcome.evaluation
    write_peaks(folder / "peaks.csv", outcome.table.peaks)
    if outcome.review.automatic:
        write_peaks(folder / "peaks_automatic.csv", outcome.review.automatic.peaks)
    _write_measurements(folder / "measurements.csv", evaluation.measurements)
    _write_calibrations(folder, evaluation.calibrations)
    _write_checks(folder / "checks.csv", evaluation)
    columns = "sample analyte verdict amount unit status reasons statement reason_codes attention uncertainty".split()
    write_lines(
        folder / "results.csv",
        columns,
        (_result_line(result, lang) for result in evaluation.results),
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
    lines = (
        f"{text(p.file)},{text(p.analyte)},{p.ion},{numbers(before(p))},"
        f"{text(';'.join(p.flags))},{text(p.sn_definition)},{numbers(after(p))}"
        for p in peaks
    )
    write_lines(path, _PEAK_COLUMNS, lines)


def _write_measurements(path: Path, measurements: Sequence[Measurement]) -> None:
    columns = "file analyte identified response concentration rt_min area is_area reference".split()
    figures = attrgetter("response", "concentration", "rt_min", "area", "internal_standard_area")
    lines = (
        f"{text(m.file)},{text(m.analyte)},{truth(m.identified)},{numbers(figures(m))},{text(m.reference)}"
        for m in measurements
    )
    write_lines(path, columns, lines)


def read_peaks(path: Path) -> tuple[Peak, ...]:
    """Exactly what `write_peaks` wrote."""

    def value(column: str, cell: str) -> Any:
        if column == "flags":
            return tuple(filter(None, as_typed(cell).split(";")))
        if column in ("file", "analyte", "ion", "sn_definition"):
            return as_typed(cell)
        return None if not cell else int(cell) if column == "points" else float(cell)

    with path.open(encoding="utf-8-sig", newline="") as file:
        return tuple(
            Peak(**{k: value(k, cell) for k, cell in row.items()}) for row in csv.DictReader(file)
        )


def _write_checks(path: Path, evaluation: Evaluation) -> None:
    columns = (
        "sample file analyte standard clause check value limit passed unit detail default".split()
    )
    lines = (
        f"{_cells(c.sample, c.file, c.analyte)},{_cells(c.clause.standard, c.clause.number, c.name)},"
        f"{numbers((c.value,))},{_cells(c.limit, truth(c.passed), c.unit, c.detail, truth(c.clause.ours))}"
        for c in evaluation.checks
    )
    write_lines(path, columns, lines)


@lru_cache(maxsize=4096)
def _cells(*texts: str) -> str:
    return ",".join(map(text, texts))


def reason_text(reason: Reason, lang: Language) -> str:
    """Why, with the clause, and what to do."""
    parts = (
        reason.why.get(lang),
        f"[{reason.clause}]" if reason.clause else "",
        reason.action.get(lang) if reason.action else "",
    )
    return " ".join(filter(None, parts))


def _result_line(result: Result, lang: Language) -> str:
    cells = (
        text(result.sample),
        text(result.analyte),
        result.verdict,
        numbers((result.amount,)),
        text(result.unit),
        result.status,
        text(" | ".join([reason_text(reason, lang) for reason in result.reasons])),
        text(result.statement.get(lang)),
        ";".join(dict.fromkeys([reason.code for reason in result.reasons])),
        truth(any(reason.action for reason in result.reasons)),
        numbers((result.uncertainty.expanded if result.uncertainty else None,)),
    )
    return ",".join(cells)


CURVE_COLUMNS = (
    "analyte model weighting slope intercept r passed quadratic range_low range_high mode internal_standard "
    "qc_passed curves"
).split()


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
