"""From a sample's injections and the batch's controls to its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pipeline.checks import Check
from pipeline.qualitative import reasons
from pipeline.qualitative.assignment import flagged
from pipeline.qualitative.controls import Controls
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.screening import Screened, Screening
from pipeline.results.records import Reason, Verdict


@dataclass(slots=True)
class Judgement:
    """`checks` and `controls` are the batch's part in it; the injections keep their own checks."""

    verdict: Verdict
    reasons: list[Reason]
    checks: list[Check] = field(default_factory=list)
    controls: list[str] = field(default_factory=list)


def judge_sample(
    injections: Sequence[Screened], screening: Screening, controls: Controls
) -> Judgement:
    """Every injection that counts must come to the same verdict."""
    counted = [injection for injection in injections if not injection.exclusion]
    if not counted:
        return Judgement("inconclusive", [reasons.NO_INJECTION(screening.rules.positive.cite)])
    each = [_judge_injection(injection, controls) for injection in counted]
    verdicts = {judgement.verdict for judgement in each}
    whole = Judgement(each[0].verdict if len(verdicts) == 1 else "inconclusive", [])
    if {injection.match.finding for injection in counted} >= {"identified", "absent"}:
        whole.reasons.append(reasons.DISAGREE(screening.rules.positive.cite))
    for judgement in each:
        whole.reasons += judgement.reasons if judgement.verdict == whole.verdict else []
        whole.checks += judgement.checks
        whole.controls += judgement.controls
    whole.reasons += flags(counted)
    others = screening.method.identification.other_techniques
    if whole.verdict == "detected" and others and screening.method.detection == "signal":
        whole.reasons.append(reasons.OTHER_TECHNIQUE(None, names=", ".join(others)))
    return whole


def _judge_injection(injection: Screened, controls: Controls) -> Judgement:
    match = injection.match
    verdict: Verdict = "inconclusive"
    evidence = Evidence()
    if match.finding == "identified":
        verdict, evidence = "detected", controls.for_positive(injection)
    elif match.finding == "absent":
        verdict, evidence = "not_detected", controls.for_negative(injection)
    why = [*evidence.against, *match.reasons]
    files = [injection.reference, *evidence.controls] if injection.reference else evidence.controls
    return Judgement("inconclusive" if evidence.against else verdict, why, evidence.checks, files)


def flags(injections: Sequence[Screened]) -> list[Reason]:
    """What the integrator wants an analyst to look at. An absent analyte's noise is not among it."""
    return [why for i in injections if i.match.finding != "absent" for why in flagged(i.seen)]
