"""Where finding no peak proves nothing: the signal is too high or too noisy, or there is none."""

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.frame import PER_WIDTH, Frame
from pipeline.peaks.noise import PEAK_TO_PEAK_SIGMAS, Noise
from pipeline.peaks.rows import Mask
from pipeline.peaks.scene import Scene, Subject
from pipeline.traces import Array

_BACKGROUNDS, _SCATTERS = 3, 30
_SILENT_WIDTHS = 2
_HIDES = 3  # a flank hides a peak that is a third as high as itself
_CLIFF_NOISES = 4
_NOISES_HIDE, _SPANS_HIDE, _NOISIER = 5, 1.5, 3
_GAP_STEPS = 3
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
    """An overloaded detector, the flank of a far larger neighbour, or a cliff or pit in the background.

    It counts from the height that would hide the weakest reference. A hump that they stand on too does not.
    """
    frame, back = scene.frame, scene.back
    expected, least = [subject.expected for subject in scene.subjects], _least_heights(scene)
    usual = np.minimum(scene.by_row([e.height or np.inf for e in expected]), _HIDES * least)
    usual += _BACKGROUNDS * scene.by_row([e.background for e in expected])
    centre = frame.column_near(frame.centre)
    lowest = np.where(frame.valid, back.smooth, np.inf).min(axis=1)
    level = np.minimum(rows.at(back.smooth, centre) - lowest, rows.at(frame.grid, centre))
    around = centre[:, None] + PER_WIDTH * np.array([-3, -1, 0, 1, 3])
    ground = (rows.at(back.smooth, around) - rows.at(back.height, around)).T
    cliff = np.abs(ground[3] - ground[1]) / 2
    pit = np.minimum(ground[0], ground[4]) - ground[1:4].min(axis=0)
    steep = np.maximum(cliff, pit) > np.maximum(_STEEP_HIDES * least, _CLIFF_NOISES * back.noise)
    return steep | ((level > usual) & (level > _SCATTERS * back.scatter))


def noisy_rows(scene: Scene, noise: Noise) -> Mask:
    """Far noisier than the references, and enough to hide their weakest or to bring it under S/N 3."""
    frame, back = scene.frame, scene.back
    least, usual = _least_heights(scene), scene.by_row([s.expected.noise for s in scene.subjects])
    jitter = rows.at(back.jitter, frame.column_near(frame.centre))
    hides = jitter > np.maximum(least / _NOISES_HIDE, _NOISIER * usual)
    usual_span = PEAK_TO_PEAK_SIGMAS * usual * back.scatter / back.white
    buries = noise.peak_to_peak > np.maximum(least / _SPANS_HIDE, _NOISIER * usual_span)
    noisy: Mask = hides | (buries & noise.measured)
    return noisy


def _least_heights(scene: Scene) -> Array:
    return scene.by_row([subject.expected.least_height or np.inf for subject in scene.subjects])


def gapped_rows(frame: Frame, apex: Array) -> Mask:
    """Points are missing for a whole width or more, within a width of the expected time or the `apex`."""
    long = frame.steps > np.maximum(frame.width, _GAP_STEPS * frame.interval)[:, None]
    if long.any():
        long &= frame.time[:, :-1] < (np.maximum(apex, frame.centre) + frame.width)[:, None]
        long &= frame.time[:, 1:] > (np.minimum(apex, frame.centre) - frame.width)[:, None]
    gapped: Mask = long.any(axis=1)
    return gapped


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
