"""What the text formats share: columns of numbers, in any locale."""

from collections.abc import Sequence

import numpy as np

from pipeline.files.decode import guess_encoding
from pipeline.files.numbers import NumberStyle
from pipeline.messages import message
from pipeline.readers.runs.content import DamagedError
from pipeline.traces import Array


def head_text(head: bytes) -> str:
    """The start of a file as text, for telling formats apart."""
    return head.decode(guess_encoding(head), "replace")


def numeric_columns(
    rows: Sequence[list[str]], columns: Sequence[int], first_line: int, delimiter: str
) -> list[Array]:
    """The given columns of `rows`, which start at line `first_line`. An empty cell is NaN."""
    cells = [[row[column] if column < len(row) else "" for row in rows] for column in columns]
    style = NumberStyle((cell for column in cells for cell in column), delimiter)
    values = np.empty((len(columns), len(rows)))
    for place, column in enumerate(cells):
        for line, cell in enumerate(column):
            try:
                number = style.read(cell)
            except ValueError:
                problem = message(
                    'line {line}: "{cell}" is not a number', line=first_line + line, cell=cell
                )
                raise DamagedError(problem) from None
            values[place, line] = np.nan if number is None else number
    return list(values)


def check_count(stated: str | None, found: int, label: str) -> None:
    """Text has no closing tag, so the count in its header is what shows that it is whole."""
    digits = "".join(filter(str.isdecimal, stated or ""))
    if digits and found < int(digits):
        raise DamagedError(
            message(
                "it is cut short: {label} has {found} of its {stated} points",
                label=label,
                found=found,
                stated=digits,
            )
        )
