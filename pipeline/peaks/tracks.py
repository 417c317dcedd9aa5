"""Follow each peak of a trace through the guides, and decide which of them is the compound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, log, sqrt
from statistics import StatisticsError, fmean, linear_regression, median

from pipeline.peaks.picking import Group, lateness

_SAME_PEAK_WIDTHS = 0.6
_SPECK_SHARE = 0.06


@dataclass(frozen=True, slots=True)
class Sighting:
    """One guide's peaks for a compound. `drift` is the guide's own, as far as it is known."""

    place: int
    groups: Sequence[Group]
    drift: float
    level: float | None


@dataclass(slots=True)
class Track:
    """One peak, by the guides' places. `time` has their drifts taken out.

    `hints` counts the other guides, where it is only a bump on a neighbour's flank.
    """

    groups: dict[int, Group]
    time: float = 0.0
    hints: int = 0

    @property
    def height(self) -> float:
        return max(group.leader.height for group in self.groups.values())

    @property
    def least_height(self) -> float:
        return min(group.leader.height for group in self.groups.values())

    def height_at_lowest(self, levels: Mapping[int, float | None]) -> float:
        """In the weakest guide, also where a neighbour hides it there."""
        lowest = min(filter(None, levels.values()), default=0)
        scaled = [g.leader.height * lowest / v for p, g in self.groups.items() if (v := levels[p])]
        return min(self.least_height, median(scaled or [inf]))

    @property
    def strength(self) -> float:
        return median(group.leader.strength for group in self.groups.values())


def follow(sightings: Sequence[Sighting], width: float, leeway: float) -> list[Track]:
    """Align each guide's pattern of peaks with those seen so far, clearest guide first."""
    tracks: list[Track] = []
    ordered = sorted(
        sightings, key=lambda s: -sum(log(g.leader.strength) for g in s.groups if g.merit > -4)
    )
    bumps: list[float] = []
    for sighting in ordered:
        groups = [g for g in sighting.groups if g.leader.strength > 6 and not g.unresolved]
        shift = _alignment(groups, tracks, sighting.drift, width, leeway)
        for group in sorted(groups, key=lambda group: -group.merit):
            free = [track for track in tracks if sighting.place not in track.groups]
            track = min(free, key=lambda track: abs(group.time - shift - track.time), default=None)
            if track and abs(group.time - shift - track.time) <= _SAME_PEAK_WIDTHS * width:
                track.groups[sighting.place] = group
            else:
                tracks.append(Track({sighting.place: group}, group.time - shift))
        bumps += [group.time - shift for group in sighting.groups if group.unresolved]
    drifts = {sighting.place: sighting.drift for sighting in sightings}
    for track in tracks:
        hints = sum(abs(time - track.time) <= _SAME_PEAK_WIDTHS * width for time in bumps)
        track.hints = min(hints, len(sightings) - len(track.groups))
        track.time = median(group.time - drifts[place] for place, group in track.groups.items())
    return tracks


def _alignment(
    groups: Sequence[Group], tracks: Sequence[Track], drift: float, width: float, leeway: float
) -> float:
    large = sorted(groups, key=lambda group: -group.leader.height)[:5]
    known = sorted(tracks, key=lambda track: -track.height)[:6]

    def score(shift: float) -> float:
        total = -lateness(shift - drift, leeway)
        for group in large:
            miss, track = min(
                ((abs(group.time - shift - t.time), t) for t in known), key=lambda pair: pair[0]
            )
            if miss <= _SAME_PEAK_WIDTHS * width:
                # Peaks keep their order of size from one reference to the next, more or less.
                size, other = (
                    group.leader.height / large[0].leader.height,
                    track.height / known[0].height,
                )
                total += (
                    5
                    + 3 * min(size, other)
                    - 5 * (miss / width) ** 2
                    - min(abs(log(size / other)), 3)
                    + group.merit / 2
                )
        return total

    shifts = [group.time - track.time for group in large for track in known]
    return max([drift, *shifts], key=score) if shifts else drift


def smallness(track: Track, tracks: Sequence[Track]) -> float:
    """What it costs to be a speck beside the others. Being the tallest earns nothing."""
    share = median(
        group.leader.height
        / max(t.groups[place].leader.height for t in tracks if place in t.groups)
        for place, group in track.groups.items()
    )
    overall = track.height / max(other.height for other in tracks)
    return 2.5 * max(log(_SPECK_SHARE / sqrt(share * overall)), 0)


def merit(track: Track, levels: Mapping[int, float | None], blank: float) -> float:
    """The evidence, apart from time and size, that a track is the compound and not a stray or matrix peak.

    `blank` is its height in a blank.
    """
    strongest = sorted((group.merit for group in track.groups.values()), reverse=True)
    score = fmean(strongest[:2]) - 4 * (1 - (len(track.groups) + 0.8 * track.hints) / len(levels))
    score -= 5 * (blank > 0.5 * track.height)
    points = [
        (log(level), log(g.leader.height))
        for place, g in track.groups.items()
        if (level := levels[place])
    ]
    if points and max(points)[0] - min(points)[0] > 1:
        try:
            growth = linear_regression(*zip(*points, strict=True)).slope
        except StatisticsError:
            return score
        score -= 7 * min(max(1 - growth / 0.4, 0), 1)
    return score
