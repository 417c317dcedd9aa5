"""The main job as a Prefect flow."""

from contextlib import suppress
from pathlib import Path

from httpx import HTTPError
from prefect import get_client
from prefect.logging import get_run_logger
from prefect.states import Failed

from flows.announce import announce_batch, announce_problem
from flows.lab_flow import TAG, lab_flow, tag_run
from flows.places import lasting, results_root
from flows.running import AllCores, batch_at_hand, progress_callback, task_workers
from pipeline.inputs.batch import load_batch
from pipeline.operations.faults import described
from pipeline.stages.process import process_with
from pipeline.stages.publish import Summary
from pipeline.store.placement import place
from pipeline.text import Language


@lab_flow("batch", named_after="batch", hours=12, task_runner=AllCores())
def batch_flow(
    batch: str | Path,
    method: str | Path | None = None,
    sequence: str | Path | None = None,
    peaks: str | Path | None = None,
    out: str | Path | None = None,
    lang: Language = "en",
    scheduler: str | None = None,
    profile: str | Path | None = None,
    laboratory: str | Path | None = None,
) -> Summary:
    """Process one batch, as `toxpeak run` does.

    Args:
        batch: The folder with the runs.
        method: A method file, or sf-t-0166 or gb-t-39880. Default: the batch's method.yaml.
        sequence: The sequence sheet. Default: the batch's sequence.csv.
        peaks: A peak table, ours or a vendor's, in place of the runs.
        out: The results folder. Default: the batch's name, in toxpeak-results or, under a
            worker, in TOXPEAK_RESULTS.
        lang: The language of the reports.
        scheduler: The address of a Dask scheduler, as tcp://host:8786.
        profile: An integration profile from `toxpeak teach`. Default: the method's.
        laboratory: The laboratory.yaml for the reports. Default: the batch's, else the method's.
    """
    log = get_run_logger()
    try:
        tag_run("batch")
        loaded = batch_at_hand() or load_batch(batch, method, sequence, peaks, profile, laboratory)
        wanted, notice = place(results_root(), loaded, out and lasting(out))
        folder = lasting(wanted)
        log.info("Method %s. Results go to %s.", loaded.method.name, folder)
        with task_workers(loaded.folder, None if peaks else scheduler) as workers:
            summary = process_with(workers, loaded, folder, lang, progress_callback())
    except BaseException as error:  # a time-out, or a signal to stop, ends it too
        announce_problem("failed", Path(batch).resolve().name, described(error))
        raise
    if notice:
        log.warning("%s", notice)
    announce_batch(summary)
    return summary


def record_failure(batch: Path, problem: str) -> None:
    """Give a batch that fails before its flow starts the same run and events as one that fails in it."""
    name = batch.resolve().name
    announce_problem("failed", name, problem)
    with suppress(HTTPError), get_client(sync_client=True) as client:
        client.create_flow_run(
            batch_flow,
            name=name,
            parameters={"batch": str(batch)},
            tags=["batch", TAG],
            state=Failed(message=problem),
        )
