"""Clause 7: the LoQ, by total error, by a profile of it, or by a CV target."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from pipeline.checks import at_most
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Record, column, grouped
from pipeline.validation.statistics import profiles
from pipeline.validation.statistics.values import StatisticError, positive
from pipeline.validation.study import CvTarget, TotalError
from pipeline.validation.ws_t_514 import STANDARD, lots

_CV_MISMATCH = 0.15
_GOAL_MISSED = Text(
    "No sample meets the goal. Repeat with higher levels (7.4.2).",
    "没有标本满足准确度目标，请用更高浓度重做（7.4.2）。",
)
_HIGHER_FAILS = Text(
    "In lot {lot}, a sample above the LoQ misses the goal.",
    "批号 {lot} 中有高于 LoQ 的标本未满足目标。",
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
    "本研究没有可与 LoQ 比较的 LoD（7.1.3）。",
)
_CV_DIFFERS = Text(
    "{place}: the CV is given as {given} %, but SD / mean is {computed} %.",
    "{place}：给出的 CV 为 {given} %，而 SD/均值为 {computed} %。",
)


def by_total_error(records: Sequence[Record], options: TotalError, lod: float | None) -> Findings:
    found, series = Findings("loq_total_error", STANDARD), list[Series]()
    found.choice("model", options.model, "7.2.1")

    def loq_of(lot: str, group: list[Record]) -> float:
        levels, means, errors = [], [], []
        for (level, sample), own in sorted(
            grouped(group, lambda r: (r.concentration, r.sample)).items()
        ):
            results = column(own, "result")
            errors.append(
                100 * profiles.total_error(results, level, options.model) / positive(level)
            )
            levels.append(level)
            means.append(fmean(results))
            found.figure(
                "total_error_pct", errors[-1], "7.4.1", f"{lot} · {sample or f'{level:g}'}"
            )
        series.append(Series(lot, levels, errors))
        if options.profile:
            return _from_profile(lot, levels, errors, options.goal_pct, series)
        met = [at_most(error, options.goal_pct) for error in errors]
        if not any(met):
            raise StatisticError(_GOAL_MISSED)
        found.advice += [] if all(met[met.index(True) :]) else [_HIGHER_FAILS.format(lot=lot)]
        return means[met.index(True)]

    clause = "7.5.2" if options.profile else "7.4.1"
    _conclude(
        found, lots.largest(found, "loq", clause, records, loq_of), lod, options.goal_pct, clause
    )
    _need_design(found, records, options.days, None)
    found.plots += (
        [Plot("loq_total_error", "concentration", "total_error_pct", series, (options.goal_pct,))]
        if series
        else []
    )
    return found


def by_cv(records: Sequence[Record], options: CvTarget, lod: float | None) -> Findings:
    found, series = Findings("loq_cv", STANDARD), list[Series]()

    def loq_of(lot: str, group: list[Record]) -> float:
        means, cvs = [], []
        for sample in lots.summaries(group, options.replicates):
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

    _conclude(
        found, lots.largest(found, "loq", "7.2.5", records, loq_of), lod, options.goal_pct, "7.2.5"
    )
    _need_design(found, records, options.days, options.replicates)
    found.plots += (
        [Plot("loq_cv", "concentration", "cv", series, (options.goal_pct,), log_x=True)]
        if series
        else []
    )
    return found


def _from_profile(
    lot: str, levels: list[float], errors: list[float], goal: float, series: list[Series]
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


def _need_design(
    found: Findings, records: Sequence[Record], days: int | None, replicates: int | None
) -> None:
    lots.need_lots_and_days(found, records, days, 3, "7.3.1")
    for lot, own in lots.by_lot(records).items():
        samples, fewest = lots.fewest_replicates(own, replicates)
        found.need("samples", samples, 4, "7.3.1", lot)
        found.need("replicates", fewest, 3, "7.3.1", lot)
        results = sum(
            1 if record.result is not None else record.n or replicates or 0 for record in own
        )
        found.need("results", int(results), 36, "7.3.1", lot)
