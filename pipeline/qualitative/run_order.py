"""The order in which a batch was injected."""

from collections.abc import Sequence

from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection


def by_instrument(batch: Batch) -> tuple[list[Injection], list[Injection]]:
    """The rows of the identifying instrument and those of the assay's, in the sheet's order."""
    return (
        [row for row in batch.injections if row.purpose == "identification"],
        [row for row in batch.injections if row.purpose != "identification"],
    )


def in_run_order(rows: Sequence[Injection]) -> list[Injection]:
    """By the time stamps. A row without one keeps its place, and so do rows with the same."""
    stamps = sorted((row.acquired, place) for place, row in enumerate(rows) if row.acquired)
    stamped = (rows[place] for _, place in stamps)
    return [next(stamped) if row.acquired else row for row in rows]
