"""The peak table alone: no rules, no review and no reports."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.inputs.batch import Batch
from pipeline.peak_table import PeakTable
from pipeline.stages.gather import gather
from pipeline.stages.workers import Team


def integrate(batch: Batch, *, workers: int = 1) -> PeakTable:
    """Read and integrate a batch's runs, as `process` does. Nothing is kept on disk.

    A run that cannot be read is listed in the table's `unreadable`. With more than one worker,
    processes are spawned, so a script needs `if __name__ == "__main__"`.
    """
    with Team(workers - 1, "pipeline.stages.measure") as team:
        return integrate_with(team, batch)


def integrate_with(
    team: Team, batch: Batch, on_injection: Callable[[], None] = lambda: None
) -> PeakTable:
    with TemporaryDirectory(prefix="toxpeak-", ignore_cleanup_errors=True) as cache:
        return gather(batch, Path(cache), team, on_injection, sketched=False).table
