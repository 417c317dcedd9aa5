"""The `integration` section of a method. Whatever it leaves out is learnt from the batch."""

from typing import Literal, Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from pipeline.inputs.schema import Section
from pipeline.messages import message

NoiseDefinition = Literal["2H/h", "H/h", "rms"]


class IntegrationSettings(Section):
    """Overrides for a whole method, or for one compound. Widths are at half height."""

    peak_width_s: PositiveFloat | None = None
    smoothing_s: NonNegativeFloat | None = None
    search_min: PositiveFloat | None = None
    window: tuple[NonNegativeFloat, PositiveFloat] | None = None
    baseline_depth: NonNegativeFloat | None = None
    shoulders: Literal["drop", "skim"] | None = None
    sn_definition: NoiseDefinition | None = None
    noise_window: tuple[NonNegativeFloat, PositiveFloat] | None = None
    saturation: PositiveFloat | None = None

    @model_validator(mode="after")
    def _windows_run_forwards(self) -> Self:
        for window in (self.window, self.noise_window):
            if window and window[0] >= window[1]:
                raise ValueError(
                    message("a window is [start, end] in minutes, with the start first")
                )
        return self

    def over(self, general: "IntegrationSettings") -> "IntegrationSettings":
        """These settings, with `general` filling in what they leave out."""
        if not self.model_fields_set:
            return general
        return general.model_copy(update=self.model_dump(exclude_none=True))
