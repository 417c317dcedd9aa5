"""A first estimate of a peak's width, with nothing known about its scale."""

from math import log, sqrt

import numpy as np

from pipeline.peaks.detect.rows import gaussian
from pipeline.traces import FWHM_SIGMAS, Array, Trace

_CLEAR = 12
_MOST_TRIED = 8


def rough_width(trace: Trace, time: float, reach: float) -> tuple[float, float] | None:
    """The width at half height of a clear peak near `time`, and how clear it is.

    Smoothing grows from none until such a peak shows. Any more could fuse close isomers.
    """
    first, last = trace.time_min.searchsorted((time - reach - 1, time + reach + 1))
    times, values = trace.time_min[first:last], trace.intensity[first:last]
    if len(times) < 7 or np.ptp(values) == 0:
        return None
    interval = float(times[-1] - times[0]) / (len(times) - 1)
    roughness = np.convolve(np.pad(values, 2, "edge"), [1, -4, 6, -4, 1], "valid") ** 2 / 70
    best, sigma = None, 0.5
    while sigma * interval < 0.2 and sigma < len(times) / 12:
        kernel = gaussian(sigma)
        smooth = np.convolve(np.pad(values, len(kernel) // 2, "edge"), kernel, "valid")
        found = _best_peak(times, smooth, roughness, float(kernel @ kernel), time, reach)
        if found:
            width = sqrt(
                max(found[0] ** 2 - (FWHM_SIGMAS * sigma * interval) ** 2, (1.5 * interval) ** 2)
            )
            if found[1] >= _CLEAR:
                return width, found[1]
            best = (width, found[1]) if best is None or found[1] > best[1] else best
        sigma *= 2
    return best if best and best[1] > 5 else None


def _best_peak(
    times: Array, smooth: Array, roughness: Array, gain: float, time: float, reach: float
) -> tuple[float, float] | None:
    """Among the tallest maxima and the nearest: the one that is large, clear and near."""
    tops = np.flatnonzero((smooth[1:-1] > smooth[:-2]) & (smooth[1:-1] >= smooth[2:])) + 1
    tops = tops[np.abs(times[tops] - time) <= reach]
    if not len(tops):
        return None
    typical = float(np.median(smooth))
    near = (smooth[tops] - smooth.min()) / (1 + ((times[tops] - time) / (0.04 * reach)) ** 2)
    tried = {
        *tops[np.argsort(smooth[tops])[-_MOST_TRIED // 2 :]],
        *tops[np.argsort(near)[-_MOST_TRIED // 2 :]],
    }
    floor = max(float(np.median(roughness)) * 2.2, (1e-6 * float(np.ptp(smooth))) ** 2)
    best, best_score = None, -np.inf
    for top in sorted(tried):
        left, right = _down_to_higher(smooth[top::-1]), _down_to_higher(smooth[top:])
        base = max(left.min(), right.min(), typical if typical < smooth[top] else -np.inf)
        prominence = float(smooth[top] - base)
        if prominence <= 0:
            continue
        early, late = (_half_way(side, base + prominence / 2) for side in (left, right))
        local = float(roughness[max(top - int(early) - 2, 0) : top + int(late) + 3].mean())
        clarity = prominence / sqrt(max(local, floor) * gain)
        step = float(times[top + 1] - times[top - 1]) / 2
        width = min(early + late, 2.5 * min(early, late)) * step
        away = (times[top] - time) / (0.03 * reach + width / 2)
        score = log(prominence) - 2 * log(1 + away**2)
        if score > best_score:
            best, best_score = (width, clarity), score
    return best


def _down_to_higher(outward: Array) -> Array:
    higher = outward > outward[0]
    return outward[: int(higher.argmax())] if higher.any() else outward


def _half_way(outward: Array, level: float) -> float:
    under = max(int((outward <= level).argmax()), 1)
    return (
        under
        - 1
        + float((outward[under - 1] - level) / max(outward[under - 1] - outward[under], 1e-300))
    )
