"""The peak table alone: no rules, no review and no reports."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.inputs.batch import Batch
from pipeline.peak_table import PeakTable
from pipeline.stages.gather import integrate_batch
from pipeline.stages.workers import ProcessPool, Workers


def integrate(batch: Batch, *, workers: int = 1) -> PeakTable:
    """Read and integrate a batch's runs in `workers` processes, as `process` does.

    Nothing is kept on disk. A run that cannot be read is listed in the table's `unreadable`.
    """
    with ProcessPool(workers - 1, "pipeline.stages.measure") as pool:
        return integrate_with(pool, batch)


def integrate_with(
    workers: Workers, batch: Batch, on_injection: Callable[[], None] = lambda: None
) -> PeakTable:
    with TemporaryDirectory(prefix="toxpeak-", ignore_cleanup_errors=True) as cache:
        return integrate_batch(workers, batch, Path(cache), on_injection, for_reports=False).table
