"""Clause 7: the LoQ, by total error, by a profile of it, or by a CV target."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from pipeline.checks import at_most
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Group, Record, at, cells, column, in_order
from pipeline.validation.statistics import profiles
from pipeline.validation.statistics.values import StatisticError, positive
from pipeline.validation.study import CvTarget, TotalError
from pipeline.validation.words import in_words, listed
from pipeline.validation.ws_t_514 import STANDARD, design, lots

_CV_MISMATCH = 0.15
_GOAL_MISSED = Text(
    "No sample meets the goal. Repeat with higher levels (7.4.2).",
    "没有标本满足准确度目标，请用更高浓度重做（7.4.2）。",
)
_HIGHER_FAILS = Text(
    "The LoQ is that of 7.4.1 e, yet the goal is missed at or above it: {samples}.",
    "LoQ 按 7.4.1 e 确定，但下列不低于 LoQ 的标本未满足准确度目标：{samples}。",
)
_OUTSIDE = Text(
    "The profile meets the goal outside the levels measured.", "曲线与目标的交点超出所测浓度范围。"
)
_RAISED = Text(
    "The estimate is under the LoD, and the LoQ is raised to the LoD (7.1.3).",
    "估计值低于 LoD，LoQ 取 LoD 的值（7.1.3）。",
)
_NO_LOD = Text(
    "The study has no LoD to hold the LoQ against (7.1.3).",
    "本次验证没有可与 LoQ 比较的 LoD（7.1.3）。",
)
_CV_DIFFERS = Text(
    "{place}: the CV is given as {given} %, but SD / mean is {computed} %.",
    "{place}：给出的 CV 为 {given} %，而 SD/均值为 {computed} %。",
)


def by_total_error(records: Sequence[Record], options: TotalError, lod: float | None) -> Findings:
    found, series = Findings("loq_total_error", STANDARD), list[Series]()
    chosen, missed = list[float](), list[tuple[float, Text]]()  # by their nominal levels
    found.choice("model", options.model, "7.2.1")

    def loq_of(lot: Group, own: list[Record]) -> float:
        levels, means, errors = [], [], []
        for sample in cells(in_order(own), "concentration", "sample").values():
            level, results = sample[0].concentration, column(sample, "result")
            error = 100 * profiles.total_error(results, level, options.model) / positive(level)
            name = at(sample=sample[0].sample) or at(concentration=level)
            found.figure("total_error_pct", error, "7.4.1", (*lot, *name))
            levels.append(level)
            means.append(fmean(results))
            errors.append(error)
            if not at_most(error, options.goal_pct):
                missed.append((level, in_words((*lot, *name))))
        series.append(Series(lot, levels, errors))
        if options.profile:
            return _from_profile(lot, levels, errors, options.goal_pct, series)
        for level, mean, error in zip(levels, means, errors, strict=True):
            if at_most(error, options.goal_pct):
                chosen.append(level)
                return mean
        raise StatisticError(_GOAL_MISSED)

    clause = "7.5.2" if options.profile else "7.4.1"
    loq = lots.largest(found, "loq", clause, records, loq_of)
    _conclude(found, loq, lod, options.goal_pct, clause)
    if loq and chosen and (higher := [name for level, name in missed if level >= max(chosen)]):
        found.conditions.append(_HIGHER_FAILS.format(samples=listed(higher)))
    counts = design.PROFILE if options.profile else design.LOQ
    found.require(counts, records, stated={"day": options.days})
    if series:
        goal = (options.goal_pct,)
        found.plots.append(
            Plot("loq_total_error", "concentration", "total_error_pct", series, goal)
        )
    return found


def by_cv(records: Sequence[Record], options: CvTarget, lod: float | None) -> Findings:
    found, series = Findings("loq_cv", STANDARD), list[Series]()

    def loq_of(lot: Group, own: list[Record]) -> float:
        means, cvs = [], []
        for sample in lots.summaries(own):
            means.append(positive(sample.mean or 0))
            computed = 100 * (sample.sd or 0) / means[-1]
            cvs.append(sample.cv or computed)
            if computed and abs(cvs[-1] / computed - 1) > _CV_MISMATCH:
                found.advice.append(
                    _CV_DIFFERS.format(
                        place=sample.place, given=f"{cvs[-1]:g}", computed=f"{computed:.1f}"
                    )
                )
        series.append(Series(lot, means, cvs))
        return _from_profile(lot, means, cvs, options.goal_pct, series)

    loq = lots.largest(found, "loq", "7.2.5", records, loq_of)
    _conclude(found, loq, lod, options.goal_pct, "7.2.5")
    found.require(design.LOQ, records, stated={"day": options.days})
    if series:
        goal = (options.goal_pct,)
        found.plots.append(Plot("loq_cv", "concentration", "cv", series, goal, log_x=True))
    return found


def _from_profile(
    lot: Group, levels: list[float], errors: list[float], goal: float, series: list[Series]
) -> float:
    (factor, exponent), x = (
        profiles.fit_power(levels, errors),
        np.geomspace(min(levels), max(levels), 60),
    )
    series.append(Series(lot, x.tolist(), (factor * x**exponent).tolist(), line=True))
    loq = profiles.loq_from_profile(levels, errors, goal)
    if not min(levels) <= loq <= max(levels):
        raise StatisticError(_OUTSIDE)
    return loq


def _conclude(
    found: Findings, loq: float | None, lod: float | None, goal: float, clause: str
) -> None:
    found.figure("goal_pct", goal, "7.2.5")
    if loq is not None:
        found.figure("loq", max(loq, lod or 0), clause)
        found.advice += [_NO_LOD] if lod is None else [_RAISED] if loq < lod else []
