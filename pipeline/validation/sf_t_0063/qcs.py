"""8.4, 8.5, 8.9 and 8.10: what is judged on quality controls."""

from collections.abc import Sequence
from math import isclose
from statistics import fmean

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Record, by_level, column, distinct, grouped
from pipeline.validation.sf_t_0063 import STANDARD
from pipeline.validation.statistics.spread import bias_pct, rsd_pct

_LIMIT_PCT, _LOQ_LIMIT_PCT = 15, 20
_LEVELS = 3  # four, of which the LOQ and the low one may be the same
_REPLICATES, _DAYS, _RUNS, _CYCLES, _SERIES = 3, 5, 3, 3, 2
_NO_FRESH = Text(
    "There is no fresh QC at this level to compare with.", "该浓度没有可供比较的新配制质控样。"
)
_ONLY_FRESH = Text("There are no stored QCs.", "没有经保存的质控样。")


def bias_check(
    found: Findings, results: Sequence[float], level: float, at_loq: bool, clause: str = "8.4"
) -> Check:
    limit = _LOQ_LIMIT_PCT if at_loq else _LIMIT_PCT
    return Check.within("bias_pct", bias_pct(results, level), limit, found.clause(clause))


def rsd_check(
    found: Findings, name: str, results: Sequence[float], at_loq: bool, clause: str = "8.5"
) -> Check:
    """Within 15 %, that included; at the LOQ, under 20 %."""
    if at_loq:
        return Check.below(name, rsd_pct(results), _LOQ_LIMIT_PCT, found.clause(clause))
    return Check.at_most(name, rsd_pct(results), _LIMIT_PCT, found.clause(clause))


def accuracy_and_precision(
    records: Sequence[Record], loq: float | None
) -> tuple[Findings, Findings]:
    """With no `loq` known, the lowest QC is taken to be at it."""
    accuracy, precision = Findings("accuracy", STANDARD), Findings("precision", STANDARD)
    levels = by_level(records)
    loq = loq or min(levels, default=0)
    for level, qcs in levels.items():
        group, at_loq, days = f"{level:g}", isclose(level, loq), grouped(qcs, lambda qc: qc.day)
        with accuracy.attempting("bias_pct", "8.4", group):
            accuracy.judge(bias_check(accuracy, column(qcs, "result"), level, at_loq), group)
        for name, label, some in [
            *(("within_day_rsd_pct", f"{group} · {day}", some) for day, some in days.items()),
            ("between_day_rsd_pct", group, qcs),
        ]:
            with precision.attempting(name, "8.5", label):
                precision.judge(rsd_check(precision, name, column(some, "result"), at_loq), label)
        for found, clause in ((accuracy, "8.4"), (precision, "8.5")):
            found.need("days", len(days), _DAYS, clause, group)
            found.need("replicates", min(map(len, days.values())), _REPLICATES, clause, group)
    for found, clause in ((accuracy, "8.4"), (precision, "8.5")):
        found.need("levels", len(levels), _LEVELS, clause)
        found.need("loq_level", sum(isclose(level, loq) for level in levels), 1, clause)
    _plot_biases(accuracy, [record for record in records if record.concentration > 0])
    return accuracy, precision


def _plot_biases(found: Findings, records: Sequence[Record]) -> None:
    series = [
        Series(
            day,
            column(qcs, "concentration"),
            [bias_pct([qc.result or 0], qc.concentration) for qc in qcs],
        )
        for day, qcs in grouped(records, lambda record: record.day).items()
    ]
    if series:
        found.plots.append(
            Plot(
                "accuracy",
                "concentration",
                "bias_pct",
                series,
                (-_LIMIT_PCT, 0, _LIMIT_PCT),
                log_x=True,
            )
        )


def stability(records: Sequence[Record]) -> Findings:
    """Stored QCs against fresh ones, of the same batch where it has any."""
    found = Findings("stability", STANDARD)
    measure = "response" if all(record.response is not None for record in records) else "result"
    conditions = grouped(records, lambda record: record.condition)
    fresh = conditions.pop("fresh", [])
    if not conditions:
        found.cannot("bias_pct", _ONLY_FRESH, "8.9")
    for condition, stored in conditions.items():
        clause = {"freeze_thaw": "8.9 a", "long_term": "8.9 b", "processed": "8.9 c"}[condition]
        for (level, *labels), qcs in grouped(
            stored, lambda r: (r.concentration, r.series, r.cycle, r.time)
        ).items():
            group = " · ".join(filter(None, (condition, f"{level:g}", *map(str, labels))))
            at_level = [record for record in fresh if record.concentration == level]
            alongside = [
                record for record in at_level if record.occasion in {qc.occasion for qc in qcs}
            ]
            if not column(at_level, measure):
                found.cannot("bias_pct", _NO_FRESH, clause, group)
                continue
            with found.attempting("bias_pct", clause, group):
                reference = fmean(column(alongside, measure) or column(at_level, measure))
                found.judge(
                    bias_check(found, column(qcs, measure), reference, False, clause), group
                )
            found.need("replicates", len(column(qcs, measure)), _REPLICATES, clause, group)
        found.need("levels", len(by_level(stored)), 2, clause, condition)
        if condition == "freeze_thaw":
            series = grouped(stored, lambda record: (record.concentration, record.series)).values()
            found.need("cycles", min(distinct(qcs, "cycle") for qcs in series), _CYCLES, clause)
            found.need(
                "series",
                min(distinct(qcs, "series") for qcs in by_level(stored).values()),
                _SERIES,
                clause,
            )
    return found


def dilution(records: Sequence[Record], range_high: float | None) -> Findings:
    """The validated dilution is the largest up to which every factor passes."""
    found, validated, sound = Findings("dilution", STANDARD), None, True
    for (factor, level), qcs in sorted(
        grouped(records, lambda r: (r.dilution or 1, r.concentration)).items()
    ):
        group, results, before = f"{level:g} ÷ {factor:g}", column(qcs, "result"), len(found.todo)
        with found.attempting("rsd_pct", "8.10", group):
            sound &= found.judge(bias_check(found, results, level, False, "8.10"), group)
            sound &= found.judge(rsd_check(found, "rsd_pct", results, False, "8.10"), group)
        found.need("runs", distinct(qcs, "occasion"), _RUNS, "8.10", group)
        if range_high:
            found.need("above_range", int(level > range_high), 1, "8.10", group)
        sound &= len(found.todo) == before
        validated = factor if sound else validated
    if validated:
        found.figure("validated_dilution", validated, "8.10", passed=True)
    return found
