"""From picks to bounds that all ions of a compound share, and to the baselines under them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.bounds import baseline, resting_level, walk
from pipeline.peaks.candidates import Candidate
from pipeline.peaks.frame import PER_WIDTH, Frame
from pipeline.peaks.picking import Pick
from pipeline.peaks.rows import Index, Mask
from pipeline.peaks.scene import Scene, Subject
from pipeline.peaks.skim import skim
from pipeline.traces import Array

BASELINE_DEPTH = 0.5
"""Analysts draw a baseline along the troughs of the noise; its mean is unbiased. See docs/integration.md."""

_RIDER_SHARE = 0.03
_ROOM_WIDTHS = 1.2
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


def outline(scene: Scene, picks: Sequence[Pick], skimming: bool = True) -> Outline:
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
    sides, edges, fused = [], [], np.zeros(len(lead), dtype=bool)
    parents = np.zeros(len(lead), dtype=np.intp)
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
        fused |= touching
        parents[touching & (beside[index] >= np.maximum(beside.max(axis=0), height))] = direction
        sides.append(side)
    start, end = (np.clip(edge, frame.time[:, 0], frame.time[:, -1]) for edge in edges)
    levels = baseline(
        frame, back, apex, (sides[0], sides[1]), frame.column_of(start), frame.column_of(end), depth
    )
    found = Outline(apex, start, end, levels, fused, np.zeros(len(lead), dtype=bool), neighbour)
    # The parent's tail is read beyond the rider, where no third peak may be.
    beyond = np.abs(np.where(parents < 0, valleys[1], valleys[0]) - apex) / PER_WIDTH
    hemmed_in = beyond < np.where(parents < 0, extents[1], extents[0]) + _ROOM_WIDTHS
    parents[(shoulders < 0) | hemmed_in | ~np.isnan(fixed[0])] = 0
    for row in np.flatnonzero(parents * skimming).tolist():
        ions = lead == lead[row] if row == lead[row] else None
        extent = extents[int(parents[row] < 0), row]
        _skim(frame, found, row, int(parents[row]), extent, ions, bool(shoulders[row]))
    return found


def _skim(
    frame: Frame,
    found: Outline,
    row: int,
    side: int,
    extent: float,
    ions: Mask | None,
    always: bool,
) -> None:
    """Raise a rider's baseline, unless a drop line does as well. Its parent is on `side`.

    A rider's trace falls for as long as its parent's, so the lead ion ends all `ions` at its `extent`.
    """
    near, far = (0, 1) if side < 0 else (1, 0)
    bounds = (found.start, found.end)
    apex = float(found.apex[row])
    valley, last = (frame.column_of(bounds[index])[row] for index in (near, far))
    if ions is not None:
        last = apex - side * min(abs(last - apex), extent * PER_WIDTH)
    if (valley - apex) * side <= 0 or (apex - last) * side <= 0:
        return
    skimmed = skim(frame, row, apex, valley, last, min(level[row] for level in found.levels))
    if skimmed and (always or skimmed.needed):
        if ions is not None:
            bounds[far][ions] = frame.origin[row] + frame.step[row] * last
        found.levels[near][row], found.levels[far][row] = skimmed.near, skimmed.far
        found.skimmed[row] = True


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
