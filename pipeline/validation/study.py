"""`study.yaml`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
)

from pipeline.errors import InputError
from pipeline.files.yaml_file import read_yaml
from pipeline.inputs.documents import parse_document
from pipeline.inputs.schema import AnySpelling, FormatOne, Name, Section
from pipeline.messages import message
from pipeline.records.fit import Model
from pipeline.validation.statistics.blanks import Transform
from pipeline.validation.statistics.profiles import ProfileModel

Risk = Annotated[float, Field(gt=0, lt=0.5)]
Ends = Annotated[tuple[PositiveFloat, PositiveFloat], AfterValidator(lambda e: (min(e), max(e)))]
Purpose = Literal["screening", "qualitative", "quantitative"]
Procedure = Annotated[Literal["signal_to_noise", "calibration"], AnySpelling]


class BatchSource(Section):
    """A results folder, or a batch to process as `toxpeak run` would. A plain path is its `folder`."""

    folder: Name = "."
    method: str | None = None
    sequence: str | None = None
    peaks: str | None = None


def _as_sources(value: object) -> object:
    listed = [value] if isinstance(value, str) else value
    return (
        [{"folder": item} if isinstance(item, str) else item for item in listed]
        if isinstance(listed, list)
        else value
    )


Batches = Annotated[tuple[BatchSource, ...], BeforeValidator(_as_sources)]


class Experiment(Section):
    """With neither a table nor batches of its own, it takes the study's batches."""

    table: str | None = None
    batches: Batches = ()


class Selectivity(Experiment):
    minor_interference: bool = False


class CarryOver(Experiment):
    """`high` is the level that the blanks must follow, if that is above the curve or there is none."""

    control_measure: str | None = None
    high: PositiveFloat | None = None


class Linearity(Experiment):
    model: Model = "linear"
    weighting: Annotated[Literal["none", "1/x", "1/x2", "auto"], AnySpelling] = "none"
    segments: tuple[Ends, ...] = ()
    range: Ends | None = None


class AccuracyPrecision(Experiment):
    loq: PositiveFloat | None = None
    calibrator_stock: str = ""
    qc_stock: str = ""


class Stability(Experiment):
    """The hours of each freeze–thaw cycle."""

    frozen_h: PositiveFloat | None = None
    thawed_h: PositiveFloat | None = None


class ValidationExperiments(Section):
    selectivity: Selectivity | None = None
    carry_over: CarryOver | None = None
    linearity: Linearity | None = None
    accuracy_precision: AccuracyPrecision | None = None
    signal_to_noise: Experiment | None = None
    matrix_effect: Experiment | None = None
    stability: Stability | None = None
    dilution: Experiment | None = None
    reference_materials: Experiment | None = None


class CapabilityExperiment(Experiment):
    """`days` stands in for a `day` column that the table lacks."""

    days: PositiveInt | None = None


class LobLod(CapabilityExperiment):
    lob: Annotated[Literal["nonparametric", "parametric"], AnySpelling] = "nonparametric"
    lod: Annotated[Literal["classical", "nonparametric"], AnySpelling] = "classical"
    round_lob: int | None = Field(default=None, ge=0, le=12)
    transform: Annotated[Transform, AnySpelling] = "none"


class PrecisionProfile(CapabilityExperiment):
    model: Annotated[ProfileModel, AnySpelling] = "quadratic"
    lob: NonNegativeFloat | None = None
    replicates: PositiveInt | None = None


class Probit(CapabilityExperiment):
    samples: PositiveInt | None = None
    negative_samples: PositiveInt | None = None


class TotalError(CapabilityExperiment):
    goal_pct: PositiveFloat
    model: Annotated[Literal["westgard", "rms"], AnySpelling] = "westgard"
    profile: bool = False


class CvTarget(CapabilityExperiment):
    goal_pct: PositiveFloat
    replicates: PositiveInt | None = None


class Claim(CapabilityExperiment):
    claim: NonNegativeFloat
    samples: PositiveInt | None = None


class LoqClaim(CapabilityExperiment):
    allowed_error_pct: PositiveFloat
    samples: PositiveInt | None = None
    claim: PositiveFloat | None = None


class CapabilityExperiments(Section):
    lob_lod: LobLod | None = None
    precision_profile: PrecisionProfile | None = None
    probit: Probit | None = None
    loq_total_error: TotalError | None = None
    loq_cv: CvTarget | None = None
    lob_claim: Claim | None = None
    lod_claim: Claim | None = None
    loq_claim: LoqClaim | None = None


class Chromatogram(Section):
    """A PNG or JPEG picture for the report, where the study has no runs to draw from."""

    image: Name
    caption: Name


class _Study(Section):
    """`analyte` names the analyte of tables that have no such column."""

    format: FormatOne = 1
    name: str = ""
    analyte: str = ""
    unit: str = ""
    method: str | None = None
    batches: Batches = ()
    laboratory: str = ""
    matrix: str = ""
    instrument: str = ""
    dates: str = ""
    names_zh: dict[str, str] = Field(default_factory=dict)
    chromatograms: tuple[Chromatogram, ...] = ()
    exclusions_approved_by: str = ""


class ValidationStudy(_Study):
    standard: Literal["sf-t-0063"]
    purpose: Annotated[Purpose, AnySpelling]
    lc_ms: bool = True
    experiments: ValidationExperiments
    lod_procedure: Procedure | None = None
    loq_procedure: Procedure | None = None

    @property
    def lod_by(self) -> Procedure:
        """Unless the study chooses, S/N where that was measured."""
        default: Procedure = (
            "signal_to_noise" if self.experiments.signal_to_noise else "calibration"
        )
        return self.lod_procedure or default


class CapabilityStudy(_Study):
    standard: Literal["ws-t-514"]
    alpha: Risk = 0.05
    beta: Risk = 0.05
    experiments: CapabilityExperiments


Study = ValidationStudy | CapabilityStudy


def _filled(keys: Any) -> Any:
    """A key that was left empty says nothing."""
    return {k: v for k, v in keys.items() if v is not None} if isinstance(keys, dict) else keys


def load_study(path: Path) -> Study:
    data: dict[str, Any] = _filled(read_yaml(path))
    data["standard"] = str(data.get("standard", "")).strip().lower()
    if data["standard"] not in ("sf-t-0063", "ws-t-514"):
        raise InputError(
            message(
                '{file}, standard: "{standard}" is unknown. Write sf-t-0063 or ws-t-514.',
                file=path.name,
                standard=data["standard"],
            )
        )
    if isinstance(data.get("experiments"), dict):
        data["experiments"] = {
            name: _filled(own or {}) for name, own in data["experiments"].items()
        }
    study: Study
    if data["standard"] == "sf-t-0063":
        study = parse_document(data, ValidationStudy, path.name)
    else:
        study = parse_document(data, CapabilityStudy, path.name)
    problems = (
        []
        if experiments_of(study)
        else [message("{file}, experiments: there are none. Add one.", file=path.name)]
    )
    for name, experiment in experiments_of(study).items():
        if bool(experiment.table) == bool(experiment.batches) and (
            experiment.table or not study.batches
        ):
            problems.append(
                message(
                    "{file}, experiments, {name}: give it either a `table` or `batches`.",
                    file=path.name,
                    name=name,
                )
            )
    if problems:
        raise InputError(*problems)
    return study


def experiments_of(study: Study) -> dict[str, Experiment]:
    return {name: experiment for name, experiment in study.experiments if experiment is not None}
