"""Where finding no peak proves nothing: the signal is too high, or there is none."""

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.frame import PER_WIDTH
from pipeline.peaks.rows import Mask
from pipeline.peaks.scene import Scene, Subject

_BACKGROUNDS, _SCATTERS = 3, 30
_SILENT_WIDTHS = 2
_HIDES = 3  # a flank hides a peak that is a third as high as itself
_CLIFF_HIDES = 1.4  # over two widths, in heights of the weakest reference
_STEEP_HIDES, _STEEP_WIDTHS, _STEEP_NOISES = 0.7, 2.5, 8


def is_silent(scene: Scene) -> bool:
    """Every trace is flat at its compound's time, though a working instrument shows noise there."""
    frame = scene.frame
    at_times = rows.at(frame.grid, frame.column_near(frame.centre))
    if at_times.any() or not any(subject.expected.restless for subject in scene.subjects):
        return False
    near = np.abs(frame.time - frame.centre[:, None]) <= _SILENT_WIDTHS * frame.width[:, None]
    return not (frame.raw * near).any()


def obscured_rows(scene: Scene) -> Mask:
    """The plateau of an overloaded detector, the flank of a far larger neighbour, or a cliff in the background.

    It counts from the height that would hide the weakest reference. A hump that they stand on too does not.
    """
    frame, back = scene.frame, scene.back
    usual = [
        min(subject.expected.height or np.inf, _HIDES * (subject.expected.least_height or np.inf))
        + _BACKGROUNDS * subject.expected.background
        for subject in scene.subjects
        for _ in subject.rows
    ]
    centre = frame.column_near(frame.centre)
    lowest = np.where(frame.valid, back.smooth, np.inf).min(axis=1)
    level = np.minimum(rows.at(back.smooth, centre) - lowest, rows.at(frame.grid, centre))
    around = centre[:, None] + (-PER_WIDTH, PER_WIDTH)
    cliff = np.abs(np.diff(rows.at(back.smooth, around) - rows.at(back.height, around)))[:, 0]
    least = [s.expected.least_height or np.inf for s in scene.subjects for _ in s.rows]
    steep = cliff > np.maximum(_CLIFF_HIDES * np.array(least), _STEEP_NOISES * back.noise)
    return steep | ((level > np.array(usual)) & (level > _SCATTERS * back.scatter))


def is_on_steep_flank(scene: Scene, subject: Subject) -> bool:
    """For a compound with no peak. Near a neighbour's top, all of the signal at its time can be
    the compound's, with no bump to show it."""
    frame, back, row = scene.frame, scene.back, subject.rows.start
    time, least = subject.time + subject.drift, subject.expected.least_height
    reach = _STEEP_WIDTHS * subject.expected.width
    if not (least and any(abs(other.time - time) < reach for other in scene.candidates[row])):
        return False
    column = round((time - frame.origin[row]) / frame.step[row])
    level = back.height[row, min(max(column, 0), frame.size[row] - 1)]
    return bool(level > max(_STEEP_HIDES * least, _STEEP_NOISES * back.noise[row]))
