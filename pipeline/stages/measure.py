"""Integrate one injection into the cache, and take its peaks out again."""

import errno
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipeline.messages import message
from pipeline.peak_table import Peak, peak_values
from pipeline.peaks.integrate import integrate_run
from pipeline.readers.runs.locate import split_sample
from pipeline.report.plotted import plotted_traces
from pipeline.stages.learn import Job, Plan
from pipeline.stages.read import ReadRun, RunFile, find_run, read_run
from pipeline.store import cache


@dataclass(frozen=True, slots=True)
class Measured:
    """`entry` names the injection's peaks in the cache. It is empty if the `run` has a problem."""

    run: RunFile
    entry: str = ""


@dataclass(frozen=True, slots=True)
class Cached:
    """An injection's peaks, and its traces for the reports. The rest is as in `ReadRun`."""

    peaks: list[Peak]
    sketches: dict[str, Any]
    converted: str
    native: dict[str, str | bool]


def measure(plan: Plan, job: Job) -> Measured:
    """An injection that is in the cache is not read. An unreadable run is no error."""
    run = job.run if job.run and not job.run.passing else find_run(plan.folder, job.name)
    if run.problem:
        return Measured(run)
    learnt, sample = plan.learnt[job.instrument], split_sample(job.name)[1]
    entry = cache.key(
        learnt.key, run.sha256, sample, job.position, sorted(job.added), plan.for_reports
    )
    if not cache.has(plan.cache, entry):
        read = job.read or read_run(run, learnt.method, plan.cache)
        if isinstance(read, RunFile):
            return Measured(read)
        cache.put(plan.cache, entry, _integrate(plan, job, read))
    return Measured(run, entry)


def _integrate(plan: Plan, job: Job, read: ReadRun) -> dict[str, Any]:
    learnt = plan.learnt[job.instrument]
    peaks = integrate_run(
        read.traces, learnt.method, learnt.profiles, job.name, job.position, job.added
    )
    places = {
        peak.analyte: (peak.expected_rt_min, learnt.profiles[peak.analyte].width)
        for peak in peaks
        if peak.expected_rt_min
    }
    return {
        "peaks": [peak_values(peak)[1:] for peak in peaks],
        "sketches": plotted_traces(read.traces, peaks, places) if plan.for_reports else {},
        "converted": read.converted,
        "native": read.native,
    }


def load_measured(measured: Measured, cache_folder: Path) -> Cached:
    stored = cache.get(cache_folder, measured.entry)
    if stored is None:
        cause = message(
            "The cache changed while the batch was processed, or not every worker reaches it"
        )
        raise OSError(errno.EIO, cause, str(cache_folder))
    for row in stored["peaks"]:
        row[8] = tuple(row[8])
    peaks = [Peak(measured.run.file, *row) for row in stored["peaks"]]
    return Cached(peaks, stored["sketches"], stored["converted"], stored.get("native", {}))
