"""8.6 and 8.7: LOD and LOQ, each by S/N and by calibration. Where both are made, the larger stands."""

from collections.abc import Sequence
from math import isclose

from pipeline.checks import Check, at_least
from pipeline.quantitative.regression import fit_curve
from pipeline.text import Text
from pipeline.validation.findings import Findings, Plot, Series
from pipeline.validation.records import Record, by_level, column, distinct, grouped
from pipeline.validation.sf_t_0063 import STANDARD
from pipeline.validation.sf_t_0063.qcs import bias_check, rsd_check
from pipeline.validation.statistics.linearity import lod_from_curves
from pipeline.validation.study import Linearity

_LOD_SN, _LOQ_SN, _SOURCES, _RUNS = 3, 10, 3, 3
_NO_LEVEL = Text(
    "No level that was tried meets the criteria in every replicate.",
    "所试各浓度均未能使全部平行样满足要求。",
)
_NO_IDENTITY = Text(
    "The table does not say whether the identification criteria were met. Add an `identified` column.",
    "表中未注明是否符合定性要求，请加入 identified 列。",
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
_BY_SN, _BY_CURVE = "signal_to_noise", "calibration"


def lod(
    spikes: Sequence[Record] | None,
    calibrators: Sequence[Record],
    options: Linearity | None,
    span: tuple[float, float] | None,
) -> Findings:
    """`span` is the accepted linear range, or its first segment."""
    found, estimates = Findings("lod", STANDARD), []
    if spikes:
        for level, replicates in by_level(spikes).items():
            found.figure("lowest_sn", min(column(replicates, "sn")), "8.6 a", f"{level:g}")
        if any(spike.identified is None for spike in spikes):
            found.todo.append(_NO_IDENTITY)
        for level, replicates in _clear_levels(spikes, _LOD_SN)[:1]:
            estimates.append(level)
            found.figure("lod", level, "8.6 a", _BY_SN)
            _need_design(found, replicates, "8.6 a", _BY_SN)
        if not estimates:
            found.cannot("lod", _NO_LEVEL, "8.6 a", _BY_SN)
        series = Series("", column(spikes, "concentration"), column(spikes, "sn"))
        found.plots.append(
            Plot("signal_to_noise", "concentration", "sn", [series], (_LOD_SN, _LOQ_SN))
        )
    curves = grouped(
        (r for r in calibrators if span and span[0] <= r.concentration <= span[1]),
        lambda r: r.occasion,
    )
    if options and span and (len(curves) >= _RUNS or not spikes):
        with found.attempting("lod", "8.6 b", _BY_CURVE):
            each = ((column(c, "concentration"), column(c, "response")) for c in curves.values())
            estimates.append(
                lod_from_curves(fit_curve(x, y, options.model, options.weighting) for x, y in each)
            )
            found.figure("lod", estimates[-1], "8.6 b", _BY_CURVE)
            found.advice += [] if spikes else [_CONFIRM]
    if estimates:
        found.figure("lod", max(estimates), "8.6")
    elif not found.todo:
        found.cannot("lod", _NO_DATA, "8.6")
    return found


def _clear_levels(spikes: Sequence[Record], least_sn: float) -> list[tuple[float, list[Record]]]:
    """The levels from which upwards every replicate has the S/N and is identified, lowest first."""
    clear = []
    for level, replicates in reversed(by_level(spikes).items()):
        if (
            not all(at_least(r.sn or 0, least_sn) and r.identified is not False for r in replicates)
            or level <= 0
        ):
            break
        clear.append((level, replicates))
    return clear[::-1]


def _need_design(found: Findings, replicates: Sequence[Record], clause: str, group: str) -> None:
    found.need("sources", distinct(replicates, "source"), _SOURCES, clause, group)
    found.need("runs", distinct(replicates, "occasion"), _RUNS, clause, group)


def loq(
    spikes: Sequence[Record] | None,
    qcs: Sequence[Record],
    range_low: float | None,
    detection: float | None,
) -> Findings:
    """Either way, accuracy and precision must hold at the level."""
    found, estimates = Findings("loq", STANDARD), []
    measured = [record for record in (*(spikes or ()), *qcs) if record.result is not None]

    def at(level: float) -> list[Record]:
        own = [qc for qc in qcs if isclose(qc.concentration, level)]
        return own or [record for record in measured if isclose(record.concentration, level)]

    for level, replicates in _clear_levels(spikes or (), _LOQ_SN):
        trial = Findings("loq", STANDARD)
        if at(level) and _holds(trial, at(level), level, _BY_SN):
            found.rows += trial.rows
            estimates.append(level)
            found.figure("loq", level, "8.7 a", _BY_SN)
            _need_design(found, replicates, "8.7 a", _BY_SN)
            break
    if range_low and at(range_low):
        if _holds(found, at(range_low), range_low, _BY_CURVE):
            estimates.append(range_low)
            found.figure("loq", range_low, "8.7 b", _BY_CURVE)
        if not (estimates and spikes and estimates[0] >= range_low and len(estimates) > 1):
            _need_design(found, at(range_low), "8.7 b", _BY_CURVE)
    elif not estimates:
        why = (
            _NO_QCS.format(level=f"{range_low:g}")
            if range_low
            else _NO_LEVEL
            if spikes
            else _NO_DATA
        )
        found.cannot("loq", why, "8.7")
    if estimates:
        sound = not detection or found.judge(
            Check.at_least(
                "loq_over_lod", max(estimates) / detection, 1, found.clause("8.7", ours=True)
            )
        )
        found.figure("loq", max(estimates), "8.7", passed=sound and found.outcome != "failed")
    return found


def _holds(found: Findings, records: Sequence[Record], level: float, group: str) -> bool:
    results = column(records, "result")
    with found.attempting("rsd_pct", "8.7", group):
        accurate = found.judge(bias_check(found, results, level, True, "8.7"), group)
        return found.judge(rsd_check(found, "rsd_pct", results, True, "8.7"), group) and accurate
    return False
