"""Everything that is concluded about one analyte: the two stages, joined for each case sample."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pipeline.checks import Check
from pipeline.inputs.batch import Batch, case_samples
from pipeline.inputs.method import Analyte
from pipeline.qualitative import reasons as qualitative
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.screening import Screened
from pipeline.qualitative.verdict import Judgement, flags, hold_against_negative, judge_sample
from pipeline.quantitative import reasons as quantitative
from pipeline.quantitative.amount import Amount
from pipeline.quantitative.calibration import Calibrated
from pipeline.quantitative.quantify import quantify
from pipeline.records.results import Calibration, Measurement, Reason, Result, WeighingPlan
from pipeline.records.wording import sheet_doubt
from pipeline.results import limits
from pipeline.results.fitness import Fitness, Instrument
from pipeline.results.preanalysis import Preanalysis, advice
from pipeline.results.unexpected import raise_once
from pipeline.text import Text

_ONLY_FOR_AN_AMOUNT = frozenset(
    {
        "below_range",
        "above_range",
        "duplicates_differ",
        "two_outliers",
        "injections_differ",
        "beyond_passing",
    }
)


@dataclass(slots=True)
class Findings:
    """One analyte's share of an evaluation. `troubles` are the faults of its controls.

    It has one calibration, or one for each matrix, curve or bracket.
    """

    calibrations: list[Calibration]
    measurements: list[Measurement] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    troubles: list[Reason] = field(default_factory=list)
    weighing_plans: list[WeighingPlan] = field(default_factory=list)
    departures: list[Text] = field(default_factory=list)

    @property
    def calibration(self) -> Calibration:
        return self.calibrations[0]


def results_by_sample(findings: Sequence[Findings]) -> Iterator[tuple[Result, ...]]:
    return zip(*(found.results for found in findings), strict=True)


def measurements_by_file(findings: Sequence[Findings]) -> dict[str, list[Measurement]]:
    by_file = defaultdict(list)
    for found in findings:
        for measurement in found.measurements:
            by_file[measurement.file].append(measurement)
    return by_file


def evaluate_analyte(
    batch: Batch, analyte: Analyte, first: Instrument, second: Instrument | None
) -> Findings:
    """`first` identifies and `second`, if there is one, is the assay's instrument."""
    return _AnalyteEvaluation(batch, analyte, first, second).run()


class _AnalyteEvaluation:
    def __init__(
        self, batch: Batch, analyte: Analyte, first: Instrument, second: Instrument | None
    ) -> None:
        self.batch, self.analyte, rules = batch, analyte, batch.rules
        measured = next(
            (a for a in batch.method.assay_method.analytes if a.name == analyte.name), None
        )
        if measured:  # either instrument's entry may state what is about the result
            factor = analyte.salt_factor or measured.salt_factor
            analyte, measured = (
                a.model_copy(update={"salt_factor": factor}) for a in (analyte, measured)
            )
        self.cutoff = analyte.cutoff or (measured.cutoff if measured else None)
        self.salt_factor = analyte.salt_factor
        self.identifying = [Fitness(first, own, analyte, rules) for own in first.sets]
        self.assaying, self.rough = list[Fitness](), None
        if second and measured:
            self.assaying = [Fitness(second, own, measured, rules) for own in second.sets]
            if any(row.purpose == "preanalysis" for row in second.rows):
                self.rough = Preanalysis(second, measured, rules)
        self.sets = [*self.identifying, *self.assaying]
        self.fitness = {i: own for own in self.sets for i in own.screening.injections}
        self.controls = {injection: own.controls for injection, own in self.fitness.items()}
        records = [
            c.record() for own in self.assaying or self.identifying for c in own.calibrations
        ]
        self.findings = Findings([record for record in records if record.points] or records[:1])
        self.statements = {
            verdict: self._statement(verdict)
            for verdict in ("detected", "not_detected", "inconclusive")
        }

    def run(self) -> Findings:
        findings = self.findings
        identifying = _by_sample(self.identifying, "identification")
        exact = _by_sample(self.assaying, "assay") if self.batch.method.assay else identifying
        for sample in case_samples(self.batch):
            findings.results.append(self._result(sample, identifying[sample], exact[sample]))
        # A control that several sets share is measured with the first of them.
        measurements: dict[str, Measurement] = {}
        if rough := self.rough:
            measurements = {i.file: _measurement(i, rough.calibrated) for i in rough.injections}
        checks = [check for measurement in measurements.values() for check in measurement.checks]
        for injection, own in self.fitness.items():
            if injection.seen.injection.purpose != "preanalysis":
                checks += injection.checks
            if injection.file not in measurements:
                measurements[injection.file] = _measurement(
                    injection, own.calibration_for(injection)
                )
        findings.measurements = list(measurements.values())
        findings.checks[:0] = [*checks, *(check for own in self.sets for check in own.checks())]
        findings.troubles = [why for own in self.sets for why in own.troubles()]
        findings.troubles += raise_once(findings.results)
        findings.departures = [text for own in self.sets for text in own.controls.blanks.departures]
        return findings

    def _statement(self, verdict: str) -> Text:
        rule = self.batch.rules.statements
        text: Text = getattr(rule, verdict).about(self.analyte.title)
        if rule.prescribed and verdict != "inconclusive":
            return Text(f"{text.en} ({text.zh})", text.zh)
        return text

    def _result(self, sample: str, injections: list[Screened], measured: list[Screened]) -> Result:
        # What standard addition put into an aliquot says nothing of the sample.
        native = [i for i in injections if not (i.exclusion or i.seen.fortified)]
        own = injections if measured is injections else [*injections, *measured]
        judgement, amount = self._conclude(native, [i for i in measured if not i.exclusion])
        if judgement.verdict == "not_detected" and not amount.determinations:
            hold_against_negative(judgement, [i for i in own if not i.exclusion], self.controls)
        detected, lod, cutoff = judgement.verdict == "detected", None, None
        if judgement.verdict == "not_detected" and amount.determinations:
            cutoff = self.cutoff
        elif judgement.verdict == "not_detected":
            lod, amount.unit, notes = limits.lod_of_negative(native, self.fitness)
            judgement.reasons += notes
        for check in amount.checks:
            check.sample, check.analyte = sample, self.analyte.name
        self.findings.checks += amount.checks
        why = [*judgement.reasons, *amount.reasons, *self._weighing(sample, bool(measured))]
        for injection in own:
            why += self._about_row(injection)
        checks = [
            *(c for i in own if not i.exclusion for c in i.checks),
            *judgement.checks,
            *amount.calibration_checks,
            *amount.checks,
        ]
        return Result(
            sample,
            self.analyte.name,
            judgement.verdict,
            amount.value if detected else None,
            amount.unit,
            amount.status if detected else "not_quantified",
            self.statements[judgement.verdict],
            tuple(dict.fromkeys(why)) if len(why) > 1 else tuple(why),
            tuple([i.file for i in own]),
            tuple(dict.fromkeys(judgement.controls)),
            tuple({id(check): check for check in checks}.values()),
            tuple(amount.calculation),
            amount.uncertainty if detected else None,
            amount.bound if detected else cutoff,
            lod,
        )

    def _about_row(self, injection: Screened) -> list[Reason]:
        if injection.exclusion:
            return [qualitative.EXCLUDED(file=injection.file, reason=injection.exclusion)]
        doubts = injection.seen.injection.doubts
        return [*self.fitness[injection].doubts(injection), *map(sheet_doubt, doubts)]

    def _conclude(
        self, native: list[Screened], measured: list[Screened]
    ) -> tuple[Judgement, Amount]:
        rules, none = self.batch.rules, Amount(self.batch.method.unit)
        judgement = judge_sample(native, self.controls, rules)
        identified = [i for i in native if i.match.finding == "identified"]
        if self.cutoff and identified and judgement.verdict != "not_detected":
            return self._against_cutoff(judgement, native, measured, self.cutoff)
        if judgement.verdict != "detected":
            return judgement, none
        amount = self._amount(measured, judgement)
        return self._with_lod(judgement, amount, identified), amount

    def _against_cutoff(
        self, judgement: Judgement, native: list[Screened], measured: list[Screened], cutoff: float
    ) -> tuple[Judgement, Amount]:
        """Carry-over and the like can only add to a level, so they do not bar a negative by cutoff."""
        if judgement.verdict != "detected" and not self.assaying:
            measured = [i for i in measured if i.match.finding != "absent"]
        amount, screening = self._amount(measured, judgement), self.fitness[native[0]].screening
        reached, why = limits.apply_cutoff(amount, cutoff, screening)
        if reached is False:
            negative = judge_sample(native, self.controls, self.batch.rules, under_cutoff=True)
            negative.reasons[:0] = why
            negative.checks += judgement.checks if self.assaying else ()
            amount.reasons = [
                r for r in amount.reasons if r.action and r.code not in _ONLY_FOR_AN_AMOUNT
            ]
            return negative, amount
        if judgement.verdict != "detected":
            return judgement, Amount(self.batch.method.unit)
        if reached is None:
            judgement.verdict, judgement.reasons[:0] = "inconclusive", why
        return self._with_lod(judgement, amount, native), amount

    def _with_lod(self, judgement: Judgement, amount: Amount, native: list[Screened]) -> Judgement:
        if under := limits.under_lod(amount, native, self.fitness[native[0]].screening):
            # That says all that the flag for the floor does.
            judgement.reasons = [
                r for r in judgement.reasons if r.code != "match_under_floor"
            ] + under
        return judgement

    def _amount(self, injections: list[Screened], judgement: Judgement) -> Amount:
        if not injections:
            return Amount(self.batch.method.unit).end("not_quantified", quantitative.NO_ASSAY())
        amount = quantify({i: self.fitness[i].calibration_for(i) for i in injections})
        if self.assaying:
            amount = self._on_assay_instrument(amount, injections, judgement)
        if amount.value is not None and any(
            r.code == "reference_in_doubt" for r in judgement.reasons
        ):
            amount.status = "provisional"
        if self.salt_factor and amount.determinations:
            amount.reasons.append(quantitative.AS_BASE(factor=f"{self.salt_factor:g}"))
        return amount

    def _on_assay_instrument(
        self, amount: Amount, injections: list[Screened], judgement: Judgement
    ) -> Amount:
        """The second instrument has its own references and its own blanks to pass."""
        evidence = Evidence()
        used = [i for d in amount.determinations for i in d.injections]
        for injection in used:
            evidence.add(self.controls[injection].for_peak(injection))
            evidence.add(self.controls[injection].blanks.speaking_for(injection, injection))
        judgement.checks += evidence.checks
        judgement.controls += evidence.controls
        judgement.reasons += evidence.notes
        if any(reason.code == "blank_interferes" for reason in evidence.against):
            spoiled = Amount(amount.unit, calibration_checks=amount.calibration_checks)
            return spoiled.end("repeat", *evidence.against)
        amount.reasons += [*flags(used or injections), *evidence.against]
        if evidence.against and amount.value is not None:
            amount.status = "provisional"
        return amount

    def _weighing(self, sample: str, assayed: bool) -> list[Reason]:
        plan = self.rough.plan(sample) if self.rough else None
        self.findings.weighing_plans += [plan] if plan else []
        return [advice(plan)] if plan and plan.mass_mg and not assayed else []


def _by_sample(sets: Sequence[Fitness], purpose: str) -> dict[str, list[Screened]]:
    groups = defaultdict(list)
    for injection in (injection for own in sets for injection in own.screening.injections):
        row = injection.seen.injection
        if row.type == "sample" and row.purpose == purpose:
            groups[row.sample].append(injection)
    return groups


def _measurement(injection: Screened, calibrated: Calibrated) -> Measurement:
    seen, finding = injection.seen, injection.match.finding
    concentration = calibrated.concentration(seen.response)
    if concentration is not None:
        concentration *= seen.dilution
        if seen.injection.type in ("sample", "qc"):
            concentration *= calibrated.specimens.correction(seen.injection)
        if seen.injection.type == "sample":
            concentration *= calibrated.sample_factor
    return Measurement(
        seen.injection.file,
        seen.compound.name,
        None if finding == "unknown" else finding == "identified",
        injection.reference.injection.file if injection.reference else "",
        seen.rt_min,
        seen.area,
        seen.standard_area,
        seen.response,
        concentration,
        injection.checks,
    )
