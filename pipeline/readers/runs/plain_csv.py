"""A plain table of time against one or more intensities."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pipeline.files.grid import read_grids
from pipeline.files.headers.text import is_numeric, is_time_table
from pipeline.inputs.ions import parse_ion
from pipeline.messages import message
from pipeline.readers.runs.content import Channel, Content, DamagedError, make_trace, minutes_per
from pipeline.readers.runs.text_traces import numeric_columns
from pipeline.traces import Trace

_TIME = re.compile(r"time|^r?t\b|^x\(|min|时间", re.I)


def recognises(path: Path, head: bytes) -> bool:
    return is_time_table(head)


def read(path: Path) -> Iterator[Content]:
    grid = read_grids(path, strict=False)[0]
    first = next(i for i, row in enumerate(grid.rows) if is_numeric(row))
    above = [row for row in grid.rows[:first] if any(row)]
    width = max(i for i, cell in enumerate(grid.rows[first]) if cell) + 1
    headings = above[-1] if above and len(above[-1]) >= width else [""] * width
    rows = [row for row in grid.rows[first:] if any(row)]
    if any(any(row[len(headings) :]) for row in rows) or (
        above and headings is not above[-1] and len(above[-1]) > 1
    ):
        raise DamagedError(message("its rows and its header differ in their number of cells"))
    columns = numeric_columns(rows, range(len(headings)), first + 1, grid.delimiter)
    at = next((i for i, heading in enumerate(headings) if _TIME.search(heading)), 0)
    time = columns[at] * (minutes_per(headings[at]) or 1)
    if not (np.diff(time) >= 0).all():
        raise DamagedError(message("its time column has gaps or does not rise"))
    for place in range(at + 1, len(headings)):
        filled, label = (
            ~np.isnan(columns[place]),
            headings[place] or f"column {place + 1}",
        )
        if filled.any():
            yield _channel(label, make_trace(time[filled], columns[place][filled], label))


def _channel(label: str, trace: Trace) -> Channel:
    """A column headed `150.1>91.1` is a transition, and one headed `m/z 72` an ion."""
    try:
        ion = parse_ion(label)
    except ValueError:
        return Channel(label, trace)
    if ion.precursor:
        return Channel(label, trace, "mrm", ion.precursor, ion.mz, None, ion.collision_energy)
    return (
        Channel(label, trace, "sim", ion.mz)
        if label.lower().startswith("m/z")
        else Channel(label, trace)
    )
