"""One analyte under SF/T 0063: the experiments that were made, and those that its purpose needs."""

from collections.abc import Sequence

from pipeline.checks import at_most
from pipeline.records.fit import Fit
from pipeline.text import Text
from pipeline.validation.design import Span
from pipeline.validation.findings import Findings
from pipeline.validation.records import Data, Record, at_level, by_level, one_per_aliquot
from pipeline.validation.sf_t_0063 import STANDARD, blanks, design, detection, qcs
from pipeline.validation.sf_t_0063.linearity import linearity
from pipeline.validation.sf_t_0063.matrix import matrix_effect_and_recovery
from pipeline.validation.sf_t_0063.stability import stability
from pipeline.validation.study import ValidationStudy

SPIKED = "spiked"
"""Beside the experiments, the data may hold every calibrator and spike of the study's batches."""

_ORDER = [*design.REQUIRED["quantitative"][1], "reference_materials", "dilution", "stability"]
_REPEATS = Text(
    "{injections} injections count as {qcs} QCs: rows with the same `sample` and `aliquot` are one QC.",
    "{injections} 针进样计为 {qcs} 个质控样：sample 和 aliquot 均相同的行视为同一质控样的重复进样。",
)
_NOT_DONE = Text(
    "Clause {clause} requires this, and it has not been measured.",
    "第 {clause} 章要求验证此项，但尚未测定。",
)


def assess(study: ValidationStudy, data: Data) -> list[Findings]:
    """`data` holds the analyte's records for each of the study's experiments."""
    options, made, fits = study.experiments, [], list[Fit]()
    calibrators = one_per_aliquot(data.get("linearity", ()))
    controls = one_per_aliquot(data.get("accuracy_precision", ()))
    spikes = data.get("signal_to_noise", ())
    if options.linearity:
        curve, fits = linearity(calibrators, options.linearity, study.purpose == "quantitative")
        made.append(curve)
    span = (fits[0].low, max(fit.high for fit in fits)) if fits else None
    if study.lod_by == "signal_to_noise":
        lod = detection.lod_by_signal_to_noise(spikes)
    else:
        lod = detection.lod_by_calibration(calibrators, fits[0] if fits else None, spikes)
    stated = options.accuracy_precision.loq if options.accuracy_precision else None
    level = qcs.loq_level(controls, stated, span) if span else None
    made += [lod, detection.loq(study.loq_procedure, level, spikes, controls, lod)]
    made += _of_blanks(study, data, span, lod.final("lod"), at_level(level, controls))
    if options.accuracy_precision:
        accuracy, precision = qcs.accuracy_and_precision(controls, options.accuracy_precision, span)
        if (injections := len(data["accuracy_precision"])) > len(controls):
            precision.advice.append(_REPEATS.format(injections=injections, qcs=len(controls)))
        made += [accuracy, precision]
    if options.matrix_effect:
        at_lod = at_level(lod.final("lod"), spikes) if study.lod_by == "signal_to_noise" else []
        made += matrix_effect_and_recovery(data["matrix_effect"], span, [*at_lod, *controls])
    if options.reference_materials:
        made.append(qcs.reference_materials(data["reference_materials"], span))
    if options.stability:
        made.append(stability(one_per_aliquot(data["stability"]), options.stability, span))
    if options.dilution:
        made.append(qcs.dilution(one_per_aliquot(data["dilution"]), span))
    return _for_purpose(study, made, data)


def _of_blanks(
    study: ValidationStudy, data: Data, span: Span | None, lod: float | None, loq_qcs: list[Record]
) -> list[Findings]:
    options, made = study.experiments, []
    level = _level_for_blanks(data, span, lod)
    lowest = _measured_at(level, data)
    if options.selectivity:
        made.append(blanks.selectivity(data["selectivity"], lowest, options.selectivity, loq_qcs))
    if options.carry_over:
        names = ("linearity", "signal_to_noise", "matrix_effect")
        tried = [record.concentration for name in names for record in data.get(name, ())]
        top = span[1] if span else max([*tried, design.HIGH_OVER_LOD * (lod or 0)])
        high = max(top, options.carry_over.high or 0)
        made.append(blanks.carry_over(data["carry_over"], lowest, options.carry_over, high))
    for found in made:
        blanks.warn_of_lod(found, lowest[0].concentration if lowest else level, lod)
    return made


def _level_for_blanks(data: Data, span: Span | None, lod: float | None) -> float:
    """The lowest calibrator; with no curve, the lowest spike near the LOD that has an LOQ's S/N."""
    calibrators = [record for record in data.get("linearity", ()) if record.concentration > 0]
    if calibrators:
        return span[0] if span else min(by_level(calibrators))
    strong = detection.clear_levels(data.get("signal_to_noise", ()), detection.LOQ_SN)
    near = [level for level in strong if lod and at_most(level, design.LOQ_OVER_LOD * lod)]
    return min(near, default=lod or 0)


def _measured_at(level: float, data: Data) -> list[Record]:
    """Responses at the level, or else at the next lower one, which is the stricter."""
    for name in ("linearity", "signal_to_noise", SPIKED):
        usable = [
            record
            for record in data.get(name, ())
            if (record.area or record.response) and record.level and at_most(record.level, level)
        ]
        if usable:
            return list(by_level(usable).values())[-1]
    return []


def _for_purpose(study: ValidationStudy, made: Sequence[Findings], data: Data) -> list[Findings]:
    """What comes as a by-product, and that the purpose does not need, is left out."""
    clause, names = design.REQUIRED[study.purpose]
    required = [name for name in names if name != "matrix_effect" or study.lc_ms]
    sets = {record.set for record in data.get("matrix_effect", ())}
    by_products = {"loq": True, "matrix_effect": "A" not in sets, "recovery": "C" not in sets}
    by_name = {
        found.experiment: found
        for found in made
        if found.experiment in required or not by_products.get(found.experiment)
    }
    for name in required:
        if name not in by_name:
            by_name[name] = Findings(name, STANDARD, todo=[_NOT_DONE.format(clause=clause)])
    return [by_name[name] for name in _ORDER if name in by_name]
