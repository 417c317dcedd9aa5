"""The pre-analysis of GB/T 39880: a rough content, and what to weigh for the exact assay."""

from collections.abc import Sequence
from statistics import fmean

from pipeline import units
from pipeline.inputs.rules import WeighingRule
from pipeline.qualitative.screening import Screened
from pipeline.quantitative.calibration import Calibrated
from pipeline.records.results import WeighingPlan


def plan_weighing(
    injections: Sequence[Screened], standard: Calibrated, rule: WeighingRule
) -> WeighingPlan | None:
    """Formula (1) for the content, with no range check; then m = ρ₀·V·D / w, formula (2)."""
    scale, contents = units.mg_per_ml(standard.screening.method.unit) or 0, []
    for injection in injections:
        row, found = injection.seen.injection, standard.concentration(injection.seen.response)
        if found and row.mass_mg and row.volume_ml and injection.match.finding == "identified":
            contents.append(
                100 * found * scale * injection.seen.dilution * row.volume_ml / row.mass_mg
            )
    if not contents or not scale:
        return None
    sample, analyte = injections[0].seen.injection.sample, standard.screening.analyte.name
    content = fmean(contents)
    table = rule.row(content)
    if table is None:
        return WeighingPlan(sample, analyte, content, None, None, None, None, rule.cite)
    volume, dilution, level = table.volume_ml, table.dilution, table.standard_mg_per_ml
    mass = level * volume * dilution / (content / 100)
    return WeighingPlan(sample, analyte, content, mass, volume, dilution, level, rule.cite)
