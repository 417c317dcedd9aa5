"""A batch's automatic peak table: imported, or gathered from its measured injections."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.inputs.batch import Batch
from pipeline.messages import message
from pipeline.peak_table import Peak, PeakTable
from pipeline.stages.learn import Plan, plan_batch
from pipeline.stages.measure import Measured, load_measured, measure
from pipeline.stages.read import RunFile
from pipeline.stages.workers import Workers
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

    def run(self, file: str) -> RunFile:
        return RunFile(file, self.runs[file], self.hashes[file])

    def origin(self, file: str) -> str:
        """The hash of what an injection's peaks were made from."""
        return self.hashes.get(role_key("peaks")) or self.hashes.get(file, "")


def integrate_batch(
    workers: Workers,
    batch: Batch,
    cache: Path,
    on_injection: Callable[[], None] = lambda: None,
    for_reports: bool = True,
) -> IntegratedBatch:
    """Import the batch's peak table, or else learn from its runs and integrate each through the `cache`."""
    if "peaks" in batch.sources:
        return workers.run("import peaks", lambda: _imported(batch))
    plan, jobs = workers.run("learn", lambda: plan_batch(batch, cache, for_reports))
    measured = workers.map("integrate", measure, plan, jobs, on_injection)
    return _gathered(batch, measured, plan)


def _source_hashes(batch: Batch) -> dict[str, str]:
    return {role_key(role): sha256(path) for role, path in batch.sources.items()}


def _imported(batch: Batch) -> IntegratedBatch:
    from pipeline.readers.peak_tables.matching import import_peaks

    return IntegratedBatch(import_peaks(batch.sources["peaks"], batch), _source_hashes(batch))


def _gathered(batch: Batch, measured: Sequence[Measured], plan: Plan) -> IntegratedBatch:
    """With no readable run at all, the input cannot be used."""
    runs = [each.run for each in measured]
    unreadable = {run.file: run.problem for run in runs if run.problem}
    if len(unreadable) == len(runs):
        rest = (
            [message("None of the sheet's {count} runs can be read.", count=len(runs))]
            if len(runs) > 1
            else []
        )
        if all(run.passing for run in runs):
            raise OSError(runs[0].problem)
        raise InputError(*list(unreadable.values())[:20], *rest)
    _refuse_one_run_twice(runs)
    peaks: list[Peak] = []
    sketches, converted = {}, dict[str, str]()
    for each in measured:
        if each.entry:
            own, sketches[each.run.file], conversion = load_measured(each, plan.cache)
            peaks += own
            converted |= {each.run.file: conversion} if conversion else {}
    return IntegratedBatch(
        PeakTable(tuple(peaks), unreadable=unreadable, warnings=plan.warnings),
        _source_hashes(batch) | {run.file: run.sha256 for run in runs if run.path},
        {run.file: run.path for run in runs if run.path},
        converted,
        sketches,
        plan.cache,
        any(run.passing for run in runs),
    )


def _refuse_one_run_twice(runs: Sequence[RunFile]) -> None:
    """Two spellings of one file would pass for two injections that agree."""
    first: dict[tuple[Path, str], str] = {}
    for run in runs:
        if (
            run.path
            and first.setdefault((run.path, run.file.partition("#")[2]), run.file) != run.file
        ):
            other = first[run.path, run.file.partition("#")[2]]
            raise InputError(
                message(
                    'The sheet\'s "{other}" and "{file}" are the same run, {name}. Remove one row.',
                    other=other,
                    file=run.file,
                    name=run.path.name,
                )
            )
