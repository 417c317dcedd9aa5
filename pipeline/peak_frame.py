"""A peak table as a pandas frame, and back. `PeakTable` calls this, and names its own classes."""

from collections import Counter
from collections.abc import Callable
from dataclasses import Field, fields
from math import isfinite
from typing import Any, TypeVar

import pandas as pd

from pipeline.errors import InputError
from pipeline.messages import joined, message

Table = TypeVar("Table")
_NAMES = ("file", "analyte", "ion")
_REQUIRED = (*_NAMES, "rt_min", "area")
_NEVER_NEGATIVE = ("rt_min", "area", "height", "sn", "mz")
_MOST_PROBLEMS = 10


def to_frame(table: Any, peak: type) -> pd.DataFrame:
    columns = {}
    for field in fields(peak):
        values = [getattr(row, field.name) for row in table.peaks]
        if field.name == "flags":
            values = [";".join(flags) for flags in values]
        columns[field.name] = pd.Series(values, dtype=_dtype(field))
    frame = pd.DataFrame(columns)
    frame.attrs = {
        "imported_from": table.imported_from,
        "unreadable": dict(table.unreadable),
        "warnings": list(table.warnings),
    }
    return frame


def from_frame(frame: pd.DataFrame, table: Callable[..., Table], peak: type, origin: str) -> Table:
    """Other columns are ignored. A frame that `to_frame` did not make is imported from `origin`."""
    if lacking := [name for name in _REQUIRED if list(frame.columns).count(name) != 1]:
        raise InputError(
            message(
                "The frame of peaks needs exactly one column of each of these names: {columns}. "
                "Add or rename them.",
                columns=joined(lacking),
            )
        )
    columns, problems = dict[str, list[object]](), []
    for field in (field for field in fields(peak) if field.name in frame.columns):
        cells, values = frame[field.name], columns.setdefault(field.name, [])
        for label, cell, empty in zip(frame.index, cells, cells.isna(), strict=True):
            try:
                values.append(_value(field, None if empty else cell))
            except ValueError as error:
                problems.append(
                    message(
                        "The frame of peaks, index {label}, column {column}: {problem}",
                        label=label,
                        column=field.name,
                        problem=error,
                    )
                )
    if problems := problems or _repeats(columns):
        raise InputError(*problems[:_MOST_PROBLEMS])
    rows = zip(*columns.values(), strict=True)
    return table(
        tuple(peak(**dict(zip(columns, row, strict=True))) for row in rows),
        frame.attrs.get("imported_from", origin),
        dict(frame.attrs.get("unreadable", {})),
        tuple(frame.attrs.get("warnings", ())),
    )


def _dtype(field: Field[Any]) -> type | str:
    if field.type == float | None:
        return "float64"
    return "Int64" if field.type == int | None else str


def _value(field: Field[Any], cell: Any) -> object:
    if field.name == "flags":
        if pd.api.types.is_list_like(cell):
            return tuple(map(str, cell))
        return tuple(str(cell or "").replace(";", " ").split())
    if _dtype(field) is str:
        if field.name in _NAMES and cell in (None, ""):
            raise ValueError(message("it is empty. Fill it in, or drop the row."))
        # pandas reads a column of m/z values as numbers.
        return "" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else str(cell)
    if cell is None or cell == "":
        return None
    try:
        number = float(cell)
    except (TypeError, ValueError):
        number = float("nan")
    if not isfinite(number) or (number < 0 and field.name in _NEVER_NEGATIVE):
        raise ValueError(
            message('"{cell}" is no measured value. Correct it, or use NaN for none.', cell=cell)
        )
    return int(number) if _dtype(field) == "Int64" else number


def _repeats(columns: dict[str, list[object]]) -> list[Any]:
    counts = Counter(zip(*(columns[name] for name in _NAMES), strict=True))
    return [
        message(
            "The frame of peaks has {count} rows for {file}, {analyte}, {ion}. "
            "Keep one row for each ion, and one batch only.",
            count=count,
            file=file,
            analyte=analyte,
            ion=ion,
        )
        for (file, analyte, ion), count in counts.items()
        if count > 1
    ]
