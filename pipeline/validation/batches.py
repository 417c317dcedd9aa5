"""A study's batches: each is processed, or opened, once for all experiments."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import UnreadableRunError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import MANIFEST
from pipeline.inputs.batch import load_batch
from pipeline.inputs.library import built_in
from pipeline.results.outcome import Outcome
from pipeline.stages.conclude import judge, outcome_of, with_review
from pipeline.stages.process import process
from pipeline.stages.read import RunFile, open_run
from pipeline.stages.reopen import reopen
from pipeline.store.folder import CACHE
from pipeline.traces import RunTraces
from pipeline.validation.study import BatchSource, Study

ProcessBatch = Callable[[Path, str | None, Path | None, Path | None, Path], object]
"""Processes a batch, given its folder, method, sequence, peak table and results folder."""


def directly(
    folder: Path, method: str | None, sequence: Path | None, peaks: Path | None, out: Path
) -> object:
    return process(load_batch(folder, method, sequence, peaks), out)


@dataclass(frozen=True, slots=True)
class StudyBatch:
    """`results` is the batch's results folder, and `runs` its runs' paths by name."""

    name: str
    outcome: Outcome
    results: Path
    runs: dict[str, Path]

    def traces(self, file: str, cache: Path) -> RunTraces | None:
        """None if there is no run, or it is no longer the one that was integrated."""
        batch, path, known = self.outcome.batch, self.runs.get(file), self.outcome.hashes.get(file)
        row = next(row for row in batch.injections if row.file == file)
        try:
            if not (path and known and path.exists()) or (
                "#" not in file and sha256(path) != known
            ):
                return None
            return open_run(RunFile(file, path, known), batch.method_for(row), cache / CACHE).traces
        except (UnreadableRunError, OSError):
            return None


def open_batches(
    study: Study, sources: list[BatchSource], home: Path, out: Path, process_batch: ProcessBatch
) -> dict[BatchSource, StudyBatch]:
    opened: dict[BatchSource, StudyBatch] = {}
    for source in dict.fromkeys(sources):
        results = folder = (home / source.folder.replace("\\", "/")).resolve()
        name = Path(source.peaks).stem if source.peaks else folder.name
        if name.casefold() in (batch.name.casefold() for batch in opened.values()):
            name += f"-{len(opened) + 1}"
        if source.peaks or source.sequence or not (folder / MANIFEST).exists():
            method, results = source.method or study.method, out / "batches" / name
            if method and method not in built_in("methods"):
                method = str(home / method)
            sequence, peaks = (home / f if f else None for f in (source.sequence, source.peaks))
            process_batch(folder, method, sequence, peaks, results)
        stored = reopen(results)
        reviewed = with_review(stored.batch, stored.integrated, stored.log)
        outcome = outcome_of(reviewed, judge(reviewed))
        opened[source] = StudyBatch(name, outcome, results, dict(stored.integrated.runs))
    return opened
