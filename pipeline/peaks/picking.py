"""Decide which of a compound's candidate peaks is the compound, or that none is."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, log, log1p

from pipeline.peaks.candidates import Candidate
from pipeline.peaks.plan import Neighbour

PRESENT = 4.2
"""The strength from which a candidate is a peak with no other ion to support it."""

_SAME_PEAK_WIDTHS = 0.55
_CLOSE_WIDTHS = 1.25
_PATTERN_REACH_WIDTHS = 4
_AMBIGUOUS_MARGIN = 1.2


@dataclass(slots=True)
class Group:
    """Candidates that elute together: one for each of the compound's ions, or None."""

    time: float
    members: list[Candidate | None]
    lead: int
    merit: float = 0.0

    @property
    def leader(self) -> Candidate:
        return self.members[self.lead]  # type: ignore[return-value]

    @property
    def unresolved(self) -> bool:
        return all(member.unresolved for member in self.members if member)

    @property
    def complete(self) -> bool:
        return None not in self.members


def groups_of(by_ion: Sequence[Sequence[Candidate]], width: float) -> list[Group]:
    """Join co-eluting candidates. `merit` is 0 for a clear peak in all ions, and less for others."""
    groups: list[Group] = []
    for ion, candidates in enumerate(by_ion):
        for candidate in candidates:
            near = None
            for group in groups if ion else ():
                distance = abs(group.time - candidate.time)
                if distance <= _SAME_PEAK_WIDTHS * width and group.members[ion] is None:
                    near = (
                        group
                        if near is None or distance < abs(near.time - candidate.time)
                        else near
                    )
            if near is None:
                near = Group(candidate.time, [None] * len(by_ion), ion)
                groups.append(near)
            near.members[ion] = candidate
    kept = []
    for group in groups:
        found = [member for member in group.members if member]
        strength = sum(member.strength**2 for member in found) ** 0.5
        if strength >= PRESENT + 0.5 * (len(found) > 1):
            blip = min(max((11 - strength) / 6, 0), 1)
            blip = 1 if group.unresolved else blip
            group.merit = -7 * blip - 4 * (1 - len(found) / len(by_ion)) - 3 * (group.lead > 0)
            kept.append(group)
    return kept


def lateness(distance: float, scale: float) -> float:
    """The cost of being `distance` from where a peak is expected. It grows slowly: peaks do move."""
    return 2 * log1p((distance / scale) ** 2)


@dataclass(frozen=True, slots=True)
class Target:
    """Where the compound should be in this injection, and how sure that is. Times in minutes.

    `drift` is what other compounds say of this injection. Within `reach` of `time`, with or without
    the drift, a peak in all ions is taken. `height` is given for an internal standard.
    """

    time: float
    width: float
    scale: float
    reach: float
    neighbours: Sequence[Neighbour] = ()
    drift: float = 0.0
    height: float | None = None

    def cost(self, shift: float) -> float:
        return min(lateness(shift - self.drift, self.scale), lateness(shift, self.scale) + 3)

    def distance(self, time: float) -> float:
        return min(abs(time - self.time - self.drift), abs(time - self.time))

    def is_close(self, time: float) -> bool:
        return self.distance(time) <= max(_CLOSE_WIDTHS * self.width, 3 * self.scale)


@dataclass(slots=True)
class Pick:
    """`nearby` marks a group that is measured, but was too far off to be taken for the compound."""

    group: Group | None = None
    nearby: bool = False
    flags: tuple[str, ...] = ()


Reading = tuple[float, Group | None, list[Group]]
"""A score, the group that is the compound, and the groups that are its known neighbours."""


def pick(groups: Sequence[Group], target: Target) -> Pick:
    """Try each candidate as the compound, and as each known neighbour; keep the best reading.

    A reading is a shift of the whole pattern. It costs by its distance from the expected drift, and
    earns for each peak that it explains. So a lone neighbour reads as "the compound is absent".
    """
    readings: dict[int, Reading] = {}
    for anchor in groups:
        if anchor.unresolved and not target.is_close(anchor.time):
            continue
        for offset in (0.0, *(neighbour.offset for neighbour in target.neighbours)):
            shift = anchor.time - target.time - offset
            reading = _reading_in_reach(groups, target, shift, anchor if offset == 0 else None)
            if reading and reading[0] > readings.get(id(reading[1]), (-1e9,))[0]:
                readings[id(reading[1])] = reading
    ranked = sorted(readings.values(), key=lambda reading: -reading[0])
    if ranked and ranked[0][1]:
        doubtful = len(ranked) > 1 and ranked[0][0] - ranked[1][0] < _AMBIGUOUS_MARGIN
        flags = ("ambiguous",) * doubtful + ("shifted",) * (not target.is_close(ranked[0][1].time))
        return Pick(ranked[0][1], flags=flags + ("unresolved",) * ranked[0][1].unresolved)
    doubtful = len(ranked) > 1 and ranked[0][0] - ranked[1][0] < _AMBIGUOUS_MARGIN
    known = ranked[0][2] if ranked and not doubtful else []
    unknown = [
        g
        for g in groups
        if g.lead == 0
        and g.leader.strength > 8
        and not g.unresolved
        and not any(g is k for k in known)
    ]
    nearest = min(
        unknown,
        key=lambda g: (not g.complete) * target.width + target.distance(g.time),
        default=None,
    )
    if nearest and target.distance(nearest.time) <= max(4 * target.reach, 4 * target.width):
        return Pick(nearest, nearby=True)
    return Pick()


def _reading_in_reach(
    groups: Sequence[Group], target: Target, shift: float, own: Group | None
) -> Reading | None:
    """A lone peak is not followed beyond the target's reach. A pattern of clear peaks is."""
    distance = min(abs(shift), abs(shift - target.drift))
    if distance > target.reach + _PATTERN_REACH_WIDTHS * target.width * bool(target.neighbours):
        return None
    reading = _read(groups, target, shift, own)
    if reading and distance > target.reach:
        peaks = [group for group in (reading[1], *reading[2]) if group and not group.unresolved]
        tallest = max(group.leader.height for group in groups)
        return reading if sum(group.leader.height > 0.03 * tallest for group in peaks) > 1 else None
    return reading


def _read(
    groups: Sequence[Group], target: Target, shift: float, own: Group | None
) -> Reading | None:
    score, known = -target.cost(shift), []
    tolerance = _SAME_PEAK_WIDTHS * target.width
    for neighbour in target.neighbours:
        place = target.time + shift + neighbour.offset
        match = min(groups, key=lambda group: abs(group.time - place))
        if abs(match.time - place) <= tolerance and match is not own and match.leader.strength > 6:
            # A speck says little of the pattern, and a large peak is not explained by a small one.
            weight = min(match.leader.height / max(g.leader.height for g in groups) / 0.03, 1)
            outgrown = min(
                max(log(match.leader.height / (neighbour.height or inf) + 1e-9) - 2, 0), 4
            )
            score += weight * (
                (2 if match.unresolved else 7)
                - 3 * (abs(match.time - place) / tolerance) ** 2
                - outgrown
            )
            known += [match] if outgrown < 4 else []
    if own is None:
        place = target.time + shift
        rivals = [
            g for g in groups if abs(g.time - place) <= tolerance and not any(g is k for k in known)
        ]
        own = max(rivals, key=lambda group: group.merit, default=None)
        if own is None:
            return (score, None, known) if known else None
    # Away from its time, only a clear peak in all ions is taken for the compound.
    if (
        not target.is_close(own.time)
        and (own.lead > 0 or not own.complete or own.leader.strength < 8)
        and not (target.height and own.lead == 0 and own.leader.strength >= 8)
    ):
        return None
    if target.height:
        score -= 2.5 * max(abs(log(own.leader.height / target.height)) - 0.7, 0)
    return score + 7 + own.merit * (0.6 if known else 1), own, known
