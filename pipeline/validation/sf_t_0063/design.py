"""What SF/T 0063 asks of a study's design, sentence by sentence."""

from math import log

from pipeline.validation.design import Count, Level, Span
from pipeline.validation.labels import is_pooled, meaning
from pipeline.validation.records import Record
from pipeline.validation.statistics.linearity import MIN_LEVELS
from pipeline.validation.study import Purpose

REQUIRED: dict[Purpose, tuple[str, list[str]]] = {
    "screening": ("5", "selectivity lod".split()),
    "qualitative": ("6", "selectivity carry_over matrix_effect lod".split()),
    "quantitative": (
        "7",
        "selectivity carry_over matrix_effect linearity precision accuracy lod loq recovery".split(),
    ),
}
"""By purpose, its clause and its parameters. Dilution and stability are "where needed" for all three."""

_LEVEL = ("concentration",)


def _one_source(record: Record) -> bool:
    return not is_pooled(record.source)


def _spiked(record: Record) -> bool:
    return record.concentration > 0


def _thawed(record: Record) -> bool:
    return meaning(record.cycle, "cycle") != ("0",)


# 8.1 Selectivity
BLANK_SOURCES = Count("sources", "8.1 a", 10, of="source", where=_one_source)
WITH_ADDITIONS = Count(
    "with_additions", "8.1 b", 1, where=lambda blank: bool(blank.added or blank.standard_added)
)
WITHOUT_STANDARD = Count(
    "without_standard", "8.1 a", 1, where=lambda blank: blank.standard_added is False, ours=True
)
LOQ_OVER_LOD = 5
"""With no curve, blanks are held against a spike of at most this many times the LOD. Ours."""

# 8.2 Carry-over
BLANKS_AFTER_HIGH = Count("replicates", "8.2 a", 3)
HIGH_OVER_LOD = 10
"""With no curve to say what is high, a high sample holds this many times the LOD. Ours."""

# 8.3 Linear range
CALIBRATION_LEVELS = Count("levels", "8.3", MIN_LEVELS, of="concentration", where=_spiked)
CALIBRATORS = Count("replicates", "8.3", 5, per=_LEVEL)
CURVES = Count("runs", "8.3", 5, of="occasion", per=_LEVEL)
BLANK_AND_ZERO = Count("blank_and_zero", "8.3", 2, of="kind")  # only the levels need replicates
NARROWEST_STEP, WIDEST_STEP = 0.04, 0.4
"""A fifth of, and twice, the step between six evenly spread levels, as shares of the range. Ours."""


def step(lower: float, upper: float, span: Span) -> tuple[float, float]:
    """The share of the range between two levels, on a linear and on a logarithmic scale.

    Laboratories spread levels evenly on either scale, or by a mixture such as 1, 2, 5, 10.
    """
    low, high = span
    return (upper - lower) / (high - low), log(upper / lower) / log(high / low)


def _linear(low: float, high: float, share: float) -> float:
    return low + share * (high - low)


def geometric(low: float, high: float, share: float) -> float:
    return float(low * (high / low) ** share)


# 8.4 Accuracy and 8.5 precision
QC_DAYS = Count("days", "8.4", 5, of="day", per=_LEVEL)
QCS_A_DAY = Count("replicates", "8.4", 3, per=("concentration", "day"))
QC_LEVELS = Count("levels", "8.4", 3, of="concentration")  # the LOQ and the low one may be the same
LOQ_QC = Level("loq_level", "8.4", lambda low, _: (low, low), lambda low, _: low)
NEAR_LOWEST_CALIBRATOR = Level("stated_loq", "8.3", lambda low, _: (low, 2 * low), LOQ_QC.aim)
LOW_QC = Level(
    "low_level",
    "8.4",
    lambda low, high: (low, max(5 * low, geometric(low, high, 1 / 3))),  # A.3 takes five times
    lambda low, high: min(3 * low, 0.4 * _linear(low, high, 0.8)),
)
MIDDLE_QC = Level(
    "middle_level",
    "8.4",
    lambda low, high: (geometric(low, high, 1 / 3), _linear(low, high, 2 / 3)),
    lambda low, high: _linear(low, high, 0.5),
)
HIGH_QC = Level(
    "high_level",
    "8.4",
    lambda low, high: (_linear(low, high, 2 / 3), high),
    lambda low, high: _linear(low, high, 0.8),
)
HIGH_OVER_LOW = 2
"""With no range to place them in, a high QC holds at least this many times the low one. Ours."""

# 8.6 LOD and 8.7 LOQ
SPIKE_SOURCES = Count("sources", "8.6 a", 3, of="source", where=_one_source)
SPIKE_RUNS = Count("runs_of_sources", "8.6 a", 3, of="occasion", holding=SPIKE_SOURCES)
LOD_CURVES = Count("runs", "8.6 b", 3, of="occasion", holding=CALIBRATION_LEVELS)

# 8.8 Matrix effect and recovery
MATRIX_LEVELS = Count("levels", "8.8 a", 2, of="concentration")
NEAT_INJECTIONS = Count("neat_injections", "8.8 b", 6, per=_LEVEL, where=lambda r: r.set == "A")
SOURCES_AFTER = Count(
    "sources_after", "8.8 a", 6, "source", _LEVEL, lambda r: r.set == "B" and _one_source(r)
)
SOURCES_BEFORE = Count(
    "sources_before", "8.8 a", 6, "source", _LEVEL, lambda r: r.set == "C" and _one_source(r)
)
MORE_SOURCES = Count(
    "more_sources", "8.8 c", SOURCES_AFTER.least + 1, "source", _LEVEL, _one_source
)

# 8.9 Stability
STORED_QCS = Count("replicates", "8.9", 3, per=("time", "concentration", "series", "cycle"))
FRESH_QCS = Count("fresh_qcs", "8.9", 3, ours=True)
STORED_LEVELS = Count("levels", "8.9", 2, of="concentration", per=("time",))
CYCLES = Count("cycles", "8.9 a", 3, "cycle", ("concentration", "series"), _thawed)
SERIES = Count("series", "8.9 a", 2, of="series", per=_LEVEL)
FROZEN_H = THAWED_H = 24
SHORTEST_STORAGE_H = {"processed": 2, "long_term": 24}
"""8.9 c gives the first; the second is ours."""

# 8.10 Dilution
DILUTION_RUNS = Count("runs", "8.10", 3, of="occasion")
