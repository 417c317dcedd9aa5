"""The two yardsticks of a small signal: the lowest control and the detection floor."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from pipeline import units
from pipeline.checks import Check, Clause, at_least, at_most
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.references import REFERENCE_TYPES, References, holding
from pipeline.records.wording import INJECTION_TYPES


@dataclass(frozen=True, slots=True)
class _Yardstick:
    area: float | None
    response: float | None

    def share_pct(self, seen: Observation, standard_is_sound: bool) -> float | None:
        """Area ratios are compared where the internal standard can be trusted, else plain areas."""
        if standard_is_sound and seen.response and self.response:
            return 100 * seen.response / self.response
        return 100 * (seen.area or 0) / self.area if self.area else None


def _mean_of(observations: Sequence[Observation]) -> _Yardstick:
    areas = [o.area for o in observations if o.area]
    responses = [o.response for o in observations if o.response]
    return _Yardstick(fmean(areas) if areas else None, fmean(responses) if responses else None)


def _lowest(observations: Sequence[Observation]) -> list[Observation]:
    """Those of the lowest nominal level; all, if none states one."""
    levels = [o.level for o in observations]
    lowest = min(filter(None, levels), default=None)
    return [o for o, level in zip(observations, levels, strict=True) if level == lowest]


class LowestControl:
    """The lowest spike, else the lowest nominal calibrator; or the solution that the rules name.

    On an `assay` instrument it only scales the blanks, and is the lowest reference of any type.
    """

    def __init__(
        self,
        observations: Sequence[Observation],
        references: References,
        method: Method,
        rules: RuleSet,
        assay: bool,
    ) -> None:
        self.kind = INJECTION_TYPES["spike"]
        solution = rules.negative.control_mg_per_ml
        if assay:
            candidates = references.injected
        elif solution:
            self.kind = reasons.CONTROL_SOLUTION.format(level=f"{solution:g}")
            highest = solution / (units.mg_per_ml(method.unit) or 1)
            candidates = [
                o
                for o in holding(observations, [*REFERENCE_TYPES, "qc"])
                if o.level and at_most(o.level, highest)
            ]
        else:
            candidates = holding(observations, ["spike"], ["calibrator"])
        self.members = _lowest(candidates)
        self.level = self.members[0].level if self.members else None
        found = [o for o in self.members if o.present[0] and o not in references.off_time]
        weakest = _lowest([o for o in references.sound if o.injection.type != "standard"])
        self.least_shown = min(filter(None, (o.level for o in (*found, *weakest))), default=None)
        # A blank can be judged though this control has failed: the next one up gives the scale.
        self.share_pct = _mean_of(found or weakest).share_pct


class DetectionFloor:
    """The response at the method's LOD, else a share of the weakest sound reference's.

    It is never above that reference, and every figure here is in percent of it.
    """

    def __init__(self, references: Sequence[Observation], analyte: Analyte, rules: RuleSet) -> None:
        weakest = _Yardstick(
            min((o.area for o in references if o.area), default=None),
            min((o.response for o in references if o.response), default=None),
        )
        self._share_pct, self._clause = weakest.share_pct, rules.floor.cite
        self.lod_pct = _lod_pct(references, weakest, analyte.lod) if analyte.lod else None
        self.percent = min(self.lod_pct or 100 / rules.floor.factor, 100)
        self._limit = f"≥ {self.percent:.5g}"

    def check(self, seen: Observation, standard_is_sound: bool) -> Check:
        share = self._share_pct(seen, standard_is_sound)
        passed = None if share is None else at_least(share, self.percent)
        return Check("detection_floor", self._clause, share, self._limit, passed, "%")

    def lod_check(self, share_pct: float, cite: Clause) -> Check | None:
        if self.lod_pct is None:
            return None
        return Check.at_least("lod", share_pct, self.lod_pct, cite, "%")


def _lod_pct(references: Sequence[Observation], weakest: _Yardstick, lod: float) -> float | None:
    """Scaled from the lowest level in matrix, or in solvent where there is none."""
    known = [o for o in references if o.level]
    lowest = _lowest([o for o in known if o.injection.type != "standard"] or known)
    shares = [(weakest.share_pct(o, True) or 0) * lod / (o.level or lod) for o in lowest]
    return fmean(shares) if shares else None
