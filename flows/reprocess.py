"""Reprocessing an archive as a flow: one task for each batch."""

from pathlib import Path

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from flows.announce import summarise
from flows.running import Parcel, run_each
from pipeline.operations.archive import Archived, Redone, Request, redo
from pipeline.operations.changes import ArchiveSummary
from pipeline.operations.reprocess import reprocess
from pipeline.text import Language


@task(name="reprocess-batch", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def reprocess_batch(item: Parcel[tuple[Archived, Request]], name: str) -> Redone:
    return redo(*item.content)


@flow(name="toxpeak-reprocess", persist_result=False)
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

    def redo_all(batches: list[Archived], request: Request) -> list[Redone]:
        return run_each(
            reprocess_batch,
            [(batch, request) for batch in batches],
            [b.name for b in batches],
            scheduler,
        )

    summary = reprocess(Path(archive), Request(Path(out), method, rules, lang), results, redo_all)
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
