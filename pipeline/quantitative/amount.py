"""From a sample's injections to its amount and status."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean, stdev

from pipeline import units
from pipeline.checks import Check, above, below
from pipeline.qualitative.flag_reasons import DISTORTING
from pipeline.qualitative.reasons import SET_ASIDE
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import addition, dilutions, reasons, uncertainty
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.determination import Determination, determine, range_check, steps
from pipeline.quantitative.replicates import grubbs_check, relative_difference
from pipeline.results.records import Reason, Status, UncertaintyBudget
from pipeline.text import Text, figure, short


@dataclass(slots=True)
class Amount:
    """`determinations` are those that count; they are there whenever a level could be read.

    Outside the range, `bound` is the value that the amount lies beyond.
    """

    unit: str
    status: Status = "not_quantified"
    value: float | None = None
    reasons: list[Reason] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    calibration_checks: list[Check] = field(default_factory=list)
    calculation: list[Text] = field(default_factory=list)
    determinations: list[Determination] = field(default_factory=list)
    uncertainty: UncertaintyBudget | None = None
    bound: float | None = None

    def end(self, status: Status, *why: Reason) -> "Amount":
        self.status = status
        self.reasons += why
        return self

    def check(self, check: Check) -> bool:
        self.checks.append(check)
        return bool(check.passed)


def quantify(injections: Mapping[Screened, Calibrated]) -> Amount:
    """The amount of an identified analyte, from injections that each have their calibration.

    The first fault in this order gives the status.
    """
    first, calibrated = next(iter(injections.items()))
    amount = Amount(calibrated.specimens.reporting(first.seen.injection)[1])
    by_addition = any(injection.seen.fortified for injection in injections)
    if not (_by_addition if by_addition else _by_calibration)(amount, injections):
        return amount
    if not _agree(amount, calibrated):
        return amount.end("repeat")
    if any(d.outside for d in amount.determinations):
        return _out_of_range(amount)
    values = [d.estimate for d in amount.determinations]
    amount.value = fmean(values)
    if len(values) > 1:
        terms, mean = " + ".join(figure(v, 5) for v in values), figure(amount.value, 5)
        amount.calculation.append(
            reasons.MEAN.format(values=terms, count=len(values), mean=mean, unit=amount.unit)
        )
    shortfalls = _shortfalls(amount, calibrated)
    amount.end(
        "provisional" if shortfalls else "reported", *shortfalls, *_doubts(amount, calibrated)
    )
    if not by_addition:
        _add_uncertainty(amount, amount.value, calibrated)
    return amount


def _by_calibration(amount: Amount, injections: Mapping[Screened, Calibrated]) -> bool:
    """Fill in the determinations; False if that already settles the status."""
    used = dict.fromkeys(injections.values())
    amount.calibration_checks += [check for calibrated in used for check in calibrated.checks]
    if any(calibrated.passed is None for calibrated in used):
        amount.end("not_quantified", reasons.NO_CALIBRATION())
        return False
    groups = defaultdict(list)
    for injection, calibrated in injections.items():
        row = injection.seen.injection
        groups[row.dilution, row.extract_dilution, row.aliquot, calibrated].append(injection)
    faults = {
        key: [why for i in group for why in _faults(i, key[3])] for key, group in groups.items()
    }
    # An injection that gives no amount is excused by a sound one at another dilution.
    sound = {key[:2] for key in groups if not faults[key]}
    barred = [why for key in groups if not sound - {key[:2]} for why in faults[key]]
    failures = [why for calibrated in used for why in calibrated.failures]
    if failures or barred:
        amount.calibration_checks += [c for cal in used for line in cal.lines for c in line.checks]
        amount.end("repeat" if failures else "not_quantified", *failures, *barred)
        return False
    every = {key: determine(groups[key], key[3]) for key in sorted(groups, key=lambda key: key[:2])}
    kept = dilutions.choose([d for key, d in every.items() if not faults[key]])
    lines = dict.fromkeys(d.line for d in kept)
    amount.calibration_checks += [check for line in lines for check in line.checks]
    amount.reasons += [why for calibrated in used for why in calibrated.notes]
    amount.reasons += [why for line in lines for why in line.notes]
    if failures := [why for line in lines for why in line.failures]:
        amount.end("repeat", *failures)
        return False
    amount.determinations = kept
    amount.checks += [range_check(d) for key, d in every.items() if not faults[key]]
    amount.calculation += [step for d in kept for step in steps(d)]
    return _others_allow(amount, [d for d in every.values() if d not in kept])


def _faults(injection: Screened, calibrated: Calibrated) -> list[Reason]:
    if injection.match.finding != "identified":
        cite = calibrated.screening.rules.retention.cite
        return [reasons.NO_ASSAY_PEAK(cite, file=injection.file)]
    return injection.standard.unsound if injection.seen.standard else []


def _others_allow(amount: Amount, others: Sequence[Determination]) -> bool:
    """Whether the dilutions that were set aside agree with those that count."""
    kept, contradicting = list(amount.determinations), []
    for other in others:
        rule = other.calibrated.screening.rules.duplicates
        amount.reasons += [SET_ASIDE(file=injection.file) for injection in other.injections]
        # A peak at another time, or one with no sound internal standard, says nothing of the level.
        if any(
            (i.seen.standard and i.standard.unsound)
            or (i.seen.area and i.match.on_time[:1] != [True])
            or (not i.seen.area and i.match.finding != "absent")
            for i in other.injections
        ):
            continue
        check = dilutions.contradiction(other, kept, rule.percent, rule.cite)
        if check and not amount.check(check):
            contradicting.append(reasons.DILUTIONS_DIFFER(rule.cite, file=other.row.file))
            amount.determinations.append(other)
    if contradicting:
        amount.end("repeat", *contradicting)
    return not contradicting


def _by_addition(amount: Amount, injections: Mapping[Screened, Calibrated]) -> bool:
    external = next(iter(injections.values()))
    cite, found = external.screening.rules.addition.cite, []
    if all(injection.seen.fortified for injection in injections):
        amount.end("not_quantified", reasons.NO_UNFORTIFIED(cite))
        return False
    for series in addition.series_of(list(injections)):
        obstacles = addition.obstacles(series, external)
        fitted = None if obstacles else addition.determine_by_addition(series, external)
        if fitted is None:
            amount.end("repeat", *(obstacles or [reasons.NO_CURVE(cite)]))
            return False
        determination, calculation = fitted
        amount.checks += [*determination.calibrated.checks, range_check(determination)]
        amount.calculation += calculation
        found.append(determination)
    amount.reasons.append(reasons.BY_ADDITION())
    if failures := [why for d in found for why in d.calibrated.failures]:
        amount.end("repeat", *failures)
        return False
    if any(_is_distorted(injection) for injection in injections):
        found[0].line.shortfalls.append(reasons.ADDITION_DISTORTED(cite))
    amount.determinations = found
    return True


def _out_of_range(amount: Amount) -> Amount:
    """The aliquots agree. Where only some are outside, their mean may not be, and no bound is true."""
    kept = amount.determinations
    outside = [d for d in kept if d.outside]
    first, above_range = outside[0], outside[0].outside == "above_range"
    if any(d.outside != first.outside for d in outside):
        return amount.end("repeat", reasons.EITHER_SIDE(range_check(first).clause))
    bound = (min if above_range else max)(d.bound for d in outside)
    if len(outside) == len(kept) or (above if above_range else below)(
        fmean(d.estimate for d in kept), bound
    ):
        amount.bound = bound
    cite, limit = range_check(first).clause, short(bound)
    amount.reasons += [
        why for d in kept for why in (*d.calibrated.shortfalls, *d.line.shortfalls) if why.action
    ]
    if not above_range:
        return amount.end("below_range", reasons.BELOW_RANGE(cite, limit=limit, unit=amount.unit))
    in_vain = first.row.extract_dilution > 1 and first.injections[0].seen.standard
    why = reasons.ABOVE_RANGE_STILL if in_vain else reasons.ABOVE_RANGE
    return amount.end("above_range", why(cite, limit=limit, unit=amount.unit))


def _is_distorted(injection: Screened) -> bool:
    peaks = [o.peaks[0] for o in (injection.seen, injection.seen.standard) if o]
    return any(peak and not DISTORTING.isdisjoint(peak.flags) for peak in peaks)


def _agree(amount: Amount, calibrated: Calibrated) -> bool:
    """RD for a few aliquots, Grubbs' test for many; one outlier may go, and no more."""
    rules, kept = calibrated.screening.rules, amount.determinations
    values = [d.estimate for d in kept]
    if len(values) < 2 or not any(values):
        return True
    if not (rules.grubbs and len(values) >= rules.grubbs.from_aliquots):
        rd, rule = relative_difference(values), rules.duplicates
        if not amount.check(Check.at_most("relative_difference", rd, rule.percent, rule.cite, "%")):
            amount.reasons.append(
                reasons.DUPLICATES_DIFFER(rule.cite, rd=figure(rd), limit=f"{rule.percent:g}")
            )
            return False
        return True
    check, suspect = grubbs_check(values, rules.grubbs)
    if not amount.check(check):
        del values[suspect]
        amount.reasons.append(reasons.OUTLIER(check.clause, aliquot=kept.pop(suspect).row.aliquot))
        if not amount.check(grubbs_check(values, rules.grubbs)[0]):
            amount.reasons[-1] = reasons.TWO_OUTLIERS(check.clause)
            return False
    rsd = 100 * stdev(values) / fmean(values)
    if above(rsd, rules.duplicates.percent):
        amount.reasons.append(reasons.SCATTERED(rsd=figure(rsd)))
    return True


def _shortfalls(amount: Amount, calibrated: Calibrated) -> list[Reason]:
    """Where the standard's design is not met."""
    rules, analyte = calibrated.screening.rules, calibrated.screening.analyte
    kept = amount.determinations
    found = [why for d in kept for why in (*d.calibrated.shortfalls, *d.line.shortfalls)]
    rule = rules.aliquots
    if not amount.check(Check.at_least("aliquots", len(kept), rule.minimum, rule.cite)):
        found.append(reasons.FEW_ALIQUOTS(rule.cite, count=len(kept), needed=rule.minimum))
    # GB/T 39880 asks for repeat injections "when two are weighed", and not with Grubbs' six.
    if rules.injections and not any(check.name == "grubbs" for check in amount.checks):
        rule, count = rules.injections, min(len(d.injections) for d in kept)
        if not amount.check(Check.at_least("injections", count, rule.minimum, rule.cite)):
            found.append(reasons.FEW_INJECTIONS(rule.cite, count=count, needed=rule.minimum))
    dilution, validated = max(d.dilution for d in kept), analyte.validated_dilution
    cite = rules.dilution.cite
    if dilution > 1 and validated:
        if not amount.check(Check.at_most("dilution", dilution, validated, cite)):
            found.append(
                reasons.OVER_DILUTED(cite, dilution=f"{dilution:g}", validated=f"{validated:g}")
            )
    elif (
        dilution > 1 and not rules.weighing
    ):  # a standard with a weighing table prescribes its dilutions
        amount.check(Check.not_made("dilution", cite, detail=f"× {dilution:g}"))
        amount.reasons.append(reasons.DILUTION_UNVALIDATED(cite, dilution=f"{dilution:g}"))
    found += [why for d in kept for why in d.calibrated.specimens.doubts(d.row)]
    if calibrated.screening.method.validation_outcome == "detection_only":
        found.append(reasons.NOT_VALIDATED())
    if rules.content and kept[0].row.mass_mg is None:
        found.append(reasons.NO_WEIGHING(rules.statements.cite))
    if any(_is_distorted(injection) for d in kept for injection in d.injections):
        found.append(reasons.DISTORTED())
    return found


def _doubts(amount: Amount, calibrated: Calibrated) -> list[Reason]:
    """What no clause forbids, and an analyst would want to know."""
    found, kept = [], amount.determinations
    if any(map(_is_beyond_passing, kept)):
        found.append(reasons.BEYOND_PASSING())
    if (
        above(amount.value or 0, units.PER_MASS_FRACTION.get(amount.unit, float("inf")))
        and kept[0].row.mass_mg
    ):
        found.append(reasons.IMPOSSIBLE())
    worst = max(relative_difference([i.seen.response or 0 for i in d.injections]) for d in kept)
    if above(worst, calibrated.screening.rules.duplicates.percent):
        found.append(reasons.INJECTIONS_DIFFER(rd=figure(worst)))
    return found


def _is_beyond_passing(d: Determination) -> bool:
    passing, level = (
        [point.nominal for point in d.calibrated.points if point.passed],
        d.injected or 0,
    )
    return bool(passing) and (below(level, min(passing)) or above(level, max(passing)))


def _add_uncertainty(amount: Amount, value: float, calibrated: Calibrated) -> None:
    """From six aliquots, less an outlier; or from six injections of each aliquot."""
    rule, kept = calibrated.screening.rules.uncertainty, amount.determinations
    values = [d.value or 0 for d in kept]
    if len(kept) + any(reason.code == "outlier" for reason in amount.reasons) < rule.determinations:
        if min(len(d.injections) for d in kept) < rule.determinations:
            return
        singles = [
            (d.line.fit.solve(i.seen.response or 0) or 0) * d.scale
            for d in kept
            for i in d.injections
        ]
        # Injections of one aliquot share its extraction, so the aliquots' own spread is a floor.
        values = max(singles, values, key=lambda v: uncertainty.mean_uncertainty_pct(v) or 0)
    line = kept[0].line
    if calibrated.mode == "curve":
        calibration = uncertainty.curve_uncertainty_pct(
            line.fit, fmean(d.injected or 0 for d in kept)
        )
    else:
        calibration = uncertainty.mean_uncertainty_pct(line.responses)
    method = calibrated.screening.method
    mass = fmean(d.row.mass_mg or 0 for d in kept) if amount.unit != method.unit else None
    given = method.quantitation.uncertainty
    amount.uncertainty = uncertainty.budget(
        value, values, calibration, mass, given, rule.coverage_factor
    )
    lacking = [name for name, part in amount.uncertainty.components if part is None]
    if lacking:
        parts = Text(", ".join(name.en for name in lacking), "、".join(name.zh for name in lacking))
        amount.reasons.append(reasons.NO_UNCERTAINTY(rule.cite, parts=parts))
