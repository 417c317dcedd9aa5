"""From picks to bounds that all ions of a compound share, and to the baselines under them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.bounds import Side, baseline, resting_level, walk
from pipeline.peaks.candidates import Candidate
from pipeline.peaks.frame import PER_WIDTH
from pipeline.peaks.picking import Pick
from pipeline.peaks.rows import Index, Mask
from pipeline.peaks.scene import Scene, Subject
from pipeline.traces import Array

BASELINE_DEPTH = 0.5
"""Analysts draw a baseline along the troughs of the noise; its mean is unbiased. See docs/integration.md."""

_RIDER_SHARE = 0.03
_SKIM_RATIO = 15
_FUSED_SHARE = 0.05


@dataclass(frozen=True, slots=True)
class Outline:
    """By row of the frame. `start` and `end` are times."""

    apex: Index
    start: Array
    end: Array
    levels: tuple[Array, Array]
    fused: Mask
    skimmed: Mask
    neighbour: Array


def outline(scene: Scene, picks: Sequence[Pick]) -> Outline:
    """The lead ion sets the bounds. Another ion moves one only to keep its own neighbour out."""
    frame, back = scene.frame, scene.back
    lead, times = np.arange(len(frame.size)), frame.centre.copy()
    extents, fixed = np.zeros((2, len(lead))), np.full((2, len(lead)), np.nan)
    valleys, beside = (
        np.array([[-np.inf], [np.inf]]).repeat(len(lead), axis=1),
        np.zeros((2, len(lead))),
    )
    neighbour, shoulders = np.full(len(lead), np.nan), np.zeros(len(lead))
    depth = np.full(len(lead), BASELINE_DEPTH)
    for subject, chosen in zip(scene.subjects, picks, strict=True):
        own = slice(subject.rows.start, subject.rows.stop)
        extents[0, own], extents[1, own] = subject.expected.before, subject.expected.after
        if subject.settings.window:
            fixed[0, own], fixed[1, own] = subject.settings.window
        if subject.settings.baseline_depth is not None:
            depth[own] = subject.settings.baseline_depth
        if subject.settings.shoulders:
            shoulders[own] = 1 if subject.settings.shoulders == "skim" else -1
        if chosen.group:
            lead[own], times[own] = subject.rows.start + chosen.group.lead, chosen.group.time
            _note_neighbours(scene, subject, chosen, valleys, beside, neighbour)
    apex = np.clip(frame.column_near(times), 0, frame.size - 1)
    height = np.maximum(rows.at(back.height, apex), back.noise)
    sides, edges, fused, skim = (
        [],
        [],
        np.zeros(len(lead), dtype=bool),
        np.zeros(len(lead), dtype=bool),
    )
    resting = resting_level(frame, back, height)
    for index, direction in enumerate((-1, 1)):
        least = np.rint(extents[index] * PER_WIDTH).astype(np.intp)
        side = walk(frame, back, apex, height, direction, least, resting)
        reach = np.minimum(np.maximum(side.foot, least), side.limit)[lead] * frame.step
        to_valley = np.maximum(
            direction * (frame.time_of(valleys[index]) - times), 0.3 * frame.width
        )
        # A qualifier's neighbour matters only if much of it would lie inside the bounds.
        at_bound = rows.at(back.height, frame.column_near(times + direction * reach))
        counts = (lead == np.arange(len(lead))) | (at_bound > 0.2 * height + 3 * back.noise)
        cut = np.full(len(lead), np.inf)
        np.minimum.at(cut, lead, np.where(counts, to_valley, np.inf))
        edge = times + direction * np.minimum(reach, cut[lead])
        edges.append(np.where(np.isnan(fixed[index]), edge, fixed[index]))
        valley = rows.at(back.height, frame.column_near(edges[-1]))
        touching = (to_valley <= reach + frame.width / 2) & (
            valley > _FUSED_SHARE * height + 3 * back.noise
        )
        rider = (beside[index] > _SKIM_RATIO * height) & (valley > 0.6 * height)
        rider |= (beside[index] > _SKIM_RATIO / 2 * height) & (valley > 0.8 * height)
        fused |= touching
        skim |= touching & np.where(shoulders, (shoulders > 0) & (beside[index] > height), rider)
        sides.append(side)
    for row in np.flatnonzero(skim & (lead == np.arange(len(lead))) & np.isnan(fixed[0])).tolist():
        ions, touches = (
            lead == row,
            _tangent(scene, row, int(apex[row]), edges[0][row], edges[1][row]),
        )
        if touches:
            edges[0][ions], edges[1][ions] = touches
    # A skim that leaves nothing would make a peak vanish; a drop line then parts it.
    skim &= _over_chord(scene, edges[0], edges[1]) > 0 if skim.any() else False
    start = np.clip(edges[0], frame.time[:, 0], frame.time[:, -1])
    end = np.clip(edges[1], frame.time[:, 0], frame.time[:, -1])
    pair: tuple[Side, Side] = (sides[0], sides[1])
    levels = baseline(
        frame, back, apex, pair, frame.column_of(start), frame.column_of(end), skim, depth
    )
    return Outline(apex, start, end, levels, fused, skim, neighbour)


def _tangent(
    scene: Scene, row: int, apex: int, start: float, end: float
) -> tuple[float, float] | None:
    """Where a straight line that passes under a rider touches the trace, before and after it."""
    frame, smooth = scene.frame, scene.back.smooth[row]
    origin, step = float(frame.origin[row]), float(frame.step[row])
    before = np.arange(max(round((start - origin) / step) - PER_WIDTH // 2, 0), apex)[:, None]
    after = np.arange(apex + 1, min(round((end - origin) / step) + PER_WIDTH // 2, frame.size[row]))
    if not (before.size and after.size):
        return None
    under = smooth[before] + (smooth[after] - smooth[before]) * (apex - before) / (after - before)
    first, last = np.unravel_index(under.argmin(), under.shape)
    if after[last] - before[first, 0] < PER_WIDTH:
        return None
    return origin + step * int(before[first, 0]), origin + step * int(after[last])


def _over_chord(scene: Scene, start: Array, end: Array) -> Array:
    """The mean height of each row over the line that joins its trace at the two times."""
    frame, smooth = scene.frame, scene.back.smooth
    first, last = (frame.column_near(time) for time in (start, end))
    inside = (frame.columns >= first[:, None]) & (frame.columns <= last[:, None])
    return rows.mean(smooth, inside) - (rows.at(smooth, first) + rows.at(smooth, last)) / 2


def _note_neighbours(
    scene: Scene, subject: Subject, chosen: Pick, valleys: Array, beside: Array, nearest: Array
) -> None:
    """For each ion: the valleys towards the next peaks, their heights, and the nearest one's distance."""
    group = chosen.group
    for row, member in zip(subject.rows, group.members if group else (), strict=False):
        candidates = scene.candidates[row]
        if member is None or len(candidates) < 2:
            continue
        place = next(i for i, candidate in enumerate(candidates) if candidate is member)
        distances = []
        for index, others in enumerate(
            (range(place - 1, -1, -1), range(place + 1, len(candidates)))
        ):
            other = next((i for i in others if _is_neighbour(candidates[i], member, subject)), None)
            if other is not None:
                valleys[index, row] = _lowest_between(scene, row, candidates, other, index, member)
                beside[index, row] = candidates[other].height
                distances.append(abs(candidates[other].time - member.time))
        nearest[row] = min(distances, default=np.nan)


def _is_neighbour(other: Candidate, own: Candidate, subject: Subject) -> bool:
    """A ripple on a large peak's flank belongs to that peak, unless the references show one there."""
    if other.unresolved:
        offset, expected = other.time - own.time, subject.expected
        if not any(
            abs(known.offset - offset) < 0.5 * expected.width for known in expected.neighbours
        ):
            return False
    share = _RIDER_SHARE if other.is_shoulder else _RIDER_SHARE / 5
    return other.height > share * own.height and other.strength > 5


def _lowest_between(
    scene: Scene, row: int, candidates: Sequence[Candidate], other: int, after: int, own: Candidate
) -> float:
    """The valley's column. Where noise allows it is taken unsmoothed: smoothing pushes it aside."""
    valley = candidates[other if after else other + 1].valley_before
    low, high = sorted((own.column, candidates[other].column))
    if min(own.clarity, candidates[other].clarity) < 12 or not low < valley < high:
        return min(max(valley, low + 1), high - 1)
    first, last = max(valley - 2, low + 1), min(valley + 2, high - 1)
    near = scene.frame.grid[row, first - 1 : last + 2].tolist()
    place = min(range(1, len(near) - 1), key=near.__getitem__)
    left, middle, right = near[place - 1 : place + 2]
    if middle > min(left, right):
        return valley
    return first - 1 + place + float((left - right) / max(2 * (left + right - 2 * middle), 1e-300))
