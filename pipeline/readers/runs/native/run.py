"""What a native reader returns, and the checks that all of them make."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pipeline.files.native.binary import DamagedError, UnknownVariantError
from pipeline.messages import message
from pipeline.readers.runs.content import Channel, Polarity, make_trace
from pipeline.traces import Array, Trace

MOST_POINTS = 32_000_000
_MOST_TRACES = 30_000
HIGHEST_MZ = 10_000
_LONGEST_RUN_MIN = 10_000
_HIGHEST_ENERGY = 1000

Evidence = Literal["conversion", "vendor_library", "own_totals"]
Integers = NDArray[np.int64]


@dataclass(frozen=True, slots=True)
class NativeRun:
    """`checked_against` says how files of this `variant` were shown to be read rightly.

    `has_other_scans` is set where the run also holds spectra, which are not read.
    """

    channels: Sequence[Channel]
    variant: str
    checked_against: Evidence
    has_other_scans: bool = False


@dataclass(frozen=True, slots=True)
class Transition:
    """A transition, or with no `q3` a selected ion. `place` tells it from others of its masses."""

    q1: float
    q3: float | None
    polarity: Polarity | None
    place: str
    energy: float = 0
    compound: str = ""
    internal_standard: bool = False

    def channel(self, trace: Trace) -> Channel:
        """Labelled as msconvert would, so that a method's `channel` fits both."""
        q1, q3 = self.q1, self.q3
        if not (0 < q1 < HIGHEST_MZ and (q3 is None or 0 < q3 < HIGHEST_MZ)):
            raise DamagedError(message("it states masses that cannot be"))
        q1, q3 = round(q1, 4), q3 and round(q3, 4)
        masses = f"SRM SIC Q1={q1:.7g} Q3={q3:.7g}" if q3 else f"SIM SIC Q1={q1:.7g}"
        words = ("-" if self.polarity == "negative" else "", masses, self.place, self.compound)
        energy = round(abs(self.energy), 3) if q3 and abs(self.energy) < _HIGHEST_ENERGY else 0
        return Channel(
            " ".join(filter(None, words)),
            trace,
            "mrm" if q3 else "sim",
            q1,
            q3,
            self.polarity,
            float(energy) or None,
            self.compound,
            self.internal_standard,
        )


def polarity_of(code: int, positive: int = 0) -> Polarity:
    if code not in (0, 1):
        raise UnknownVariantError(message("polarity code {code}", code=code))
    return "positive" if code == positive else "negative"


def check_size(points: int) -> None:
    if points > MOST_POINTS:
        raise UnknownVariantError(message("more than {most} points", most=MOST_POINTS))


def check_traces(count: int) -> None:
    if count > _MOST_TRACES:
        raise UnknownVariantError(message("more than {most} traces", most=_MOST_TRACES))


def check_times(time_min: Array) -> None:
    """An instrument may give two scans one time, but its clock neither runs back nor stands at 0."""
    if len(time_min) and not (
        time_min[0] >= 0
        and time_min[-1] < _LONGEST_RUN_MIN
        and (time_min[1:] >= time_min[:-1]).all()
        and (len(time_min) == 1 or time_min[1] > 0)
    ):
        raise DamagedError(message("its scans' times are out of order"))


def traces_of(time_min: Array, intensities: Array) -> list[Trace]:
    """One trace for each row of checked `intensities`."""
    rising = np.count_nonzero(time_min[1:] > time_min[:-1]) == len(time_min) - 1
    if rising and time_min.item(0) >= 0 and time_min.item(-1) < _LONGEST_RUN_MIN:
        return [Trace(time_min, row) for row in np.ascontiguousarray(intensities)]
    check_times(time_min)
    return [make_trace(time_min, row) for row in intensities]


def check_totals(
    found: NDArray[Any], stated: NDArray[Any], allowed: Array | float, time_min: Array
) -> None:
    """Hold what each scan adds up to against what the file states for it.

    Where no scan with signal agrees, the values are stored in another way. Otherwise it is damage.
    """
    agrees = (np.abs(found - stated) <= allowed) & (np.abs(stated) < 1e30)
    if agrees.all():
        return
    with_signal = (found != 0) & (stated != 0)
    if np.count_nonzero(with_signal) > 1 and not agrees[with_signal].any():
        raise UnknownVariantError(message("intensities that do not add up to the stated totals"))
    raise DamagedError(
        message(
            "the scan at {time:.3f} min does not agree with the total that the file states for it",
            time=float(time_min[agrees.argmin()]),
        )
    )


def spread(counts: Integers) -> tuple[Integers, Integers]:
    """For groups of these sizes laid end to end: each member's group, and its place in the group.

    >>> [part.tolist() for part in spread(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    check_size(int(counts.sum()))
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def grouped(keys: NDArray[Any]) -> list[Integers]:
    """The places of each distinct key, in the order of the keys."""
    order = np.argsort(keys, kind="stable")
    ranked = keys[order]
    edges = [0, *(np.flatnonzero(ranked[1:] != ranked[:-1]) + 1).tolist(), len(keys)]
    return [order[start:end] for start, end in pairwise(edges) if end > start]


def no_transitions() -> UnknownVariantError:
    return UnknownVariantError(message("a run with no MRM or SIM scans"))


def changing_ions() -> UnknownVariantError:
    return UnknownVariantError(message("ions that change from scan to scan, as in triggered MRM"))
