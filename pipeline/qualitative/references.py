"""The injections of this batch that a compound is compared with."""

from collections.abc import Sequence

from pipeline.inputs.injection import InjectionType
from pipeline.qualitative.observations import Observation

REFERENCE_TYPES: tuple[InjectionType, ...] = ("standard", "spike", "calibrator")


def holding(
    observations: Sequence[Observation], kinds: Sequence[InjectionType]
) -> list[Observation]:
    """The injections of `kinds` that, by the sheet, hold the analyte and are not excluded.

    One that gives levels for other analytes only counts where nothing else does.
    """
    certain, possible = [], []
    for observation in observations:
        injection, name = observation.injection, observation.compound.name
        if injection.type in kinds and not injection.exclusion(name):
            level = injection.level(name)
            if level or not injection.levels:
                certain.append(observation)
            elif level is None and injection.type != "calibrator":
                possible.append(observation)
    return certain or possible


class References:
    """Those of the named type; only where that type is absent, those of the other two."""

    def __init__(
        self, observations: Sequence[Observation], named: InjectionType, needed: int
    ) -> None:
        self.injected = holding(observations, [named]) or holding(observations, REFERENCE_TYPES)
        self.usable = [
            o for o in self.injected if o.present[0] and sum(o.present) >= needed and o.rt_min
        ]

    def nearest(self, observation: Observation) -> Observation | None:
        """The reference whose response is nearest. A lone reference stands for itself."""
        others = [reference for reference in self.usable if reference is not observation]
        if len(others) < 2:
            return next(iter(others or self.usable), None)
        response, area = observation.response, observation.area or 0
        comparable = [reference for reference in others if reference.response]
        if response and comparable:
            return min(comparable, key=lambda reference: abs((reference.response or 0) - response))
        return min(others, key=lambda reference: abs((reference.area or 0) - area))
