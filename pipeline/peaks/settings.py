"""The `integration` section of a method. Whatever it leaves out is learnt from the batch."""

from typing import Literal

from pipeline.inputs.schema import Section


class IntegrationSettings(Section):
    """Overrides for a whole method, or for one compound; a compound's own come first."""

    sn_definition: Literal["2H/h", "H/h", "rms"] | None = None
