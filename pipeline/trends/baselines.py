"""`baselines.yaml`: a laboratory's stated means and SDs, and the days on which baselines start."""

from datetime import date
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from pipeline.errors import InputError
from pipeline.files.stamps import readings_of
from pipeline.files.yaml_file import read_yaml
from pipeline.inputs.documents import parse_document
from pipeline.inputs.schema import FormatOne, Section
from pipeline.messages import message

_SELECTORS = ("method", "instrument", "analyte", "matrix", "level")


def _day(text: object) -> date:
    if len(readings := readings_of(str(text))) != 1:
        raise ValueError(message("this is not one date. Write it as 2026-03-01"))
    return readings[0].date()


class Baseline(Section):
    """It holds for the charts that fit all it names. With no `mean`, a new one is estimated."""

    method: str | None = None
    instrument: str | None = None
    analyte: str | None = None
    matrix: Annotated[str, AfterValidator(str.casefold)] | None = None
    level: PositiveFloat | None = None
    start: Annotated[date, BeforeValidator(_day)] = Field(date.min, alias="from")
    mean: PositiveFloat | None = None
    sd: PositiveFloat | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        stated = self.mean or self.sd or self.start == date.min
        if stated and not (self.analyte and self.level and self.mean and self.sd):
            raise ValueError(
                message("give analyte, level, mean and sd; or give from, to start a new baseline")
            )
        return self

    @property
    def selectors(self) -> dict[str, object]:
        return self.model_dump(include=set(_SELECTORS), exclude_none=True)

    def fits(self, chart: object) -> bool:
        return all(getattr(self, key) in (None, getattr(chart, key)) for key in _SELECTORS)


class _File(Section):
    format: FormatOne = 1
    baselines: tuple[Baseline, ...]


def read_baselines(path: Path) -> tuple[Baseline, ...]:
    baselines = parse_document(read_yaml(path), _File, path.name).baselines
    seen = dict[object, int]()
    for number, baseline in enumerate(baselines, 1):
        first = seen.setdefault((*baseline.selectors.items(), baseline.start), number)
        if first != number:
            raise InputError(
                message(
                    "{file}: entries {first} and {second} are for the same QC. "
                    "Delete one, or give the later one a date with from.",
                    file=path.name,
                    first=first,
                    second=number,
                )
            )
    return baselines
