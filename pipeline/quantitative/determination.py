"""One aliquot at one dilution: from its response to its value, and the range check on the way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Literal

from pipeline.checks import Check, above, below
from pipeline.inputs.injection import Injection
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons
from pipeline.quantitative.calibration import Calibrated, Line
from pipeline.text import Text, figure, term

Side = Literal["below_range", "above_range"]


@dataclass(slots=True, eq=False)
class Determination:
    """`injected` is read from the calibration, and is None beyond the top of a quadratic.

    `scale` turns it into the value that is reported, in `unit`. `span` is the range of `injected`.
    """

    injections: Sequence[Screened]
    calibrated: Calibrated
    line: Line
    response: float
    injected: float | None
    scale: float
    unit: str
    span: tuple[float, float]
    outside: Side | None

    @property
    def row(self) -> Injection:
        return self.injections[0].seen.injection

    @property
    def dilution(self) -> float:
        return self.row.dilution * self.row.extract_dilution

    @property
    def weakness(self) -> float:
        return weakness_of(self.row, self.calibrated)

    @property
    def overloaded(self) -> bool:
        return any(injection.seen.overloaded for injection in self.injections)

    @property
    def value(self) -> float | None:
        return None if self.injected is None else self.injected * self.scale

    @property
    def bound(self) -> float:
        """The end of the range that it lies beyond, as a reported value."""
        return self.span[self.outside == "above_range"] * self.scale

    @property
    def estimate(self) -> float:
        """The value, in range or not, to compare with another aliquot's."""
        return self.bound if self.value is None else max(self.value, 0)

    def allows(self) -> tuple[float, float]:
        """Between which values it puts the amount. A detector past its range only ever reads low."""
        if self.outside == "below_range":
            return 0, inf if self.overloaded else self.bound
        if self.outside and (self.overloaded or self.line.fit.quadratic):
            return self.bound, inf
        return self.estimate, inf if self.outside or self.overloaded else self.estimate


def weakness_of(row: Injection, calibrated: Calibrated) -> float:
    """How many times weaker an injection is than a neat one. A small specimen is a dilution too."""
    return row.dilution * row.extract_dilution * calibrated.specimens.correction(row)


def determine(injections: Sequence[Screened], calibrated: Calibrated) -> Determination:
    """Without a peak it is below the range, and has no value."""
    method, analyte = calibrated.screening.method, calibrated.screening.analyte
    seen, response = injections[0].seen, calibrated.response(injections)
    line = (
        calibrated.line_for(response)
        if response
        else min(calibrated.lines, key=lambda n: n.fit.low)
    )
    fit = line.fit
    # A stated range is that of the curve, unless the single point uses the same preparation.
    own = calibrated.mode == "curve" or not method.quantitation.external_single_point
    stated = analyte.range if analyte.range and own else (fit.low, fit.high)
    low, high = max(fit.low, stated[0], analyte.loq or 0), min(fit.high, stated[1])
    injected = fit.solve(response) if response else None
    outside: Side | None = None
    if injected is None:
        outside = "above_range" if response and response > fit.predict(fit.low) else "below_range"
    elif below(injected, low) or above(injected, high):
        outside = "below_range" if below(injected, low) else "above_range"
    scale, unit = calibrated.specimens.reporting(seen.injection)
    scale *= (
        calibrated.sample_factor * seen.dilution * calibrated.specimens.correction(seen.injection)
    )
    return Determination(
        injections, calibrated, line, response or 0, injected, scale, unit, (low, high), outside
    )


def range_check(determination: Determination) -> Check:
    d, screening = determination, determination.calibrated.screening
    rules, (low, high) = screening.rules, d.span
    cite = rules.range.cite if d.calibrated.mode == "curve" else rules.single_point.cite
    limit = f"{low:g}–{high:g}" if high < inf else f"≥ {low:g}"
    return Check(
        "range", cite, d.injected, limit, not d.outside, screening.method.unit, file=d.row.file
    )


def steps(determination: Determination) -> list[Text]:
    """The calculation with its numbers filled in."""
    d, calibrated = determination, determination.calibrated
    method = calibrated.screening.method
    lines = [f"y = {_response_step(d, calibrated)}"]
    if d.injected is not None and d.value is not None:
        y, c, fit = figure(d.response, 5), figure(d.injected, 5), d.line.fit
        a, b = figure(fit.intercept, 5), figure(fit.slope, 5)
        if fit.quadratic:
            lines.append(
                f"{y} = {a} {term(fit.slope)} c {term(fit.quadratic)} c² → c = {c} {method.unit}"
            )
        elif calibrated.mode == "curve":
            lines.append(f"c = ({y} {term(-fit.intercept)}) / {b} = {c} {method.unit}")
        else:
            level = fit.low * 100 / calibrated.screening.rules.single_point.window_pct[0]
            lines.append(
                f"c = {y} × {level:g} / {figure(fit.predict(level), 5)} = {c} {method.unit}"
            )
        dilutions = (calibrated.sample_factor, d.injections[0].seen.dilution)
        factors = "".join(f" × {f:g}" for f in dilutions if f != 1) + calibrated.specimens.steps(
            d.row
        )
        if factors:
            lines.append(f"{c} {method.unit}{factors} = {figure(d.value, 5)} {d.unit}")
    lead = lead_of(d.row.aliquot)
    return [Text(lead.en + line, lead.zh + line) for line in lines]


@lru_cache(maxsize=64)
def lead_of(aliquot: str) -> Text:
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
