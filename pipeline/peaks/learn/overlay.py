"""Lay the references' traces over each other. Together they show fused peaks that none shows for certain."""

from collections.abc import Sequence
from itertools import pairwise
from math import sqrt

import numpy as np

from pipeline.peaks.detect import rows
from pipeline.peaks.profile import Cluster
from pipeline.traces import FWHM_SIGMAS, Array, Trace

_LEAST_TRACES = 3
_PER_WIDTH, _REACH = 12, 4
_OFFSETS = np.arange(-_REACH * _PER_WIDTH, _REACH * _PER_WIDTH + 1)
_MOST_SHIFT = _PER_WIDTH // 2
_SMOOTHING, _SMOOTHING_POINTS = 0.14, 0.6
_SURE, _SURELY_HOLLOW, _LEAST_HOLLOW = 4.0, 2.5, 0.2
_LEAST_APART = 1.0  # widths; nearer than this, two Gaussians have hardly a valley
_TAIL_SHIFT = 0.45
_LEAST_SHARE, _LEAST_BEND = 0.06, 0.03
_FARTHEST_WIDTHS, _MARGIN_WIDTHS, _SOFTNESS = 2.5, 1.0, 1.1


def overlay(
    peaks: Sequence[tuple[Trace, float]], width: float, fused: bool = False
) -> tuple[float | None, Cluster | None]:
    """The width of a single peak, and the cluster that the compound is in; neither if it stands alone.

    `peaks` holds each reference's trace with the compound's time in it. `fused` says that a neighbour is known.
    """
    if len(peaks) < _LEAST_TRACES:
        return None, None
    step, times = width / _PER_WIDTH, peaks[0][0].time_min
    interval = float(times[-1] - times[0]) / (len(times) - 1) / step
    sigma = round(max(_SMOOTHING * _PER_WIDTH, _SMOOTHING_POINTS * interval), 1)
    table = np.array([np.interp(at + _OFFSETS * step, t.time_min, t.intensity) for t, at in peaks])
    table = rows.filtered(table, rows.gaussian(sigma))
    table -= table.min(axis=1, keepdims=True)
    table /= np.maximum(table[:, [len(_OFFSETS) // 2]], 1e-30)
    if not (fused or _may_hold_several(table)):
        return None, None
    table = _aligned(table)
    bends = rows.filtered(table, np.array([-1.0, 2, -1]))
    profile, bend = np.median(table, axis=0), bends.mean(axis=0)
    parts = _parts(profile, bend, _sureness(table, bends))
    if not parts:
        return None, None
    single = _single_width(profile, bend, parts, sigma**2 + interval**2 / 6)
    joined = _joined(parts, single)
    if any(late - early < _LEAST_APART * single for early, late in pairwise(joined)):
        return None, None  # a jagged or doubled top
    if len(joined) < 2:
        return None, None
    return single * step, _cluster(profile, bend, joined, single, step)


def _may_hold_several(table: Array) -> bool:
    """A quick look. Most peaks are concave once, and no more."""
    profile = table.mean(axis=0)
    bend = 2 * profile[1:-1] - profile[2:] - profile[:-2]
    concave = (bend > _LEAST_BEND * bend.max()) & (profile[1:-1] > _LEAST_SHARE)
    return int(np.count_nonzero(concave[1:] & ~concave[:-1])) + bool(concave[0]) > 1


def _aligned(table: Array) -> Array:
    """The top of a fused peak is a poor mark of its time. The flanks of the whole cluster are better."""
    columns, shifts = np.arange(table.shape[1]), np.arange(-_MOST_SHIFT, _MOST_SHIFT + 1)
    moved = table[:, np.clip(columns + shifts[:, None], 0, len(columns) - 1)]
    slopes = np.diff(np.sqrt(moved + 0.05), axis=2)
    chosen, lines = np.full(len(table), _MOST_SHIFT), np.arange(len(table))
    for _ in range(2):
        own = slopes[lines, chosen]
        chosen = np.einsum("gsc,gc->gs", slopes, own.sum(axis=0) - own).argmax(axis=1)
    aligned: Array = moved[lines, chosen]
    return aligned


def _sureness(table: Array, bend: Array) -> Array:
    """The mean bend over its standard error. Peaks vary in size, so each reference's is taken relative."""
    relative = bend / (rows.rolling(table, _PER_WIDTH // 2, np.maximum) + _LEAST_SHARE)
    variance = relative.var(axis=0, ddof=1, keepdims=True)
    pooled = rows.filtered(variance, rows.gaussian(_PER_WIDTH / 3))[0]
    sureness: Array = relative.mean(axis=0) / np.sqrt(pooled / len(table) + 1e-30)
    return sureness


def _parts(profile: Array, bend: Array, sureness: Array) -> list[int]:
    """The columns where the profile is surely concave, with a hollow between each and the next."""
    inner = np.abs(_OFFSETS) < _OFFSETS[-1] - _MOST_SHIFT
    tops = rows.maxima(bend[None])[0] & inner & (profile > _LEAST_SHARE)
    tops &= (sureness > _SURE) & (bend > _LEAST_BEND * bend[inner].max())
    parts: list[int] = []
    for column in np.flatnonzero(tops).tolist():
        if not parts or _is_hollow(bend, sureness, parts[-1], column):
            parts.append(column)
        elif bend[column] > bend[parts[-1]]:
            parts[-1] = column
    return parts


def _is_hollow(bend: Array, sureness: Array, early: int, late: int) -> bool:
    """A flat top is concave at both its ends too, but straight between them."""
    depth = -bend[early:late].min() / min(bend[early], bend[late])
    return bool(depth > _LEAST_HOLLOW and sureness[early:late].min() < -_SURELY_HOLLOW)


def _single_width(profile: Array, bend: Array, parts: Sequence[int], blur: float) -> float:
    """In columns. Overlap makes a peak seem wider by its curvature, and narrower by its inflections.

    It is the compound's own if that has a top, and else the sharpest peak's.
    """
    own = min(parts, key=lambda column: abs(_OFFSETS[column]))
    has_top = rows.maxima(profile[None])[0, own - 2 : own + 3].any()
    top = own if has_top else max(parts, key=lambda column: bend[column])
    inflections = sum(int((side <= 0).argmax()) - 0.5 for side in (bend[top:], bend[top::-1]))
    variance = sqrt(profile[top] / bend[top]) * max(inflections, 1) / 2
    return FWHM_SIGMAS * sqrt(max(variance - blur, variance / 4))


def _joined(parts: Sequence[int], single: float) -> list[int]:
    """The chain of touching peaks that holds the one in the middle."""
    chains = [[parts[0]]]
    for early, late in pairwise(parts):
        chains += [[]] * (late - early > _FARTHEST_WIDTHS * single)
        chains[-1] = [*chains[-1], late]
    middle = len(_OFFSETS) // 2
    own = min(chains, key=lambda chain: min(abs(part - middle) for part in chain))
    return own if own[0] - single < middle < own[-1] + single else []


def _cluster(
    profile: Array, bend: Array, parts: Sequence[int], single: float, step: float
) -> Cluster:
    """Each peak gets the share of the profile that a Gaussian in its place would claim."""
    first = max(round(parts[0] - _MARGIN_WIDTHS * single), 0)
    columns = np.arange(first, min(round(parts[-1] + _MARGIN_WIDTHS * single) + 1, len(profile)))
    distances = (columns - np.array(parts)[:, None]) / single
    claims = profile[list(parts), None] * 0.5 ** (4 * distances**2 / _SOFTNESS**2)
    shapes = profile[columns] * claims / claims.sum(axis=0)
    cuts = [_cut(profile, bend, early, late) - first for early, late in pairwise(parts)]
    tops = [float(part - first) for part in parts]
    return Cluster(step, tuple(map(tuple, shapes.tolist())), tuple(tops), tuple(cuts))


def _cut(profile: Array, bend: Array, early: int, late: int) -> float:
    """At the valley. A shoulder has none, and parts where the profile is most hollow; or later, if
    it stands on the other's tail."""
    between = profile[early : late + 1]
    lowest = int(between.argmin())
    if 1 < lowest < len(between) - 2:
        return float(early + lowest)
    hollow = early + int(bend[early:late].argmin())
    lower_by = max(1 - float(profile[late] / profile[early]), 0)
    return hollow + _TAIL_SHIFT * lower_by * (late - hollow)
