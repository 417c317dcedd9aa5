"""A laboratory's peaks beside ours, and the area that each setting would give them."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import get_args

import numpy as np

from pipeline.inputs.profile_file import LEAST_WIDTHS, MOST_WIDTHS, Baseline, Neighbour
from pipeline.peak_table import Peak
from pipeline.peaks.taught import SAME_PLACE, Outline, Picked, is_plausible
from pipeline.traces import Array, Trace

BASELINES: tuple[Baseline, ...] = get_args(Baseline)
WIDTHS = tuple(
    round(widths, 2)
    for widths in (
        *np.arange(LEAST_WIDTHS, 2, 0.1).tolist(),
        *np.geomspace(2, MOST_WIDTHS, 16).tolist(),
    )
)
_ROUNDING_MIN = 0.005  # tables give times to two decimals
_NEAR_WIDTHS, _MOST_NEIGHBOURS, _MOST_COUNTED = 12, 6, 2
_THROUGH_VALLEY = 0.05  # of the height
_PAST_TOP = 0.9  # widths


@dataclass(frozen=True, slots=True)
class Example:
    """The quantifier of one compound in one injection. `ours` is None where we found no peak."""

    theirs: Peak
    ours: Picked | None

    @property
    def is_same_peak(self) -> bool:
        if self.ours is None:
            return False
        theirs, leader = self.theirs, self.ours.group.leader
        if theirs.rt_min is None:
            return (theirs.start_min or 0) <= leader.time <= (theirs.end_min or np.inf)
        near = abs(theirs.rt_min - leader.time) <= SAME_PLACE * self.ours.width + _ROUNDING_MIN
        return near or leader.top[0] <= theirs.rt_min <= leader.top[1]


@dataclass(frozen=True, slots=True)
class Limit:
    """A way to set one bound: so many `widths` from the apex, past the `counted` neighbours."""

    widths: float | None = None
    counted: tuple[Neighbour, ...] = ()


@dataclass(frozen=True, slots=True)
class Trials:
    """`areas` runs over examples, baselines, `starts` and `ends`; its first setting is the automatic.

    `misses` say, by example and limit, how far each bound lies from the table's, in widths; NaN
    where the table gives none. `steepness` is the trace's at each limit, in the mean, and `sn` the
    examples' usual S/N.
    """

    starts: Sequence[Limit]
    ends: Sequence[Limit]
    areas: Array
    misses: tuple[Array, Array]
    steepness: tuple[Array, Array]
    sn: float


def neighbours_of(peaks: Sequence[Picked]) -> list[Neighbour]:
    """The nearest other peaks that at least half of the examples show, in order of time."""
    width = median(peak.target.profile.width for peak in peaks)
    seen = sorted(
        (offset, height, number)
        for number, peak in enumerate(peaks)
        for offset, height in peak.neighbours()
        if abs(offset) < _NEAR_WIDTHS * width
    )
    found = []
    while seen:
        around = ([s for s in seen if abs(s[0] - at) < SAME_PLACE * width / 2] for at, _, _ in seen)
        place = max(around, key=len)
        if 2 * len({number for _, _, number in place}) < len(peaks):
            break
        offset, height = (median(s[column] for s in place) for column in (0, 1))
        found.append(Neighbour(offset_min=round(offset, 4), height=float(f"{height:.2g}")))
        seen = [s for s in seen if abs(s[0] - offset) >= SAME_PLACE * width]
    nearest = sorted(found, key=lambda n: abs(n.offset_min))[:_MOST_NEIGHBOURS]
    return sorted(nearest, key=lambda n: n.offset_min)


def try_settings(examples: Sequence[tuple[Peak, Picked]], near: Sequence[Neighbour]) -> Trials:
    """A setting that a peak does not fit gives it the automatic area, as it would in a batch."""
    width = median(ours.width for _, ours in examples)
    starts = _limits([n for n in reversed(near) if n.offset_min < 0], width)
    ends = _limits([n for n in near if n.offset_min > 0], width)
    areas = np.empty((len(examples), len(BASELINES), len(starts), len(ends)))
    misses = np.empty((len(examples), len(starts))), np.empty((len(examples), len(ends)))
    steepness = np.empty_like(misses[0]), np.empty_like(misses[1])
    for number, (theirs, ours) in enumerate(examples):
        for before, early in _by_counted(starts).items():
            for after, late in _by_counted(ends).items():
                outline = Outline(ours, near, before + after)
                start = np.array([[outline.bound(0, limit.widths)] for limit in starts[early]])
                end = np.array([outline.bound(1, limit.widths) for limit in ends[late]])
                areas[number, :, early, late] = _areas(ours, outline, before + after, start, end)
                misses[0][number, early] = (start[:, 0] - (theirs.start_min or np.nan)) / ours.width
                misses[1][number, late] = (end - (theirs.end_min or np.nan)) / ours.width
                steepness[0][number, early] = outline.steepness(start[:, 0])
                steepness[1][number, late] = outline.steepness(end)
        areas[number, 0, 0, 0] = ours.rows[0].area
    return Trials(
        starts,
        ends,
        areas,
        (np.abs(misses[0]), np.abs(misses[1])),
        (steepness[0].mean(axis=0), steepness[1].mean(axis=0)),
        median(ours.rows[0].sn or 1 for _, ours in examples),
    )


def _areas(
    peak: Picked, outline: Outline, counted: Sequence[Neighbour], starts: Array, ends: Array
) -> list[Array]:
    """For each kind of baseline, a table by start and end. None may pass over the valley before a
    neighbour that is counted."""
    automatic, trace, areas = peak.rows[0].area or 1, _raw_trace(peak), []
    for baseline in BASELINES:
        start, end = outline.drawn_in(baseline, starts, ends)
        early, late = outline.levels(0, baseline, start, end)
        area = area_up_to(trace, end) - area_up_to(trace, start)
        area -= 30 * (early + late) * (end - start)
        fits = is_plausible(area / automatic, counted) & peak.fits(counted)
        for valley in {outline.bound(int(n.offset_min > 0), None) for n in counted}:
            line = early + (late - early) * (valley - start) / (end - start)
            trace_there = outline.levels(0, "valley", *[np.array([valley])] * 2)[0]
            fits &= line < trace_there + _THROUGH_VALLEY * (peak.rows[0].height or 0)
        areas.append(np.where(fits, area, automatic))
    return areas


def _limits(outwards: Sequence[Neighbour], width: float) -> list[Limit]:
    limits = [Limit(), *map(Limit, WIDTHS)]
    for count, last in enumerate(outwards[:_MOST_COUNTED], 1):
        least = abs(last.offset_min) / width + _PAST_TOP
        limits += [Limit(widths, tuple(outwards[:count])) for widths in WIDTHS if widths > least]
    return limits


def _by_counted(limits: Sequence[Limit]) -> dict[tuple[Neighbour, ...], slice]:
    counted = [limit.counted for limit in limits]
    return {
        own: slice(counted.index(own), counted.index(own) + counted.count(own))
        for own in dict.fromkeys(counted)
    }


def _raw_trace(peak: Picked) -> Trace:
    """Of the quantifier, over the grid's floor."""
    grid, row = peak.found.grid, peak.target.rows.start
    points = slice(grid.first[row], grid.last[row] + 1)
    return Trace(grid.time[points], grid.raw[points])


def area_up_to(trace: Trace, times: Array) -> Array:
    """In intensity × seconds, from the trace's start.

    >>> area_up_to(Trace(np.array([0.0, 1, 2]), np.array([0.0, 2, 0])), np.array([0.5, 2]))
    array([ 15., 120.])
    """
    time, signal = trace.time_min, trace.intensity.astype(float)
    total = np.append(0, np.cumsum(30 * (signal[1:] + signal[:-1]) * np.diff(time)))
    times = times.clip(time[0], time[-1])
    before = time.searchsorted(times, side="right") - 1
    rest = 30 * (signal[before] + np.interp(times, time, signal)) * (times - time[before])
    area: Array = total[before] + rest
    return area
