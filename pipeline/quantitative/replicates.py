"""Whether parallel determinations agree."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, stdev

from pipeline.checks import Check
from pipeline.inputs.rules import GrubbsRule


def relative_difference(values: Sequence[float]) -> float:
    """RD in percent: |c₁ − c₂| over their mean. For more than two, the range over the mean.

    >>> relative_difference([9, 11])
    20.0
    """
    return 100 * (max(values) - min(values)) / fmean(values)


def grubbs_check(values: Sequence[float], rule: GrubbsRule) -> tuple[Check, int]:
    """Test the value furthest from the mean, and say which it is. On the critical value it fails."""
    mean, spread, count = fmean(values), stdev(values), len(values)
    suspect = max(range(count), key=lambda index: abs(values[index] - mean))
    # Values that differ by rounding error alone have no outlier.
    statistic = abs(values[suspect] - mean) / spread if spread > 1e-12 * abs(mean) else 0.0
    critical = rule.critical.get(count) or critical_grubbs(count)
    return Check.below("grubbs", statistic, critical, rule.cite, detail=f"n = {count}"), suspect


def critical_grubbs(count: int, alpha: float = 0.05) -> float:
    """The one-sided critical value, for counts that the rule set does not list.

    >>> critical_grubbs(6), critical_grubbs(5)
    (1.822, 1.671)
    """
    from scipy.special import stdtrit

    t = float(stdtrit(count - 2, 1 - alpha / count))
    return round((count - 1) / sqrt(count) * sqrt(t**2 / (count - 2 + t**2)), 3)
