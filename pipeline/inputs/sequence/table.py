"""The table in a sequence sheet: its rows of injections, and which column holds what."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise, zip_longest

from pipeline.errors import InputError, suggest
from pipeline.files.decode import Narrowed, fold
from pipeline.files.grid import Grid
from pipeline.files.numbers import Exact
from pipeline.files.sheet import Row, Sheet, find_header, sheet_under
from pipeline.inputs.injection import EVERY_ANALYTE, Injection
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import is_number, is_unit, split_amount
from pipeline.inputs.sequence.doubts import Doubts
from pipeline.inputs.sequence.headings import BY_ANALYTE, HOLD_AMOUNTS, REPORT_ROLES, read_heading
from pipeline.messages import message

_FOOTER = re.compile(
    r"(?i)(?:(?:grand |sub-?)?totals?|sum|count|notes?|remarks?|comments?|analyst|operator|date|signature"
    r"|(?:prepared|reviewed|checked|approved) by|end)\b(?![-_.])|[合总小共] *计|汇总|共 *\d+|以下空白"
    r"|(?:备注|注|说明|日期) *(?::|$)"
    r"|(?:检验|检测|分析|操作|实验|复核|审核|校核|批准|制表|记录|鉴定)(?:人|员|者|日期|:)"
)
_QUOTED = ("client", *REPORT_ROLES)
_NUMERIC_ROLES = ("concentration", "addition", "dilution", "extract_dilution", *HOLD_AMOUNTS)


@dataclass(slots=True, eq=False)
class Column:
    """`place` is the key of its cells in a row. It is `used` once something was taken from it."""

    place: str
    heading: str
    role: str = ""
    rank: int = 0
    unit: str = ""
    analyte: str = EVERY_ANALYTE
    used: bool = False

    @property
    def number(self) -> int:
        """Counted from 1."""
        return int(self.place[1:]) + 1


class Table:
    """`rows` are the injections; `remarks` are the titles, totals and signatures around them."""

    def __init__(self, grid: Grid, sheet: Sheet, columns: list[Column], remarks: list[Row]) -> None:
        self.grid, self.sheet, self.columns, self.remarks = grid, sheet, columns, remarks
        self.doubts = Doubts(sheet.name)
        _repeat_dittos(sheet.rows)
        _choose_type(columns, sheet.rows)
        self._roles: dict[str, list[Column]] = {}
        self.assign_roles()
        self.rows = [row for row in sheet.rows if self._is_injection(row)]
        self.types = {row.number: words.type_of(self.text(row, "type")) for row in self.rows}
        self._by_number = {row.number: row for row in self.rows}
        self.remarks += [row for row in sheet.rows if row.number not in self.types]
        self.samples = [row for row in self.rows if self.is_sample(row)]
        self.controls = [row for row in self.rows if not self.is_sample(row)]

    def is_sample(self, row: Row) -> bool:
        return self.types[row.number] == "sample"

    def assign_roles(self) -> None:
        """Call it after changing a column's role."""
        self._roles = {}
        for column in sorted(self.columns, key=lambda c: (not self._holds_anything(c), c.rank)):
            self._roles.setdefault(column.role, []).append(column)

    def _holds_anything(self, column: Column) -> bool:
        return any(self.peek(row, column) for row in self.sheet.rows)

    def row(self, injection: Injection) -> Row:
        return self._by_number[injection.row]

    def all(self, role: str) -> list[Column]:
        """The columns of one role, the best first."""
        return self._roles.get(role, [])

    def first(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def by_analyte(self, role: str) -> list[Column]:
        """The best column for each analyte, and the one for them all before those."""
        best = {column.analyte: column for column in reversed(self.all(role))}
        return [best[analyte] for analyte in sorted(best)]

    @staticmethod
    def peek(row: Row, column: Column | None) -> str:
        """A cell; a placeholder is empty."""
        if column is None or not (cell := row.cells.get(column.place, "")):
            return ""
        if words.is_placeholder(cell) and column.role not in ("file", "added"):
            return ""
        return cell.original if isinstance(cell, Narrowed) and column.role in _QUOTED else cell

    def take(self, row: Row, column: Column | None) -> str:
        """A cell that goes into the result."""
        cell = self.peek(row, column)
        if column and cell:
            column.used = True
        return cell

    def text(self, row: Row, role: str) -> str:
        return str(self.take(row, self.first(role)))

    def cells(self, column: Column, rows: Iterable[Row]) -> list[str]:
        """The cells of those rows that hold anything."""
        return [cell for row in rows if (cell := self.peek(row, column))]

    def comment(self, row: Row, column: Column) -> str:
        return self.grid.comments.get((row.number, column.number), "")

    def is_struck_out(self, row: Row, column: Column) -> bool:
        return (row.number, column.number) in self.grid.struck_out

    def complain(self, column: Column, problem: str) -> None:
        self.sheet.problems.append(
            message(
                '{file}, column "{heading}": {problem}',
                file=self.sheet.name,
                heading=column.heading,
                problem=problem,
            )
        )

    def expect_numbers(self) -> None:
        places = [column.place for column in self.columns if column.role in _NUMERIC_ROLES]
        cells = {row[place] for row in self.rows for place in places}
        typed = (cell for cell in cells if not isinstance(cell, Exact))
        self.sheet.expect_numbers((), (split_amount(cell.lstrip("x×*"))[0] for cell in typed))

    def _is_injection(self, row: Row) -> bool:
        """A total, a signature, or a row of a form that holds only its own number, is none."""
        if words.resembles_a_type(self.text(row, "type")):
            return True
        filled = [c for c in self.columns if c.role != "file" and self.peek(row, c)]
        file = self.text(row, "file")
        if not file or words.is_placeholder(file):
            if all(re.fullmatch(r"\d{1,3}", row[column.place]) for column in filled) and all(
                column.role in ("", "sample id", "specimen", "dilution") for column in filled
            ):
                return False
            file = ""
        first = next(iter(row.cells.values()), "")
        return not _FOOTER.match(file or first) and not _FOOTER.match(first)


def read_table(grids: Sequence[Grid], method: Method | None) -> Table:
    """With no `method`, a column's analyte stays as it was written."""
    compounds = (*method.compounds, *method.assay_method.compounds) if method else ()
    known = {fold(name): c.name for c in compounds for name in (c.name_zh or c.name, c.name)}
    heading_of = cache(lambda text: read_heading(text, known))
    grid, header = find_header(
        grids, lambda row: [heading_of(cell).role for cell in row], ("file", "type")
    )
    above = [Row(n, dict(_by_place(row))) for n, row in enumerate(grid.rows[:header], 1)]
    grid, header = _with_one_header_row(grid, header, known)
    sheet = sheet_under(grid, header, lambda row: [f"?{place}" for place in range(len(row))])
    columns = []
    for place, text in enumerate(grid.rows[header]):
        found = heading_of(text)
        column = Column(f"?{place}", " ".join(text.split()), found.role, found.rank, found.unit)
        column.analyte = known.get(fold(found.analyte), found.analyte)
        columns.append(column)
    table = Table(grid, sheet, columns, above)
    if not table.rows:
        raise InputError(
            message(
                "{file}: there are no rows under the header. Add one per injection.",
                file=sheet.name,
            )
        )
    _settle_by_content(table, method)
    _check_columns(table, known if method else None)
    table.expect_numbers()
    return table


def _by_place(cells: Sequence[str]) -> Iterable[tuple[str, str]]:
    return ((f"?{place}", cell) for place, cell in enumerate(cells) if cell)


def _with_one_header_row(grid: Grid, header: int, known: Mapping[str, str]) -> tuple[Grid, int]:
    """A second header row holds units, or the analytes under a heading that spans them."""
    pairs = list(zip_longest(*grid.rows[header : header + 2], fillvalue=""))
    if len(pairs[0]) < 2:
        return grid, header
    own = [lower.strip("()[]") for upper, lower in pairs if lower not in ("", upper)]
    keyed = (pair for pair in pairs if read_heading(pair[0], known).role in ("file", "type"))
    if (
        not own
        or any(map(is_number, own))
        or any(lower not in ("", upper) for upper, lower in keyed)
    ):
        return grid, header
    headings, spanning = [], ""
    for upper, lower in pairs:
        spanning = upper or (spanning if lower else "")
        group = read_heading(spanning, known)
        if lower in ("", upper):
            headings.append(upper)
        elif is_unit(lower.strip("()[]")):
            headings.append(f"{spanning} ({lower.strip('()[]')})")
        elif group.role in BY_ANALYTE:
            headings.append(f"{group.role}:{lower}" + (f" ({group.unit})" if group.unit else ""))
        else:
            headings.append(
                lower if read_heading(lower, known).role else f"{spanning} {lower}".strip()
            )
    return replace(
        grid, rows=[*grid.rows[: header + 1], headings, *grid.rows[header + 2 :]]
    ), header + 1


def _repeat_dittos(rows: Sequence[Row]) -> None:
    for above, row in pairwise(rows):
        row.cells.update({p: above[p] for p, c in row.cells.items() if fold(c) in words.DITTO})


def _choose_type(columns: Sequence[Column], rows: Sequence[Row]) -> None:
    """Beside the injection's type, a "sample type" is often blood or urine."""
    rivals = [column for column in columns if column.role == "type"]
    best = max(rivals, key=lambda c: (sum(bool(words.type_of(r[c.place])) for r in rows), -c.rank))
    for column in rivals:
        if column is not best:
            is_matrix = any(
                words.matrix_of(row[column.place]) not in (None, words.SOLVENT) for row in rows
            )
            column.role, column.rank = "matrix" if is_matrix else "", len(columns) + 100


def _settle_by_content(table: Table, method: Method | None) -> None:
    """Some headings mean one thing or another, and their cells tell which."""
    analytes = {a.name for a in (*method.analytes, *method.assay_method.analytes)} if method else ()
    for column in table.columns:
        on_samples = table.cells(column, table.samples)
        if column.role == "analyte":  # levels, unless it holds the samples' results
            cells = table.cells(column, table.controls)
            is_level = (
                column.analyte in analytes
                and set(on_samples) <= {"0"}
                and all(map(is_number, cells))
            )
            column.role, column.rank = "concentration" if cells and is_level else "results", 100
        elif column.role == "added" and on_samples and all(map(is_number, on_samples)):
            column.role = "addition"
        elif column.role == "addition" and _is_constant(table, column):
            column.role = ""  # something that every tube gets, as internal standard
        elif column.role == "curve" and not on_samples and _names_levels(table, column):
            column.role = ""
        elif column.role == "unit" and not any(map(is_unit, table.cells(column, table.rows))):
            column.role = "unit" if _may_be_units(table.cells(column, table.rows)) else ""
        elif column.heading.startswith("采集时间") and not table.cells(column, table.controls):
            column.role = ""  # when the specimens were collected
        elif (
            column.role == "sample id"
            and table.first("case_number")
            and _counts_rows(table, column)
        ):
            column.role = ""
        elif column.role == "specimen":
            column.role = _role_of_specimens(table, column)
        elif column.role == "mass_mg" and fold(column.unit) == "kg":
            column.role = ""  # a person's
    table.assign_roles()


def _is_constant(table: Table, column: Column) -> bool:
    cells = {*table.cells(column, table.samples)}
    blanks = (row for row in table.controls if table.types[row.number] == "blank")
    return len(cells) == 1 and cells == {*table.cells(column, blanks)}


def _names_levels(table: Table, column: Column) -> bool:
    """Under 曲线, each calibrator may have a name of its own."""
    cells = table.cells(column, table.rows)
    return len(set(cells)) == len(cells) > 2


def _may_be_units(cells: Sequence[str]) -> bool:
    """单位 is also the word for an organisation."""
    return any(re.fullmatch(r"[^/\s]{1,6}/[^/]{1,8}", cell) for cell in cells)


def _counts_rows(table: Table, column: Column) -> bool:
    numbers = [cell.lstrip("0") for cell in table.cells(column, table.rows)]
    return bool(table.controls) and numbers == [str(n + 1) for n in range(len(table.rows))]


def _role_of_specimens(table: Table, column: Column) -> str:
    """Such a column may hold matrices, the rows' numbers, or items that each case counts anew."""
    cells, on_samples = (table.cells(column, rows) for rows in (table.rows, table.samples))
    if on_samples and all(map(words.matrix_of, on_samples)):
        column.rank += 100
        return "matrix"
    counts_rows = _counts_rows(table, column)
    of_a_case = re.match(r"(?i)item|exhibit|evidence", column.heading)
    has_cases = table.first("case_number") or table.first("case")
    return (
        ""
        if counts_rows or (of_a_case and not has_cases and all(map(str.isdecimal, cells)))
        else column.role
    )


def _check_columns(table: Table, known: Mapping[str, str] | None) -> None:
    for column in table.columns:
        unknown = known is not None and column.analyte not in (EVERY_ANALYTE, *known.values())
        if known and unknown and column.role in BY_ANALYTE:
            cure = suggest(column.analyte, known.values())
            table.complain(
                column,
                message(
                    'the method has no analyte "{analyte}". {cure}',
                    analyte=column.analyte,
                    cure=cure,
                ),
            )
            column.used = True
    seen: dict[tuple[str, str], Column] = {}
    for column in table.columns:
        if column.role in ("", "unit", "results"):
            continue
        first = seen.setdefault((column.role, column.analyte or fold(column.heading)), column)
        if first is not column and any(
            table.peek(row, column) not in ("", table.peek(row, first)) for row in table.rows
        ):
            table.complain(
                column,
                message("another column is about {analyte} too. Keep one.", analyte=column.analyte)
                if column.analyte
                else message("another column is headed so too. Keep one."),
            )
            column.used = True
