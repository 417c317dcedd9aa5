"""Whether the blanks are clean, and for which injections each one speaks."""

from pipeline.checks import Check, at_most
from pipeline.inputs.injection import InjectionType
from pipeline.qualitative import reasons
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.screening import Screened, Screening
from pipeline.records.results import Reason
from pipeline.records.wording import INJECTION_TYPES
from pipeline.text import Text

_IN_SOLVENT = ("solvent", "standard")


class Blanks:
    """Judges each blank once. `departures` name those that count without an internal standard."""

    def __init__(self, screening: Screening) -> None:
        self._screening, self._rules = screening, screening.rules
        self.departures: list[Text] = []
        self._traces: list[Screened] = []
        self._each = {
            blank: self._judge(blank)
            for blank in screening.injections
            if blank.seen.is_blank and not blank.exclusion
        }
        self._in_matrix, self._void, self._has_blank = Evidence(), list[Reason](), False
        for blank, evidence in self._each.items():
            if blank.seen.injection.type not in _IN_SOLVENT:
                self._in_matrix.add(evidence)
                self._has_blank |= self._counts(blank)

    def speaking_for(self, injection: Screened, owner: Screened) -> Evidence:
        """Every matrix blank, and the solvent before `injection`. A lack is recorded on `owner`."""
        rule, evidence, solvent = self._rules.positive, Evidence(), injection.solvent
        evidence.add(self._in_matrix)
        if solvent:
            evidence.add(self._against_amount(solvent, owner) or self._each[solvent])
        if not (self._has_blank or (solvent and rule.blank == "solvent")):
            owner.record(Check.not_made("blank_interference", rule.cite))
            lack = reasons.NO_BLANK(rule.cite, control=INJECTION_TYPES[rule.blank])
            evidence.against += self._void or [lack]
        return evidence

    def explain(self, injection: Screened) -> bool:
        """Whether a signal is under the LOD, and not clear of a trace that a blank has too."""
        if not self._traces or injection.floor.passed is not False:
            return False
        trace = self._rules.carry_over_blank.factor * self._trace_pct(injection)
        return at_most(injection.floor.value or 0, trace)

    def beyond_trace(self, injection: Screened) -> Evidence:
        """A signal that reaches the LOD must still do so with the blanks' trace taken off."""
        if not (self._traces and injection.floor.passed):
            return Evidence()
        net, cite = (
            (injection.floor.value or 0) - self._trace_pct(injection),
            injection.floor.clause,
        )
        check = Check.at_least("beyond_trace", net, self._screening.floor.percent, cite, "%")
        return Evidence(
            against=[] if injection.record(check).passed else [reasons.NEAR_BLANK(cite)]
        )

    def _trace_pct(self, injection: Screened) -> float:
        """The largest trace in a blank that speaks for the injection, on the floor's scale."""
        speaking = (
            blank
            for blank in self._traces
            if blank.seen.injection.type not in _IN_SOLVENT or blank is injection.solvent
        )
        return max((blank.floor.value or 0 for blank in speaking), default=0)

    def against_curve(self, kind: InjectionType) -> list[Reason]:
        """What interferes in a curve's level 0, or in a QC's, is in the other levels too."""
        return [
            why
            for blank, evidence in self._each.items()
            if blank.seen.injection.type in (kind, "qc")
            for why in evidence.against
            if why.code == "blank_interferes"
        ]

    def troubles(self) -> list[Reason]:
        """Everything that is wrong with the blanks, whether or not a result depends on them."""
        found = [why for evidence in self._each.values() for why in evidence.against]
        # With no S/N, a match under the floor is not identified. Only an LOD can call it a trace.
        found += [
            reasons.BLANK_UNDER_FLOOR(why.clause, file=blank.file)
            for blank, evidence in self._each.items()
            for why in blank.match.reasons
            if why.code == reasons.MATCH_UNDER_FLOOR.code
            if not (evidence.against or blank in self._traces or self._is_assay_solvent(blank))
        ]
        return [*found, *self._void]

    def _judge(self, blank: Screened) -> Evidence:
        """It interferes if the analyte is identified in it, or its quantifier is too large."""
        rule, cite, seen, match = (
            self._rules.blank,
            self._rules.positive.cite,
            blank.seen,
            blank.match,
        )
        share: float | None = 0.0
        # With no time given, the peak may be at the analyte's.
        if seen.present[0] and (seen.rt_min is None or match.on_time[:1] != [False]):
            share = self._screening.control.share_pct(seen, not blank.standard.unsound)
        unexplained = any(c.name == "raw_signal" and c.passed is False for c in match.checks)
        if (
            seen.blind
            or ((seen.obscured or unexplained) and not share)
            or not match.on_time
            or share is None
        ):
            checks = [Check.not_made("blank_interference", rule.cite, f"≤ {rule.percent:g}")]
        else:
            checks = [Check.at_most("blank_interference", share, rule.percent, rule.cite, "%")]
        evidence, floor = Evidence(controls=[blank.file]), self._screening.floor
        if share and checks[0].passed and floor.lod_pct and blank.floor.passed is False:
            value = blank.floor.value or 0
            checks.append(Check.below("blank_trace", value, floor.percent, blank.floor.clause, "%"))
            evidence.notes.append(reasons.BLANK_TRACE(cite, file=blank.file))
            self._traces.append(blank)
        elif match.finding == "identified" and not self._is_assay_solvent(blank):
            checks.append(Check.at_most("blank_identified", 1, 0, cite))
        evidence.checks = [blank.record(check) for check in checks]
        if any(check.passed is False for check in checks):
            evidence.against.append(reasons.BLANK_INTERFERES(cite, file=blank.file))
        elif checks[0].passed is None:
            wording = reasons.UNREADABLE if seen.unreadable else reasons.BLANK_UNKNOWN
            evidence.against.append(wording(cite, file=blank.file))
        return evidence

    def _is_assay_solvent(self, blank: Screened) -> bool:
        return self._screening.is_assay and blank.seen.injection.type in _IN_SOLVENT

    def _against_amount(self, solvent: Screened, owner: Screened) -> Evidence | None:
        """A detector without ions identifies any speck, so its solvent is weighed against the peak."""
        if not (self._screening.method.detection == "signal" or self._screening.is_assay):
            return None
        if owner.match.finding != "identified" or solvent.match.on_time[:1] != [True]:
            return None
        rule, share = (
            self._rules.solvent_trace,
            100 * (solvent.seen.area or 0) / (owner.seen.area or 1),
        )
        check = Check.below("solvent_trace", share, rule.percent, rule.cite, "%", solvent.file)
        against = [] if check.passed else [reasons.BLANK_INTERFERES(rule.cite, file=solvent.file)]
        return Evidence([owner.record(check)], against, [solvent.file])

    def _counts(self, blank: Screened) -> bool:
        """Without its internal standard, nothing shows that a blank was extracted and injected."""
        method, rule, seen = self._screening.method, self._rules.internal_standard, blank.seen
        has_standard = seen.standard or (method.internal_standards and not self._screening.is_assay)
        lacking = [
            c for c in blank.standard.checks if c.name == "internal_standard_limit" and not c.passed
        ]
        if not (has_standard and lacking and blank.standard.against) or seen.unreadable:
            return True
        if seen.injection.double_blank:
            return not rule.required
        if seen.injection.type == "blank":
            self._in_matrix.checks.append(blank.record(lacking[0]))
        if rule.required:
            self._void.append(reasons.BLANK_WITHOUT_STANDARD(rule.cite, file=blank.file))
        else:
            self.departures.append(reasons.BLANK_COUNTS_ANYWAY.format(file=blank.file))
        return not rule.required
