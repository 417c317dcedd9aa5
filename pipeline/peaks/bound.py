"""Step 4: where a peak starts and ends, and the baseline under it.

All ions of a compound share the bounds. Each has its own baseline: the straight line that rests
on the nearest ground on both sides of the peak, past any fused neighbours.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import inf, log

from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.grid import PER_WIDTH
from pipeline.peaks.flank import E, Flank, flanks_of
from pipeline.peaks.pick import Pick
from pipeline.peaks.targets import PeakGroup, Target

BASELINE_DEPTH = 0.5
"""Analysts draw a baseline along the troughs of the noise; its mean is unbiased. See docs/integration.md."""

_LOW_VALLEY = E("LOWV", 0.1)  # of the height; what lies this low under both valleys is background
_HUMP = E("HUMP", 0.05)
_INTRUDING = 0.2
_PARENT_TIMES, _UNDER_RIDER = 2, 0.05


@dataclass(slots=True)
class Bounds:
    """Of one ion. `start` and `end` are times; `levels` are the baseline there, over the grid's floor.

    `drops` tell which bounds are drop lines, and `valley` is the higher of those, as a share of the
    peak's height. `neighbour` is the distance to the nearest one, in minutes. `bulge` is the share
    of the area by which a curved background may differ from the baseline.
    """

    apex: int
    start: float
    end: float
    levels: tuple[float, float] = (0.0, 0.0)
    drops: tuple[bool, bool] = (False, False)
    valley: float = 0.0
    neighbour: float = inf
    skimmed: bool = False
    bulge: float = 0.0


@dataclass(slots=True)
class Baseline:
    """Its `level` under the apex, and its `slope` for each column. It is `raised` off the ground
    where the peak stands on something broader, or `skimmed` off a larger peak's tail."""

    level: float
    slope: float
    raised: bool = False
    skimmed: bool = False

    @classmethod
    def through(
        cls, before: tuple[float, float], after: tuple[float, float], raised: bool = False
    ) -> "Baseline":
        """Each point is a distance from the apex, and a level."""
        slope = (after[1] - before[1]) / max(before[0] + after[0], 1)
        return cls(before[1] + slope * before[0], slope, raised)

    def at(self, flank: Flank, distance: float) -> float:
        return self.level + self.slope * flank.side * distance


def bound_all(targets: Sequence[Target], picks: Sequence[Pick], found: Detection) -> list[Bounds]:
    """For each row. Where there is no peak they mark its place, so that noise is measured beside it."""
    bounds = []
    for target, pick in zip(targets, picks, strict=True):
        if pick.group:
            bounds += bound(target, pick.group, found)
        else:
            time, width = pick.expected, target.profile.width
            bounds += [Bounds(PER_WIDTH, time - width, time + width) for _ in target.rows]
    return bounds


def bound(target: Target, group: PeakGroup, found: Detection) -> list[Bounds]:
    """The lead ion sets the bounds. Another ion moves one only to keep its own neighbour out."""
    settings, step = target.settings, found.grid.step.item(target.rows.start)
    by_ion = [flanks_of(target, group, ion, found) for ion in range(len(target.ions))]
    lead = by_ion[group.lead]
    centre = found.grid.origin.item(target.rows[group.lead]) + lead[0].apex * step
    if settings.window:
        ends = [(centre - settings.window[0]) / step, (settings.window[1] - centre) / step]
        for pair, side in product(by_ion, (0, 1)):
            pair[side].fix_end(ends[side])
    lines = [_baseline(pair, None if settings.window else settings.shoulders) for pair in by_ion]
    if not settings.window:
        line = lines[group.lead]
        ends = [flank.foot if line.raised or line.skimmed else flank.end for flank in lead]
        for pair, side in product(by_ion, (0, 1)):
            if _intrudes(pair[side], ends[side]):
                ends[side] = pair[side].valley
    start, end = centre - ends[0] * step, centre + ends[1] * step
    early, late = (any(p[side].drops_at(ends[side]) for p in by_ion) for side in (0, 1))
    depth = BASELINE_DEPTH if settings.baseline_depth is None else settings.baseline_depth
    every = []
    for row, pair, line in zip(target.rows, by_ion, lines, strict=True):
        own = Bounds(pair[0].apex, start, end, drops=(early, late), skimmed=line.skimmed)
        height, levels = max(pair[0].y[0] - line.level, pair[0].noise), []
        for flank, distance in zip(pair, ends, strict=True):
            level, trace = line.at(flank, distance), flank.at(distance)
            if flank.drops_at(distance):
                under = level if not line.skimmed else -inf
                own.valley = max(own.valley, min((trace - under - 3 * flank.noise) / height, 1))
            level = min(level, trace + 2 * flank.noise) - depth * found.back.scatter.item(row)
            column = flank.apex + flank.side * distance
            levels.append(max(level + found.back.slope.item(row) * column, 0))
        own.levels, own.neighbour = (levels[0], levels[1]), step * min(f.neighbour for f in pair)
        own.bulge = 0 if early or late else _bulge(pair, ends) / (height * pair[0].width)
        every.append(own)
    return every


def _intrudes(flank: Flank, end: float) -> bool:
    rise = flank.at(end) - flank.at(flank.valley)
    return flank.valley < end and rise > _INTRUDING * flank.height + 3 * flank.noise


def _baseline(pair: Sequence[Flank], shoulders: str | None) -> Baseline:
    """The lowest line from ground to ground; then what lies under both feet is taken off too."""
    grounds = [flank.ground() for flank in pair]
    for own, other, flank in zip(grounds, grounds[::-1], pair, strict=True):
        # Where the window cuts a peak, the trace there is no ground: the other side's level holds.
        if flank.is_cut(own[0][0]):
            own[0] = (own[0][0], min(own[0][1], *(level for _, level in other)))
    line = min((Baseline.through(*points) for points in product(*grounds)), key=lambda b: b.level)
    height = max(pair[0].y[0] - line.level, pair[0].noise)
    under = [f.at(f.foot) - f.own_share(f.foot) * height - line.at(f, f.foot) for f in pair]
    lift, touching = min(under) - 2 * pair[0].noise, [f.drops_at(f.foot) for f in pair]
    for near, far in ((0, 1), (1, 0)):
        rides = (
            touching[near] and not touching[far] and pair[near].next_height > _PARENT_TIMES * height
        )
        least = 0 if shoulders == "skim" else _UNDER_RIDER * height
        if rides and shoulders != "drop" and under[near] > under[far] > least + 2 * pair[0].noise:
            return _skimmed(pair, line, under)
    if lift > _HUMP * height and not any(touching):
        feet = [(f.foot, line.at(f, f.foot) + u) for f, u in zip(pair, under, strict=True)]
        return Baseline.through(*feet, raised=True)
    if E("EX", 0):

        def ex(f):
            own = 0.5 ** (4 * (f.end / f.width / 1.13 / E("EX", 0) / f.ext) ** 2) * height
            other = (
                0.5
                ** (
                    4
                    * ((f.neighbour - f.end) / max(f.nw * E("NW", 1), f.width) / 1.13 / E("EX", 0))
                    ** 2
                )
                * max(f.at(f.neighbour) - line.at(f, f.neighbour), 0)
                if f.drops_at(f.end)
                else 0
            )
            u = f.at(f.end) - line.at(f, f.end) - own - other - 2 * f.noise
            return max(u, 0) if f.drops_at(f.end) or u > E("FREE", 0.02) * height else 0

        line = Baseline.through(*[(f.end, line.at(f, f.end) + ex(f)) for f in pair])
        if not E("BOTH", 0):
            return line
    lift = min(f.at(f.end) - f.own_share(f.end) * height - line.at(f, f.end) for f in pair)
    if 2 * pair[0].noise < lift < _LOW_VALLEY * height:
        line.level += lift - 2 * pair[0].noise
    return line


def _skimmed(pair: Sequence[Flank], line: Baseline, under: Sequence[float]) -> Baseline:
    """The parent's tail falls exponentially from foot to foot. This line has the same area under it."""
    far, near = sorted(under)
    near = 2 * (near - far) / log(near / far) - far
    levels = [far if own == far else near for own in under]
    points = [(f.foot, line.at(f, f.foot) + level) for f, level in zip(pair, levels, strict=True)]
    skim = Baseline.through(*points)
    skim.skimmed = True
    return skim


def _bulge(pair: Sequence[Flank], ends: Sequence[float]) -> float:
    """The area between the baseline and the curve that continues the background's two slopes.

    It is curved only where both sides fall away, or both rise, by more than the peak's own tail.
    """
    span, slopes = PER_WIDTH * 2, []
    for flank, end in zip(pair, ends, strict=True):
        if (
            flank.valley < end + span + PER_WIDTH
            and flank.neighbour < inf
            or len(flank.y) < end + span
        ):
            return 0
        slopes.append((flank.at(end + span) - flank.at(end + 2)) / (span - 2))
    bend = abs(sum(slopes)) - 4 * pair[0].noise / span
    return max(bend, 0) * sum(ends) ** 2 / 12
