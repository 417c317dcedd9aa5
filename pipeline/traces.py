"""Signals, as readers hand them to the integrator."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FWHM_SIGMAS = 2.3548
"""A Gaussian's width at half height, in standard deviations."""


@dataclass(slots=True)
class Trace:
    """Intensity against time. Times rise strictly and every value is finite.

    An accurate-mass trace also has `mz`: the m/z measured at each point, NaN where no signal was.
    """

    time_min: Array
    intensity: Array
    mz: Array | None = None


@dataclass(frozen=True, slots=True)
class Spectrum:
    mz: Array
    intensity: Array


@dataclass(frozen=True, slots=True)
class Scans:
    """The spectra recorded around one compound's time."""

    time_min: Array
    spectra: tuple[Spectrum, ...]


@dataclass(frozen=True, slots=True)
class RunTraces:
    """What one run holds for a method.

    `traces` is keyed by compound name and ion label; an ion that was not acquired has no entry.
    `scans` holds, by compound name, the single-stage spectra near its time, at nominal mass. An
    accurate-mass fragment's trace has one point for each MS2 spectrum of its precursor, and
    `fragment_noise` is the size of the small peaks in the run's MS2 spectra.
    """

    traces: dict[tuple[str, str], Trace]
    scans: dict[str, Scans] = field(default_factory=dict)
    fragment_noise: float | None = None
