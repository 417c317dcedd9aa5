"""The peaks that each trace holds, before any is taken for a compound."""

from bisect import bisect
from dataclasses import dataclass
from itertools import pairwise, repeat
from math import inf

import numpy as np

from pipeline.peaks.detect import rows
from pipeline.peaks.detect.background import Background
from pipeline.peaks.detect.grid import PER_WIDTH, Grid
from pipeline.peaks.detect.rows import Index, Mask
from pipeline.traces import Array

HUMP_WIDTHS = 3
"""A candidate that is so many times as wide as the compound is the top of a hump."""

_LEAST_HEIGHT, _LEAST_CLARITY = 3.0, 2.6  # times the noise beside it, and on it
_VALLEY_NOISES, _VALLEY_SHARE = 3.0, 0.08
_SHOULDER_NOISES, _APART = 4.0, int(0.8 * PER_WIDTH)
_PART = 1.3 * PER_WIDTH
_POINTED = 0.005  # bend over height; a Gaussian has 0.11, and a hump five times as wide has this
_HOLLOW = 0.012  # a tenth of a Gaussian's bend; the straight front of an overloaded peak has less
_NEAR_TOP, _TO_HALF_HEIGHT = 0.7, 1.39  # a neighbour or a hump widens a peak less near its top
SMOOTHED = 1.13  # the width of a usual peak, once it is smoothed
_OUTWARDS = np.arange(1, 3 * PER_WIDTH + 1)


@dataclass(slots=True)
class Candidate:
    """`height` is over the background. `clarity` is that in units of the noise on the peak itself,
    and `width` is in units of the compound's usual width.

    Its `top` runs between the times at which it has seven tenths of its height.

    A `shoulder` has no maximum of its own, and is `part` of a taller peak if it lies on that
    one's own flank. One that is `inferred` is shown only by the batch's pattern of fused peaks,
    and `cut_before` is the column where that pattern parts it from the last.
    """

    column: int
    time: float
    height: float
    clarity: float
    width: float
    shoulder: bool
    top: tuple[float, float] = (inf, -inf)
    part: bool = False
    inferred: bool = False
    cut_before: float | None = None


def find_candidates(grid: Grid, back: Background) -> list[list[Candidate]]:
    """For each row, in order of time: the maxima and shoulders that noise does not explain."""
    tall = grid.valid & (back.height > _LEAST_HEIGHT * back.noise[:, None])
    tops = _parted(rows.maxima(np.where(grid.valid, back.smooth, -np.inf)) & tall, back)
    found: list[list[Candidate]] = [[] for _ in grid.size]
    for row, top in _described(tops, grid, back, back.smooth):
        if top.clarity >= _LEAST_CLARITY:
            found[row].append(top)
    bend_noise = _SHOULDER_NOISES * back.local_noise * back.bend_gain[:, None]
    bent = (
        rows.maxima(back.bend) & tall & (back.bend > np.maximum(bend_noise, _POINTED * back.height))
    )
    bent &= (grid.columns > 2) & (grid.columns < grid.size[:, None] - 3)
    bent &= ~tops
    for shift in range(1, _APART + 1):
        bent[:, shift:] &= ~tops[:, :-shift]
        bent[:, :-shift] &= ~tops[:, shift:]
    for row, shoulder in _described(bent, grid, back, back.bend):
        place = bisect(found[row], shoulder.column, key=lambda other: other.column)
        beside = found[row][max(place - 1, 0) : place + 1]
        if all(_is_hollow(shoulder, other, back.bend[row], bend_noise[row]) for other in beside):
            shoulder.part = any(
                abs(o.column - shoulder.column) < _PART * max(o.width, 1)
                and o.height > shoulder.height
                for o in beside
            )
            found[row].insert(place, shoulder)
    for own in found:
        for early, late in pairwise(
            own
        ):  # a top that runs on over the next peak is not all its own
            if early.top[1] > late.time and not late.part:
                early.top = (early.top[0], early.time)
            if late.top[0] < early.time and not early.part:
                late.top = (late.time, late.top[1])
    return found


def _parted(tops: Mask, back: Background) -> Mask:
    """Of two maxima with no true valley between them, as on a jagged top, the taller stays."""
    places = np.flatnonzero(tops)
    parted = np.zeros(tops.shape, dtype=bool)
    if not len(places):
        return parted
    heights = back.height.take(places)
    depths = np.maximum(_VALLEY_NOISES * back.local_noise.take(places), _VALLEY_SHARE * heights)
    # A valley parts a top from a taller one if it lies under this level.
    levels = heights - np.minimum(depths, heights / 2)
    valleys = np.roll(np.minimum.reduceat(back.height.ravel(), places), 1)
    valleys[np.diff(places // tops.shape[1], prepend=-1) > 0] = -np.inf
    kept: list[tuple[int, float, float, float]] = []
    valley = np.inf
    for place, height, level, before in zip(
        places.tolist(), heights.tolist(), levels.tolist(), valleys.tolist(), strict=True
    ):
        valley = min(valley, before)
        while (
            kept
            and kept[-1][1] < height
            and not _is_valley(valley, kept[-1][2], place - kept[-1][0])
        ):
            valley = min(valley, kept.pop()[3])
        if not kept or kept[-1][1] < height or _is_valley(valley, level, place - kept[-1][0]):
            kept.append((place, height, level, valley))
            valley = np.inf
    parted.put([top[0] for top in kept], True)
    return parted


def _is_valley(lowest: float, level: float, columns: int) -> bool:
    return lowest == -np.inf or (lowest < level and columns > PER_WIDTH // 2)


def _is_hollow(shoulder: Candidate, other: Candidate, bend: Array, bend_noise: Array) -> bool:
    """A peak's own tail is hollow too, so only the stretch next to the shoulder counts."""
    first, last = sorted((shoulder.column, other.column))
    first, last = max(first, shoulder.column - PER_WIDTH), min(last, shoulder.column + PER_WIDTH)
    hollow = first + int(bend[first : last + 1].argmin())
    return bool(-bend[hollow] > max(bend_noise[hollow], _HOLLOW * shoulder.height))


def _described(
    mask: Mask, grid: Grid, back: Background, pointed: Array
) -> list[tuple[int, Candidate]]:
    """Each with its row. `pointed` is the table whose maximum gives the time."""
    row, column = np.nonzero(mask)
    left, middle, right = (
        pointed[row, (column + shift).clip(0, grid.size[row] - 1)] for shift in (-1, 0, 1)
    )
    vertex = (right - left) / np.maximum(2 * (2 * middle - left - right), 1e-300)
    time = grid.origin[row] + (column + vertex.clip(-0.5, 0.5)) * grid.step[row]
    height = back.height[row, column]
    (before, alone_before), (after, alone_after) = _half_tops(back.height, row, column)
    # Where a neighbour holds one side up, the other side counts for both.
    width = np.minimum(before + after, 2.5 * np.minimum(before, after)).clip(1)
    start = time - before * alone_before * grid.step[row]
    end = time + after * alone_after * grid.step[row]
    candidates = map(
        Candidate,
        column.tolist(),
        time.clip(grid.time[grid.first[row]], grid.time[grid.last[row]]).tolist(),
        height.tolist(),
        (height / back.local_noise[row, column]).tolist(),
        (width * _TO_HALF_HEIGHT / PER_WIDTH / SMOOTHED).tolist(),
        repeat(pointed is back.bend),
        zip(start.tolist(), end.tolist(), strict=True),
    )
    return list(zip(row.tolist(), candidates, strict=True))


def _half_tops(heights: Array, row: Index, column: Index) -> list[tuple[Array, Mask]]:
    """For either side: the columns from each apex to where its top ends, and whether it does so
    before a taller peak comes."""
    top, halves = heights[row, column], []
    for direction in (-1, 1):
        columns = (column[:, None] + direction * _OUTWARDS).clip(0, heights.shape[1] - 1)
        over = heights.take(row[:, None] * heights.shape[1] + columns) - _NEAR_TOP * top[:, None]
        under = rows.first(over < 0, len(_OUTWARDS) - 1)
        inner = np.where(under > 0, rows.at(over, under - 1), (1 - _NEAR_TOP) * top)
        distance = under + inner / (np.abs(inner) + np.abs(rows.at(over, under)) + 1e-300)
        halves.append(
            (distance, under < rows.first(over > (1 - _NEAR_TOP) * top[:, None], len(_OUTWARDS)))
        )
    return halves
