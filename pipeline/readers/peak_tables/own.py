"""Our own peak table, and any other table through the method's column mapping."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

from pipeline.files.grid import Grid
from pipeline.files.sheet import Row, Sheet, by_aliases, find_sheet
from pipeline.inputs.method import PeakTableSettings
from pipeline.messages import message
from pipeline.peak_table import TEXT_COLUMNS, Peak, read_signals
from pipeline.readers.peak_tables.entries import Entry, Place, expect_measures, ion_text
from pipeline.readers.peak_tables.flat import entries

_WORDS = (*TEXT_COLUMNS, "flags")
_NUMBERS = tuple(field.name for field in fields(Peak) if field.name not in _WORDS)
_MASSES = ("q1", "q3")
_MAY_BE_NEGATIVE = ("baseline_start", "baseline_end", "start_min", "noise_start_min", "tailing")
_namer = by_aliases(
    dict.fromkeys((*_WORDS, *_NUMBERS, *_MASSES), ())
    | {
        "file": ("文件名", "文件", "数据文件"),
        "analyte": ("目标物", "化合物", "分析物"),
        "ion": ("离子", "离子对"),
        "rt_min": ("保留时间",),
        "area": ("峰面积", "面积"),
        "height": ("峰高",),
        "sn": ("s/n", "信噪比"),
    }
)


def read(grids: Sequence[Grid], needs_ion: bool = True) -> Iterator[Entry]:
    """Two of our three naming columns make a table ours; a missing one is then reported.

    Unless it `needs_ion`, `q1` and `q3` may name the ion; with none of them, it is the quantifier.
    """
    heads = (set(_namer(row)) for grid in grids for row in grid.rows[:30])
    if not any(len({"file", "analyte", "ion"} & head) >= 2 for head in heads):
        return
    sheet = find_sheet(grids, _namer, ("file", "analyte", *["ion"] * needs_ion, "rt_min", "area"))
    expect_measures(sheet)
    for row in sheet.rows:
        if not (row["file"] and row["analyte"]):
            sheet.complain(
                row, message("the file or the analyte is empty. Fill it in, or delete the row.")
            )
        values = {name: _number(sheet, row, name) for name in _NUMBERS if row[name]}
        if values.get("points"):
            values["points"] = int(values["points"] or 0)
        _check_signals(sheet, row)
        masses = {q: sheet.number(row, q) for q in _MASSES if "ion" not in sheet.headings}
        yield Entry(
            Place(sheet.name, row.number),
            row["file"],
            row["analyte"],
            row["ion"] or ion_text("", masses),
            values=values | {name: row[name] for name in ("sn_definition", "raw_signals")},
            flags=tuple(row["flags"].replace(";", " ").split()),
        )
    sheet.raise_problems()


def _check_signals(sheet: Sheet, row: Row) -> None:
    try:
        read_signals(row["raw_signals"])
    except ValueError:
        sheet.complain(row, message("raw_signals is not as toxpeak wrote it. Restore the cell."))


def _number(sheet: Sheet, row: Row, name: str) -> float | None:
    """An empty area means "no peak", so an error value must not pass for one."""
    if row[name].startswith("#") and row[name] != "#N/A":
        sheet.complain(
            row,
            message(
                '{name} holds the spreadsheet error "{cell}". Correct it.',
                name=name,
                cell=row[name],
            ),
        )
    value = sheet.number(row, name)
    if value is not None and value < 0 and name not in _MAY_BE_NEGATIVE:
        sheet.complain(
            row,
            message(
                "{name} is {cell}. It cannot be negative; leave it empty for no peak.",
                name=name,
                cell=row[name],
            ),
        )
    return value


def read_mapped(grids: Sequence[Grid], settings: PeakTableSettings) -> Iterator[Entry]:
    columns: dict[str, str] = {"file": "file", "analyte": "analyte", "area": "area"}
    columns |= {str(ours): theirs for ours, theirs in settings.columns.items()}
    theirs = list(columns.values())
    sheet = find_sheet(grids, by_aliases(dict.fromkeys(theirs, ())), theirs)
    sheet.headings = {ours: sheet.headings[name] for ours, name in columns.items()}
    sheet.rows = [
        Row(row.number, {ours: row[name] for ours, name in columns.items()}) for row in sheet.rows
    ]
    sheet.times_in_seconds = settings.time_unit == "s"
    yield from entries(sheet)
