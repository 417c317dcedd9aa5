"""6.1: LoB and LoD by the classical procedure."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from statistics import fmean

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Group, Record, cells, column, distinct
from pipeline.validation.statistics import blanks, spread
from pipeline.validation.statistics.blanks import Transform
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.study import CapabilityStudy, LobLod
from pipeline.validation.ws_t_514 import STANDARD, design, lots

_SIGNIFICANT = 0.01
_NOT_NORMAL = Text(
    "The blanks are not normally distributed: use `lob: nonparametric`.",
    "空白结果不服从正态分布，请采用 lob: nonparametric。",
)
_UNEQUAL = Text(
    "The low samples differ in variance: use a `transform`, `lod: nonparametric` or a precision profile.",
    "低值标本方差不齐，请采用 transform、lod: nonparametric 或精密度曲线方案。",
)
_SKEWED = Text(
    "The low results are skewed: use a `transform` or `lod: nonparametric`.",
    "低值结果呈偏态分布，请采用 transform 或 lod: nonparametric。",
)
_TRANSFORM = Text(
    "The low results are not normally distributed. With `transform: {transform}` they are (6.1.4.2.1).",
    "低值结果不服从正态分布，采用 transform: {transform} 转化后则服从（6.1.4.2.1）。",
)
_NO_TRANSFORM = Text(
    "The low results are not normally distributed, transformed or not: consider `lod: nonparametric` (6.1.4.3.1).",
    "低值结果转化前后均不服从正态分布，可考虑采用 lod: nonparametric（6.1.4.3.1）。",
)
_TOO_LOW = Text("Use low samples above the LoB.", "请采用高于 LoB 的低值标本。")
_TOO_HIGH = Text("Use low samples near the LoD.", "请采用 LoD 附近的低值标本。")


def lob_lod(records: Sequence[Record], options: LobLod, study: CapabilityStudy) -> Findings:
    found = Findings("lob_lod", STANDARD)
    blank, low = ([r for r in records if r.kind == kind] for kind in ("blank", "low"))
    found.choice("procedure", f"{options.lob} · {options.lod}", "6.1.2")

    def lod_of(_: Group, own: list[Record]) -> float:
        if options.lod == "nonparametric":
            return blanks.lod_nonparametric(lob or 0, column(own, "result"), study.beta)
        return blanks.lod_transformed(lob or 0, _by_sample(own), options.transform, study.beta)

    lob = lots.largest(found, "lob", "6.1.3", blank, lambda _, own: _lob(own, options, study.alpha))
    if lob is not None:
        found.figure("lob", lob, "6.1.3")
        lod = lots.largest(found, "lod", "6.1.4", low, lod_of)
        if _low_samples_fit(found, low, lob, lod, options) and lod is not None:
            found.figure("lod", lod, "6.1.4")
    lots.require_values(found, low, study.beta, "6.1.4")
    if options.lob == "parametric":
        lots.require_values(found, blank, study.alpha, "6.1.3.3")
    _check_blanks(found, blank, options)
    if options.lod == "classical":
        found.choice("transform", options.transform, "6.1.4.2.1")
        _check_low_samples(found, low, options.transform)
    found.require(design.CLASSICAL, records, stated={"day": options.days})
    series = [
        Series(group, range(1, len(own) + 1), sorted(column(own, "result")))
        for group, own in cells(records, "genotype", "lot", "kind").items()
    ]
    rules = [value for value in (found.final("lob"), found.final("lod")) if value is not None]
    found.plots += [Plot("lob_lod", "rank", "result", series, rules)] if series else []
    for title, own, pick in (("blank_matrix", blank, max), ("at_lod", low, min)):
        found.shown |= {title: pick(own, key=lambda r: r.result or 0)} if own else {}
    return found


def _lob(records: Sequence[Record], options: LobLod, alpha: float) -> float:
    results = column(records, "result")
    if options.lob == "parametric":
        value = blanks.lob_parametric(results, distinct(records, "sample"), alpha)
    else:
        value = blanks.lob_nonparametric(results, alpha)
    if options.round_lob is None:
        return value
    digit = Decimal(1).scaleb(-options.round_lob)
    return float(Decimal(f"{value:.12g}").quantize(digit, ROUND_HALF_UP))


def _by_sample(records: Sequence[Record]) -> list[list[float]]:
    return [column(own, "result") for own in cells(records, "sample").values()]


def _low_samples_fit(
    found: Findings, low: Sequence[Record], lob: float, lod: float | None, options: LobLod
) -> bool:
    """Their SD stands for that at the LoD only if they lie near it."""
    samples = cells(low, "genotype", "lot", "sample")
    if not samples:
        return False
    group = min(samples, key=lambda group: fmean(column(samples[group], "result")))
    mean, clause = fmean(column(samples[group], "result")), found.clause("A.1", ours=True)
    if not found.expect(Check.above("lowest_mean", mean, lob, clause), _TOO_LOW, group):
        return False
    if options.lod == "nonparametric" or not lod:
        return True
    check = Check.at_most("lowest_mean_over_lod", mean / lod, design.LOW_WITHIN, clause)
    return found.expect(check, _TOO_HIGH, group)


def _check_blanks(found: Findings, blank: Sequence[Record], options: LobLod) -> None:
    for group, own in lots.analysed_apart(blank).items():
        with suppress(StatisticError):
            p = spread.normality_p(column(own, "result"))
            if options.lob == "parametric":
                check = Check.at_least("normality_p", p, _SIGNIFICANT, found.clause("6.1.2", True))
                found.expect(check, _NOT_NORMAL, group)
            else:
                found.figure("normality_p", p, "6.1.2", group)


def _residuals(records: Sequence[Record], transform: Transform) -> list[float]:
    samples = [blanks.transformed(results, transform) for results in _by_sample(records)]
    return [value for own in samples for value in own - own.mean()]


def _check_low_samples(found: Findings, low: Sequence[Record], transform: Transform) -> None:
    """The parametric LoD needs equal variances, and results that are nearly normal.

    Rounding or one outlier may fail a test of normality; it is skew that moves a one-sided limit.
    """
    apart, normal = lots.analysed_apart(low), True
    for group, own in apart.items():
        with suppress(StatisticError):
            p = spread.equal_variance_p(blanks.transformed(r, transform) for r in _by_sample(own))
            clause = found.clause("6.1.4.1", ours=True)
            check = Check.at_least("equal_variance_p", p, _SIGNIFICANT, clause)
            found.expect(check, _UNEQUAL, group)
        with suppress(StatisticError):
            residuals = _residuals(own, transform)
            found.figure("low_normality_p", p := spread.normality_p(residuals), "6.1.4.2", group)
            if p < _SIGNIFICANT:
                normal, clause = False, found.clause("6.1.4.3.1", ours=True)
                p = spread.symmetry_p(residuals)
                found.expect(
                    Check.at_least("low_symmetry_p", p, _SIGNIFICANT, clause), _SKEWED, group
                )
    if normal:
        return
    choices: tuple[Transform, ...] = ("none", "sqrt", "log")
    for other in choices:
        with suppress(StatisticError):
            if (
                min(spread.normality_p(_residuals(o, other)) for o in apart.values())
                >= _SIGNIFICANT
            ):
                found.advice.append(_TRANSFORM.format(transform=other))
                return
    found.advice.append(_NO_TRANSFORM)
