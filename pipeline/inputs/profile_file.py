"""The profile file: a laboratory's way of integrating each compound. It holds settings only."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from pipeline.errors import InputError
from pipeline.files.yaml_file import read_yaml
from pipeline.inputs.documents import parse_document
from pipeline.inputs.schema import AnySpelling, FormatOne, Name, Section
from pipeline.messages import message

Baseline = Literal["automatic", "drop", "valley", "horizontal"]
LEAST_WIDTHS, MOST_WIDTHS = 0.5, 8
Widths = Annotated[float, Field(ge=LEAST_WIDTHS, le=MOST_WIDTHS)]
Share = Annotated[float, Field(ge=0, le=1)]


class Neighbour(Section):
    """Another peak of the quantifier. `height` is in heights of the compound's own peak, and serves
    to know it again. One that is `counted` is integrated with the compound."""

    offset_min: float
    height: PositiveFloat
    counted: bool = False


class TaughtCompound(Section):
    """`rt`, `width_s` and `neighbours` say which peak of the quantifier `ion` it is.

    Its bounds lie `start_widths` before its apex and `end_widths` after it, in the peak's own
    widths at half height. One that is left out is found automatically. When they were taught, the
    trace stood at most `start_height` and `end_height` high there, in heights of the peak. Those
    move no bound, and serve to know a peak of another shape.
    """

    name: Name
    ion: str
    rt: PositiveFloat
    width_s: PositiveFloat
    neighbours: tuple[Neighbour, ...] = ()
    start_widths: Widths | None = None
    end_widths: Widths | None = None
    baseline: Annotated[Baseline, AnySpelling] = "automatic"
    start_height: Share | None = None
    end_height: Share | None = None

    @property
    def counted(self) -> list[Neighbour]:
        return [neighbour for neighbour in self.neighbours if neighbour.counted]

    @property
    def is_automatic(self) -> bool:
        return (self.start_widths, self.end_widths, self.baseline) == (None, None, "automatic")

    @model_validator(mode="after")
    def _counted_within_bounds(self) -> Self:
        for neighbour in self.neighbours:
            widths = self.start_widths if neighbour.offset_min < 0 else self.end_widths
            if neighbour.counted and (widths is None or not neighbour.offset_min):
                raise ValueError(
                    message(
                        "a counted neighbour needs an offset, and start_widths or end_widths on that side"
                    )
                )
        return self


class StoredProfile(Section):
    """`revision` counts the times it was saved. `assay` holds the second instrument's compounds,
    and `left_alone` the names of those that could not be taught."""

    format: FormatOne
    revision: PositiveInt = 1
    method: Name
    compounds: tuple[TaughtCompound, ...] = ()
    assay: tuple[TaughtCompound, ...] = ()
    left_alone: tuple[str, ...] = ()

    def by_instrument(self) -> list[dict[str, TaughtCompound]]:
        """By name, for the instrument that identifies and for the assay's."""
        return [{c.name: c for c in own} for own in (self.compounds, self.assay)]

    @model_validator(mode="after")
    def _each_compound_once(self) -> Self:
        for compounds in (self.compounds, self.assay):
            for name, count in Counter(compound.name for compound in compounds).items():
                if count > 1:
                    raise ValueError(message('"{name}" is there twice. Remove one', name=name))
        return self


def read_profile(path: Path) -> StoredProfile:
    data = read_yaml(path)
    if "method" not in data:
        raise InputError(
            message("{file}: this is no profile. Make one with `toxpeak teach`.", file=path.name)
        )
    return parse_document(data, StoredProfile, path.name)
