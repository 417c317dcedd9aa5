"""Which case sample each row is. Only a name that the user gave joins two runs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.files.decode import fold
from pipeline.files.numbers import Exact
from pipeline.files.sheet import Row
from pipeline.inputs.injection import Injection, stem
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence.headings import NAMING_ROLES
from pipeline.inputs.sequence.table import Column, Table
from pipeline.inputs.sequence.words import matrix_of

_LOST = re.compile(r"(?i)\d(?:[.,]\d+)?e\+\d\d|#+|#[a-z/0]+[!?]|#n/a|\?[-\d?]*|.*(?:\?\?|\ufffd).*")
"""What a spreadsheet leaves of an id: 2.02403E+11, ####, #REF!, or ?? for Chinese characters."""
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(
    rf"(?i)\d\d?[-. ]+{_MONTH}(?:-\d\d)?|{_MONTH}[- ]\d\d|(?:\d+年)?\d+月(?:\d+日)?|\d{{4}}([-/])\d\d?\1\d\d?"
)
_FIRST_ALIQUOTS = ("", "1", "01", "a")


def name_samples(table: Table, injections: Sequence[Injection]) -> list[Injection]:
    """The injections with `sample`, `case_number` and `client`."""
    columns, cases = _naming_columns(table)
    named = []
    for injection in injections:
        row = table.row(injection)
        name = next(filter(None, (table.take(row, column) for column in columns)), "")
        case = table.take(row, cases)
        if injection.type == "sample":
            _check_id(table, row, name)
            if _is_lost(case):
                table.doubts.add(doubt.CASE_NUMBER_MANGLED, row.number, cell=case)
                case = ""
        client = table.text(row, "client")
        named.append(replace(injection, sample=str(name), case_number=str(case), client=client))
    samples = [injection for injection in named if injection.type == "sample"]
    _refuse_near_twins(table, samples)
    if columns:
        _question_missing(table, columns[0], samples)
    settled = {
        injection.row: injection
        for group in _grouped(injection for injection in samples if injection.sample)
        for injection in _told_apart(table, group, columns)
    }
    taken = {injection.sample for injection in settled.values()}
    settled |= {i.row: i for i in _by_file(table, [i for i in samples if not i.sample], taken)}
    return [settled.get(i.row) or replace(i, sample=i.sample or stem(i.file)) for i in named]


def _naming_columns(table: Table) -> tuple[list[Column], Column | None]:
    """The columns that name samples, the most telling first, and the one with the case numbers."""
    columns = [c for role in NAMING_ROLES for c in table.all(role) if _tells_apart(table, c)]
    cases = [
        c for c in (*table.all("case_number"), *table.all("case")) if table.cells(c, table.rows)
    ]
    # 血液 under 检材名称 says what the specimen is, and not whose.
    kinds = [c for c in columns if _holds_matrices(table, c)]
    ids = [c for c in columns if c not in kinds] or cases[:1]
    if kinds and ids and not table.first("matrix"):
        kinds[0].role = "specimen kind"
        table.assign_roles()
    columns = sorted(ids or kinds, key=lambda column: not table.cells(column, table.samples))
    case = next((c for c in cases if c is not columns[0]), None) if columns else None
    return [column for column in columns if column is not case], case


def _tells_apart(table: Table, column: Column) -> bool:
    """Xcalibur fills Sample ID with one value for every row, blanks and standards included."""
    cells = {table.peek(row, column) for row in table.rows}
    one_type = len(set(table.types.values())) == 1
    return cells != {""} and (len(cells) > 1 or one_type or column.role in ("sample", "case"))


def _holds_matrices(table: Table, column: Column) -> bool:
    cells = table.cells(column, table.samples)
    return column.role != "sample" and bool(cells) and all(map(matrix_of, cells))


def _is_lost(cell: str) -> bool:
    """A workbook keeps 15 digits of a number."""
    return bool(_LOST.fullmatch(cell)) or (
        isinstance(cell, Exact) and len(cell.lstrip("0")) > 15 and cell.isdecimal()
    )


def _check_id(table: Table, row: Row, name: str) -> None:
    if _is_lost(name):
        table.sheet.complain(
            row,
            f'the sample id "{name}" was shortened or damaged by a spreadsheet, so it may stand for '
            "several samples. Format the column as text, type the id again, and save as xlsx.",
        )
    elif _DATE.fullmatch(name):
        table.doubts.add(doubt.ID_IS_A_DATE, row.number, cell=name)


def _refuse_near_twins(table: Table, samples: Sequence[Injection]) -> None:
    """Joined or kept apart, a wrong guess would put one person's result under another's name."""
    first: dict[str, Injection] = {}
    for injection in samples:
        bare = re.sub(r"(?<![\d.])0+(?=\d)", "", injection.sample)
        bare = re.sub(r"(?<=\d)[-–—‐−\s_]+(?=\d)", "|", bare)
        other = first.setdefault(fold(re.sub(r"[-–—‐−](?=.)", "", bare)), injection)
        if other.sample != injection.sample:
            table.sheet.complain(
                table.row(injection),
                f'"{injection.sample}" and "{other.sample}" in row {other.row} differ only in letter '
                "case, spacing or zeros. Spell them alike if they are one sample, and clearly apart if not.",
            )


def _question_missing(table: Table, column: Column, samples: Sequence[Injection]) -> None:
    """Merged cells, saved as CSV, keep only their first row."""
    uses = Counter(injection.sample for injection in samples if injection.sample)
    unnamed = {
        i.row for i in samples if uses[i.sample] < 2 and not table.peek(table.row(i), column)
    }
    if len(unnamed) == len(samples):
        return
    under_named = [
        (above, below)
        for above, below in pairwise(samples)
        if above.row not in unnamed and below.row in unnamed
    ]
    under_each = 1 < len(under_named) == len(samples) - len(unnamed)
    for above, below in under_named:
        if under_each or _continues(table, above, below):
            table.sheet.complain(
                table.row(below),
                f'"{column.heading}" is empty, and the row looks like more of "{above.sample}" '
                f"in row {above.row}, as when merged cells are saved as CSV. Fill in all its cells.",
            )
    table.doubts.add(doubt.ID_MISSING, *unnamed, column=column.heading)


def _continues(table: Table, above: Injection, below: Injection) -> bool:
    row = table.row(below)
    lost_dilution = above.dilution != 1 and not table.peek(row, table.first("dilution"))
    return (
        below.aliquot.casefold() not in _FIRST_ALIQUOTS
        or lost_dilution
        or bool(re.match(rf"{re.escape(above.sample)}[-_ ]", stem(below.file)))
    )


def _grouped(samples: Iterable[Injection]) -> list[list[Injection]]:
    groups = defaultdict(list)
    for injection in samples:
        groups[injection.sample].append(injection)
    return list(groups.values())


def _told_apart(table: Table, group: list[Injection], columns: Sequence[Column]) -> list[Injection]:
    """Specimen 1 of one case is not specimen 1 of another, and a case's blood is not its urine."""
    name, kind = group[0].sample, table.first("matrix") or table.first("specimen kind")
    cases = _filled_in(table, group, [i.case_number for i in group], "case number")
    kinds = _filled_in(table, group, [table.take(table.row(i), kind) for i in group], "matrix")
    parts = (cases, [name] * len(group), kinds)
    telling = [part for part in parts if part is parts[1] or len(set(part)) > 1]
    matrix, curve, client = (
        next(filter(None, (getattr(i, field) for i in group)), "")
        for field in ("matrix", "curve", "client")
    )
    parted = [
        replace(injection, sample=" ".join(words), case_number=case)
        for injection, case, words in zip(group, cases, zip(*telling, strict=True), strict=True)
    ]
    if len(telling) == 1:
        _question_joined(table, group, columns)
        return [
            replace(i, matrix=i.matrix or matrix, curve=i.curve or curve, client=i.client or client)
            for i in parted
        ]
    if any(all(i.aliquot.casefold() not in _FIRST_ALIQUOTS for i in g) for g in _grouped(parted)):
        table.doubts.add(doubt.ALIQUOTS_PARTED, *(i.row for i in group), name=name)
    return parted


def _filled_in(table: Table, group: Sequence[Injection], cells: list[str], what: str) -> list[str]:
    """What some rows of a sample say holds for its other rows, unless they say different things."""
    spellings = {fold(cell): str(cell) for cell in reversed(cells) if cell}
    if len(spellings) < 2:
        return [next(iter(spellings.values()), "")] * len(cells)
    for injection, cell in zip(group, cells, strict=True):
        if not cell:
            problem = f'the {what} is empty, and "{injection.sample}" has several. Fill it in.'
            table.sheet.complain(table.row(injection), problem)
    return [spellings.get(fold(cell), "") for cell in cells]


def _question_joined(table: Table, group: Sequence[Injection], columns: Sequence[Column]) -> None:
    """Runs of one aliquot are repeat injections, unless their name is only a description."""
    name, numbers = group[0].sample, [injection.row for injection in group]
    if columns[0].role in ("sample", "case") or len({(i.aliquot, i.purpose) for i in group}) == len(
        group
    ):
        return
    rows = [table.row(injection) for injection in group]
    for column in columns[1:]:
        if column.role == "specimen" and len(set(table.cells(column, rows))) > 1:
            table.doubts.add(doubt.JOINED_BY_NAME, *numbers, name=name, column=column.heading)
    if matrix_of(name):
        table.doubts.add(doubt.JOINED_BY_MATRIX, *numbers, name=name)


def _by_file(table: Table, unnamed: Sequence[Injection], taken: set[str]) -> list[Injection]:
    """Each is a sample of its own: by its file's stem, or by as much more as tells it apart."""
    spellings = [
        (
            stem(i.file),
            re.sub(r"[^/#]*$", lambda last: stem(last[0]), i.file.replace("\\", "/"), count=1),
            i.file,
        )
        for i in unnamed
    ]
    uses = Counter(name.casefold() for names in spellings for name in set(map(str.casefold, names)))
    uses.update(name.casefold() for name in taken)
    for group in _grouped(replace(i, sample=stem(i.file)) for i in unnamed):
        if len({injection.purpose for injection in group}) > 1:
            table.doubts.add(
                doubt.INSTRUMENTS_PARTED, *(i.row for i in group), name=group[0].sample
            )
    return [
        replace(
            i, sample=next((n for n in names if uses[n.casefold()] == 1), f"{i.file} ({i.row})")
        )
        for i, names in zip(unnamed, spellings, strict=True)
    ]
