"""The probit procedure (WS/T 514 6.3)."""

import numpy as np

from pipeline.text import Text
from pipeline.validation.statistics.values import StatisticError, Values, numbers, paired

_BAD_COUNTS = Text("Positives must lie between zero and the total.", "阳性数必须介于零与总数之间。")
_NO_FIT = Text(
    "The probit fit does not converge: the hit rate must rise through two or more levels between 0 and 100 %.",
    "概率单位拟合不收敛：命中率须随浓度上升，且至少两个浓度的命中率介于 0 与 100 % 之间。",
)


def fit_probit(concentration: Values, positives: Values, total: Values) -> tuple[float, float]:
    """Intercept and slope on log₁₀ concentration, by maximum likelihood. Level zero is left out."""
    from scipy.special import ndtr, ndtri

    (x, hits), trials = paired(concentration, positives, 2), numbers(total, 2)
    if len(trials) != len(x) or (hits < 0).any() or (hits > trials).any() or (trials <= 0).any():
        raise StatisticError(_BAD_COUNTS)
    x, hits, trials = np.log10(x[x > 0]), hits[x > 0], trials[x > 0]
    if len(np.unique(x[(hits > 0) & (hits < trials)])) < 2:
        raise StatisticError(_NO_FIT)
    design, eta = np.column_stack([np.ones(len(x)), x]), ndtri((hits + 0.5) / (trials + 1))
    for _ in range(200):  # Fisher scoring
        eta = eta.clip(-7, 7)
        rate, density = ndtr(eta), np.exp(-(eta**2) / 2) / np.sqrt(2 * np.pi)
        root_weight = np.sqrt(trials / (rate * (1 - rate))) * density
        target = eta + (hits / trials - rate) / density
        line = np.linalg.lstsq(design * root_weight[:, None], target * root_weight)[0]
        eta, before = design @ line, eta
        if np.abs(eta.clip(-7, 7) - before).max() < 1e-10 and line[1] > 0.01:
            return float(line[0]), float(line[1])
    raise StatisticError(_NO_FIT)


def lod_probit(
    concentration: Values, positives: Values, total: Values, hit_rate: float = 0.95
) -> float:
    """The concentration that is detected at `hit_rate`."""
    from scipy.special import ndtri

    intercept, slope = fit_probit(concentration, positives, total)
    return float(10 ** min((ndtri(hit_rate) - intercept) / slope, 300))
