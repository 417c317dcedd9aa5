"""Where the signal at a compound's time is so high that finding no peak there proves nothing."""

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.rows import Mask
from pipeline.peaks.scene import Scene

_BACKGROUNDS, _SCATTERS = 3, 30


def obscured_rows(scene: Scene) -> Mask:
    """The plateau of an overloaded detector, or the flank of a far larger neighbour.

    It counts from the height of the references' peaks. A hump that they stand on too does not.
    """
    frame, back = scene.frame, scene.back
    usual = [
        (subject.expected.height or np.inf) + _BACKGROUNDS * subject.expected.background
        for subject in scene.subjects
        for _ in subject.rows
    ]
    centre = frame.column_near(frame.centre)
    lowest = np.where(frame.valid, back.smooth, np.inf).min(axis=1)
    level = np.minimum(rows.at(back.smooth, centre) - lowest, rows.at(frame.grid, centre))
    return (level > np.array(usual)) & (level > _SCATTERS * back.scatter)
