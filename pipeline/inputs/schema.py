"""The common ground of every YAML format: no unknown keys, no NaN, no change after loading."""

from pydantic import BaseModel, ConfigDict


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
