"""The two limits that a verdict is read against: the LOD and the cutoff."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from pipeline.checks import Check, Clause, at_least, below
from pipeline.qualitative import reasons
from pipeline.qualitative.screening import Screened, Screening
from pipeline.quantitative.amount import Amount
from pipeline.records.results import Reason
from pipeline.results.fitness import Fitness
from pipeline.text import short


def lod_of_negative(
    injections: Sequence[Screened], fitness: Mapping[Screened, Fitness]
) -> tuple[float | None, str, list[Reason]]:
    """The LOD in the specimen, by its most sensitive injection; its unit; and what must be said of it."""
    options = []
    for injection in injections:
        row, own = injection.seen.injection, fitness[injection]
        raised = row.dilution * row.extract_dilution * own.specimens.shortage(row)
        scale, unit = own.specimens.reporting(row)
        scale *= raised * own.calibrations[0].sample_factor if own.calibrations[0].lines else raised
        options.append((bool(injection.standard.against), scale, raised, unit, own.screening))
    _, scale, raised, unit, screening = min(options, key=lambda option: option[:2])
    rules, level = screening.rules, screening.control.least_shown
    lod = screening.analyte.lod * scale if screening.analyte.lod else None
    notes = [reasons.NO_LOD(level=short(level * scale), unit=unit)] if level and not lod else []
    # Where the standard fixes the strength of the solution, that has been checked already.
    if below(1 / raised, 1 - rules.specimen.percent / 100) and not rules.negative.sample_mg_per_ml:
        why = reasons.RAISED_LOD if lod else reasons.RAISED_LIMIT
        notes.append(why(rules.specimen.cite, factor=short(raised), lod=short(lod or 0), unit=unit))
    return lod, unit, notes


def under_lod(amount: Amount, injections: Sequence[Screened], screening: Screening) -> list[Reason]:
    """Flag a level under the LOD. The verdict stands."""
    lod, method, content = screening.analyte.lod, screening.method, screening.rules.content
    levels = [d.injected for d in amount.determinations if d.injected is not None]
    contents = [d.value for d in amount.determinations if d.value is not None and d.unit == "%"]
    if content and contents:
        limit = content.detection_limit_pct
        passed = amount.check(Check.at_least("lod", fmean(contents), limit, content.cite, "%"))
        return [] if passed else [reasons.UNDER_LOD(content.cite, lod=f"{limit:g}", unit="%")]
    cite = Clause(method.name, "lod")
    check = screening.floor.lod_check(max(i.floor.value or 0 for i in injections), cite)
    if lod and levels and not method.assay:
        check = Check.at_least("lod", fmean(levels), lod, cite, method.unit)
    if check is None or amount.check(check):
        return []
    return [reasons.UNDER_LOD(cite, lod=f"{lod:g}", unit=method.unit)]


def apply_cutoff(
    amount: Amount, cutoff: float, screening: Screening
) -> tuple[bool | None, list[Reason]]:
    """Whether the result, as it is reported, reaches the cutoff; None if that cannot be told.

    A sound amount decides by its mean. Otherwise every aliquot must be clear of the cutoff.
    """
    unit, cite = amount.unit, Clause(screening.method.name, "cutoff")
    margin, sides = screening.rules.cutoff.percent / 100, set[bool | None]()
    for d in amount.determinations:
        over = d.outside == "above_range"
        if d.outside and (at_least(d.bound, cutoff) if over else at_least(cutoff, d.bound)):
            sides.add(over)
        elif d.value is not None and (not d.outside or abs(d.value - cutoff) > margin * cutoff):
            sides.add(at_least(d.value, cutoff))
        else:
            sides.add(None)
    if amount.value is not None:
        sides = {at_least(amount.value, cutoff)}
    reached = sides.pop() if len(sides) == 1 else None
    if reached is False and any(d.overloaded for d in amount.determinations):
        reached = None  # an overloaded peak reads low
    values = [d.value for d in amount.determinations if d.value is not None]
    amount.check(
        Check("cutoff", cite, fmean(values) if values else None, f"≥ {cutoff:g}", reached, unit)
    )
    why = reasons.CUTOFF_UNKNOWN if reached is None else reasons.UNDER_CUTOFF
    return reached, [] if reached else [why(cite, cutoff=f"{cutoff:g}", unit=unit)]
