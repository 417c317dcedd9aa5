"""What the batch's controls say about a positive and about a negative."""

from dataclasses import replace

from pipeline.checks import Check
from pipeline.qualitative import criteria, reasons
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.screening import Screened, Screening
from pipeline.results.wording import INJECTION_TYPES


class Controls:
    """Judges each control once. `checks` holds those checks that belong to no injection."""

    def __init__(self, screening: Screening) -> None:
        self._screening, self._rules = screening, screening.rules
        self.checks: list[Check] = []
        self._blanks = {
            blank: self._judge_blank(blank)
            for blank in screening.injections
            if blank.seen.injection.type in ("blank", "solvent") and not blank.exclusion
        }
        self._matrix_blanks = Evidence()
        for blank, evidence in self._blanks.items():
            if blank.seen.injection.type == "blank":
                self._matrix_blanks.add(evidence)
        self._lowest: Evidence | None = None
        self._method: Evidence | None = None

    def for_positive(self, injection: Screened) -> Evidence:
        evidence = Evidence()
        evidence.add(self._method_suffices())
        evidence.add(self.blanks_for(injection, injection))
        evidence.add(self._carry_over(injection))
        return evidence

    def for_negative(self, injection: Screened) -> Evidence:
        rule, evidence = self._rules.negative, Evidence(against=list(injection.standard.against))
        evidence.add(self.lowest_control())
        if self._rules.ions(self._screening.method.detection) is None:
            evidence.add(self._method_suffices())
        if rule.clean_blank and rule.control_mg_per_ml:
            for control in self._control_injections():
                evidence.add(self.blanks_for(control, injection))
        elif rule.clean_blank:
            evidence.add(self.blanks_for(injection, injection))
        if rule.sample_mg_per_ml:
            evidence.add(self._strong_enough(injection, rule.sample_mg_per_ml))
        return evidence

    def blanks_for(self, injection: Screened, owner: Screened) -> Evidence:
        """Every matrix blank, and the solvent before `injection`. A lack is recorded on `owner`."""
        rule, evidence = self._rules.positive, Evidence()
        evidence.add(self._matrix_blanks)
        has_blank = bool(evidence.controls)
        if injection.solvent:
            evidence.add(self._blanks[injection.solvent])
        if not (has_blank or (injection.solvent and rule.blank == "solvent")):
            owner.record(Check.not_made("blank_interference", rule.cite))
            evidence.against.append(
                reasons.NO_BLANK(rule.cite, control=INJECTION_TYPES[rule.blank])
            )
        return evidence

    def troubles(self) -> Evidence:
        """Everything that is wrong with the blanks, whether or not a result depends on them."""
        evidence = Evidence()
        for blank in self._blanks.values():
            evidence.add(blank)
        return evidence

    def lowest_control(self) -> Evidence:
        if self._lowest is None:
            self._lowest = self._judge_lowest()
        return self._lowest

    def _control_injections(self) -> list[Screened]:
        return [i for i in self._screening.injections if i.seen in self._screening.control.members]

    def _for_batch(self, check: Check) -> Check:
        self.checks.append(replace(check, analyte=self._screening.analyte.name))
        return self.checks[-1]

    def _judge_lowest(self) -> Evidence:
        screening, cite, evidence = self._screening, self._rules.negative.cite, Evidence()
        needed = screening.matcher.needed
        for control in self._control_injections():
            seen, file = control.seen, control.seen.injection.file
            # A reference sets the right time, so for it the ions need only be present.
            found = seen.present if seen in screening.references.injected else control.match.on_time
            check = Check.not_made("lowest_control", cite, f"≥ {needed}")
            if found and seen.peaks[0]:
                check = Check.at_least(
                    "lowest_control", sum(found) if found[0] else 0, needed, cite
                )
            evidence.add(Evidence([control.record(check)], [], [file]))
            if seen.unreadable:
                evidence.against.append(reasons.UNREADABLE(cite, file=file))
            elif not check.passed:
                evidence.against.append(reasons.CONTROL_FAILED(cite, file=file))
        if not evidence.checks:
            evidence.checks.append(self._for_batch(Check.not_made("lowest_control", cite)))
            evidence.against.append(reasons.NO_CONTROL(cite, control=screening.control.kind))
        return evidence

    def _judge_blank(self, blank: Screened) -> Evidence:
        """It interferes if the analyte is identified in it, or its quantifier is too large."""
        rule, cite, match = self._rules.blank, self._rules.positive.cite, blank.match
        file, limit = blank.seen.injection.file, f"≤ {rule.percent:g}"
        share = blank.floor.value if not match.on_time or match.on_time[0] else 0.0
        if blank.seen.present[0] and blank.seen.rt_min is None:
            share = blank.floor.value  # with no time given, the peak may be at the analyte's
        blind = blank.seen.blind or (blank.seen.obscured and not share)
        if blind or not match.on_time or share is None:
            checks = [Check.not_made("blank_interference", rule.cite, limit)]
        else:
            checks = [Check.at_most("blank_interference", share, rule.percent, rule.cite, "%")]
        if match.finding == "identified":
            checks.append(Check.at_most("blank_identified", 1, 0, cite))
        evidence = Evidence([blank.record(check) for check in checks], [], [file])
        if any(check.passed is False for check in checks):
            evidence.against.append(reasons.BLANK_INTERFERES(cite, file=file))
        elif checks[0].passed is None:
            wording = reasons.UNREADABLE if blank.seen.unreadable else reasons.BLANK_UNKNOWN
            evidence.against.append(wording(cite, file=file))
        return evidence

    def _carry_over(self, injection: Screened) -> Evidence:
        """Plain areas are compared, since the injection before may hold no internal standard."""
        previous, evidence = injection.previous, Evidence()
        if previous is None:
            return evidence
        share, after_blank = self._rules.carry_over_previous, self._rules.carry_over_blank
        # Noise hides no peak that is large enough to be carried over.
        hidden = previous.seen.obscured or previous.seen.blind not in ("", "noisy")
        if previous.seen.peaks[0] is None or hidden:
            injection.record(Check.not_made("carry_over_previous", share.cite))
            return Evidence(against=[reasons.CARRY_OVER_UNKNOWN(share.cite)])
        before = (previous.seen.area or 0) if previous.seen.present[0] else 0
        times = before / (injection.seen.area or 1)
        check = Check.at_most("carry_over_previous", times, 100 / share.percent, share.cite, "×")
        if not injection.record(check).passed:
            evidence.against.append(
                reasons.CARRY_OVER_PREVIOUS(share.cite, percent=f"{share.percent:g}")
            )
        if previous.seen.injection.type in ("blank", "solvent"):
            elsewhere = previous.seen.rt_min and previous.match.on_time[:1] == [False]
            factor, cite = after_blank.factor, after_blank.cite
            check = Check.below(
                "carry_over_blank", 0 if elsewhere else times, 1 / factor, cite, "×"
            )
            if not injection.record(check).passed:
                evidence.against.append(reasons.CARRY_OVER_BLANK(cite, factor=f"{factor:g}"))
        return evidence

    def _method_suffices(self) -> Evidence:
        """Whether the method, at its best, could identify the analyte under these rules."""
        if self._method:
            return self._method
        method, rules, evidence = self._screening.method, self._rules, Evidence()
        ions, count = rules.ions(method.detection), len(self._screening.analyte.traces)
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
        check = Check.not_made("sample_solution", cite, f"≥ {limit:g}")
        if row.mass_mg and row.volume_ml:
            strength = row.mass_mg / row.volume_ml / row.dilution
            check = Check.at_least("sample_solution", strength, limit, cite, "mg/mL")
        if injection.record(check).passed:
            return Evidence()
        return Evidence(against=[reasons.WEAK_SOLUTION(cite, limit=f"{limit:g}")])
