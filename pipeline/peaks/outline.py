"""From picks to bounds that all ions of a compound share, and to the baselines under them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.bounds import baseline, resting_level, walk
from pipeline.peaks.frame import PER_WIDTH
from pipeline.peaks.picking import Pick
from pipeline.peaks.rows import Index, Mask
from pipeline.peaks.scene import Scene
from pipeline.peaks.skim import skim
from pipeline.peaks.valleys import note_neighbours
from pipeline.traces import Array

BASELINE_DEPTH = 0.5
"""Analysts draw a baseline along the troughs of the noise; its mean is unbiased. See docs/integration.md."""

_ROOM_WIDTHS = 1.2
_FUSED_SHARE = 0.05
_MOST_NOISE = 6  # times what the scatter of the raw points explains


@dataclass(frozen=True, slots=True)
class Outline:
    """By row of the frame. `start` and `end` are times. `drops` tells, for each side, where an ion
    of the compound ends at a valley. `extents` and `depth` are those that it was drawn by."""

    apex: Index
    start: Array
    end: Array
    levels: tuple[Array, Array]
    drops: list[Mask]
    fused: Mask
    skimmed: Mask
    uneven: Mask
    neighbour: Array
    extents: Array
    depth: Array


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
            note_neighbours(scene, subject, chosen.group, valleys, beside, neighbour)
    apex = np.clip(frame.column_near(times), 0, frame.size - 1)
    height = np.maximum(rows.at(back.height, apex), back.noise)
    # In a window full of peaks they pass for noise, and their flanks would pass for baseline.
    back = replace(back, noise=np.minimum(back.noise, _MOST_NOISE * back.white))
    sides, edges, fused = [], [], []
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
        fused.append(touching)
        parents[touching & (beside[index] >= np.maximum(beside.max(axis=0), height))] = direction
        sides.append(side)
    start, end = (np.clip(edge, frame.time[:, 0], frame.time[:, -1]) for edge in edges)
    levels = baseline(
        frame,
        back,
        apex,
        (sides[0], sides[1]),
        frame.column_of(start),
        frame.column_of(end),
        depth,
        fused,
    )
    drops = [np.isin(lead, lead[touching]) for touching in fused]
    found = Outline(
        apex,
        start,
        end,
        levels,
        drops,
        fused[0] | fused[1],
        np.zeros(len(lead), dtype=bool),
        np.zeros(len(lead), dtype=bool),
        neighbour,
        extents,
        depth,
    )
    # The parent's tail is read beyond the rider, where no third peak may be.
    beyond = np.abs(np.where(parents < 0, valleys[1], valleys[0]) - apex) / PER_WIDTH
    hemmed_in = beyond < np.where(parents < 0, extents[1], extents[0]) + _ROOM_WIDTHS
    parents[(shoulders < 0) | hemmed_in | ~np.isnan(fixed[0])] = 0
    for row in np.flatnonzero(parents * skimming).tolist():
        ions = lead == lead[row] if row == lead[row] else None
        extent = extents[int(parents[row] < 0), row]
        _skim(scene, found, row, int(parents[row]), extent, ions, bool(shoulders[row]))
    return found


def _skim(
    scene: Scene,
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
    frame, bounds = scene.frame, (found.start, found.end)
    apex = float(found.apex[row])
    valley, last = (frame.column_of(bounds[index])[row] for index in (near, far))
    if ions is not None:
        last = apex - side * min(abs(last - apex), extent * PER_WIDTH)
    if (valley - apex) * side <= 0 or (apex - last) * side <= 0:
        return
    base, noise = min(level[row] for level in found.levels), 2 * scene.back.scatter[row]
    skimmed = skim(frame, row, apex, valley, last, base, noise)
    if skimmed and (always or skimmed.needed):
        if ions is not None:
            bounds[far][ions] = frame.origin[row] + frame.step[row] * last
        found.levels[near][row], found.levels[far][row] = skimmed.near, skimmed.far
        found.skimmed[row] = True
