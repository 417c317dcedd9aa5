"""Any table file as rows of text: CSV, TSV, xlsx or xls, told apart by content."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.csv_out import as_typed
from pipeline.files.decode import decode, narrow_cell
from pipeline.messages import message

_DELIMITERS = ("\t", ";", ",", "|", "，", "；")


@dataclass(frozen=True, slots=True)
class Grid:
    """One worksheet or text file. `rows[0]` is row 1; a workbook has no `delimiter`.

    `cut_short` is set where the text stops in the middle of a row. A workbook's `comments` and
    the cells that are `struck_out` are by row and column, counted from 1.
    """

    name: str
    rows: list[list[str]]
    delimiter: str = ""
    title: str = ""
    cut_short: bool = False
    comments: Mapping[tuple[int, int], str] = field(default_factory=dict)
    struck_out: frozenset[tuple[int, int]] = frozenset()


def read_grids(path: Path, strict: bool = True) -> list[Grid]:
    """Every visible worksheet of a workbook, or the one table of a text file.

    `strict` is as for `decode`.
    """
    data = limits.read_bytes(path, limits.TABLE_BYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x09\x08\x10\x00")):
        from pipeline.files.workbook import read_workbook

        sheets = read_workbook(data, path.name)
        return [
            Grid(
                message('{file}, sheet "{title}"', file=path.name, title=title)
                if len(sheets) > 1
                else path.name,
                sheet.rows,
                title=title,
                comments=sheet.comments,
                struck_out=sheet.struck_out,
            )
            for title, sheet in sheets.items()
        ]
    text = decode(data, path.name, strict)
    if not text.strip():
        raise InputError(
            message("{file}: the file is empty. Save or export it again.", file=path.name)
        )
    if (
        re.match(r"(?i)\s*<(\?xml|!doctype|html|table|meta)", text)
        and path.suffix.lower() == ".xls"
    ):
        raise InputError(
            message(
                "{file}: this is a web page or XML under a workbook's name. Open it in a spreadsheet "
                "program and save it as xlsx.",
                file=path.name,
            )
        )
    return [parse_grid(text, path.name)]


def parse_grid(text: str, name: str) -> Grid:
    declared = re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else _guess_delimiter(text)
    if text.count(delimiter) + text.count("\n") > limits.TABLE_CELLS:
        raise InputError(
            message(
                "{name}: more than the limit of {limit} cells. Split it.",
                name=name,
                limit=limits.TABLE_CELLS,
            )
        )
    try:
        rows = _split(text, delimiter, csv.QUOTE_MINIMAL, strict=True)
    except csv.Error as error:
        rows = _split_despite_quotes(text, delimiter, name, error)
    cut = (
        not text.endswith("\n") and len(rows) > 2 and len(rows[-1]) < len(rows[-2]) == len(rows[-3])
    )
    return Grid(name, [[_text(cell) for cell in row] for row in rows], delimiter, cut_short=cut)


def _split(text: str, delimiter: str, quoting: int, strict: bool) -> list[list[str]]:
    options = {"delimiter": delimiter, "quoting": quoting, "skipinitialspace": True}
    return list(csv.reader(io.StringIO(text), strict=strict, **options))  # type: ignore[arg-type]


def _split_despite_quotes(
    text: str, delimiter: str, name: str, error: Exception
) -> list[list[str]]:
    """Spaces after a closing quote do no harm; a quote left open would swallow whole rows."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.count('"') % 2 and delimiter != "\t":
            raise InputError(
                message(
                    "{name}, line {line}: a quotation mark is not closed. Remove it.",
                    name=name,
                    line=number,
                )
            )
    try:
        quoting = csv.QUOTE_NONE if delimiter == "\t" else csv.QUOTE_MINIMAL
        return _split(text, delimiter, quoting, strict=False)
    except csv.Error:
        raise InputError(
            message(
                "{name}: this is not a table ({error}). Save it again as CSV.",
                name=name,
                error=error,
            )
        ) from None


def _guess_delimiter(text: str) -> str:
    """The sign that splits most lines, and among equals the one that is least likely to be text."""
    ends = (
        text if len(text) < 400_000 else text[:200_000] + text[-200_000:]
    )  # a preamble can be long
    lines = [re.sub(r'"[^"]*"', "", line) for line in ends.split("\n")]
    lines = [line.strip(" ") for line in lines if not line.startswith("#")]
    lines_split = {sign: sum(sign in line for line in lines) for sign in _DELIMITERS}
    most = max(lines_split.values())
    # A header has no decimal commas, so a comma that is the delimiter stands between words too.
    if not any(re.search(r"[^\d\s],|,[^\d\s]|^,|,$", line) for line in lines):
        lines_split[","] = most if all(line.count(",") for line in lines if line) else 0
    lines = [line.rstrip("\t") for line in lines]
    lines_split["\t"] = sum("\t" in re.sub(r"[,;]\t+|\t+[,;]", "", line) for line in lines)
    return next((sign for sign in _DELIMITERS if lines_split[sign] >= max(0.7 * most, 1)), "\t")


def _text(cell: str) -> str:
    """Undo the ways of keeping a cell as text in a spreadsheet: `="007"` and `'=x`."""
    cell = narrow_cell(cell)
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return as_typed(cell)
