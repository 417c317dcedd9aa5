"""Take the flank of a larger neighbour out from under a small peak that rides on it.

The flank is continued as two exponentials. The baseline that is reported is the straight line with
the same area under it, so every area still follows from its bounds, its baseline and the raw points.
"""

from dataclasses import dataclass
from math import erfc, exp, log, pi, sqrt

import numpy as np

from pipeline.peaks.frame import PER_WIDTH, Frame
from pipeline.traces import FWHM_SIGMAS

# Distances are in peak widths from the rider's apex, positive towards the parent.
_CLEAR_OF_APEX, _ALONG_FLANK = 0.6, 0.4
_SLOW_RATE, _STEEP_RATE = 0.7, 12
_ROUNDS = 4
_UNDER_APEX, _UNDER_END, _UNDER_PAST, _MOST_UNDER = 0.2, 0.025, 0.015, 0.995
_TINY = 1e-30


@dataclass(frozen=True, slots=True)
class Skim:
    """The baseline at the valley and at the far bound.

    It is `needed` where the parent makes up much of the rider's height, and lasts beyond it. On a
    flank that ends sooner a drop line does as well.
    """

    near: float
    far: float
    needed: bool


def skim(
    frame: Frame, row: int, apex: float, valley: float, far: float, base: float, noise: float
) -> Skim | None:
    """`apex`, `valley` and `far` are columns. `base` is the level that a drop line would end on,
    and a flank within `noise` of it is none."""
    scale = PER_WIDTH * (1 if valley > far else -1)
    cut, end = (valley - apex) / scale, (far - apex) / scale

    def trace(distance: float) -> float:
        return max(
            float(np.interp(apex + scale * distance, frame.columns, frame.grid[row])) - base, _TINY
        )

    # The slow part is read beyond the rider.
    past = end - 2 * _ALONG_FLANK
    slow_rate = min(max(_rate(trace(past), trace(past + _ALONG_FLANK)), 0), _SLOW_RATE)
    tail = min(trace(at) * exp(-slow_rate * at) for at in (past, past + _ALONG_FLANK, end))

    def rest(distance: float, rider: float) -> float:
        own = rider * 0.5 ** (4 * distance**2)
        return max(trace(distance) - tail * exp(slow_rate * distance) - own, _TINY)

    # The steep part is read before it, where the rider adds to it; each round corrects the other.
    start, rider, steep, rate = max(cut, _CLEAR_OF_APEX), 0.0, 0.0, 0.0
    for _ in range(_ROUNDS):
        level = rest(start, rider)
        slowest = log(level / (rest(end, 0) + 0.005 * level)) / (start - end)
        rate = min(max(_rate(level, rest(start + _ALONG_FLANK, rider)), slowest, 0), _STEEP_RATE)
        steep = level * exp(-rate * start)
        rider = max(rest(0, 0) - steep, 0)

    distances = np.linspace(cut, end, 4 * PER_WIDTH)
    whole = np.array([trace(distance) for distance in distances.tolist()])
    flank = np.minimum(
        tail * np.exp(slow_rate * distances) + steep * np.exp(rate * distances), whole
    )
    # The rider has already lost to the parent what lies beyond the valley.
    lost = rider * sqrt(pi / 2) / FWHM_SIGMAS * erfc(cut * FWHM_SIGMAS / sqrt(2))
    mean = max(float(np.trapezoid(flank)) / (len(distances) - 1) - lost / (cut - end), 0)
    at_far = min(float(flank[-1]), mean)
    if mean > _MOST_UNDER * whole.mean():  # a skim that leaves nothing would make a peak vanish
        return None
    # A rider that is wider than its references reaches to `end` itself, but not to `past`.
    lasts = flank[-1] > _UNDER_END * trace(0) and trace(past) > _UNDER_PAST * trace(0) + noise
    at_near = 2 * mean - at_far
    # A flank that falls away from the valley cannot lie above it.
    needed = lasts and tail + steep > _UNDER_APEX * trace(0) and at_near <= trace(cut)
    return Skim(base + at_near, base + at_far, bool(needed))


def _rate(level: float, nearer: float) -> float:
    return log(nearer / level) / _ALONG_FLANK
