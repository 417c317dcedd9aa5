"""Sort `controls.parquet` into charts, and judge each."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pipeline.trends.catalogue import Counted
from pipeline.trends.controls import KINDS, STATUSES
from pipeline.trends.parquet import row_groups
from pipeline.trends.westgard import (
    BASELINE_BATCHES,
    Floats,
    Integers,
    Limits,
    Mark,
    estimate,
    judge,
)

if TYPE_CHECKING:
    from pipeline.trends.baselines import Baseline

_POINT = np.dtype(
    [("batch", np.int32), ("value", np.float64), ("status", np.int8), ("injection", np.int64)]
)
_NAMING = ("method", "instrument", "analyte", "control", "unit")
_MOSTLY_ZERO = ("blank", "corrected")
"""These have no normal spread, and so get no limits."""

_FAILED, _EXCLUDED, _NO_PEAK = map(STATUSES.index, ("failed", "excluded", "no_peak"))


class Subject(NamedTuple):
    """What a chart is of. `level` is 0 for any other kind than a QC."""

    method: str
    instrument: str
    analyte: str
    kind: str
    level: float
    matrix: str
    control: str
    unit: str


class Period(NamedTuple):
    """The batches from place `start` up to `stop`, which have the same limits, or none yet.

    `baseline` are the places of those that the limits come from, or will.
    """

    start: int
    stop: int
    limits: Limits | None
    baseline: list[int]


@dataclass(slots=True)
class Chart:
    """`batch` holds each result's place in the order of batches. `marks` are by place."""

    subject: Subject
    batch: Integers
    value: Floats
    status: NDArray[np.int8]
    periods: list[Period] = field(default_factory=list)
    marks: dict[int, int] = field(default_factory=dict)

    @property
    def counts(self) -> NDArray[np.bool_]:
        """The results that the rules judge."""
        return np.isfinite(self.value) & (self.status != _EXCLUDED)

    def mark(self, places: Integers, marks: Integers) -> None:
        for place, mark in zip(places[marks > 0].tolist(), marks[marks > 0].tolist(), strict=True):
            self.marks[place] = self.marks.get(place, 0) | mark


def charts_by_analyte(
    controls: Path, batches: Sequence[Counted], baselines: "Sequence[Baseline]"
) -> Iterator[list[Chart]]:
    """The judged charts of each method, instrument and analyte. `batches` are in order."""
    points = _points(controls, {batch.entry.name: place for place, batch in enumerate(batches)})
    _continue_charts(points, np.array([batch.entry.before_instruments for batch in batches]))
    times = [batch.time for batch in batches]
    ordered = sorted(points, key=lambda s: (*s[:3], KINDS.index(s.kind), *s[4:]))
    for _, subjects in groupby(ordered, lambda subject: subject[:3]):
        charts = [_chart(subject, points.pop(subject)) for subject in subjects]
        levels = np.zeros(len(batches), np.int64)
        for chart in charts:
            if chart.subject.kind == "qc":
                levels[chart.batch] += 1
        for chart in charts:
            fitting = [baseline for baseline in baselines if baseline.fits(chart.subject)]
            if chart.subject.kind not in _MOSTLY_ZERO:
                _judge(chart, _starts(fitting, times), levels)
        yield charts


def _points(controls: Path, places: dict[str, int]) -> dict[Subject, bytearray]:
    """Each chart's results, packed: years of a large method must fit in memory."""
    points = defaultdict[Subject, bytearray](bytearray)
    for rows in row_groups(controls, ["batch", "value", "status", "injection", *Subject._fields]):
        packed = np.empty(len(rows), _POINT)
        packed["batch"] = _coded(rows["batch"], places)
        packed["status"] = _coded(rows["status"], {s: code for code, s in enumerate(STATUSES)})
        packed["value"] = rows["value"].to_numpy()
        packed["injection"] = rows["injection"].to_numpy()
        key = np.zeros(len(rows), np.int64)
        for name in _NAMING:
            column = rows[name].chunk(0)
            key = key * len(column.dictionary) + column.indices.to_numpy()
        # NumPy sorts small integers many times faster.
        order = np.argsort(key.astype(np.min_scalar_type(key.max())), kind="stable")
        starts = np.flatnonzero(np.diff(key[order], prepend=-1))
        firsts = rows.select(Subject._fields).take(order[starts]).to_pylist()
        for first, own in zip(firsts, np.split(packed.take(order), starts[1:]), strict=True):
            points[Subject(**first | {"level": first["level"] or 0})] += own.tobytes()
    return points


def _continue_charts(points: dict[Subject, bytearray], early: NDArray[np.bool_]) -> None:
    """Results from before instruments were recorded join the chart of the only one named since.

    An upgrade would otherwise leave the QCs unjudged until there is a new baseline.
    """
    named = defaultdict[Subject, list[Subject]](list)
    for subject in (subject for subject in points if subject.instrument):
        named[subject._replace(instrument="")].append(subject)
    for unnamed, successors in named.items():
        if unnamed in points and len(successors) == 1:
            own = np.frombuffer(points.pop(unnamed), _POINT)
            joins = early[own["batch"]]
            points[successors[0]] += own[joins].tobytes()
            if not joins.all():
                points[unnamed] = bytearray(own[~joins].tobytes())


def _coded(column: pa.ChunkedArray, codes: dict[str, int]) -> Integers:
    words = column.chunk(0)
    return np.array([codes[word] for word in words.dictionary.to_pylist()])[
        words.indices.to_numpy()
    ]


def _chart(subject: Subject, packed: bytearray) -> Chart:
    """A QC injection that several batches share counts in the first: twice would be a run of two."""
    points = np.frombuffer(packed, _POINT)
    order = np.argsort(points["batch"], kind="stable")
    if subject.kind == "qc":
        order = order[np.sort(np.unique(points["injection"][order], return_index=True)[1])]
    batch = points["batch"][order].astype(np.int64)
    return Chart(subject, batch, points["value"][order], points["status"][order])


def _starts(fitting: "Sequence[Baseline]", times: Sequence[str]) -> dict[int, Limits | None]:
    """The place at which each period starts, with its stated limits. Of several, the last holds."""
    starts: dict[int, Limits | None] = {0: None}
    for b in sorted(fitting, key=lambda b: (b.start, b.mean is not None, len(b.selectors))):
        stated = Limits(b.mean, b.sd) if b.mean and b.sd else None
        starts[bisect_left(times, b.start.isoformat())] = stated
    return starts


def _judge(chart: Chart, starts: dict[int, Limits | None], levels: Integers) -> None:
    """Only QCs are held to the rules. The limits of other charts are for the eye."""
    counts, is_qc = chart.counts, chart.subject.kind == "qc"
    for start, stop in pairwise([*starts, len(levels)]):
        own = counts & (chart.batch >= start) & (chart.batch < stop)
        is_first = np.diff(chart.batch[own], prepend=-1) > 0
        places, batch, values = (
            chart.batch[own][is_first],
            np.cumsum(is_first) - 1,
            chart.value[own],
        )
        limits = starts[start]
        baseline = [] if limits else places[:BASELINE_BATCHES].tolist()
        if len(baseline) == BASELINE_BATCHES:
            limits = estimate(values[batch < BASELINE_BATCHES])
        if start < stop:
            chart.periods.append(Period(start, stop, limits, baseline))
        if is_qc and limits and len(values):
            chart.mark(places, judge(limits.z(values), batch, levels[places], len(baseline)))
    if not chart.status.any():
        return
    failed, empty = chart.status == _FAILED, np.isnan(chart.value)
    outcomes = {
        Mark.EXCLUDED: chart.status == _EXCLUDED,
        Mark.NO_PEAK: chart.status == _NO_PEAK,
        Mark.LOST: failed & empty,
        Mark.FAILED: failed,
        Mark.NO_VALUE: empty,
    }
    chart.mark(chart.batch, np.select(list(outcomes.values()), [mark.value for mark in outcomes]))
