"""Which injections a batch learns from."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.traces import RunTraces

_KNOWN_CONTENT = ("standard", "spike", "calibrator", "qc")
_SPREAD, _MOST = 8, 16


@dataclass(frozen=True, slots=True)
class Reference:
    """An injection to learn from, with its run."""

    injection: Injection
    run: RunTraces


def is_reference(injection: Injection) -> bool:
    return injection.type in _KNOWN_CONTENT


def known_content(injection: Injection, method: Method) -> frozenset[str]:
    """The compounds that the sheet says are in it: internal standards, and a reference's analytes."""
    names = [] if injection.type == "solvent" else [s.name for s in method.internal_standards]
    if is_reference(injection):
        names += [
            a.name
            for a in method.analytes
            if injection.level(a.name) or not (injection.levels or a.name in injection.absent)
        ]
    return frozenset(names)


def choose_references(injections: Sequence[Injection], method: Method) -> list[int]:
    """Places in the sequence: references from its start to its end, each analyte's highest, a blank.

    Only a batch with no reference learns from its samples.
    """
    usable = [place for place, row in enumerate(injections) if not row.exclusion("")]
    references = [place for place in usable if is_reference(injections[place])]
    samples = [place for place in usable if injections[place].type == "sample"]
    chosen = set(_spread(references or samples or range(len(injections))))
    for analyte in method.analytes if references else ():
        levels = {place: injections[place].level(analyte.name) or 0 for place in references}
        highest = max(levels, key=lambda place: (levels[place], place in chosen))
        chosen |= {highest} if len(chosen) < _MOST else set()
    return sorted(
        chosen.union([place for place in usable if injections[place].type == "blank"][:1])
    )


def position_among(learnt: Sequence[int], place: int) -> float:
    """An injection's position as `Profile.time_at` takes it. Other samples have no say in it.

    >>> [position_among([2, 7], place) for place in (0, 2, 3, 6, 9)]
    [-0.5, 0, 0.5, 0.5, 1.5]
    """
    before = bisect_left(learnt, place)
    return before if place in learnt else before - 0.5


def _spread(places: Sequence[int]) -> list[int]:
    if len(places) <= _SPREAD:
        return list(places)
    return [places[round(i * (len(places) - 1) / (_SPREAD - 1))] for i in range(_SPREAD)]
