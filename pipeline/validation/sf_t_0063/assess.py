"""One analyte under SF/T 0063: the experiments that were made, and those that its purpose needs."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record
from pipeline.validation.sf_t_0063 import STANDARD, blanks, detection, qcs
from pipeline.validation.sf_t_0063.linearity import linearity
from pipeline.validation.sf_t_0063.matrix import matrix_effect_and_recovery
from pipeline.validation.study import Purpose, ValidationStudy

REQUIRED: dict[Purpose, tuple[str, list[str]]] = {
    "screening": ("5", ["selectivity", "lod"]),
    "qualitative": ("6", ["selectivity", "carry_over", "matrix_effect", "lod"]),
    "quantitative": (
        "7",
        [
            "selectivity",
            "carry_over",
            "matrix_effect",
            "linearity",
            "precision",
            "accuracy",
            "lod",
            "loq",
            "recovery",
        ],
    ),
}
"""By purpose, its clause and its parameters. Dilution and stability are "where needed" for all three."""

_ORDER = [*REQUIRED["quantitative"][1], "dilution", "stability"]
_NOT_DONE = Text(
    "Clause {clause} requires this, and it has not been measured.",
    "第 {clause} 章要求验证此项，但尚未测定。",
)


def assess(study: ValidationStudy, data: Mapping[str, Sequence[Record]]) -> list[Findings]:
    """`data` holds the analyte's records for each of the study's experiments."""
    options, made = study.experiments, []
    low = high = lowest_response = None
    if options.linearity:
        made.append(curve := linearity(data["linearity"], options.linearity))
        low, high = curve.final("range_low"), curve.final("range_high")
        lowest_response = fmean(
            [r.response or 0 for r in data["linearity"] if r.concentration == low] or [0]
        )
    if options.selectivity:
        made.append(blanks.selectivity(data["selectivity"], lowest_response))
    if options.carry_over:
        made.append(blanks.carry_over(data["carry_over"], lowest_response, options.carry_over))
    if options.accuracy_precision:
        made += qcs.accuracy_and_precision(
            data["accuracy_precision"], options.accuracy_precision.loq or low
        )
    if options.matrix_effect:
        made += matrix_effect_and_recovery(data["matrix_effect"])
    if options.stability:
        made.append(qcs.stability(data["stability"]))
    if options.dilution:
        made.append(qcs.dilution(data["dilution"], high))
    return _for_purpose(study, [*made, *_limits(study, data, low, high)])


def _limits(
    study: ValidationStudy,
    data: Mapping[str, Sequence[Record]],
    low: float | None,
    high: float | None,
) -> list[Findings]:
    curve, spikes = study.experiments.linearity, data.get("signal_to_noise")
    top = min(curve.segments)[1] if curve and curve.segments else high
    calibrators = data.get("linearity", ())
    lod = detection.lod(spikes, calibrators, curve, (low, top) if low and top else None)
    return [lod, detection.loq(spikes, data.get("accuracy_precision", ()), low, lod.final("lod"))]


def _for_purpose(study: ValidationStudy, made: Sequence[Findings]) -> list[Findings]:
    """What comes as a by-product, and that the purpose does not need, is left out."""
    clause, names = REQUIRED[study.purpose]
    required = [name for name in names if name != "matrix_effect" or study.lc_ms]
    by_name = {f.experiment: f for f in made if f.experiment in required or not _is_by_product(f)}
    for name in required:
        if name not in by_name:
            by_name[name] = Findings(name, STANDARD, todo=[_NOT_DONE.format(clause=clause)])
    return [by_name[name] for name in _ORDER if name in by_name]


def _is_by_product(found: Findings) -> bool:
    if found.experiment == "loq":
        return True
    measured = any(
        row.value is not None and row.parameter.startswith(found.experiment) for row in found.rows
    )
    return found.experiment in ("recovery", "matrix_effect") and not measured
