"""The records that tables and reports are made from."""

from dataclasses import dataclass, field
from typing import Literal

from pipeline.checks import Check, Clause
from pipeline.records.fit import Fit
from pipeline.text import Text, limits_in, short

Verdict = Literal["detected", "not_detected", "inconclusive"]
Mode = Literal["curve", "single_point"]
Status = Literal[
    "reported", "provisional", "below_range", "above_range", "repeat", "not_quantified"
]


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a result is what it is. One with an `action` needs the analyst's attention.

    A reason never names another case's sample or file, so it can stand in a case report.
    """

    code: str
    why: Text
    action: Text | None = None
    clause: Clause | None = None

    def __hash__(self) -> int:
        return hash(self.why.en)


@dataclass(slots=True)
class Measurement:
    """One analyte in one injection.

    `identified` says that time, ions and ratios match `reference`, a file of this batch; it is None
    when that could not be checked. `response` is the quantifier's area, over the internal
    standard's where there is one. `concentration` has the dilution applied. `set_by_hand` says that
    review changed its peaks or its internal standard's, whether it counts, or what it came to.
    """

    file: str
    analyte: str
    identified: bool | None = None
    reference: str = ""
    rt_min: float | None = None
    area: float | None = None
    internal_standard_area: float | None = None
    response: float | None = None
    concentration: float | None = None
    checks: list[Check] = field(default_factory=list)
    set_by_hand: bool = False


@dataclass(frozen=True, slots=True)
class CalibrationPoint:
    """A calibrator, single-point reference or QC, with its repeat injections averaged.

    `excluded` holds the user's reason for leaving it out.
    """

    files: tuple[str, ...]
    nominal: float
    response: float | None
    found: float | None = None
    bias_pct: float | None = None
    passed: bool | None = None
    excluded: str = ""
    set_by_hand: bool = False


@dataclass(frozen=True, slots=True)
class Calibration:
    """How one analyte's responses become concentrations.

    `fits` holds one curve, or one for each segment, or a single point's line through the origin;
    it is empty when there is nothing to calibrate with. `passed` is then None. `name` is that of
    its matrix, curve or bracket, where a batch has several.
    """

    analyte: str
    mode: Mode
    internal_standard: str | None
    fits: tuple[Fit, ...] = ()
    points: tuple[CalibrationPoint, ...] = ()
    qcs: tuple[CalibrationPoint, ...] = ()
    passed: bool | None = None
    qc_passed: bool | None = None
    checks: tuple[Check, ...] = ()
    reasons: tuple[Reason, ...] = ()
    name: str = ""
    set_by_hand: bool = False


@dataclass(frozen=True, slots=True)
class UncertaintyBudget:
    """Relative standard uncertainties in percent, and U in the amount's unit.

    A component that is None was not available, and `expanded` is then None too.
    """

    components: tuple[tuple[Text, float | None], ...]
    combined_pct: float | None
    expanded: float | None
    coverage_factor: float


@dataclass(frozen=True, slots=True)
class AnalystJudgement:
    """How an analyst settled an inconclusive result. It stands beside the verdict, not in its place."""

    verdict: Verdict
    user: str
    time: str
    justification: str


@dataclass(slots=True)
class Result:
    """One analyte in one case sample.

    `files` are the sample's injections and `controls` the references, blanks and controls that it
    was judged against. `checks` holds every check behind it, the batch's included. `calculation`
    gives the steps to the amount with their numbers filled in.

    `bound` is the value that the amount lies beyond: above it if the status is `above_range`, and
    else below it, as under a cutoff. `lod` is the one that applied to a negative. Both are in `unit`.

    It is `set_by_hand` if review changed one of its injections, or its verdict, status or amount.
    Where that turned the verdict, `automatic_verdict` is the one that it would otherwise have.
    """

    sample: str
    analyte: str
    verdict: Verdict
    amount: float | None
    unit: str
    status: Status
    statement: Text
    reasons: tuple[Reason, ...] = ()
    files: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    calculation: tuple[Text, ...] = ()
    uncertainty: UncertaintyBudget | None = None
    bound: float | None = None
    lod: float | None = None
    set_by_hand: bool = False
    automatic_verdict: Verdict | None = None
    judgement: AnalystJudgement | None = None

    @property
    def bound_text(self) -> str:
        """Such as `< 0.05 ng/mg`; empty if there is no bound."""
        if self.bound is None:
            return ""
        sign = ">" if self.status == "above_range" else "<"
        cutoffs = [end for c in self.checks if c.name == "cutoff" for end in limits_in(c.limit)]
        return f"{sign} {short(self.bound, *cutoffs)} {self.unit}"


@dataclass(frozen=True, slots=True)
class WeighingPlan:
    """What to weigh for the exact assay, from a pre-analysis. None where the table has no row."""

    sample: str
    analyte: str
    content_pct: float
    mass_mg: float | None
    volume_ml: float | None
    dilution: float | None
    standard_mg_per_ml: float | None
    clause: Clause
    set_by_hand: bool = False


@dataclass(frozen=True, slots=True)
class Attention:
    """Something to look at before signing. Rank 0 is the most urgent.

    It is about a result, or about the batch when it has no `sample`.
    """

    rank: int
    reason: Reason
    sample: str = ""
    analyte: str = ""
    file: str = ""

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Thousands pass between processes, and a frozen record's own way is slow."""
        return Attention, (self.rank, self.reason, self.sample, self.analyte, self.file)


@dataclass(frozen=True, slots=True)
class Evaluation:
    """Everything that the qualitative and quantitative stages conclude.

    `checks` lists each check once. `attention` is sorted, most urgent first. `departures` says
    where the method or the evidence differs from what the standard asks.
    """

    measurements: tuple[Measurement, ...]
    calibrations: tuple[Calibration, ...]
    results: tuple[Result, ...]
    checks: tuple[Check, ...]
    attention: tuple[Attention, ...]
    departures: tuple[Text, ...]
    weighing_plans: tuple[WeighingPlan, ...] = ()
