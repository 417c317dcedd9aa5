"""A fitted calibration curve."""

from dataclasses import dataclass
from math import copysign, sqrt
from typing import Literal

Model = Literal["linear", "quadratic"]
Weighting = Literal["none", "1/x", "1/x2"]


@dataclass(frozen=True, slots=True)
class Fit:
    """response = intercept + slope·x + quadratic·x², fitted from `low` to `high`.

    `r` and `residual_sd` are weighted as the fit is. `covariance` is that of the coefficients,
    lowest power first. Both it and `residual_sd` are None when no degree of freedom is left.
    """

    model: Model
    weighting: Weighting
    intercept: float
    slope: float
    quadratic: float
    r: float
    residual_sd: float | None
    covariance: tuple[tuple[float, ...], ...] | None
    points: int
    low: float
    high: float

    def predict(self, x: float) -> float:
        return self.intercept + x * (self.slope + x * self.quadratic)

    def gradient(self, x: float) -> float:
        return self.slope + 2 * self.quadratic * x

    @property
    def rising(self) -> bool:
        """Whether each response in the fitted range belongs to one concentration, and grows with it."""
        return self.gradient(self.low) > 0 and self.gradient(self.high) > 0

    def solve(self, response: float) -> float | None:
        """The x that gives `response`, on the branch of the calibrators; None if there is none."""
        middle = (self.low + self.high) / 2
        gradient, rise = self.gradient(middle), response - self.predict(middle)
        discriminant = gradient**2 + 4 * self.quadratic * rise
        if gradient == 0 or discriminant < 0:
            return None
        if self.quadratic == 0:
            return (response - self.intercept) / self.slope
        # This form of the root keeps its precision when the curvature is slight.
        return middle + 2 * rise / (gradient + copysign(sqrt(discriminant), gradient))
