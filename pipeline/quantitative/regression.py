"""Weighted least squares for calibration curves."""

from collections.abc import Sequence
from math import copysign, sqrt

import numpy as np

from pipeline.errors import InputError
from pipeline.messages import message
from pipeline.records.fit import Fit, Model, Weighting
from pipeline.traces import Array

_WEIGHT_POWER = {"none": 0, "1/x": 1, "1/x2": 2}


class FitError(InputError):
    """The points cannot carry the curve."""


def weights(x: Array, weighting: Weighting) -> Array:
    return np.power(np.asarray(x, dtype=float), -float(_WEIGHT_POWER[weighting]))


def fit_curve(
    x: Sequence[float] | Array,
    y: Sequence[float] | Array,
    model: Model = "linear",
    weighting: Weighting = "none",
    through_origin: bool = False,
) -> Fit:
    """Fit responses `y` to concentrations `x`.

    Forced `through_origin`, r is still taken about the mean response, so that forcing never raises it.

    >>> fit = fit_curve([1, 2, 4], [3, 5, 9])
    >>> round(fit.slope, 9), round(fit.intercept, 9), round(fit.solve(7), 9)
    (2.0, 1.0, 3.0)
    """
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    terms = 3 if model == "quadratic" else 2
    _check_points(xs, ys, terms, weighting)
    w = weights(xs, weighting)
    first = int(through_origin)
    design = np.vander(xs, terms, increasing=True)[:, first:] * np.sqrt(w)[:, None]
    scale = np.linalg.norm(design, axis=0)
    q, upper = np.linalg.qr(design / scale)
    inverse = np.zeros((terms, terms - first))
    inverse[first:] = np.linalg.inv(upper) / scale[:, None]
    coefficients = inverse @ (q.T @ (ys * np.sqrt(w)))
    residual = float(w @ (ys - np.polynomial.polynomial.polyval(xs, coefficients)) ** 2)
    total = float(w @ (ys - np.average(ys, weights=w)) ** 2)
    intercept, slope, quadratic = (*map(float, coefficients), 0.0)[:3]
    variance = residual / freedom if (freedom := len(xs) - terms + first) else None
    low, high = float(xs.min()), float(xs.max())
    return Fit(
        model=model,
        weighting=weighting,
        intercept=intercept,
        slope=slope,
        quadratic=quadratic,
        r=copysign(sqrt(max(1 - residual / total, 0)), slope + quadratic * (low + high)),
        residual_sd=None if variance is None else sqrt(variance),
        covariance=None
        if variance is None
        else tuple(map(tuple, (variance * inverse @ inverse.T).tolist())),
        points=len(xs),
        low=low,
        high=high,
    )


def _check_points(x: Array, y: Array, terms: int, weighting: Weighting) -> None:
    if x.shape != y.shape or not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise FitError(
            message("Each point of a curve needs a concentration and a response, as numbers.")
        )
    if len(set(x.tolist())) < terms:
        raise FitError(
            message(
                "This curve needs at least {terms} different levels. Add calibrators.", terms=terms
            )
        )
    if weighting != "none" and x.min() <= 0:
        raise FitError(
            message(
                "Weighting {weighting} needs levels above zero. Leave the zero level out.",
                weighting=weighting,
            )
        )
    if np.ptp(y) == 0:
        raise FitError(
            message("Every calibrator has the same response. Check the response column.")
        )
