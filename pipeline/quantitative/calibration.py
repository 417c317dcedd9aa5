"""Fit and judge an analyte's curve or single point, and its QCs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import log
from typing import Literal

from pipeline.checks import Check, at_least, at_most
from pipeline.inputs.injection import InjectionType
from pipeline.inputs.rules import PassingRule
from pipeline.qualitative.lowest_control import injected_level
from pipeline.qualitative.screening import Screened, Screening
from pipeline.quantitative import reasons
from pipeline.quantitative.regression import Fit, FitError, fit_curve
from pipeline.results.records import Calibration, CalibrationPoint, Reason
from pipeline.results.wording import INJECTION_TYPES, Phrase

Mode = Literal["curve", "single_point"]


def mode_of(method_mode: Mode | None, types: Iterable[InjectionType]) -> Mode:
    return method_mode or ("curve" if "calibrator" in types else "single_point")


@dataclass(slots=True)
class Calibrated:
    """A calibration in use. `shortfalls` make every amount that rests on it provisional."""

    screening: Screening
    mode: Mode
    fits: list[Fit] = field(default_factory=list)
    points: list[CalibrationPoint] = field(default_factory=list)
    qcs: list[CalibrationPoint] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    failures: list[Reason] = field(default_factory=list)
    shortfalls: list[Reason] = field(default_factory=list)
    reference_responses: dict[Fit, list[float]] = field(default_factory=dict)
    passed: bool | None = None
    qc_passed: bool | None = None

    def response(self, injections: Sequence[Screened]) -> float | None:
        """Of repeat injections: the mean of the ratios, or the ratio of the mean areas."""
        seen = [injection.seen for injection in injections]
        if not all(observation.response for observation in seen):
            return None
        by_areas = (
            self.mode == "single_point" and self.screening.rules.single_point.mean_of == "areas"
        )
        if by_areas and seen[0].standard:
            return sum(o.area or 0 for o in seen) / sum(o.standard_area or 0 for o in seen)
        return sum(o.response or 0 for o in seen) / len(seen)

    def fit_for(self, response: float) -> Fit:
        """The segment that a response falls in, or the single point that is nearest to it."""
        if len(self.fits) == 1:
            return self.fits[0]
        if self.mode == "single_point":
            return min(
                self.fits, key=lambda f: abs(log(response / f.predict((f.low + f.high) / 2)))
            )
        return next((f for f in self.fits if at_most(response, f.predict(f.high))), self.fits[-1])

    def concentration(self, response: float | None) -> float | None:
        """Of what was injected."""
        return self.fit_for(response).solve(response) if response and self.fits else None

    def record(self) -> Calibration:
        analyte = self.screening.analyte
        return Calibration(
            analyte.name,
            self.mode,
            analyte.internal_standard,
            tuple(self.fits),
            tuple(self.points),
            tuple(self.qcs),
            self.passed,
            self.qc_passed,
            tuple(self.checks),
            (*self.failures, *self.shortfalls),
        )

    def add(self, check: Check) -> Check:
        check.analyte = self.screening.analyte.name
        self.checks.append(check)
        return check


def calibrate(screening: Screening, mode: Mode, injections: Sequence[Screened]) -> Calibrated:
    """Calibrate with the references among `injections`. Nothing is left out unless the user says so."""
    calibrated = Calibrated(screening, mode)
    if mode == "curve":
        _fit_curves(calibrated, _preparations(injections, "calibrator"))
    else:
        kinds: list[InjectionType] = [
            screening.rules.single_point.type,
            "spike",
            "calibrator",
            "standard",
        ]
        available = (_preparations(injections, kind) for kind in kinds)
        _fit_points(calibrated, next((groups for groups in available if groups), []))
    if calibrated.fits or calibrated.failures:
        calibrated.passed = not calibrated.failures
    if calibrated.fits:
        qcs = [i for i in injections if i.seen not in screening.control.members]
        _judge_qcs(calibrated, _preparations(qcs, "qc"))
    return calibrated


def _preparations(injections: Sequence[Screened], kind: InjectionType) -> list[list[Screened]]:
    """Repeat injections, grouped, lowest level first. An excluded injection stands alone."""
    groups = defaultdict(list)
    for injection in injections:
        row = injection.seen.injection
        if row.type == kind and (level := injected_level(injection.seen)):
            groups[level, row.sample, row.aliquot, injection.exclusion and row.file].append(
                injection
            )
    return [groups[key] for key in sorted(groups, key=lambda key: key[0])]


def _point(calibrated: Calibrated, group: Sequence[Screened]) -> CalibrationPoint:
    files = tuple(injection.seen.injection.file for injection in group)
    nominal = injected_level(group[0].seen) or 0
    return CalibrationPoint(
        files, nominal, calibrated.response(group), excluded=group[0].exclusion or ""
    )


def _back_calculate(
    calibrated: Calibrated, group: Sequence[Screened], name: str, lowest: float
) -> CalibrationPoint:
    """A point with no response counts as failed: leaving it out would drop it unasked."""
    point, rule = _point(calibrated, group), calibrated.screening.rules.bias
    found = calibrated.concentration(point.response)
    bias = None if found is None else 100 * (found / point.nominal - 1)
    if point.excluded:
        return replace(point, found=found, bias_pct=bias)
    limit = rule.lowest_limit_pct if at_most(point.nominal, lowest) else rule.limit_pct
    passed = bias is not None and at_most(abs(bias), limit)
    unread = any(injection.seen.unreadable for injection in group)
    check = Check(
        name, rule.cite, bias, f"±{limit:g}", None if unread else passed, "%", f"{point.nominal:g}"
    )
    check.sample, check.file = group[0].seen.injection.sample, point.files[0]
    calibrated.add(check)
    if unread:
        calibrated.shortfalls.append(reasons.CALIBRATOR_UNREADABLE(rule.cite, file=point.files[0]))
    return replace(point, found=found, bias_pct=bias, passed=passed)


def _enough_pass(
    calibrated: Calibrated,
    points: Sequence[CalibrationPoint],
    name: str,
    rule: PassingRule,
    why: Phrase,
) -> bool:
    counted = [point for point in points if not point.excluded]
    passed, (some, every) = sum(bool(point.passed) for point in counted), rule.share
    enough = passed * every >= some * len(counted)
    share, limit = 100 * passed / len(counted), f"≥ {100 * some / every:.4g}"
    calibrated.add(Check(name, rule.cite, share, limit, enough, "%", f"{passed}/{len(counted)}"))
    if not enough:
        calibrated.failures.append(why(rule.cite, passed=passed, total=len(counted)))
    return enough


def _fit_curves(calibrated: Calibrated, groups: list[list[Screened]]) -> None:
    analyte, rules = calibrated.screening.analyte, calibrated.screening.rules
    calibrated.points = [_point(calibrated, group) for group in groups]
    counted = [point for point in calibrated.points if not point.excluded]
    if not counted:
        return
    spans = analyte.segments or ((counted[0].nominal, counted[-1].nominal),)
    for low, high in spans:
        _fit_segment(
            calibrated,
            [p for p in counted if at_least(p.nominal, low) and at_most(p.nominal, high)],
        )
    if len(calibrated.fits) < len(spans):
        calibrated.fits.clear()
        return
    lowest = counted[0].nominal
    calibrated.points = [_back_calculate(calibrated, g, "back_calculation", lowest) for g in groups]
    _enough_pass(
        calibrated,
        calibrated.points,
        "calibrators_passing",
        rules.calibrators,
        reasons.CALIBRATORS_OFF,
    )


def _fit_segment(calibrated: Calibrated, points: Sequence[CalibrationPoint]) -> None:
    screening = calibrated.screening
    analyte, settings, rules = screening.analyte, screening.method.quantitation, screening.rules
    x = [point.nominal for point in points if point.response]
    y = [point.response for point in points if point.response]
    cite, model = rules.curve.cite, analyte.model or settings.model
    try:
        fit = fit_curve(x, y, model, analyte.weighting or settings.weighting)
    except FitError:
        calibrated.add(Check.not_made("curve_r", cite, f"≥ {rules.curve.min_r:g}"))
        calibrated.failures.append(reasons.NO_CURVE(cite))
        return
    calibrated.fits.append(fit)
    span, needed = f"{fit.low:g}–{fit.high:g}", rules.levels.minimum
    if fit.residual_sd is None:  # a curve through every point has r = 1, whatever the data
        calibrated.add(Check.not_made("curve_r", cite, f"≥ {rules.curve.min_r:g}", span))
    elif not (
        r := calibrated.add(Check.at_least("curve_r", fit.r, rules.curve.min_r, cite, detail=span))
    ).passed:
        calibrated.failures.append(reasons.LOW_R(cite, r=f"{fit.r:.5f}", limit=r.limit))
    if not fit.rising:
        calibrated.add(
            Check.above("curve_rises", min(map(fit.gradient, (fit.low, fit.high))), 0, cite)
        )
        calibrated.failures.append(reasons.CURVE_TURNS(cite))
    levels = len(set(x))
    if not calibrated.add(
        Check.at_least("curve_levels", levels, needed, rules.levels.cite, detail=span)
    ).passed:
        calibrated.shortfalls.append(
            reasons.FEW_LEVELS(rules.levels.cite, count=levels, needed=needed)
        )


def _fit_points(calibrated: Calibrated, groups: list[list[Screened]]) -> None:
    """One line through the origin for each level, highest first, valid within its window."""
    screening = calibrated.screening
    rule = screening.rules.single_point
    calibrated.points = [_point(calibrated, group) for group in groups]
    levels = defaultdict(list)
    for group, point in zip(groups, calibrated.points, strict=True):
        if not point.excluded:
            levels[point.nominal].append(group)
    if screening.rules.negative.control_mg_per_ml and len(levels) > 1:
        # The control solution is made for identification. On an assay instrument there is none.
        for member in screening.control.members if not screening.is_assay else ():
            levels.pop(injected_level(member) or 0, None)
    for level, preparations in sorted(levels.items(), reverse=True):
        injections = [injection for group in preparations for injection in group]
        unsound = [i for i in injections if not _is_sound(i)]
        response = calibrated.response(injections)
        calibrated.add(
            Check.at_most("single_point_faults", len(unsound), 0, rule.cite, detail=f"{level:g}")
        )
        calibrated.failures += [
            reasons.POINT_FAILED(rule.cite, file=i.seen.injection.file) for i in unsound
        ]
        if response:
            low, high = (level * percent / 100 for percent in rule.window_pct)
            fit = Fit(
                "linear", "none", 0, response / level, 0, 1, None, None, len(injections), low, high
            )
            calibrated.fits.append(fit)
            calibrated.reference_responses[fit] = [i.seen.response or 0 for i in injections]
        count = len(preparations) if injections[0].seen.injection.type == rule.type else 0
        check = Check.at_least(
            "single_point_preparations", count, rule.preparations, rule.cite, detail=f"{level:g}"
        )
        if not calibrated.add(check).passed:
            control = INJECTION_TYPES[rule.type]
            calibrated.shortfalls.append(
                reasons.FEW_PREPARATIONS(
                    rule.cite, count=count, control=control, needed=rule.preparations
                )
            )


def _is_sound(injection: Screened) -> bool:
    seen = injection.seen
    return bool(
        seen.response and seen.present[0] and not (seen.standard and injection.standard.against)
    )


def _judge_qcs(calibrated: Calibrated, groups: list[list[Screened]]) -> None:
    lowest = min(point.nominal for point in calibrated.points if not point.excluded)
    if calibrated.mode == "single_point":
        lowest = calibrated.screening.analyte.loq or 0
    calibrated.qcs = [_back_calculate(calibrated, group, "qc_bias", lowest) for group in groups]
    if not all(qc.excluded for qc in calibrated.qcs):
        rule = calibrated.screening.rules.qcs
        calibrated.qc_passed = _enough_pass(
            calibrated, calibrated.qcs, "qcs_passing", rule, reasons.QCS_OFF
        )
