"""A rule set: every limit of a standard, or of a laboratory, with its clause."""

from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from pipeline.checks import Clause, above, at_least
from pipeline.inputs.method import Detection, Separation
from pipeline.inputs.schema import FormatOne, Name, Section
from pipeline.messages import message
from pipeline.text import Text


class Rule(Section):
    """`ours` marks a figure that the cited clause does not give."""

    standard: str
    clause: str
    ours: bool = False

    @cached_property
    def cite(self) -> Clause:
        return Clause(self.standard, self.clause, self.ours)


class ReferenceRule(Rule):
    type: Literal["standard", "spike", "calibrator"]


class RetentionRule(Rule):
    """With both tolerances, `whichever` says which holds. `relative` divides by the IS's time."""

    tolerance_pct: dict[Separation, PositiveFloat] = Field(default_factory=dict)
    tolerance_min: PositiveFloat | None = None
    whichever: Literal["smaller", "greater"] = "smaller"
    relative: bool = False


class FactorRule(Rule):
    factor: PositiveFloat


class UnexpectedPeakRule(Rule):
    widths: PositiveFloat
    deviations: PositiveFloat


class ShareRule(Rule):
    percent: PositiveFloat


class Tier(Section):
    """The window for reference ratios over `above_pct`: a share of the ratio, or points of it."""

    above_pct: NonNegativeFloat
    relative_pct: PositiveFloat | None = None
    absolute_pct: PositiveFloat | None = None

    @model_validator(mode="after")
    def _one_window(self) -> Self:
        if (self.relative_pct is None) == (self.absolute_pct is None):
            raise ValueError(message("give either relative_pct or absolute_pct"))
        return self


class IonRule(Rule):
    min_ions: PositiveInt
    ratios: tuple[Tier, ...] = ()

    @model_validator(mode="after")
    def _covers_every_ratio(self) -> Self:
        if self.ratios and min(tier.above_pct for tier in self.ratios) > 0:
            raise ValueError(
                message("the smallest ratios have no window. Add a tier with above_pct: 0")
            )
        return self

    @cached_property
    def _falling(self) -> list[Tier]:
        return sorted(self.ratios, key=lambda tier: -tier.above_pct)

    def tier(self, reference_pct: float) -> Tier:
        return next(
            (t for t in self._falling if above(reference_pct, t.above_pct)), self._falling[-1]
        )


class MassRule(Rule):
    from_mz: PositiveFloat
    max_ppm: PositiveFloat
    below_mda: PositiveFloat


class PresenceRule(Rule):
    min_sn: PositiveFloat


class TechniqueRule(Rule):
    categories: dict[Literal["A", "B", "C"], tuple[str, ...]]


class InternalStandardRule(Rule):
    """Areas are in percent of the references' median. Outside `window_pct` one raises attention.

    `drift_pct` limits the IS's own time when retention is relative to it.
    """

    min_area_pct: PositiveFloat
    max_area_pct: PositiveFloat = 180
    window_pct: tuple[PositiveFloat, PositiveFloat] = (50, 150)
    drift_pct: PositiveFloat = 5
    required: bool = False


class PositiveRule(Rule):
    blank: Literal["blank", "solvent"]


class NegativeRule(Rule):
    """`control_mg_per_ml` makes a standard solution the lowest control, in place of the spike."""

    clean_blank: bool
    control_mg_per_ml: PositiveFloat | None = None
    sample_mg_per_ml: PositiveFloat | None = None


class CurveRule(Rule):
    min_r: PositiveFloat = Field(le=1)


class BiasRule(Rule):
    limit_pct: PositiveFloat
    lowest_limit_pct: PositiveFloat


class PassingRule(Rule):
    """At least `share[0]` in every `share[1]` must pass."""

    share: tuple[PositiveInt, PositiveInt]


class CountRule(Rule):
    minimum: PositiveInt


class SinglePointRule(Rule):
    type: Literal["spike", "standard"]
    window_pct: tuple[PositiveFloat, PositiveFloat]
    mean_of: Literal["areas", "ratios"]
    preparations: PositiveInt = 1


class GrubbsRule(Rule):
    from_aliquots: PositiveInt = Field(ge=4)
    critical: dict[int, PositiveFloat]


class UncertaintyRule(Rule):
    determinations: PositiveInt = Field(ge=2)
    coverage_factor: PositiveFloat


class ContentRule(Rule):
    detection_limit_pct: PositiveFloat


class WeighingRow(Section):
    from_pct: PositiveFloat
    volume_ml: PositiveFloat
    dilution: PositiveFloat
    standard_mg_per_ml: PositiveFloat


class WeighingRule(Rule):
    table: tuple[WeighingRow, ...]

    def row(self, content_pct: float) -> WeighingRow | None:
        fitting = [row for row in self.table if at_least(content_pct, row.from_pct)]
        return max(fitting, key=lambda row: row.from_pct, default=None)


class Wording(Section):
    """A sentence in which `{analyte}` stands for the analyte's name."""

    en: str
    zh: str

    def about(self, analyte: Text) -> Text:
        return Text(
            self.en.replace("{analyte}", analyte.en), self.zh.replace("{analyte}", analyte.zh)
        )


class Statements(Rule):
    """A `prescribed` statement keeps its Chinese wording in English reports too."""

    prescribed: bool = False
    detected: Wording
    not_detected: Wording
    inconclusive: Wording


def _ours(kind: type[Rule], clause: str, **figures: float) -> Any:
    """The default of a rule that the rule sets recorded in earlier results do not have."""
    given = {"standard": "toxpeak", "clause": clause, "ours": True} | figures
    return Field(default_factory=lambda: kind.model_validate(given))


class RuleSet(Section):
    """`replaces` lists the clauses of other rule sets that this one has overridden."""

    format: FormatOne = 1
    name: Name
    replaces: tuple[str, ...] = ()
    reference: ReferenceRule
    retention: RetentionRule
    near_time: FactorRule
    unexpected_peak: UnexpectedPeakRule = _ours(
        UnexpectedPeakRule, "unexpected_peak", widths=1.5, deviations=5
    )
    dead_time: FactorRule | None = None
    presence: PresenceRule
    floor: FactorRule
    ms: IonRule | None = None
    msms: IonRule | None = None
    hrms: IonRule | None = None
    signal: IonRule | None = None
    mass: MassRule | None = None
    techniques: TechniqueRule | None = None
    positive: PositiveRule
    negative: NegativeRule
    blank: ShareRule
    solvent_trace: ShareRule = _ours(ShareRule, "solvent_trace", percent=1)
    carry_over_blank: FactorRule
    carry_over_previous: ShareRule
    internal_standard: InternalStandardRule
    specimen: ShareRule = _ours(ShareRule, "specimen", percent=2.5)
    addition: CountRule = _ours(CountRule, "addition", minimum=4)
    cutoff: ShareRule
    curve: CurveRule
    levels: CountRule
    bias: BiasRule
    calibrators: PassingRule
    qcs: PassingRule
    range: Rule
    single_point: SinglePointRule
    aliquots: CountRule
    injections: CountRule | None = None
    duplicates: ShareRule
    dilution: Rule
    grubbs: GrubbsRule | None = None
    uncertainty: UncertaintyRule
    content: ContentRule | None = None
    weighing: WeighingRule | None = None
    statements: Statements

    def ions(self, detection: Detection) -> IonRule | None:
        """The rule for identifying by `detection`; None if this rule set does not allow it."""
        return {"ms": self.ms, "msms": self.msms, "hrms": self.hrms, "signal": self.signal}[
            detection
        ]
