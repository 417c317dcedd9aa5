"""Stand a peak on its own feet, where its outline has taken in a hump, a dip or a step."""

from collections.abc import Sequence

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.candidates import Candidate
from pipeline.peaks.frame import PER_WIDTH
from pipeline.peaks.ground import (
    OFF_NOISES,
    OFF_SHARE,
    STRETCH,
    Ground,
    Line,
    read_ground,
    width_of,
)
from pipeline.peaks.outline import Outline
from pipeline.peaks.picking import Group, Pick
from pipeline.peaks.rows import Mask
from pipeline.peaks.scene import Scene, Subject
from pipeline.traces import Array

_MARGIN, _WIDEST = 1.1, 1.7
_SUNK = 0.1
_ALONG = np.linspace(0, 1, 9)
_NARROW_FALL, _SPECK = 0.7, 0.03
_NARROW_BEND = 0.011  # bend over height; a peak has 0.11, and one three times as wide has this


def stand_on_feet(scene: Scene, picks: Sequence[Pick], found: Outline) -> None:
    """Changes `found`. The lead ion moves the bounds of all, and each ion has its own baseline."""
    off_the_line, found.uneven[:] = _weigh_lines(scene, found)
    off = off_the_line.tolist()
    for subject, chosen in zip(scene.subjects, picks, strict=True):
        suspects = [row for row in subject.rows if off[row]]
        if suspects and chosen.group and subject.settings.shoulders != "drop":
            members = dict(zip(subject.rows, chosen.group.members, strict=True))
            alone = [row for row in suspects if _is_alone(scene, found, row, members[row])]
            if alone:
                _stand(scene, subject, chosen.group, found, alone)


def feet_of(extents: Array, scale: float = 1) -> Array:
    """The columns of both feet, counted from the apex, for a peak `scale` times as wide as usual."""
    feet: Array = np.ceil(_MARGIN * scale * PER_WIDTH * extents) * (-1, 1)
    return feet


def _weigh_lines(scene: Scene, found: Outline) -> tuple[Mask, Mask]:
    """The rows that are worth a closer look: above the line at a foot, or under it anywhere; and
    those that lie far under it."""
    frame, back = scene.frame, scene.back
    start, end = frame.column_of(found.start)[:, None], frame.column_of(found.end)[:, None]
    early, late = (level[:, None] for level in found.levels)
    feet = found.apex[:, None] + feet_of(found.extents.T)
    columns = np.rint(np.hstack([feet, start - 2 + (end - start + 4) * _ALONG])).astype(np.intp)
    line = early + (late - early) * (columns - start) / np.maximum(end - start, 1e-9)
    off = rows.at(back.smooth, columns) + back.slope[:, None] * columns - line
    height, noise = rows.at(back.height, found.apex), OFF_NOISES * back.white
    above, under = off[:, :2].max(axis=1), -off.min(axis=1)
    return np.maximum(above, under) > OFF_SHARE * height + noise, under > _SUNK * height + 2 * noise


def _is_alone(scene: Scene, found: Outline, row: int, own: Candidate | None) -> bool:
    """No neighbour is near that is as narrow as a peak. The top of a hump is a candidate too."""
    apex, heights = int(found.apex[row]), scene.back.height[row]
    first, last = apex + feet_of(found.extents[:, row])
    reach = STRETCH + PER_WIDTH
    for other in scene.candidates[row]:
        if not first - reach < other.column < last + reach:
            continue
        if other.cut_before is not None:
            return False
        if other is own or other.unresolved or other.height < _SPECK * heights[apex]:
            continue
        outwards = heights[other.column :: 1 if other.column > apex else -1][: PER_WIDTH + 2]
        pointed = scene.back.bend[row, other.column] > _NARROW_BEND * other.height
        if pointed and outwards.min() < _NARROW_FALL * other.height:
            return False
    return True


def _stand(scene: Scene, subject: Subject, group: Group, found: Outline, alone: list[int]) -> None:
    frame, lead = scene.frame, subject.rows.start + group.lead
    start, end = frame.column_of(found.start), frame.column_of(found.end)
    drawn = {r: Line(start[r], end[r], *(level[r] for level in found.levels)) for r in subject.rows}

    def read(row: int, columns: Array) -> Ground | None:
        first, last = np.rint(columns).astype(int).tolist()
        trace, jitter = frame.grid[row, : frame.size[row]], scene.back.jitter[row]
        return read_ground(trace, jitter, (first, last), drawn[row], subject.expected.wings)

    grounds, bounds = dict[int, Ground | None](), np.array([found.start[lead], found.end[lead]])
    if lead in alone and not subject.settings.window:
        feet = _own_feet(
            frame.grid[lead, : frame.size[lead]], found.apex[lead], found.extents[:, lead]
        )
        grounds[lead] = ground = None if feet is None else read(lead, feet)
        if ground:
            line = ground.line
            bounds = frame.origin[lead] + np.array([line.start, line.end]) * frame.step[lead]
    for row in subject.rows:
        columns = (bounds - frame.origin[row]) / frame.step[row]
        ground = read(row, columns) if row in alone and row not in grounds else grounds.get(row)
        levels = drawn[row].at(columns)
        if ground:
            levels = ground.line.at(columns) - found.depth[row] * scene.back.scatter[row]
            found.fused[row] = found.skimmed[row] = False
            found.uneven[row] = ground.uneven
        found.start[row], found.end[row] = bounds
        found.levels[0][row], found.levels[1][row] = levels


def _own_feet(trace: Array, apex: int, extents: Array) -> Array | None:
    """The references' extent, widened as this peak is. None if it is far wider than they are."""
    scale = 1.0
    while scale < _WIDEST:
        feet: Array = apex + feet_of(extents, scale)
        first, last = feet.astype(int).tolist()
        if first < 0 or last >= len(trace):
            return None
        own = Line(first, last, trace[first], trace[last]).under(trace)
        top = own[apex - first - 1 : apex - first + 2].max()
        if top <= 0:
            return None
        width = width_of(own, top) / PER_WIDTH
        if width < 1.05 * scale:
            return feet
        scale = width
    return None
