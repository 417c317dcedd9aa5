"""After the seam: apply the review and the rules to the peak table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pipeline.errors import UnreadableRunError
from pipeline.inputs.batch import Batch
from pipeline.peak_table import Peak, PeakTable
from pipeline.report.sketch import sketch_run
from pipeline.results.analyte import Findings
from pipeline.results.evaluate import assemble, find
from pipeline.results.outcome import Basis, Outcome
from pipeline.review.apply import Review, apply_review
from pipeline.review.log import LogEntry, read_log
from pipeline.stages.gather import Gathered
from pipeline.stages.measure import Instrument, Measured, open_traces
from pipeline.store.folder import MANIFEST
from pipeline.store.manifest import DamagedManifestError, read_manifest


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
