"""The rule for reagent lots, and what all procedures do with a sample's results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Group, Record, at, cells, column, distinct
from pipeline.validation.statistics.spread import outlier
from pipeline.validation.statistics.values import standard_deviation

_POOL_FROM = 4
_OUTLIER = Text(
    "{place}: {value} may be an outlier. It is kept; to leave it out, give a reason in an `exclude` column.",
    "{place}：{value} 可能是离群值，现予保留；如需剔除，请在 exclude 列注明理由。",
)
_NO_VALUES = Text(
    "An SD needs measured values. Give the instrument's own readings (5.3.2), or use higher samples or probit.",
    "标准差须由实测值求得。请给出仪器的原始读数（5.3.2），或改用更高浓度的标本或概率单位方案。",
)


def analysed_apart(records: Sequence[Record]) -> dict[Group, list[Record]]:
    """Two or three lots each on its own, four or more pooled; genotypes always each on its own."""
    apart: dict[Group, list[Record]] = {}
    for genotype, own in cells(records, "genotype").items():
        if distinct(own, "lot") < _POOL_FROM:
            apart |= cells(own, "genotype", "lot")
        else:
            apart[(*genotype, *at(lots="pooled"))] = own
    return apart


def largest(
    found: Findings,
    parameter: str,
    clause: str,
    records: Sequence[Record],
    estimate: Callable[[Group, list[Record]], float],
) -> float | None:
    """Each lot's estimate, and the largest. There is none if any lot has none."""
    estimates, groups = [], analysed_apart(records)
    for group, own in groups.items():
        with found.attempting(parameter, clause, group):
            estimates.append(estimate(group, own))
            found.figure(parameter, estimates[-1], clause, group)
    return max(estimates) if groups and len(estimates) == len(groups) else None


def require_values(found: Findings, records: Sequence[Record], beta: float, clause: str) -> None:
    """ "Not detected" counts as zero; where it is more than rare, no SD describes the results."""
    for group, own in analysed_apart(records).items():
        if share := 100 * sum(record.not_detected for record in own) / len(own):
            check = Check.below("not_detected_pct", share, 100 * beta, found.clause(clause, True))
            found.expect(check, _NO_VALUES, group)


def flag_outliers(found: Findings, records: Sequence[Record]) -> None:
    """5.3.4. Nothing is dropped unasked."""
    for own in cells(records, "genotype", "lot", "kind", "specimen").values():
        measured = [record for record in own if record.result is not None]
        place = outlier(column(measured, "result"))
        if place is not None:
            found.advice.append(
                _OUTLIER.format(place=measured[place].place, value=f"{measured[place].result:g}")
            )


def summaries(records: Sequence[Record]) -> list[Record]:
    """One record for each sample, with `mean`, `sd` and `n`: as given, or from its results."""
    found = [record for record in records if record.result is None]
    for own in cells((r for r in records if r.result is not None), "specimen").values():
        results = column(own, "result")
        mean, sd = fmean(results), standard_deviation(results)
        found.append(replace(own[0], result=None, mean=mean, sd=sd, cv=None, n=len(results)))
    return found


def list_results(found: Findings, records: Sequence[Record]) -> None:
    found.list_results("result", records, "genotype", "lot", "kind", "sample", "level")
    summarised = [record for record in records if record.result is None]
    found.list_results("mean", summarised, "genotype", "lot", "specimen")
