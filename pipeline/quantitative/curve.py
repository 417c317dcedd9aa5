"""Fit and judge a calibration curve."""

from collections.abc import Sequence

from pipeline.checks import Check, at_least, at_most
from pipeline.inputs.rules import CountRule
from pipeline.qualitative.references import doubts_about
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons
from pipeline.quantitative.calibration import (
    Calibrated,
    Line,
    back_calculate,
    enough_pass,
    judge_repeats,
    point_of,
)
from pipeline.quantitative.regression import FitError, fit_curve
from pipeline.records.fit import Fit
from pipeline.records.results import CalibrationPoint
from pipeline.text import beside, fixed


def fit_curves(calibrated: Calibrated, groups: list[list[Screened]]) -> None:
    """One curve, or one for each segment. Nothing is left out unless the user says so."""
    analyte, rules = calibrated.screening.analyte, calibrated.screening.rules
    calibrated.points = [point_of(calibrated, group) for group in groups]
    counted = [
        (p, group) for p, group in zip(calibrated.points, groups, strict=True) if not p.excluded
    ]
    if not counted:
        return
    lowest = counted[0][0].nominal
    spans = analyte.segments or ((lowest, counted[-1][0].nominal),)
    for low, high in spans:
        inside = [
            (p, group)
            for p, group in counted
            if at_least(p.nominal, low) and at_most(p.nominal, high)
        ]
        if fit := _fit_segment(calibrated, [point for point, _ in inside]):
            seen = [injection.seen for _, group in inside for injection in group]
            calibrated.lines.append(Line(fit, shortfalls=doubts_about(seen, rules.range.cite)))
    if len(calibrated.lines) < len(spans):
        calibrated.lines.clear()
        return
    for _, group in counted:
        calibrated.failures += judge_repeats(calibrated, group)
    calibrated.points = [back_calculate(calibrated, g, "back_calculation", lowest) for g in groups]
    enough_pass(
        calibrated,
        calibrated.points,
        "calibrators_passing",
        rules.calibrators,
        reasons.CALIBRATORS_OFF,
        reasons.CALIBRATOR_FAILS,
    )


def _fit_segment(calibrated: Calibrated, points: Sequence[CalibrationPoint]) -> Fit | None:
    screening = calibrated.screening
    analyte, settings, rules = screening.analyte, screening.method.quantitation, screening.rules
    x = [point.nominal for point in points if point.response]
    y = [point.response for point in points if point.response]
    origin = settings.through_origin if analyte.through_origin is None else analyte.through_origin
    try:
        fit = fit_curve(
            x, y, analyte.model or settings.model, analyte.weighting or settings.weighting, origin
        )
    except FitError:
        calibrated.add(Check.not_made("curve_r", rules.curve.cite, f"≥ {rules.curve.min_r:g}"))
        calibrated.failures.append(reasons.NO_CURVE(rules.curve.cite))
        return None
    judge_fit(calibrated, fit, len(set(x)), rules.levels)
    return fit


def judge_fit(calibrated: Calibrated, fit: Fit, levels: int, rule: CountRule) -> None:
    rules, span = calibrated.screening.rules, f"{fit.low:g}–{fit.high:g}"
    cite = rules.curve.cite
    if fit.residual_sd is None:  # a curve through every point has r = 1, whatever the data
        calibrated.add(Check.not_made("curve_r", cite, f"≥ {rules.curve.min_r:g}", span))
    elif not (
        r := calibrated.add(Check.at_least("curve_r", fit.r, rules.curve.min_r, cite, detail=span))
    ).passed:
        calibrated.failures.append(
            reasons.LOW_R(cite, r=fixed(fit.r, 5, [rules.curve.min_r]), limit=r.limit)
        )
    if not fit.rising:
        calibrated.add(
            Check.above("curve_rises", min(map(fit.gradient, (fit.low, fit.high))), 0, cite)
        )
        calibrated.failures.append(reasons.CURVE_TURNS(cite))
    if not calibrated.add(
        Check.at_least("curve_levels", levels, rule.minimum, rule.cite, detail=span)
    ).passed:
        calibrated.shortfalls.append(
            reasons.FEW_LEVELS(rule.cite, count=levels, needed=rule.minimum)
        )


def judge_recovery(calibrated: Calibrated, spikes: list[list[Screened]]) -> None:
    """A curve in solvent knows nothing of the matrix. Spikes within its range show whether that matters."""
    rule, lines = calibrated.screening.rules.bias, calibrated.lines
    for point in (point_of(calibrated, group) for group in spikes):
        found = calibrated.concentration(point.response)
        within = at_least(point.nominal, lines[0].fit.low) and at_most(
            point.nominal, lines[-1].fit.high
        )
        if point.excluded or found is None or not within:
            continue
        bias = 100 * (found / point.nominal - 1)
        check = Check.within(
            "spike_bias", bias, rule.lowest_limit_pct, rule.cite, "%", point.files[0]
        )
        if not calibrated.add(check).passed:
            shown = beside(bias, -rule.lowest_limit_pct, rule.lowest_limit_pct)
            calibrated.shortfalls.append(
                reasons.MATRIX_DIFFERS(rule.cite, file=point.files[0], bias=shown)
            )
