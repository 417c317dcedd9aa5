"""A peak table as its program wrote it, before it is matched with a method."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from pipeline.files.grid import Grid
from pipeline.files.numbers import Exact
from pipeline.files.sheet import Row, Sheet
from pipeline.messages import message

TIMES = ("rt_min", "start_min", "end_min")
NUMBERS = (*TIMES, "area", "height", "sn", "mz", "q1", "q3", "ratio")
Role = Literal["own", "standard"]


class Place(NamedTuple):
    file: str
    row: int


@dataclass(slots=True)
class Entry:
    """One ion of one compound in one injection.

    `order` is 0 for the quantifier and counts the qualifiers; None where the table does not say. A
    `standard` entry holds the internal standard's figures from a row that is about `analyte`.
    `values` has the numbers under the names of the peak table.
    """

    place: Place
    file: str
    analyte: str
    ion: str = ""
    order: int | None = None
    values: dict[str, Any] = field(default_factory=dict)
    sample: str = ""
    index: str = ""
    group: str = ""
    role: Role = "own"
    flags: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class ExportFormat:
    """`read` yields nothing for a file that is not in this format. A text is a warning."""

    name: str
    read: Callable[[Sequence[Grid]], Iterator[Entry | str]]


def no_table(grid: Grid, title: int) -> str:
    """The warning for a title, at this row index, whose table was deleted."""
    return message(
        "{file}, row {row}: no table follows this title, so its peaks count as not acquired. If it "
        "was not deleted on purpose, export the table again.",
        file=grid.name,
        row=title + 1,
    )


def expect_measures(sheet: Sheet) -> None:
    """Settle the decimal sign. No peak elutes at a thousand minutes, so `9,754` there settles it."""
    numeric = [name for name in sheet.headings if name.rpartition("/")[2] in (*NUMBERS, "width")]
    times = [name for name in numeric if name.endswith(TIMES)]
    hints = {
        re.sub(r"^\d+", "0", row[name])
        for row in sheet.rows[:2000]
        for name in times
        if not isinstance(row[name], Exact)
    }
    sheet.expect_numbers(numeric, hints if not sheet.times_in_seconds else ())


def vendor_values(sheet: Sheet, row: Row, prefix: str = "") -> dict[str, Any]:
    """The numbers in a row's columns `prefix + name`. Vendors write 0 for a value that they lack."""
    values = {}
    for name in NUMBERS:
        column = prefix + name
        text = row[column]
        if not text or (name == "sn" and text.lower().lstrip("+").startswith(("∞", "inf", "?"))):
            continue
        if name in TIMES and not isinstance(text, Exact) and re.search(r"[A-Za-z]{3}", text):
            continue  # Shimadzu writes here why it found no peak
        if "," in text and re.fullmatch(r"(?:(?:\d+\.\d+|N/[AF]), ?)+(?:\d+\.\d+|N/[AF])", text):
            text = text.partition(",")[
                0
            ]  # TraceFinder lists each peak of a compound that has several
        number = sheet.number(row, column, text)
        if number is not None and (number > 0 or name == "area"):
            values[name] = number / 60 if name in TIMES and sheet.times_in_seconds else number
    return values


def ion_text(written: str, values: dict[str, Any]) -> str:
    """`150.1>91.1` or `72`, from whatever the table has; empty where it names no ion."""
    q1, q3 = values.pop("q1", None), values.pop("q3", None)
    numbers = re.findall(r"\d+(?:[.,]\d+)?", written)
    if len(numbers) in (1, 2) and not re.search(r"[A-Za-z]{3}", written):
        masses = [float(number.replace(",", ".")) for number in numbers]
        if all(masses):
            return ">".join(f"{mass:.10g}" for mass in masses)
    return ">".join(f"{mass:.10g}" for mass in (q1, q3) if mass)


def qualifier(parent: Entry, order: int, ion: str, values: dict[str, Any]) -> Entry:
    """Where a table gives only the ratio, in percent of the quantifier, the area follows from it."""
    ratio, flags = values.pop("ratio", None), tuple[str, ...]()
    if ratio and not values.get("area") and parent.values.get("area"):
        values["area"], flags = parent.values["area"] * ratio / 100, ("from_ratio",)
    return Entry(
        parent.place,
        parent.file,
        parent.analyte,
        ion,
        order,
        values,
        parent.sample,
        parent.index,
        flags=flags,
    )
