"""A batch's automatic peak table: imported, or gathered from its measured injections."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.inputs.batch import Batch
from pipeline.messages import message
from pipeline.peak_table import PeakTable
from pipeline.stages.learn import Plan, plan_batch
from pipeline.stages.measure import Measured, load_measured, measure
from pipeline.stages.read import RunFile, sample_number
from pipeline.stages.workers import Workers
from pipeline.store.folder import role_key


@dataclass(frozen=True, slots=True)
class IntegratedBatch:
    """A batch's automatic peak table, and where it came from. `runs` holds the runs' paths.

    `passing` is set if a run was unreadable for a fault of the disk or the network. `native`
    says, of each vendor's file that was read natively, how far its variant was checked.
    """

    table: PeakTable
    hashes: dict[str, str]
    runs: dict[str, Path] = field(default_factory=dict)
    converted: dict[str, str] = field(default_factory=dict)
    sketches: dict[str, dict[str, Any]] = field(default_factory=dict)
    cache: Path = Path()
    passing: bool = False
    native: dict[str, dict[str, str | bool]] = field(default_factory=dict)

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
    # First, so that a file that is saved meanwhile is not recorded as the source of these results.
    hashes = {role_key(role): sha256(path) for role, path in batch.sources.items()}
    if "peaks" in batch.sources:
        return workers.run("import peaks", lambda: _imported(batch, hashes))
    plan, jobs = workers.run("learn", lambda: plan_batch(batch, cache, for_reports))
    measured = workers.map("integrate", measure, plan, jobs, on_injection)
    return _gathered(batch, measured, plan, hashes)


def _imported(batch: Batch, hashes: dict[str, str]) -> IntegratedBatch:
    from pipeline.readers.peak_tables.matching import import_peaks

    return IntegratedBatch(import_peaks(batch.sources["peaks"], batch), hashes)


def _gathered(
    batch: Batch, measured: Sequence[Measured], plan: Plan, hashes: dict[str, str]
) -> IntegratedBatch:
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
    cached = {each.run.file: load_measured(each, plan.cache) for each in measured if each.entry}
    peaks = tuple(peak for own in cached.values() for peak in own.peaks)
    return IntegratedBatch(
        PeakTable(peaks, unreadable=unreadable, warnings=plan.warnings),
        hashes | {run.file: run.sha256 for run in runs if run.path},
        {run.file: run.path for run in runs if run.path},
        {file: own.converted for file, own in cached.items() if own.converted},
        {file: own.sketches for file, own in cached.items()},
        plan.cache,
        any(run.passing for run in runs),
        {file: own.native for file, own in cached.items() if own.native},
    )


def _refuse_one_run_twice(runs: Sequence[RunFile]) -> None:
    """Two spellings of one file would pass for two injections that agree."""
    first: dict[tuple[Path, str], str] = {}
    for run in runs:
        if (
            run.path
            and (other := first.setdefault((run.path, sample_number(run)), run.file)) != run.file
        ):
            raise InputError(
                message(
                    'The sheet\'s "{other}" and "{file}" are the same run, {name}. Remove one row.',
                    other=other,
                    file=run.file,
                    name=run.path.name,
                )
            )
