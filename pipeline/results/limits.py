"""The two limits that compare an identified analyte's level with the method: LOD and cutoff."""

from statistics import fmean

from pipeline.checks import Check, Clause, at_least
from pipeline.qualitative import reasons
from pipeline.qualitative.screening import Screened, Screening
from pipeline.quantitative.amount import Amount
from pipeline.results.records import Reason, Verdict


def under_lod(amount: Amount, injections: list[Screened], screening: Screening) -> list[Reason]:
    """Flag a level under the LOD. The verdict stands."""
    lod, method, content = screening.analyte.lod, screening.method, screening.rules.content
    levels = [d.injected for d in amount.determinations if d.injected is not None]
    contents = [d.value for d in amount.determinations if d.value is not None and d.unit == "%"]
    if content and contents:
        limit = content.detection_limit_pct
        passed = amount.check(Check.at_least("lod", fmean(contents), limit, content.cite, "%"))
        return [] if passed else [reasons.UNDER_LOD(content.cite, lod=f"{limit:g}", unit="%")]
    cite = Clause(method.name, "lod")
    if lod and levels and not method.assay:
        check = Check.at_least("lod", fmean(levels), lod, cite, method.unit)
    elif lod and screening.control.floor_is_lod and all(i.floor.value for i in injections):
        check = screening.control.floor_check(fmean(i.floor.value or 0 for i in injections))
        check.name, check.clause = "lod", cite
    else:
        return []
    return (
        [] if amount.check(check) else [reasons.UNDER_LOD(cite, lod=f"{lod:g}", unit=method.unit)]
    )


def apply_cutoff(
    amount: Amount, cutoff: float, screening: Screening
) -> tuple[Verdict, list[Reason]]:
    """A sound amount decides by its mean. Otherwise every aliquot must be clear of the cutoff."""
    unit, cite = screening.method.unit, Clause(screening.method.name, "cutoff")
    margin = screening.rules.cutoff.percent / 100
    sides, levels = (
        set(),
        [d.concentration for d in amount.determinations if d.concentration is not None],
    )
    for d in amount.determinations:
        factor = d.concentration / d.injected if d.concentration and d.injected else d.row.dilution
        low, high = (limit * factor for limit in d.span)
        certain = {
            "below_range": at_least(cutoff, low), "above_range": at_least(high, cutoff), None: True
        }[d.outside]  # fmt: skip
        if d.concentration is None:
            sides.add(d.outside == "above_range" if certain else None)
        else:
            clear = certain or abs(d.concentration - cutoff) > margin * cutoff
            sides.add(at_least(d.concentration, cutoff) if clear else None)
    if amount.value is not None:
        sides = {at_least(fmean(levels), cutoff)}
    reached = sides.pop() if len(sides) == 1 else None
    amount.check(
        Check("cutoff", cite, fmean(levels) if levels else None, f"≥ {cutoff:g}", reached, unit)
    )
    if reached:
        return "detected", []
    if reached is None:
        return "inconclusive", [reasons.CUTOFF_UNKNOWN(cite, cutoff=f"{cutoff:g}", unit=unit)]
    return "not_detected", [reasons.UNDER_CUTOFF(cite, cutoff=f"{cutoff:g}", unit=unit)]
