"""Whether an identified peak may have come from the injection just before."""

from pipeline.checks import Check, above
from pipeline.qualitative import reasons
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.matching import Matcher
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.screening import Screened


def carry_over(injection: Screened, matcher: Matcher) -> Evidence:
    """What the sample's own undiluted run leaves behind can raise an amount, but identifies no less."""
    previous = injection.previous
    if previous is None:
        return Evidence()
    evidence = _weigh(injection, previous, matcher)
    if evidence.against and _is_same_sample(previous, injection.seen):
        return Evidence(notes=[reasons.CARRY_OVER_OWN(evidence.against[0].clause)])
    return evidence


def _is_same_sample(previous: Observation, seen: Observation) -> bool:
    before, row = previous.injection, seen.injection
    return (
        (before.type, before.sample) == ("sample", row.sample)
        and before.dilution * before.extract_dilution < row.dilution * row.extract_dilution
        and not (previous.fortified or before.exclusion(seen.compound.name))
    )


def _weigh(injection: Screened, previous: Observation, matcher: Matcher) -> Evidence:
    """Plain areas are compared, since the injection before may hold no internal standard."""
    share, after_blank = matcher.rules.carry_over_previous, matcher.rules.carry_over_blank
    # Noise hides no peak that is large enough to be carried over.
    hidden = previous.obscured or previous.blind not in ("", "noisy") or previous.mistaken
    if previous.peaks[0] is None or hidden:
        injection.record(Check.not_made("carry_over_previous", share.cite))
        return Evidence(against=[reasons.CARRY_OVER_UNKNOWN(share.cite)])
    evidence, before = Evidence(), (previous.area or 0) if previous.present[0] else 0
    times = before / (injection.seen.area or 1)
    # A peak that would count is excused by its time, unless overload may have moved it.
    counts = previous.is_blank or above(times, 100 / share.percent)
    reference = injection.reference or injection.seen
    if counts and not (matcher.on_time(previous, reference) or previous.overloaded):
        times = 0
    check = Check.at_most("carry_over_previous", times, 100 / share.percent, share.cite, "×")
    if not injection.record(check).passed:
        evidence.against.append(
            reasons.CARRY_OVER_PREVIOUS(share.cite, percent=f"{share.percent:g}")
        )
    if previous.is_blank:
        factor, cite = after_blank.factor, after_blank.cite
        if not injection.record(
            Check.below("carry_over_blank", times, 1 / factor, cite, "×")
        ).passed:
            evidence.against.append(reasons.CARRY_OVER_BLANK(cite, factor=f"{factor:g}"))
    return evidence
