"""Calibrations as rows of the batch's two tables: one of its curves, and one of its QCs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipeline.records.fit import Fit
from pipeline.records.results import Calibration, CalibrationPoint
from pipeline.report.words import words
from pipeline.text import Language, fixed, limits_in, short, term


class CurveRow(NamedTuple):
    """One curve, segment or single point. `fit` is None where the analyte has no calibration."""

    calibration: Calibration
    fit: Fit | None
    model: str
    weighting: str
    equation: str
    r: str
    span: str
    calibrators: str
    outcome: str


class ControlRow(NamedTuple):
    """`accuracy` is what was found, in percent of the nominal level; `allowed` is its limits."""

    calibration: Calibration
    point: CalibrationPoint
    accuracy: str
    allowed: str
    outcome: str


def outcome(passed: bool | None) -> str:
    """The key of its word."""
    return "not_made" if passed is None else "passed" if passed else "failed"


def curve_rows(calibration: Calibration, lang: Language) -> Iterator[CurveRow]:
    c, word = calibration, words(lang)
    counted = [point for point in c.points if not point.excluded]
    is_curve = c.mode == "curve"
    passing = f"{sum(bool(p.passed) for p in counted)} / {len(counted)}" if is_curve else ""
    # A curve that is not perfect does not show r = 1.
    r_limits = [1, *(x for k in c.checks if k.name == "curve_r" for x in limits_in(k.limit))]
    for fit in c.fits:
        yield CurveRow(
            c,
            fit,
            word[fit.model if is_curve else c.mode],
            word.get(fit.weighting, fit.weighting),
            equation(fit),
            fixed(fit.r, 4, r_limits) if is_curve else "",
            f"{short(fit.low)}–{short(fit.high)}",
            passing,
            outcome(c.passed),
        )
    if not c.fits:
        yield CurveRow(c, None, "", "", word["no_calibration"], "", "", "", outcome(c.passed))


def equation(fit: Fit) -> str:
    terms = [(fit.quadratic, " x²"), (fit.slope, " x"), (fit.intercept, "")]
    total = " ".join(f"{term(value)}{power}" for value, power in terms if value) or "0"
    return f"y = {total}".replace("= + ", "= ").replace("= − ", "= −")


def control_rows(
    calibration: Calibration, points: Sequence[CalibrationPoint]
) -> Iterator[ControlRow]:
    """For its calibrators or its QCs."""
    checks = [c for c in calibration.checks if c.name in ("back_calculation", "qc_bias")]
    for point in points:
        limit = next((check.limit for check in checks if check.file in point.files), "")
        allowed = [100 + bias for bias in limits_in(limit)]
        yield ControlRow(
            calibration,
            point,
            "" if point.bias_pct is None else fixed(100 + point.bias_pct, 1, allowed),
            "–".join(map(short, allowed)),
            "excluded" if point.excluded else outcome(point.passed),
        )
