"""What is reported of a peak between its bounds: area and height from the raw points, and shape."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks.bound import Bounds
from pipeline.peaks.detect import rows
from pipeline.peaks.detect.background import Background
from pipeline.peaks.detect.grid import PER_WIDTH, Grid
from pipeline.peaks.detect.rows import Index
from pipeline.traces import FWHM_SIGMAS, Array

_LEAST_WINDOW_WIDTHS = 3


@dataclass(slots=True)
class Shape:
    """Times and widths are in minutes, and NaN where a neighbour hides the crossing.

    `front` and `tail` run from the apex to where the peak has 5 % of its height. `spiked` is the
    part of the area that spikes add, and `breadth` the rest over the height.
    """

    points: int
    start: float
    end: float
    base_start: float
    base_end: float
    area: float
    spiked: float
    height: float
    breadth: float
    top: float
    width: float
    front: float
    tail: float
    flat_topped: bool
    truncated: bool


def measure_shape(grid: Grid, back: Background, bounds: Sequence[Bounds]) -> list[Shape]:
    """A bound is the raw point nearest to it. At a drop line half a step would be much area, so
    that stays between its points."""
    table = np.array([(b.start, b.end, *b.levels, *b.drops) for b in bounds])
    (start, end, early, late), drops = table.T[:4], table[:, 4:] > 0
    apex = np.array([b.apex for b in bounds])
    places = grid.point_at(table[:, :2])
    places = np.where(drops, places, np.rint(places))
    places[:, 0] = np.minimum(places[:, 0], grid.last - 1)
    places[:, 1] = np.maximum(places[:, 1], places[:, 0] + 1)
    first, last = places[:, 0].astype(np.intp), np.ceil(places[:, 1]).astype(np.intp)
    points = (first[:, None] + np.arange((last - first).max() + 1)).clip(
        places[:, :1], places[:, 1:]
    )
    numbers = np.arange(len(grid.time), dtype=float)
    time, raw = (np.interp(points, numbers, values) for values in (grid.time, grid.raw))
    gradient = (late - early) / np.maximum(end - start, 1e-12)
    line = early[:, None] + gradient[:, None] * (time - start[:, None])
    above = raw - line
    area, spiked = _area(time, above), np.zeros(len(first))
    if grid.spikes:  # they stay in the area, but are no peak's top
        spikes = np.interp(points, numbers, grid.raw - grid.clean)
        spiked, above, raw = _area(time, spikes), above - spikes, raw - spikes
    # By a fused neighbour the highest point may be a bound, so only those near the apex count.
    reach = np.maximum(0.6 * grid.width, grid.interval)
    near = np.abs(time - grid.time_of(apex)[:, None]) <= reach[:, None]
    height = np.where(near | ~near.any(axis=1)[:, None], above, -np.inf).max(axis=1)
    top = raw.max(axis=1)
    width, front, tail = _widths(grid, back, apex, start, end, early, gradient)
    on_top = ((raw >= (top - 0.004 * height)[:, None]) & (points < places[:, 1:])).sum(axis=1)
    flat = (on_top >= 3) & ((on_top - 1) * grid.interval > 0.22 * np.fmax(width, grid.width))
    high = 0.05 * height + 3 * back.scatter
    cut = (start < grid.time[grid.first] + grid.step) & (above[:, 0] > high)
    cut |= (end > grid.time[grid.last] - grid.step) & (above[:, -1] > high)
    # Cut on both sides, a peak has its own flanks for a baseline, and seems to end on it.
    window = grid.time[grid.last] - grid.time[grid.first]
    cut |= window < _LEAST_WINDOW_WIDTHS * np.fmax(width, grid.width)
    columns = (
        (np.floor(places[:, 1]) - np.ceil(places[:, 0])).astype(np.intp) + 1,
        *(time[:, 0], time[:, -1], line[:, 0] + grid.floor, line[:, -1] + grid.floor),
        *(area, spiked, height, (area - spiked) / 60 / np.maximum(height, 1e-30), top + grid.floor),
        *(width, front, tail, flat & (height > 50 * back.scatter), cut),
    )
    return list(map(Shape, *(column.tolist() for column in columns)))


def _area(time: Array, heights: Array) -> Array:
    area: Array = 30 * ((heights[:, 1:] + heights[:, :-1]) * np.diff(time, axis=1)).sum(axis=1)
    return area


def _widths(
    grid: Grid,
    back: Background,
    apex: Index,
    start: Array,
    end: Array,
    level: Array,
    gradient: Array,
) -> tuple[Array, Array, Array]:
    """The width at half height, and the two half-widths at 5 %, from the smoothed trace."""
    steps = np.arange(8 * PER_WIDTH)
    crossings = {}
    for direction, bound in ((-1, start), (1, end)):
        columns = apex[:, None] + direction * steps
        time = grid.origin[:, None] + columns * grid.step[:, None]
        line = level[:, None] + gradient[:, None] * (time - start[:, None])
        above = rows.at(back.smooth, columns) + back.slope[:, None] * columns - line
        inside = direction * (bound[:, None] - time) >= -grid.step[:, None]
        for share in (0.5, 0.05):
            gap = above - share * above[:, :1]
            under = rows.first((gap < 0) & inside, 0)
            outer, inner = rows.at(gap, under), rows.at(gap, under - 1)
            crossings[direction, share] = np.where(
                under > 0,
                under - 1 + inner / np.maximum(inner - outer, np.abs(inner) + 1e-300),
                np.nan,
            )
    left, right = crossings[-1, 0.5], crossings[1, 0.5]
    columns_wide = np.where(np.isnan(left + right), 2 * np.fmax(left, right), left + right)
    blur = (grid.smoothing * PER_WIDTH) ** 2 + 1 / 6 + (grid.interval / grid.step) ** 2 / 6
    true = np.sqrt(np.maximum(columns_wide**2 - FWHM_SIGMAS**2 * blur, (columns_wide / 3) ** 2))
    front, tail = crossings[-1, 0.05], crossings[1, 0.05]
    lean = (rows.at(back.smooth, apex + 1) - rows.at(back.smooth, apex - 1)) / 2
    curve = (
        2 * rows.at(back.smooth, apex)
        - rows.at(back.smooth, apex + 1)
        - rows.at(back.smooth, apex - 1)
    )
    vertex = np.clip(lean / np.maximum(curve, 1e-30), -0.5, 0.5)
    return true * grid.step, (front + vertex) * grid.step, (tail - vertex) * grid.step
