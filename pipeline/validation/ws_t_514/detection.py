"""6.2 and 6.3: the LoD by a precision profile, and by probit."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Group, Record, by_level, cells, column
from pipeline.validation.statistics import profiles
from pipeline.validation.statistics.probit import fit_probit, lod_probit
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.study import CapabilityStudy, PrecisionProfile, Probit
from pipeline.validation.ws_t_514 import STANDARD, design, lots

_NO_LOB = Text(
    "It needs a LoB: give `lob`, or add `lob_lod`.", "需要 LoB：请给出 lob，或加入 lob_lod 实验。"
)
_BEYOND = Text(
    "The estimate, {value}, lies outside the levels measured. Measure around it.",
    "估计值 {value} 超出所测浓度范围，请在其附近补充测定。",
)
_NO_NEGATIVES = Text(
    "The negative samples confirm the LoB. Give their results as rows of concentration 0.",
    "LoB 须由阴性标本确认，请以浓度为 0 的行给出其结果。",
)


def _inside(value: float, levels: Sequence[float]) -> float:
    if not min(levels) <= value <= max(levels):
        raise StatisticError(_BEYOND.format(value=f"{value:.3g}"))
    return value


def precision_profile(
    records: Sequence[Record], options: PrecisionProfile, lob: float | None, beta: float
) -> Findings:
    found, series = Findings("precision_profile", STANDARD), list[Series]()
    found.choice("model", options.model, "6.2.3")

    def lod_of(group: Group, own: list[Record]) -> float:
        samples = lots.summaries(own)
        means, sds, counts = (column(samples, name) for name in ("mean", "sd", "n"))
        curve = profiles.fit_precision_profile(means, sds, options.model)
        levels = np.linspace(min(means), max(means), 40)
        series.append(Series(group, means, sds))
        series.append(Series(group, levels.tolist(), curve(levels).tolist(), line=True))
        misfit = float(np.abs(curve(np.array(means)) / sds - 1).max())
        found.figure("profile_misfit_pct", 100 * misfit, "6.2.4", group)
        results = int(sum(counts)) if len(counts) == len(samples) else None
        value = profiles.lod_precision_profile(lob or 0, means, sds, results, options.model, beta)
        return _inside(value, means)

    if lob is None:
        found.cannot("lod", _NO_LOB, "6.2.4")
    elif (lod := lots.largest(found, "lod", "6.2.4", records, lod_of)) is not None:
        found.figure("lod", lod, "6.2.4")
    lots.require_values(found, records, beta, "6.2.1")
    found.require(design.PROFILE, records, stated={"day": options.days})
    found.plots += [Plot("precision_profile", "concentration", "sd", series)] if series else []
    return found


def probit(records: Sequence[Record], options: Probit, study: CapabilityStudy) -> Findings:
    found, series = Findings("probit", STANDARD), list[Series]()
    dilutions = [record for record in records if record.concentration > 0]

    def lod_of(group: Group, own: list[Record]) -> float:
        levels = by_level(own)
        x = list(levels)
        hits, totals = (
            [sum(column(rows, name)) for rows in levels.values()] for name in ("positives", "total")
        )
        intercept, slope = fit_probit(x, hits, totals)
        curve = np.geomspace(x[0], x[-1], 60).tolist()
        rates = [NormalDist().cdf(intercept + slope * np.log10(level)) for level in curve]
        series.append(Series(group, x, np.divide(hits, totals).tolist()))
        series.append(Series(group, curve, rates, line=True))
        return _inside(lod_probit(x, hits, totals, 1 - study.beta), x)

    if (lod := lots.largest(found, "lod", "6.3.3", dilutions, lod_of)) is not None:
        found.figure("lod", lod, "6.3.3")
    _confirm_zero_lob(found, [r for r in records if r.concentration == 0], study.alpha)
    found.require(
        design.DILUTIONS, dilutions, stated={"day": options.days, "sample": options.samples}
    )
    found.require(design.NEGATIVES, records, stated={"sample": options.negative_samples})
    found.todo += [_NO_NEGATIVES] if len(dilutions) == len(records) else []
    if series:
        rules = (1 - study.beta,)
        found.plots.append(Plot("probit", "concentration", "hit_rate", series, rules, log_x=True))
    found.list_results("positives", records, "genotype", "lot", "concentration")
    return found


def _confirm_zero_lob(found: Findings, negatives: Sequence[Record], alpha: float) -> None:
    """The LoB is zero by definition, as long as negatives give at most a share α of positives."""
    confirmed, clause = [], found.clause("6.3.1.3")
    for group, own in cells(negatives, "genotype", "lot").items():
        if total := sum(column(own, "total")):
            share = 100 * sum(column(own, "positives")) / total
            check = Check.at_most("negatives_positive_pct", share, 100 * alpha, clause)
            confirmed.append(found.judge(check, group))
    if confirmed and all(confirmed):
        found.figure("lob", 0.0, "6.3.1.3")
