"""The lowest control, and the detection floor that follows from it."""

from collections.abc import Sequence
from statistics import fmean

from pipeline import units
from pipeline.checks import Check, at_least, at_most
from pipeline.inputs.injection import InjectionType
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.references import REFERENCE_TYPES, holding
from pipeline.results.wording import INJECTION_TYPES


def injected_level(observation: Observation) -> float | None:
    """The nominal level of what was injected."""
    level = observation.injection.level(observation.compound.name)
    return None if level is None else level / observation.injection.dilution


class LowestControl:
    """The spike, else the lowest nominal calibrator; or the control solution that the rules name.

    On an `assay` instrument it only scales the blanks, and is the weakest reference of any type.
    """

    def __init__(
        self,
        observations: Sequence[Observation],
        analyte: Analyte,
        method: Method,
        rules: RuleSet,
        assay: bool,
    ) -> None:
        self.kind = INJECTION_TYPES["spike"]
        self.members = holding(observations, ["spike"]) or holding(observations, ["calibrator"])
        solution = rules.negative.control_mg_per_ml
        if assay:
            self.members = holding(observations, REFERENCE_TYPES)
        elif solution:
            self.kind = reasons.CONTROL_SOLUTION.format(level=f"{solution:g}")
            highest = solution / (units.mg_per_ml(method.unit) or 1)
            kinds: list[InjectionType] = [*REFERENCE_TYPES, "qc"]
            self.members = [
                o
                for o in holding(observations, kinds)
                if (level := injected_level(o)) and at_most(level, highest)
            ]
        level = min(filter(None, map(injected_level, self.members)), default=None)
        self.members = [o for o in self.members if injected_level(o) == level]
        found = [o for o in self.members if o.present[0]]
        responses = [o.response for o in found if o.response]
        self._area = fmean(o.area or 0 for o in found) if found else None
        self._response = fmean(responses) if responses else None
        self.floor_is_lod = bool(analyte.lod and level)
        self.floor_pct = 100 * (
            analyte.lod / level if analyte.lod and level else 1 / rules.floor.factor
        )
        self._clause = rules.floor.cite

    def share_pct(self, observation: Observation, standard_is_sound: bool) -> float | None:
        """An injection's quantifier in percent of this control's; None if there is no control.

        Area ratios are compared where the internal standard can be trusted, else plain areas.
        """
        if standard_is_sound and observation.response and self._response:
            return 100 * observation.response / self._response
        return 100 * (observation.area or 0) / self._area if self._area else None

    def floor_check(self, share_pct: float | None) -> Check:
        limit = f"≥ {self.floor_pct:.5g}"
        passed = None if share_pct is None else at_least(share_pct, self.floor_pct)
        return Check("detection_floor", self._clause, share_pct, limit, passed, "%")
