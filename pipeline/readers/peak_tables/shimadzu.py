"""Shimadzu LabSolutions and GCMSsolution: the section layout, the browser's, and Insight's one table."""

from collections.abc import Iterator, Sequence
from pathlib import PureWindowsPath

from pipeline.errors import InputError
from pipeline.files.grid import Grid
from pipeline.messages import message
from pipeline.readers.peak_tables.entries import Entry, no_table
from pipeline.readers.peak_tables.flat import Layout, blocks, entries, table
from pipeline.readers.runs.shimadzu import sections

_LAYOUT = Layout(
    "Shimadzu LabSolutions",
    {
        "file": "Data Filename|Data File Name|数据文件名",
        "sample": "Sample Name|样品名",
        "analyte": "Name|Compound Name|化合物名",
        "ion": "m/z|Mass",
        "rt_min": "Ret.Time|R.Time|Found RT|保留时间",
        "start_min": "Start Time|Peak Start|I.Time",
        "end_min": "End Time|Peak End|F.Time",
        "area": "Area|面积|峰面积",
        "height": "Height|峰高",
        "sn": "S/N",
    },
    marks="Data Filename|Found RT",
    qualifiers={
        "ion": "Ref.Ion{n} m/z|Ref.{n} m/z|Ref {n} m/z",
        "area": "Ref.Ion{n} Area|Ref.{n} Area|Ref {n} Area",
        "ratio": "Ref.Ion{n} Ratio|Ref.{n} Act%|Ref {n} Actual Ratio",
    },
    standard={"area": "ISTD Area", "rt_min": "ISTD Ret.Time", "height": "ISTD Height"},
)
_STATISTICS = (
    "Average",
    "%RSD",
    "Maximum",
    "Minimum",
    "Std. Dev.",
    "平均",
    "最大",
    "最小",
    "标准偏差",
)


def read(grids: Sequence[Grid]) -> Iterator[Entry | str]:
    for grid in grids:
        first = next((row for row in grid.rows if any(row)), [""])
        if first[0] == "[Header]":
            yield from _read_sections(grid)
        elif first[0] == "ID#" and not any(first[2:]):
            yield from _read_browser(grid)
        else:
            for _, header, end in blocks([grid], _LAYOUT):
                yield from entries(table(grid, header, end, _LAYOUT))


def _read_sections(grid: Grid) -> Iterator[Entry | str]:
    """Several runs may follow one another, each from its own [Header]."""
    file, parts = "", sections(grid)
    wanted = ("MS Quantitative Results", "Compound Results")
    if not any(part.title.startswith(wanted) for part in parts):
        wanted = ("Peak Table", "MC Peak Table")
    for part in parts:
        if part.title == "Header":
            file = PureWindowsPath(part.facts.get("Data File Name", "")).name
        header = next(
            (i for i in range(part.start, part.end) if grid.rows[i][:1] in (["ID#"], ["Peak#"])),
            None,
        )
        if header is not None and part.title.startswith(wanted):
            sheet = table(grid, header, part.end, _LAYOUT, ["file"])
            stated = part.facts.get("# of IDs") or part.facts.get("# of Peaks", "")
            if stated.isdecimal() and len(sheet.rows) < int(stated):
                yield _rows_missing(grid, header, part.end, len(sheet.rows), int(stated))
            yield from entries(sheet, file=file or grid.name)


def _rows_missing(grid: Grid, header: int, end: int, found: int, stated: int) -> str:
    """Rows are deleted whole. A file that was cut short ends in a part of one."""
    if end == len(grid.rows) and 0 < len(grid.rows[-1]) < len(grid.rows[header]):
        raise InputError(
            message(
                "{file}, row {row}: the table is cut short. Export it again.",
                file=grid.name,
                row=end,
            )
        )
    return message(
        "{file}, row {row}: this table has {found} of the {stated} rows that it states. The others "
        "count as not acquired. If they were not deleted on purpose, export the table again.",
        file=grid.name,
        row=header + 1,
        found=found,
        stated=stated,
    )


def _read_browser(grid: Grid) -> Iterator[Entry | str]:
    starts = [index for index, row in enumerate(grid.rows) if row[:1] == ["ID#"]]
    for start, end in zip(starts, [*starts[1:], len(grid.rows)], strict=True):
        if end - start < 3 or len(grid.rows[start + 1]) < 2:
            yield no_table(grid, start)
            continue
        sheet = table(grid, start + 2, end, _LAYOUT, ["analyte"])
        rows = [
            row for row in sheet.rows if not set(grid.rows[row.number - 1][:2]) & set(_STATISTICS)
        ]
        yield from entries(sheet, grid.rows[start + 1][1], rows=rows)
