"""Whether an injection's internal standard shows that extraction and injection worked."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from pipeline.checks import Check, above, at_least, at_most, below
from pipeline.inputs.method import Analyte, Compound, Method
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.criteria import retention_check
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.references import REFERENCE_TYPES
from pipeline.records.results import Reason
from pipeline.text import beside


@dataclass(slots=True)
class StandardEvidence(Evidence):
    """What is `against` it bars a negative. What makes it `unsound` bars an amount: that, or an excess."""

    unsound: list[Reason] = field(default_factory=list)


def standards_behind(analyte: Analyte, method: Method) -> Sequence[Compound]:
    """An analyte with no internal standard of its own still needs a sign that the run worked."""
    own = [s for s in method.internal_standards if s.name == analyte.internal_standard]
    return own or method.internal_standards


class StandardJudge:
    """Judges one internal standard against its median in the matrix references.

    Standards in solvent have lost none of it to extraction or suppression. They are compared with
    each other, and set the scale for the rest only where there is no matrix reference.
    """

    def __init__(
        self,
        observations: Sequence[Observation],
        excluded: Collection[str],
        method: Method,
        rules: RuleSet,
    ) -> None:
        self._rules, self._rule, self._separation = (
            rules,
            rules.internal_standard,
            method.separation,
        )
        self._by_file = {o.injection.file: o for o in observations}
        # A standard solution may be made up without internal standard.
        found = [
            o
            for o in observations
            if o.injection.type in REFERENCE_TYPES and o.present[0] and o.rt_min
            if not (o.mistaken or o.injection.file in excluded)
        ]
        in_solvent = [_undiluted(o) for o in found if o.injection.type == "standard"]
        in_matrix = [_undiluted(o) for o in found if o.injection.type != "standard"]
        self._area = median(in_matrix or in_solvent or [0])
        self._solvent_area = median(in_solvent or [self._area])
        self._time = median([o.rt_min or 0 for o in found] or [0])
        self._times = {
            o.injection.file: o.rt_min
            for o in found
            if self._time_check(o.rt_min or 0, self._time).passed
        }
        self._window = "{:g}–{:g}".format(*self._rule.window_pct)
        self._limits = f"{self._rule.min_area_pct:g}–{self._rule.max_area_pct:g}"

    def judge(self, file: str, reference_file: str) -> StandardEvidence:
        seen, rule = self._by_file[file], self._rule
        name, title = seen.compound.name, seen.compound.title
        if not (seen.present[0] and seen.area):
            lost = Check("internal_standard_limit", rule.cite, 0.0, self._limits, False, "%", name)
            if seen.peaks[0] is None:
                lost = replace(lost, value=None, passed=None)
            return barred(lost, reasons.STANDARD_LOST(rule.cite, name=title))
        if not (self._area and seen.rt_min):
            unmade = Check.not_made("internal_standard_time", rule.cite, detail=name)
            return barred(unmade, reasons.STANDARD_UNKNOWN(rule.cite, name=title))
        own = reference_file == file
        time = self._time_check(
            seen.rt_min, (not own and self._times.get(reference_file)) or self._time
        )
        time.detail = name
        evidence = StandardEvidence([time])
        if not time.passed:
            evidence.against.append(reasons.STANDARD_OFF_TIME(time.clause, name=title))
        self._judge_area(seen, evidence)
        evidence.unsound[:0] = evidence.against
        return evidence

    def _judge_area(self, seen: Observation, evidence: StandardEvidence) -> None:
        rule, name, title = self._rule, seen.compound.name, seen.compound.title
        usual = self._solvent_area if seen.injection.type == "standard" else self._area
        share = 100 * _undiluted(seen) / usual
        inside = at_least(share, rule.window_pct[0]) and at_most(share, rule.window_pct[1])
        weak, strong = below(share, rule.min_area_pct), above(share, rule.max_area_pct)
        check = Check("internal_standard_area", rule.cite, share, self._window, inside, "%", name)
        evidence.checks.append(check)
        if inside and not (weak or strong):
            return
        evidence.checks.append(
            replace(
                check,
                name="internal_standard_limit",
                limit=self._limits,
                passed=not (weak or strong),
            )
        )
        if weak:
            why = reasons.STANDARD_DILUTED if seen.injection.dilution > 1 else reasons.STANDARD_WEAK
            evidence.against.append(
                why(
                    rule.cite, name=title, value=beside(share, rule.min_area_pct, rule.max_area_pct)
                )
            )
        elif strong:
            evidence.unsound.append(
                reasons.STANDARD_STRONG(
                    rule.cite, name=title, value=beside(share, rule.min_area_pct, rule.max_area_pct)
                )
            )
            evidence.notes += evidence.unsound
        else:
            evidence.notes.append(
                reasons.STANDARD_UNUSUAL(rule.cite, name=title, window=self._window)
            )

    def _time_check(self, time: float, reference: float) -> Check:
        name, rule = "internal_standard_time", self._rule
        if self._rules.retention.relative:
            return Check.within(name, 100 * (time / reference - 1), rule.drift_pct, rule.cite, "%")
        return retention_check(time, reference, self._rules.retention, self._separation, name=name)


def barred(check: Check, why: Reason) -> StandardEvidence:
    return StandardEvidence([check], [why], unsound=[why])


def _undiluted(seen: Observation) -> float:
    return (seen.area or 0) * seen.injection.extract_dilution
