"""What is reported of a peak between its bounds: area and height from the raw points, and shape."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.background import Background
from pipeline.peaks.frame import PER_WIDTH, Frame
from pipeline.peaks.rows import Index, Mask
from pipeline.traces import FWHM_SIGMAS, Array

_LEAST_WINDOW_WIDTHS = 3


@dataclass(frozen=True, slots=True)
class Shape:
    """By row. Times and widths are in minutes, and NaN where a neighbour hides the crossing.

    `front` and `tail` run from the apex to where the peak has 5 % of its height. `spiked` is the
    part of the area that spikes add, and `breadth` the rest over the height.
    """

    points: Index
    start: Array
    end: Array
    base_start: Array
    base_end: Array
    area: Array
    spiked: Array
    height: Array
    breadth: Array
    top: Array
    width: Array
    front: Array
    tail: Array
    flat_topped: Mask
    truncated: Mask


def measure_shape(
    frame: Frame,
    back: Background,
    start: Array,
    end: Array,
    levels: tuple[Array, Array],
    apex: Index,
    drops: Sequence[Mask],
) -> Shape:
    """`start` and `end` are times; the bounds are the raw points nearest to them.

    Where a side `drops` from a valley, half a step would be much area, so it stays between its points.
    """
    first, last = frame.point_near(start), frame.point_near(end)
    first -= drops[0] & (rows.at(frame.time, first) > start) & (first > 0)
    last += drops[1] & (rows.at(frame.time, last) < end) & (last < frame.count - 1)
    first = np.minimum(first, frame.count - 2)
    last = np.maximum(last, first + 1)
    gradient = (levels[1] - levels[0]) / np.maximum(end - start, 1e-12)
    places = np.minimum(first[:, None] + np.arange(int((last - first).max()) + 1), last[:, None])
    time, raw = rows.at(frame.time, places), rows.at(frame.raw, places)
    for row in np.flatnonzero((drops[0] | drops[1]) & (end > start)).tolist():
        low, high = start[row] if drops[0][row] else None, end[row] if drops[1][row] else None
        inside = time[row].clip(low, high)
        time[row], raw[row] = inside, np.interp(inside, time[row], raw[row])
    line = levels[0][:, None] + gradient[:, None] * (time - start[:, None])
    above = raw - line
    area, spiked = _area(time, above), np.zeros(len(first))
    if frame.spikes:  # they stay in the area, but are no peak's top
        spikes = rows.at(frame.raw - frame.clean, places)
        spiked, above, raw = _area(time, spikes), above - spikes, raw - spikes
    # By a fused neighbour the highest point may be a bound, so only those near the apex count.
    near = (
        np.abs(time - frame.time_of(apex)[:, None])
        <= np.maximum(0.6 * frame.width, frame.interval)[:, None]
    )
    highest = np.where(near | ~near.any(axis=1)[:, None], above, -np.inf).argmax(axis=1)
    height, top = rows.at(above, highest), raw.max(axis=1)
    width, front, tail = _widths(frame, back, apex, start, end, levels[0], gradient)
    on_top = ((raw >= (top - 0.004 * height)[:, None]) & (places < last[:, None])).sum(axis=1)
    flat = (on_top >= 3) & ((on_top - 1) * frame.interval > 0.22 * np.fmax(width, frame.width))
    high = 0.05 * height + 3 * back.scatter
    cut = ((first == 0) & (above[:, 0] > high)) | (
        (last == frame.count - 1) & (above[:, -1] > high)
    )
    # Cut on both sides, a peak has its own flanks for a baseline, and seems to end on it.
    window = frame.time[:, -1] - frame.time[:, 0]
    cut |= window < _LEAST_WINDOW_WIDTHS * np.fmax(width, frame.width)
    between = (time[:, 0] > rows.at(frame.time, first), time[:, -1] < rows.at(frame.time, last))
    return Shape(
        last - first + 1 - between[0] - between[1],
        time[:, 0],
        time[:, -1],
        line[:, 0] + frame.floor,
        line[:, -1] + frame.floor,
        area,
        spiked,
        height,
        (area - spiked) / 60 / np.maximum(height, 1e-30),
        top + frame.floor,
        width,
        front,
        tail,
        flat & (height > 50 * back.scatter),
        cut,
    )


def _area(time: Array, heights: Array) -> Array:
    area: Array = 30 * ((heights[:, 1:] + heights[:, :-1]) * np.diff(time, axis=1)).sum(axis=1)
    return area


def _widths(
    frame: Frame,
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
        time = frame.origin[:, None] + columns * frame.step[:, None]
        line = level[:, None] + gradient[:, None] * (time - start[:, None])
        above = rows.at(back.smooth, columns) + back.slope[:, None] * columns - line
        inside = direction * (bound[:, None] - time) >= -frame.step[:, None]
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
    blur = (frame.smoothing * PER_WIDTH) ** 2 + 1 / 6 + (frame.interval / frame.step) ** 2 / 6
    true = np.sqrt(np.maximum(columns_wide**2 - FWHM_SIGMAS**2 * blur, (columns_wide / 3) ** 2))
    front, tail = crossings[-1, 0.05], crossings[1, 0.05]
    lean = (rows.at(back.smooth, apex + 1) - rows.at(back.smooth, apex - 1)) / 2
    curve = (
        2 * rows.at(back.smooth, apex)
        - rows.at(back.smooth, apex + 1)
        - rows.at(back.smooth, apex - 1)
    )
    vertex = np.clip(lean / np.maximum(curve, 1e-30), -0.5, 0.5)
    return true * frame.step, (front + vertex) * frame.step, (tail - vertex) * frame.step
