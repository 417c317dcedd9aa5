"""A processed batch, ready to be written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.inputs.batch import Batch
from pipeline.peak_table import PeakTable
from pipeline.results.records import Evaluation

if TYPE_CHECKING:
    from pipeline.review.apply import Review


@dataclass(frozen=True, slots=True)
class Outcome:
    """`batch` and `table` are as the rules saw them, with the analyst's changes in `review` applied.

    `hashes` holds each input's SHA-256: a run under its name in the sheet, any other input under
    its role (`method`, `rules`, `sequence`, `peaks`). `snapshots` holds, by file, where the traces
    for the report are kept; it is empty for an imported peak table.
    """

    batch: Batch
    table: PeakTable
    evaluation: Evaluation
    hashes: Mapping[str, str] = field(default_factory=dict)
    snapshots: Mapping[str, Path] = field(default_factory=dict)
    review: "Review | None" = None
