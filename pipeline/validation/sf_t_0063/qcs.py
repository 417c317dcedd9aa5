"""8.4, 8.5 and 8.10: accuracy, precision and dilution, which are judged on quality controls."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from math import isclose

from pipeline.checks import Check, above, below
from pipeline.text import Text
from pipeline.validation.design import Span
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.labels import as_date, is_placeholder, meaning
from pipeline.validation.records import Group, Record, at, by_level, cells, column, in_order
from pipeline.validation.sf_t_0063 import STANDARD, design
from pipeline.validation.statistics.spread import bias_pct, rsd_pct
from pipeline.validation.statistics.values import NO_SCATTER
from pipeline.validation.study import AccuracyPrecision
from pipeline.validation.words import listed

_LIMIT_PCT, _LOQ_LIMIT_PCT = 15, 20
_EXTRAPOLATED = Text(
    "Outside {low}–{high} a result is extrapolated. Use levels within the accepted range.",
    "{low}–{high} 以外的结果属于外推，请采用可接受范围内的浓度。",
)
_TOO_CLOSE = Text("Use a low and a high level.", "请采用低、高两个浓度。")
_SAME_STOCK = Text(
    "Calibrators and QCs come from one stock solution; 8.4 asks that they be weighed or diluted apart.",
    "校准曲线与质控样使用了同一标准溶液，8.4 要求分别称重或稀释。",
)
_STOCKS = Text(
    "Standard solution of the calibrators: {first}; of the QCs: {second}.",
    "校准曲线的标准溶液：{first}；质控样的标准溶液：{second}。",
)
_STOCKS_UNKNOWN = Text(
    "The study does not say that calibrators and QCs were weighed or diluted apart (8.4). "
    "Give `calibrator_stock` and `qc_stock`.",
    "未注明校准曲线与质控样的标准溶液是否分别称重或稀释（8.4），请给出 calibrator_stock 和 qc_stock。",
)
_DAYS_APART = Text(
    "The days run from {first} to {last}; 8.4 asks for consecutive ones.",
    "测定日期为 {first} 至 {last}，8.4 要求连续进行。",
)
_UNIDENTIFIED = Text(
    "The method would report no amount for QCs that it does not identify: {places}. Review their peaks.",
    "下列质控样不符合定性要求，按本方法不能给出定量结果：{places}。请复核其色谱峰。",
)
_NOT_ABOVE = Text("Spike above the highest calibrator.", "请添加至高于校准曲线最高点的浓度。")
_NOT_DILUTED = Text(
    "Give the factor by which it was diluted: 10, not 0.1.", "请给出稀释倍数（如 10，而非 0.1）。"
)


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


def judge_at_loq(found: Findings, records: Sequence[Record], clause: str, group: Group) -> bool:
    """Accuracy and precision of records of one level, by the limits of the LOQ."""
    results, level = column(records, "result"), records[0].concentration
    with found.attempting("rsd_pct", clause, group):
        accurate = found.judge(bias_check(found, results, level, True, clause), group)
        return found.judge(rsd_check(found, "rsd_pct", results, True, clause), group) and accurate
    return False


def judge_detected(found: Findings, spiked: Sequence[Record], name: str, clause: str) -> None:
    """A spiked sample in which nothing was found fails its experiment, however the mean turns out."""
    for group, own in cells(in_order(spiked), "concentration").items():
        if lost := sum(record.not_detected or getattr(record, name) == 0 for record in own):
            found.judge(Check.at_most("not_detected", lost, 0, found.clause(clause, True)), group)


def _require_identified(found: Findings, qcs: Sequence[Record]) -> None:
    if places := [qc.place for qc in qcs if qc.identified is False and not qc.not_detected]:
        found.todo.append(_UNIDENTIFIED.format(places=listed(places)))


def require_inside(found: Findings, levels: Sequence[float], span: Span, clause: str) -> bool:
    outside = sum(below(level, span[0]) or above(level, span[1]) for level in levels)
    return found.expect(
        Check.at_most("outside_range", outside, 0, found.clause(clause)),
        _EXTRAPOLATED.format(low=f"{span[0]:g}", high=f"{span[1]:g}"),
    )


def require_low_and_high(
    found: Findings, records: Sequence[Record], span: Span | None, clause: str, group: Group = ()
) -> None:
    """At both ends of the range; or, where there is none, well apart."""
    if span:
        ends = [replace(level, clause=clause) for level in (design.LOW_QC, design.HIGH_QC)]
        found.require_levels(ends, records, span, group)
    elif len(levels := [level for level in by_level(records) if level]) > 1:
        ratio, cite = levels[-1] / levels[0], found.clause(clause, ours=True)
        found.expect(
            Check.at_least("high_over_low", ratio, design.HIGH_OVER_LOW, cite), _TOO_CLOSE, group
        )


def loq_level(records: Sequence[Record], stated: float | None, span: Span | None) -> float | None:
    """The level that has the wider limits: as stated, if that is near the lowest calibrator."""
    low = span[0] if span else min(by_level(records), default=None)
    near = stated and low and design.NEAR_LOWEST_CALIBRATOR.holds(stated, (low, low))
    return stated if near else low


def accuracy_and_precision(
    records: Sequence[Record], options: AccuracyPrecision, span: Span | None
) -> tuple[Findings, Findings]:
    """With no range known, the QCs' own stands for it."""
    accuracy, precision = Findings("accuracy", STANDARD), Findings("precision", STANDARD)
    levels, loq = by_level(records), loq_level(records, options.loq, span) or 0
    for level, qcs in levels.items():
        group, at_loq = at(concentration=level), isclose(level, loq)
        with accuracy.attempting("bias_pct", "8.4", group):
            accuracy.judge(bias_check(accuracy, column(qcs, "result"), level, at_loq), group)
        spreads = [
            ("within_day_rsd_pct", *day) for day in cells(qcs, "concentration", "day").items()
        ]
        for name, cell, own in [*spreads, ("between_day_rsd_pct", group, qcs)]:
            with precision.attempting(name, "8.5", cell):
                precision.judge(rsd_check(precision, name, column(own, "result"), at_loq), cell)
    judge_detected(accuracy, records, "result", "8.4")
    _require_identified(accuracy, records)
    replicates = [own for own in cells(records, "concentration", "day").values() if len(own) > 1]
    if replicates and all(len(set(column(own, "result"))) == 1 for own in replicates):
        precision.cannot("within_day_rsd_pct", NO_SCATTER, "8.5")
    for found, clause in ((accuracy, "8.4"), (precision, "8.5")):
        _require_design(found, records, clause, loq, span)
        found.refuse_copies("result", records, "day")
    if options.loq and loq:
        claim = Record(place=Text("", ""), concentration=options.loq)
        low = span[0] if span else min(levels, default=loq)
        accuracy.require_levels([design.NEAR_LOWEST_CALIBRATOR], [claim], (low, low))
    _state_stocks(accuracy, options)
    _remark_on_days(accuracy, records)
    accuracy.list_results("result", in_order(records), "concentration")
    precision.list_results("result", in_order(records), "concentration", "day")
    _plot_biases(accuracy, [record for record in records if record.concentration > 0])
    return accuracy, precision


def _require_design(
    found: Findings, records: Sequence[Record], clause: str, loq: float, span: Span | None
) -> None:
    counts = (design.QC_LEVELS, design.QC_DAYS, design.QCS_A_DAY)
    found.require([replace(count, clause=clause) for count in counts], in_order(records))
    levels = list(by_level(records))
    if not loq:
        return
    at_loq, *others = (
        replace(level, clause=clause) for level in (design.LOQ_QC, design.MIDDLE_QC, design.HIGH_QC)
    )
    found.require_levels([at_loq], records, (loq, loq))
    if span:
        found.require_levels(others, records, span)
        require_inside(found, levels, span, clause)


def _state_stocks(found: Findings, options: AccuracyPrecision) -> None:
    first, second = options.calibrator_stock, options.qc_stock
    if is_placeholder(first) or is_placeholder(second):
        found.conditions.append(_STOCKS_UNKNOWN)
        return
    found.advice.append(_STOCKS.format(first=first, second=second))
    stocks = len({meaning(first), meaning(second)})
    found.expect(Check.at_least("stocks", stocks, 2, found.clause("8.4")), _SAME_STOCK)


def _remark_on_days(found: Findings, records: Sequence[Record]) -> None:
    """Days that lie apart make the test no easier, so they are named and not held against it."""
    dates = sorted({date for record in records if (date := as_date(record.day))})
    if dates and dates[-1] - dates[0] >= timedelta(len(dates) + 2):  # a weekend may lie between
        found.conditions.append(_DAYS_APART.format(first=dates[0], last=dates[-1]))


def _plot_biases(found: Findings, records: Sequence[Record]) -> None:
    series = [
        Series(
            day,
            column(qcs, "concentration"),
            [bias_pct([qc.result or 0], qc.concentration) for qc in qcs],
        )
        for day, qcs in cells(records, "day").items()
    ]
    if series:
        limits = (-_LIMIT_PCT, 0, _LIMIT_PCT)
        found.plots.append(
            Plot("accuracy", "concentration", "bias_pct", series, limits, log_x=True)
        )


def reference_materials(records: Sequence[Record], span: Span | None) -> Findings:
    """Certified reference materials and proficiency samples, against their assigned values."""
    found = Findings("reference_materials", STANDARD)
    for group, own in cells(records, "sample", "concentration").items():
        level = own[0].concentration
        with found.attempting("bias_pct", "8.4", group):
            at_loq = bool(span and isclose(level, span[0]))
            found.judge(bias_check(found, column(own, "result"), level, at_loq), group)
    judge_detected(found, records, "result", "8.4")
    _require_identified(found, records)
    if span and records:
        injected = {record.concentration / (record.dilution or 1) for record in records}
        require_inside(found, list(injected), span, "8.4")
    found.list_results("result", records, "sample", "concentration")
    return found


def dilution(records: Sequence[Record], span: Span | None) -> Findings:
    """The validated dilution is the largest up to which every factor passes."""
    found, sound = Findings("dilution", STANDARD), dict[float, bool]()
    clause = found.clause("8.10")
    ordered = sorted(records, key=lambda record: (record.dilution or 0, record.concentration))
    for group, qcs in cells(ordered, "concentration", "dilution").items():
        level, factor, results = qcs[0].concentration, qcs[0].dilution or 0, column(qcs, "result")
        before = len(found.todo) + len(found.failures)
        with found.attempting("rsd_pct", "8.10", group):
            found.judge(bias_check(found, results, level, False, "8.10"), group)
            found.judge(rsd_check(found, "rsd_pct", results, False, "8.10"), group)
        judge_detected(found, qcs, "result", "8.10")
        _require_identified(found, qcs)
        found.require([design.DILUTION_RUNS], qcs, group)
        diluted = found.expect(
            Check.above("dilution_factor", factor, 1, clause), _NOT_DILUTED, group
        )
        if span and diluted:
            found.expect(Check.above("spiked_level", level, span[1], clause), _NOT_ABOVE, group)
            require_inside(found, [level / factor], span, "8.10")
        sound[factor] = sound.get(factor, True) and len(found.todo) + len(found.failures) == before
    first_unsound = min((factor for factor, ok in sound.items() if not ok), default=float("inf"))
    if validated := [factor for factor in sound if factor < first_unsound]:
        found.figure("validated_dilution", max(validated), "8.10", passed=True)
    found.list_results("result", ordered, "concentration", "dilution", "occasion")
    return found
