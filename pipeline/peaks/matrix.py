"""Learn from the samples which peaks the matrix adds beside a compound. References often lack them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Method
from pipeline.peaks.drift import pick_all
from pipeline.peaks.guides import Guide
from pipeline.peaks.picking import SAME_PEAK_WIDTHS, Group
from pipeline.peaks.plan import MOST_NEIGHBOURS, Expectation, Neighbour, Plan
from pipeline.peaks.scene import Scene

_CLEAR = 10
_LEAST_SAMPLES = 2
_LEAST_SHARE = 0.02


def with_matrix_peaks(plan: Plan, guides: Sequence[Guide], method: Method) -> Plan:
    """A peak counts only where it stands beside the compound's own, which shows it to be another."""
    seen: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for guide in (guide for guide in guides if guide.injection.type == "sample"):
        scene = Scene(guide.run, method, plan, guide.place)
        for subject, chosen in zip(scene.subjects, pick_all(scene, method), strict=True):
            own = chosen.group
            if own and _is_clear(own) and not (chosen.nearby or chosen.flags):
                seen[subject.compound.name] += [
                    (group.time - own.time, guide.place)
                    for group in subject.groups
                    if group is not own
                    and _is_clear(group)
                    and group.leader.height > _LEAST_SHARE * own.leader.height
                ]
    return plan | {name: _with_recurring(plan[name], others) for name, others in seen.items()}


def _is_clear(group: Group) -> bool:
    return group.lead == 0 and group.leader.strength > _CLEAR and not group.unresolved


def _with_recurring(expected: Expectation, others: Sequence[tuple[float, int]]) -> Expectation:
    """`others` holds offsets from the compound, each with the place of its sample."""
    reach, neighbours = SAME_PEAK_WIDTHS * expected.width, list(expected.neighbours)
    clusters = [
        {place: other for other, place in others if abs(other - offset) <= reach}
        for offset, _ in others
    ]
    for cluster in sorted(clusters, key=len, reverse=True):
        offset = median(cluster.values())
        taken = (0.0, *(neighbour.offset for neighbour in neighbours))
        if (
            len(cluster) >= _LEAST_SAMPLES
            and len(neighbours) < MOST_NEIGHBOURS
            and all(abs(offset - other) > expected.width for other in taken)
        ):
            neighbours.append(Neighbour(offset, from_samples=True))
    return replace(expected, neighbours=tuple(neighbours))
