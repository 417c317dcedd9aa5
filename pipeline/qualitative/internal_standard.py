"""Whether an injection's internal standard shows that extraction and injection worked."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.checks import Check
from pipeline.inputs.method import Method
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.criteria import retention_check
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.references import REFERENCE_TYPES
from pipeline.text import figure


class StandardJudge:
    """Judges one internal standard against the injections that are an analyte's references."""

    def __init__(
        self,
        observations: Sequence[Observation],
        references: Sequence[Observation],
        method: Method,
        rules: RuleSet,
    ) -> None:
        self._rules, self._separation = rules, method.separation
        self._by_file = {o.injection.file: o for o in observations}
        found = [
            o
            for o in observations
            if o.present[0] and o.rt_min and not o.injection.exclusion(o.compound.name)
        ]
        files = {reference.injection.file for reference in references}
        # A standard solution may be made up without internal standard.
        self._references = {o.injection.file: o for o in found if o.injection.file in files} or {
            o.injection.file: o for o in found if o.injection.type in REFERENCE_TYPES
        }
        areas = [reference.area or 0 for reference in self._references.values()]
        self._area = fmean(areas) if areas else None

    def judge(self, file: str, reference_file: str) -> Evidence:
        observation, rule = self._by_file[file], self._rules.internal_standard
        name, title = observation.compound.name, observation.compound.title
        limit = f"≥ {rule.min_area_pct:g}"
        if not (observation.present[0] and observation.area):
            lost = Check("internal_standard_area", rule.cite, 0.0, limit, False, "%", name)
            if observation.peaks[0] is None:
                lost = replace(lost, value=None, passed=None)
            return Evidence([lost], [reasons.STANDARD_LOST(rule.cite, name=title)])
        reference = self._references.get(reference_file) or next(
            iter(self._references.values()), None
        )
        if not (reference and reference.rt_min and self._area and observation.rt_min):
            unmade = Check.not_made("internal_standard_time", rule.cite, detail=name)
            return Evidence([unmade], [reasons.STANDARD_UNKNOWN(rule.cite, name=title)])
        share = 100 * observation.area / self._area
        area = Check.at_least(
            "internal_standard_area", share, rule.min_area_pct, rule.cite, "%", name
        )
        time = self._time_check(observation.rt_min, reference.rt_min)
        time.detail = name
        evidence = Evidence([area] if reference is observation else [time, area])
        if not time.passed:
            evidence.against.append(reasons.STANDARD_OFF_TIME(time.clause, name=title))
        if not area.passed:
            evidence.against.append(
                reasons.STANDARD_WEAK(rule.cite, name=title, value=figure(share))
            )
        return evidence

    def _time_check(self, time: float, reference: float) -> Check:
        name, rule = "internal_standard_time", self._rules.internal_standard
        if self._rules.retention.relative:
            return Check.within(name, 100 * (time / reference - 1), rule.drift_pct, rule.cite, "%")
        return retention_check(time, reference, self._rules.retention, self._separation, name=name)
