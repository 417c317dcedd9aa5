"""One injection's traces: the raw points, and a grid on which all peaks look alike.

Each row of the grid is centred on its compound's time and has `PER_WIDTH` columns to a peak width,
whatever the sampling, so one set of filters suits every compound. The grid serves to find peaks and
their bounds; whatever is reported is measured on the raw points.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks.detect import rows
from pipeline.peaks.detect.rows import Index
from pipeline.peaks.detect.spikes import without_spikes
from pipeline.traces import Array, Trace

PER_WIDTH = 6
SMOOTHING = 0.22
"""The standard deviation of the smoothing kernel, in peak widths."""

_LEAST_REACH, _MOST_REACH, _MARGIN, _SPIKE_REACH = 14, 60, 5, 5  # widths


@dataclass(slots=True)
class Window:
    """A trace, and where to look in it. Times are in minutes, and `smoothing` in widths."""

    trace: Trace
    centre: float
    width: float
    search: float
    smoothing: float = SMOOTHING


class Grid:
    """`time` and `raw` hold the points of all rows, end to end; each row's run from `first` to `last`.

    `raw` and `cells` are intensities above `floor`, the row's lowest, so that offsets drop out.
    The cells are made from `clean`: the raw points without the `spikes`.
    """

    def __init__(self, windows: Sequence[Window]) -> None:
        facts = np.array([(w.centre, w.width, w.search, w.smoothing) for w in windows])
        self.centre, self.width, search, self.smoothing = facts.T
        self.step = self.width / PER_WIDTH
        reach = PER_WIDTH * np.clip(
            np.ceil(search / self.width) + _MARGIN, _LEAST_REACH, _MOST_REACH
        )
        self._copy_points(windows, reach * self.step)
        start, end = self.time[self.first], self.time[self.last]
        self.interval = (end - start) / (self.last - self.first)
        lowest = np.maximum(np.ceil((start - self.centre) / self.step - 0.25), -reach)
        highest = np.minimum(np.floor((end - self.centre) / self.step + 0.25), reach)
        self.origin = self.centre + lowest * self.step
        self.size: Index = (np.maximum(highest - lowest, 0) + 1).astype(np.intp)
        self.columns = np.arange(max(int(self.size.max()), 3))
        self.valid = self.columns < self.size[:, None]

        # One rising axis for all rows, so that one look-up serves them all.
        self._span = start[:, None], end[:, None]
        self._shift = np.cumsum(end - start + 1) - end
        self._axis = self.time + self.for_points(self._shift)
        edges = self.origin[:, None] + (np.arange(len(self.columns) + 1) - 0.5) * self.step[:, None]
        place = self.point_at(edges)
        self._before = np.minimum(place.astype(np.intp), self.last[:, None] - 1)
        self._steps = np.diff(self.time, append=0.0)
        self._steps[self.last] = 0
        self.longest_step = np.maximum.reduceat(self._steps, self.first)
        passed = (place - self._before) * self._steps[self._before]
        self._late_weight = passed * (place - self._before) / 2
        self._early_weight = passed - self._late_weight
        self._cell = np.maximum(np.diff(edges.clip(*self._span), axis=1), 1e-12)

        reach = _SPIKE_REACH * self.for_points(self.width)
        near = np.abs(self.time - self.for_points(self.centre)) < reach
        self.clean, self.spikes = without_spikes(self.raw, self.first, near)
        self.cells = self.averaged(self.clean)

    def _copy_points(self, windows: Sequence[Window], reach: Array) -> None:
        times, values = [], []
        edges = np.column_stack([self.centre - reach, self.centre + reach])
        for window, edge in zip(windows, edges, strict=True):
            time = window.trace.time_min
            start, end = time.searchsorted(edge).tolist()
            span = slice(max(min(start - 1, len(time) - 2), 0), max(end + 1, 2))
            times.append(time[span])
            values.append(window.trace.intensity[span])
        self.count: Index = np.array([*map(len, times)])
        self.last: Index = np.cumsum(self.count) - 1
        self.first: Index = self.last - self.count + 1
        self.time: Array = np.concatenate(times, dtype=float)
        self.raw: Array = np.concatenate(values, dtype=float)
        self.floor = np.minimum.reduceat(self.raw, self.first)
        self.raw -= self.for_points(self.floor)

    def for_points(self, by_row: Array) -> Array:
        return by_row.repeat(self.count)

    def averaged(self, values: Array) -> Array:
        """The mean of raw values in each cell. Past a row's end, its last cell repeats."""
        # All rows share one running sum; on one scale, a large row cannot drown a small one in it.
        scale = np.maximum(np.maximum.reduceat(values, self.first), 1e-300)
        values = values / self.for_points(scale)
        twice = np.zeros(len(values))
        np.cumsum((values[1:] + values[:-1]) * self._steps[:-1], out=twice[1:])
        part = values[self._before] * self._early_weight
        part += values[self._before + 1] * self._late_weight
        cells = (np.diff(twice[self._before]) / 2 + np.diff(part)) / self._cell * scale[:, None]
        return np.where(self.valid, cells, rows.at(cells, self.size - 1)[:, None])

    def point_at(self, times: Array) -> Array:
        """For a table of times with a line for each row: their places among the raw points."""
        on_axis = times.clip(*self._span) + self._shift[:, None]
        place = np.interp(on_axis, self._axis, np.arange(len(self._axis), dtype=float))
        return place.clip(self.first[:, None], self.last[:, None])

    def time_of(self, columns: Array | Index) -> Array:
        """For one column in each row."""
        time: Array = self.origin + columns * self.step
        return time

    def column_of(self, time: Array) -> Array:
        columns: Array = (time - self.origin) / self.step
        return columns
