"""A second look at the raw traces, so that no negative rests on the peak picker alone.

It lists every place near an analyte's time where the signal rises above its surroundings, with a
rough area for each ion. The rules then weigh those that lie in the standard's retention window.
It is kept plain, and shares no code with the picker: a fault there cannot blind it too.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peak_table import RawSignal
from pipeline.traces import Array, Trace

_REACH_SHARE, _REACH_MIN = 0.06, 0.25  # over twice any standard's tolerance
_CELLS, _MOST_CELLS = 4, 400  # to a width; on either side
_FLANKS = (2, 4, 8)  # cells from a place to where its surroundings are read
_CONTEXT = 40  # more cells, for the noise
_QUANTIFIER_NOISES, _QUALIFIER_NOISES = 5, 3
_NOISE_QUANTILE, _QUANTILE_IN_SDS = 0.3, 0.385
_AREA_PER_RISE = 1.25  # widths
_SAME_PLACE = 0.6  # widths


@dataclass(slots=True)
class Look:
    """Where to look for one analyte: round the references' time and the alignment's, the two `times`.

    `neighbours` are the offsets of the other peaks that the references show beside it. The
    quantifier's trace is the first.
    """

    traces: Sequence[Trace]
    times: tuple[float, float]
    width: float
    neighbours: Sequence[float]
    drift_known: bool


def raw_signals(looks: Sequence[Look]) -> list[list[list[RawSignal]]]:
    """For each look and each of its ions, the same places. An ion that shows nothing there has area 0."""
    if not looks:
        return []
    centre, width = np.array([(sum(look.times) / 2, look.width) for look in looks]).T
    apart = np.array([abs(look.times[0] - look.times[1]) / 2 for look in looks])
    reach, cell = np.maximum(_REACH_SHARE * centre, _REACH_MIN) + apart, width / _CELLS
    half = min(int((reach / cell).max()), _MOST_CELLS) + _CONTEXT
    times = centre[:, None] + np.arange(-half, half + 1) * cell[:, None]
    owner = np.repeat(np.arange(len(looks)), [len(look.traces) for look in looks])
    traces = [trace for look in looks for trace in look.traces]
    means = np.array(
        [_means(t, times[n], width.item(n)) for t, n in zip(traces, owner, strict=True)]
    )
    first, last = np.array([(t.time_min[0], t.time_min[-1]) for t in traces]).T[:, :, None]
    away = np.abs(times - centre[:, None])
    acquired = (times[owner] >= first) & (times[owner] <= last)
    rise, noise = _rises(means, acquired & (away <= (reach + _CONTEXT * cell)[:, None])[owner])

    beside = np.maximum(np.roll(rise, 1, axis=1), np.roll(rise, -1, axis=1))
    areas = np.maximum(rise, beside) * 60 * _AREA_PER_RISE * width[owner, None]
    areas[np.maximum(rise, beside) <= _QUALIFIER_NOISES * noise] = 0
    quantifiers = np.flatnonzero(np.diff(owner, prepend=-1))
    tops = acquired & (rise > beside) & (rise > _QUANTIFIER_NOISES * noise)
    found: list[list[list[RawSignal]]] = [[[] for _ in look.traces] for look in looks]
    places = defaultdict(list)
    for number, place in np.argwhere(tops[quantifiers]).tolist():
        places[number].append(place)
    for number, own in places.items():
        look, every = looks[number], times[number, own].tolist()
        for place, time in zip(own, every, strict=True):
            if away.item(number, place) <= reach.item(number):
                known = _is_neighbour(time, every, look)
                for row, signals in enumerate(found[number], quantifiers[number]):
                    signals.append(RawSignal(time, areas.item(row, place), known))
    return found


def _is_neighbour(time: float, every: Sequence[float], look: Look) -> bool:
    """It stands in a neighbour's place; and it is not the analyte, moved there with its neighbour."""
    near, off = _SAME_PLACE * look.width, time - look.times[1]
    return any(
        abs(off - offset) < min(near, abs(off))
        and (look.drift_known or all(abs(other - time - offset) > near for other in every))
        for offset in look.neighbours
    )


def _means(trace: Trace, times: Array, width: float) -> Array:
    """The mean intensity over half a width, round each time."""
    first, last = trace.time_min.searchsorted((times[0] - width, times[-1] + width)).tolist()
    span = slice(max(first - 1, 0), last + 1)
    time, y = trace.time_min[span], trace.intensity[span]
    if (time[-1] - time[0]) * 4 < width * len(time):  # with points to spare, drop lone spikes
        y = y.copy()
        y[1:-1] = np.minimum(y[1:-1], np.maximum(y[:-2], y[2:]))
    total = np.zeros(len(time))
    np.cumsum((y[1:] + y[:-1] - 2 * y[0]) * (time[1:] - time[:-1]), out=total[1:])
    start = np.minimum(np.maximum(times - width / 4, time[0]), time[-1] - width / 2)
    return (np.interp(start + width / 2, time, total) - np.interp(start, time, total)) / width


def _rises(means: Array, counted: np.ndarray) -> tuple[Array, Array]:
    """How far each place stands above its surroundings, and how much noise alone makes it do so.

    A peak on a slope stands above the line between its flanks; one between others, above both troughs.
    """
    most = _FLANKS[-1]
    padded = np.pad(means, ((0, 0), (most, most)), "edge")
    before, after = (
        [padded[:, most + side * cells :][:, : means.shape[1]] for cells in _FLANKS]
        for side in (-1, 1)
    )
    over_lines = [means - (early + late) / 2 for early, late in zip(before, after, strict=True)]
    over_troughs = means - np.maximum(np.min(before, axis=0), np.min(after, axis=0))
    ordered = np.sort(np.where(counted, np.abs(over_lines[0]), np.inf), axis=1)
    rank = (_NOISE_QUANTILE * counted.sum(axis=1, keepdims=True)).astype(int)
    noise = np.take_along_axis(ordered, rank, axis=1) / _QUANTILE_IN_SDS
    rounding = 1e-6 * np.ptp(means, axis=1, keepdims=True)
    return np.max([*over_lines[:2], over_troughs], axis=0), np.maximum(noise, rounding)
