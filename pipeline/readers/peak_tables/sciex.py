"""Sciex MultiQuant, Sciex OS and Analyst."""

import re
from collections.abc import Iterator, Sequence

from pipeline.files.grid import Grid
from pipeline.readers.peak_tables.entries import Entry
from pipeline.readers.peak_tables.flat import Layout, blocks, entries, table

_MULTIQUANT = Layout(
    "Sciex MultiQuant/OS",
    {
        "sample": "Sample Name|样品名称|Sample ID",
        "file": "Original Filename|File Name|原始文件名",
        "index": "Sample Index|样品索引",
        "analyte": "Component Name|组分名称",
        "group": "Component Group Name|组分组名称",
        "ion": "Mass Info",
        "q1": "Precursor Mass|Precursor (Q1) Mass",
        "q3": "Fragment Mass|Fragment (Q3) Mass",
        "mz": "Found At Mass",
        "rt_min": "Retention Time|保留时间",
        "start_min": "Start Time",
        "end_min": "End Time",
        "area": "Area|面积|峰面积",
        "height": "Height|峰高",
        "sn": "Signal / Noise|信噪比",
        "width": "Width at 50%",
        "manual": "Modified",
    },
    marks="Component Name|组分名称|Mass Info|Original Filename|Signal / Noise",
    standard={
        "area": "IS Area",
        "rt_min": "IS Retention Time",
        "height": "IS Height",
        "sn": "IS Signal / Noise",
    },
)
_ANALYST = Layout(
    "Sciex Analyst",
    {
        "sample": "Sample Name|Sample ID",
        "file": "File Name",
        "analyte": "Analyte Peak Name",
        "ion": "Analyte Mass Ranges",
        "rt_min": "Analyte Retention Time",
        "start_min": "Analyte Start Time",
        "end_min": "Analyte Stop Time",
        "area": "Analyte Peak Area",
        "height": "Analyte Peak Height",
        "sn": "Analyte Signal To Noise",
        "manual": "Record Modified",
    },
    marks="Analyte Peak|Analyte Retention Time",
    standard={
        "area": "IS Peak Area",
        "rt_min": "IS Retention Time",
        "height": "IS Peak Height",
        "sn": "IS Signal To Noise",
    },
)


def read_multiquant(grids: Sequence[Grid]) -> Iterator[Entry]:
    for grid, header, end in blocks(grids, _MULTIQUANT):
        yield from entries(table(grid, header, end, _MULTIQUANT))


def read_analyst(grids: Sequence[Grid]) -> Iterator[Entry]:
    """A table for one analyte has no column for its name; the preamble then gives it."""
    start = 0
    for grid, header, end in blocks(grids, _ANALYST):
        preamble = "\n".join(
            " ".join(row).strip() for row in grid.rows[start if start < header else 0 : header]
        )
        names = re.findall(r"(?m)^Peak Name: *(.+)$(?!\nUse as Internal Standard)", preamble)
        name, start = names[0] if len(names) == 1 else "", header
        sheet = table(grid, header, end, _ANALYST, ["analyte"] if name else [])
        yield from entries(
            sheet, name, rows=[row for row in sheet.rows if row["area"] or row["analyte"]]
        )
