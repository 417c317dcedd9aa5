"""8.8: matrix effect and recovery, from sets A (neat), B (spiked after extraction) and C (before)."""

from collections.abc import Sequence
from statistics import fmean

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record, by_level, distinct, grouped
from pipeline.validation.sf_t_0063 import STANDARD
from pipeline.validation.statistics.spread import matrix_effect_pct, recovery_pct, rsd_pct

_EFFECT_PCT, _RSD_PCT, _SOURCES, _LEVELS = 25, 15, 6, 2
_MORE_SOURCES = Text(
    "The matrix effect is beyond its limits. With more sources, "
    "show that LOD, LOQ, accuracy and precision hold (8.8 c).",
    "基质效应超出限值，应增加不同来源的空白样，考察其对检出限、定量限、准确度及精密度的影响（8.8 c）。",
)


def _areas(records: Sequence[Record]) -> list[float]:
    return [(record.response or 0) if record.area is None else record.area for record in records]


def matrix_effect_and_recovery(records: Sequence[Record]) -> tuple[Findings, Findings]:
    effect, recovery = Findings("matrix_effect", STANDARD), Findings("recovery", STANDARD)
    for level, some in by_level(records).items():
        group, clause = f"{level:g}", effect.clause("8.8 c")
        neat, after, before = ([record for record in some if record.set == name] for name in "ABC")
        checks = []
        with effect.attempting("matrix_effect_pct", "8.8", group):
            checks.append(
                Check.within(
                    "matrix_effect_pct",
                    matrix_effect_pct(_areas(neat), _areas(after)),
                    _EFFECT_PCT,
                    clause,
                )
            )
        with effect.attempting("rsd_pct", "8.8", group):
            checks.append(Check.at_most("rsd_pct", rsd_pct(_areas(after)), _RSD_PCT, clause))
        # The clause orders more work, and does not fail the method.
        if not all([effect.judge(check, group, design=True) for check in checks]):  # noqa: C419
            effect.todo += [] if _MORE_SOURCES in effect.todo else [_MORE_SOURCES]
        effect.need("replicates", len(neat), _SOURCES, "8.8 b", f"{group} · A")
        effect.need("sources", distinct(after, "source"), _SOURCES, "8.8 a", f"{group} · B")
        with recovery.attempting("recovery_pct", "8.8", group):
            recovery.figure(
                "recovery_pct", recovery_pct(_areas(after), _areas(before)), "8.8", group
            )
        with recovery.attempting("rsd_pct", "8.8", group):
            recovery.figure("rsd_pct", rsd_pct(_recoveries(after, before)), "8.8", group)
        recovery.need(
            "sources",
            min(distinct(after, "source"), distinct(before, "source")),
            _SOURCES,
            "8.8 a",
            group,
        )
    for found in (effect, recovery):
        found.need("levels", len(by_level(records)), _LEVELS, "8.8 a")
    return effect, recovery


def _recoveries(after: Sequence[Record], before: Sequence[Record]) -> list[float]:
    """Source by source where the two sets pair up; else set C's areas, whose RSD is the same as C/B̄'s."""
    b, c = (grouped(records, lambda record: record.source) for records in (after, before))
    if len(b) > 1 and b.keys() == c.keys() and all(fmean(_areas(some)) > 0 for some in b.values()):
        return [recovery_pct(_areas(b[source]), _areas(c[source])) for source in b]
    return _areas(before)
