"""One injection's traces as two tables: the raw points, and a grid on which all peaks look alike.

Each row of the grid is centred on its compound's expected time and has `PER_WIDTH` columns to a
peak width, whatever the sampling. One set of filters then suits every compound. The grid serves
only to find peaks; whatever is reported is measured on the raw points.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.rows import Index
from pipeline.peaks.spikes import without_spikes
from pipeline.traces import Array, Trace

PER_WIDTH = 6
SMOOTHING = 0.22
"""The standard deviation of the smoothing kernel, in peak widths."""

_LEAST_REACH, _MOST_REACH, _MARGIN = 14, 45, 6
_SPIKE_REACH = 5


@dataclass(slots=True)
class Lane:
    """A trace, and where to look in it. Times are in minutes, and `smoothing` in widths."""

    trace: Trace
    centre: float
    width: float
    search: float
    smoothing: float = SMOOTHING


class Frame:
    """`raw` and `grid` are intensities above `floor`, the row's lowest, so that offsets drop out.

    The grid is made from `clean`: the raw points without the `spikes`, which are rows and points.
    """

    def __init__(self, lanes: Sequence[Lane]) -> None:
        self.centre = np.array([lane.centre for lane in lanes])
        self.width = np.array([lane.width for lane in lanes])
        self.smoothing = np.array([lane.smoothing for lane in lanes])
        search = np.array([lane.search for lane in lanes])
        reach = (
            np.clip(np.ceil(search / self.width) + _MARGIN, _LEAST_REACH, _MOST_REACH) * PER_WIDTH
        )
        self.step = self.width / PER_WIDTH
        self._copy_raw(lanes, reach * self.step)
        rows_ = np.arange(len(lanes))
        lowest = np.maximum(np.ceil((self.time[:, 0] - self.centre) / self.step - 0.25), -reach)
        highest = np.minimum(
            np.floor((self.time[rows_, self.count - 1] - self.centre) / self.step + 0.25), reach
        )
        highest = np.maximum(highest, lowest)
        self.origin = self.centre + lowest * self.step
        self.size: Index = (highest - lowest + 1).astype(np.intp)
        self.columns = np.arange(max(int(self.size.max()), 3))
        self.valid = self.columns < self.size[:, None]
        edges = self.origin[:, None] + (np.arange(len(self.columns) + 1) - 0.5) * self.step[:, None]
        place = np.empty(edges.shape)
        places = np.arange(self.time.shape[1], dtype=float)
        for row, count in enumerate(self.count.tolist()):
            place[row] = np.interp(edges[row], self.time[row, :count], places[:count])
        index = np.minimum(place.astype(np.intp), self.time.shape[1] - 2)
        # For each edge of a cell: the raw point before it, and the weights of that point and the next.
        self._before = index + rows_[:, None] * self.time.shape[1]
        passed = (place - index) * rows.at(self.steps, index)
        self._late_weight = passed * (place - index) / 2
        self._early_weight = passed - self._late_weight
        self._cell = np.maximum(
            np.diff(np.clip(edges, self.time[:, :1], self.time[:, -1:]), axis=1), 1e-12
        )
        span = _SPIKE_REACH * self.width
        near = (self.time > (self.centre - span)[:, None]) & (
            self.time < (self.centre + span)[:, None]
        )
        self.clean, self.spikes = without_spikes(self.raw, near)
        self.grid = self.averaged(self.clean)

    def _copy_raw(self, lanes: Sequence[Lane], reach: Array) -> None:
        times, values = [], []
        edges = np.column_stack([self.centre - reach, self.centre + reach])
        for lane, edge in zip(lanes, edges, strict=True):
            time = lane.trace.time_min
            start, end = time.searchsorted(edge).tolist()
            span = slice(max(min(start - 1, len(time) - 2), 0), max(end + 1, 2))
            times.append(time[span])
            values.append(lane.trace.intensity[span])
        self.count: Index = np.array([*map(len, times)])
        # Past a row's end, its last point repeats.
        places = np.minimum(np.arange(max(int(self.count.max()), 6)), self.count[:, None] - 1)
        places += (np.cumsum(self.count) - self.count)[:, None]
        self.time: Array = np.concatenate(times, dtype=float).take(places)
        self.raw: Array = np.concatenate(values, dtype=float).take(places)
        self.floor = self.raw.min(axis=1)
        self.raw -= self.floor[:, None]
        self.points = np.arange(self.time.shape[1])
        self.steps = self.time[:, 1:] - self.time[:, :-1]
        self.interval = (self.time[:, -1] - self.time[:, 0]) / (self.count - 1)

    def averaged(self, values: Array) -> Array:
        """The mean of raw values in each grid cell. Past a row's end, its last cell repeats."""
        twice = np.zeros(values.shape)
        np.cumsum((values[:, 1:] + values[:, :-1]) * self.steps, axis=1, out=twice[:, 1:])
        integral = twice.take(self._before) / 2 + values.take(self._before) * self._early_weight
        integral += values.take(self._before + 1) * self._late_weight
        cells = np.diff(integral, axis=1) / self._cell
        return np.where(self.valid, cells, rows.at(cells, self.size - 1)[:, None])

    def time_of(self, columns: Array | Index) -> Array:
        """For one column in each row."""
        time: Array = self.origin + columns * self.step
        return time

    def column_of(self, time: Array) -> Array:
        columns: Array = (time - self.origin) / self.step
        return columns

    def column_near(self, time: Array) -> Index:
        """The column of each row that is nearest to its `time`. It may lie outside the row."""
        return np.rint(self.column_of(time)).astype(np.intp)

    def point_near(self, time: Array) -> Index:
        """The raw point of each row that is nearest to its `time`."""
        return np.minimum(np.abs(self.time - time[:, None]).argmin(axis=1), self.count - 1)
