"""Skyline reports, with molecule or peptide column names, plain or pivoted by replicate."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pipeline.files.decode import fold
from pipeline.files.grid import Grid
from pipeline.files.sheet import Sheet
from pipeline.readers.peak_tables.entries import Entry
from pipeline.readers.peak_tables.flat import Layout, blocks, entries, table

_LAYOUT = Layout(
    "Skyline",
    {
        "file": "Replicate Name|Replicate",
        "sample": "File Name|Sample Name",
        "analyte": "Molecule Name|Molecule|Peptide Modified Sequence|Peptide Sequence|Peptide|Modified Sequence"
        "|Precursor Ion Name|Precursor Name",
        "q1": "Precursor Mz",
        "q3": "Product Mz",
        "rt_min": "Retention Time|Best Retention Time|Molecule Retention Time|Peptide Retention Time",
        "start_min": "Start Time|Min Start Time",
        "end_min": "End Time|Max End Time",
        "area": "Area|Total Area|Total Area Fragment|Total Area MS1",
        "height": "Height|Max Height",
    },
    marks="Replicate|Molecule|Peptide|Precursor Mz|Product Mz",
)
_BY_REPLICATE = [
    heading
    for name in ("rt_min", "start_min", "end_min", "area", "height")
    for heading in _LAYOUT.columns[name].split("|")
]
_PIVOTED_AREA = re.compile(r"(.+?) (?:Total )?Area")


def read(grids: Sequence[Grid]) -> Iterator[Entry]:
    for grid in grids:
        first = grid.rows[0] if grid.rows else []
        pivoted = "analyte" in _LAYOUT.namer(first) and any(map(_PIVOTED_AREA.fullmatch, first))
        found = list(blocks([grid], _LAYOUT)) or [(grid, 0, None)] * pivoted
        yield from (entry for _, header, end in found for entry in _read(grid, header, end))


def _read(grid: Grid, header: int, end: int | None) -> Iterator[Entry]:
    headings = grid.rows[header]
    replicates = dict.fromkeys(m[1] for h in headings if (m := _PIVOTED_AREA.fullmatch(h)))
    if "area" in _LAYOUT.namer(headings) or not replicates:
        yield from _entries(table(grid, header, end, _LAYOUT))
        return
    for replicate in replicates:
        names = {f"{replicate} {column}": column for column in _BY_REPLICATE}
        rows = [*grid.rows[:header], [names.get(h, h) for h in headings], *grid.rows[header + 1 :]]
        yield from _entries(
            table(replace(grid, rows=rows), header, end, _LAYOUT, ["file"]), replicate
        )


def _entries(sheet: Sheet, file: str = "") -> Iterator[Entry]:
    """A total repeats in each transition's row, and is the area of none of them."""
    is_total = fold(sheet.headings["area"]).startswith("totalarea")
    return (replace(entry, ion="") if is_total else entry for entry in entries(sheet, file=file))
