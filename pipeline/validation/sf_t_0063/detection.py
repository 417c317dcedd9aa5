"""8.6 and 8.7: LOD and LOQ, each by the one procedure that the study chooses."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose

from pipeline.checks import Check, at_least
from pipeline.quantitative.regression import fit_curve
from pipeline.records.fit import Fit
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Record, at, at_level, by_level, cells, column, in_order
from pipeline.validation.sf_t_0063 import STANDARD, design
from pipeline.validation.sf_t_0063.qcs import judge_at_loq
from pipeline.validation.statistics.linearity import lod_from_curves
from pipeline.validation.study import Procedure

LOD_SN, LOQ_SN = 3, 10
_NO_LEVEL = Text(
    "No level that was tried meets the criteria in every replicate.",
    "所试各浓度均未能使全部平行样满足要求。",
)
_NO_SPIKES = Text("There are no spikes with an S/N.", "没有给出信噪比的添加样品。")
_NO_IDENTITY = Text(
    "Not every spike says whether the identification criteria were met. Fill in an `identified` column.",
    "部分添加样品未注明是否符合定性要求，请填写 identified 列。",
)
_CONFIRM = Text(
    "The LOD by calibration is computed. Confirm that the identification criteria are met at it.",
    "校准曲线法的检出限为计算值，请确认该浓度下能满足定性要求。",
)
_NO_QCS = Text(
    "Accuracy and precision were not measured at {level}.", "未在 {level} 处测定准确度和精密度。"
)
_NO_DATA = Text(
    "It needs `signal_to_noise`, or a `linearity` with an accepted range.",
    "需要 signal_to_noise 实验，或具有可接受范围的 linearity 实验。",
)
_LOWER_SPIKES = Text("Measure spikes at and below the LOQ.", "请测定定量限及更低浓度的添加样品。")
_WEAK = Text(
    "The lowest S/N at the LOQ is {sn}, where procedure 8.7 a would ask for 10.",
    "定量限处的最低信噪比为 {sn}，若按 8.7 a 则要求不低于 10。",
)
_BLANK_IDENTIFIED = Text(
    "A blank meets the criteria, so they do not show the analyte. Use a matrix that is free of it.",
    "空白样也满足检出要求，不能据此确定检出限。请使用不含目标物的空白基质。",
)
_BY_SN, _BY_CURVE = at(procedure="signal_to_noise"), at(procedure="calibration")


def _is_clear(spike: Record, least_sn: float) -> bool:
    return at_least(spike.sn or 0, least_sn) and spike.identified is not False


def clear_levels(spikes: Sequence[Record], least_sn: float) -> dict[float, list[Record]]:
    """The levels from which upwards every replicate has the S/N and is identified, lowest first."""
    unclear = max((s.concentration for s in spikes if not _is_clear(s, least_sn)), default=0)
    return {level: own for level, own in by_level(spikes).items() if level > unclear}


def lod_by_signal_to_noise(spikes: Sequence[Record]) -> Findings:
    found, clear = Findings("lod", STANDARD), clear_levels(spikes, LOD_SN)
    found.choice("procedure", "signal_to_noise", "8.6 a")
    for group, own in cells(in_order(spikes), "concentration").items():
        found.figure("lowest_sn", min(column(own, "sn")), "8.6 a", group)
        if lost := sum(spike.identified is False for spike in own):
            found.figure("not_identified", lost, "8.6 a", group)
    if any(spike.identified is None for own in clear.values() for spike in own):
        found.todo.append(_NO_IDENTITY)
    if any(not spike.level and spike.identified and _is_clear(spike, LOD_SN) for spike in spikes):
        found.todo.append(_BLANK_IDENTIFIED)
    if clear:
        level, own = next(iter(clear.items()))
        found.figure("lod", level, "8.6 a", _BY_SN)
        found.figure("lod", level, "8.6")
        found.require([design.SPIKE_SOURCES, design.SPIKE_RUNS], own, at(concentration=level))
        found.shown["at_lod"] = min(own, key=lambda spike: spike.sn or 0)
    else:
        found.cannot("lod", _NO_LEVEL if spikes else _NO_SPIKES, "8.6 a")
    if spikes:
        series = Series((), column(spikes, "concentration"), column(spikes, "sn"))
        found.plots.append(Plot("sn_by_level", "concentration", "sn", [series], (LOD_SN, LOQ_SN)))
    found.list_results("sn", in_order(spikes), "concentration", "occasion")
    return found


def lod_by_calibration(
    calibrators: Sequence[Record], fit: Fit | None, spikes: Sequence[Record]
) -> Findings:
    """From each batch's own curve over the range of `fit`. Spikes that contradict it fail it."""
    found = Findings("lod", STANDARD)
    if fit is None:
        found.cannot("lod", _NO_DATA, "8.6")
        return found
    found.choice("procedure", "calibration", "8.6 b")
    inside = [record for record in calibrators if fit.low <= record.concentration <= fit.high]
    found.require([design.LOD_CURVES], inside)
    with found.attempting("lod", "8.6 b"):
        curves = []
        for group, own in cells(inside, "occasion").items():
            if design.CALIBRATION_LEVELS.met(own):
                x, y = column(own, "concentration"), column(own, "response")
                curves.append(fit_curve(x, y, fit.model, fit.weighting))
                found.figure("slope", curves[-1].slope, "8.6 b", group)
                found.figure("intercept", curves[-1].intercept, "8.6 b", group)
        value = lod_from_curves(curves)
        found.figure("lod", value, "8.6 b", _BY_CURVE)
        found.figure("lod", value, "8.6")
        missed = sum(s.concentration >= value and not _is_clear(s, LOD_SN) for s in spikes)
        if spikes:
            found.judge(Check.at_most("missed_above_lod", missed, 0, found.clause("8.6")))
        else:
            found.conditions.append(_CONFIRM)
    return found


def loq(
    procedure: Procedure | None,
    level: float | None,
    spikes: Sequence[Record],
    qcs: Sequence[Record],
    lod: Findings,
) -> Findings:
    """`level` is the lowest calibrator, or the LOQ that the study states beside it.

    Unless the study chooses, that level stands where its design is met, and S/N decides otherwise.
    """
    measured = [record for record in (*qcs, *spikes) if record.result is not None]
    by_curve = _loq_by_calibration(level, measured, spikes)
    by_sn = _loq_by_signal_to_noise(level, measured, spikes)
    if procedure is None:
        instead = by_curve.outcome == "incomplete" and spikes and (by_sn.final("loq") or not level)
        procedure = "signal_to_noise" if instead else "calibration"
    found = by_sn if procedure == "signal_to_noise" else by_curve
    value, limit = found.final("loq"), lod.final("lod")
    if value and limit:
        check = Check.at_least("loq_over_lod", value / limit, 1, found.clause("8.3", ours=True))
        untried = bool(spikes) and isclose(limit, min(by_level(spikes)))
        if untried and not check.passed:
            found.expect(check, _LOWER_SPIKES)
        else:
            found.judge(check)
    return found


def _conclude(found: Findings, own: Sequence[Record], clause: str) -> None:
    level = own[0].concentration
    counts = [replace(count, clause=clause) for count in (design.SPIKE_SOURCES, design.SPIKE_RUNS)]
    found.require(counts, own, at(concentration=level))
    found.figure("loq", level, clause, _BY_SN if clause == "8.7 a" else _BY_CURVE)
    found.figure("loq", level, "8.7")
    found.shown["at_loq"] = min(own, key=lambda record: record.sn or 0)


def _loq_by_calibration(
    level: float | None, measured: Sequence[Record], spikes: Sequence[Record]
) -> Findings:
    found = Findings("loq", STANDARD)
    found.choice("procedure", "calibration", "8.7 b")
    if not level or not (own := at_level(level, measured)):
        found.cannot("loq", _NO_QCS.format(level=f"{level:g}") if level else _NO_DATA, "8.7")
        return found
    if judge_at_loq(found, own, "8.7 b", at(concentration=level)):
        _conclude(found, own, "8.7 b")
    weakest = min(column(at_level(level, spikes), "sn"), default=LOQ_SN)
    found.advice += [] if at_least(weakest, LOQ_SN) else [_WEAK.format(sn=f"{weakest:.3g}")]
    found.list_results("result", own, "concentration", "source")
    return found


def _loq_by_signal_to_noise(
    lowest: float | None, measured: Sequence[Record], spikes: Sequence[Record]
) -> Findings:
    """The lowest level within the curve that has the S/N, and at which accuracy and precision hold."""
    tried = []
    for level, clear in clear_levels(spikes, LOQ_SN).items():
        if not at_least(level, lowest or 0) or not (own := at_level(level, measured)):
            continue
        found, group = Findings("loq", STANDARD), at(concentration=level)
        found.choice("procedure", "signal_to_noise", "8.7 a")
        weakest = min(column(clear, "sn"))
        found.judge(Check.at_least("lowest_sn", weakest, LOQ_SN, found.clause("8.7 a")), group)
        found.list_results("result", own, "concentration", "source")
        if judge_at_loq(found, own, "8.7 a", group):
            _conclude(found, clear, "8.7 a")
            return found
        tried.append(found)
    if tried:
        return tried[-1]
    found = Findings("loq", STANDARD)
    found.cannot("loq", _NO_LEVEL if spikes else _NO_DATA, "8.7 a")
    return found
