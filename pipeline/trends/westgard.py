"""Westgard's rules on one Levey–Jennings chart. Values are in standard deviations from the mean.

The rules are chosen so that a shift of 3 SD is seen within three batches, and a stable QC
raises a violation in at most 2 % of batches, as do two levels of an analyte together.
"""

from dataclasses import dataclass
from enum import IntFlag, auto
from functools import cache
from math import dist, fsum
from statistics import NormalDist, median

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

BASELINE_BATCHES = 20
ALLOWANCE = 1.177
"""Widens an SD from 20 batches, so that 3 SD is the 99.73 % prediction limit: t₁₉ √(1 + 1/20) / 3."""

_MEAN_RULE_RISK = 0.016
"""The chance that the mean of three stable batches is out. An analyte's levels share it."""

_MOST_SHARING = 2
"""With a smaller share of that chance than half, a level would show a shift too late."""

_GROSS_SD = 5
_NORMAL = NormalDist()


class Mark(IntFlag):
    """What can be said of a QC in a batch."""

    ONE_3S = auto()
    TWO_2S = auto()
    R_4S = auto()
    MEAN_OF_3 = auto()
    NO_PEAK = auto()
    LOST = auto()
    ONE_2S = auto()
    FOUR_1S = auto()
    TEN_X = auto()
    FAILED = auto()
    EXCLUDED = auto()
    NO_VALUE = auto()


VIOLATIONS = {
    Mark.ONE_3S: "1-3s",
    Mark.TWO_2S: "2-2s",
    Mark.R_4S: "R-4s",
    Mark.MEAN_OF_3: "mean-of-3",
    Mark.NO_PEAK: "no-peak",
    Mark.LOST: "no-result",
}
WARNINGS = {
    Mark.ONE_2S: "1-2s",
    Mark.FOUR_1S: "4-1s",
    Mark.TEN_X: "10x",
    Mark.FAILED: "failed",
    Mark.EXCLUDED: "excluded",
    Mark.NO_VALUE: "not-quantified",
}


@dataclass(frozen=True, slots=True)
class Limits:
    """`sd` is that of single results, as the rules use it. `measured_sd` is None if it was stated."""

    mean: float
    sd: float
    measured_sd: float | None = None

    def z(self, values: Floats) -> Floats:
        """Rounded, so that floating-point error takes no value across a limit."""
        return np.round((values - self.mean) / self.sd, 6)


def estimate(values: Floats) -> Limits:
    """From the baseline's results, less gross outliers, which would widen the limits for good.

    >>> limits = estimate(np.array([9.0, 11.0] * 10 + [100.0]))
    >>> limits.mean, round(limits.measured_sd, 2)
    (10.0, 1.03)
    """
    centre = median(values.tolist())
    kept = sorted(values.tolist(), key=lambda value: abs(value - centre))
    for count in range(len(kept) - len(kept) // 5, len(kept) + 1):
        mean = fsum(kept[:count]) / count
        sd = dist(kept[:count], [mean] * count) / (count - 1) ** 0.5
        if count < len(kept) and abs(kept[count] - mean) > _GROSS_SD * sd:
            break
    return Limits(mean, max(ALLOWANCE * sd, 1e-6 * abs(mean), 1e-300), sd)


def judge(z: Floats, batch: Integers, levels: Integers, baseline: int = 0) -> Integers:
    """The marks of each batch. `batch` numbers the batch of each result from 0, in order.

    `levels` says for each batch how many QC levels its analyte has there. The first `baseline`
    batches gave the limits: each is judged alone, and starts no run.

    >>> marks = judge(np.array([0.5, 2.2, 2.4]), np.arange(3), np.ones(3, int))
    >>> [Mark(int(mark)).name for mark in marks]
    [None, 'ONE_2S', 'TWO_2S|ONE_2S']
    """
    replicates = np.bincount(batch)
    mean = np.bincount(batch, z) / replicates
    farthest = np.maximum.reduceat(np.abs(z), np.cumsum(replicates) - replicates)
    # Each further replicate is a further chance, so they share the chance of a single result.
    alone = _each(replicates, 2 * _NORMAL.cdf(-3))
    marks = Mark.ONE_3S.value * ((np.abs(mean) > 3) | (farthest > alone))
    marks |= Mark.ONE_2S.value * (farthest > 2)
    opposite = (np.abs(z[1:]) > 2) & (np.abs(z[:-1]) > 2) & (z[1:] * z[:-1] < 0)
    marks[batch[1:][opposite & (batch[1:] == batch[:-1])]] |= Mark.R_4S.value

    mean, later = mean[baseline:], marks[baseline:]
    later |= Mark.TWO_2S.value * _run(mean, 2, 2)
    later |= Mark.FOUR_1S.value * _run(mean, 4, 1) | Mark.TEN_X.value * _run(mean, 10, 0)
    limit = _each(levels[baseline + 2 :].clip(max=_MOST_SHARING), _MEAN_RULE_RISK) / np.sqrt(3)
    violated = sum(VIOLATIONS)
    for end in np.flatnonzero(np.abs(mean[2:] + mean[1:-1] + mean[:-2]) / 3 > limit) + 2:
        # One far value is no shift, and would otherwise be reported with three batches.
        if not (later[end - 2 : end + 1] & violated).any():
            later[end] |= Mark.MEAN_OF_3.value
    return marks


def _run(mean: Floats, length: int, beyond: float) -> NDArray[np.bool_]:
    """Where a batch ends a run of `length`, all more than `beyond` to one side."""
    sides = np.cumsum(np.r_[0, np.sign(mean) * (np.abs(mean) > beyond)])
    ends = np.zeros(len(mean), bool)
    ends[length - 1 :] = np.abs(sides[length:] - sides[:-length]) == length
    return ends


def _each(counts: Integers, risk: float) -> Floats:
    """The two-sided limits at which so many values together run a risk of `risk`."""
    limits = [_limit(risk / max(count, 1)) for count in range(counts.max(initial=0) + 1)]
    return np.array(limits)[counts]


@cache
def _limit(risk: float) -> float:
    return round(_NORMAL.inv_cdf(1 - risk / 2), 6)
