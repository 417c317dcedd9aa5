"""After the seam: gather the peak table, apply the review and the rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, UnreadableRunError
from pipeline.files.hashing import sha256
from pipeline.inputs.batch import Batch
from pipeline.peak_table import Peak, PeakTable
from pipeline.report.sketch import sketch_run
from pipeline.results.analyte import Findings
from pipeline.results.evaluate import assemble, find
from pipeline.results.outcome import Basis, Outcome
from pipeline.review.apply import Review, apply_review
from pipeline.review.log import LogEntry, read_log
from pipeline.stages.measure import Instrument, Measured, load_measured, open_traces
from pipeline.store.folder import MANIFEST
from pipeline.store.manifest import DamagedManifestError, read_manifest, role_key


@dataclass(frozen=True, slots=True)
class Gathered:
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


def gather_imported(batch: Batch) -> Gathered:
    from pipeline.readers.exports.matching import import_peaks

    return Gathered(import_peaks(batch.sources["peaks"], batch), source_hashes(batch))


def gather_measured(batch: Batch, measured: Sequence[Measured], cache: Path) -> Gathered:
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
    return Gathered(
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


def review_log(out: Path) -> list[LogEntry]:
    """The log in a results folder, checked against the results that are there."""
    try:
        recorded = read_manifest(out).get("review") if (out / MANIFEST).exists() else None
    except DamagedManifestError:
        recorded = None
    return read_log(out, recorded)


def reviewed(batch: Batch, gathered: Gathered, log: Sequence[LogEntry]) -> Basis:
    origins = {row.file: gathered.origin(row.file) for row in batch.injections}
    batch, table, review = apply_review(batch, gathered.table, origins, log)
    sketches = resketched(batch, table, review, gathered)
    return Basis(batch, table, gathered.hashes, gathered.converted, sketches, review)


def judge(basis: Basis) -> list[Findings]:
    return find(basis.batch, basis.table)


def outcome_of(basis: Basis, findings: Sequence[Findings]) -> Outcome:
    evaluation, review = assemble(basis.batch, basis.table, findings), basis.review
    if review.set_aside:
        evaluation = replace(evaluation, attention=(*review.warnings(), *evaluation.attention))
    return Outcome(
        basis.batch, basis.table, evaluation, basis.hashes, basis.converted, basis.sketches, review
    )


def resketched(
    batch: Batch, table: PeakTable, review: Review, gathered: Gathered
) -> dict[str, dict[str, Any]]:
    """Bounds that an analyst set may lie outside what was sketched for the automatic ones."""
    sketches = dict(gathered.sketches)
    changed = {
        (entry.file, entry.analyte) for entry in review.applied if entry.action == "set_peak"
    }
    by_file: dict[str, list[Peak]] = defaultdict(list)
    for peak in table.peaks if changed else ():
        by_file[peak.file] += [peak] if (peak.file, peak.analyte) in changed else []
    for row in batch.injections:
        peaks = by_file[row.file]
        if peaks and row.file in gathered.sketches:
            instrument = Instrument(batch.folder, batch.method_for(row), gathered.cache)
            try:
                run = open_traces(
                    instrument,
                    Measured(row.file, gathered.runs[row.file], gathered.hashes[row.file]),
                )[0]
            except UnreadableRunError:
                continue
            sketches[row.file] = sketches[row.file] | sketch_run(
                run, peaks, sketched_places(sketches[row.file], peaks)
            )
    return sketches


def sketched_places(
    sketches: Mapping[str, Any], peaks: Sequence[Peak]
) -> dict[str, tuple[float, float]]:
    return {
        peak.analyte: (known["expected"], known["width"])
        if (known := sketches.get(peak.analyte))
        else (peak.rt_min or 0, 0.1)
        for peak in peaks
    }
