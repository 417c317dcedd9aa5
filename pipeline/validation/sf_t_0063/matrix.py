"""8.8: matrix effect and recovery, from sets A (neat), B (spiked after extraction) and C (before)."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.design import Span
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record, at, by_level, column, grouped, in_order
from pipeline.validation.sf_t_0063 import STANDARD, design
from pipeline.validation.sf_t_0063.qcs import judge_detected, require_low_and_high
from pipeline.validation.statistics.spread import matrix_effect_pct, recovery_pct, rsd_pct

_EFFECT_PCT, _RSD_PCT = 25, 15
_MORE_SOURCES = Text(
    "With more sources, show that LOD, LOQ, accuracy and precision hold.",
    "应增加不同来源的空白样，考察其对检出限、定量限、准确度及精密度的影响。",
)
_SHOWN_HARMLESS = Text(
    "The matrix effect is beyond its limits; the LOD, and any QCs, were measured in more sources (8.8 c).",
    "基质效应超出限值，已增加基质来源考察检出限及质控样（8.8 c）。",
)
_NEEDS_AREAS = Text(
    "Formulas (4) and (5) take the analyte's own peak area, in every row: a ratio to the internal "
    "standard hides the effect. Give an `area` column.",
    "式（4）、式（5）各行均须采用目标物的峰面积，峰面积比会掩盖基质效应。请给出 area 列。",
)
_TAKEN_AS_AREAS = Text("The responses are taken to be peak areas.", "表中的响应值按峰面积处理。")


def matrix_effect_and_recovery(
    records: Sequence[Record], span: Span | None, elsewhere: Sequence[Record]
) -> tuple[Findings, Findings]:
    """`elsewhere` are the spikes at the LOD and the QCs, in which a large effect would show."""
    effect, recovery = Findings("matrix_effect", STANDARD), Findings("recovery", STANDARD)
    if not column(records, "area") and {record.measure for record in records} == {"response"}:
        records = [replace(record, area=record.response) for record in records]
        effect.advice.append(_TAKEN_AS_AREAS)
    if len(column(records, "area")) < len(records):
        effect.cannot("matrix_effect_pct", _NEEDS_AREAS, "8.8")
        recovery.cannot("recovery_pct", _NEEDS_AREAS, "8.8")
        return effect, recovery
    harmless = design.MORE_SOURCES.met(elsewhere)
    for level, own in by_level(records).items():
        neat, after, before = ([record for record in own if record.set == name] for name in "ABC")
        _effect(effect, column(neat, "area"), _by_source(after), level, harmless)
        _recovery(recovery, _by_source(after), _by_source(before), level)
    for found, sets, counts in (
        (effect, "AB", (design.NEAT_INJECTIONS, design.SOURCES_AFTER)),
        (recovery, "BC", (design.SOURCES_AFTER, design.SOURCES_BEFORE)),
    ):
        own = sorted((record for record in records if record.set in sets), key=lambda r: r.set)
        judge_detected(found, own, "area", "8.8")
        found.require([design.MATRIX_LEVELS, *counts], records)
        require_low_and_high(found, records, span, "8.8 a")
        found.list_results("area", in_order(own), "concentration", "set")
    return effect, recovery


def _by_source(records: Sequence[Record]) -> dict[object, float]:
    """Each source weighs the same, however often it was measured."""
    sources = grouped(records, lambda record: record.source or id(record))
    return {source: fmean(column(own, "area")) for source, own in sources.items()}


def _effect(
    found: Findings, neat: list[float], after: dict[object, float], level: float, harmless: bool
) -> None:
    """Beyond its limits the clause orders more work, and does not fail the method."""
    group, clause, checks = at(concentration=level), found.clause("8.8 c"), []
    with found.attempting("matrix_effect_pct", "8.8", group):
        value = matrix_effect_pct(neat, after.values())
        checks.append(Check.within("matrix_effect_pct", value, _EFFECT_PCT, clause))
    with found.attempting("rsd_pct", "8.8", group):
        checks.append(Check.at_most("rsd_pct", rsd_pct(after.values()), _RSD_PCT, clause))
    for check in checks:
        if check.passed:
            found.judge(check, group)
        elif harmless:
            found.figure(check.name, check.value, "8.8 c", group)
            found.conditions[:] = [_SHOWN_HARMLESS]
        else:
            found.expect(check, _MORE_SOURCES, group)


def _recovery(
    found: Findings, after: dict[object, float], before: dict[object, float], level: float
) -> None:
    """The RSD is source by source where the sets pair up; else set C's, which is that of C/B̄."""
    group = at(concentration=level)
    with found.attempting("recovery_pct", "8.8", group):
        found.figure("recovery_pct", recovery_pct(after.values(), before.values()), "8.8", group)
    paired = after.keys() == before.keys() and all(after.values())
    with found.attempting("rsd_pct", "8.8", group):
        values = [area / after[source] if paired else area for source, area in before.items()]
        found.figure("rsd_pct", rsd_pct(values), "8.8", group)
