"""The valleys that part a chosen peak from its neighbours."""

import numpy as np

from pipeline.peaks.candidates import Candidate
from pipeline.peaks.picking import Group
from pipeline.peaks.scene import Scene, Subject
from pipeline.traces import Array

_RIDER_SHARE = 0.03
_PARENT_TIMES = 4


def note_neighbours(
    scene: Scene, subject: Subject, group: Group, valleys: Array, parents: Array, nearest: Array
) -> None:
    """Fill in, for each ion: the valleys' columns on both sides, the heights of the peaks beyond them
    that it could ride on, and the distance to the nearest one."""
    frame, cuts = scene.frame, {}
    for row, member in zip(subject.rows, group.members, strict=True):
        candidates = scene.candidates[row]
        if member is None or len(candidates) < 2:
            continue
        place = next(i for i, candidate in enumerate(candidates) if candidate is member)
        distances = []
        for side, others in enumerate(
            (range(place - 1, -1, -1), range(place + 1, len(candidates)))
        ):
            number = next((i for i in others if _is_neighbour(candidates[i], member, subject)), -1)
            if number < 0:
                continue
            other, later = candidates[number], candidates[number + 1 - side]
            if later.cut_before is not None:
                cuts[side] = frame.origin[row] + later.cut_before * frame.step[row]
            valleys[side, row] = _lowest_between(scene, row, member, other, later.valley_before)
            # Peaks of like size that the batch parts are parted in the same way every time.
            alike = side in cuts and other.height < _PARENT_TIMES * member.height
            parents[side, row] = 0 if alike else other.height
            distances.append(abs(other.time - member.time))
        nearest[row] = min(distances, default=np.nan)
    for side, time in cuts.items():
        own = slice(subject.rows.start, subject.rows.stop)
        valleys[side, own] = (time - frame.origin[own]) / frame.step[own]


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


def _lowest_between(scene: Scene, row: int, own: Candidate, other: Candidate, valley: int) -> float:
    """The valley's column. Where noise allows it is taken unsmoothed: smoothing pushes it aside."""
    low, high = sorted((own.column, other.column))
    if min(own.clarity, other.clarity) < 12 or not low < valley < high:
        return min(max(valley, low + 1), high - 1)
    first, last = max(valley - 2, low + 1), min(valley + 2, high - 1)
    near = scene.frame.grid[row, first - 1 : last + 2].tolist()
    place = min(range(1, len(near) - 1), key=near.__getitem__)
    left, middle, right = near[place - 1 : place + 2]
    if middle > min(left, right):
        return valley
    return first - 1 + place + float((left - right) / max(2 * (left + right - 2 * middle), 1e-300))
