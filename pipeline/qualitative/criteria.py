"""The identification criteria, one function to a clause."""

from pipeline.checks import Check, at_least, at_most, below
from pipeline.inputs.method import Method, Separation
from pipeline.inputs.rules import IonRule, MassRule, PresenceRule, RetentionRule, TechniqueRule
from pipeline.peak_table import Peak


def signal_check(peak: Peak, rule: PresenceRule) -> Check:
    """An ion is present from the rule's S/N up. An imported table may give none."""
    if peak.sn is None:
        return Check.not_made("signal_to_noise", rule.cite, f"≥ {rule.min_sn:g}", peak.ion)
    return Check.at_least("signal_to_noise", peak.sn, rule.min_sn, rule.cite, detail=peak.ion)


def retention_check(
    time: float,
    reference: float,
    rule: RetentionRule,
    separation: Separation,
    widen: float = 1,
    name: str = "retention_time",
) -> Check:
    """Compare retention times, in percent of the reference or in minutes; limits are inclusive."""
    percent, minutes = rule.tolerance_pct.get(separation), rule.tolerance_min
    if percent and minutes:
        minutes_are_wider = minutes > reference * percent / 100
        percent = None if minutes_are_wider == (rule.whichever == "greater") else percent
    if percent:
        error_pct = 100 * (time - reference) / reference
        return Check.within(name, error_pct, widen * percent, rule.cite, "%")
    return Check.within(name, time - reference, widen * (minutes or 0), rule.cite, "min")


def ratio_check(ratio_pct: float, reference_pct: float, rule: IonRule, ions: str) -> Check:
    """The reference's ratio picks the tier; the sample's must lie in its window, ends included."""
    tier = rule.tier(reference_pct)
    margin = tier.absolute_pct or reference_pct * (tier.relative_pct or 0) / 100
    window = f"{max(reference_pct - margin, 0):.5g}–{reference_pct + margin:.5g}"
    passed = at_most(abs(ratio_pct - reference_pct), margin)
    return Check("ion_ratio", rule.cite, ratio_pct, window, passed, "%", ions)


def mass_check(measured: float | None, expected: float | None, rule: MassRule, ion: str) -> Check:
    """At most so many ppm from `from_mz` up; under that, less than so many mDa."""
    if measured is None or expected is None:
        return Check.not_made("mass_error", rule.cite, detail=ion)
    if at_least(expected, rule.from_mz):
        ppm = 1e6 * (measured - expected) / expected
        return Check.within("mass_error", ppm, rule.max_ppm, rule.cite, "ppm", ion)
    mda = 1e3 * (measured - expected)
    passed = below(abs(mda), rule.below_mda)
    return Check("mass_error", rule.cite, mda, f"< {rule.below_mda:g}", passed, "mDa", ion)


def technique_check(method: Method, rule: TechniqueRule) -> Check:
    """Category A with any other technique, two of B, or one of B and one of C.

    A hyphenated method counts as two. Chromatography is always there, so one more technique of any
    category meets the clause.
    """
    used = {method.separation, *method.identification.other_techniques}
    used |= set() if method.detection == "signal" else {"ms"}
    categories = sorted(c for c, names in rule.categories.items() for name in used if name in names)
    suffices = len(categories) >= 2 and categories[0] != "C"
    return Check(
        "techniques", rule.cite, len(categories), "≥ 2", suffices, "", "+".join(categories)
    )
