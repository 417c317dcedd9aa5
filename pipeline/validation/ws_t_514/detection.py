"""Clause 6: LoB and LoD by the classical, precision-profile and probit procedures."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from statistics import NormalDist

import numpy as np

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Record, by_level, column, distinct, grouped
from pipeline.validation.statistics import blanks, profiles, spread
from pipeline.validation.statistics.probit import fit_probit, lod_probit
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.study import CapabilityStudy, LobLod, PrecisionProfile, Probit
from pipeline.validation.ws_t_514 import STANDARD, lots

_SIGNIFICANT = 0.05
_NOT_NORMAL = Text(
    "The blanks of lot {lot} are not normally distributed: the non-parametric LoB applies (6.1.3.1).",
    "批号 {lot} 的空白结果不服从正态分布，应采用非参数法计算 LoB（6.1.3.1）。",
)
_UNEQUAL = Text(
    "The low samples of lot {lot} differ in variance: the non-parametric LoD or a precision profile applies (6.1.4.1).",
    "批号 {lot} 的低值标本方差不齐，应采用非参数法或精密度曲线法计算 LoD（6.1.4.1）。",
)
_NO_LOB = Text(
    "It needs a LoB: give `lob`, or add `lob_lod`.", "需要 LoB：请给出 lob，或加入 lob_lod 实验。"
)
_BEYOND = Text(
    "The estimate of lot {lot} lies outside the levels measured. Measure around it.",
    "批号 {lot} 的估计值超出所测浓度范围，请在其附近补充测定。",
)


def lob_lod(records: Sequence[Record], options: LobLod, study: CapabilityStudy) -> Findings:
    found = Findings("lob_lod", STANDARD)
    blank, low = (
        [record for record in records if record.kind == kind] for kind in ("blank", "low")
    )
    found.choice("procedure", f"{options.lob} · {options.lod}", "6.1.2")

    def lob_of(_: str, group: list[Record]) -> float:
        if options.lob == "parametric":
            value = blanks.lob_parametric(
                column(group, "result"), distinct(group, "sample"), study.alpha
            )
        else:
            value = blanks.lob_nonparametric(column(group, "result"), study.alpha)
        if options.round_lob is None:
            return value
        return float(
            Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-options.round_lob), ROUND_HALF_UP)
        )

    lob = lots.largest(found, "lob", "6.1.3", blank, lob_of)

    def lod_of(_: str, group: list[Record]) -> float:
        if options.lod == "nonparametric":
            return blanks.lod_nonparametric(lob or 0, column(group, "result"), study.beta)
        return blanks.lod_classical(lob or 0, _by_sample(group), study.beta)

    if lob is not None:
        found.figure("lob", lob, "6.1.3")
        if (lod := lots.largest(found, "lod", "6.1.4", low, lod_of)) is not None:
            found.figure("lod", lod, "6.1.4")
    _advise_procedure(found, blank, low, options)
    lots.need_lots_and_days(found, records, options.days, 3, "6.1.1")
    series = []
    for lot, own in lots.by_lot(records).items():
        for kind in ("blank", "low"):
            some = [record for record in own if record.kind == kind]
            found.need("samples", distinct(some, "sample"), 4, "6.1.1", f"{lot} · {kind}")
            found.need("results", len(some), 60, "6.1.1", f"{lot} · {kind}")
            series.append(
                Series(f"{lot} · {kind}", range(1, len(some) + 1), sorted(column(some, "result")))
            )
    rules = [value for value in (found.final("lob"), found.final("lod")) if value is not None]
    found.plots.append(Plot("lob_lod", "rank", "result", series, rules))
    return found


def _by_sample(records: Sequence[Record]) -> list[list[float]]:
    return [
        column(group, "result") for group in grouped(records, lambda record: record.sample).values()
    ]


def _advise_procedure(
    found: Findings, blank: Sequence[Record], low: Sequence[Record], options: LobLod
) -> None:
    for lot, group in lots.analysed_apart(blank).items():
        with suppress(StatisticError):
            found.figure(
                "normality_p", p := spread.normality_p(column(group, "result")), "6.1.2", lot
            )
            found.advice += [_NOT_NORMAL.format(lot=lot)] if p < _SIGNIFICANT else []
    for lot, group in lots.analysed_apart(low).items():
        with suppress(StatisticError):
            found.figure(
                "equal_variance_p", p := spread.equal_variance_p(_by_sample(group)), "6.1.4.1", lot
            )
            found.advice += (
                [_UNEQUAL.format(lot=lot)]
                if p < _SIGNIFICANT and options.lod == "classical"
                else []
            )


def precision_profile(
    records: Sequence[Record], options: PrecisionProfile, lob: float | None, beta: float
) -> Findings:
    found, series = Findings("precision_profile", STANDARD), []
    found.choice("model", options.model, "6.2.3")

    def lod_of(label: str, group: list[Record]) -> float:
        samples = lots.summaries(group, options.replicates)
        means, sds, counts = (column(samples, name) for name in ("mean", "sd", "n"))
        curve, levels = (
            profiles.fit_precision_profile(means, sds, options.model),
            np.linspace(min(means), max(means), 40),
        )
        series.extend(
            [
                Series(label, means, sds),
                Series(label, levels.tolist(), curve(levels).tolist(), line=True),
            ]
        )
        results = int(sum(counts)) if len(counts) == len(samples) else None
        return profiles.lod_precision_profile(lob or 0, means, sds, results, options.model, beta)

    if lob is None:
        found.cannot("lod", _NO_LOB, "6.2.4")
    elif (lod := lots.largest(found, "lod", "6.2.4", records, lod_of)) is not None:
        found.figure("lod", lod, "6.2.4")
    lots.need_lots_and_days(found, records, options.days, 5, "6.2.2")
    for lot, own in lots.by_lot(records).items():
        samples, replicates = lots.fewest_replicates(own, options.replicates)
        found.need("samples", samples, 5, "6.2.2", lot)
        found.need("replicates", replicates, 40, "6.2.2", lot)
    found.plots += [Plot("precision_profile", "concentration", "sd", series)] if series else []
    return found


def probit(records: Sequence[Record], options: Probit, study: CapabilityStudy) -> Findings:
    found, series = Findings("probit", STANDARD), []
    dilutions = [record for record in records if record.concentration > 0]

    def lod_of(label: str, group: list[Record]) -> float:
        levels = by_level(group)
        x, (hits, totals) = (
            list(levels),
            ([sum(column(rs, name)) for rs in levels.values()] for name in ("positives", "total")),
        )
        (intercept, slope), curve = (
            fit_probit(x, hits, totals),
            np.geomspace(x[0], x[-1], 60).tolist(),
        )
        rates = [NormalDist().cdf(intercept + slope * np.log10(level)) for level in curve]
        series.extend(
            [
                Series(label, x, np.divide(hits, totals).tolist()),
                Series(label, curve, rates, line=True),
            ]
        )
        value = lod_probit(x, hits, totals, 1 - study.beta)
        found.todo += [] if x[0] <= value <= x[-1] else [_BEYOND.format(lot=label)]
        return value

    if (lod := lots.largest(found, "lod", "6.3.3", dilutions, lod_of)) is not None:
        found.figure("lod", lod, "6.3.3")
    _confirm_zero_lob(
        found, [record for record in records if record.concentration == 0], options, study.alpha
    )
    lots.need_lots_and_days(found, records, options.days, 3, "6.3.2")
    found.need("samples", distinct(dilutions, "sample") or options.samples or 0, 3, "6.3.2")
    for lot, own in lots.by_lot(dilutions).items():
        found.need("levels", len(by_level(own)), 5, "6.3.2", lot)
        found.need(
            "replicates",
            int(min(sum(column(rs, "total")) for rs in by_level(own).values())),
            20,
            "6.3.2",
            lot,
        )
    found.plots += (
        [Plot("probit", "concentration", "hit_rate", series, (1 - study.beta,), log_x=True)]
        if series
        else []
    )
    return found


def _confirm_zero_lob(
    found: Findings, negatives: Sequence[Record], options: Probit, alpha: float
) -> None:
    """The LoB is zero by definition, as long as negatives give at most a share α of positives."""
    confirmed = []
    for lot, own in lots.by_lot(negatives).items():
        if total := sum(column(own, "total")):
            share = 100 * sum(column(own, "positives")) / total
            confirmed.append(
                found.judge(
                    Check.at_most(
                        "negatives_positive_pct", share, 100 * alpha, found.clause("6.3.1.3")
                    ),
                    lot,
                )
            )
        found.need("results", int(total), 60, "6.3.2", f"{lot} · blank")
    if confirmed and all(confirmed):
        found.figure("lob", 0.0, "6.3.1.3")
    found.need(
        "negative_samples",
        distinct(negatives, "sample") or options.negative_samples or 0,
        30,
        "6.3.2",
    )
