"""The noise behind S/N: measured on raw points, detrended, in a peak-free stretch nearby."""

from dataclasses import dataclass

import numpy as np

from pipeline.peaks.detect import rows
from pipeline.peaks.detect.background import Background
from pipeline.peaks.detect.grid import PER_WIDTH, Grid
from pipeline.traces import Array

_WIDTHS, _POINTS, _LEAST_POINTS = 6, 30, 8
PEAK_TO_PEAK_SIGMAS = 5
_BACKGROUND_BEND = np.array([1.0, *[0] * (PER_WIDTH - 1), -2, *[0] * (PER_WIDTH - 1), 1])
_BENT = 10


@dataclass(slots=True)
class Noise:
    """Of the stretch from `start` to `end`. Where not `measured`, no stretch was free of peaks.

    Where `bound`, the stretch is flatter than the smallest signal step, or than the spikes
    around it, and that then stands in.
    """

    peak_to_peak: float
    rms: float
    start: float
    end: float
    measured: bool
    bound: bool


def quiet_stretch(grid: Grid, back: Background, start: Array, end: Array) -> tuple[Array, Array]:
    """The times of the nearest long stretch outside the columns `start` to `end` that has no peak."""
    columns = grid.columns
    # What hardly stands clear of the noise counts as noise.
    local_noise = np.maximum(back.local_noise, back.gross_noise[:, None])
    peaks = (back.height > 7 * back.gross_noise[:, None]) & (back.height > 4 * local_noise)
    peaks &= back.height > 3 * back.scatter[:, None]
    # A step or a hump in the background is no noise either.
    bend = rows.filtered(back.smooth - back.height * grid.valid, _BACKGROUND_BEND)
    peaks |= grid.valid & (np.abs(bend) > _BENT * local_noise)
    for row, point in grid.spikes:
        column = round((grid.time[point] - grid.origin[row]) / grid.step[row])
        peaks[row, min(max(column, 0), len(columns) - 1)] = True
    busy = (rows.rolling(peaks.astype(float), PER_WIDTH, np.maximum) > 0) | ~grid.valid
    busy |= (columns >= start[:, None] - 1) & (columns <= end[:, None] + 1)
    wanted = np.maximum(_WIDTHS * PER_WIDTH, _POINTS * grid.interval / grid.step)[:, None]
    free_run = columns - np.maximum.accumulate(np.where(busy, columns, -1), axis=1)
    length = np.minimum(free_run, wanted)
    distance = np.maximum(start[:, None] - columns, columns - length - end[:, None])
    # A peak's tail lies after it, so of two stretches as near, the earlier is taken.
    distance += 2 * PER_WIDTH * (columns > end[:, None])
    last = (length / wanted - distance / (60 * PER_WIDTH) - (length == 0)).argmax(axis=1)
    return grid.time_of(last - rows.at(length, last) + 1), grid.time_of(last)


def measure_noise(grid: Grid, back: Background, start_min: Array, end_min: Array) -> list[Noise]:
    places = grid.point_at(np.column_stack([start_min, end_min]))
    first, last = np.ceil(places[:, 0]).astype(np.intp), places[:, 1].astype(np.intp)
    count = np.maximum(last - first + 1, 0)
    points = first[:, None] + np.arange(max(int(count.max()), 1))
    inside = points <= last[:, None]
    time, raw = grid.time.take(points, mode="clip"), grid.raw.take(points, mode="clip")
    time = (time - rows.mean(time, inside)[:, None]) * inside
    raw = raw - rows.mean(raw, inside)[:, None]
    slope = (time * raw).sum(axis=1) / np.maximum((time * time).sum(axis=1), 1e-30)
    residual = (raw - slope[:, None] * time) * inside
    measured = count >= _LEAST_POINTS
    rms = np.where(
        measured, np.sqrt((residual**2).sum(axis=1) / np.maximum(count - 2, 1)), back.scatter
    )
    span = np.where(
        measured, residual.max(axis=1) - residual.min(axis=1), PEAK_TO_PEAK_SIGMAS * rms
    )
    least = np.maximum(back.step, back.spike_height)
    bound = span < 0.999 * least
    columns = (
        np.where(bound, least, span),
        np.where(bound, least / 2, rms),
        grid.time[first],
        grid.time[last],
        measured,
        bound,
    )
    return list(map(Noise, *(column.tolist() for column in columns)))
