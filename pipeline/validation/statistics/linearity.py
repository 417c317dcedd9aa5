"""The linear range, and the LOD from calibration curves (SF/T 0063 8.3, 8.6 b)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.checks import at_least
from pipeline.quantitative.regression import fit_curve, weights
from pipeline.records.fit import Fit, Model, Weighting
from pipeline.text import Text
from pipeline.traces import Array
from pipeline.validation.statistics.values import (
    NO_SCATTER,
    StatisticError,
    Values,
    numbers,
    paired,
    positive,
    standard_deviation,
)

MIN_R, ALPHA, MIN_LEVELS = 0.99, 0.05, 6
_LOD_FACTOR = 3.3
_NO_REPLICATES = Text(
    "Lack of fit needs replicates, and more levels than the curve has terms.",
    "失拟检验需要平行样品，且浓度点数须多于模型参数个数。",
)
_NO_RANGE = Text(
    "No range of 6 levels or more has r ≥ 0.99 and no lack of fit.",
    "没有满足 r ≥ 0.99 且无失拟的范围（至少 6 个浓度点）。",
)
_FEW_CURVES = Text("It needs three independent curves.", "至少需要三条独立的校准曲线。")


@dataclass(frozen=True, slots=True)
class Trial:
    """One range that was tried. `p` is that of lack of fit, and None where it cannot be tested."""

    fit: Fit
    p: float | None

    @property
    def rejected(self) -> bool:
        return not (
            at_least(self.fit.r, MIN_R)
            and self.fit.rising
            and (self.p is None or at_least(self.p, ALPHA))
        )


def lack_of_fit(
    concentration: Values, response: Values, model: Model = "linear", weighting: Weighting = "none"
) -> float:
    """The p of the F test of the curve against the replicates' own scatter. A small p rejects it."""
    from scipy.special import fdtrc

    x, y = paired(concentration, response, 2)
    fit, w = fit_curve(x, y, model, weighting), weights(x, weighting)
    levels, place = np.unique(x, return_inverse=True)
    means = (np.bincount(place, y) / np.bincount(place))[place]
    lack, pure = len(levels) - (3 if model == "quadratic" else 2), len(x) - len(levels)
    if lack < 1 or pure < 1:
        raise StatisticError(_NO_REPLICATES)
    if np.allclose(y, means, rtol=1e-12, atol=0):
        raise StatisticError(NO_SCATTER)
    fitted = np.array([fit.predict(level) for level in x])
    return float(
        fdtrc(lack, pure, (w @ (means - fitted) ** 2 / lack) / (w @ (y - means) ** 2 / pure))
    )


def trial(x: Array, y: Array, model: Model, weighting: Weighting) -> Trial:
    fit = fit_curve(x, y, model, weighting)
    try:
        return Trial(fit, lack_of_fit(x, y, model, weighting))
    except StatisticError:
        return Trial(fit, None)


def trials(x: Array, y: Array, model: Model, weighting: Weighting) -> Iterator[Trial]:
    """Ranges from the widest down, until one is not rejected. Top levels are given up first."""
    levels = np.unique(x)
    for count in range(len(levels), min(MIN_LEVELS, len(levels)) - 1, -1):
        for first in range(len(levels) - count + 1):
            inside = (x >= levels[first]) & (x <= levels[first + count - 1])
            yield (tried := trial(x[inside], y[inside], model, weighting))
            if not tried.rejected:
                return


def linear_range(
    concentration: Values, response: Values, model: Model = "linear", weighting: Weighting = "none"
) -> Fit:
    """The curve over the widest acceptable range, which runs from its `low` to its `high`."""
    x, y = paired(concentration, response, 2)
    last = list(trials(x, y, model, weighting))[-1]
    if last.rejected or len(set(x.tolist())) < MIN_LEVELS:
        raise StatisticError(_NO_RANGE)
    if last.p is None:
        raise StatisticError(_NO_REPLICATES)
    return last.fit


@dataclass(frozen=True, slots=True)
class Scatter:
    """How the replicates' scatter grows: variance ∝ level^`power`.

    `sd_ratio` is the highest level's SD over the lowest's, and `p` that of its one-sided F test.
    """

    sd_ratio: float
    p: float
    power: float

    @property
    def weighting(self) -> Weighting:
        """None while the ends are alike at 1 %; else the nearer to one over the variance."""
        if self.p > 0.01 or self.power < 0.5:
            return "none"
        return "1/x" if self.power < 1.5 else "1/x2"


def scatter(x: Array, y: Array) -> Scatter:
    from scipy.special import fdtrc

    groups = {level: y[x == level] for level in np.unique(x) if np.ptp(y[x == level]) > 0}
    levels = numbers(groups, 2)
    variances = [own.var(ddof=1) for own in groups.values()]
    ratio = float(variances[-1] / variances[0])
    p = fdtrc(len(groups[levels[-1]]) - 1, len(groups[levels[0]]) - 1, ratio)
    return Scatter(ratio**0.5, float(p), float(np.polyfit(np.log(levels), np.log(variances), 1)[0]))


def lod_from_curves(curves: Iterable[Fit]) -> float:
    """Formula (3): 3.3 times the SD of the intercepts, over the mean slope."""
    fits = list(curves)
    if len(fits) < 3:
        raise StatisticError(_FEW_CURVES)
    slope = positive(sum(fit.slope for fit in fits) / len(fits))
    return _LOD_FACTOR * standard_deviation(fit.intercept for fit in fits) / slope
