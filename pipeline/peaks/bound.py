"""Step 4: where a peak starts and ends, and the baseline under it.

All ions of a compound share the bounds. Each has its own baseline: the straight line that rests
under the peak on the nearest ground on both sides, past any fused neighbours.
Distances are in columns of the grid, outwards from the apex.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from math import inf, log
from os import environ

from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.candidates import Candidate
from pipeline.peaks.detect.grid import PER_WIDTH
from pipeline.peaks.pick import Pick
from pipeline.peaks.targets import PeakGroup, Target

def E(n,d): return float(environ.get(n,d))

BASELINE_DEPTH = 0.5
"""Analysts draw a baseline along the troughs of the noise; its mean is unbiased. See docs/integration.md."""

_END_FALL, _GROUND_FALL = E("END",0.02), E("GND",0.0005)  # shares of the height, lost over the next width
_OFF_THE_TOP, _STEADY = 0.3, E("STEADY",0.8)
_PAST_FOOT = int(E("PAST",4) * PER_WIDTH)
_FARTHEST = int(E("FAR",16) * PER_WIDTH)
_LEAST_NEIGHBOUR, _LEAST_SHOULDER, _HUMP_WIDTHS = E("LN",0.006), E("LS",0.03), E("HW",3)
_MOST_NOISE = 6  # times what the scatter of the raw points explains
_RIDER_TIMES, _UNDER_RIDER = 4, 0.05


@dataclass(slots=True)
class Bounds:
    """Of one ion. `start` and `end` are times; `levels` are the baseline there, over the grid's floor.

    `valleys` tell, for each side, the share of the peak's height at which a drop line parts it
    from a neighbour. `neighbour` is the distance to the nearest one, in minutes. `bulge` is the
    share of the area by which a curved background may differ from the baseline.
    """

    apex: int
    start: float
    end: float
    levels: tuple[float, float] = (0.0, 0.0)
    valleys: tuple[float, float] = (0.0, 0.0)
    neighbour: float = inf
    skimmed: bool = False
    bulge: float = 0.0


@dataclass(slots=True)
class Flank:
    """One side of a peak on the smoothed trace `y`. `peaks` are its neighbours there, each with its
    distance and that of the valley before it. `extent` is how far the references' peaks reach."""

    y: list[float]
    height: float
    width: float
    extent: float
    noise: float
    peaks: list[tuple[Candidate, int, float]] = field(default_factory=list)

    @property
    def valley(self) -> float:
        return self.peaks[0][2] if self.peaks else len(self.y) - 1

    def end(self) -> float:
        """Where the trace stops falling; not inside the usual extent, and never past a valley."""
        foot = self._foot(max(_END_FALL * self.height, E('EN',2) * self.noise), int(self.valley))
        end = min(max(foot, self.extent), E('CAP',9) * self.extent * self.width / PER_WIDTH)
        return self.valley if end >= self.valley - PER_WIDTH / 2 else end

    def ground(self) -> list[tuple[float, float]]:
        """The distances and levels that a baseline could rest on: the stretch at the peak's foot,
        and the troughs between other peaks a little further out."""
        y, last = self.y, len(self.y) - 1
        foot = self._foot(_GROUND_FALL * self.height, last)
        points = [self._stretch(foot, last)]
        stop, lowest, risen = min(foot + _PAST_FOOT, last), y[foot], False
        for at in range(foot + 1, stop + 1):
            lowest = min(lowest, y[at])
            risen = risen or y[at] > lowest + E("RISE",2) * self.noise
            if risen and y[at] < y[at - 1] and (at == stop or y[at] <= y[at + 1]):
                points.append((at, y[at] + E("TB",2) * self.noise))
        return points

    def _foot(self, fall: float, stop: int) -> int:
        """Where the trace has levelled out, or falls on as steadily as only a background does."""
        y, span = self.y, round(self.width)
        flat, at = max(E("FN",1) * self.noise, fall), min(span // 2, stop)
        while at < stop and y[0] - y[at] < _OFF_THE_TOP * self.height:
            at += 1
        while at < stop:
            drop = y[at] - min(y[at : min(at + span, stop) + 1])
            if drop <= flat:
                break
            if at >= self.extent and at + 3 * span <= stop and drop < (y[0] - y[at]) / 3:
                later = min(y[at + span] - y[at + 2 * span], y[at + 2 * span] - y[at + 3 * span])
                if later > _STEADY * drop:
                    break
            at += 1
        return at

    def _stretch(self, foot: int, stop: int) -> tuple[float, float]:
        """The middle and the mean of the stretch from `foot` that differs by no more than noise."""
        y, last = self.y, foot
        stop = min(stop, foot + 3 * PER_WIDTH)
        while last < stop and abs(y[last + 1] - y[foot]) <= 4 * self.noise:
            last += 1
        return (foot + last) / 2, sum(y[foot : last + 1]) / (last + 1 - foot)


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
    grid, first = found.grid, target.rows.start
    step, time = grid.step.item(first), group.leader.time
    apexes = [
        min(max(round((time - grid.origin.item(row)) / step), 0), grid.size.item(row) - 1)
        for row in target.rows
    ]
    flanks = [
        [_flank(target, group, member, found, row, apex, side) for side in (-1, 1)]
        for row, member, apex in zip(target.rows, group.members, apexes, strict=True)
    ]
    centre = grid.origin.item(first + group.lead) + apexes[group.lead] * step
    if window := target.settings.window:
        ends = [(centre - window[0]) / step, (window[1] - centre) / step]
        for pair in flanks:
            for flank, end in zip(pair, ends, strict=True):
                flank.extent = max(end, 0)
    else:
        ends = [_shared_end([pair[side] for pair in flanks], group.lead) for side in (0, 1)]
    every = []
    for row, apex, pair in zip(target.rows, apexes, flanks, strict=True):
        bounds = Bounds(apex, centre - ends[0] * step, centre + ends[1] * step)
        _lay_baseline(bounds, pair, ends, target)
        depth = target.settings.baseline_depth
        depth = (BASELINE_DEPTH if depth is None else depth) * found.back.scatter.item(row)
        slope = found.back.slope.item(row)
        bounds.levels = (
            max(bounds.levels[0] + slope * (apex - ends[0]) - depth, 0),
            max(bounds.levels[1] + slope * (apex + ends[1]) - depth, 0),
        )
        bounds.neighbour = step * min([inf, *(flank.peaks[0][1] for flank in pair if flank.peaks)])
        every.append(bounds)
    return every


def _flank(
    target: Target,
    group: PeakGroup,
    own: Candidate | None,
    found: Detection,
    row: int,
    apex: int,
    side: int,
) -> Flank:
    back, scale = found.back, 1 if group.leader.shoulder else max(group.leader.width, 1)
    y = back.smooth[row, : found.grid.size[row]][apex::side][: int(_FARTHEST * scale)].tolist()
    # In a window full of peaks they pass for noise, and their flanks would pass for ground.
    noise = min(back.noise.item(row), _MOST_NOISE * back.white.item(row))
    height = max(back.height.item(row, apex), noise)
    extent = PER_WIDTH * (target.profile.front if side < 0 else target.profile.tail)
    flank = Flank(y, height, PER_WIDTH * scale, extent, noise)
    inner, last = own, 0
    for other in found.candidates[row][::side]:
        distance = side * (other.column - apex)
        least = (_LEAST_SHOULDER if other.shoulder else _LEAST_NEIGHBOUR) * height
        if other is own or other.part or not last + 2 < distance < len(y):
            continue
        if other.height > least and other.clarity > E("NC",4):
            cut = (other if side > 0 else inner or other).cut_before
            valley = side * (cut - apex) if cut else 0
            valley = valley if last < valley < distance else _valley(y, last, distance)
            flank.peaks.append((other, distance, valley))
            inner, last = other, distance
    return flank


def _valley(y: Sequence[float], inner: int, outer: int) -> float:
    """The lowest place between two peaks. A shoulder has none, and parts where the trace is flattest."""
    between = y[inner + 1 : outer]
    lowest = inner + 1 + between.index(min(between))
    left, middle, right = y[lowest - 1 : lowest + 2]
    if middle <= min(left, right) and inner + 2 < lowest < outer - 1:
        return lowest + (left - right) / max(2 * (left + right - 2 * middle), 1e-300)
    near = range(max(inner + 2, outer - PER_WIDTH), outer - 1)
    if y[outer] > y[inner]:
        near = range(inner + 2, min(outer - 1, inner + PER_WIDTH + 1))
    return min(near or [lowest], key=lambda at: abs(y[at + 1] - y[at - 1]) * 0 - (y[at + 1] + y[at - 1] - 2 * y[at]))


def _shared_end(flanks: Sequence[Flank], lead: int) -> float:
    end = flanks[lead].end()
    for flank in flanks:
        if flank.peaks and flank.valley < end:
            intruding = _level(flank, end) - _level(flank, flank.valley)
            if intruding > 0.2 * flank.height + 3 * flank.noise:
                end = flank.valley
    return end


def _level(flank: Flank, distance: float) -> float:
    return flank.y[min(max(round(distance), 0), len(flank.y) - 1)]


def _lay_baseline(bounds: Bounds, pair: Sequence[Flank], ends: Sequence[float], target: Target) -> None:
    grounds = [flank.ground() for flank in pair]
    for own, other, flank in zip(grounds, grounds[::-1], pair, strict=True):
        # Where the window cuts a peak, the trace there is no ground: the other side's level holds.
        if own[-1][0] >= len(flank.y) - 1 - PER_WIDTH / 3 and own[-1][1] > other[-1][1]:
            own[-1] = (own[-1][0], other[-1][1])
    level, slope = min(
        (early + (late - early) * before / span, (late - early) / span)
        for (before, early), (after, late) in product(*grounds)
        for span in (max(before + after, 1),)
    )
    lines = [level - slope * ends[0], level + slope * ends[1]]
    traces = [_level(flank, end) for flank, end in zip(pair, ends, strict=True)]
    height = max(pair[0].y[0] - level, pair[0].noise)
    above = [trace - line for trace, line in zip(traces, lines, strict=True)]
    if 0 < (lift := min(a - height * 0.5 ** (4 * (e / f.width / 1.13) ** 2) for a, e, f in zip(above, ends, pair)) - E('LN2',2) * pair[0].noise) < E('LIFT',0.1) * height:
        lines = [line + lift for line in lines]
    dropped = [bool(f.peaks) and end >= f.valley - 1 for f, end in zip(pair, ends, strict=True)]
    early, late = (
        max(gap - 3 * pair[0].noise, 0) / height * drop for gap, drop in zip(above, dropped, strict=True)
    )
    bounds.valleys = (early, late)
    early, late = (min(line, t + 2 * pair[0].noise) for line, t in zip(lines, traces, strict=True))
    bounds.levels = (early, late)
