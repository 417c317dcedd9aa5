"""What the integrator's doubts about a peak do to a match."""

from collections.abc import Callable

from pipeline.checks import Check
from pipeline.qualitative import flag_reasons
from pipeline.qualitative.matching import Match, Matcher
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.raw_check import RawCheck
from pipeline.records.results import Reason

_NOT_RULED_OUT = {"other_in_window", "other_on_time"}  # the second is in older tables
_NO_PEAK = {"no_apex", "hump"}


def weigh_assignment(
    match: Match,
    seen: Observation,
    reference: Observation | None,
    matcher: Matcher,
    floor_of: Callable[[Observation], Check],
) -> None:
    """Where the integrator had to guess, its guess alone must not decide the verdict."""
    raw = reference and RawCheck(seen, reference, matcher, floor_of)
    if raw and match.finding in ("identified", "doubtful") and seen.injection.type == "sample":
        raw.of_pick(match)
    cite, quantifier = matcher.rules.retention.cite, seen.peaks[0]
    doubts = []
    flags = quantifier.flags if quantifier else ()
    if match.finding in ("identified", "absent") and "weak_on_curve" in flags:
        doubts = [flag_reasons.WEAK_ON_CURVE(cite)]
    elif match.finding == "identified":
        doubts = _unsure_pick(match, seen, matcher)
        if doubts and floor_of(seen).passed is False:  # a doubtful match under the floor is none
            match.finding, match.reasons, doubts = "absent", doubts, []
            match.checks.append(floor_of(seen))
    if match.finding == "absent" and not doubts:
        if seen.obscured:
            doubts = [flag_reasons.OBSCURED(cite)]
        elif seen.blind:
            doubts = [flag_reasons.BLIND[seen.blind](cite)]
        elif _NOT_RULED_OUT.intersection(flags) and floor_of(seen).passed is not False:
            doubts = [flag_reasons.DECLINED(cite)]
        elif raw:
            raw.of_negative(match)
    if doubts:
        match.finding, match.reasons = "doubtful", doubts
        match.checks.append(Check.not_made("peak_assignment", cite))


def _unsure_pick(match: Match, seen: Observation, matcher: Matcher) -> list[Reason]:
    cite, quantifier = matcher.rules.retention.cite, seen.peaks[0]
    flags = quantifier.flags if quantifier else ()
    doubts = [why(cite) for flag, why in flag_reasons.UNSURE_PICK.items() if flag in flags]
    doubts = doubts or _shapeless(match, seen, matcher)
    if "shifted" in flags and sum(match.on_time) < 2 and quantifier and quantifier.expected_sd_min:
        doubts.append(flag_reasons.SHIFTED_ALONE(cite))
    return doubts


def _shapeless(match: Match, seen: Observation, matcher: Matcher) -> list[Reason]:
    """Signal that is no peak may pass a ratio by chance. Enough ions must do without it."""
    on_time = [peak for peak, ok in zip(seen.peaks, match.on_time, strict=True) if peak and ok]
    weak = [p.ion for p in on_time if _NO_PEAK.intersection(p.flags) and "manual" not in p.flags]
    if weak and (weak[0] == on_time[0].ion or len(on_time) - len(weak) < matcher.needed):
        return [flag_reasons.SHAPELESS(matcher.rules.retention.cite, ions=", ".join(weak))]
    return []


def flagged(seen: Observation) -> list[Reason]:
    """What an analyst should look at in the analyte's peaks and its internal standard's."""
    peaks = [*seen.peaks, *(seen.standard.peaks[:1] if seen.standard else ())]
    marks = [flag for peak in peaks if peak and peak.area for flag in peak.flags]
    return [flag_reasons.FLAGGED[flag]() for flag in marks if flag in flag_reasons.FLAGGED]
