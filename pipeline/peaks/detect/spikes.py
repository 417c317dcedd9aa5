"""Lone points that a discharge or a dropout has thrown far off the trace.

They are left out when peaks are looked for, and stay in every area.
"""

import numpy as np

from pipeline.peaks.detect.rows import Index, Mask
from pipeline.traces import Array

_OVER_SLOPE, _OVER_NOISE, _OF_PEAK = 3, 5, 0.3
_AROUND = 4  # steps on either side
_MOST = 2  # in a trace; more are its noise


def without_spikes(raw: Array, first: Index, near: Mask) -> tuple[Array, list[tuple[int, int]]]:
    """The points with each spike put between its neighbours, and the spikes' rows and points.

    Each row starts at its `first` point. Only those spikes count that could be mistaken for a peak
    in the part of their row that is `near`.
    """
    steps = np.diff(raw, append=raw[-1])
    steps[first - 1] = 0
    sizes, excess = np.abs(steps), np.zeros(len(raw))
    excess[2:-1] = np.minimum(sizes[1:-2], sizes[2:-1]) * (steps[1:-2] * steps[2:-1] < 0)
    excess[2:-1] *= excess[2:-1] > _OVER_SLOPE * np.maximum(sizes[:-3], sizes[3:])
    count = np.diff(first, append=len(raw))
    least = np.maximum(
        _OF_PEAK * np.maximum.reduceat(raw * near, first),
        _OVER_NOISE * np.add.reduceat(sizes, first) / count,
    )
    clean, spikes = raw, []
    for row in np.flatnonzero(np.maximum.reduceat(excess, first) > least).tolist():
        own = slice(first[row], first[row] + count[row])
        # On a sparse baseline, a few single counts are all the noise there is.
        noise = max(np.sort(excess[own])[:-_MOST].max(initial=0), sizes[own][sizes[own] > 0].min())
        tall = excess[own] > max(_OVER_NOISE * noise, least[row])
        for point in (np.flatnonzero(tall & near[own]) + own.start).tolist():
            before = sizes[max(point - 1 - _AROUND, own.start) : point - 1]
            after = sizes[point + 1 : min(point + 1 + _AROUND, own.stop)]
            if excess[point] > _OVER_SLOPE * max(before.max(initial=0), after.max(initial=0)):
                clean = raw.copy() if clean is raw else clean
                clean[point] = (raw[point - 1] + raw[point + 1]) / 2
                spikes.append((row, point))
    return clean, spikes
