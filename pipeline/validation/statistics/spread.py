"""Bias, precision, matrix effect and recovery (SF/T 0063 8.4, 8.5, 8.8), and checks on a distribution."""

from collections.abc import Iterable

import numpy as np

from pipeline.quantitative.replicates import critical_grubbs
from pipeline.validation.statistics.values import Values, numbers, positive, standard_deviation

_OUTLIER_ALPHA = 0.01


def bias_pct(results: Values, nominal: float) -> float:
    """The mean's difference from `nominal`, in percent of it.

    >>> round(bias_pct([10.5, 11.5], 10), 9)
    10.0
    """
    return 100 * (float(numbers(results).mean()) / positive(nominal) - 1)


def rsd_pct(results: Values) -> float:
    """The sample standard deviation in percent of the mean: formulas (1) and (2).

    >>> rsd_pct([9, 10, 11]), rsd_pct([10, 10, 10])
    (10.0, 0.0)
    """
    values = numbers(results, 2)
    spread = standard_deviation(values) if np.ptp(values) else 0.0
    return 100 * spread / positive(float(values.mean()))


def matrix_effect_pct(neat: Values, spiked_after: Values) -> float:
    """Formula (4), from the areas of sets A and B. Below zero is suppression.

    >>> round(matrix_effect_pct([12811], [10178]), 2)
    -20.55
    """
    return bias_pct(spiked_after, float(numbers(neat).mean()))


def recovery_pct(spiked_after: Values, spiked_before: Values) -> float:
    """Formula (5), from the areas of sets B and C."""
    return 100 + bias_pct(spiked_before, float(numbers(spiked_after).mean()))


def normality_p(values: Values) -> float:
    """Shapiro and Wilk's p."""
    from scipy.stats import shapiro

    array = numbers(values, 3)
    return float(shapiro((array - array.mean()) / standard_deviation(array)).pvalue)


def symmetry_p(values: Values) -> float:
    """D'Agostino's p for skewness, without the value that lies furthest out: one outlier is no skew."""
    from scipy.stats import skewtest

    array = numbers(values, 21)
    rest = np.delete(array, np.abs(array - np.median(array)).argmax())
    return float(skewtest((rest - rest.mean()) / standard_deviation(rest)).pvalue)


def equal_variance_p(groups: Iterable[Values]) -> float:
    """Brown and Forsythe's p."""
    from scipy.stats import levene

    arrays = [numbers(group, 3) for group in groups]
    numbers(map(len, arrays), 2)
    distances = [np.abs(array - np.median(array)) for array in arrays]
    standard_deviation(np.concatenate([distance - distance.mean() for distance in distances]))
    return float(levene(*arrays).pvalue)


def outlier(values: Values) -> int | None:
    """The place of a value that fails Grubbs' two-sided test at 1 %, if there is one."""
    array = numbers(values, 0)
    if len(array) < 4 or np.ptp(array) == 0:
        return None
    distance = np.abs(array - array.mean()) / array.std(ddof=1)
    return (
        int(distance.argmax())
        if distance.max() > critical_grubbs(len(array), _OUTLIER_ALPHA / 2)
        else None
    )
