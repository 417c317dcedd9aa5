"""The main job as a Prefect flow: one task for each injection, then the stages."""

from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.utilities.annotations import quote

from flows.announce import announce_batch
from flows.running import Parcel, run_each
from pipeline.inputs.batch import load_batch
from pipeline.stages.conclude import judge, review_log, with_review
from pipeline.stages.gather import gather_imported, gather_measured
from pipeline.stages.measure import Job, Measured, measure, plan_jobs
from pipeline.stages.process import results_folder
from pipeline.stages.publish import Summary, publish
from pipeline.store.folder import CACHE, locked
from pipeline.text import Language

# Prefect's cache would see a path and not its content; the stages keep their own.
_stage: Any = task(cache_policy=NO_CACHE, persist_result=False)
_learn, _import, _gather = map(_stage, (plan_jobs, gather_imported, gather_measured))
_review, _judge, _publish = map(_stage, (with_review, judge, publish))


@task(name="integrate", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False)
def integrate(item: Parcel[Job], name: str) -> Measured:
    return measure(item.content)


@flow(name="toxpeak-batch", persist_result=False)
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
    folder = results_folder(loaded, out)
    with locked(folder):
        log = review_log(folder)
        if peaks:
            integrated = _import(quote(loaded))
        else:
            jobs = _learn(quote(loaded), folder / CACHE)
            measured = run_each(integrate, jobs, [job.file for job in jobs], scheduler)
            integrated = _gather(quote(loaded), quote(measured), folder / CACHE)
        basis = _review(quote(loaded), quote(integrated), quote(log))
        findings = _judge(quote(basis))
        summary: Summary = _publish(quote(basis), quote(integrated), folder, lang, quote(findings))
    announce_batch(summary)
    return summary
