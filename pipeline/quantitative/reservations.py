"""What makes an amount provisional, and what an analyst should know of it."""

from pipeline import units
from pipeline.checks import Check, above, below
from pipeline.qualitative.flag_reasons import DISTORTING
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons
from pipeline.quantitative.amount import Amount
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.determination import Determination
from pipeline.quantitative.replicates import relative_difference
from pipeline.records.results import Reason
from pipeline.text import beside


def shortfalls_of(amount: Amount, calibrated: Calibrated) -> list[Reason]:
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
    if any(is_distorted(injection) for d in kept for injection in d.injections):
        found.append(reasons.DISTORTED())
    return found


def doubts_of(amount: Amount, calibrated: Calibrated) -> list[Reason]:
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
    if above(worst, limit := calibrated.screening.rules.duplicates.percent):
        found.append(reasons.INJECTIONS_DIFFER(rd=beside(worst, limit)))
    return found


def _is_beyond_passing(d: Determination) -> bool:
    passing, level = (
        [point.nominal for point in d.calibrated.points if point.passed],
        d.injected or 0,
    )
    return bool(passing) and (below(level, min(passing)) or above(level, max(passing)))


def is_distorted(injection: Screened) -> bool:
    peaks = [o.peaks[0] for o in (injection.seen, injection.seen.standard) if o]
    return any(peak and not DISTORTING.isdisjoint(peak.flags) for peak in peaks)
