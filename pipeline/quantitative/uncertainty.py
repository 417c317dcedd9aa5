"""The measurement uncertainty of an amount, by the GUM."""

from collections.abc import Sequence
from math import hypot, sqrt
from statistics import fmean, stdev

from pipeline.inputs.method import Uncertainty
from pipeline.quantitative import reasons
from pipeline.records.fit import Fit
from pipeline.records.results import UncertaintyBudget


def mean_uncertainty_pct(values: Sequence[float]) -> float | None:
    """The relative standard uncertainty of a mean: s / √n. None for a single value."""
    return 100 * stdev(values) / sqrt(len(values)) / fmean(values) if len(values) > 1 else None


def curve_uncertainty_pct(fit: Fit, x: float) -> float | None:
    """What the uncertainty of the coefficients adds to a concentration read from the curve.

    The scatter of the sample's own response is left out: repeatability already holds it.
    """
    if fit.covariance is None:
        return None
    variance = sum(
        c * x ** (i + j) for i, row in enumerate(fit.covariance) for j, c in enumerate(row)
    )
    return 100 * sqrt(max(variance, 0)) / abs(fit.gradient(x) * x)


def budget(
    amount: float,
    determinations: Sequence[float],
    calibration_pct: float | None,
    mass_mg: float | None,
    given: Uncertainty,
    coverage_factor: float,
) -> UncertaintyBudget:
    """Combine relative standard uncertainties. The balance counts only for a weighed content."""
    components = [
        (reasons.REPEATABILITY, mean_uncertainty_pct(determinations)),
        (reasons.CALIBRATION, calibration_pct),
        (reasons.PURITY, given.purity_pct),
        (reasons.VOLUMES, None if given.volumes_pct is None else hypot(*given.volumes_pct)),
    ]
    if mass_mg:
        balance = None if given.balance_mg is None else 100 * given.balance_mg / mass_mg
        components.append((reasons.BALANCE, balance))
    known = [value for _, value in components if value is not None]
    if len(known) < len(components):
        return UncertaintyBudget(tuple(components), None, None, coverage_factor)
    combined = hypot(*known)
    expanded = coverage_factor * amount * combined / 100
    return UncertaintyBudget(tuple(components), combined, expanded, coverage_factor)
