"""Method validation (SF/T 0063) and detection capability (WS/T 514).

The statistics below are plain functions for notebooks, and part of the public API. Each raises
`pipeline.InputError` where its data cannot carry the result; none returns NaN.
"""

from pipeline.quantitative.regression import fit_curve
from pipeline.records.fit import Fit
from pipeline.validation.statistics.blanks import (
    lob_nonparametric,
    lob_parametric,
    lod_classical,
    lod_nonparametric,
    required_share_pct,
)
from pipeline.validation.statistics.linearity import lack_of_fit, linear_range, lod_from_curves
from pipeline.validation.statistics.probit import lod_probit
from pipeline.validation.statistics.profiles import (
    lod_precision_profile,
    loq_from_profile,
    total_error,
)
from pipeline.validation.statistics.spread import bias_pct, matrix_effect_pct, recovery_pct, rsd_pct

__all__ = [
    "Fit",
    "bias_pct",
    "fit_curve",
    "lack_of_fit",
    "linear_range",
    "lob_nonparametric",
    "lob_parametric",
    "lod_classical",
    "lod_from_curves",
    "lod_nonparametric",
    "lod_precision_profile",
    "lod_probit",
    "loq_from_profile",
    "matrix_effect_pct",
    "recovery_pct",
    "required_share_pct",
    "rsd_pct",
    "total_error",
]
