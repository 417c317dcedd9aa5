"""Step 4: where a peak starts and ends, and the baseline under it.

All ions of a compound share the bounds. Each has its own baseline. It starts as the common
baseline: the lowest straight line between the level stretches on both sides, past any fused
neighbours. That is raised at either bound by whatever signal there belongs neither to the peak nor
to its neighbour.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import inf, log

from pipeline.inputs.integration_settings import IntegrationSettings
from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.grid import PER_WIDTH
from pipeline.peaks.flank import Flank, flanks_of
from pipeline.peaks.pick import Pick
from pipeline.peaks.targets import PeakGroup, Target

BASELINE_DEPTH = 0.5
"""Analysts draw a baseline along the troughs of the noise; its mean is unbiased. See docs/integration.md."""

_FAR_TAIL = 0.02  # of the height; so much may be left of a peak's own tail at its end
_MOST_AT_VALLEY = 0.12  # of the height; a higher valley is more likely the two peaks' own
_INTRUDING = 0.2  # of the height


@dataclass(slots=True)
class Bounds:
    """Of one ion. `start` and `end` are times; `levels` are the baseline there, over the grid's floor.

    `drops` tell which bounds are drop lines. `valley` is the higher of those over the common
    baseline, and `raised` the baseline's mean height over that, both as shares of the peak's height.
    `neighbour` is the distance to the nearest one, in minutes. `bulge` is the share of the area by which a
    curved background may differ from the baseline.
    """

    apex: int
    start: float
    end: float
    levels: tuple[float, float] = (0.0, 0.0)
    drops: tuple[bool, bool] = (False, False)
    valley: float = 0.0
    raised: float = 0.0
    neighbour: float = inf
    bulge: float = 0.0


@dataclass(slots=True)
class Line:
    """Its `level` under the apex, and its `slope` for each column."""

    level: float
    slope: float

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
    lead, commons = by_ion[group.lead], [common_baseline(pair) for pair in by_ion]
    centre = found.grid.origin.item(target.rows[group.lead]) + lead[0].apex * step
    if settings.window:
        ends = [(centre - settings.window[0]) / step, (settings.window[1] - centre) / step]
    else:
        ends = _ends(lead, commons[group.lead])
        ends = [without_intruders(by_ion, side, end) for side, end in enumerate(ends)]
    early, late = (any(pair[side].drops_at(ends[side]) for pair in by_ion) for side in (0, 1))
    depth, every = baseline_depth(settings), []
    for row, pair, common in zip(target.rows, by_ion, commons, strict=True):
        own = Bounds(pair[0].apex, centre - ends[0] * step, centre + ends[1] * step)
        own.drops, own.neighbour = (early, late), step * min(pair[0].neighbour, pair[1].neighbour)
        levels = _baseline(own, pair, ends, common, settings.shoulders)
        lower, slope = depth * found.back.scatter.item(row), found.back.slope.item(row)
        own.levels = (
            max(levels[0] - lower + slope * (own.apex - ends[0]), 0),
            max(levels[1] - lower + slope * (own.apex + ends[1]), 0),
        )
        every.append(own)
    return every


def _ends(pair: Sequence[Flank], common: Line) -> list[float]:
    """On a neighbour's tail the trace falls on though the peak is over, so it ends at its extent."""
    ends = [flank.end() for flank in pair]
    dropped = [flank.drops_at(end) for flank, end in zip(pair, ends, strict=True)]
    if dropped[0] != dropped[1] and min(_foreign(pair, ends, common)) > _FAR_TAIL * pair[0].height:
        free = dropped.index(False)
        ends[free] = min(ends[free], pair[free].extent)
    return ends


def without_intruders(by_ion: Sequence[Sequence[Flank]], side: int, end: float) -> float:
    """A bound, drawn back to the valley of any ion whose neighbour rises well within it."""
    for flank in (pair[side] for pair in by_ion):
        rise = flank.at(end) - flank.at(flank.valley) if flank.valley < end else 0
        if rise > _INTRUDING * flank.height + 3 * flank.noise:
            end = flank.valley
    return end


def baseline_depth(settings: IntegrationSettings) -> float:
    return BASELINE_DEPTH if settings.baseline_depth is None else settings.baseline_depth


def _baseline(
    own: Bounds, pair: Sequence[Flank], ends: Sequence[float], common: Line, shoulders: str | None
) -> list[float]:
    """Its levels at both ends, on the smoothed trace. What there is to say of it is noted in `own`."""
    noise, foreign, levels = pair[0].noise, _foreign(pair, ends, common, shoulders == "skim"), []
    height = max(pair[0].y[0] - common.level, noise)
    for flank, end, lift, drop in zip(pair, ends, foreign, own.drops, strict=True):
        level, trace = common.at(flank, end), flank.at(end)
        if drop and flank.drops_at(end):
            own.valley = max(own.valley, (trace - level - 3 * noise) / height)
        elif drop:  # another ion's valley may cut through this one's top
            lift = 0
        lift *= shoulders != "drop"
        own.raised += min(lift / height, 0.9) / 2
        levels.append(min(level + lift, trace + 2 * noise))
    own.bulge = _bulge(pair, ends) / (height * (1 - own.raised) * pair[0].width)
    return levels


def _foreign(
    pair: Sequence[Flank], ends: Sequence[float], common: Line, skim: bool = False
) -> list[float]:
    """The signal over the common baseline at each end that is neither the peak's nor a neighbour's."""
    height, rest, doubt, dropped = pair[0].y[0] - common.level, [], [], []
    for flank, end in zip(pair, ends, strict=True):
        level, trace, drop = common.at(flank, end), flank.at(end), flank.drops_at(end)
        other, tail = 0.0, 0.0
        if not drop:
            tail = min(2 * (trace - flank.at(end + flank.width)), _FAR_TAIL * height)
        elif not skim:
            other = (flank.at(flank.neighbour) - level) * flank.neighbours_share(end)
        rest.append(trace - level - max(other, 0))
        doubt.append(max(tail, 0) + 2 * flank.noise)
        dropped.append(drop)
    shares = [flank.own_share(end) for flank, end in zip(pair, ends, strict=True)]
    lifts = [0.0, 0.0]
    for _ in range(2):  # the peak's own height is what the lift leaves of it
        own = max(height - sum(lifts) / 2, 0)
        lifts = [_beyond(rest[side] - own * shares[side], doubt[side]) for side in (0, 1)]
    for near, far in ((0, 1), (1, 0)):
        if dropped[near] and not dropped[far] and lifts[near] > lifts[far] > _FAR_TAIL * own:
            # A rider. The tail under it falls exponentially; this line has the same area under it.
            mean = (lifts[near] - lifts[far]) / log(lifts[near] / lifts[far])
            lifts[near] = 2 * mean - lifts[far]
        elif dropped[near] and not skim:
            lifts[near] = min(
                lifts[near], _MOST_AT_VALLEY * height + lifts[far] * (not dropped[far])
            )
    return lifts


def _beyond(signal: float, doubt: float) -> float:
    """Nothing of a signal that noise or a far tail could explain, and nearly all of a much larger one."""
    return signal - doubt**2 / signal if signal > doubt else 0.0


def common_baseline(pair: Sequence[Flank]) -> Line:
    """The lowest line from a baseline point on one side to one on the other."""
    points = [flank.baseline_points() for flank in pair]
    for own, other, flank in zip(points, points[::-1], pair, strict=True):
        other_side = min(level for _, level in other)
        if flank.stays_off_baseline(own[0][0], other_side):
            own[0] = (own[0][0], min(own[0][1], other_side))
    lines = [
        (early + (slope := (late - early) / (before + after or 1)) * before, slope)
        for (before, early), (after, late) in product(*points)
    ]
    return Line(*min(lines))


def _bulge(pair: Sequence[Flank], ends: Sequence[float]) -> float:
    """The area between the baseline and the curve that continues the background's two slopes."""
    span, outwards = 2 * PER_WIDTH, 0.0
    for flank, end in zip(pair, ends, strict=True):
        if flank.valley < end + span:
            return 0
        outwards += flank.at(end + span) - flank.at(end)
    return max(abs(outwards) - 4 * pair[0].noise, 0) / span * sum(ends) ** 2 / 12
