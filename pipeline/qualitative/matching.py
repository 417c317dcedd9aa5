"""Compare one injection's peaks with the reference: the first four rows of the verdict table."""

from dataclasses import dataclass, field
from typing import Literal

from pipeline.checks import Check
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.rules import IonRule, RuleSet
from pipeline.peak_table import Peak
from pipeline.qualitative import criteria, reasons
from pipeline.qualitative.observations import Observation
from pipeline.records.results import Reason
from pipeline.records.wording import INJECTION_TYPES
from pipeline.text import beside, limits_in

Finding = Literal["identified", "absent", "doubtful", "unknown"]


@dataclass(slots=True)
class Match:
    """What the peaks alone say. `on_time` lists, by ion, which are present at the right time."""

    finding: Finding = "unknown"
    checks: list[Check] = field(default_factory=list)
    reasons: list[Reason] = field(default_factory=list)
    on_time: list[bool] = field(default_factory=list)

    def conclude(self, finding: Finding, *why: Reason) -> "Match":
        self.finding = finding
        self.reasons += why
        return self


class Matcher:
    """Applies the identification criteria of one rule set to one analyte."""

    def __init__(self, analyte: Analyte, method: Method, rules: RuleSet) -> None:
        self.analyte, self.method, self.rules = analyte, method, rules
        by_time = IonRule(
            min_ions=1, standard=rules.retention.standard, clause=rules.retention.clause
        )
        self.ion_rule = rules.ions(method.detection) or by_time
        self._accurate = method.detection == "hrms"
        listed = len(analyte.traces)
        # Every listed ion must be there, unless the method, or the clause on fragments, asks fewer.
        asked = method.identification.min_ions or (
            self.ion_rule.min_ions if self._accurate else listed
        )
        self.needed = listed if method.detection == "signal" else min(asked, listed)

    def match(self, observation: Observation, reference: Observation | None, floor: Check) -> Match:
        """`floor` is the comparison of this injection's response with the detection floor."""
        match, precursor, rule = (
            self._match(observation, reference, floor),
            observation.peaks[0],
            self.rules.mass,
        )
        # A precursor's mass error is worth seeing also where its fragments did not confirm it.
        unchecked = self._accurate and all(check.name != "mass_error" for check in match.checks)
        if unchecked and rule and precursor and precursor.mz:
            expected = self.analyte.traces[0].mz
            match.checks.append(criteria.mass_check(precursor.mz, expected, rule, precursor.ion))
        return match

    def on_time(self, seen: Observation, reference: Observation) -> bool:
        """Whether the quantifier may be the analyte's. A time that cannot be checked may be."""
        check = self._times(seen, reference, 1)[0]
        return check is not None and check.passed is not False

    def agreement(self, seen: Observation, model: Observation) -> tuple[Check | None, list[Check]]:
        """One reference against another: the time that decides, and the ion ratios."""
        times = self._times(seen, model, 1)
        on_time = [check is not None and check.passed is not False for check in times]
        late = [check for check in times if check and check.passed is False]
        deciding = times[0] if on_time[0] and sum(on_time) >= self.needed else [*late, None][0]
        return deciding, self.ratios(_pairs(seen, model, on_time))

    def _match(
        self, observation: Observation, reference: Observation | None, floor: Check
    ) -> Match:
        match, cite = Match(), self.ion_rule.cite
        if observation.mistaken:
            match.checks.append(Check.at_most("same_run", 1, 0, self.rules.positive.cite))
            return match.conclude("unknown", reasons.SAME_RUN(self.rules.positive.cite))
        lacking = self._lacking(observation)
        if lacking:
            match.checks.append(Check.not_made("ions_present", cite, f"≥ {self.needed}", lacking))
            if observation.unreadable:
                return match.conclude(
                    "unknown", reasons.UNREADABLE(cite, file=observation.injection.file)
                )
            return match.conclude("unknown", reasons.NOT_ACQUIRED(cite, ions=lacking))
        found = [peak for peak in observation.peaks if peak and peak.area]
        match.checks += [criteria.signal_check(peak, self.rules.presence) for peak in found]
        match.checks.append(
            Check.at_least("ions_present", sum(observation.present), self.needed, cite)
        )
        if reference is None:
            rule = self.rules.reference
            match.checks.append(Check.not_made("retention_time", self.rules.retention.cite))
            match.on_time = [] if any(observation.present) else observation.present
            return match.conclude(
                "unknown", reasons.NO_REFERENCE(rule.cite, control=INJECTION_TYPES[rule.type])
            )
        match.on_time = [False] * len(observation.peaks)
        if not found:
            return match.conclude("absent", reasons.NO_PEAK(cite))
        return self._weigh(match, observation, reference, floor)

    def _lacking(self, observation: Observation) -> str:
        """The ions that were not acquired, if the rest are too few to decide by."""
        peaks = observation.peaks
        # Data-dependent MS2 is only triggered by a precursor, so its absence is no gap.
        if peaks[0] and (self._accurate or len(peaks) - peaks.count(None) >= self.needed):
            return ""
        return ", ".join(i.label for i, p in zip(self.analyte.traces, peaks, strict=True) if not p)

    def _weigh(
        self, match: Match, seen: Observation, reference: Observation, floor: Check
    ) -> Match:
        times = self._times(seen, reference, 1)
        match.on_time = [bool(check and check.passed) for check in times]
        if seen is not reference:
            match.checks += filter(None, times)
        complete = match.on_time[0] and sum(match.on_time) >= self.needed
        without_sn = any(p.sn is None for p in seen.peaks if p and p.area) and seen is not reference
        if without_sn or not complete:
            match.checks.append(floor)
        if (without_sn or not complete) and floor.passed is False:
            if complete and all(
                c.passed for c in self.ratios(_pairs(seen, reference, match.on_time))
            ):
                return match.conclude("absent", reasons.MATCH_UNDER_FLOOR(floor.clause))
            return match.conclude("absent", self._why_absent(match, seen, floor))
        if any(check and check.passed is None for check in times):
            return match.conclude("unknown", self._why_no_time(seen, reference))
        if complete:
            return self._confirm(match, seen, reference)
        return self._partial(match, seen, reference, floor)

    def _times(self, seen: Observation, reference: Observation, widen: float) -> list[Check | None]:
        """A retention check for each ion that is present."""
        rule, scale = self.rules.retention, 1.0
        name = (
            "near_time"
            if widen > 1
            else "relative_retention"
            if rule.relative
            else "retention_time"
        )
        if rule.relative:
            own, other = (
                o.standard.rt_min if o.standard and o.standard_area else None
                for o in (seen, reference)
            )
            scale = other / own if own and other else 0
        checks: list[Check | None] = []
        for peak, model, present in zip(seen.peaks, reference.peaks, seen.present, strict=True):
            if not (peak and present):
                checks.append(None)
                continue
            time = (peak.rt_min or seen.rt_min or 0) * scale
            expected = (model.rt_min if model and model.area else None) or reference.rt_min
            if time and expected:
                check = criteria.retention_check(
                    time, expected, rule, self.method.separation, widen, name
                )
            else:
                check = Check.not_made(name, rule.cite)
            check.detail = f"{peak.ion} : {reference.injection.file}"
            checks.append(check)
        return checks

    def _why_no_time(self, seen: Observation, reference: Observation) -> Reason:
        rule = self.rules.retention
        if rule.relative and not (seen.standard_area and reference.standard_area):
            return reasons.NO_RELATIVE_TIME(rule.cite)
        return reasons.NOT_MADE(rule.cite, what=reasons.RETENTION_TIME)

    def _why_absent(self, match: Match, seen: Observation, floor: Check) -> Reason:
        """For a signal under the floor. With no S/N it may be noise, and is not worth a flag."""
        if not any(seen.present):
            return reasons.NO_PEAK(self.ion_rule.cite)
        if seen.area is None and all(match.on_time[1:]) and seen.peaks[1] and seen.peaks[1].sn:
            return reasons.QUALIFIER_ONLY(self.ion_rule.cite)
        if (
            sum(seen.present) >= self.needed
            and not match.on_time[0]
            and seen.peaks[0]
            and seen.peaks[0].sn
        ):
            return reasons.OFF_TIME(self.rules.retention.cite)
        return reasons.UNDER_FLOOR(floor.clause)

    def _partial(
        self, match: Match, seen: Observation, reference: Observation, floor: Check
    ) -> Match:
        """Above the floor, or with no floor to go by, but not all ions at the right time."""
        cite, near = self.ion_rule.cite, self.rules.near_time
        if sum(seen.present) >= self.needed and seen.present[0]:
            wider = [check for check in self._times(seen, reference, near.factor) if check]
            match.checks += wider
            if wider[0].passed and sum(bool(check.passed) for check in wider) >= self.needed:
                return match.conclude("doubtful", reasons.NEAR_TIME(self.rules.retention.cite))
        if match.on_time[0]:
            ions = [
                i.label for i, ok in zip(self.analyte.traces, match.on_time, strict=True) if not ok
            ]
            wording = reasons.NOT_ACQUIRED if not any(seen.peaks[1:]) else reasons.NO_QUALIFIER
            return match.conclude("doubtful", wording(cite, ions=", ".join(ions)))
        if seen.present[0] and len(match.on_time) > 1 and all(match.on_time[1:]):
            return match.conclude("doubtful", reasons.MASKED(cite))
        if seen.present[0]:
            return match.conclude("absent", reasons.OFF_TIME(self.rules.retention.cite))
        if floor.passed and len(match.on_time) > 1 and all(match.on_time[1:]):
            return match.conclude("doubtful", reasons.BURIED(self.rules.presence.cite))
        noisy = reasons.NOISY(self.rules.presence.cite)
        return match.conclude("absent", noisy if floor.passed else reasons.NO_PEAK(cite))

    def _confirm(self, match: Match, seen: Observation, reference: Observation) -> Match:
        """All ions are on time: ratios, accurate masses and the dead time decide."""
        pairs = _pairs(seen, reference, match.on_time)
        against = []
        if len(pairs) < self.needed:
            control = INJECTION_TYPES[reference.injection.type]
            against.append(reasons.NO_REFERENCE(self.rules.reference.cite, control=control))
        elif self._accurate:
            against += self._masses(match, pairs, seen is reference)
        if seen is not reference:
            ratios = self.ratios(pairs)
            match.checks += ratios
            against += [
                reasons.RATIO(c.clause, detail=c.detail, value=_shown(c, 4), limit=c.limit)
                for c in ratios
                if not c.passed
            ]
        against += self._dead_time(match, seen)
        if against:
            return match.conclude("doubtful", *against)
        control = INJECTION_TYPES[reference.injection.type]
        return match.conclude("identified", reasons.IDENTIFIED(self.ion_rule.cite, control=control))

    def ratios(self, pairs: list[tuple[Peak, Peak]]) -> list[Check]:
        if len(pairs) < 2 or not self.ion_rule.ratios:
            return []
        base, base_model = max(pairs, key=lambda pair: pair[1].area or 0)
        return [
            criteria.ratio_check(
                100 * (peak.area or 0) / (base.area or 1),
                100 * (model.area or 0) / (base_model.area or 1),
                self.ion_rule,
                f"{peak.ion} / {base.ion}",
            )
            for peak, model in pairs
            if peak is not base
        ]

    def _masses(self, match: Match, pairs: list[tuple[Peak, Peak]], alone: bool) -> list[Reason]:
        """The precursor against theory; the fragments against the reference, where enough must pass."""
        rule = self.rules.mass
        if rule is None:
            return []
        precursor = pairs[0][0]
        checks = [criteria.mass_check(precursor.mz, self.analyte.traces[0].mz, rule, precursor.ion)]
        if not alone:
            checks += [criteria.mass_check(p.mz, model.mz, rule, p.ion) for p, model in pairs[1:]]
        match.checks += checks
        if checks[0].passed and (alone or sum(bool(c.passed) for c in checks) >= self.needed):
            return []
        return [
            reasons.NOT_MADE(c.clause, what=reasons.ACCURATE_MASS)
            if c.value is None
            else reasons.MASS(
                c.clause, detail=c.detail, value=_shown(c, 3), unit=c.unit, limit=c.limit
            )
            for c in checks
            if not c.passed
        ]

    def _dead_time(self, match: Match, seen: Observation) -> list[Reason]:
        rule, dead_time = self.rules.dead_time, self.method.dead_time
        if rule is None:
            return []
        if dead_time is None:
            match.checks.append(Check.not_made("dead_time", rule.cite, f"> {rule.factor:g} × t₀"))
            return []
        check = Check.above(
            "dead_time", seen.rt_min or 0, rule.factor * dead_time, rule.cite, "min"
        )
        match.checks.append(check)
        return [] if check.passed else [reasons.DEAD_TIME(rule.cite)]


def _pairs(
    seen: Observation, reference: Observation, on_time: list[bool]
) -> list[tuple[Peak, Peak]]:
    """Each ion that is on time, with the same ion of the reference."""
    return [
        (peak, model)
        for peak, model, timely, there in zip(
            seen.peaks, reference.peaks, on_time, reference.present, strict=True
        )
        if peak and model and timely and there
    ]


def _shown(check: Check, digits: int) -> str:
    return beside(check.value or 0, *limits_in(check.limit), digits=digits)
