"""Lone points that a discharge or a dropout has thrown far off the trace.

They are left out when peaks are looked for, and stay in every area.
"""

import numpy as np

from pipeline.peaks.rows import Mask
from pipeline.traces import Array

_OVER_SLOPE, _OVER_NOISE, _OF_PEAK = 3, 5, 0.3
_AROUND = 4  # steps on either side
_MOST = 2  # in a row; more are its noise


def without_spikes(raw: Array, near: Mask) -> tuple[Array, list[tuple[int, int]]]:
    """The table with each spike put between its neighbours, and the spikes' rows and points.

    Only those count that could be mistaken for a peak in the part of their row that is `near`.
    """
    steps = raw[:, 1:] - raw[:, :-1]
    sizes = np.abs(steps)
    excess = np.minimum(sizes[:, 1:-2], sizes[:, 2:-1])
    excess *= excess > _OVER_SLOPE * np.maximum(sizes[:, :-3], sizes[:, 3:])
    highest = excess.max(axis=1)
    least = np.maximum(_OF_PEAK * (raw * near).max(axis=1), _OVER_NOISE * sizes.mean(axis=1))
    clean, spikes = raw, []
    for row in np.flatnonzero(highest > least).tolist():
        own = excess[row] * (steps[row, 1:-2] * steps[row, 2:-1] < 0)
        others = np.sort(own)[:-_MOST].max(initial=0)
        # On a sparse baseline, a few single counts are all the noise there is.
        noise = max(others, sizes[row, sizes[row] > 0].min())
        tall = own > max(_OVER_NOISE * noise, least[row])
        for point in (np.flatnonzero(tall & near[row, 2:-2]) + 2).tolist():
            before = sizes[row, max(point - 1 - _AROUND, 0) : point - 1]
            around = max(before.max(), sizes[row, point + 1 : point + 1 + _AROUND].max())
            if own[point - 2] > _OVER_SLOPE * around:
                clean = raw.copy() if clean is raw else clean
                clean[row, point] = (raw[row, point - 1] + raw[row, point + 1]) / 2
                spikes.append((row, point))
    return clean, spikes
