"""Learn each compound's time and shape from a batch's reference injections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.profile_file import read_profile
from pipeline.peaks.learn import learn
from pipeline.peaks.learn.references import (
    Reference,
    choose_references,
    known_content,
    position_among,
)
from pipeline.peaks.learn.stored import Taught, misfits, of_another_method, usable, with_taught
from pipeline.peaks.profile import Profiles, profiles_from
from pipeline.qualitative.run_order import by_instrument
from pipeline.readers.runs.locate import split_sample
from pipeline.stages.read import ReadRun, RunFile, find_run, read_run
from pipeline.store import cache
from pipeline.traces import RunTraces


@dataclass(frozen=True, slots=True)
class Learnt:
    """What one instrument's injections are integrated with. `key` stands for all that it depends on."""

    method: Method
    profiles: Profiles
    key: str


@dataclass(frozen=True, slots=True)
class Plan:
    """What all of a batch's injections share. `learnt` is by instrument: the identifying one is 0.

    Traces are kept `for_reports`, unless only the peak table is wanted. `warnings` say where the
    batch no longer fits its stored profile.
    """

    folder: Path
    cache: Path
    learnt: Mapping[int, Learnt]
    for_reports: bool
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Job:
    """One injection to integrate. `name` is its file in the sheet, `position` its place among the
    reference injections, and `added` what the sheet says that it holds.

    A reference injection brings its `run` along, and its traces if they have been `read`.
    """

    name: str
    instrument: int
    position: float
    added: frozenset[str]
    run: RunFile | None = None
    read: ReadRun | None = field(default=None, repr=False)


def plan_batch(batch: Batch, cache_folder: Path, for_reports: bool) -> tuple[Plan, list[Job]]:
    """The jobs are in the order of the sequence."""
    learnt, jobs = dict[int, Learnt](), dict[str, Job]()
    stored = read_profile(path) if (path := batch.sources.get("profile")) else None
    taught = stored.by_instrument() if stored else [{}, {}]
    warnings = [*of_another_method(stored, batch.method)] if stored else []
    for instrument, rows in enumerate(by_instrument(batch)):
        if not rows:
            continue
        method = batch.method_for(rows[0])
        runs = {n: find_run(batch.folder, rows[n].file) for n in choose_references(rows, method)}
        learnt[instrument], read = _learn(
            method, usable(taught[instrument], method), rows, runs, cache_folder
        )
        warnings += misfits(learnt[instrument].profiles, taught[instrument], method)
        for n, row in enumerate(rows):
            position, added = position_among([*runs], n), known_content(row, method)
            jobs[row.file] = Job(row.file, instrument, position, added, runs.get(n), read.get(n))
    plan = Plan(batch.folder, cache_folder, learnt, for_reports, tuple(warnings))
    return plan, [jobs[row.file] for row in batch.injections]


def _learn(
    method: Method,
    taught: Taught,
    rows: Sequence[Injection],
    runs: Mapping[int, RunFile],
    cache_folder: Path,
) -> tuple[Learnt, dict[int, ReadRun]]:
    """`runs` holds the reference injections by their places in `rows`, as do the traces returned."""
    facts = [
        (
            run.sha256,
            split_sample(run.file)[1],
            rows[n].type,
            dict(rows[n].levels),
            sorted(rows[n].absent),
        )
        for n, run in runs.items()
    ]
    settings = cache.signal_settings(method), [way.model_dump() for way in taught.values()]
    key = cache.key(settings, facts, [])
    if (stored := cache.get(cache_folder, key)) is not None:
        return Learnt(method, with_taught(profiles_from(stored), taught), key), {}
    tried = {n: read_run(run, method, cache_folder) for n, run in runs.items() if not run.problem}
    read = {n: found for n, found in tried.items() if isinstance(found, ReadRun)}
    references = [Reference(rows[n], read[n].traces if n in read else RunTraces({})) for n in runs]
    profiles = learn(references, method, taught)
    # A run that could not be read may be readable next time, with the converter installed.
    key = cache.key(settings, facts, [i for i, n in enumerate(runs) if n in tried.keys() - read])
    cache.put(cache_folder, key, profiles)
    return Learnt(method, with_taught(profiles, taught), key), read
