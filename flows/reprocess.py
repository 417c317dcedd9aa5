"""Reprocessing an archive as a flow: one task for each batch."""

from pathlib import Path

from flows.announce import summarise
from flows.lab_flow import PartlyFailedError, lab_flow, tag_run
from flows.places import lasting, results_root
from flows.running import AllCores, progress_callback, task_workers
from pipeline.operations.archive import Request
from pipeline.operations.changes import ArchiveSummary, account_of
from pipeline.operations.reprocess import reprocess
from pipeline.text import Language


@lab_flow("reprocess", named_after="archive", hours=7 * 24, task_runner=AllCores())
def reprocess_flow(
    archive: str | Path,
    out: str | Path = "toxpeak-reprocessed",
    method: str | None = None,
    rules: str | None = None,
    results: str | Path | None = None,
    lang: Language = "en",
    scheduler: str | None = None,
    profile: str | None = None,
    laboratory: str | None = None,
) -> ArchiveSummary:
    """Process an archive again and list what changed, as `toxpeak reprocess` does.

    If a batch cannot be processed, the others still are, and the run ends as Failed.

    Args:
        archive: The folder with the batches, at any depth. It is only read.
        out: Where the new results and the changes go. Under a worker, a relative path starts
            from TOXPEAK_RESULTS.
        method: A method in place of each batch's recorded one.
        rules: A rule set in place of each batch's recorded one.
        results: Where else earlier results are. Default: toxpeak-results or, under a worker,
            TOXPEAK_RESULTS.
        lang: The language of the reports.
        scheduler: The address of a Dask scheduler, as tcp://host:8786.
        profile: An integration profile in place of each batch's recorded one.
        laboratory: A laboratory.yaml in place of each batch's recorded one.
    """
    tag_run("reprocess")
    folder, request = Path(archive), Request(lasting(out), method, rules, lang, profile, laboratory)
    with task_workers(folder, scheduler) as workers:
        summary = reprocess(
            workers, folder, request, results or results_root(), progress_callback()
        )
    failures = [f"{name}: {problem}" for name, problem in summary.failed.items()]
    summarise("toxpeak-reprocess", folder.resolve().name, account_of(summary), failures)
    if failures:
        problem = f"{len(failures)} of {summary.batches} batches were not processed. {failures[0]}"
        raise PartlyFailedError(problem, summary)
    return summary
