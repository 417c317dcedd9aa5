"""The unit of a table's areas. It is found once for the whole table, and is never stored."""

from collections.abc import Iterable, Mapping, Sequence
from math import log
from statistics import median

import numpy as np

from pipeline.peak_table import Peak
from pipeline.peaks.teach.examples import area_up_to
from pipeline.traces import Trace

SECONDS, MINUTES = 1.0, 1 / 60
_KNOWN = (
    SECONDS,
    MINUTES,
    *(time * 1000.0**power for time in (SECONDS, MINUTES, 60) for power in (0, 1, -1, 2, -2)),
    *(10.0**power for power in (1, -1, 2, -2)),
)
_CONVENTION, _FAR_CONVENTION = log(1.3), log(2.5)  # what another way of integrating can change
_SAME, _ENOUGH_COMPOUNDS = log(1.1), 3


def area_unit(ratios: Mapping[str, Sequence[float]]) -> float:
    """What an area of one intensity × second is in the table. `ratios` are its areas over ours.

    A known unit is taken if it suits half of the compounds, so that tighter bounds do not pass for
    a unit. One or two compounds cannot show an unknown unit either. Most of the table's areas must
    bear out any unit but the usual two: those of other ions or other runs are in no unit at all.

    >>> area_unit({"a": [0.85, 0.87], "b": [0.9], "c": [2.0]}), area_unit({"a": [1.9]})
    (1.0, 1.0)
    >>> area_unit({"a": [3.6], "b": [3.7], "c": [3.8]})
    3.7
    >>> area_unit({"a": [9.0, 11.0, 30.0], "b": [3.0, 3.1, 3.2]})
    1.0
    """
    every = [ratio for own in ratios.values() for ratio in own]
    if not every:
        return SECONDS
    unit = _likeliest([median(own) for own in ratios.values() if own])
    borne_out = 2 * _suited(every, unit, _CONVENTION) > len(every)
    return unit if borne_out or unit == MINUTES else SECONDS


def _likeliest(usual: Sequence[float]) -> float:
    unit = max(_KNOWN, key=lambda known: _suited(usual, known, _CONVENTION))
    if 2 * _suited(usual, unit, _CONVENTION) >= len(usual):
        return unit
    for unit in (SECONDS, MINUTES) if len(usual) < _ENOUGH_COMPOUNDS else ():
        if _suited(usual, unit, _FAR_CONVENTION):
            return unit
    middle = median(usual)
    return next((known for known in _KNOWN if _suited([middle], known, _SAME)), middle)


def _suited(ratios: Iterable[float], unit: float, tolerance: float) -> int:
    return sum(abs(log(ratio / unit)) < tolerance for ratio in ratios)


def area_between_bounds(peak: Peak, trace: Trace) -> float | None:
    """Over the lower of the table's own bounds; None if it gives none."""
    if not (peak.start_min and peak.end_min):
        return None
    bounds = np.array([peak.start_min, peak.end_min])
    level = np.interp(bounds, trace.time_min, trace.intensity).min()
    area = float(np.diff(area_up_to(trace, bounds) - 60 * level * bounds).item())
    return area if area > 0 else None
