"""The CSV tables of a processed batch."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from pathlib import Path

from pipeline.checks import Check
from pipeline.files.csv_out import as_lines, truth, write_lines, write_table
from pipeline.files.csv_out import number_cells as numbers
from pipeline.files.csv_out import text_cell as text
from pipeline.inputs.batch import Batch, case_samples
from pipeline.records.results import Calibration, Measurement, Reason, Result
from pipeline.results.analyte import Findings, measurements_by_file, results_by_sample
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.store.peak_csv import write_peaks
from pipeline.store.pieces import Piece, Pieces
from pipeline.store.table_language import table_language
from pipeline.text import Language

_MEASUREMENT_COLUMNS = (
    "file analyte identified response concentration rt_min area is_area reference set_by_hand"
)
_CHECK_COLUMNS = (
    "sample file analyte standard clause check value limit passed unit detail default set_by_hand"
)
_RESULT_COLUMNS = (
    "sample analyte verdict amount unit status reasons statement reason_codes attention uncertainty "
    "bound lod set_by_hand automatic_verdict judgement judged_by justification"
)
_BUDGET_COLUMNS = "sample analyte component relative_u_pct set_by_hand"
_PLAN_COLUMNS = (
    "sample analyte content_pct mass_mg volume_ml dilution standard_mg_per_ml set_by_hand"
)


def table_pieces(findings: Sequence[Findings], lang: Language) -> Iterator[Piece]:
    """`lang` is that of the reports."""
    words = table_language(lang)
    yield "checks", "", as_lines(chain.from_iterable(map(_check_lines, findings)))
    for file, measurements in measurements_by_file(findings).items():
        yield "measurements", file, as_lines(map(_measurement_line, measurements))
    for results in results_by_sample(findings):
        sample = results[0].sample
        yield "results", sample, as_lines([_result_line(result, words) for result in results])
        budgets = [
            f"{text(sample)},{text(result.analyte)},{text(name.en)},{numbers((percent,))},"
            f"{truth(result.set_by_hand)}"
            for result in results
            if result.uncertainty
            for name, percent in result.uncertainty.components
        ]
        yield "uncertainty", sample, as_lines(budgets)


def write_tables(folder: Path, batch: Batch, overview: BatchOverview, pieces: Pieces) -> None:
    """All but the peak tables."""
    files = [row.file for row in batch.injections]
    for table, names, columns in (
        ("measurements", files, _MEASUREMENT_COLUMNS),
        ("checks", [""], _CHECK_COLUMNS),
        ("results", case_samples(batch), _RESULT_COLUMNS),
    ):
        lines = (piece for name in names for piece in pieces(table, name))
        write_lines(folder / f"{table}.csv", columns.split(), lines)
    if budgets := [
        piece for sample in case_samples(batch) for piece in pieces("uncertainty", sample)
    ]:
        write_lines(folder / "uncertainty.csv", _BUDGET_COLUMNS.split(), budgets)
    _write_calibrations(folder, overview.calibrations)
    if overview.weighing_plans:
        names = _PLAN_COLUMNS.split()
        write_table(
            folder / "weighing_plan.csv", names, map(attrgetter(*names), overview.weighing_plans)
        )


def write_peak_tables(folder: Path, reviewed: ReviewedBatch) -> None:
    write_peaks(folder / "peaks.csv", reviewed.table.peaks)
    if reviewed.review.automatic:
        write_peaks(folder / "peaks_automatic.csv", reviewed.review.automatic.peaks)


def _measurement_line(m: Measurement) -> str:
    figures = numbers((m.response, m.concentration, m.rt_min, m.area, m.internal_standard_area))
    whose, last = f"{text(m.file)},{text(m.analyte)}", truth(m.set_by_hand)
    return f"{whose},{truth(m.identified)},{figures},{text(m.reference)},{last}"


def _check_lines(findings: Findings) -> list[str]:
    """Checks come in runs of one owner, and in few wordings."""
    checks, curve = findings.checks, any(c.set_by_hand for c in findings.calibrations)
    files = {m.file for m in findings.measurements if m.set_by_hand}
    samples = {result.sample for result in findings.results if result.set_by_hand}
    values = numbers(tuple([check.value for check in checks])).split(",")
    lines, wordings = [], dict[tuple[object, ...], tuple[str, str]]()
    whose, by_hand, last = "", "", None
    for c, value in zip(checks, values, strict=False):
        if not (
            last and c.file is last.file and c.sample is last.sample and c.analyte is last.analyte
        ):
            whose, last = f"{text(c.sample)},{text(c.file)},{text(c.analyte)}", c
            by_hand = truth(c.file in files or c.sample in samples if c.file or c.sample else curve)
        key = (c.name, id(c.clause), c.limit, c.passed, c.detail, c.unit)
        before, after = wordings.get(key) or wordings.setdefault(key, _check_words(c))
        lines.append(f"{whose},{before},{value},{after},{by_hand}")
    return lines


def _check_words(c: Check) -> tuple[str, str]:
    """The cells before and after the value."""
    return (
        f"{text(c.clause.standard)},{text(c.clause.number)},{text(c.name)}",
        f"{text(c.limit)},{truth(c.passed)},{text(c.unit)},{text(c.detail)},{truth(c.clause.ours)}",
    )


@lru_cache(maxsize=1024)
def reason_text(reason: Reason, lang: Language) -> str:
    """Why, with the clause, and what to do."""
    parts = (
        reason.why.get(lang),
        f"[{reason.clause}]" if reason.clause else "",
        reason.action.get(lang) if reason.action else "",
    )
    return " ".join(filter(None, parts))


def _result_line(result: Result, lang: Language) -> str:
    judged = result.judgement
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
        text(result.bound_text),
        numbers((result.lod,)),
        truth(result.set_by_hand),
        result.automatic_verdict or "",
        f"{judged.verdict},{text(judged.user)},{text(judged.justification)}" if judged else ",,",
    )
    return ",".join(cells)


CURVE_COLUMNS = (
    "analyte model weighting slope intercept r passed quadratic range_low range_high mode internal_standard "
    "qc_passed curves set set_by_hand"
).split()


def curve_rows(calibration: Calibration, count: int) -> Iterator[tuple[object, ...]]:
    """One row for each segment or single-point level; one empty row where there is none.

    `count` is how many of them the analyte has, over all its calibrations.
    """
    c, is_curve = calibration, calibration.mode == "curve"
    rest = (c.mode, c.internal_standard, c.qc_passed, count, c.name, c.set_by_hand)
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
    counts, rows = Counter[str](), defaultdict[str, list[tuple[object, ...]]](list)
    for c in calibrations:
        counts[c.analyte] += len(c.fits)
    for c in calibrations:
        rows[c.analyte] += curve_rows(c, counts[c.analyte])
    write_table(folder / "calibration.csv", CURVE_COLUMNS, (own[0] for own in rows.values()))
    if any(len(own) > 1 for own in rows.values()):
        write_table(folder / "curves.csv", CURVE_COLUMNS, chain(*rows.values()))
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
            "set",
            "set_by_hand",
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
                c.name,
                p.set_by_hand,
            )
            for c in calibrations
            for role, points in (("calibrator", c.points), ("qc", c.qcs))
            for p in points
        ),
    )
