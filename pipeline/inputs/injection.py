"""One row of the sequence sheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from pipeline.text import Text

InjectionType = Literal["sample", "blank", "solvent", "spike", "standard", "calibrator", "qc"]
Purpose = Literal["identification", "assay", "preanalysis"]

EVERY_ANALYTE = ""
"""The key of a level or an exclusion that holds for all analytes."""

RUN_EXTENSIONS = (
    *(".mzml", ".mzml.gz", ".mzxml", ".mzxml.gz", ".cdf", ".nc", ".ch", ".ms", ".d"),
    *(".txt", ".csv", ".tsv", ".wiff", ".wiff2", ".raw", ".lcd", ".qgd", ".gcd"),
)
"""In the order in which they are tried when a sheet leaves the extension out."""
_RUN_EXTENSION = re.compile(f"(?i)(?:{'|'.join(map(re.escape, RUN_EXTENSIONS))})$")


@dataclass(frozen=True, slots=True, kw_only=True)
class Injection:
    """An injection. `file` is as the sheet spells it, and is its name in every table.

    `purpose` matters only to a method with an `assay`: `assay` and `preanalysis` rows ran on the
    second instrument. `levels` holds nominal concentrations and `exclusions` the user's reasons,
    each by analyte name. `extra` holds the sheet's other columns by lower-case name.

    `matrix` and `curve` (the name of the row's calibration set) are empty where the sheet gives
    none. `dilution` is the specimen's; `extract_dilution` is the extract's, internal standard
    included. `additions` are a standard addition's added concentrations, by analyte name. A
    `double_blank` is a blank that is meant to have no internal standard. `absent` names the
    analytes of which this row is not a level. `acquired` is the run's own time stamp, else the
    sheet's; it has no zone, and a batch's stamps can be compared. `same_run_as` names the other
    rows' files whose runs are the same, byte for byte. `doubts` are those of the batch's
    `sheet_doubts` that are about this row. `instrument` is the run's own word, else the sheet's.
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
    matrix: str = ""
    curve: str = ""
    extract_dilution: float = 1.0
    additions: Mapping[str, float] = field(default_factory=dict)
    double_blank: bool = False
    absent: frozenset[str] = frozenset()
    acquired: datetime | None = None
    same_run_as: tuple[str, ...] = ()
    case_number: str = ""
    client: str = ""
    doubts: tuple[Text, ...] = ()
    instrument: str = ""

    def level(self, analyte: str) -> float | None:
        if analyte in self.absent:
            return None
        return self.levels.get(analyte, self.levels.get(EVERY_ANALYTE))

    def added(self, analyte: str) -> float | None:
        """What standard addition put into this aliquot; None if the sheet says nothing."""
        return self.additions.get(analyte, self.additions.get(EVERY_ANALYTE))

    def exclusion(self, analyte: str) -> str | None:
        """Why the user excluded this injection for `analyte`; None if it counts."""
        return self.exclusions.get(analyte) or self.exclusions.get(EVERY_ANALYTE)


def stem(file: str) -> str:
    """A run's name without folder and extension; for a sample inside a file, that sample's name.

    >>> stem("D:\\\\data\\\\Cal 0.5.mzML.gz"), stem("cal_0.5"), stem("batch.wiff#24/007")
    ('Cal 0.5', 'cal_0.5', '24/007')
    """
    if sample := re.fullmatch(r"(?is).*?\.wiff2?#(.*)", file):
        return sample[1].strip()
    return _RUN_EXTENSION.sub("", re.split(r"[\\/]", file.rstrip("\\/"))[-1]).strip()
