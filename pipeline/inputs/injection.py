"""One row of the sequence sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

InjectionType = Literal["sample", "blank", "solvent", "spike", "standard", "calibrator", "qc"]
Purpose = Literal["identification", "assay", "preanalysis"]

EVERY_ANALYTE = ""
"""The key of a level or an exclusion that holds for all analytes."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Injection:
    """An injection. `file` is as the sheet spells it, and is its name in every table.

    `purpose` matters only to a method with an `assay`: `assay` and `preanalysis` rows ran on the
    second instrument. `levels` holds nominal concentrations and `exclusions` the user's reasons,
    each by analyte name. `extra` holds the sheet's other columns by lower-case name.
    """

    file: str
    type: InjectionType
    sample: str
    aliquot: str = "1"
    levels: Mapping[str, float] = field(default_factory=dict)
    dilution: float = 1.0
    mass_mg: float | None = None
    volume_ml: float | None = None
    purpose: Purpose = "identification"
    exclusions: Mapping[str, str] = field(default_factory=dict)
    extra: Mapping[str, str] = field(default_factory=dict)
    row: int = 0

    def level(self, analyte: str) -> float | None:
        return self.levels.get(analyte, self.levels.get(EVERY_ANALYTE))

    def exclusion(self, analyte: str) -> str | None:
        """Why the user excluded this injection for `analyte`; None if it counts."""
        return self.exclusions.get(analyte) or self.exclusions.get(EVERY_ANALYTE)
