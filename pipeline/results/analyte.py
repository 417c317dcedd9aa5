"""Everything that is concluded about one analyte: the two stages, joined for each case sample."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import median

from pipeline.checks import Check
from pipeline.inputs.batch import Batch, case_samples
from pipeline.inputs.method import Analyte
from pipeline.qualitative import reasons as qualitative
from pipeline.qualitative.controls import Controls
from pipeline.qualitative.evidence import Evidence
from pipeline.qualitative.observations import Observer
from pipeline.qualitative.screening import Screened, Screening
from pipeline.qualitative.verdict import Judgement, flags, judge_sample
from pipeline.quantitative import reasons as quantitative
from pipeline.quantitative.amount import Amount, quantify
from pipeline.quantitative.calibration import Calibrated, calibrate, mode_of
from pipeline.quantitative.determination import sample_factor
from pipeline.quantitative.weighing import plan_weighing
from pipeline.results import limits
from pipeline.results.records import Calibration, Measurement, Reason, Result, WeighingPlan
from pipeline.text import Text, figure


@dataclass(slots=True)
class Findings:
    """One analyte's share of an evaluation. `troubles` are the faults of its controls."""

    calibration: Calibration
    measurements: list[Measurement] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    troubles: list[Reason] = field(default_factory=list)
    weighing_plans: list[WeighingPlan] = field(default_factory=list)


def results_by_sample(findings: Sequence[Findings]) -> Iterator[tuple[Result, ...]]:
    return zip(*(found.results for found in findings), strict=True)


def measurements_by_file(findings: Sequence[Findings]) -> dict[str, list[Measurement]]:
    by_file = defaultdict(list)
    for found in findings:
        for measurement in found.measurements:
            by_file[measurement.file].append(measurement)
    return by_file


def evaluate_analyte(
    batch: Batch, analyte: Analyte, first: Observer, second: Observer | None
) -> Findings:
    """`first` sees the identifying instrument's injections and `second` the assay's, if there is one."""
    return _AnalyteEvaluation(batch, analyte, first, second).run()


class _AnalyteEvaluation:
    def __init__(
        self, batch: Batch, analyte: Analyte, first: Observer, second: Observer | None
    ) -> None:
        self.batch, self.analyte, rules = batch, analyte, batch.rules
        method = batch.method.assay_method
        purpose = "assay" if second else "identification"
        types = {row.type for row in batch.injections if row.purpose == purpose}
        mode = mode_of(method.quantitation.mode, types)
        external = mode == "single_point" and method.quantitation.external_single_point
        measured = next((a for a in method.analytes if a.name == analyte.name), None)
        plain = (measured or analyte).model_copy(update={"internal_standard": None})
        self.screening = Screening(
            first, plain if external and not second else analyte, batch.method, rules
        )
        self.controls = Controls(self.screening)
        self.assay, self.assay_controls, self.rough = self.screening, self.controls, None
        exact = self.screening.injections if not second else []
        if second and measured:
            self.assay = Screening(
                second, plain if external else measured, method, rules, assay=True
            )
            self.assay_controls = Controls(self.assay)
            exact = [i for i in self.assay.injections if i.seen.injection.purpose == "assay"]
            self.rough = self._preanalysis(Screening(second, plain, method, rules, assay=True))
        self.calibrated = calibrate(self.assay, mode, exact)
        self.findings = Findings(self.calibrated.record())
        self.exact = _by_sample(exact)
        self.statements = {
            verdict: self._statement(verdict)
            for verdict in ("detected", "not_detected", "inconclusive")
        }

    def run(self) -> Findings:
        identifying = _by_sample(self.screening.injections)
        for sample in case_samples(self.batch):
            self.findings.results.append(self._result(sample, identifying[sample]))
        findings, two = self.findings, self.assay is not self.screening
        troubles = self.controls.troubles()
        if self.screening.control.members:
            troubles.add(self.controls.lowest_control())
        findings.troubles = [
            *troubles.against,
            *self.calibrated.failures,
            *_far_from_method(self.screening),
        ]
        findings.troubles += _far_from_method(self.assay) if two else []
        rough = (
            {i.seen.injection.file: i for i in self.rough.screening.injections}
            if self.rough
            else {}
        )
        for injection in [*self.screening.injections, *(self.assay.injections if two else ())]:
            row = injection.seen.injection
            early = row.purpose == "preanalysis" and self.rough
            calibrated = (
                self.rough
                if early
                else self.calibrated
                if not two or row.purpose == "assay"
                else None
            )
            findings.measurements.append(
                _measurement(rough[row.file] if early else injection, calibrated)
            )
        per_sample, findings.checks = (
            findings.checks,
            [c for m in findings.measurements for c in m.checks],
        )
        findings.checks += [*self.controls.checks, *self.calibrated.checks, *per_sample]
        return findings

    @staticmethod
    def _preanalysis(screening: Screening) -> Calibrated:
        """By external single point, against the pre-analysis's own standard or else the assay's."""
        standards = [i for i in screening.injections if i.seen.injection.type == "standard"]
        own = [i for i in standards if i.seen.injection.purpose == "preanalysis"]
        return calibrate(screening, "single_point", own or standards)

    def _statement(self, verdict: str) -> Text:
        rule = self.batch.rules.statements
        text: Text = getattr(rule, verdict).about(self.analyte.title)
        if rule.prescribed and verdict != "inconclusive":
            return Text(f"{text.en} ({text.zh})", text.zh)
        return text

    def _result(self, sample: str, injections: list[Screened]) -> Result:
        judgement = judge_sample(injections, self.screening, self.controls)
        measured = self.exact[sample]
        amount = Amount(self.batch.method.unit)
        if judgement.verdict == "detected":
            amount = self._amount([i for i in measured if not i.exclusion], judgement)
            self._apply_limits(amount, [i for i in injections if not i.exclusion], judgement)
        for check in amount.checks:
            check.sample, check.analyte = sample, self.analyte.name
        self.findings.checks += amount.checks
        own = list(dict.fromkeys([*injections, *measured]))
        why = [*judgement.reasons, *amount.reasons, *self._weighing(sample, bool(measured))]
        why += [
            qualitative.EXCLUDED(file=i.seen.injection.file, reason=i.exclusion)
            for i in own
            if i.exclusion
        ]
        checks = [
            *(c for i in own if not i.exclusion for c in i.checks),
            *judgement.checks,
            *amount.checks,
        ]
        detected = judgement.verdict == "detected"
        return Result(
            sample,
            self.analyte.name,
            judgement.verdict,
            amount.value if detected else None,
            amount.unit,
            amount.status if detected else "not_quantified",
            self.statements[judgement.verdict],
            tuple(dict.fromkeys(why)) if len(why) > 1 else tuple(why),
            tuple([i.seen.injection.file for i in own]),
            tuple(dict.fromkeys(judgement.controls)),
            tuple({id(check): check for check in checks}.values()),
            tuple(amount.calculation),
            amount.uncertainty if detected else None,
        )

    def _amount(self, injections: list[Screened], judgement: Judgement) -> Amount:
        if injections:
            judgement.checks += self.calibrated.checks
        if self.assay is self.screening:
            return quantify(injections, self.calibrated)
        # The second instrument has its own peak to find and its own blanks to pass.
        unit, blanks = self.batch.method.unit, Evidence()
        cite = self.batch.rules.retention.cite
        for injection in injections if self.calibrated.passed is not None else ():
            if injection.match.finding != "identified":
                lacking = quantitative.NO_ASSAY_PEAK(cite, file=injection.seen.injection.file)
                return Amount(unit).end("not_quantified", lacking)
            blanks.add(self.assay_controls.blanks_for(injection, injection))
            judgement.controls.append(injection.reference)
        judgement.checks += blanks.checks
        judgement.controls += blanks.controls
        if any(reason.code == "blank_interferes" for reason in blanks.against):
            return Amount(unit).end("repeat", *blanks.against)
        amount = quantify(injections, self.calibrated)
        amount.reasons += flags(injections)
        if blanks.against and amount.value is not None:
            amount.end("provisional", *blanks.against)
        return amount

    def _apply_limits(
        self, amount: Amount, injections: list[Screened], judgement: Judgement
    ) -> None:
        cutoff = self.analyte.cutoff or self.assay.analyte.cutoff
        if cutoff:
            judgement.verdict, why = limits.apply_cutoff(amount, cutoff, self.screening)
            judgement.reasons[:0] = why
        if judgement.verdict == "not_detected":
            amount.reasons.clear()
            control = self.controls.lowest_control()
            against = [*control.against, *(why for i in injections for why in i.standard.against)]
            judgement.checks += control.checks
            judgement.reasons[:0] = against
            judgement.verdict = "inconclusive" if against else "not_detected"
        else:
            judgement.reasons += limits.under_lod(amount, injections, self.screening)

    def _weighing(self, sample: str, assayed: bool) -> list[Reason]:
        rule = self.batch.rules.weighing
        if not (self.rough and rule):
            return []
        early = _by_sample(self.rough.screening.injections)[sample]
        early = [i for i in early if i.seen.injection.purpose == "preanalysis" and not i.exclusion]
        plan = plan_weighing(early, self.rough, rule)
        self.findings.weighing_plans += [plan] if plan else []
        if assayed or not (plan and plan.mass_mg):
            return []
        return [
            quantitative.WEIGH(
                rule.cite,
                content=figure(plan.content_pct),
                mass=figure(plan.mass_mg),
                volume=f"{plan.volume_ml:g}",
                dilution=f"{plan.dilution:g}",
            )
        ]


def _far_from_method(screening: Screening) -> list[Reason]:
    """No rule compares with the method's time, but a reference far from it may be the wrong peak."""
    nominal, times = (
        screening.analyte.rt,
        [o.rt_min for o in screening.references.usable if o.rt_min],
    )
    if not times or abs(median(times) - nominal) <= max(0.05 * nominal, 0.1):
        return []
    return [qualitative.FAR_FROM_METHOD(found=f"{median(times):.2f}", nominal=f"{nominal:g}")]


def _by_sample(injections: Sequence[Screened]) -> dict[str, list[Screened]]:
    groups = defaultdict(list)
    for injection in injections:
        if injection.seen.injection.type == "sample":
            groups[injection.seen.injection.sample].append(injection)
    return groups


def _measurement(injection: Screened, calibrated: Calibrated | None) -> Measurement:
    seen, finding = injection.seen, injection.match.finding
    concentration = calibrated.concentration(seen.response) if calibrated else None
    if calibrated and concentration is not None:
        factor = sample_factor(calibrated) if seen.injection.type == "sample" else 1
        concentration *= factor * seen.injection.dilution
    return Measurement(
        seen.injection.file,
        seen.compound.name,
        None if finding == "unknown" else finding == "identified",
        injection.reference,
        seen.rt_min,
        seen.area,
        seen.standard_area,
        seen.response,
        concentration,
        injection.checks,
    )
