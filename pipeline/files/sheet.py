"""A table whose columns are read by name, wherever its header stands."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.files.grid import Grid, read_grids
from pipeline.files.numbers import Exact, NumberStyle
from pipeline.messages import joined, message, quoted

Namer = Callable[[Sequence[str]], list[str]]
"""Turns a row of headings into our names for its columns."""

_HEADER_SEARCH_ROWS = 500
_MOST_PROBLEMS = 50


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


@dataclass(slots=True)
class Sheet:
    """Rows under a header. Faults are collected in `problems`, so that all are reported at once."""

    name: str
    headings: dict[str, str]
    rows: list[Row]
    delimiter: str = ""
    times_in_seconds: bool = False
    problems: list[str] = field(default_factory=list)
    _style: NumberStyle = field(default_factory=lambda: NumberStyle(()))

    def expect_numbers(self, columns: Iterable[str], hints: Iterable[str] = ()) -> None:
        """Name the numeric columns: together they show which decimal sign the file uses."""
        present = [column for column in columns if column in self.headings]
        cells = (row[column] for row in self.rows for column in present)
        self._style = NumberStyle(
            {*(cell for cell in cells if not isinstance(cell, Exact)), *hints}, self.delimiter
        )

    def read(self, text: str) -> float | None:
        """A number as this file writes them. ValueError says what is wrong with it."""
        return self._style.read(text)

    def number(self, row: Row, column: str, text: str | None = None) -> float | None:
        """The number in a cell, or in `text` taken from it. None if it is missing or faulty."""
        try:
            return self.read(row[column] if text is None else text)
        except ValueError as error:
            self.complain(
                row, message("{heading} {error}.", heading=self.headings[column], error=error)
            )
            return None

    def complain(self, row: Row, problem: str) -> None:
        self.problems.append(
            message(
                "{name}, row {row}: {problem}",
                name=self.name,
                row=row.number,
                problem=problem,
            )
        )

    def raise_problems(self) -> None:
        if problems := list(dict.fromkeys(self.problems)):
            more = len(problems) - _MOST_PROBLEMS
            rest = (
                [message("{name}: and {more} more problems.", name=self.name, more=more)]
                if more > 0
                else []
            )
            raise InputError(*problems[:_MOST_PROBLEMS], *rest)


def by_aliases(aliases: Mapping[str, Iterable[str]], own_names: bool = True) -> Namer:
    """Name columns by our name or its aliases; the earliest alias wins. Others keep their heading."""
    ranks = {
        fold(alias): (name, rank)
        for name, others in aliases.items()
        for rank, alias in enumerate((name, *others) if own_names else others)
    }

    other_prefix = "" if own_names else "?"

    def namer(headings: Sequence[str]) -> list[str]:
        found = [ranks.get(fold(h).strip("*")) or ranks.get(without_unit(h)) for h in headings]
        best: dict[str, int] = {}
        for name, rank in filter(None, found):
            best[name] = min(rank, best.get(name, rank))
        return [
            match[0] if match and best[match[0]] == match[1] else other_prefix + heading.casefold()
            for heading, match in zip(headings, found, strict=True)
        ]

    return namer


def without_unit(heading: str) -> str:
    """The folded heading, less a unit in brackets at its end."""
    return re.sub(r"[(\[][^()\[\]]*[)\]]$", "", fold(heading))


def unit_of(heading: str) -> str:
    """The unit in brackets at the end of a heading, or an empty string."""
    match = re.search(r"[(\[]([^()\[\]]*)[)\]]\s*$", heading)
    return match[1].strip() if match else ""


def read_sheet(path: Path, namer: Namer, required: Sequence[str]) -> Sheet:
    """The one table in a file that has all the `required` columns."""
    return find_sheet(read_grids(path), namer, required)


def find_sheet(grids: Sequence[Grid], namer: Namer, required: Sequence[str]) -> Sheet:
    return sheet_under(*find_header(grids, namer, required), namer)


def find_header(grids: Sequence[Grid], namer: Namer, required: Sequence[str]) -> tuple[Grid, int]:
    """The one grid that has all the `required` columns, and the index of its header row."""
    headers = [(grid, *_best_header(grid, namer, required)) for grid in grids]
    complete = [(grid, index) for grid, index, missing in headers if not missing]
    if len(complete) > 1:
        titles = joined(quoted(grid.title) for grid, _ in complete)
        raise InputError(
            message(
                "{file}: the sheets {titles} could each be the table. Keep one of them, and hide "
                "or remove the others.",
                file=complete[0][0].name,
                titles=titles,
            )
        )
    if complete:
        return complete[0]
    grid, index, missing = min(headers, key=lambda header: len(header[2]))
    raise InputError(*(_missing_column(grid, index, column) for column in missing))


def _best_header(grid: Grid, namer: Namer, required: Sequence[str]) -> tuple[int, list[str]]:
    best = (0, list(required))
    filled = [(i, row) for i, row in enumerate(grid.rows[:_HEADER_SEARCH_ROWS]) if any(row)]
    for index, row in filled:
        names = namer(row)
        missing = [column for column in required if column not in names]
        if len(missing) < len(best[1]) or index == filled[0][0]:
            best = (index, missing)
        if not missing:
            break
    return best


def _missing_column(grid: Grid, index: int, column: str) -> str:
    headings = [heading for heading in (grid.rows[index] if grid.rows else []) if heading]
    near = get_close_matches(column, headings, n=1, cutoff=0.75)
    seen = joined(heading[:30] for heading in headings[:12])
    cure = (
        message('If "{near}" is meant, rename it.', near=near[0])
        if near
        else message("Add it; the row has: {seen}.", seen=seen)
    )
    return message(
        '{file}, row {row}: there is no column "{column}". {cure}',
        file=grid.name,
        row=index + 1,
        column=column,
        cure=cure,
    )


def sheet_under(grid: Grid, header: int, namer: Namer, end: int | None = None) -> Sheet:
    """The rows of `grid` from under row index `header` up to `end`, without empty ones."""
    headings = grid.rows[header]
    names = namer(headings)
    sheet = Sheet(grid.name, {}, [], grid.delimiter)
    for name, heading in zip(names, headings, strict=True):
        if heading:
            sheet.headings.setdefault(name, heading)
    twice = {
        name
        for name, count in Counter(names).items()
        if count > 1 and name.strip("?") and name[0] != "?"
    }
    for number, cells in enumerate(grid.rows[header + 1 : end], header + 2):
        if not any(cells) or cells == headings or _is_comment(cells):
            continue
        row = Row(number, {name: cell for name, cell in zip(names, cells, strict=False) if cell})
        if any(cells[len(names) :]):
            sheet.complain(
                row,
                message(
                    'it has more cells than the header. Put quotes round any cell with a "{delimiter}" in '
                    "it, or write decimals with a point.",
                    delimiter=grid.delimiter,
                ),
            )
        for name in sorted(twice):
            if len({c for n, c in zip(names, cells, strict=False) if n == name and c}) > 1:
                sheet.complain(
                    row,
                    message(
                        'two columns are headed "{heading}". Keep one.',
                        heading=sheet.headings[name],
                    ),
                )
                twice.remove(name)
        sheet.rows.append(row)
    return sheet


def _is_comment(cells: Sequence[str]) -> bool:
    return cells[0].startswith("# ") or (cells[0].startswith("#") and not any(cells[1:]))
