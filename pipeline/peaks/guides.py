"""Which injections a batch learns from."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.traces import RunTraces

_KNOWN_CONTENT = ("standard", "spike", "calibrator", "qc")
_REFERENCES, _OTHERS, _MOST = 6, 8, 16
_MATRIX_SAMPLES = 5
ENOUGH_REFERENCES = 2


@dataclass(frozen=True, slots=True)
class Guide:
    """An injection to learn from. `place` counts from 0 in the sequence."""

    place: int
    injection: Injection
    run: RunTraces

    @property
    def is_reference(self) -> bool:
        return self.injection.type in _KNOWN_CONTENT

    def holds(self, analyte: str) -> bool:
        return holds(self.injection, analyte)


def holds(injection: Injection, analyte: str) -> bool:
    """Whether the sheet says that the analyte is in it."""
    level = injection.level(analyte)
    return injection.type in _KNOWN_CONTENT and (bool(level) or not injection.levels)


def choose_guides(injections: Sequence[Injection], method: Method) -> list[int]:
    """Places in the sequence: references from its start to its end, each analyte's highest, a blank.

    Some samples show what the matrix adds. Where references are few, more are taken.
    """
    usable = [place for place, row in enumerate(injections) if not row.exclusion("")]
    references = [place for place in usable if injections[place].type in _KNOWN_CONTENT]
    chosen = set(_spread(references, _REFERENCES))
    for analyte in method.analytes:
        levels = {place: injections[place].level(analyte.name) or 0 for place in references}
        highest = max(levels, key=lambda place: (levels[place], place in chosen), default=None)
        chosen |= {highest} if highest is not None and len(chosen) < _MOST else set()
    samples = [place for place in usable if injections[place].type == "sample"]
    chosen |= set(_spread(samples, _OTHERS if len(chosen) < ENOUGH_REFERENCES else _MATRIX_SAMPLES))
    chosen |= set([place for place in usable if injections[place].type == "blank"][:1])
    return sorted(chosen or _spread(range(len(injections)), _OTHERS))


def _spread(places: Sequence[int], count: int) -> list[int]:
    if len(places) <= count:
        return list(places)
    return [places[round(i * (len(places) - 1) / (count - 1))] for i in range(count)]
