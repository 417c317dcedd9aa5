"""What holds for every YAML format: no unknown keys, no NaN, no change after loading."""

import unicodedata
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _plain_choice(value: object) -> object:
    if not isinstance(value, str):
        return value
    word = unicodedata.normalize("NFKC", value).strip().lower().replace("^", "")
    return word.replace("ms/ms", "msms").replace("-", "_").replace(" ", "_").replace("μ", "u")


AnySpelling = BeforeValidator(_plain_choice)
"""Lets a choice be typed as `LC`, `MS/MS`, `1/x²` or `single point`."""

FormatOne = Annotated[Literal[1], BeforeValidator(lambda value: 1 if value == "1" else value)]
Name = Annotated[str, Field(min_length=1)]


class Section(BaseModel):
    """A mapping in one of our YAML files."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        defer_build=True,
    )
