"""Excel workbooks, old and new, as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.decode import clean, narrow
from pipeline.files.numbers import Exact

Rows = list[list[str]]


def read_workbook(data: bytes, name: str) -> dict[str, Rows]:
    """The visible worksheets that hold anything, by title."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            sheets = _read_xlsx(data, name) if data.startswith(b"PK") else _read_xls(data)
    except InputError:
        raise
    except Exception as error:  # the libraries raise whatever a damaged file leads them to
        raise InputError(
            f"{name}: the workbook is damaged, protected by a password, or not Excel's "
            f"({type(error).__name__}). Open it and save it again as xlsx or CSV."
        ) from None
    sheets = {title: rows for title, rows in sheets.items() if any(map(any, rows))}
    if not sheets:
        raise InputError(f"{name}: the workbook is empty. Save or export it again.")
    return sheets


def _read_xlsx(data: bytes, name: str) -> dict[str, Rows]:
    from openpyxl import load_workbook

    _check_archive(data, name)
    sheets = {}
    for sheet in load_workbook(io.BytesIO(data), data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheets[sheet.title] = _rows_of(sheet, name)
    return sheets


def _check_archive(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        unpacked = sum(member.file_size for member in members)
        limits.check_expansion(name, len(data), unpacked, limits.TABLE_BYTES)
        for member in members:
            xml = archive.read(member).replace(b"\x00", b"")
            if member.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in xml:
                raise InputError(f"{name}: it declares XML entities. Save it again from Excel.")
            formula = re.search(
                rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>', xml
            )
            if formula:
                raise InputError(
                    f"{name}, cell {formula[1].decode()}: its formula has no stored result. "
                    "Open the workbook in a spreadsheet program and save it."
                )
            for first, last in re.findall(rb'<mergeCell ref="[A-Z]+(\d+):[A-Z]+(\d+)"', xml):
                if int(last) - int(first) > 10_000:
                    raise InputError(f"{name}: it merges over 10000 rows. Unmerge the cells.")


def _rows_of(sheet: Any, name: str) -> Rows:
    # Walking the sheet's rectangle would visit a million rows if a whole column is formatted.
    cells = {
        place: _text(cell.value, cell.number_format)
        for place, cell in sheet._cells.items()
        if cell.value is not None
    }
    for merged in sheet.merged_cells.ranges:
        top = cells.get((merged.min_row, merged.min_col))
        if top and merged.min_col == merged.max_col:
            cells |= {
                (row, merged.min_col): top for row in range(merged.min_row, merged.max_row + 1)
            }
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    if height * width > limits.TABLE_CELLS:
        raise InputError(f"{name}: more than the limit of {limits.TABLE_CELLS} cells. Split it.")
    return [[cells.get((r, c), "") for c in range(1, width + 1)] for r in range(1, height + 1)]


def _read_xls(data: bytes) -> dict[str, Rows]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return _text(cell.value, "")

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    return {
        sheet.name: [[text(cell) for cell in row] for row in sheet.get_rows()]
        for sheet in book.sheets()
        if not sheet.visibility
    }


def _text(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        if value != int(value) or abs(value) >= 1e15:
            return Exact(repr(value))
        padded = len(number_format) if re.fullmatch("0+", number_format) else 0
        return Exact(f"{int(value):0{padded}d}")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return clean(narrow(str(value)))
