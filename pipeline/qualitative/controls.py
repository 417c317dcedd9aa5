"""What the batch's controls say about a positive and about a negative."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from pipeline.checks import Check
from pipeline.qualitative import criteria, reasons
from pipeline.qualitative.blanks import Blanks
from pipeline.qualitative.carry_over import carry_over
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.observations import Observation
from pipeline.qualitative.references import doubts_about, named
from pipeline.qualitative.screening import Screened, Screening
from pipeline.qualitative.stretches import Stretches
from pipeline.records.results import Reason


class Controls:
    """Judges each control once. `checks` holds those checks that belong to no injection."""

    def __init__(self, screening: Screening, blanks: Blanks, reading_low: Collection[str]) -> None:
        self.screening, self.blanks, self._rules = screening, blanks, screening.rules
        self.checks: list[Check] = []
        self._stretches = Stretches(screening, reading_low)
        self._controls = [i for i in screening.injections if i.seen in screening.control.members]
        self._references: dict[Observation | None, Evidence] = {None: Evidence()}
        self._stood_in = screening.references.stood_in
        self._method: Evidence | None = None

    def for_positive(self, injection: Screened) -> Evidence:
        evidence, standard = self.for_peak(injection), injection.standard
        evidence.add(self._method_suffices())
        evidence.add(self.blanks.speaking_for(injection, injection))
        evidence.add(self.blanks.beyond_trace(injection))
        evidence.add(carry_over(injection, self.screening.matcher))
        evidence.notes += standard.against if injection.seen.standard else ()
        return evidence

    def for_peak(self, injection: Screened) -> Evidence:
        """What goes with every result that has a peak: the faults of references and QCs."""
        evidence = Evidence(notes=[*injection.standard.notes, *self._stretches.faults])
        evidence.add(self._reference(injection.reference))
        evidence.add(self.screening.references.faults)
        return evidence

    def for_negative(self, injection: Screened) -> Evidence:
        rule, standard = self._rules.negative, injection.standard
        evidence = Evidence(against=list(standard.against), notes=list(standard.notes))
        evidence.add(self._reference(injection.reference))
        evidence.add(self.lowest_control)
        if self._stood_in:
            evidence.add(self.screening.references.faults)
        if injection in self._stretches.tainted:
            evidence.add(self._stretches.tainted[injection])
        if self._rules.ions(self.screening.method.detection) is None:
            evidence.add(self._method_suffices())
        if rule.clean_blank:
            for after in self._controls if rule.control_mg_per_ml else [injection]:
                evidence.add(self.blanks.speaking_for(after, injection))
        if rule.sample_mg_per_ml:
            evidence.add(self._strong_enough(injection, rule.sample_mg_per_ml))
        return evidence

    def troubles(self) -> list[Reason]:
        """Every control that failed, whether or not a result depends on it."""
        screening = self.screening
        found = [
            *self.blanks.troubles(),
            *screening.references.faults.notes,
            *self._stretches.faults,
        ]
        if self._controls and not screening.is_assay:
            found += self.lowest_control.against
        unusual = [
            i.seen
            for i in screening.injections
            if (i.standard.unsound or i.standard.notes) and i.seen.standard and i.seen.area
            if not i.exclusion
            if i.seen.injection.type in ("spike", "calibrator", "qc") and not i.seen.is_blank
        ]
        if unusual:
            cite = self._rules.internal_standard.cite
            found.append(reasons.CONTROL_STANDARD(cite, files=named(unusual)))
        return found

    @cached_property
    def lowest_control(self) -> Evidence:
        screening, cite, evidence = self.screening, self._rules.negative.cite, Evidence()
        needed = screening.matcher.needed
        for control in self._controls:
            found, check = (
                screening.found(control),
                Check.not_made("lowest_control", cite, f"≥ {needed}"),
            )
            if found is not None:
                check = Check.at_least("lowest_control", found, needed, cite)
            evidence.add(Evidence([control.record(check)], [], [control.file]))
            if control.seen.unreadable:
                evidence.against.append(reasons.UNREADABLE(cite, file=control.file))
            elif not check.passed:
                evidence.against.append(reasons.CONTROL_FAILED(cite, file=control.file))
            evidence.notes += doubts_about([control.seen], self._rules.reference.cite)
        if not evidence.checks:
            evidence.checks.append(self._for_batch(Check.not_made("lowest_control", cite)))
            evidence.against.append(reasons.NO_CONTROL(cite, control=screening.control.kind))
        return evidence

    def _reference(self, reference: Observation | None) -> Evidence:
        if reference and reference not in self._references:
            self._references[reference] = Evidence(
                controls=[reference.injection.file],
                notes=doubts_about([reference], self._rules.reference.cite),
            )
        return self._references[reference]

    def _for_batch(self, check: Check) -> Check:
        self.checks.append(replace(check, analyte=self.screening.analyte.name))
        return self.checks[-1]

    def _method_suffices(self) -> Evidence:
        """Whether the method, at its best, could identify the analyte under these rules."""
        if self._method:
            return self._method
        method, rules, evidence = self.screening.method, self._rules, Evidence()
        ions, count = rules.ions(method.detection), len(self.screening.analyte.traces)
        check = criteria.technique_check(method, rules.techniques) if rules.techniques else None
        if ions is None:
            check = Check("techniques", rules.positive.cite, None, "MS", False)
        if check:
            evidence.checks.append(self._for_batch(check))
            evidence.against += [] if check.passed else [reasons.TECHNIQUES(check.clause)]
        if ions and method.detection != "signal":
            needed = method.identification.min_ions or ions.min_ions
            evidence.checks.append(
                self._for_batch(Check.at_least("ion_count", count, needed, ions.cite))
            )
            if count < needed:
                evidence.against.append(reasons.TOO_FEW_IONS(ions.cite, needed=needed, count=count))
        self._method = evidence
        return evidence

    def _strong_enough(self, injection: Screened, limit: float) -> Evidence:
        row, cite = injection.seen.injection, self._rules.negative.cite
        least = limit * (1 - self._rules.specimen.percent / 100)  # no weighing is exact
        check = Check.not_made("sample_solution", cite, f"≥ {least:g}")
        if row.mass_mg and row.volume_ml:
            strength = row.mass_mg / row.volume_ml / row.dilution / row.extract_dilution
            check = Check.at_least("sample_solution", strength, least, cite, "mg/mL")
        if injection.record(check).passed:
            return Evidence()
        return Evidence(against=[reasons.WEAK_SOLUTION(cite, limit=f"{limit:g}")])
