"""Sample ids: the columns that hold them, and what spreadsheets and typing do to them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.files.decode import fold
from pipeline.files.numbers import Exact
from pipeline.files.sheet import Row
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence.headings import HOLD_AMOUNTS, NAMING_ROLES, REPORT_ROLES
from pipeline.inputs.sequence.table import Column, Table
from pipeline.inputs.sequence.words import matrix_of

FIRST_ALIQUOTS = ("1", "01", "a")
_DAMAGED = re.compile(
    r"(?i)\d(?:[.,]\d+)?e\+\d\d|#+|#[a-z/0]+[!?]|#n/a|\?[-\d?]*|.*(?:\?\?|\ufffd).*"
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(
    rf"(?i)\d\d?[-. ]+{_MONTH}(?:-\d\d)?|{_MONTH}[- ]\d\d|(?:\d+年)?\d+月(?:\d+日)?|\d{{4}}([-/])\d\d?\1\d\d?"
)
_OF_A_SAMPLE = (
    *NAMING_ROLES,
    *HOLD_AMOUNTS,
    *REPORT_ROLES,
    *("case_number", "client", "aliquot", "dilution", "extract_dilution"),
    *("matrix", "specimen kind", "curve", "unit"),
)
"""The roles of the cells that are merged over a sample's rows."""


@dataclass(frozen=True, slots=True)
class IdColumns:
    """The columns that name samples, the most telling first, and the one with the case numbers."""

    names: Sequence[Column]
    case: Column | None


def id_columns(table: Table) -> IdColumns:
    columns = [c for role in NAMING_ROLES for c in table.all(role) if _tells_apart(table, c)]
    cases = [
        c for c in (*table.all("case_number"), *table.all("case")) if table.cells(c, table.rows)
    ]
    # 血液 under 检材名称 says what the specimen is, and not whose.
    kinds = [c for c in columns if _holds_matrices(table, c)]
    ids = [c for c in columns if c not in kinds]
    ids = ids or [c for c in cases[:1] if _stands_for_samples(table, c, kinds)]
    if kinds and ids and not table.first("matrix"):
        kinds[0].role = "specimen kind"
        table.assign_roles()
    columns = sorted(ids or kinds, key=lambda column: not table.cells(column, table.samples))
    case = next((c for c in cases if c not in columns[:1]), None)
    return IdColumns([column for column in columns if column is not case], case)


def _tells_apart(table: Table, column: Column) -> bool:
    """Xcalibur fills Sample ID with one value for every row, blanks and standards included."""
    cells = {table.peek(row, column) for row in table.rows}
    one_type = len(set(table.types.values())) == 1
    return cells != {""} and (len(cells) > 1 or one_type or column.role in ("sample", "case"))


def _holds_matrices(table: Table, column: Column) -> bool:
    cells = table.cells(column, table.samples)
    return column.role != "sample" and bool(cells) and all(map(matrix_of, cells))


def _stands_for_samples(table: Table, cases: Column, kinds: Sequence[Column]) -> bool:
    """A case may have several specimens. Its number names a sample where the sheet has no place
    for a better name, and says how the runs of one case differ. 案件编号 does so in any event."""
    if table.first("sample") or cases.heading == "case_number":
        return False
    differ_by = [*kinds, *table.all("aliquot"), *table.all("matrix"), *table.all("purpose")]
    numbers = table.cells(cases, table.samples)
    return (
        "案件编号" in cases.heading
        or len(set(numbers)) == len(numbers)
        or any(table.cells(column, table.samples) for column in differ_by)
    )


def restore_merged_cells(table: Table, columns: Sequence[Column]) -> None:
    """Merged cells, saved as CSV, keep only their first row. A later aliquot with no id of its own
    belongs to the sample above it; any other row without an id is a sample of its own."""
    if not columns or not table.cells(columns[0], table.samples):
        return
    others = {row.number: "".join(table.peek(row, c) for c in columns[1:]) for row in table.samples}
    uses = Counter(others[row.number] for row in table.samples if not table.peek(row, columns[0]))
    block: list[Row] = []
    unnamed = set()
    for row in table.samples:
        if table.peek(row, columns[0]):
            block = [row]
            continue
        other = others[row.number]
        if not other or uses[other] == 1:  # a second column may name several runs as one
            unnamed.add(row.number)
        if block and other not in ("", others[block[0].number]):
            block = []
        aliquot = fold(table.peek(row, table.first("aliquot"))).removesuffix(".0")
        block = [] if aliquot in FIRST_ALIQUOTS or not block else [*block, row]
        while aliquot and len(block) > 1:
            above, below = block.pop(0), block[0]
            for column in table.columns:
                if column.role in _OF_A_SAMPLE and above[column.place]:
                    below.cells.setdefault(column.place, above[column.place])
            below.cells[columns[0].place] = above[columns[0].place]
            unnamed.discard(below.number)
            table.doubts.add(doubt.ID_FROM_ABOVE, below.number, name=above[columns[0].place])
    table.doubts.add(doubt.ID_MISSING, *unnamed, column=columns[0].heading)


def is_damaged(cell: str) -> bool:
    """What a spreadsheet leaves of an id: 2.02403E+11, ####, #REF!, ?? for Chinese characters, or a
    number of more than the 15 digits that it keeps."""
    return bool(_DAMAGED.fullmatch(cell)) or (
        isinstance(cell, Exact) and len(cell.lstrip("0")) > 15 and cell.isdecimal()
    )


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def bare(name: str) -> str:
    """An id without its letter case, spacing, dashes and leading zeros.

    >>> bare("Case–007") == bare("case 7"), bare("1-11") == bare("11-1")
    (True, False)
    """
    name = re.sub(r"(?<![\d.])0+(?=\d)", "", name)
    name = re.sub(r"(?<=\d)[-–—‐−\s_]+(?=\d)", "|", name)
    return fold(re.sub(r"[-–—‐−](?=.)", "", name))
