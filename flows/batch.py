"""The main job as a Prefect flow."""

from pathlib import Path

from prefect import flow

from flows.announce import announce_batch
from flows.running import AllCores, on_progress, task_workers
from pipeline.inputs.batch import load_batch
from pipeline.stages.process import process_with
from pipeline.stages.publish import Summary
from pipeline.text import Language


@flow(name="toxpeak-batch", persist_result=False, task_runner=AllCores())
def batch_flow(
    batch: str | Path,
    method: str | Path | None = None,
    sequence: str | Path | None = None,
    peaks: str | Path | None = None,
    out: str | Path | None = None,
    lang: Language = "en",
    scheduler: str | None = None,
) -> Summary:
    """Process one batch, as `toxpeak run` does. `scheduler` is the address of a Dask cluster."""
    loaded = load_batch(batch, method, sequence, peaks)
    with task_workers(loaded.folder, None if peaks else scheduler) as workers:
        summary = process_with(workers, loaded, out, lang, on_progress.get())
    announce_batch(summary)
    return summary
