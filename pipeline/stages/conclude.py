"""Apply the review and the rules to the peak table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pipeline.errors import UnreadableRunError
from pipeline.files.manifest import MANIFEST, DamagedManifestError, read_manifest
from pipeline.inputs.batch import Batch
from pipeline.peak_table import Peak, PeakTable
from pipeline.records.review_entry import LogEntry
from pipeline.report.plotted import plotted_traces
from pipeline.results.analyte import Findings
from pipeline.results.by_hand import findings_of
from pipeline.results.evaluate import assemble
from pipeline.results.outcome import Outcome, ReviewedBatch
from pipeline.results.overview import BatchOverview, analyte_overview, batch_overview
from pipeline.results.review import Review, apply_review
from pipeline.stages.gather import IntegratedBatch
from pipeline.stages.read import open_run
from pipeline.store.review_log import read_log


def review_log(out: Path) -> list[LogEntry]:
    """The log in a results folder, checked against the results that are there."""
    try:
        recorded = read_manifest(out).get("review") if (out / MANIFEST).exists() else None
    except DamagedManifestError:
        recorded = None
    return read_log(out, recorded)


def with_review(
    batch: Batch, integrated: IntegratedBatch, log: Sequence[LogEntry]
) -> ReviewedBatch:
    origins = {row.file: integrated.origin(row.file) for row in batch.injections}
    batch, table, review = apply_review(batch, integrated.table, origins, log)
    sketches = resketched(batch, table, review, integrated)
    return ReviewedBatch(
        batch, table, integrated.hashes, integrated.converted, sketches, review, integrated.native
    )


def judge(reviewed: ReviewedBatch) -> list[Findings]:
    return findings_of(reviewed)


def outcome_of(
    reviewed: ReviewedBatch, findings: Sequence[Findings], overview: BatchOverview | None = None
) -> Outcome:
    """`overview` is that of the same findings, if it is at hand."""
    review = reviewed.review
    overview = overview or batch_overview(reviewed, [analyte_overview(f, review) for f in findings])
    evaluation = assemble(reviewed.batch, findings, overview)
    return Outcome(
        reviewed.batch,
        reviewed.table,
        evaluation,
        reviewed.hashes,
        reviewed.converted,
        reviewed.sketches,
        review,
    )


def resketched(
    batch: Batch, table: PeakTable, review: Review, integrated: IntegratedBatch
) -> dict[str, dict[str, Any]]:
    """Bounds that an analyst set may lie outside what was sketched for the automatic ones."""
    sketches = dict(integrated.sketches)
    changed = {
        (entry.file, entry.analyte) for entry in review.applied if entry.action == "set_peak"
    }
    by_file: dict[str, list[Peak]] = defaultdict(list)
    for peak in table.peaks if changed else ():
        by_file[peak.file] += [peak] if (peak.file, peak.analyte) in changed else []
    for row in batch.injections:
        peaks = by_file[row.file]
        if peaks and row.file in integrated.sketches:
            try:
                run = open_run(
                    integrated.run(row.file), batch.method_for(row), integrated.cache
                ).traces
            except UnreadableRunError:
                continue
            sketches[row.file] = sketches[row.file] | plotted_traces(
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
