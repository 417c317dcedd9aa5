"""A batch's automatic peak table: imported, or integrated from its measured injections."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.inputs.batch import Batch
from pipeline.peak_table import Peak, PeakTable
from pipeline.stages.measure import (
    Instrument,
    Measured,
    early_jobs,
    learn_batch,
    load_measured,
    measure,
    read_early,
)
from pipeline.stages.workers import Team
from pipeline.store.folder import role_key


@dataclass(frozen=True, slots=True)
class IntegratedBatch:
    """A batch's automatic peak table, and where it came from. `runs` holds the runs' paths.

    `passing` is set if a run was unreadable for a fault of the disk or the network.
    """

    table: PeakTable
    hashes: dict[str, str]
    runs: dict[str, Path] = field(default_factory=dict)
    converted: dict[str, str] = field(default_factory=dict)
    sketches: dict[str, dict[str, Any]] = field(default_factory=dict)
    cache: Path = Path()
    passing: bool = False

    def origin(self, file: str) -> str:
        """The hash of what an injection's peaks were made from."""
        return self.hashes.get(role_key("peaks")) or self.hashes.get(file, "")


def source_hashes(batch: Batch) -> dict[str, str]:
    return {role_key(role): sha256(path) for role, path in batch.sources.items()}


def gather_imported(batch: Batch) -> IntegratedBatch:
    from pipeline.readers.peak_tables.matching import import_peaks

    return IntegratedBatch(import_peaks(batch.sources["peaks"], batch), source_hashes(batch))


def gather_measured(batch: Batch, measured: Sequence[Measured], cache: Path) -> IntegratedBatch:
    """With no readable run at all, the input cannot be used."""
    unreadable = {run.file: run.problem for run in measured if run.problem}
    if len(unreadable) == len(measured):
        rest = (
            [f"None of the sheet's {len(measured)} runs can be read."] if len(measured) > 1 else []
        )
        if all(run.passing for run in measured):
            raise OSError(measured[0].problem)
        raise InputError(*list(unreadable.values())[:20], *rest)
    _refuse_one_run_twice(measured)
    peaks: list[Peak] = []
    sketches, converted = {}, dict[str, str]()
    for run in measured:
        if not run.problem:
            own, sketches[run.file], conversion = load_measured(run, cache)
            peaks += own
            converted |= {run.file: conversion} if conversion else {}
    hashes = source_hashes(batch) | {run.file: run.sha256 for run in measured if run.path}
    runs = {run.file: run.path for run in measured if run.path}
    return IntegratedBatch(
        PeakTable(tuple(peaks), unreadable=unreadable),
        hashes,
        runs,
        converted,
        sketches,
        cache,
        any(run.passing for run in measured),
    )


def _refuse_one_run_twice(measured: Sequence[Measured]) -> None:
    """Two spellings of one file would pass for two injections that agree."""
    first: dict[tuple[Path, str], str] = {}
    for run in measured:
        if (
            run.path
            and first.setdefault((run.path, run.file.partition("#")[2]), run.file) != run.file
        ):
            other = first[run.path, run.file.partition("#")[2]]
            raise InputError(
                f'The sheet\'s "{other}" and "{run.file}" are the same run, {run.path.name}. Remove one row.'
            )


def gather(
    batch: Batch,
    cache: Path,
    team: Team | None = None,
    on_injection: Callable[[], None] = lambda: None,
    sketched: bool = True,
) -> IntegratedBatch:
    """The automatic peak table: imported, or measured through the `cache`; `sketched` for the reports."""
    if "peaks" in batch.sources:
        return gather_imported(batch)
    team, instrument = team or Team(), Instrument(batch.folder, batch.method, cache)
    with team.meanwhile(read_early, early_jobs(batch, instrument), instrument):
        jobs, guides = learn_batch(batch, cache, sketched)
    done: list[Measured] = []

    def integrate_guides() -> None:
        while guides:
            done.append(guides.popitem()[1]())
            on_injection()

    others = [job for job in jobs if job.file not in guides]
    shared = {job.instrument.plan: job.instrument for job in jobs}.values()
    done += team.share(measure, others, *shared, first=integrate_guides, done=on_injection)
    by_file = {measured.file: measured for measured in done}
    return gather_measured(batch, [by_file[job.file] for job in jobs], cache)
