"""One analyte through the injections of one control set: references first, then each match."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

from pipeline.checks import Check
from pipeline.inputs.method import Analyte, Method
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative import reasons
from pipeline.qualitative.assignment import weigh_assignment
from pipeline.qualitative.internal_standard import (
    StandardEvidence,
    StandardJudge,
    barred,
    standards_behind,
)
from pipeline.qualitative.lowest_control import DetectionFloor, LowestControl
from pipeline.qualitative.matching import Match, Matcher
from pipeline.qualitative.observations import Observation, Observer
from pipeline.qualitative.references import References


@dataclass(slots=True, eq=False)
class Screened:
    """An observation with its match. `checks` gathers every check that is made on it.

    `previous` was injected just before it, whatever its set, and `solvent` is the last one before it.
    """

    seen: Observation
    reference: Observation | None
    match: Match
    standard: StandardEvidence
    floor: Check
    checks: list[Check]
    previous: Observation | None
    solvent: "Screened | None"
    exclusion: str | None

    @property
    def file(self) -> str:
        return self.seen.injection.file

    def record(self, check: Check) -> Check:
        self.checks += self.seen.own([check])
        return check


class Screening:
    """`files` are the set's; with none given, all that the observer sees."""

    def __init__(
        self,
        observer: Observer,
        analyte: Analyte,
        method: Method,
        rules: RuleSet,
        files: Collection[str] | None = None,
        assay: bool = False,
    ) -> None:
        self.analyte, self.method, self.rules, self.is_assay = analyte, method, rules, assay
        own = next(
            (s for s in method.internal_standards if s.name == analyte.internal_standard), None
        )
        every = observer.analyte(analyte, own)
        places = [n for n, o in enumerate(every) if files is None or o.injection.file in files]
        observations = [every[place] for place in places]
        self.matcher = Matcher(analyte, method, rules)
        self.references = References(observations, self.matcher)
        self.control = LowestControl(observations, self.references, method, rules, assay)
        # GB/T 39880's control solution may be typed as a QC, and is then no reference.
        qcs = [o for o in self.control.members if o.injection.type == "qc" and all(o.present)]
        self.floor = DetectionFloor([*self.references.sound, *qcs], analyte, rules)
        standards = [] if assay and not own else standards_behind(analyte, method)
        excluded = {o.injection.file for o in observations if o.injection.exclusion(analyte.name)}
        self._judges = [
            StandardJudge([seen[place] for place in places], excluded, method, rules)
            for seen in map(observer.standard, standards)
        ]
        self._no_standard = StandardEvidence()
        self.injections: list[Screened] = []
        solvent = None
        for place in places:
            injection = self._screen(every[place], every[place - 1] if place else None, solvent)
            self.injections.append(injection)
            if injection.seen.injection.type == "solvent" and not injection.exclusion:
                solvent = injection

    def found(self, control: Screened) -> int | None:
        """How many of the analyte's ions a control shows; None if that cannot be told."""
        seen, match, references = control.seen, control.match, self.references
        if seen.mistaken or not seen.peaks[0]:
            return None
        if seen in references.off_time:
            return 0
        # A reference has had its time judged already, and more fairly than against one other.
        ions = seen.present if seen in references.showing else match.on_time
        if not ions:
            return None
        noise = match.finding == "absent" and seen not in references.sound
        return sum(ions) if ions[0] and not noise else 0

    def _screen(
        self, seen: Observation, previous: Observation | None, solvent: Screened | None
    ) -> Screened:
        row, reference = seen.injection, self.references.nearest(seen)
        standard = self._judge_standard(row.file, reference.injection.file if reference else "")
        floor_of = partial(self.floor.check, standard_is_sound=not standard.unsound)
        floor = floor_of(seen)
        match = self.matcher.match(seen, reference, floor)
        if not (match.finding == "identified" and seen.is_blank):  # doubt would clear a blank
            weigh_assignment(match, seen, reference, self.matcher, floor_of)
        checks = [*self.references.checks.get(seen, ()), *match.checks]
        if row.type not in ("blank", "solvent"):
            checks += standard.checks
        exclusion = row.exclusion(self.analyte.name) if row.exclusions else None
        return Screened(
            seen, reference, match, standard, floor, seen.own(checks), previous, solvent, exclusion
        )

    def _judge_standard(self, file: str, reference_file: str) -> StandardEvidence:
        """An analyte with no internal standard of its own is judged by the method's soundest."""
        judged = []
        for judge in self._judges:
            judged.append(judge.judge(file, reference_file))
            if not (judged[-1].against or judged[-1].notes):
                return judged[-1]
        if judged:
            return min(
                judged, key=lambda evidence: (bool(evidence.against), bool(evidence.unsound))
            )
        rule = self.rules.internal_standard
        if rule.required:
            unmade = Check.not_made("internal_standard_area", rule.cite)
            return barred(unmade, reasons.STANDARD_NEEDED(rule.cite))
        return self._no_standard
