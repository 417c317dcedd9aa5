"""The CSV that we write: UTF-8 with a byte-order mark, and safe to open in a spreadsheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path

import orjson

_NEEDS_QUOTES = re.compile('[",\n\r]')
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def as_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula. We read it back without.

    >>> as_text("=1+1"), as_text("S-1")
    ("'=1+1", 'S-1')
    """
    return f"'{text}" if text and text[0] in "'=+-@\t\r" and _FORMULA.match(text) else text


def as_typed(text: str) -> str:
    """Undo `as_text`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def truth(value: bool | None) -> str:
    """`true`, `false`, or an empty cell for a check that was not made."""
    return "" if value is None else "true" if value else "false"


@lru_cache(maxsize=16384)
def text_cell(text: str) -> str:
    """A user's text, guarded and quoted, for `write_lines`."""
    text = as_text(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def number_cells(values: tuple[float | None, ...]) -> str:
    """Unrounded, and many times faster than `repr`.

    >>> number_cells((0.1, None, 3))
    '0.1,,3'
    """
    return orjson.dumps(values).decode()[1:-1].replace("null", "")


def as_lines(lines: Iterable[str]) -> bytes:
    """For the large tables, whose rows come as lines of `text_cell` and `number_cells`."""
    return "\n".join([*lines, ""]).encode()


def write_lines(path: Path, columns: Sequence[str], lines: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8 + as_lines([",".join(columns)]))
        file.writelines(lines)


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write rows whose text from users has been through `as_text`. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(chain([columns], rows))
    path.write_bytes(text.getvalue().encode("utf-8-sig"))  # a fault leaves no half table


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """`write_csv` for small tables: every text cell is guarded, and booleans are spelt out."""
    write_csv(path, [as_text(column) for column in columns], ([*map(_cell, row)] for row in rows))


def _cell(value: object) -> object:
    if isinstance(value, str):
        return as_text(value)
    return truth(value) if isinstance(value, bool) else value
