"""Free text never changes a result. It is questioned where it says what the table does not."""

import re
from collections.abc import Sequence

from pipeline.files.decode import fold, narrow
from pipeline.files.sheet import Row
from pipeline.inputs.injection import stem
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import converted, says_dilution
from pipeline.inputs.sequence.headings import NAMING_ROLES
from pipeline.inputs.sequence.table import Column, Table

NOTE = re.compile(r"(?i)#|notes?\b|comments?\b|remarks?\b|备注|注释|说明")
"""How the heading of a column of remarks begins."""
_LEAVE_OUT = re.compile(
    r"(?i)(?<!not )\b(?:exclude|discard|void)|do not use|(?<![不未勿])(?:剔除|作废|弃用)|不采用"
)
_QUOTED = 80


def question_remarks(table: Table, unused: Sequence[Column], method: Method | None) -> None:
    """In unused columns, in names, in the comments on cells, and around the table."""
    names = [c for c in table.columns if c.used and c.role in ("file", *NAMING_ROLES)]
    free_text = dict.fromkeys([*unused, *table.all("description")])
    for row in table.rows:
        remarks = [(column, table.peek(row, column)) for column in free_text]
        remarks += [(c, text) for c in table.columns if (text := table.comment(row, c))]
        for column, text in remarks:
            _question_exclusion(table, row, column, narrow(text))
        for column, text in (*remarks, *((c, stem(row[c.place])) for c in names)):
            _question_dilution(table, row, column, narrow(text))
        if not _states(table, row, "exclude") and any(
            column.used and table.is_struck_out(row, column) for column in table.columns
        ):
            table.doubts.add(doubt.STRUCK_OUT, row.number)
    outside = [(row.number, " ".join(row.cells.values())) for row in table.remarks]
    outside += [(n, text) for (n, _), text in table.grid.comments.items() if n not in table.types]
    for number, text in outside:
        if says_dilution(text) or _states_an_amount(table, narrow(text), method):
            table.doubts.add(doubt.REMARK_OUTSIDE, number, cell=_quoted(text))


def _quoted(text: str) -> str:
    return " ".join(text.split())[:_QUOTED]


def _states(table: Table, row: Row, *roles: str) -> bool:
    return any(table.peek(row, column) for role in roles for column in table.all(role))


def _question_exclusion(table: Table, row: Row, column: Column, text: str) -> None:
    if _LEAVE_OUT.search(text) and not _states(table, row, "exclude"):
        values = {"column": column.heading, "cell": _quoted(text)}
        table.doubts.add(doubt.EXCLUSION_IN_REMARK, row.number, **values)


def _question_dilution(table: Table, row: Row, column: Column, text: str) -> None:
    if not table.is_sample(row) or _states(table, row, "dilution", "extract_dilution"):
        return
    answers_yes = fold(text) in words.YES and re.search(r"(?i)diluted|是否稀释", column.heading)
    # In another column, 1:10 is more often a place on a tray.
    is_ratio = NOTE.match(column.heading) and re.fullmatch(r"1\s*:\s*\d+", text)
    if answers_yes or is_ratio or says_dilution(text):
        values = {"column": column.heading, "cell": _quoted(text)}
        table.doubts.add(doubt.DILUTION_IN_REMARK, row.number, **values)


def _states_an_amount(table: Table, text: str, method: Method | None) -> bool:
    """A title such as `单位: µg/mL` or `Dilution factor: 10`, that the table does not bear out."""
    if re.search(r"(?i)(?:dilution(?: factor)?|稀释倍[数率])[\s:=]+(?!1\b)\d", text):
        return True
    unit = re.search(
        r"(?i)(?:units?|单位|浓度|conc\w*)(?:[\s:(/]|为|in )+([a-zµμ]+/[a-zµμ]+)", text
    )
    stated = table.first("unit") or any(column.unit for column in table.all("concentration"))
    return bool(unit and method and not stated and converted(1, unit[1], method.unit) != 1)
