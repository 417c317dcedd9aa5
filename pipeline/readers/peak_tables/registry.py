"""Which program wrote a peak table, decided by its content."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.grid import read_grids
from pipeline.inputs.method import PeakTableSettings
from pipeline.messages import joined, message
from pipeline.peak_table import MAPPED_TABLE, OWN_TABLE
from pipeline.readers.peak_tables import masshunter, own, sciex, shimadzu, skyline, thermo, waters
from pipeline.readers.peak_tables.entries import Entry, ExportFormat

FORMATS = (
    ExportFormat("Agilent MassHunter", masshunter.read),
    ExportFormat("Waters TargetLynx", waters.read),
    ExportFormat("Shimadzu LabSolutions", shimadzu.read),
    ExportFormat("Thermo Xcalibur", thermo.read_xcalibur),
    ExportFormat(OWN_TABLE, own.read),
    ExportFormat("Sciex Analyst", sciex.read_analyst),
    ExportFormat("Sciex MultiQuant/OS", sciex.read_multiquant),
    ExportFormat("Thermo TraceFinder", thermo.read_tracefinder),
    ExportFormat("Skyline", skyline.read),
)


class NotAnExportError(InputError):
    """The file is a table, but no peak table that we know."""


@dataclass(frozen=True, slots=True)
class Export:
    format: str
    entries: list[Entry]
    warnings: tuple[str, ...] = ()


def read_export(
    path: Path, settings: PeakTableSettings | None = None, needs_ion: bool = True
) -> Export:
    grids = read_grids(path, strict=False)
    if grids[0].cut_short:
        raise InputError(
            message(
                "{file}, row {row}: the file stops in the middle of this row. Export or copy it again.",
                file=path.name,
                row=len(grids[0].rows),
            )
        )
    ours = ExportFormat(OWN_TABLE, lambda found: own.read(found, needs_ion))
    formats = [ours if known.name == OWN_TABLE else known for known in FORMATS]
    if settings and settings.columns:
        formats = [ExportFormat(MAPPED_TABLE.en, lambda found: own.read_mapped(found, settings))]
    for candidate in formats:
        found = list(candidate.read(grids))
        if entries := [entry for entry in found if isinstance(entry, Entry)]:
            warnings = tuple(warning for warning in found if isinstance(warning, str))
            return Export(candidate.name, _with_real_qualifiers(entries), warnings)
    programs = joined(candidate.name for candidate in FORMATS if candidate.name != OWN_TABLE)
    raise NotAnExportError(
        message(
            "{file}: it holds no peaks in a layout that toxpeak knows. Export a table from "
            "{programs}; or head the columns file, analyte, ion, rt_min, area; or map them under "
            "peak_table in the method.",
            file=path.name,
            programs=programs,
        )
    )


def _with_real_qualifiers(entries: list[Entry]) -> list[Entry]:
    """Programs write empty columns for qualifiers that a compound lacks, and leave out the m/z of
    one that it has where it has no peak. The compound's other rows tell the two apart."""
    ions, used = defaultdict[tuple[str, int], set[str]](set), set()
    for entry in entries:
        if entry.order and (entry.ion or entry.values.get("area")):
            used.add((entry.analyte, entry.order))
            ions[entry.analyte, entry.order] |= {entry.ion} - {""}
    kept = [entry for entry in entries if not entry.order or (entry.analyte, entry.order) in used]
    for entry in kept:
        if entry.order and not entry.ion and len(known := ions[entry.analyte, entry.order]) == 1:
            entry.ion = next(iter(known))
    return kept
