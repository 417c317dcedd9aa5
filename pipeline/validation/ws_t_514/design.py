"""What WS/T 514 asks of a study's design, sentence by sentence.

A `specimen` is a sample, known by its name or else by its level.
"""

from pipeline.validation.design import Count
from pipeline.validation.records import Record

_LOT = ("lot", "genotype")
_SPECIMEN = (*_LOT, "specimen")


def _negative(record: Record) -> bool:
    return record.concentration == 0


# 6.1.1 c: the classical procedure, for blanks and for low samples
LOTS = Count("lots", "6.1.1", 2, of="lot", per=("genotype",))
KINDS = Count("kinds", "6.1.1", 2, of="kind", per=("lot",))
DAYS = Count("days", "6.1.1", 3, of="day", per=(*_LOT, "kind"))
SAMPLES = Count("samples", "6.1.1", 4, of="sample", per=(*_LOT, "kind"))
RESULTS = Count("results", "6.1.1", 60, per=(*_LOT, "kind"))
CLASSICAL = (
    LOTS,
    KINDS,
    DAYS,
    SAMPLES,
    # The simplest design has 4 samples twice a day, so a day with a token result is not one of the 3.
    Count("spread_results", "6.1.1", 3 * 8, per=(*_LOT, "kind"), daily=8, ours=True),
    Count("days_of_sample", "6.1.1", 2, of="day", per=(*_LOT, "kind", "sample")),
    Count("lots_of_sample", "6.1.1", 2, of="lot", per=("kind", "sample")),
    RESULTS,
)
LOW_WITHIN = 5
"""Annex A takes low samples from 1 to 5 times the LoB. We ask each to lie above the LoB, and the
lowest within this many times the LoD."""

# 6.2.2: the precision profile; 7.5.1 takes the same design for a profile of total error
PROFILE = (
    Count("lots", "6.2.2", 2, of="lot", per=("genotype",)),
    Count("samples", "6.2.2", 5, of="specimen", per=_LOT),
    Count("days", "6.2.2", 5, of="day", per=_SPECIMEN),
    Count("spread_results", "6.2.2", 5 * 5, per=_SPECIMEN, daily=5, ours=True),
    Count("replicates", "6.2.2", 40, per=_SPECIMEN),
)

# 6.3.2: the probit procedure
DILUTIONS = (
    Count("lots", "6.3.2 a", 2, of="lot", per=("genotype",)),
    Count("days", "6.3.2 c", 3, of="day", per=_LOT),
    Count("samples", "6.3.2 d", 3, of="sample", per=_LOT),
    Count("levels", "6.3.2 f", 5, of="concentration", per=(*_LOT, "sample")),
    Count("replicates", "6.3.2 g", 20, per=(*_LOT, "sample", "concentration")),
)
NEGATIVES = (
    Count("negative_samples", "6.3.2 e", 30, of="sample", per=("lot",), where=_negative),
    Count("negative_replicates", "6.3.2 h", 2, per=("lot", "sample"), where=_negative),
)

# 7.3.1: the LoQ. Its 36 results are 4 samples, 3 times on each of 3 days; 7.2.4 rules out one day.
LOQ_LOTS = Count("lots", "7.3.1 a", 2, of="lot", per=("genotype",))
LOQ_DAYS = Count("days", "7.3.1 c", 3, of="day", per=_SPECIMEN)
LOQ_REPLICATES = Count("spread_results", "7.3.1 d", 3 * 3, per=_SPECIMEN, daily=3, ours=True)
LOQ_SAMPLES = Count("samples", "7.3.1 e", 4, of="specimen", per=_LOT)
LOQ = (LOQ_LOTS, LOQ_DAYS, LOQ_REPLICATES, LOQ_SAMPLES, Count("results", "7.3.1 f", 36, per=_LOT))

# 8.2.1, 8.3.1 and 8.4.2: each of the three claims, lot by lot
CLAIM = (
    Count("days", "c", 3, of="day", per=("sample",)),
    Count("samples", "d", 2, of="sample"),
    Count("replicates", "e", 2, per=("sample", "day")),
    Count("results", "f", 20),
)
NEAR_CLAIM = {"lod_claim": 2.0, "loq_claim": 1.5}
"""How many times the claim a sample "near" it may hold. Ours. An LoD's samples need the more room,
since their results must reach the claim; those of Annex C hold 1.5 times it."""
