"""Thermo TraceFinder, and Xcalibur's Excel reports."""

import re
from collections.abc import Iterator, Sequence

from pipeline.files.grid import Grid
from pipeline.readers.peak_tables.entries import Entry, Place
from pipeline.readers.peak_tables.flat import Layout, blocks, entries, table

_TRACEFINDER = Layout(
    "Thermo TraceFinder",
    {
        "file": "Filename|Sample Raw File Name",
        "sample": "Sample Name|Sample ID",
        "analyte": "Compound|Compound Name",
        "ion": "m/z (Expected)|Quan Mass",
        "mz": "m/z (Apex)",
        "rt_min": "Actual RT|Peak Apex RT",  # "RT" is the expected time
        "area": "Area|Peak Area|Total Area",
        "height": "Height|Peak Height",
        "sn": "S/N",
        "label": "Peak Label",
        "manual": "Integration Mode",
    },
    marks="Filename|Actual RT|Peak Label|Sample Raw File Name",
)
_XCALIBUR = Layout(
    "Thermo Xcalibur",
    {
        "file": "Filename",
        "sample": "Sample Name|Sample ID",
        "rt_min": "RT",
        "start_min": "Start Time",
        "end_min": "End Time",
        "area": "Area",
        "height": "Height",
        "sn": "S/N",
    },
    marks="Filename",
    standard={"area": "ISTD Area", "height": "ISTD Ht"},
)


def read_tracefinder(grids: Sequence[Grid]) -> Iterator[Entry]:
    """`T1` is the quantifier's peak, and `T1C2` its second confirming peak."""
    for grid, header, end in blocks(grids, _TRACEFINDER):
        if not {"analyte", "label", "rt_min"} & set(_TRACEFINDER.namer(grid.rows[header])):
            continue
        sheet = table(grid, header, end, _TRACEFINDER)
        labels = {Place(sheet.name, row.number): row["label"] for row in sheet.rows}
        for entry in entries(sheet):
            label = re.fullmatch(r"T1|(?:T1)?C(\d)", labels[entry.place])
            entry.order = int(label[1] or 0) if label else None
            yield entry


def read_xcalibur(grids: Sequence[Grid]) -> Iterator[Entry]:
    """One worksheet for each component, with its name under `Component Name`."""
    for grid in grids:
        firsts = [row[0] if row else "" for row in grid.rows]
        headers = _XCALIBUR.headers(grid) if "Component Name" in firsts[:10] else []
        if headers and headers[0] > firsts.index("Component Name") + 1:
            end = firsts.index("Created By:") if "Created By:" in firsts else None
            name = firsts[firsts.index("Component Name") + 1] or grid.title
            yield from entries(table(grid, headers[0], end, _XCALIBUR, ["analyte"]), name)
