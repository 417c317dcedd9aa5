"""From a sample's injections and the batch's controls to its verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations

from pipeline.checks import Check, above, at_least, below
from pipeline.inputs.injection import Injection
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.assignment import flagged
from pipeline.qualitative.controls import Controls
from pipeline.qualitative.references import named
from pipeline.qualitative.screening import Screened, Screening
from pipeline.records.results import Reason, Verdict


@dataclass(slots=True)
class Judgement:
    """`checks` and `controls` are the batch's part in it; the injections keep their own checks."""

    verdict: Verdict
    reasons: list[Reason]
    checks: list[Check] = field(default_factory=list)
    controls: list[str] = field(default_factory=list)


def judge_sample(
    injections: Sequence[Screened],
    controls: Mapping[Screened, Controls],
    rules: RuleSet,
    under_cutoff: bool = False,
) -> Judgement:
    """Every injection must come to the same verdict, unless its dilution explains why it does not.

    Where the level is `under_cutoff`, an identified analyte is judged as a negative is.
    """
    cite = rules.positive.cite
    if not injections:
        return Judgement("inconclusive", [reasons.NO_INJECTION(cite)])
    each = {i: _judge_injection(i, controls[i], under_cutoff) for i in injections}
    aside = _set_aside(each, controls) if len(each) > 1 else []
    counted = {i: judgement for i, judgement in each.items() if i not in aside} if aside else each
    verdicts = {judgement.verdict for judgement in counted.values()}
    whole = Judgement(next(iter(verdicts)) if len(verdicts) == 1 else "inconclusive", [])
    if whole.verdict == "inconclusive" and (
        verdicts >= {"detected", "not_detected"}
        or {i.match.finding for i in counted} >= {"identified", "absent"}
    ):
        whole.reasons.append(reasons.DISAGREE(cite))
    for judgement in counted.values():
        whole.reasons += judgement.reasons if judgement.verdict == whole.verdict else []
        whole.checks += judgement.checks
        whole.controls += judgement.controls
    whole.reasons += flags(list(counted))
    whole.reasons += [reasons.SET_ASIDE(file=injection.file) for injection in aside]
    method = controls[injections[0]].screening.method
    others = method.identification.other_techniques
    if whole.verdict == "detected" and others and method.detection == "signal":
        whole.reasons.append(reasons.OTHER_TECHNIQUE(None, names=", ".join(others)))
    return whole


def hold_against_negative(
    negative: Judgement, injections: Sequence[Screened], controls: Mapping[Screened, Controls]
) -> None:
    """The sample's other runs: a fortified portion must show the analyte, and an assay must not."""
    lost, assayed, screening = [], [], controls[injections[0]].screening
    least = screening.analyte.lod or screening.control.least_shown or 0
    for injection in injections:
        seen, finding = injection.seen, injection.match.finding
        if seen.injection.purpose != "identification":
            assayed += [seen] if finding == "identified" and injection.floor.passed else []
        elif seen.fortified and finding == "absent":
            lost += [seen] if at_least(seen.injection.added(seen.compound.name) or 0, least) else []
    cite = screening.rules.negative.cite
    if lost:
        negative.verdict = "inconclusive"
        negative.reasons.insert(0, reasons.ADDITION_EMPTY(cite, files=named(lost)))
    if assayed:
        negative.reasons.append(reasons.PEAK_IN_ASSAY(cite, files=named(assayed)))


def _judge_injection(injection: Screened, controls: Controls, under_cutoff: bool) -> Judgement:
    match = injection.match
    verdict: Verdict = "inconclusive"
    identified, own = match.finding == "identified", match.reasons
    like_blank = identified and controls.blanks.explain(injection)
    if identified and injection.floor.passed is False:
        own = [*own, reasons.MATCH_UNDER_FLOOR(injection.floor.clause)]
        if not any(check is injection.floor for check in injection.checks):
            injection.record(injection.floor)
    if like_blank:
        own = [reasons.LIKE_BLANK(injection.floor.clause), own[-1]]
    if match.finding == "absent" or like_blank or (identified and under_cutoff):
        verdict, evidence = "not_detected", controls.for_negative(injection)
    elif identified:
        verdict, evidence = "detected", controls.for_positive(injection)
    else:
        evidence = controls.for_peak(injection)
    why = [*evidence.against, *own, *evidence.notes]
    verdict = "inconclusive" if evidence.against else verdict
    return Judgement(verdict, why, evidence.checks, evidence.controls)


def _set_aside(
    each: Mapping[Screened, Judgement], controls: Mapping[Screened, Controls]
) -> list[Screened]:
    """The injections that are overloaded, or too dilute, beside another that gives a verdict."""
    aside = {}
    for injection, other in permutations(each, 2):
        weaker = _times_weaker(injection.seen.injection, other.seen.injection)
        if weaker == 1:
            continue
        verdict, finding = each[other].verdict, injection.match.finding
        too_weak = (why.code == reasons.WEAK_SOLUTION.code for why in each[injection].reasons)
        apart = is_another_dilution(weaker) or any(too_weak)
        if verdict == "inconclusive" or not apart:
            continue
        screening = controls[injection].screening
        if verdict == "not_detected":
            explained = weaker > 1 and finding == other.match.finding == "absent"
        elif weaker < 1:
            explained = _is_overloaded(injection, screening)
        else:
            # Under the floor a peak may vanish, and under the weakest reference it may fail a criterion.
            limit = screening.floor.percent if finding == "absent" else 100
            explained = (
                each[injection].verdict != "detected"
                and finding != "unknown"
                and bool(other.floor.passed)
                and not _is_overloaded(other, screening)
                and below((other.floor.value or 0) / weaker, limit)
            )
        if explained:
            aside[injection] = True
    return list(aside)


def is_another_dilution(times: float) -> bool:
    """Injections that are less than twofold apart in strength are replicates, and must agree."""
    return at_least(max(times, 1 / times), 2)


def _times_weaker(row: Injection, other: Injection) -> float:
    """How many times more dilute the specimen is in one injection than in another."""
    times = row.dilution * row.extract_dilution / (other.dilution * other.extract_dilution)
    if row.mass_mg and other.mass_mg:
        times *= other.mass_mg / row.mass_mg * (row.volume_ml or 1) / (other.volume_ml or 1)
    elif row.volume_ml and other.volume_ml and not (row.mass_mg or other.mass_mg):
        times *= other.volume_ml / row.volume_ml
    return times


def _is_overloaded(injection: Screened, screening: Screening) -> bool:
    """An imported table has no flags, so a failed match above every reference counts too."""
    seen, finding = injection.seen, injection.match.finding
    strongest = max((o.area or 0 for o in screening.references.sound), default=0)
    beyond = finding in ("doubtful", "absent") and above(seen.area or 0, strongest)
    return finding != "unknown" and (seen.overloaded or beyond)


def flags(injections: Sequence[Screened]) -> list[Reason]:
    """What the integrator wants an analyst to look at. An absent analyte's noise is not among it."""
    return [why for i in injections if i.match.finding != "absent" for why in flagged(i.seen)]
