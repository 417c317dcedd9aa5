"""Before the seam: learn from a batch, then read and integrate one injection at a time."""

import errno
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

from pipeline.errors import UnreadableRunError
from pipeline.files.hashing import parts_of, sha256
from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peak_table import Peak, peak_values
from pipeline.peaks.integrate import integrate_run
from pipeline.peaks.learn import learn
from pipeline.peaks.learn.references import (
    Reference,
    choose_references,
    known_content,
    position_among,
)
from pipeline.peaks.profile import Profiles, profiles_from
from pipeline.readers.runs.convert import convert, is_native
from pipeline.readers.runs.extract import read_traces
from pipeline.readers.runs.locate import locate_run, split_sample
from pipeline.report.sketch import sketch_run
from pipeline.store import cache
from pipeline.traces import RunTraces

T = TypeVar("T")
RETRY_DELAYS_S = (0.5, 2.0, 5.0)
_MOST_EARLY, _SMALL = 40, 4_000_000
_early: dict[tuple[Path, str], tuple["Measured", tuple[RunTraces, str]]] = {}
_LASTING = (
    errno.ENOENT,
    errno.EISDIR,
    errno.ENOTDIR,
    errno.ENAMETOOLONG,
    errno.ENOSPC,
    errno.EROFS,
)


@dataclass(frozen=True, slots=True)
class Instrument:
    """What the injections of one instrument share. `plan` names the cache entry that was learnt.

    Its traces are `sketched` unless no report is to come.
    """

    folder: Path
    method: Method
    cache: Path
    plan: str = ""
    sketched: bool = True


@dataclass(frozen=True, slots=True)
class Job:
    """One injection to measure. `position` is its place among the references, and `added` what the
    sheet says that it holds.

    A run that was learnt from has been `found` and hashed already.
    """

    instrument: Instrument
    file: str
    position: float = 0
    added: frozenset[str] = frozenset()
    found: "Measured | None" = None


@dataclass(frozen=True, slots=True)
class Measured:
    """Where an injection's peaks are in the cache, or the `problem` that it could not be read for.

    A `passing` problem is one of the disk or the network, and may be gone at another try.
    `stamp` holds the sizes and times that the run's files had before they were hashed.
    """

    file: str
    path: Path | None = None
    sha256: str = ""
    entry: str = ""
    problem: str = ""
    passing: bool = False
    stamp: tuple[tuple[int, int], ...] = ()


Guides = dict[str, Callable[[], Measured]]
"""By file, what integrates a run that was learnt from, so that it is not read twice."""


def plan_jobs(batch: Batch, cache_folder: Path) -> list[Job]:
    """Learn from the batch, and list its injections in sequence order."""
    jobs, guides = learn_batch(batch, cache_folder)
    for integrate in guides.values():
        integrate()
    return jobs


def learn_batch(
    batch: Batch, cache_folder: Path, sketched: bool = True
) -> tuple[list[Job], Guides]:
    """Learn from each instrument's references."""
    jobs, guides = dict[str, Job](), Guides()
    for identifying in (True, False):
        rows = [row for row in batch.injections if (row.purpose == "identification") == identifying]
        if rows:
            instrument = Instrument(
                batch.folder, batch.method_for(rows[0]), cache_folder, sketched=sketched
            )
            found = {
                place: _identify(batch.folder, rows[place].file)
                for place in choose_references(rows, instrument.method)
            }
            instrument, read = _learn(instrument, rows, found)
            jobs |= {
                row.file: _job(instrument, rows, place, found) for place, row in enumerate(rows)
            }
            guides |= read
    return [jobs[row.file] for row in batch.injections], guides


def _job(
    instrument: Instrument, rows: Sequence[Injection], place: int, found: Mapping[int, Measured]
) -> Job:
    row, position = rows[place], position_among([*found], place)
    return Job(
        instrument, row.file, position, known_content(row, instrument.method), found.get(place)
    )


def measure(job: Job) -> Measured:
    """Integrate one injection into the cache, unless it is there. An unreadable run is no error."""
    found, early = _early.pop((job.instrument.folder, job.file), (job.found, None))
    if found is None or found.passing:
        found = _identify(job.instrument.folder, job.file)
    if found.problem:
        return found
    entry = _entry(job, found)
    if cache.has(job.instrument.cache, entry):
        return replace(found, entry=entry)
    run = early or _read(job.instrument, found)
    if isinstance(run, Measured):
        return run
    return _integrate(job, found, _load_profiles(job.instrument.cache, job.instrument.plan), *run)


def early_jobs(batch: Batch, instrument: Instrument) -> list[Job]:
    """The last runs of the batch, which helpers will be given first."""
    rows = [row for row in batch.injections if row.purpose == "identification"]
    guides = choose_references(rows, instrument.method)
    jobs = [Job(instrument, row.file) for n, row in enumerate(rows) if n not in guides]
    return jobs[max(len(jobs) // 2, len(jobs) - _MOST_EARLY) :]


def read_early(job: Job) -> None:
    """In a helper that waits for the batch to be learnt: read a small run, and keep it for `measure`."""
    found = _identify(job.instrument.folder, job.file)
    if found.path and not is_native(found.path) and sum(size for size, _ in found.stamp) < _SMALL:
        run = _read(job.instrument, found)
        if not isinstance(run, Measured):
            _early[job.instrument.folder, job.file] = (found, run)


def load_measured(measured: Measured, cache_folder: Path) -> tuple[list[Peak], dict[str, Any], str]:
    """An injection's peaks, its sketches, and the hash of its conversion if it needed one."""
    stored = cache.get(cache_folder, measured.entry)
    if stored is None:
        raise OSError(
            errno.EIO, "The cache changed while the batch was processed", str(cache_folder)
        )
    for row in stored["peaks"]:
        row[8] = tuple(row[8])
    return (
        [Peak(measured.file, *row) for row in stored["peaks"]],
        stored["sketches"],
        stored["converted"],
    )


def open_traces(instrument: Instrument, found: Measured) -> tuple[RunTraces, str]:
    """A located run's traces, through the converter if need be, and the hash of its conversion."""
    path, converted = found.path or Path(), ""
    if is_native(path):
        path = convert(path, found.sha256, instrument.cache, split_sample(found.file)[1])
        converted = sha256(path)
    return read_traces(path, instrument.method), converted


def _patiently(found: Measured, action: Callable[[], T]) -> T | Measured:
    """Retry the faults of disks and shares. Bad input is never retried."""
    for delay in (*RETRY_DELAYS_S, None):
        try:
            return action()
        except UnreadableRunError as error:
            return replace(found, problem=str(error))
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise
            if delay is None or error.errno in _LASTING:
                cure = "Check the disk or share, and the file's permissions."
                problem = f"{found.file}: {error.strerror or error}. {cure}"
                return replace(found, problem=problem, passing=error.errno not in _LASTING)
            time.sleep(delay)
    raise AssertionError


def _stamp(path: Path) -> tuple[tuple[int, int], ...]:
    return tuple((stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, parts_of(path)))


def _identify(folder: Path, file: str) -> Measured:
    def locate_and_hash() -> Measured:
        path = locate_run(folder, file)
        stamp = _stamp(path)
        return Measured(file, path, sha256(path), stamp=stamp)

    return _patiently(Measured(file), locate_and_hash)


def _read(instrument: Instrument, found: Measured) -> tuple[RunTraces, str] | Measured:
    def read_what_was_hashed() -> tuple[RunTraces, str]:
        path = found.path or Path()
        traces = open_traces(instrument, found)
        if _stamp(path) != found.stamp and sha256(path) != found.sha256:
            raise UnreadableRunError(
                f"{found.file}: it changed while it was read. Run again once it is complete."
            )
        return traces

    return _patiently(found, read_what_was_hashed)


def _entry(job: Job, found: Measured) -> str:
    facts = (
        found.sha256,
        split_sample(job.file)[1],
        job.position,
        sorted(job.added),
        job.instrument.sketched,
    )
    return cache.key(job.instrument.plan, *facts)


def _integrate(
    job: Job, found: Measured, profiles: Profiles, run: RunTraces, converted: str
) -> Measured:
    peaks = integrate_run(run, job.instrument.method, profiles, job.file, job.position, job.added)
    places = {
        p.analyte: (p.expected_rt_min, profiles[p.analyte].width)
        for p in peaks
        if p.expected_rt_min
    }
    stored = {
        "peaks": [peak_values(peak)[1:] for peak in peaks],
        "sketches": sketch_run(run, peaks, places) if job.instrument.sketched else {},
        "converted": converted,
    }
    entry = _entry(job, found)
    cache.put(job.instrument.cache, entry, stored)
    return replace(found, entry=entry)


def _learn(
    instrument: Instrument, rows: Sequence[Injection], found: Mapping[int, Measured]
) -> tuple[Instrument, Guides]:
    """`found` holds the guides' runs, by place."""

    def named(passed_over: Sequence[int]) -> Instrument:
        facts = [
            (
                run.sha256,
                split_sample(run.file)[1],
                rows[p].type,
                dict(rows[p].levels),
                sorted(rows[p].absent),
            )
            for p, run in found.items()
        ]
        return replace(
            instrument, plan=cache.key(cache.signal_settings(instrument.method), facts, passed_over)
        )

    known = named([])
    if cache.has(instrument.cache, known.plan):
        return known, {}
    read = {place: _read(instrument, run) for place, run in found.items() if not run.problem}
    runs = {place: run for place, run in read.items() if not isinstance(run, Measured)}
    # A guide that could not be read may be readable next time, with the converter installed.
    instrument = named([n for n, place in enumerate(found) if place in read and place not in runs])
    references = [Reference(rows[p], runs[p][0] if p in runs else RunTraces({})) for p in found]
    profiles = learn(references, instrument.method)
    cache.put(instrument.cache, instrument.plan, profiles)
    return instrument, {
        rows[p].file: partial(
            _integrate, _job(instrument, rows, p, found), found[p], profiles, *run
        )
        for p, run in runs.items()
    }


@lru_cache(maxsize=2)  # an entry is named by all that it depends on
def _load_profiles(folder: Path, entry: str) -> Profiles:
    stored = cache.get(folder, entry)
    if stored is None:
        raise OSError(
            errno.ENOENT, "The cache is not there; every worker must reach it", str(folder)
        )
    return profiles_from(stored)
