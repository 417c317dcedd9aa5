"""The classical procedure for LoB and LoD, and the shares that verify a claim (WS/T 514 6.1, Annex E)."""

from collections.abc import Iterable
from math import exp, sqrt
from statistics import NormalDist
from typing import Literal

import numpy as np

from pipeline.text import Text
from pipeline.traces import Array
from pipeline.validation.statistics.values import (
    NO_SCATTER,
    StatisticError,
    Values,
    numbers,
    standard_deviation,
)

Transform = Literal["none", "log", "sqrt"]
_TABLE_E1 = {20: 85, 30: 87, 40: 88, 50: 88, 60: 90, 70: 90, 80: 90, 90: 91, 100: 91}
_TABLE_E1 |= {150: 92, 200: 92, 250: 92, 300: 93, 400: 93, 500: 93, 1000: 94}
_NO_FREEDOM = Text("It needs more results than samples.", "结果数必须多于标本数。")
_UNDER_LOB = Text(
    "{share} % of the low results lie under the LoB. Repeat with higher samples.",
    "有 {share} % 的低值结果低于 LoB，请用更高浓度的标本重做。",
)
_NOT_TRANSFORMABLE = Text(
    "A root needs results and a LoB of zero or more, and a logarithm needs them above zero.",
    "平方根转化要求结果和 LoB 不小于零，对数转化要求其大于零。",
)
_FEW_FOR_TABLE = Text("Table E.1 starts at 20 results.", "表 E.1 至少需要 20 个结果。")


def multiplier(results: int | None, samples: int, risk: float) -> float:
    """Cp of formulas (2) and (5). With no count of results, the plain normal quantile."""
    z = round(NormalDist().inv_cdf(1 - risk), 3)  # the standard prints 1.645
    if results is None:
        return z
    if results <= samples:
        raise StatisticError(_NO_FREEDOM)
    return z / (1 - 1 / (4 * (results - samples)))


def lob_nonparametric(blanks: Values, alpha: float = 0.05) -> float:
    """The result at rank 0.5 + B·(1 − α), interpolated towards the next higher one.

    >>> lob_nonparametric(range(1, 61))
    57.5
    """
    ordered = np.sort(numbers(blanks, round(0.5 / alpha)))
    return float(
        np.interp(0.5 + len(ordered) * (1 - alpha), np.arange(1, len(ordered) + 1), ordered)
    )


def lob_parametric(blanks: Values, samples: int, alpha: float = 0.05) -> float:
    """Formula (1). `samples` is how many blank samples the results come from."""
    values = numbers(blanks, 2)
    return float(values.mean()) + multiplier(len(values), samples, alpha) * standard_deviation(
        values
    )


def lod_classical(lob: float, low_samples: Iterable[Values], beta: float = 0.05) -> float:
    """Formulas (3) to (5), from each low sample's results in one reagent lot."""
    groups = [numbers(group, 1) for group in low_samples]
    results = sum(map(len, groups))
    factor = multiplier(results, len(groups), beta)
    if all(np.ptp(group) == 0 for group in groups):
        raise StatisticError(NO_SCATTER)
    squares = sum(float(((group - group.mean()) ** 2).sum()) for group in groups)
    return float(numbers([lob])[0]) + factor * sqrt(squares / (results - len(groups)))


def transformed(results: Values, transform: Transform) -> Array:
    """The results on a scale on which they may be normally distributed (6.1.4.2.1)."""
    values = numbers(results)
    if transform == "none":
        return values
    if values.min() < 0 or (transform == "log" and values.min() == 0):
        raise StatisticError(_NOT_TRANSFORMABLE)
    return np.log(values) if transform == "log" else np.sqrt(values)


def lod_transformed(
    lob: float, low_samples: Iterable[Values], transform: Transform, beta: float = 0.05
) -> float:
    """The classical LoD on the transformed scale, brought back to the results' own."""
    samples = (transformed(results, transform) for results in low_samples)
    lod = lod_classical(float(transformed([lob], transform)[0]), samples, beta)
    return exp(lod) if transform == "log" else lod**2 if transform == "sqrt" else lod


def lod_nonparametric(lob: float, low_results: Values, beta: float = 0.05) -> float:
    """The median of the low results, if fewer than a share β of them lie under the LoB."""
    values = numbers(low_results, 2)
    under = int((values < numbers([lob])[0]).sum())
    if under >= round(beta * len(values), 9):
        raise StatisticError(_UNDER_LOB.format(share=f"{100 * under / len(values):.1f}"))
    return float(np.median(values))


def required_share_pct(results: int) -> int:
    """Table E.1. Between two rows the larger value holds, as in Annexes C and D.

    >>> required_share_pct(24), required_share_pct(45)
    (87, 88)
    """
    if results < min(_TABLE_E1):
        raise StatisticError(_FEW_FOR_TABLE)
    return next(
        (share for count, share in _TABLE_E1.items() if count >= results), max(_TABLE_E1.values())
    )
