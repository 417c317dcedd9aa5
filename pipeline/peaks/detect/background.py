"""Smooth the grid, and tell its background and noise from its peaks."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from pipeline.peaks.detect import rows
from pipeline.peaks.detect.grid import PER_WIDTH, SMOOTHING, Grid
from pipeline.traces import Array

_BEND = np.convolve(rows.gaussian(0.8), [-1.0, 2.0, -1.0])
_CLUSTER_WIDTHS = 12
_NARROW_BEND = 0.18  # bend over height; a peak has 0.11, and this at two thirds of its width
_SPIKE_RANK, _SPIKE_SIGMAS = 3, 2.5
_MOST_PEAKS = 5
_SMOOTHEST, _FLOOR_SHARE = 12, 0.25
_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1]) / sqrt(70)


@dataclass(frozen=True, slots=True)
class Background:
    """Tables on the grid, and figures for each row.

    `smooth` has the background's `slope` (per column) taken out; `height` has the whole background
    taken out. `bend` is positive where the trace is concave. `noise` is the standard deviation of
    `smooth` away from peaks; `gross_noise` is the same, but counts a window full of peaks as noise.
    `local_noise` is what the scatter of the raw points adds at each place:
    counting noise grows on a peak, and a spike is nothing else. `roughness` is that scatter itself,
    `scatter` its usual size, `white` what that leaves in `smooth`,
    and `step` the smallest signal there is. `spike_height` is the raw height of its larger narrow spikes.
    """

    smooth: Array
    height: Array
    bend: Array
    local_noise: Array
    roughness: Array
    slope: Array
    noise: Array
    gross_noise: Array
    white: Array
    bend_gain: Array
    scatter: Array
    step: Array
    spike_height: Array


def background(grid: Grid) -> Background:
    smooth = rows.filtered(grid.cells, rows.gaussian(SMOOTHING * PER_WIDTH))
    for widths in set(grid.smoothing.tolist()) - {SMOOTHING}:
        own = grid.smoothing == widths
        smooth[own] = rows.filtered(grid.cells[own], rows.gaussian(widths * PER_WIDTH))
    slope = _slope(grid, smooth)
    smooth -= slope[:, None] * np.minimum(grid.columns, grid.size[:, None] - 1)
    bend = rows.filtered(smooth, _BEND)

    # How much of the raw points' white noise is left after smoothing, and after taking the bend.
    interval = grid.interval / grid.step
    blur = (grid.smoothing * PER_WIDTH) ** 2 + 1 / 12 + interval**2 / 6
    gain = np.sqrt(interval / (2 * sqrt(pi) * np.sqrt(blur)))
    bend_gain = np.sqrt(0.75 * np.sqrt(blur) / (blur + 0.8) ** 2.5)
    variance = rows.filtered(
        np.maximum(grid.averaged(_roughness(grid)), 0), rows.gaussian(0.5 * PER_WIDTH)
    )
    step = _smallest_step(grid)
    scatter = np.maximum(1.3 * np.sqrt(rows.quantile(variance, grid.valid, 0.3)), 0.3 * step)

    reach = _CLUSTER_WIDTHS * PER_WIDTH // 2
    lowest = rows.rolling(np.where(grid.valid, smooth, np.inf), reach, np.minimum)
    height = smooth - rows.rolling(np.where(grid.valid, lowest, -np.inf), reach, np.maximum).clip(
        -1e300
    )
    height = np.where(grid.valid, height, 0)
    white = scatter * gain
    gross_noise, bias = _noise(grid, height, bend / bend_gain[:, None], white)
    noise = _without_peaks(grid, height, gross_noise, white)
    height -= np.minimum(bias, 2.5 * noise)[:, None]
    spike_height, smoothed_spike = _spike_heights(grid, smooth, height, bend, slope)
    noise = np.maximum(noise, smoothed_spike / _SPIKE_SIGMAS)
    roughness = np.sqrt(variance)
    local_noise = np.maximum(roughness * gain[:, None], noise[:, None])
    return Background(
        smooth,
        height,
        bend,
        local_noise,
        roughness,
        slope,
        noise,
        np.maximum(gross_noise, noise),
        white,
        bend_gain,
        scatter,
        step,
        spike_height,
    )


def _spike_heights(
    grid: Grid, smooth: Array, height: Array, bend: Array, slope: Array
) -> tuple[Array, Array]:
    """The third-highest spike of each row, raw and smoothed; zero with fewer than three.

    On a baseline that is mostly zero, every quantile is zero too, and the spikes are the noise.
    """
    narrow = rows.maxima(smooth) & grid.valid & (bend > _NARROW_BEND * height)
    raw = rows.rolling(grid.cells - slope[:, None] * grid.columns - smooth + height, 1, np.maximum)
    return rows.ranked(raw, narrow, _SPIKE_RANK), rows.ranked(height, narrow, _SPIKE_RANK)


def _slope(grid: Grid, smooth: Array) -> Array:
    """Two estimates, which peaks lead astray in different ways: the smaller, if they agree in sign."""
    lag = 2 * PER_WIDTH
    if smooth.shape[1] <= lag:
        return np.zeros(len(smooth))
    typical = rows.quantile((smooth[:, lag:] - smooth[:, :-lag]) / lag, grid.valid[:, lag:], 0.5)
    third = grid.size[:, None] / 3
    early = np.where(grid.columns <= third, smooth, np.inf).argmin(axis=1)
    late = np.where((grid.columns >= 2 * third - 1) & grid.valid, smooth, np.inf).argmin(axis=1)
    across = (rows.at(smooth, late) - rows.at(smooth, early)) / np.maximum(late - early, 1)
    # In a short window a peak can fill both; a real slope then shows at the window's ends too.
    first = smooth[:, PER_WIDTH // 2] - smooth[:, 0]
    last = rows.at(smooth, grid.size - 1) - rows.at(smooth, grid.size - 1 - PER_WIDTH // 2)
    is_real = (grid.size >= _CLUSTER_WIDTHS * PER_WIDTH) | (
        (first * across > 0) & (last * across > 0)
    )
    return np.where(
        (typical * across > 0) & is_real,
        np.where(np.abs(typical) < np.abs(across), typical, across),
        0,
    )


def _roughness(grid: Grid) -> Array:
    """Each raw point's variance, from a fourth difference that a smooth peak hardly shows in."""
    y, time = grid.clean, grid.time
    share = (time[1:-1] - time[:-2]) / np.maximum(time[2:] - time[:-2], 1e-12)
    off_line = y[1:-1] - y[:-2] - (y[2:] - y[:-2]) * share.clip(0, 1)
    variance = np.zeros(len(y))
    variance[2:-2] = (off_line[2:] - 2 * off_line[1:-1] + off_line[:-2]) ** 2 / 17.5
    long = grid.count > 4
    for end, inwards in ((grid.first, 1), (grid.last, -1)):
        inner = variance[end + 2 * inwards * long] * long
        variance[end] = variance[end + inwards] = inner
    return variance


def _smallest_step(grid: Grid) -> Array:
    """One count, or on a thresholded baseline the jump from it. Never zero."""
    least = np.maximum(np.maximum.reduceat(grid.raw, grid.first) * 1e-6, 1e-30)
    jumps, rounding = np.abs(np.diff(grid.raw, append=0)), grid.for_points(least / 1000)
    jumps[grid.last] = 0
    above_floor, smallest_jump = (
        np.minimum.reduceat(np.where(values > rounding, values, np.inf), grid.first)
        for values in (grid.raw, jumps)
    )
    on_floor = np.add.reduceat(grid.raw == 0, grid.first, dtype=np.intp)
    step = np.where(on_floor >= np.maximum(3, grid.count / 20), above_floor, smallest_jump)
    return np.maximum(np.where(np.isfinite(step), step, 0), least)


def _noise(grid: Grid, height: Array, bend: Array, white: Array) -> tuple[Array, Array]:
    """The noise of the smoothed trace, and how far its troughs lie under the true baseline.

    Filtered or chemical noise is larger than the raw points' scatter suggests, so it is measured
    too; but in a crowded window that measure sees peaks. Noise makes many maxima, and peaks few:
    the sixth-highest maximum limits it, unless the trace is rough on a finer scale too.
    """
    sixth = rows.ranked(height, rows.maxima(height) & grid.valid, _MOST_PEAKS + 1)
    fine = (
        rows.quantile(np.abs(rows.filtered(grid.cells, _FOURTH_DIFFERENCE)), grid.valid, 0.25)
        / 0.32
    )
    limit = np.minimum(
        3 * rows.quantile(np.abs(bend), grid.valid, 0.25) / 0.32, np.maximum(sixth / 1.5, fine)
    )
    limit = np.maximum(limit, white)
    rough = np.clip(rows.quantile(height, grid.valid, 0.3) / 1.1, white, limit)
    free = grid.valid & (rows.rolling(height, PER_WIDTH, np.maximum) < 7 * rough[:, None])
    level = rows.mean(height, free)
    measured = np.sqrt(rows.mean((height - level[:, None]) ** 2, free))
    enough = free.sum(axis=1) >= 3 * PER_WIDTH
    noise = np.clip(np.where(enough, 1.1 * measured, rough), white, limit)
    return noise, np.where(enough, level, noise)


def _without_peaks(grid: Grid, height: Array, noise: Array, white: Array) -> Array:
    """What is far too smooth for noise, and keeps coming back to one floor, is a row of peaks."""
    smooth = noise > _SMOOTHEST * white
    if not smooth.any():
        return noise
    on_a_floor = rows.quantile(height, grid.valid, 0.1) < _FLOOR_SHARE * noise
    return np.where(smooth & on_a_floor, _SMOOTHEST * white, noise)
