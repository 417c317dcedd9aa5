"""Apply the rules to a peak table."""

from collections.abc import Collection, Sequence

from pipeline.inputs.batch import Batch
from pipeline.inputs.method import Method
from pipeline.peak_table import PeakTable
from pipeline.qualitative.internal_standard import standards_behind
from pipeline.qualitative.run_order import by_instrument
from pipeline.records.results import Evaluation
from pipeline.results.analyte import (
    Findings,
    evaluate_analyte,
    measurements_by_file,
    results_by_sample,
)
from pipeline.results.fitness import Instrument
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview, analyte_overview, batch_overview


def evaluate(batch: Batch, table: PeakTable) -> Evaluation:
    """Identify and quantify every analyte in every case sample of `batch`."""
    findings, unreviewed = find(batch, table), ReviewedBatch(batch, table)
    analytes = [analyte_overview(found, unreviewed.review) for found in findings]
    return assemble(batch, findings, batch_overview(unreviewed, analytes))


def find(batch: Batch, table: PeakTable, analytes: Collection[str] | None = None) -> list[Findings]:
    """The findings for each analyte, or for the named ones. No analyte's depend on another's."""
    method, (identifying, assaying) = batch.method, by_instrument(batch)
    first, second = Instrument.of(method, batch.rules, table, identifying, False), None
    if method.assay:
        second = Instrument.of(method.assay_method, batch.rules, table, assaying, True)
    return [
        evaluate_analyte(batch, analyte, first, second)
        for analyte in batch.method.analytes
        if analytes is None or analyte.name in analytes
    ]


def compounds_behind(method: Method, analyte: str) -> set[str]:
    """The compounds whose peaks an analyte's findings can depend on, itself included."""
    methods = (method, method.assay_method)
    standards = [
        standard
        for m in methods
        for a in m.analytes
        if a.name == analyte
        for standard in standards_behind(a, m)
    ]
    if method.quantitation.external_single_point:
        standards += [standard for m in methods for standard in m.internal_standards]
    return {analyte, *(standard.name for standard in standards)}


def assemble(batch: Batch, findings: Sequence[Findings], overview: BatchOverview) -> Evaluation:
    """Join the analytes' findings, in the order of the sequence."""
    measurements = measurements_by_file(findings)
    return Evaluation(
        tuple(measurement for row in batch.injections for measurement in measurements[row.file]),
        tuple(overview.calibrations),
        tuple(result for results in results_by_sample(findings) for result in results),
        tuple(check for finding in findings for check in finding.checks),
        overview.attention,
        tuple(overview.departures),
        tuple(overview.weighing_plans),
    )
