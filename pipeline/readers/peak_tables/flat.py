"""Tables with one row for each compound in each injection, which most programs write."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.files.grid import Grid
from pipeline.files.sheet import Namer, Row, Sheet, by_aliases, sheet_under, unit_of
from pipeline.messages import message
from pipeline.readers.peak_tables.entries import (
    Entry,
    Place,
    expect_measures,
    ion_text,
    qualifier,
    vendor_values,
)
from pipeline.readers.runs.content import minutes_per

MOST_QUALIFIERS = 5


@dataclass(frozen=True)
class Layout:
    """A program's headings for each of our columns, best first, separated by `|`.

    `qualifiers` has those of qualifier number `{n}`, and `standard` those of the internal standard
    where it stands in its analyte's row. A row with one of the `marks` is this program's header.
    """

    program: str
    columns: Mapping[str, str]
    marks: str = ""
    qualifiers: Mapping[str, str] | None = None
    standard: Mapping[str, str] | None = None

    @cached_property
    def namer(self) -> Namer:
        aliases = dict(self.columns) | {
            f"is/{name}": words for name, words in (self.standard or {}).items()
        }
        for n in range(1, MOST_QUALIFIERS + 1):
            aliases |= {
                f"{n}/{name}": words.format(n=n) for name, words in (self.qualifiers or {}).items()
            }
        return by_aliases(
            {name: words.split("|") for name, words in aliases.items()}, own_names=False
        )

    def headers(self, grid: Grid) -> list[int]:
        marks = [fold(mark) for mark in self.marks.split("|")]
        starts = {mark[0] for mark in marks}
        return [
            index
            for index, row in enumerate(grid.rows)
            if len(row) > 1
            and any(
                fold(cell).startswith(tuple(marks)) for cell in row if cell[:1].lower() in starts
            )
            and len(self.columns.keys() & set(self.namer(row))) >= 2
        ]


def table(
    grid: Grid, header: int, end: int | None, layout: Layout, given: Iterable[str] = ()
) -> Sheet:
    """The table under a header, which must have the needed columns that are not `given` otherwise."""
    sheet = sheet_under(grid, header, layout.namer, end)
    has = {*sheet.headings, *given} | ({"file"} if "sample" in sheet.headings else set())
    headings = {"file": layout.columns.get("sample", "")} | dict(layout.columns)
    lacking = [
        headings[name].split("|")[0] for name in ("file", "analyte", "area") if name not in has
    ]
    if lacking:
        raise InputError(
            *(
                message(
                    '{file}, row {row}: this {program} table has no column "{name}". Export it '
                    "again with that column.",
                    file=grid.name,
                    row=header + 1,
                    program=layout.program,
                    name=name,
                )
                for name in lacking
            )
        )
    unit = minutes_per(unit_of(sheet.headings.get("rt_min", "")))
    sheet.times_in_seconds = bool(unit and unit < 1)
    return sheet


def entries(
    sheet: Sheet, analyte: str = "", file: str = "", rows: Sequence[Row] | None = None
) -> Iterator[Entry]:
    """A row that names no injection or no compound is a footer or a statistic, and is passed over."""
    expect_measures(sheet)
    orders = [
        n
        for n in range(1, MOST_QUALIFIERS + 1)
        if {f"{n}/area", f"{n}/ratio"} & sheet.headings.keys()
    ]
    for row in sheet.rows if rows is None else rows:
        name, compound = row["file"] or row["sample"] or file, row["analyte"] or analyte
        # With "Ratio of reference ion does not match" there is a peak, and the table withholds it.
        if not (name and compound) or "ratio" in row["rt_min"].lower():
            continue
        values = vendor_values(sheet, row)
        values.pop("ratio", None)
        entry = Entry(
            Place(sheet.name, row.number),
            name,
            compound,
            ion_text(row["ion"], values),
            0 if orders else None,
            values,
            row["sample"],
            row["index"],
            row["group"],
            flags=("vendor_manual",) * (fold(row["manual"]) in ("true", "yes", "1", "manual")),
        )
        yield entry
        for n in orders:
            values = vendor_values(sheet, row, f"{n}/")
            yield qualifier(entry, n, ion_text(row[f"{n}/ion"], values), values)
        if "is/area" in sheet.headings:
            yield replace(
                entry,
                ion="",
                order=0,
                values=vendor_values(sheet, row, "is/"),
                role="standard",
                flags=(),
            )
    sheet.raise_problems()


def blocks(grids: Sequence[Grid], layout: Layout) -> Iterator[tuple[Grid, int, int | None]]:
    """Each header of a layout, with the row at which the next begins."""
    for grid in grids:
        headers = layout.headers(grid)
        yield from (
            (grid, header, end) for header, end in zip(headers, [*headers[1:], None], strict=False)
        )
