"""What a reader yields: chromatograms and spectra."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipeline.files.native.binary import DamagedError as DamagedError
from pipeline.messages import message
from pipeline.traces import Array, Trace

Polarity = Literal["positive", "negative"]


@dataclass(frozen=True, slots=True)
class Channel:
    """A recorded chromatogram. An `mrm` has `q1` and `q3`; a `sim` has its m/z in `q1`.

    `compound` and `internal_standard` are what the instrument's own method says of it.
    """

    label: str
    trace: Trace
    kind: Literal["mrm", "sim", "signal", "tic"] = "signal"
    q1: float | None = None
    q3: float | None = None
    polarity: Polarity | None = None
    collision_energy: float | None = None
    compound: str = ""
    internal_standard: bool = False


@dataclass(frozen=True, slots=True)
class Scan:
    """One spectrum, with `mz` rising.

    In a `selected` scan (SIM, SRM) an m/z that is not listed was not measured; in a full scan it
    is zero. `windows` are the m/z ranges that the file says were scanned.
    """

    time_min: float
    mz: Array
    intensity: Array
    precursor: float | None = None
    isolation: tuple[float, float] | None = None
    polarity: Polarity | None = None
    collision_energy: float | None = None
    selected: bool = False
    profile: bool = False
    windows: tuple[tuple[float, float], ...] = ()


Content = Channel | Scan


def make_trace(time_min: ArrayLike, intensity: ArrayLike, label: str = "a trace") -> Trace:
    """A trace in order of time, with repeated times averaged. NaN and infinity are refused."""
    time, values = np.asarray(time_min, dtype=float), np.asarray(intensity, dtype=float)
    if time.shape != values.shape or time.ndim != 1:
        raise DamagedError(
            message(
                "{label} has {times} times but {values} intensities",
                label=label,
                times=time.size,
                values=values.size,
            )
        )
    if not (_squares(time) < 1e18 and _squares(values) < 1e60):
        raise DamagedError(
            message("{label} holds values that are not numbers, or are far too large", label=label)
        )
    if np.count_nonzero(time[1:] <= time[:-1]):
        time, place, count = np.unique(time, return_inverse=True, return_counts=True)
        values = np.bincount(place, values) / count
    return Trace(time, values)


def _squares(values: Array) -> float:
    """One number that shows any NaN, infinity or absurd value. Unlike a product, it does not warn."""
    return float(np.vdot(values, values))


def sorted_spectrum(mz: ArrayLike, intensity: ArrayLike) -> tuple[Array, Array]:
    masses, values = np.asarray(mz, dtype=float), np.asarray(intensity, dtype=float)
    if masses.shape != values.shape or not np.isfinite(masses.sum() + values.sum()):
        raise DamagedError(message("a spectrum holds values that are not numbers"))
    if (masses[1:] < masses[:-1]).any():
        order = np.argsort(masses, kind="stable")
        return masses[order], values[order]
    return masses, values


def minutes_per(unit: str) -> float | None:
    """The length of a time unit, however it is spelt; None if `unit` names none.

    >>> minutes_per("Time-Sec") * 60, minutes_per("R.Time (min)"), minutes_per("time")
    (1.0, 1.0, None)
    """
    words = set("".join(c if c.isalpha() else " " for c in unit.lower()).split())
    for names, minutes in _TIME_UNITS:
        if words & set(names.split()):
            return minutes
    return None


_TIME_UNITS = (
    ("min mins minute minutes 分 分钟", 1.0),
    ("s sec secs second seconds 秒", 1 / 60),
    ("ms msec millisecond milliseconds", 1 / 60_000),
    ("microsecond microseconds", 1 / 60_000_000),
    ("h hr hour hours", 60.0),
)
