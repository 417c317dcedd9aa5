"""The injections of this batch that a compound is compared with, once they agree with each other."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from statistics import median

from pipeline.checks import Check, Clause
from pipeline.inputs.injection import Injection, InjectionType
from pipeline.qualitative import reasons
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.matching import Matcher
from pipeline.qualitative.observations import Observation
from pipeline.records.results import Reason

REFERENCE_TYPES: tuple[InjectionType, ...] = ("standard", "spike", "calibrator")
DAMAGING = frozenset({"gap", "glitch", "saturated", "truncated"})
"""The flags that put a reference in doubt."""

_MEDIAN = Injection(file="x̃", type="standard", sample="")


def holding(
    observations: Sequence[Observation], *tiers: Sequence[InjectionType]
) -> list[Observation]:
    """The injections that, by the sheet, hold the analyte: those of the first tier that has any.

    One that gives levels for other analytes only counts where nothing else does.
    """
    certain, possible = [], []
    kinds = {kind for tier in tiers for kind in tier}
    for observation in observations:
        injection, name = observation.injection, observation.compound.name
        if (
            injection.type in kinds
            and not injection.exclusion(name)
            and name not in injection.absent
        ):
            level = injection.level(name)
            if level or not injection.levels:
                certain.append(observation)
            elif level is None and injection.type in ("standard", "spike"):
                possible.append(observation)
    choices = ([o for o in certain or possible if o.injection.type in tier] for tier in tiers)
    return next(filter(None, choices), [])


def named(observations: Iterable[Observation]) -> str:
    return ", ".join(observation.injection.file for observation in observations)


def doubts_about(
    references: Sequence[Observation], cite: Clause, flags: Collection[str] = DAMAGING
) -> list[Reason]:
    """Why whatever rests on these references is at best provisional."""
    damaged = [
        o
        for o in references
        if any(
            flag in flags
            for peak in (*o.peaks, *(o.standard.peaks[:1] if o.standard else ()))
            if peak and peak.area
            for flag in peak.flags
        )
    ]
    copied = [o for o in references if o.injection.same_run_as]
    found = ((reasons.REFERENCE_DAMAGED, damaged), (reasons.REFERENCE_COPIED, copied))
    return [why(cite, files=named(some)) for why, some in found if some]


class References:
    """Every standard, spike and calibrator is judged against the rest.

    Those that pass are `sound`. Of them the ones of the rules' type are `usable`, and only where
    there is none, the others. `checks` holds what was made on each, and `faults` what failed.
    """

    def __init__(self, observations: Sequence[Observation], matcher: Matcher) -> None:
        self._matcher, self._rule = matcher, matcher.rules.reference
        self.injected = holding(observations, REFERENCE_TYPES)
        self.showing = [
            o
            for o in self.injected
            if o.present[0] and sum(o.present) >= matcher.needed and o.rt_min and not o.mistaken
        ]
        self.checks: dict[Observation, list[Check]] = {}
        self.off_time: set[Observation] = set()
        self.sound = self._agreeing()
        self.usable = [o for o in self.sound if o.injection.type == self._rule.type] or self.sound
        self.faults = self._faults()
        self._with_response = [o for o in self.usable if o.response]

    @property
    def stood_in(self) -> bool:
        """Whether the type that the rules name was injected, and failed."""
        kind = self._rule.type
        return any(o.injection.type == kind for o in self.injected) and not any(
            o.injection.type == kind for o in self.usable
        )

    def nearest(self, observation: Observation) -> Observation | None:
        """The reference whose response is nearest. A lone reference stands for itself."""
        others = [reference for reference in self.usable if reference is not observation]
        if len(others) < 2:
            return next(iter(others or self.usable), None)
        response, area = observation.response, observation.area or 0
        if response and (comparable := [o for o in self._with_response if o is not observation]):
            return min(comparable, key=lambda reference: abs((reference.response or 0) - response))
        return min(others, key=lambda reference: abs((reference.area or 0) - area))

    def _agreeing(self) -> list[Observation]:
        """One reference stands for itself. Of several, at least two must agree."""
        showing = self.showing
        if len(showing) < 2:
            return showing
        if len(showing) > 2:
            model = _median_of(showing, self._matcher.rules.retention.relative)
            sound = [o for o in showing if self._agrees(o, model)]
            return sound if len(sound) > 1 else []
        other, model = sorted(showing, key=lambda o: (o.injection.type == self._rule.type, o.area))
        if self._agrees(other, model):
            return showing
        if self.off_time:
            self.off_time.update(showing)
        return []

    def _agrees(self, seen: Observation, model: Observation) -> bool:
        time, ratios = self._matcher.agreement(seen, model)
        for check in ratios:
            check.name = "reference_ratio"
        if time:
            time.name = "reference_time"
        if time and time.passed is False:
            self.off_time.add(seen)
        self.checks[seen] = [time, *ratios] if time else ratios
        return all(check.passed is not False for check in self.checks[seen])

    def _faults(self) -> Evidence:
        cite, evidence = self._rule.cite, Evidence()
        shown = {o.injection.type for o in self.sound}
        # A standard that states no level may be another analyte's, if one of its kind has this one.
        empty = [
            o
            for o in self.injected
            if not (o in self.showing or o.unreadable or o.mistaken)
            and (o.level or o.injection.type not in shown)
        ]
        for o in empty:
            found, needed = sum(o.present) if o.present[0] and o.rt_min else 0, self._matcher.needed
            self.checks[o] = [Check.at_least("reference_ions", found, needed, cite)]
        apart = [o for o in self.showing if o not in self.sound]
        for why, some in ((reasons.REFERENCE_DISAGREES, apart), (reasons.REFERENCE_EMPTY, empty)):
            evidence.notes += [why(cite, files=named(some))] if some else []
            evidence.checks += [check for o in some for check in self.checks.get(o, ())]
        return evidence


def _median_of(references: Sequence[Observation], relative: bool) -> Observation:
    """A reference that has the median time of each ion, and its median ratio to the quantifier."""
    marks = {o: o.standard.rt_min for o in references if o.standard and o.standard_area}
    marks = {o: time for o, time in marks.items() if time} if relative else {}
    first, standard = references[0], None
    mark = median(time or 0 for time in marks.values()) if marks else 0
    if marks and (model := next(iter(marks)).standard):
        standard = replace(model, rt_min=mark)
    peaks = []
    for place in range(len(first.peaks)):
        found = [(o, peak) for o in references if (peak := o.peaks[place]) and o.present[place]]
        times = [
            (p.rt_min or o.rt_min or 0) * (mark / (marks.get(o) or mark) if mark else 1)
            for o, p in found
        ]
        shares = [(peak.area or 0) / (o.area or 1) for o, peak in found]
        peaks.append(
            replace(found[0][1], rt_min=median(times), area=median(shares)) if found else None
        )
    time = peaks[0].rt_min if peaks[0] else None
    present = [peak is not None for peak in peaks]
    return Observation(_MEDIAN, first.compound, peaks, present, False, 1, time, standard)
