"""One aliquot at one dilution: from its response to its value, and the range check on the way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from pipeline import units
from pipeline.checks import Check, above, below
from pipeline.inputs.injection import Injection
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.regression import Fit
from pipeline.text import Text, figure

Side = Literal["below_range", "above_range"]


@dataclass(slots=True)
class Determination:
    """`injected` is read from the calibration; `concentration` has every dilution undone.

    `value` is the content where the aliquot was weighed, else the concentration. All three are None
    for a response beyond the top of a quadratic.
    """

    injections: Sequence[Screened]
    response: float
    fit: Fit
    injected: float | None
    concentration: float | None
    value: float | None
    unit: str
    span: tuple[float, float]
    outside: Side | None

    @property
    def row(self) -> Injection:
        return self.injections[0].seen.injection


def sample_factor(calibrated: Calibrated) -> float:
    """The dilution that the method itself applies to samples, and not to calibrators."""
    return (
        calibrated.screening.method.quantitation.curve_factor if calibrated.mode == "curve" else 1
    )


def determine(
    injections: Sequence[Screened], response: float, calibrated: Calibrated
) -> Determination:
    method, analyte = calibrated.screening.method, calibrated.screening.analyte
    row, fit = injections[0].seen.injection, calibrated.fit_for(response)
    # A stated range is that of the curve, unless the single point uses the same preparation.
    own = calibrated.mode == "curve" or not method.quantitation.external_single_point
    stated = analyte.range if analyte.range and own else (fit.low, fit.high)
    low, high = max(fit.low, stated[0], analyte.loq or 0), min(fit.high, stated[1])
    injected = fit.solve(response)
    outside: Side | None = None
    if injected is None:
        outside = "above_range" if response > fit.predict(fit.low) else "below_range"
    elif below(injected, low) or above(injected, high):
        outside = "below_range" if below(injected, low) else "above_range"
    concentration = (
        None if injected is None else injected * sample_factor(calibrated) * row.dilution
    )
    scale, unit = content_scale(row, calibrated)
    value = None if concentration is None else concentration * scale
    return Determination(
        injections, response, fit, injected, concentration, value, unit, (low, high), outside
    )


def content_scale(row: Injection, calibrated: Calibrated) -> tuple[float, str]:
    """What turns a concentration into the reported value, and that value's unit."""
    method = calibrated.screening.method
    mg_per_ml, unit = units.mg_per_ml(method.unit), method.quantitation.content_unit
    if mg_per_ml and row.mass_mg and row.volume_ml:
        return mg_per_ml * row.volume_ml / row.mass_mg * units.PER_MASS_FRACTION[unit], unit
    return 1, method.unit


def range_check(determination: Determination, calibrated: Calibrated) -> Check:
    rules, (low, high) = calibrated.screening.rules, determination.span
    cite = rules.range.cite if calibrated.mode == "curve" else rules.single_point.cite
    limit, unit = f"{low:g}–{high:g}", calibrated.screening.method.unit
    return Check("range", cite, determination.injected, limit, not determination.outside, unit)


def steps(determination: Determination, calibrated: Calibrated) -> list[Text]:
    """The calculation with its numbers filled in."""
    d, method = determination, calibrated.screening.method
    lines = [f"y = {_response_step(d, calibrated)}"]
    if d.injected is not None and d.value is not None:
        y, c, fit = figure(d.response, 5), figure(d.injected, 5), d.fit
        a, b = figure(fit.intercept, 5), figure(fit.slope, 5)
        if fit.quadratic:
            lines.append(
                f"{y} = {a} + {b} c + {figure(fit.quadratic, 5)} c² → c = {c} {method.unit}"
            )
        elif calibrated.mode == "curve":
            lines.append(f"c = ({y} − {a}) / {b} = {c} {method.unit}")
        else:
            level = fit.low * 100 / calibrated.screening.rules.single_point.window_pct[0]
            lines.append(
                f"c = {y} × {level:g} / {figure(fit.predict(level), 5)} = {c} {method.unit}"
            )
        factors = "".join(
            f" × {f:g}" for f in (sample_factor(calibrated), d.row.dilution) if f != 1
        )
        if d.unit != method.unit:
            factors += f" × {d.row.volume_ml:g} mL / {d.row.mass_mg:g} mg"
        if factors:
            lines.append(f"{c} {method.unit}{factors} = {figure(d.value, 5)} {d.unit}")
    lead = _lead(d.row.aliquot)
    return [Text(lead.en + line, lead.zh + line) for line in lines]


@lru_cache(maxsize=64)
def _lead(aliquot: str) -> Text:
    return reasons.ALIQUOT.format(aliquot=aliquot)


def _response_step(determination: Determination, calibrated: Calibrated) -> str:
    seen = [injection.seen for injection in determination.injections]
    areas = [figure(o.area or 0, 5) for o in seen]
    standards = [figure(o.standard_area or 0, 5) for o in seen]
    result, single = figure(determination.response, 5), calibrated.mode == "single_point"
    if not seen[0].standard:
        return result if len(seen) == 1 else f"({' + '.join(areas)}) / {len(seen)} = {result}"
    if len(seen) == 1:
        return f"{areas[0]} / {standards[0]} = {result}"
    if single and calibrated.screening.rules.single_point.mean_of == "areas":
        return f"({' + '.join(areas)}) / ({' + '.join(standards)}) = {result}"
    ratios = " + ".join(f"{area} / {other}" for area, other in zip(areas, standards, strict=True))
    return f"({ratios}) / {len(seen)} = {result}"
