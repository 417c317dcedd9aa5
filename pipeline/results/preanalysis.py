"""The pre-analysis of GB/T 39880: its own rough calibration, and each sample's weighing plan."""

from pipeline.inputs.method import Analyte
from pipeline.inputs.rules import RuleSet
from pipeline.qualitative.screening import Screening
from pipeline.quantitative import reasons
from pipeline.quantitative.calibration import Calibrated, preparations
from pipeline.quantitative.single_point import fit_points
from pipeline.quantitative.specimen import Specimens
from pipeline.quantitative.weighing import plan_weighing
from pipeline.records.results import Reason, WeighingPlan
from pipeline.results.fitness import Instrument
from pipeline.text import figure


class Preanalysis:
    """By external single point, against the pre-analysis's own standard or else the assay's."""

    def __init__(self, instrument: Instrument, analyte: Analyte, rules: RuleSet) -> None:
        plain, self._rule = analyte.model_copy(update={"internal_standard": None}), rules.weighing
        screening = Screening(instrument.observer, plain, instrument.method, rules, assay=True)
        self.injections = [
            i for i in screening.injections if i.seen.injection.purpose == "preanalysis"
        ]
        self.calibrated = Calibrated(
            screening, Specimens(instrument.method, plain, ()), "single_point"
        )
        standards = preparations(self.injections, "standard") or preparations(
            screening.injections, "standard"
        )
        fit_points(self.calibrated, standards)

    def plan(self, sample: str) -> WeighingPlan | None:
        own = [
            i
            for i in self.injections
            if (i.seen.injection.type, i.seen.injection.sample) == ("sample", sample)
            and not i.exclusion
        ]
        return plan_weighing(own, self.calibrated, self._rule) if self._rule else None


def advice(plan: WeighingPlan) -> Reason:
    return reasons.WEIGH(
        plan.clause,
        content=figure(plan.content_pct),
        mass=figure(plan.mass_mg or 0),
        volume=f"{plan.volume_ml:g}",
        dilution=f"{plan.dilution:g}",
    )
