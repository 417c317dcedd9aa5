"""From a sample's injections to its amount and status."""

from collections.abc import Mapping
from statistics import fmean, stdev

from pipeline.checks import Check, above, below
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons, uncertainty
from pipeline.quantitative.amount import Amount
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.determination import range_check
from pipeline.quantitative.readings import read_from_additions, read_from_calibration
from pipeline.quantitative.replicates import grubbs_check, relative_difference
from pipeline.quantitative.reservations import doubts_of, shortfalls_of
from pipeline.text import Text, beside, figure, short


def quantify(injections: Mapping[Screened, Calibrated]) -> Amount:
    """The amount of an identified analyte, from injections that each have their calibration.

    The first fault in this order gives the status.
    """
    first, calibrated = next(iter(injections.items()))
    amount = Amount(calibrated.specimens.reporting(first.seen.injection)[1])
    by_addition = any(injection.seen.fortified for injection in injections)
    if not (read_from_additions if by_addition else read_from_calibration)(amount, injections):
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
    shortfalls = shortfalls_of(amount, calibrated)
    amount.end(
        "provisional" if shortfalls else "reported", *shortfalls, *doubts_of(amount, calibrated)
    )
    if not by_addition:
        _add_uncertainty(amount, amount.value, calibrated)
    return amount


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
                reasons.DUPLICATES_DIFFER(
                    rule.cite, rd=beside(rd, rule.percent), limit=f"{rule.percent:g}"
                )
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
        amount.reasons.append(reasons.SCATTERED(rsd=beside(rsd, rules.duplicates.percent)))
    return True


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
