"""Peak shapes and detector noise."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from pipeline.traces import FWHM_SIGMAS, Array


@dataclass(frozen=True, slots=True)
class TruePeak:
    """`area` is intensity × seconds, and `width_s` that of the Gaussian at half height.

    `tail` is the time constant of an exponential tail, in standard deviations; below zero it fronts.
    """

    rt_min: float
    area: float
    width_s: float = 5.0
    tail: float = 0.0

    def profile(self, time_min: Array) -> Array:
        sigma = self.width_s / FWHM_SIGMAS
        x = (time_min - self.rt_min) * 60 / sigma
        if not self.tail:
            return (
                self.area
                / (sigma * sqrt(2 * pi))
                * np.exp(-0.5 * np.minimum(x * x, 200))
                * (x * x < 200)
            )
        fine = np.arange(-8, 8 + 14 * abs(self.tail), 0.02)
        decay = np.exp(-(fine - fine[0]) / abs(self.tail))
        shape = np.convolve(np.exp(-0.5 * fine**2), decay)[: len(fine)]
        shape *= self.area / (shape.sum() * 0.02 * sigma)
        return np.interp(
            np.sign(self.tail) * x, fine - fine[shape.argmax()], shape, left=0, right=0
        )


def counted(signal: Array, rng: np.random.Generator, step: float = 1.0) -> Array:
    """Counting noise: one count is `step` units of intensity."""
    return step * rng.poisson(np.maximum(signal, 0) / step).astype(float)
