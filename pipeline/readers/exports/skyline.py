"""Skyline reports, with molecule or peptide column names, plain or pivoted by replicate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pipeline.files.decode import fold
from pipeline.files.grid import Grid
from pipeline.readers.exports.entries import Entry
from pipeline.readers.exports.flat import Layout, blocks, entries, table

_LAYOUT = Layout(
    "Skyline",
    {
        "file": "Replicate Name|Replicate",
        "sample": "File Name|Sample Name",
        "analyte": "Molecule Name|Molecule|Peptide Modified Sequence|Peptide Sequence|Peptide|Modified Sequence",
        "q1": "Precursor Mz",
        "q3": "Product Mz",
        "rt_min": "Retention Time|Best Retention Time|Molecule Retention Time|Peptide Retention Time",
        "start_min": "Start Time|Min Start Time",
        "end_min": "End Time|Max End Time",
        "area": "Area|Total Area",
        "height": "Height|Max Height",
    },
    marks="Replicate|Molecule|Peptide|Precursor Mz|Product Mz",
)
_BY_REPLICATE = ("Retention Time", "Start Time", "End Time", "Area", "Height")


def read(grids: Sequence[Grid]) -> Iterator[Entry]:
    for grid, header, end in blocks(grids, _LAYOUT):
        headings = grid.rows[header]
        replicates = [h[: -len("Area")].strip() for h in headings if h.endswith(" Area")]
        if "area" in _LAYOUT.namer(headings) or not replicates:
            sheet = table(grid, header, end, _LAYOUT)
            is_total = fold(sheet.headings["area"]) == "totalarea"
            # A total repeats in each transition's row, and is the area of none of them.
            yield from (replace(entry, ion="") if is_total else entry for entry in entries(sheet))
            continue
        for replicate in replicates:
            names = {f"{replicate} {column}": column for column in _BY_REPLICATE}
            rows = [
                *grid.rows[:header],
                [names.get(h, h) for h in headings],
                *grid.rows[header + 1 :],
            ]
            yield from entries(
                table(replace(grid, rows=rows), header, end, _LAYOUT, ["file"]), file=replicate
            )
