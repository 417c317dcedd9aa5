"""Decide which of a compound's candidate peaks is the compound, or that none is."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, log, log1p

from pipeline.peaks.candidates import Candidate
from pipeline.peaks.plan import Neighbour

PRESENT = 4.2
"""The strength from which a candidate is a peak with no other ion to support it."""

SAME_PEAK_WIDTHS = 0.55
_CLOSE_WIDTHS = 1.25
_STRETCH = 0.04
_FARTHEST_MISS = 1.5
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
        return self.leader.unresolved and all(
            member.unresolved for member in self.members if member
        )

    @property
    def is_sure(self) -> bool:
        """A clear peak in all ions."""
        return self.merit > -1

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
                if distance <= SAME_PEAK_WIDTHS * width and group.members[ion] is None:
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


def closeness(width: float, scale: float) -> float:
    """How far from its place a peak is still on time."""
    return max(_CLOSE_WIDTHS * width, 3 * scale)


@dataclass(slots=True)
class Target:
    """Where the compound should be in this injection, and how sure that is. Times in minutes.

    `drift` is what other compounds say of this injection. Within `reach` of `time`, with or without
    the drift, a peak in all ions is taken. Within some times the `usual` shift, one that was not
    taken is reported. `height` is given for an internal standard. It is `adrift` where nothing
    shows how far this injection has moved: no other compound, and no references on both sides.
    """

    time: float
    width: float
    scale: float
    reach: float
    usual: float
    neighbours: Sequence[Neighbour] = ()
    drift: float = 0.0
    height: float | None = None
    adrift: bool = False

    def cost(self, shift: float) -> float:
        return min(lateness(shift - self.drift, self.scale), lateness(shift, self.scale) + 3)

    def distance(self, time: float) -> float:
        return min(abs(time - self.time - self.drift), abs(time - self.time))

    def is_close(self, time: float) -> bool:
        return self.distance(time) <= closeness(self.width, self.scale)


@dataclass(slots=True)
class Pick:
    """`nearby` marks a group that is measured, but was too far off to be taken for the compound.

    It is `rivalled` if a drift that nothing rules out would make another peak the compound.
    """

    group: Group | None = None
    nearby: bool = False
    flags: tuple[str, ...] = ()
    rivalled: bool = False


@dataclass(slots=True)
class Reading:
    """`own` is the group that is the compound, and `known` are those that are its neighbours."""

    score: float
    own: Group | None
    known: list[tuple[Group, Neighbour]]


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
            best = reading and readings.get(id(reading.own))
            if reading and (not best or reading.score > best.score):
                readings[id(reading.own)] = reading
    ranked = sorted(readings.values(), key=lambda reading: -reading.score)
    doubtful = len(ranked) > 1 and ranked[0].score - ranked[1].score < _AMBIGUOUS_MARGIN
    if ranked and (own := ranked[0].own):
        flags = ("ambiguous",) * doubtful + ("shifted",) * (not target.is_close(own.time))
        rivalled = target.adrift and _has_rival(groups, target, ranked[0])
        if "shifted" in flags and any(
            group is not own and group.is_sure and target.is_close(group.time) for group in groups
        ):
            flags += ("other_on_time",)
        flags += ("unresolved",) * (own.unresolved or own.leader.inferred)
        return Pick(own, flags=flags, rivalled=rivalled)
    explained = ranked[0].known if ranked and not doubtful else []
    if target.adrift and len(explained) < 2:  # a lone peak may be the compound, drifted
        explained = [(g, n) for g, n in explained if target.distance(g.time) > target.usual]
    # However well a pattern explains a peak that is on time, the rules must hear of it.
    known = [
        group
        for group, neighbour in explained
        if not neighbour.from_samples
        and abs(group.time - target.time - target.drift) > SAME_PEAK_WIDTHS * target.width
    ]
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
    if nearest and target.distance(nearest.time) <= max(4 * target.usual, 4 * target.width):
        return Pick(nearest, nearby=True)
    return Pick()


def _has_rival(groups: Sequence[Group], target: Target, reading: Reading) -> bool:
    """Whether a clear peak that no reference shows lies where the compound could have drifted to."""
    known = [group for group, neighbour in reading.known if not neighbour.from_samples]
    return not known and any(
        group is not reading.own and group.is_sure and target.distance(group.time) <= target.usual
        for group in groups
    )


def _reading_in_reach(
    groups: Sequence[Group], target: Target, shift: float, own: Group | None
) -> Reading | None:
    """A lone peak is not followed beyond the target's reach. A pattern of clear peaks is."""
    distance = min(abs(shift), abs(shift - target.drift))
    if distance > target.reach + _PATTERN_REACH_WIDTHS * target.width * bool(target.neighbours):
        return None
    reading = _read(groups, target, shift, own)
    if reading and distance > target.reach:
        peaks = [g for g in (reading.own, *(g for g, _ in reading.known)) if g and not g.unresolved]
        tallest = max(group.leader.height for group in groups)
        return reading if sum(group.leader.height > 0.03 * tallest for group in peaks) > 1 else None
    return reading


def _neighbours_at(
    groups: Sequence[Group], target: Target, shift: float, own: Group | None
) -> Reading:
    """The known neighbours that a shift of the pattern finds. Peaks do not keep their distances exactly."""
    reading, start = Reading(-target.cost(shift), own, []), target.time + shift
    offsets = (0.0, *(neighbour.offset for neighbour in target.neighbours))
    for neighbour in target.neighbours:
        match = min(groups, key=lambda group: abs(group.time - start - neighbour.offset))
        miss = abs(match.time - start - neighbour.offset)
        leeway = SAME_PEAK_WIDTHS * target.width + _STRETCH * abs(neighbour.offset)
        if (
            miss > _FARTHEST_MISS * leeway
            or match is own
            or match.leader.strength <= 6
            or any(abs(match.time - start - offset) < miss for offset in offsets)
        ):
            continue
        # A speck says little of the pattern, and a large peak is not explained by a small one.
        weight = min(match.leader.height / max(g.leader.height for g in groups) / 0.03, 1)
        outgrown = min(max(log(match.leader.height / (neighbour.height or inf) + 1e-9) - 2, 0), 4)
        worth = 2 if match.unresolved else 5 if neighbour.from_samples else 7
        reading.score += weight * (worth - 3 * (miss / leeway) ** 2 - outgrown)
        reading.known += [(match, neighbour)] if outgrown < 4 else []
    return reading


def _read(
    groups: Sequence[Group], target: Target, shift: float, own: Group | None
) -> Reading | None:
    reading = _neighbours_at(groups, target, shift, own)
    if own is None:
        # The compound is not absent while a peak that nothing else explains is near its place.
        def fit(group: Group) -> float:
            return -min(
                3 * ((group.time - target.time - shift) / target.width / SAME_PEAK_WIDTHS) ** 2, 5
            )

        rivals = [
            group
            for group in groups
            if abs(group.time - target.time - shift) <= _CLOSE_WIDTHS * target.width
            and not any(group is known for known, _ in reading.known)
            and 7 + group.merit * 0.6 + fit(group) > 0
        ]
        own = max(rivals, key=lambda group: group.merit + fit(group), default=None)
        if own is None:
            return reading if reading.known else None
        reading.score += fit(own)
    # Away from its time, only a clear peak in all ions is taken for the compound.
    if (
        not target.is_close(own.time)
        and (own.lead > 0 or not own.complete or own.leader.strength < 8)
        and not (target.height and own.lead == 0 and own.leader.strength >= 8)
    ):
        return None
    if target.height:
        reading.score -= 2.5 * max(abs(log(own.leader.height / target.height)) - 0.7, 0)
    return Reading(
        reading.score + 7 + own.merit * (0.6 if reading.known else 1), own, reading.known
    )
