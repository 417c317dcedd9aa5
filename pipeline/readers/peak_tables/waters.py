"""Waters TargetLynx and QuanLynx summary reports, by compound or by sample."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pipeline.files.grid import Grid
from pipeline.readers.peak_tables.entries import Entry, no_table
from pipeline.readers.peak_tables.flat import Layout, entries, table

_TITLE = re.compile(
    r"Compound \d+: *(?P<compound>.*)|Sample Name: *(?P<sample>.*?)(?: +Sample ID:.*)?|Name: *(?P<name>.*?), Date:.*"
)


def _numbered(*words: str) -> str:
    """The ordinal sign comes as º, as ° or as ?, by the code pages that the file went through."""
    return "|".join(
        f"{{n}}{sign} {word}" for word in words for sign in ("º", "°", "?", "\ufffd", "")
    )


_BY_COMPOUND = Layout(
    "Waters TargetLynx",
    {
        "file": "Name",
        "sample": "Sample Text|ID",
        "ion": "Trace|Quan Trace",
        "rt_min": "RT",
        "start_min": "Peak Start Time",
        "end_min": "Peak End Time",
        "area": "Area",
        "height": "Height",
        "sn": "S/N|Sig/Noise",
        "mz": "Found Mass",
    },
    qualifiers={
        "ion": _numbered("Trace"),
        "area": _numbered("Area"),
        "height": _numbered("Ht", "Height"),
        "sn": _numbered("S/N", "Sig/Noise"),
    },
    standard={"area": "IS Area", "rt_min": "IS RT", "height": "IS Height"},
)
_BY_SAMPLE = replace(
    _BY_COMPOUND,
    columns={"analyte": "Name"}
    | {k: v for k, v in _BY_COMPOUND.columns.items() if k not in ("file", "sample")},
)


def read(grids: Sequence[Grid]) -> Iterator[Entry | str]:
    for grid in grids:
        lines = [grid.delimiter.join(row).strip(grid.delimiter + " ") for row in grid.rows]
        titles = [
            (index, match) for index, line in enumerate(lines) if (match := _TITLE.fullmatch(line))
        ]
        if not any(re.match(r"Quantify |Compound \d+: ", line) for line in lines[:20]):
            continue
        for (start, title), end in zip(
            titles, [*(index for index, _ in titles[1:]), len(lines)], strict=False
        ):
            header = next(
                (i for i in range(start + 1, end) if sum(map(bool, grid.rows[i])) > 1), None
            )
            if header is None:
                yield no_table(grid, start)
                continue
            if title["compound"]:
                sheet = table(grid, header, end, _BY_COMPOUND, ["analyte"])
            else:
                sheet = table(grid, header, end, _BY_SAMPLE, ["file"])
            rows = [row for row in sheet.rows if sum(map(bool, grid.rows[row.number - 1])) > 1]
            yield from entries(
                sheet, title["compound"] or "", title["sample"] or title["name"] or "", rows
            )
