"""What is said of a batch as a whole. It needs no more of an analyte than its overview."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.records.results import Attention, Calibration, WeighingPlan
from pipeline.results.analyte import Findings
from pipeline.results.attention import attention, attention_of
from pipeline.results.change_words import review_departures
from pipeline.results.departures import departures
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.review import Review
from pipeline.text import Text


@dataclass(frozen=True, slots=True)
class AnalyteOverview:
    """`settled` holds the (sample, analyte) of the results that were marked as reviewed or judged."""

    calibrations: list[Calibration]
    attention: list[Attention]
    weighing_plans: list[WeighingPlan]
    verdicts: list[str]
    settled: list[tuple[str, str]]
    departures: list[Text]


@dataclass(frozen=True, slots=True)
class BatchOverview:
    calibrations: list[Calibration]
    attention: tuple[Attention, ...]
    weighing_plans: list[WeighingPlan]
    verdicts: Counter[str]
    settled: set[tuple[str, str]]
    departures: list[Text]


def analyte_overview(findings: Findings, review: Review) -> AnalyteOverview:
    return AnalyteOverview(
        findings.calibrations,
        attention_of(findings),
        findings.weighing_plans,
        [result.verdict for result in findings.results],
        [(r.sample, r.analyte) for r in findings.results if review.settles(r)],
        findings.departures,
    )


def batch_overview(reviewed: ReviewedBatch, analytes: Sequence[AnalyteOverview]) -> BatchOverview:
    calibrations = [calibration for analyte in analytes for calibration in analyte.calibrations]
    items = [item for analyte in analytes for item in analyte.attention]
    return BatchOverview(
        calibrations,
        (
            *reviewed.review.warnings(),
            *attention(reviewed.batch, reviewed.table, calibrations, items),
        ),
        [plan for analyte in analytes for plan in analyte.weighing_plans],
        Counter(verdict for analyte in analytes for verdict in analyte.verdicts),
        {place for analyte in analytes for place in analyte.settled},
        list(
            departures(
                reviewed.batch,
                reviewed.table,
                calibrations,
                [*(t for g in analytes for t in g.departures), *review_departures(reviewed)],
            )
        ),
    )
