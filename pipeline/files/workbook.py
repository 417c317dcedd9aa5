"""Excel workbooks, old and new, as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any, NamedTuple

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.decode import narrow_cell
from pipeline.files.number_formats import as_shown
from pipeline.files.numbers import Exact
from pipeline.messages import message

Rows = list[list[str]]
_Cells = dict[tuple[int, int], str]
"""By row and column, counted from 1."""


class Worksheet(NamedTuple):
    """`comments` are by row and column, counted from 1. `struck_out` are such places too."""

    rows: Rows
    comments: _Cells
    struck_out: frozenset[tuple[int, int]]


def read_workbook(data: bytes, name: str) -> dict[str, Worksheet]:
    """The visible worksheets that hold anything, by title."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            sheets = _read_xlsx(data, name) if data.startswith(b"PK") else _read_xls(data, name)
    except InputError:
        raise
    except Exception as error:  # the libraries raise whatever a damaged file leads them to
        raise InputError(
            message(
                "{name}: the workbook is damaged, protected by a password, or not Excel's ({kind}). "
                "Open it and save it again as xlsx or CSV.",
                name=name,
                kind=type(error).__name__,
            )
        ) from None
    sheets = {title: sheet for title, sheet in sheets.items() if any(map(any, sheet.rows))}
    if not sheets:
        raise InputError(
            message("{name}: the workbook is empty. Save or export it again.", name=name)
        )
    return sheets


def _read_xlsx(data: bytes, name: str) -> dict[str, Worksheet]:
    from openpyxl import load_workbook

    _check_archive(data, name)
    sheets = {}
    for sheet in load_workbook(io.BytesIO(data), data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheets[sheet.title] = _worksheet(sheet, name)
    return sheets


def _check_archive(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        unpacked = sum(member.file_size for member in members)
        limits.check_expansion(name, len(data), unpacked, limits.TABLE_BYTES)
        for member in members:
            xml = archive.read(member).replace(b"\x00", b"")
            if member.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in xml:
                raise InputError(
                    message(
                        "{name}: it declares XML entities. Save it again from Excel.", name=name
                    )
                )
            formula = re.search(
                rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>', xml
            )
            if formula:
                raise InputError(
                    message(
                        "{name}, cell {cell}: its formula has no stored result. Open the workbook in a "
                        "spreadsheet program and save it.",
                        name=name,
                        cell=formula[1].decode(),
                    )
                )
            for first, last in re.findall(rb'<mergeCell ref="[A-Z]+(\d+):[A-Z]+(\d+)"', xml):
                if int(last) - int(first) > 10_000:
                    raise InputError(
                        message("{name}: it merges over 10000 rows. Unmerge the cells.", name=name)
                    )


def _worksheet(sheet: Any, name: str) -> Worksheet:
    # Walking the sheet's rectangle would visit a million rows if a whole column is formatted.
    cells = {
        place: _text(cell.value, cell.number_format)
        for place, cell in sheet._cells.items()
        if cell.value is not None
    }
    merged = [(m.min_row, m.max_row, m.min_col, m.max_col) for m in sheet.merged_cells.ranges]
    return Worksheet(
        _as_rows(cells, merged, name),
        {place: cell.comment.text for place, cell in sheet._cells.items() if cell.comment},
        frozenset(place for place in cells if sheet._cells[place].font.strike),
    )


def _as_rows(cells: _Cells, merged: Iterable[tuple[int, int, int, int]], name: str) -> Rows:
    """A merged cell holds for all its rows. Only a number holds for all its columns too: text
    across columns is a title or a remark."""
    cells = dict(cells)
    for top, bottom, left, right in merged:
        if text := cells.get((top, left)):
            columns = range(left, (right if isinstance(text, Exact) else left) + 1)
            _check_size(bottom, columns[-1], name)
            cells |= {(row, column): text for row in range(top, bottom + 1) for column in columns}
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    _check_size(height, width, name)
    return [[cells.get((r, c), "") for c in range(1, width + 1)] for r in range(1, height + 1)]


def _check_size(height: int, width: int, name: str) -> None:
    if height * width > limits.TABLE_CELLS:
        raise InputError(
            message(
                "{name}: more than the limit of {limit} cells. Split it.",
                name=name,
                limit=limits.TABLE_CELLS,
            )
        )


def _read_xls(data: bytes, name: str) -> dict[str, Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)
    formats = [getattr(book.format_map.get(xf.format_key), "format_str", "") for xf in book.xf_list]
    fonts = {font.font_index for font in book.font_list if font.struck_out}
    struck = {xf.xf_index for xf in book.xf_list if xf.font_index in fonts}

    def text(cell: Any) -> str:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#N/A")
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment.time() if value < 1 else moment
        shown = cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index < len(formats)
        return _text(value, (formats[cell.xf_index] if shown else "") or "")

    def worksheet(sheet: Any) -> Worksheet:
        cells = {
            (row, column): text(cell)
            for row, line in enumerate(sheet.get_rows(), 1)
            for column, cell in enumerate(line, 1)
            if cell.value != ""
        }
        merged = [(top + 1, end, left + 1, right) for top, end, left, right in sheet.merged_cells]
        return Worksheet(
            _as_rows(cells, merged, name),
            {
                (row + 1, column + 1): note.text
                for (row, column), note in sheet.cell_note_map.items()
            },
            frozenset((r, c) for r, c in cells if sheet.cell_xf_index(r - 1, c - 1) in struck),
        )

    return {sheet.name: worksheet(sheet) for sheet in book.sheets() if not sheet.visibility}


def _text(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return as_shown(value, number_format)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return narrow_cell(str(value))
