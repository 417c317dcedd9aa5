"""Part an injection's fused peaks where the batch parts them, if it has the batch's pattern."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.peaks import rows
from pipeline.peaks.background import Background
from pipeline.peaks.candidates import Candidate
from pipeline.peaks.frame import PER_WIDTH, Frame
from pipeline.peaks.plan import Cluster
from pipeline.traces import Array

_SAME_PEAK = 0.6 * PER_WIDTH
_MOST_MISFIT = 0.02
_MOST_CHANGE = 1.8
_LEAST_STRENGTH = 8
_NEAR_WIDTHS = 6


@dataclass(frozen=True, slots=True)
class _Fit:
    """`alike` tells of each two neighbours whether they stand in the batch's proportion."""

    cluster: Cluster
    start: float
    alike: list[bool]
    misfit: float


def part_fused(
    found: list[Candidate], clusters: Sequence[Cluster], frame: Frame, back: Background, row: int
) -> None:
    """Amend a row's candidates. A peak that only the pattern shows is added as `inferred`."""
    fits = [fit for cluster in clusters if found for fit in _fits(cluster, frame, back, row)]
    fit = max(fits, key=lambda fit: (sum(fit.alike), -fit.misfit), default=None)
    if fit is None:
        return
    origin, step = float(frame.origin[row]), float(frame.step[row])
    tops, cuts = (
        [(fit.start + place * fit.cluster.step - origin) / step for place in places]
        for places in (fit.cluster.tops, fit.cluster.cuts)
    )
    for number in np.flatnonzero(fit.alike).tolist():
        pair = [
            _found_at(found, tops, top) or _inferred_at(top, frame, back, row)
            for top in tops[number : number + 2]
        ]
        early, late = pair
        if min(early.strength, late.strength) < _LEAST_STRENGTH:
            continue
        if not early.column < cuts[number] < late.column:
            continue
        for candidate in pair:
            candidate.inferred |= candidate.unresolved
            candidate.unresolved = False
        others = [c for c in found if not early.column <= c.column <= late.column]
        _rejoin(found, sorted([*others, *pair], key=lambda c: c.column), back.height[row])
        late.valley_before, late.cut_before = round(cuts[number]), cuts[number]


def _found_at(found: Sequence[Candidate], tops: Sequence[float], top: float) -> Candidate | None:
    """The candidate that is near `top`, and nearer to none of the others."""
    near = [
        c
        for c in found
        if abs(c.column - top) <= min(_SAME_PEAK, *(abs(c.column - other) for other in tops))
    ]
    return max(near, key=lambda c: (not c.unresolved, c.height), default=None)


def _inferred_at(top: float, frame: Frame, back: Background, row: int) -> Candidate:
    column = min(max(round(top), 0), int(frame.size[row]) - 1)
    time, height = frame.origin[row] + top * frame.step[row], float(back.height[row, column])
    strength, clarity = height / float(back.noise[row]), height / float(back.jitter[row, column])
    return Candidate(column, float(time), height, strength, clarity, True, 0, inferred=True)


def _rejoin(found: list[Candidate], amended: list[Candidate], heights: Array) -> None:
    """A candidate whose predecessor has changed needs a new valley."""
    before = {id(late): early for early, late in pairwise(found)}
    for early, late in pairwise(amended):
        if before.get(id(late)) is not early:
            between = heights[early.column : late.column + 1]
            late.valley_before, late.cut_before = early.column + int(between.argmin()), None
    found[:] = amended


def _fits(cluster: Cluster, frame: Frame, back: Background, row: int) -> list[_Fit]:
    """Slide the cluster along the row, with each of its peaks free in size."""
    shapes, solver = _matrices(cluster)
    length, reach = shapes.shape[1], round(_NEAR_WIDTHS * frame.width[row] / cluster.step)
    times = frame.centre[row] + np.arange(-length - reach, length + reach) * cluster.step
    size = frame.size[row]
    columns = (times - frame.origin[row]) / frame.step[row]
    signal = np.interp(columns, frame.columns[:size], back.height[row, :size])
    windows = sliding_window_view(signal, length)
    sizes = np.maximum(windows @ solver, 0)
    missed = ((windows - sizes @ shapes) ** 2).sum(axis=1)
    whole = (windows**2).sum(axis=1) + 1e-300
    noise = length * back.noise[row] ** 2
    misfit = missed / whole
    early, late = sizes[:, :-1], sizes[:, 1:]
    alike = (early < _MOST_CHANGE * late) & (late < _MOST_CHANGE * early)
    best = rows.maxima(-misfit[None])[0] & alike.any(axis=1)
    best &= (missed < _MOST_MISFIT * whole + 2 * noise) & (whole > _LEAST_STRENGTH**2 * noise)
    best[[0, -1]] = False
    fits = []
    for shift in np.flatnonzero(best).tolist():
        left, middle, right = misfit[shift - 1 : shift + 2].tolist()
        vertex = (right - left) / (2 * (2 * middle - left - right))
        start = float(times[shift]) + vertex * cluster.step
        fits.append(_Fit(cluster, start, alike[shift].tolist(), float(misfit[shift])))
    return fits


@lru_cache(maxsize=1024)
def _matrices(cluster: Cluster) -> tuple[Array, Array]:
    shapes = np.array(cluster.shapes)
    return shapes, np.linalg.pinv(shapes)
