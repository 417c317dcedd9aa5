"""A calibration in use, and the judging of its points."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from math import log

from pipeline.checks import Check, at_least, at_most
from pipeline.inputs.injection import InjectionType
from pipeline.inputs.rules import PassingRule
from pipeline.qualitative.screening import Screened, Screening
from pipeline.quantitative import reasons
from pipeline.quantitative.replicates import relative_difference
from pipeline.quantitative.specimen import Specimens
from pipeline.records.fit import Fit
from pipeline.records.results import Calibration, CalibrationPoint, Mode, Reason
from pipeline.records.wording import Phrase
from pipeline.text import beside


@dataclass(slots=True, eq=False)
class Line:
    """A curve, a segment or a single point, with what holds for it alone.

    `failures` void the amounts that are read from it, and `shortfalls` make them provisional.
    """

    fit: Fit
    failures: list[Reason] = field(default_factory=list)
    shortfalls: list[Reason] = field(default_factory=list)
    notes: list[Reason] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    responses: list[float] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Calibrated:
    """Its `failures`, `shortfalls`, `notes` and `checks` hold for every line.

    `faults` are those of single points that no line is left of.
    """

    screening: Screening
    specimens: Specimens
    mode: Mode
    name: str = ""
    lines: list[Line] = field(default_factory=list)
    points: list[CalibrationPoint] = field(default_factory=list)
    qcs: list[CalibrationPoint] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    failures: list[Reason] = field(default_factory=list)
    shortfalls: list[Reason] = field(default_factory=list)
    notes: list[Reason] = field(default_factory=list)
    faults: list[Reason] = field(default_factory=list)
    passed: bool | None = None
    qc_passed: bool | None = None

    @property
    def sample_factor(self) -> float:
        """The dilution that the method itself applies to samples, and not to calibrators."""
        return self.screening.method.quantitation.curve_factor if self.mode == "curve" else 1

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

    def line_for(self, response: float) -> Line:
        """The segment that a response falls in; or the best single point that holds it, else the nearest."""
        if len(self.lines) == 1:
            return self.lines[0]
        if self.mode == "curve":
            fitting = (n for n in self.lines if at_most(response, n.fit.predict(n.fit.high)))
            return next(fitting, self.lines[-1])

        def rank(line: Line) -> tuple[bool, bool, bool, float]:
            low, high = line.fit.predict(line.fit.low), line.fit.predict(line.fit.high)
            holds = at_least(response, low) and at_most(response, high)
            distance = abs(log(2 * response / (low + high)))
            return (
                not holds,
                holds and bool(line.failures),
                holds and bool(line.shortfalls),
                distance,
            )

        return min(self.lines, key=rank)

    def concentration(self, response: float | None) -> float | None:
        """Of what was injected."""
        return self.line_for(response).fit.solve(response) if response and self.lines else None

    def every_check(self) -> list[Check]:
        return [*self.checks, *(check for line in self.lines for check in line.checks)]

    def troubles(self) -> list[Reason]:
        """What needs attention, whether or not an amount depends on it."""
        own = [why for line in self.lines for why in (*line.failures, *line.notes)]
        # A lone spike near the LOD is there to be seen. Its bias matters only if an amount is read from it.
        own = [why for why in own if why.code != "levels_differ"]
        return [*self.failures, *self.faults, *self.notes, *own]

    def record(self) -> Calibration:
        analyte = self.screening.analyte
        shortfalls = [why for line in self.lines for why in line.shortfalls]
        return Calibration(
            analyte.name,
            self.mode,
            analyte.internal_standard,
            tuple(line.fit for line in self.lines),
            tuple(self.points),
            tuple(self.qcs),
            self.passed,
            self.qc_passed,
            tuple(self.every_check()),
            tuple(dict.fromkeys((*self.troubles(), *self.shortfalls, *shortfalls))),
            self.name,
        )

    def add(self, check: Check, line: Line | None = None) -> Check:
        check.analyte = self.screening.analyte.name
        (line or self).checks.append(check)
        return check


def preparations(injections: Sequence[Screened], kind: InjectionType) -> list[list[Screened]]:
    """Repeat injections, grouped, lowest level first. An excluded injection stands alone."""
    groups = defaultdict(list)
    for injection in injections:
        row = injection.seen.injection
        if row.type == kind and (level := injection.seen.level):
            groups[level, row.sample, row.aliquot, injection.exclusion and row.file].append(
                injection
            )
    return [groups[key] for key in sorted(groups, key=lambda key: key[0])]


def point_of(calibrated: Calibrated, group: Sequence[Screened]) -> CalibrationPoint:
    files, seen = tuple(injection.file for injection in group), group[0].seen
    nominal = seen.level or 0
    if seen.injection.type == "qc":
        nominal /= calibrated.specimens.correction(seen.injection)
    return CalibrationPoint(
        files, nominal, calibrated.response(group), excluded=group[0].exclusion or ""
    )


def judge_repeats(
    calibrated: Calibrated, group: Sequence[Screened], line: Line | None = None
) -> list[Reason]:
    """Injections that should give one response must agree as a sample's duplicates must."""
    responses = [i.seen.response for i in group if i.seen.response]
    if len(responses) < 2:
        return []
    rule, files = calibrated.screening.rules.duplicates, ", ".join(i.file for i in group)
    rd = relative_difference(responses)
    check = Check.at_most("reference_difference", rd, rule.percent, rule.cite, "%", files)
    if calibrated.add(check, line).passed:
        return []
    return [
        reasons.REFERENCES_DIFFER(
            rule.cite, files=files, rd=beside(rd, rule.percent), limit=f"{rule.percent:g}"
        )
    ]


def back_calculate(
    calibrated: Calibrated, group: Sequence[Screened], name: str, lowest: float
) -> CalibrationPoint:
    """A point with no response, or another compound's, counts as failed: nothing is dropped unasked."""
    screening = calibrated.screening
    point, rule = point_of(calibrated, group), screening.rules.bias
    found = calibrated.concentration(point.response)
    bias = None if found is None else 100 * (found / point.nominal - 1)
    if point.excluded:
        return replace(point, found=found, bias_pct=bias)
    limit = rule.lowest_limit_pct if at_most(point.nominal, lowest) else rule.limit_pct
    foreign = any(i.seen.mistaken or i.seen in screening.references.off_time for i in group)
    passed = bias is not None and at_most(abs(bias), limit) and not foreign
    unread = any(injection.seen.unreadable for injection in group)
    check = Check(
        name, rule.cite, bias, f"±{limit:g}", None if unread else passed, "%", f"{point.nominal:g}"
    )
    check.sample, check.file = group[0].seen.injection.sample, point.files[0]
    calibrated.add(check)
    if unread:
        calibrated.shortfalls.append(reasons.CALIBRATOR_UNREADABLE(rule.cite, file=point.files[0]))
    elif foreign and name == "back_calculation":
        calibrated.shortfalls.append(reasons.FOREIGN_PEAK(rule.cite, file=point.files[0]))
    return replace(point, found=found, bias_pct=bias, passed=passed)


def enough_pass(
    calibrated: Calibrated,
    points: Sequence[CalibrationPoint],
    name: str,
    rule: PassingRule,
    too_few: Phrase,
    some_fail: Phrase,
) -> bool:
    counted = [point for point in points if not point.excluded]
    passed, (some, every) = sum(bool(point.passed) for point in counted), rule.share
    enough = passed * every >= some * len(counted)
    share, limit = 100 * passed / len(counted), f"≥ {100 * some / every:.4g}"
    calibrated.add(Check(name, rule.cite, share, limit, enough, "%", f"{passed}/{len(counted)}"))
    if not enough:
        calibrated.failures.append(too_few(rule.cite, passed=passed, total=len(counted)))
    elif passed < len(counted):
        files = ", ".join(file for point in counted if not point.passed for file in point.files)
        calibrated.notes.append(some_fail(calibrated.screening.rules.bias.cite, files=files))
    return enough


def judge_qcs(calibrated: Calibrated, injections: Sequence[Screened]) -> None:
    """A QC that is injected again after samples is judged again: a mean would hide the drift."""
    screening = calibrated.screening
    lowest = min(point.nominal for point in calibrated.points if not point.excluded)
    if calibrated.mode == "single_point":
        lowest = screening.analyte.loq or 0
    groups = [
        group
        for _, run in groupby(injections, lambda i: i.seen.injection.type == "sample")
        for group in preparations([i for i in run if i.seen not in screening.control.members], "qc")
    ]
    calibrated.qcs = [back_calculate(calibrated, group, "qc_bias", lowest) for group in groups]
    calibrated.notes += [why for group in groups for why in judge_repeats(calibrated, group)]
    if not all(qc.excluded for qc in calibrated.qcs):
        calibrated.qc_passed = enough_pass(
            calibrated,
            calibrated.qcs,
            "qcs_passing",
            screening.rules.qcs,
            reasons.QCS_OFF,
            reasons.QC_FAILS,
        )
