"""The method: which compounds to look for, how they are measured, and under which rules."""

from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from pipeline.inputs.integration_settings import IntegrationSettings
from pipeline.inputs.ions import SIGNAL, Ion, parse_ion
from pipeline.inputs.naming import NamingRule
from pipeline.inputs.schema import AnySpelling, FormatOne, Name, Section
from pipeline.records import fit
from pipeline.text import Text

Detection = Annotated[Literal["msms", "ms", "hrms", "signal"], AnySpelling]
Model = Annotated[fit.Model, AnySpelling]
Weighting = Annotated[fit.Weighting, AnySpelling]
Polarity = Annotated[Literal["positive", "negative"], AnySpelling]
Separation = Annotated[Literal["lc", "gc"], AnySpelling]
PeakColumn = Literal[
    "file",
    "analyte",
    "ion",
    "q1",
    "q3",
    "rt_min",
    "start_min",
    "end_min",
    "area",
    "height",
    "sn",
    "mz",
]


class Compound(Section):
    """An analyte or an internal standard. `rt` is in minutes; the first ion is the quantifier.

    Loading a method settles its shorthands: under `hrms` the first ion is then the precursor, at
    its theoretical m/z, and the others are `precursor>fragment`.
    """

    name: Name
    name_zh: str | None = None
    rt: PositiveFloat
    ions: tuple[str, ...] = ()
    polarity: Polarity | None = None
    collision_energy: PositiveFloat | None = None
    channel: str | None = None
    formula: str | None = None
    adduct: str | None = None
    integration: IntegrationSettings = IntegrationSettings()

    @cached_property
    def traces(self) -> tuple[Ion, ...]:
        """What to integrate, quantifier first: the ions, or the one detector signal."""
        return tuple(parse_ion(ion) for ion in self.ions) or (SIGNAL,)

    @cached_property
    def title(self) -> Text:
        return Text(self.name, self.name_zh or self.name)


class Analyte(Compound):
    """A compound to report. Levels are in the method's unit.

    `cutoff` is about the result as reported; the other limits are about what is injected, before
    dilution. `salt_factor` turns the form that levels are given in into the form that is reported.
    """

    internal_standard: str | None = None
    lod: PositiveFloat | None = None
    loq: PositiveFloat | None = None
    range: tuple[NonNegativeFloat, PositiveFloat] | None = None
    cutoff: PositiveFloat | None = None
    validated_dilution: PositiveFloat | None = None
    model: Model | None = None
    weighting: Weighting | None = None
    through_origin: bool | None = None
    salt_factor: PositiveFloat | None = None
    segments: tuple[tuple[PositiveFloat, PositiveFloat], ...] = ()
    levels: dict[str, NonNegativeFloat] = Field(default_factory=dict)


class Identification(Section):
    min_ions: PositiveInt | None = None
    other_techniques: tuple[str, ...] = ()


class Uncertainty(Section):
    """Standard uncertainties (k = 1) that the batch itself cannot show."""

    purity_pct: NonNegativeFloat | None = None
    balance_mg: NonNegativeFloat | None = None
    volumes_pct: tuple[NonNegativeFloat, ...] | None = None


class Quantitation(Section):
    mode: Annotated[Literal["curve", "single_point"], AnySpelling] | None = None
    model: Model = "linear"
    weighting: Weighting = "none"
    through_origin: bool = False
    bracketing: bool = False
    curve_factor: PositiveFloat = 1
    external_single_point: bool = False
    content_unit: Annotated[Literal["%", "mg/g", "ug/g", "ng/mg", "ng/g"], AnySpelling] = "%"
    uncertainty: Uncertainty = Uncertainty()


class Specimen(Section):
    """How much specimen the method takes, and so how much a calibrator stands for."""

    mass_mg: PositiveFloat | None = None
    volume_ml: PositiveFloat | None = None


class Acquisition(Section):
    """How traces are found in a run. A compound's own `polarity` and `channel` come first."""

    mz_tolerance: PositiveFloat | None = None
    ppm_window: PositiveFloat | None = None
    polarity: Polarity | None = None
    channel: str | None = None


class Assay(Section):
    """A second instrument, which quantifies what the first identifies."""

    separation: Separation | None = None
    detection: Detection
    dead_time: PositiveFloat | None = None
    acquisition: Acquisition = Acquisition()
    integration: IntegrationSettings = IntegrationSettings()
    analytes: tuple[Analyte, ...] = Field(min_length=1)
    internal_standards: tuple[Compound, ...] = ()


class PeakTableSettings(Section):
    """For `--peaks`. Both mappings go from our name to the table's."""

    columns: dict[PeakColumn, str] = Field(default_factory=dict)
    analytes: dict[str, str] = Field(default_factory=dict)
    time_unit: Literal["min", "s"] = "min"


class Method(Section):
    """A laboratory's method, as `method.yaml` gives it."""

    format: FormatOne = 1
    name: Name
    rules: Name
    separation: Separation
    detection: Detection
    unit: Name
    dead_time: PositiveFloat | None = None
    specimen: Specimen = Specimen()
    identification: Identification = Identification()
    quantitation: Quantitation = Quantitation()
    acquisition: Acquisition = Acquisition()
    integration: IntegrationSettings = IntegrationSettings()
    peak_table: PeakTableSettings = PeakTableSettings()
    levels: dict[str, NonNegativeFloat] = Field(default_factory=dict)
    validation: str | None = None
    validation_outcome: Literal["passed", "incomplete", "detection_only"] | None = None
    analytes: tuple[Analyte, ...] = Field(min_length=1)
    internal_standards: tuple[Compound, ...] = ()
    assay: Assay | None = None
    profile: Name | None = None
    naming: Annotated[tuple[NamingRule, ...], Field(min_length=1)] | None = None

    @property
    def compounds(self) -> tuple[Compound, ...]:
        return (*self.analytes, *self.internal_standards)

    @cached_property
    def assay_method(self) -> "Method":
        """The method of the instrument that quantifies: this one, unless there is an `assay`."""
        if self.assay is None:
            return self
        own = {name: getattr(self, name) for name in Method.model_fields}
        second = dict(self.assay) | {"separation": self.assay.separation or self.separation}
        return Method.model_validate(own | second | {"assay": None})
