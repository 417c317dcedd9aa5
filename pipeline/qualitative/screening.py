"""One analyte through every injection of one instrument: references, controls and matches."""

from dataclasses import dataclass
from functools import partial

from pipeline.checks import Check
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.assignment import weigh_assignment
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.internal_standard import StandardJudge
from pipeline.qualitative.lowest_control import LowestControl
from pipeline.qualitative.matching import Match, Matcher
from pipeline.qualitative.observations import Observation, Observer
from pipeline.qualitative.references import References


@dataclass(slots=True, eq=False)
class Screened:
    """An observation with its match. `checks` gathers every check that is made on it."""

    seen: Observation
    reference: str
    match: Match
    standard: Evidence
    floor: Check
    checks: list[Check]
    previous: "Screened | None"
    solvent: "Screened | None"

    @property
    def exclusion(self) -> str | None:
        return self.seen.injection.exclusion(self.seen.compound.name)

    def record(self, check: Check) -> Check:
        self.checks += self.seen.own([check])
        return check


class Screening:
    def __init__(
        self,
        observer: Observer,
        analyte: Analyte,
        method: Method,
        rules: RuleSet,
        assay: bool = False,
    ) -> None:
        self.analyte, self.method, self.rules, self.is_assay = analyte, method, rules, assay
        own = next(
            (s for s in method.internal_standards if s.name == analyte.internal_standard), None
        )
        observations = observer.analyte(analyte, own)
        self.matcher = Matcher(analyte, method, rules)
        self.references = References(observations, rules.reference.type, self.matcher.needed)
        self.control = LowestControl(observations, analyte, method, rules, assay)
        # An analyte with no internal standard of its own still needs a sign that the run worked.
        standards = [own] if own else [] if assay else method.internal_standards
        self._judges = [
            StandardJudge(observer.standard(standard), self.references.injected, method, rules)
            for standard in standards
        ]
        self.injections: list[Screened] = []
        previous = solvent = None
        for observation in observations:
            previous = self._screen(observation, previous, solvent)
            self.injections.append(previous)
            if observation.injection.type == "solvent" and not previous.exclusion:
                solvent = previous

    def _screen(
        self, seen: Observation, previous: Screened | None, solvent: Screened | None
    ) -> Screened:
        reference = self.references.nearest(seen)
        reference_file = reference.injection.file if reference else ""
        standard = self._judge_standard(seen.injection.file, reference_file)
        sound = not standard.against
        floor = self._floor(seen, sound)
        # The control defines the floor, so the floor is no test of it.
        if seen in self.control.members and any(seen.present):
            floor.passed = True
        match = self.matcher.match(seen, reference, floor)
        weigh_assignment(match, seen, reference, self.matcher, partial(self._floor, sound=sound))
        checks = [
            check
            for check in match.checks
            if check is not floor or seen not in self.control.members
        ]
        if seen.injection.type not in ("blank", "solvent"):
            checks += standard.checks
        return Screened(
            seen, reference_file, match, standard, floor, seen.own(checks), previous, solvent
        )

    def _floor(self, seen: Observation, sound: bool) -> Check:
        return self.control.floor_check(self.control.share_pct(seen, sound))

    def _judge_standard(self, file: str, reference_file: str) -> Evidence:
        first = None
        for judge in self._judges:
            evidence = judge.judge(file, reference_file)
            if not evidence.against:
                return evidence
            first = first or evidence
        rule = self.rules.internal_standard
        if first is None and rule.required:
            unmade = Check.not_made("internal_standard_area", rule.cite)
            return Evidence([unmade], [reasons.STANDARD_NEEDED(rule.cite)])
        return first or Evidence()
