"""8.9: stability after freezing and thawing, in storage, and as a processed sample."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.design import Span
from pipeline.validation.findings import Findings
from pipeline.validation.labels import hours
from pipeline.validation.records import Record, at, cells, column, grouped, in_order
from pipeline.validation.sf_t_0063 import STANDARD, design
from pipeline.validation.sf_t_0063.qcs import bias_check, judge_detected, require_low_and_high
from pipeline.validation.study import Stability
from pipeline.validation.words import name_of

_CLAUSES = {"freeze_thaw": "8.9 a", "long_term": "8.9 b", "processed": "8.9 c"}
_CELL = ("condition", "concentration", "series", "cycle", "time")
_ONLY_FRESH = Text("There are no stored QCs.", "没有经保存的质控样。")
_MIXED = Text(
    "Some QCs have only a response and others only a result. Give all of them the same.",
    "部分质控样只有响应值，另一部分只有测定值，请统一。",
)
_NO_TIME = Text(
    "Stability ({condition}) is shown for no stated period. Give each row a `time`, such as 24 h or 30 d.",
    "稳定性（{condition}）未注明放置时间，不能据此确定保存期限。请在 time 列注明，如 24 h 或 30 d。",
)
_LONGER = Text("Store the QCs for longer.", "请延长放置时间。")
_NO_CYCLE_TIMES = Text(
    "The study does not say that each cycle was 24 h at −20 °C and 24 h at room temperature (8.9 a). "
    "Give `frozen_h` and `thawed_h`.",
    "未注明每个循环是否为 −20 ℃ 冷冻 24 h、室温放置 24 h（8.9 a），请给出 frozen_h 和 thawed_h。",
)


def stability(records: Sequence[Record], options: Stability, span: Span | None) -> Findings:
    found = Findings("stability", STANDARD)
    whole = [name for name in ("response", "result") if len(column(records, name)) == len(records)]
    conditions = grouped(in_order(records), lambda record: record.condition)
    fresh = conditions.pop("fresh", [])
    if not (conditions and whole):
        found.cannot("bias_pct", _MIXED if conditions else _ONLY_FRESH, "8.9")
        return found
    judge_detected(found, records, whole[0], "8.9")
    for condition, stored in conditions.items():
        clause, group = _CLAUSES[condition], at(condition=condition)
        stable = _compare(found, stored, fresh, whole[0], clause)
        counts = [design.STORED_QCS, design.STORED_LEVELS]
        counts += [design.CYCLES, design.SERIES] if condition == "freeze_thaw" else []
        before = len(found.todo)
        found.require([replace(count, clause=clause) for count in counts], stored, group)
        for cell, own in cells(stored, "condition", "time").items():
            require_low_and_high(found, own, span, clause, cell)
        if condition != "freeze_thaw":
            _state_period(found, condition, stable, complete=len(found.todo) == before)
            continue
        _state_cycle_times(found, options)
        if all(stable.values()) and len(found.todo) == before:
            found.figure("stable_cycles", min(design.CYCLES.found(stored, {}).values()), clause)
    found.list_results(
        whole[0], in_order([*fresh, *(r for r in records if r not in fresh)]), *_CELL
    )
    return found


def _compare(
    found: Findings, stored: Sequence[Record], fresh: Sequence[Record], measure: str, clause: str
) -> dict[str, bool]:
    """Against fresh QCs, of the same batch where it has any. By storage time, whether all held."""
    stable: dict[str, bool] = {}
    references: dict[tuple[Record, ...], bool] = {}
    for group, qcs in cells(stored, *_CELL).items():
        level, time, held = qcs[0].concentration, qcs[0].time, False
        at_level = [record for record in fresh if record.concentration == level]
        occasions = {qc.occasion for qc in qcs}
        own = tuple([record for record in at_level if record.occasion in occasions] or at_level)
        if own not in references or not own:
            count = replace(design.FRESH_QCS, clause=clause)
            references[own] = found.require([count], own, group[:2])
        if own:
            with found.attempting("bias_pct", clause, group):
                reference = fmean(column(own, measure))
                check = bias_check(found, column(qcs, measure), reference, False, clause)
                held = found.judge(check, group)
        stable[time] = stable.get(time, True) and held and references[own]
    found.todo[:] = dict.fromkeys(found.todo)
    return stable


def _state_period(found: Findings, condition: str, stable: dict[str, bool], complete: bool) -> None:
    """The longest time up to which every stored QC held."""
    clause, group = _CLAUSES[condition], at(condition=condition)
    timed = sorted((h, held) for time, held in stable.items() if (h := hours(time)) is not None)
    if not timed:
        found.conditions.append(_NO_TIME.format(condition=name_of(condition)))
        return
    cite = found.clause(clause, ours=condition == "long_term")
    shortest = design.SHORTEST_STORAGE_H[condition]
    found.expect(Check.at_least("storage_h", timed[-1][0], shortest, cite), _LONGER, group)
    first_unstable = min((h for h, held in timed if not held), default=float("inf"))
    if complete and (periods := [h for h, _ in timed if h < first_unstable]):
        found.figure(f"stable_{condition}_h", periods[-1], clause)


def _state_cycle_times(found: Findings, options: Stability) -> None:
    times = {
        "frozen_h": (options.frozen_h, design.FROZEN_H),
        "thawed_h": (options.thawed_h, design.THAWED_H),
    }
    for name, (stated, needed) in times.items():
        if stated is not None:
            found.expect(Check.at_least(name, stated, needed, found.clause("8.9 a")), _LONGER)
    if None in (options.frozen_h, options.thawed_h):
        found.conditions.append(_NO_CYCLE_TIMES)
