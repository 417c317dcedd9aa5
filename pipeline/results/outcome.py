"""A processed batch, ready to be written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pipeline.inputs.batch import Batch
from pipeline.peak_table import PeakTable
from pipeline.records.results import Evaluation
from pipeline.results.review import Review


@dataclass(frozen=True, slots=True)
class ReviewedBatch:
    """An `Outcome` before the rules are applied. `native` says how each vendor's file was read."""

    batch: Batch
    table: PeakTable
    hashes: Mapping[str, str] = field(default_factory=dict)
    converted: Mapping[str, str] = field(default_factory=dict)
    sketches: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    review: Review = field(default_factory=Review)
    native: Mapping[str, Mapping[str, str | bool]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Outcome:
    """`batch` and `table` are as the rules saw them, with the analyst's changes in `review` applied.

    `hashes` holds each input's SHA-256: a run under its name in the sheet, any other input under
    its role in brackets: `[method]`, `[sequence]`, `[peaks]`. `converted` holds that of the mzML made
    from a native run. `sketches` holds, by file and compound, the traces for the report.
    """

    batch: Batch
    table: PeakTable
    evaluation: Evaluation
    hashes: Mapping[str, str] = field(default_factory=dict)
    converted: Mapping[str, str] = field(default_factory=dict)
    sketches: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    review: Review = field(default_factory=Review)
