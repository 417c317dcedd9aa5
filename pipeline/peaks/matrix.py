"""Learn from the samples which peaks the matrix adds beside a compound. References often lack them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Method
from pipeline.peaks.consensus import overlay
from pipeline.peaks.drift import pick_all
from pipeline.peaks.guides import Guide
from pipeline.peaks.picking import SAME_PEAK_WIDTHS, Group, Pick
from pipeline.peaks.plan import MOST_NEIGHBOURS, Expectation, Neighbour, Plan
from pipeline.peaks.scene import Scene, Subject

_CLEAR = 10
_LEAST_SAMPLES = 2
_LEAST_SHARE = 0.02


Picked = dict[str, list[tuple[Guide, Subject, Pick]]]


def with_matrix_peaks(plan: Plan, guides: Sequence[Guide], method: Method) -> Plan:
    """A peak counts only where it stands beside the compound's own, which shows it to be another."""
    samples = [guide for guide in guides if guide.injection.type == "sample"]
    picked = _picked(plan, samples, method)
    fused = {}
    for name, picks in picked.items():
        peaks = [
            (guide.run.traces[name, subject.ions[0]], chosen.group.time)
            for guide, subject, chosen in picks
            if chosen.group
        ]
        expected = plan[name]
        if clusters := overlay(peaks, expected.width)[1]:
            fused[name] = replace(
                expected, clusters=tuple(dict.fromkeys(expected.clusters + clusters))
            )
    if fused:
        plan = plan | fused
        picked = _picked(plan, samples, method)
    return plan | {name: _with_recurring(plan[name], _beside(own)) for name, own in picked.items()}


def _picked(plan: Plan, samples: Sequence[Guide], method: Method) -> Picked:
    """By compound, the samples in which it has a clear peak."""
    picked: Picked = defaultdict(list)
    for guide in samples:
        scene = Scene(guide.run, method, plan, guide.place)
        for subject, chosen in zip(scene.subjects, pick_all(scene, method), strict=True):
            if chosen.group and _is_clear(chosen.group) and not chosen.nearby:
                picked[subject.compound.name].append((guide, subject, chosen))
    return picked


def _beside(picks: Sequence[tuple[Guide, Subject, Pick]]) -> list[tuple[float, int]]:
    """The offsets of the other peaks from a sure pick, each with the place of its sample."""
    return [
        (group.time - own.time, guide.place)
        for guide, subject, chosen in picks
        if (own := chosen.group) and not {"ambiguous", "shifted"} & {*chosen.flags}
        for group in subject.groups
        if group is not own
        and _is_clear(group)
        and group.leader.height > _LEAST_SHARE * own.leader.height
    ]


def _is_clear(group: Group) -> bool:
    return group.lead == 0 and group.leader.strength > _CLEAR and not group.unresolved


def _with_recurring(expected: Expectation, others: Sequence[tuple[float, int]]) -> Expectation:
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
