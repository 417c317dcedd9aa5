"""Standard addition: the sample's own fortified aliquots are its curve."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from statistics import fmean

from pipeline.checks import Check, below
from pipeline.qualitative.screening import Screened
from pipeline.quantitative import reasons
from pipeline.quantitative.calibration import Calibrated, Line
from pipeline.quantitative.curve import judge_fit
from pipeline.quantitative.determination import Determination, Side, lead_of
from pipeline.quantitative.regression import FitError, fit_curve
from pipeline.records.results import Reason
from pipeline.text import Text, beside, figure, fixed, term


def series_of(injections: Sequence[Screened]) -> list[list[Screened]]:
    """A series for each aliquot, if each has its additions; else the aliquots are one series's tubes."""
    by_aliquot = defaultdict(list)
    for injection in injections:
        by_aliquot[injection.seen.injection.aliquot].append(injection)
    whole = all(len({i.seen.fortified for i in own}) == 2 for own in by_aliquot.values())
    return list(by_aliquot.values()) if whole else [list(injections)]


def obstacles(series: Sequence[Screened], external: Calibrated) -> list[Reason]:
    """Why no line can be drawn through a series."""
    cite, specimens = external.screening.rules.addition.cite, external.specimens
    if len({(i.seen.dilution, specimens.reporting(i.seen.injection)) for i in series}) > 1:
        return [reasons.ADDITIONS_UNLIKE(cite)]
    return [
        reasons.ADDITION_FAILED(cite, file=i.file)
        for i in series
        if not (i.seen.response and i.match.finding == "identified")
    ]


def determine_by_addition(
    series: Sequence[Screened], external: Calibrated
) -> tuple[Determination, list[Text]] | None:
    """The level is the intercept over the slope. None if no line fits."""
    screening, specimens = external.screening, external.specimens
    name, rule, unit = screening.analyte.name, screening.rules.addition, screening.method.unit
    # Additions are per mass or volume, so a tube with more specimen has more of both.
    points = [
        (
            i.seen.injection.added(name) or 0,
            (i.seen.response or 0) * specimens.correction(i.seen.injection),
        )
        for i in series
    ]
    try:
        fit = fit_curve([x for x, _ in points], [y for _, y in points])
    except FitError:
        return None
    calibrated = Calibrated(screening, specimens, "curve", lines=[Line(fit)], passed=True)
    judge_fit(calibrated, fit, len({x for x, _ in points}), rule)
    level = fit.intercept / fit.slope if fit.rising else 0
    if not calibrated.add(
        Check.at_least("largest_addition", fit.high, level, rule.cite, unit)
    ).passed:
        calibrated.shortfalls.append(reasons.ADDITIONS_SMALL(rule.cite))
    native = [i for i in series if not i.seen.fortified]
    response = fmean(y for x, y in points if not x)
    # The unfortified tube must lie on the line, or the intercept is the other tubes' error.
    bias, limit = 100 * (fit.intercept / response - 1), screening.rules.bias.lowest_limit_pct
    if not calibrated.add(Check.within("addition_intercept", bias, limit, rule.cite, "%")).passed:
        calibrated.failures.append(
            reasons.ADDITION_MISSES(rule.cite, bias=beside(bias, -limit, limit))
        )
    row, lowest = native[0].seen.injection, screening.analyte.loq or 0
    scale, reported = specimens.reporting(row)
    scale *= native[0].seen.dilution
    outside: Side | None = "below_range" if below(level, lowest) else None
    determination = Determination(
        native,
        calibrated,
        calibrated.lines[0],
        response,
        level,
        scale,
        reported,
        (lowest, inf),
        outside,
    )
    factors = f" × {native[0].seen.dilution:g}" * (native[0].seen.dilution != 1)
    factors += specimens.steps(
        row if reported != unit else replace(row, mass_mg=None, volume_ml=None)
    )
    lines = [
        "; ".join(f"+{x:g} {unit}: y = {figure(y, 5)}" for x, y in points),
        f"y = {figure(fit.intercept, 5)} {term(fit.slope)} x; r = {fixed(fit.r, 5)}",
        f"c = {figure(fit.intercept, 5)} / {figure(fit.slope, 5)} = {figure(level, 5)} {unit}",
    ]
    if factors:
        lines.append(f"{figure(level, 5)} {unit}{factors} = {figure(level * scale, 5)} {reported}")
    lead = lead_of(row.aliquot)
    return determination, [Text(lead.en + line, lead.zh + line) for line in lines]
