"""What is said of a batch as a whole. It needs no more of an analyte than its gist."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.results.analyte import Findings
from pipeline.results.attention import attention, attention_of
from pipeline.results.departures import departures
from pipeline.results.outcome import Basis
from pipeline.results.records import Attention, Calibration, WeighingPlan
from pipeline.review.apply import Review
from pipeline.text import Text


@dataclass(frozen=True, slots=True)
class Gist:
    """`settled` holds the (sample, analyte) of the results that were marked as reviewed."""

    calibrations: list[Calibration]
    attention: list[Attention]
    weighing_plans: list[WeighingPlan]
    verdicts: list[str]
    settled: list[tuple[str, str]]
    departures: list[Text]


@dataclass(frozen=True, slots=True)
class Digest:
    calibrations: list[Calibration]
    attention: tuple[Attention, ...]
    weighing_plans: list[WeighingPlan]
    verdicts: Counter[str]
    settled: set[tuple[str, str]]
    departures: list[Text]


def gist_of(findings: Findings, review: Review) -> Gist:
    return Gist(
        findings.calibrations,
        attention_of(findings),
        findings.weighing_plans,
        [result.verdict for result in findings.results],
        [(r.sample, r.analyte) for r in findings.results if review.marks and review.mark_of(r)],
        findings.departures,
    )


def digest_of(basis: Basis, gists: Sequence[Gist]) -> Digest:
    calibrations = [calibration for gist in gists for calibration in gist.calibrations]
    items = [item for gist in gists for item in gist.attention]
    return Digest(
        calibrations,
        (*basis.review.warnings(), *attention(basis.batch, basis.table, calibrations, items)),
        [plan for gist in gists for plan in gist.weighing_plans],
        Counter(verdict for gist in gists for verdict in gist.verdicts),
        {place for gist in gists for place in gist.settled},
        list(
            departures(
                basis.batch, basis.table, calibrations, [t for g in gists for t in g.departures]
            )
        ),
    )
