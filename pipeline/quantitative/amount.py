"""From a sample's injections to its amount and status."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, stdev

from pipeline import units
from pipeline.checks import Check, above, below
from pipeline.qualitative.flag_reasons import DISTORTING
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons, uncertainty
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.determination import (
    Determination,
    content_scale,
    determine,
    range_check,
    sample_factor,
    steps,
)
from pipeline.quantitative.replicates import grubbs_check, relative_difference
from pipeline.results.records import Reason, Status, UncertaintyBudget
from pipeline.text import Text, figure


@dataclass(slots=True)
class Amount:
    """`determinations` are those that count; they are there whenever a level could be read."""

    unit: str
    status: Status = "not_quantified"
    value: float | None = None
    reasons: list[Reason] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    calculation: list[Text] = field(default_factory=list)
    determinations: list[Determination] = field(default_factory=list)
    uncertainty: UncertaintyBudget | None = None

    def end(self, status: Status, *why: Reason) -> "Amount":
        self.status = status
        self.reasons += why
        return self

    def check(self, check: Check) -> bool:
        self.checks.append(check)
        return bool(check.passed)


def quantify(injections: Sequence[Screened], calibrated: Calibrated) -> Amount:
    """The amount of an identified analyte. The first fault in this order gives the status."""
    amount = Amount(calibrated.screening.method.unit)
    if not injections:
        return amount.end("not_quantified", reasons.NO_ASSAY())
    amount.unit = content_scale(injections[0].seen.injection, calibrated)[1]
    if calibrated.passed is None:
        return amount.end("not_quantified", reasons.NO_CALIBRATION())
    unsound = [why for i in injections if i.seen.standard for why in i.standard.against]
    if unsound:
        return amount.end("not_quantified", *unsound)
    if calibrated.failures:
        return amount.end("repeat", *calibrated.failures)
    _determine_aliquots(amount, injections, calibrated)
    sides = {d.outside for d in amount.determinations if d.outside}
    if len(sides) == 1:
        return _out_of_range(amount, calibrated)
    if not _agree(amount, calibrated) or sides:
        return amount.end("repeat")
    values = [d.value or 0 for d in amount.determinations]
    amount.value = fmean(values)
    if len(values) > 1:
        terms, mean = " + ".join(figure(v, 5) for v in values), figure(amount.value, 5)
        amount.calculation.append(
            reasons.MEAN.format(values=terms, count=len(values), mean=mean, unit=amount.unit)
        )
    shortfalls = [*calibrated.shortfalls, *_shortfalls(amount, calibrated)]
    amount.end(
        "provisional" if shortfalls else "reported", *shortfalls, *_doubts(amount, calibrated)
    )
    _add_uncertainty(amount, amount.value, calibrated)
    return amount


def _determine_aliquots(
    amount: Amount, injections: Sequence[Screened], calibrated: Calibrated
) -> None:
    """Where a sample was run again at another dilution, the one within the range counts."""
    groups = defaultdict(list)
    for injection in injections:
        groups[injection.seen.injection.dilution, injection.seen.injection.aliquot].append(
            injection
        )
    every = [
        determine(group, calibrated.response(group) or 0, calibrated)
        for _, group in sorted(groups.items(), key=lambda item: item[0][0])
    ]
    fitting = {d.row.dilution for d in every if not d.outside}
    chosen: dict[str, Determination] = {}
    for d in sorted(every, key=lambda d: bool(d.outside)):
        check = range_check(d, calibrated)
        check.file = d.row.file
        amount.checks.append(check)
        if d.row.aliquot in chosen or (
            fitting and d.row.dilution not in fitting and _fits_diluted(d, every)
        ):
            amount.reasons.append(reasons.OTHER_DILUTION(check.clause, file=d.row.file))
        else:
            chosen[d.row.aliquot] = d
    amount.determinations = [d for d in every if chosen.get(d.row.aliquot) is d]
    amount.calculation += [step for d in amount.determinations for step in steps(d, calibrated)]


def _fits_diluted(outside: Determination, every: Sequence[Determination]) -> bool:
    """Whether its dilution explains why a determination is out of range and another is not."""
    dilutions = [d.row.dilution for d in every if not d.outside]
    if outside.outside == "above_range":
        return max(dilutions) > outside.row.dilution
    return min(dilutions) < outside.row.dilution


def _out_of_range(amount: Amount, calibrated: Calibrated) -> Amount:
    first = next(d for d in amount.determinations if d.outside)
    cite, unit = range_check(first, calibrated).clause, calibrated.screening.method.unit
    if first.outside == "below_range":
        return amount.end(
            "below_range", reasons.BELOW_RANGE(cite, limit=f"{first.span[0]:g}", unit=unit)
        )
    return amount.end(
        "above_range", reasons.ABOVE_RANGE(cite, limit=f"{first.span[1]:g}", unit=unit)
    )


def _agree(amount: Amount, calibrated: Calibrated) -> bool:
    """RD for a few aliquots, Grubbs' test for many; one outlier may go, and no more."""
    rules, kept = calibrated.screening.rules, amount.determinations
    values = [max(d.value or 0, 0) for d in kept]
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
    kept, found = amount.determinations, []
    rule = rules.aliquots
    if not amount.check(Check.at_least("aliquots", len(kept), rule.minimum, rule.cite)):
        found.append(reasons.FEW_ALIQUOTS(rule.cite, count=len(kept), needed=rule.minimum))
    # GB/T 39880 asks for repeat injections "when two are weighed", and not with Grubbs' six.
    if rules.injections and not any(check.name == "grubbs" for check in amount.checks):
        rule, count = rules.injections, min(len(d.injections) for d in kept)
        if not amount.check(Check.at_least("injections", count, rule.minimum, rule.cite)):
            found.append(reasons.FEW_INJECTIONS(rule.cite, count=count, needed=rule.minimum))
    dilution, validated, cite = (
        max(d.row.dilution for d in kept),
        analyte.validated_dilution,
        rules.dilution.cite,
    )
    if (
        validated
        and dilution > 1
        and not amount.check(Check.at_most("dilution", dilution, validated, cite))
    ):
        found.append(
            reasons.OVER_DILUTED(cite, dilution=f"{dilution:g}", validated=f"{validated:g}")
        )
    if rules.content and kept[0].row.mass_mg is None:
        found.append(reasons.NO_WEIGHING(rules.statements.cite))
    seen = [o for d in kept for i in d.injections for o in (i.seen, i.seen.standard) if o]
    if any(DISTORTING & set(o.peaks[0].flags) for o in seen if o.peaks[0]):
        found.append(reasons.DISTORTED())
    return found


def _doubts(amount: Amount, calibrated: Calibrated) -> list[Reason]:
    """What no clause forbids, and an analyst would want to know."""
    found, kept = [], amount.determinations
    passing = [point.nominal for point in calibrated.points if point.passed]
    levels = [d.injected or 0 for d in kept]
    if passing and (below(min(levels), min(passing)) or above(max(levels), max(passing))):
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


def _add_uncertainty(amount: Amount, value: float, calibrated: Calibrated) -> None:
    """From six aliquots, less an outlier; or from six injections of each aliquot."""
    rule, kept = calibrated.screening.rules.uncertainty, amount.determinations
    values = [d.value or 0 for d in kept]
    if len(kept) + any(reason.code == "outlier" for reason in amount.reasons) < rule.determinations:
        if min(len(d.injections) for d in kept) < rule.determinations:
            return
        singles = [
            (calibrated.concentration(i.seen.response) or 0)
            * d.row.dilution
            * content_scale(d.row, calibrated)[0]
            for d in kept
            for i in d.injections
        ]
        singles = [single * sample_factor(calibrated) for single in singles]
        # Injections of one aliquot share its extraction, so the aliquots' own spread is a floor.
        values = max(singles, values, key=lambda v: uncertainty.mean_uncertainty_pct(v) or 0)
    fit = kept[0].fit
    if calibrated.mode == "curve":
        calibration = uncertainty.curve_uncertainty_pct(fit, fmean(d.injected or 0 for d in kept))
    else:
        calibration = uncertainty.mean_uncertainty_pct(calibrated.reference_responses[fit])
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
