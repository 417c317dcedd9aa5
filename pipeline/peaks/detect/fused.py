"""Part an injection's fused peaks where the batch parts them, if it has the batch's pattern."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.peaks.detect import rows
from pipeline.peaks.detect.background import Background
from pipeline.peaks.detect.candidates import Candidate
from pipeline.peaks.detect.grid import PER_WIDTH, Grid
from pipeline.peaks.profile import Cluster
from pipeline.traces import Array

_SAME_PEAK = 0.6 * PER_WIDTH
_MOST_MISFIT = 0.02
_MOST_CHANGE = 1.8
_LEAST_STRENGTH = 8
_NEAR_WIDTHS = 6


@dataclass(frozen=True, slots=True)
class _Fit:
    """`alike` tells of each two neighbours whether they stand in the batch's proportion."""

    start: float
    alike: list[bool]
    misfit: float


def part_fused(
    found: list[Candidate], cluster: Cluster, grid: Grid, back: Background, row: int
) -> None:
    """Amend a row's candidates. A peak that only the pattern shows is added as `inferred`."""
    fits = _fits(cluster, grid, back, row) if found else []
    fit = max(fits, key=lambda fit: (sum(fit.alike), -fit.misfit), default=None)
    if fit is None:
        return
    origin, step = float(grid.origin[row]), float(grid.step[row])
    tops, cuts = (
        [(fit.start + place * cluster.step - origin) / step for place in places]
        for places in (cluster.tops, cluster.cuts)
    )
    for number in np.flatnonzero(fit.alike).tolist():
        early, late = (
            _found_at(found, tops, top) or _inferred_at(top, grid, back, row)
            for top in tops[number : number + 2]
        )
        strong = min(early.height, late.height) >= _LEAST_STRENGTH * back.noise[row]
        if strong and early.column < cuts[number] < late.column:
            others = [c for c in found if not early.column <= c.column <= late.column]
            found[:] = sorted([*others, early, late], key=lambda c: c.column)
            early.width = late.width = 1
            early.part = late.part = False
            early.top, late.top = (early.time, early.time), (late.time, late.time)
            late.cut_before = cuts[number]


def _found_at(found: Sequence[Candidate], tops: Sequence[float], top: float) -> Candidate | None:
    """The candidate that is near `top`, and nearer to none of the others."""
    near = [
        c
        for c in found
        if abs(c.column - top) <= min(_SAME_PEAK, *(abs(c.column - other) for other in tops))
    ]
    return max(near, key=lambda c: c.height, default=None)


def _inferred_at(top: float, grid: Grid, back: Background, row: int) -> Candidate:
    column = min(max(round(top), 0), int(grid.size[row]) - 1)
    time, height = grid.origin[row] + top * grid.step[row], float(back.height[row, column])
    clarity = height / float(back.local_noise[row, column])
    return Candidate(column, float(time), height, clarity, 1, shoulder=True, inferred=True)


def _fits(cluster: Cluster, grid: Grid, back: Background, row: int) -> list[_Fit]:
    """Slide the cluster along the row, with each of its peaks free in size."""
    shapes, products, solver = _matrices(cluster)
    length, reach = shapes.shape[1], round(_NEAR_WIDTHS * grid.width[row] / cluster.step)
    times = grid.centre[row] + np.arange(-length - reach, length + reach) * cluster.step
    size = grid.size[row]
    columns = (times - grid.origin[row]) / grid.step[row]
    signal = np.interp(columns, grid.columns[:size], back.height[row, :size])
    overlaps = np.column_stack([np.correlate(signal, shape) for shape in shapes])
    sizes = np.maximum(overlaps @ solver, 0)
    whole = np.correlate(signal**2, np.ones(length)) + 1e-300
    missed = whole + ((sizes @ products - 2 * overlaps) * sizes).sum(axis=1)
    noise = length * back.noise[row] ** 2
    misfit = missed / whole
    early, late = sizes[:, :-1], sizes[:, 1:]
    alike = (early < _MOST_CHANGE * late) & (late < _MOST_CHANGE * early)
    best = rows.maxima(-misfit[None])[0] & alike.any(axis=1)
    best &= (missed < _MOST_MISFIT * whole + 2 * noise) & (whole > _LEAST_STRENGTH**2 * noise)
    best[0] = best[-1] = False
    fits = []
    for shift in np.flatnonzero(best).tolist():
        left, middle, right = misfit[shift - 1 : shift + 2].tolist()
        vertex = (right - left) / (2 * (2 * middle - left - right))
        start = float(times[shift]) + vertex * cluster.step
        fits.append(_Fit(start, alike[shift].tolist(), float(misfit[shift])))
    return fits


@lru_cache(maxsize=1024)
def _matrices(cluster: Cluster) -> tuple[Array, Array, Array]:
    """The shapes, and the normal equations of a least-squares fit to them with their inverse."""
    shapes = np.array(cluster.shapes)
    return shapes, shapes @ shapes.T, np.linalg.pinv(shapes @ shapes.T)
