"""Precision profiles for the LoD, and total error and profiles for the LoQ (WS/T 514 6.2, 7)."""

from collections.abc import Callable
from math import hypot
from typing import Any, Literal

import numpy as np

from pipeline.text import Text
from pipeline.traces import Array
from pipeline.validation.statistics.blanks import multiplier
from pipeline.validation.statistics.values import (
    StatisticError,
    Values,
    numbers,
    paired,
    positive,
    standard_deviation,
)

ProfileModel = Literal["linear", "quadratic", "sadler"]
Curve = Callable[[Any], Any]
_NO_FIT = Text(
    "The profile does not converge. Try another model.", "曲线拟合不收敛，请改用其他模型。"
)
_NO_LOD = Text(
    "The profile gives no LoD within the measured levels.",
    "在所测浓度范围内，精密度曲线得不到 LoD。",
)
_NOT_FALLING = Text("The profile does not fall as the level rises.", "曲线并未随浓度升高而下降。")


def _least_squares(model: Callable[[Array], Array], starts: list[list[float]], y: Array) -> Array:
    from scipy.optimize import least_squares

    with np.errstate(all="ignore"):
        tried = [
            least_squares(
                lambda p: np.nan_to_num(model(p) - y, nan=1e6).clip(-1e6, 1e6),
                start,
                xtol=1e-13,
                ftol=1e-13,
                max_nfev=3000,
            )
            for start in starts
        ]
        sound = [fit for fit in tried if np.isfinite(model(fit.x)).all()]
    if not sound:
        raise StatisticError(_NO_FIT)
    return np.asarray(min(sound, key=lambda fit: fit.cost).x)


def fit_precision_profile(means: Values, sds: Values, model: ProfileModel) -> Curve:
    """SD against concentration. Sadler's model is formula (6): (B₁ + B₂·x)^B₃."""
    x, y = paired(means, sds, 3 if model == "linear" else 4)
    numbers(set(x.tolist()), 3), positive(float(y.min()))
    if model != "sadler":
        return np.polynomial.Polynomial.fit(x, y, 1 if model == "linear" else 2)
    level, spread = float(x.max()), float(y.mean())
    x, y = x / level, y / spread
    # The optimum may lie at either sign of the exponent, and a fit cannot cross zero to reach it.
    starts = [
        [*np.polyfit(x, y ** (1 / power), 1)[::-1], power] for power in (-3, -1, -0.3, 0.5, 1, 3)
    ]
    b1, b2, b3 = _least_squares(lambda p: (p[0] + p[1] * x) ** p[2], starts, y)
    return lambda at: spread * np.maximum(b1 + b2 * np.asarray(at) / level, 1e-30) ** b3


def lod_precision_profile(
    lob: float,
    means: Values,
    sds: Values,
    results: int | None,
    model: ProfileModel = "quadratic",
    beta: float = 0.05,
) -> float:
    """The lowest level, from the LoB up, at which level = LoB + Cp·SD(level).

    `results` is how many results all the samples have together; with None, Cp is 1.645.
    """
    from scipy.optimize import brentq

    x, y = paired(means, sds, 3)
    curve, factor = fit_precision_profile(x, y, model), multiplier(results, len(x), beta)
    levels = np.linspace(float(numbers([lob])[0]), max(float(x.max()), lob), 2001)
    with np.errstate(all="ignore"):
        reached = levels >= lob + factor * curve(levels)
    if reached[0] or not reached.any():
        raise StatisticError(_NO_LOD)
    step = int(reached.argmax())
    return float(
        brentq(
            lambda at: at - lob - factor * curve(at),
            levels[step - 1],
            levels[step],
            xtol=1e-14 * x.max(),
        )
    )


def total_error(
    results: Values, reference: float, model: Literal["westgard", "rms"] = "westgard"
) -> float:
    """Formula (7), |bias| + 2s, or (8), √(s² + bias²); in the results' unit.

    >>> total_error([9, 10, 11], 9.5), total_error([10, 10, 10], 9.5)
    (2.5, 0.5)
    """
    values = numbers(results, 2)
    bias = float(values.mean() - numbers([reference])[0])
    spread = standard_deviation(values) if np.ptp(values) else 0.0
    return abs(bias) + 2 * spread if model == "westgard" else hypot(spread, bias)


def fit_power(levels: Values, errors_pct: Values) -> tuple[float, float]:
    """a and b of error = a·levelᵇ, by least squares on the errors themselves."""
    x, y = paired(levels, errors_pct, 3)
    numbers(set(x.tolist()), 3), positive(float(x.min())), positive(float(y.min()))
    scale = float(np.exp(np.log(x).mean()))
    exponent, log_factor = np.polyfit(np.log(x / scale), np.log(y), 1)
    factor, exponent = _least_squares(
        lambda p: p[0] * (x / scale) ** p[1], [[np.exp(log_factor), exponent]], y
    )
    return float(factor * scale**-exponent), float(exponent)


def loq_from_profile(levels: Values, errors_pct: Values, goal_pct: float) -> float:
    """Where a power curve through CVs, or total errors in percent, meets the goal."""
    factor, exponent = fit_power(levels, errors_pct)
    if exponent > -0.01:
        raise StatisticError(_NOT_FALLING)
    return float(np.exp(np.clip(np.log(positive(goal_pct) / factor) / exponent, -600, 600)))
