"""Reprocessing an archive as a flow: one task for each batch."""

from pathlib import Path

from prefect import flow

from flows.announce import summarise
from flows.running import AllCores, on_progress, task_workers
from pipeline.operations.archive import Request
from pipeline.operations.changes import ArchiveSummary
from pipeline.operations.reprocess import reprocess
from pipeline.text import Language


@flow(name="toxpeak-reprocess", persist_result=False, task_runner=AllCores())
def reprocess_flow(
    archive: str | Path,
    out: str | Path = "toxpeak-reprocessed",
    method: str | None = None,
    rules: str | None = None,
    results: str | Path | None = None,
    lang: Language = "en",
    scheduler: str | None = None,
) -> ArchiveSummary:
    """Process an archive again and list what changed, as `toxpeak reprocess` does."""
    request = Request(Path(out), method, rules, lang)
    with task_workers(Path(archive), scheduler) as workers:
        summary = reprocess(workers, Path(archive), request, results, on_progress.get())
    counts = (
        f"{summary.batches} batches: {summary.changed_verdicts} verdicts and "
        f"{summary.changed_amounts} amounts changed."
    )
    failures = [f"{name}: {problem}" for name, problem in summary.failed.items()]
    summarise(
        "toxpeak-reprocess",
        Path(archive).name,
        [counts, f"Changes: {summary.out / 'changes.html'}"],
        failures,
    )
    return summary
