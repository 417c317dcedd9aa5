"""The peaks that each trace holds, before any is taken for the compound."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.background import Background
from pipeline.peaks.frame import PER_WIDTH, Frame

_LEAST_HEIGHT = 3.0
_LEAST_CLARITY = 2.6
_VALLEY_DEPTH = 3.0
_SHOULDER_BEND = 4.0
_LEAST_HOLLOW = (
    0.012  # a tenth of a Gaussian's bend; the straight front of an overloaded peak has less
)
_HOLLOW_REACH = 1.1 * PER_WIDTH
_BUMP_BEND = 2.0
_BUMP_APART = 1.25 * PER_WIDTH
_CLEAR_OF_TOP = 4  # columns; on a flank the lowest point would be the bump's own top


@dataclass(slots=True)
class Candidate:
    """`strength` is the height in units of the baseline's noise, and `clarity` in units of the
    noise on the peak itself. `valley_before` is the column that parts it from the one before.

    An `unresolved` one is a bump on another's flank that noise could explain. It matters only
    where a peak is expected. An `inferred` one rests on the batch's pattern as well, and
    `cut_before` is the valley as that pattern places it.
    """

    column: int
    time: float
    height: float
    strength: float
    clarity: float
    is_shoulder: bool
    bend: float
    valley_before: int = 0
    unresolved: bool = False
    inferred: bool = False
    cut_before: float | None = None


def find_candidates(frame: Frame, back: Background) -> list[list[Candidate]]:
    """For each row, in order of time: maxima and shoulders that noise does not explain."""
    tall = back.height > _LEAST_HEIGHT * back.noise[:, None]
    tops = rows.maxima(np.where(frame.valid, back.smooth, -np.inf)) & tall
    bend_noise = back.jitter * back.bend_gain[:, None]
    shoulders = rows.maxima(back.bend) & tall & (back.bend > _BUMP_BEND * bend_noise)
    shoulders &= (frame.columns > 2) & (frame.columns < frame.size[:, None] - 3)
    for shift in range(1, PER_WIDTH // 2 + 1):
        shoulders[:, shift:] &= ~tops[:, :-shift]
        shoulders[:, :-shift] &= ~tops[:, shift:]
    row, column = np.nonzero((tops | shoulders) & frame.valid)
    is_shoulder = ~tops[row, column]
    before, after = np.maximum(column - 1, 0), np.minimum(column + 1, frame.size[row] - 1)
    left, middle, right = (
        np.where(is_shoulder, back.bend[row, c], back.smooth[row, c])
        for c in (before, column, after)
    )
    vertex = np.clip(
        (right - left) / np.maximum(2 * (2 * middle - left - right), 1e-300), -0.5, 0.5
    )
    time = frame.origin[row] + (column + vertex) * frame.step[row]
    height = back.height[row, column]
    facts = zip(
        column.tolist(),
        np.clip(time, frame.time[row, 0], frame.time[row, -1]).tolist(),
        height.tolist(),
        (height / back.noise[row]).tolist(),
        (height / back.jitter[row, column]).tolist(),
        is_shoulder.tolist(),
        (back.bend[row, column] / bend_noise[row, column]).tolist(),
        strict=True,
    )
    found: list[list[Candidate]] = [[] for _ in frame.size]
    merged: dict[int, list[Candidate]] = {}
    for index, fact in zip(row.tolist(), facts, strict=True):
        new = Candidate(*fact)
        lost = (
            [new]
            if new.is_shoulder and new.bend < _SHOULDER_BEND
            else _add(found[index], new, back, index)
        )
        merged.setdefault(index, []).extend(
            c for c in lost if c.clarity > _LEAST_HEIGHT and c.strength > 8
        )
    found = [[c for c in kept if c.clarity >= _LEAST_CLARITY] for kept in found]
    for index, bumps in merged.items():
        _add_bumps(found[index], bumps, back.height[index])
    return found


def _add_bumps(kept: list[Candidate], bumps: list[Candidate], heights: np.ndarray) -> None:
    for bump in sorted(bumps, key=lambda bump: -bump.bend) if kept else ():
        if all(abs(bump.column - other.column) >= _BUMP_APART for other in kept):
            bump.unresolved = True
            place = sum(other.column < bump.column for other in kept)
            kept.insert(place, bump)
            for early, late in pairwise(kept[max(place - 1, 0) : place + 2]):
                span = heights[early.column + _CLEAR_OF_TOP : late.column - _CLEAR_OF_TOP + 1]
                late.valley_before = early.column + _CLEAR_OF_TOP + int(span.argmin())


def _add(kept: list[Candidate], new: Candidate, back: Background, row: int) -> list[Candidate]:
    """Append `new`. Where nothing parts it from the last, as on a jagged top, the taller stays.

    Returns those that did not.
    """
    lost: list[Candidate] = []
    while kept:
        valley = _valley(kept[-1], new, back, row)
        if valley is not None:
            new.valley_before = valley
            break
        if kept[-1].height >= new.height:
            return [*lost, new]
        lost.append(kept.pop())
    kept.append(new)
    return lost


def _valley(early: Candidate, late: Candidate, back: Background, row: int) -> int | None:
    between = slice(early.column, late.column + 1)
    if late.column - early.column < 0.6 * PER_WIDTH:
        return None
    heights = back.height[row, between]
    low = int(heights.argmin())
    smaller = early if early.height < late.height else late
    depth = smaller.height - heights[low]
    if depth > 0.5 * smaller.height or (
        depth > _VALLEY_DEPTH * smaller.height / smaller.clarity and depth > 0.03 * smaller.height
    ):
        return early.column + low
    if min(early.bend, late.bend) < _SHOULDER_BEND or late.column - early.column < 0.8 * PER_WIDTH:
        return None
    bends = back.bend[row, between]
    # A large peak's own tail is hollow too, and most so far from the shoulder that rides on it.
    near = np.abs(np.arange(early.column, late.column + 1) - smaller.column) <= _HOLLOW_REACH
    hollow = int(np.where(near, bends, np.inf).argmin())
    needed = _SHOULDER_BEND * back.jitter[row, early.column + hollow] * back.bend_gain[row]
    if -bends[hollow] < max(
        needed, 0.15 * back.bend[row, smaller.column], _LEAST_HOLLOW * smaller.height
    ):
        return None
    if 0 < low < len(heights) - 1:
        return early.column + low
    # A shoulder has no valley. It parts where the trace is flattest, on its side of the hollow.
    flat = np.abs(np.diff(heights))
    side = slice(0, max(hollow, 1)) if smaller is early else slice(min(hollow, len(flat) - 1), None)
    flattest = (side.start or 0) + int(flat[side].argmin())
    return early.column + (flattest + hollow + 1) // 2
