"""The rule for reagent lots, and the design checks that all procedures share."""

from collections.abc import Callable, Sequence
from statistics import fmean

from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record, column, distinct, grouped
from pipeline.validation.statistics.spread import outlier
from pipeline.validation.statistics.values import standard_deviation

_POOL_FROM, _LOTS = 4, 2
_OUTLIER = Text(
    "{place}: {value} may be an outlier. It is kept; to leave it out, give a reason in an `exclude` column.",
    "{place}：{value} 可能是离群值，现予保留；如需剔除，请在 exclude 列注明理由。",
)


def by_lot(records: Sequence[Record]) -> dict[str, list[Record]]:
    return grouped(records, lambda record: " · ".join(filter(None, (record.genotype, record.lot))))


def analysed_apart(records: Sequence[Record]) -> dict[str, list[Record]]:
    """Two or three lots each on its own, four or more pooled; genotypes always each on its own."""
    if distinct(records, "lot") < _POOL_FROM:
        return by_lot(records)
    return grouped(records, lambda record: " · ".join(filter(None, (record.genotype, "pooled"))))


def largest(
    found: Findings,
    parameter: str,
    clause: str,
    records: Sequence[Record],
    estimate: Callable[[str, list[Record]], float],
) -> float | None:
    """Each lot's estimate, and the largest. There is none if any lot has none."""
    estimates, groups = [], analysed_apart(records)
    for label, group in groups.items():
        with found.attempting(parameter, clause, label):
            estimates.append(estimate(label, group))
            found.figure(parameter, estimates[-1], clause, label)
    return max(estimates) if groups and len(estimates) == len(groups) else None


def need_lots_and_days(
    found: Findings, records: Sequence[Record], days: int | None, needed_days: int, clause: str
) -> None:
    """`days` is what the study states, for a table that has no `day` column."""
    found.need("lots", distinct(records, "lot"), _LOTS, clause)
    seen = min((distinct(lot, "day") for lot in by_lot(records).values()), default=0)
    found.need("days", seen or days or 0, needed_days, clause)


def flag_outliers(found: Findings, records: Sequence[Record]) -> None:
    """5.3.4. Nothing is dropped unasked."""
    for group in grouped(records, lambda r: (r.lot, r.kind, r.sample, r.concentration)).values():
        measured = [record for record in group if record.result is not None]
        place = outlier(column(measured, "result"))
        if place is not None:
            found.advice.append(
                _OUTLIER.format(place=measured[place].place, value=f"{measured[place].result:g}")
            )


def summaries(records: Sequence[Record], replicates: int | None) -> list[Record]:
    """One record for each sample, with `mean`, `sd` and `n`: as given, or from its results."""
    given = [record for record in records if record.result is None]
    found = [
        Record(place=r.place, mean=r.mean, sd=r.sd, cv=r.cv, n=r.n or replicates) for r in given
    ]
    for group in grouped(
        (r for r in records if r.result is not None), lambda r: (r.sample, r.concentration)
    ).values():
        results = column(group, "result")
        found.append(
            Record(
                place=group[0].place,
                mean=fmean(results),
                sd=standard_deviation(results),
                n=len(results),
            )
        )
    return found


def fewest_replicates(records: Sequence[Record], replicates: int | None) -> tuple[int, int]:
    """How many samples a lot has, and how many results the smallest of them."""
    sizes = [record.n or replicates or 0 for record in records if record.result is None]
    sizes += map(
        len,
        grouped(
            (r for r in records if r.result is not None), lambda r: (r.sample, r.concentration)
        ).values(),
    )
    return len(sizes), int(min(sizes, default=0))
