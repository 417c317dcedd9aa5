"""Chromeleon's text export, versions 6 and 7."""

from collections.abc import Iterator
from pathlib import Path

from pipeline.files.grid import read_grids
from pipeline.messages import message
from pipeline.readers.runs.content import (
    Channel,
    Content,
    DamagedError,
    make_trace,
    minutes_per,
)
from pipeline.readers.runs.text_traces import check_count, head_text, numeric_columns


def recognises(path: Path, head: bytes) -> bool:
    text = head_text(head)
    marks = ("Chromeleon", "Raw Data:", "Chromatogram Data:")
    return "Channel" in text and "Step" in text and any(mark in text for mark in marks)


def read(path: Path) -> Iterator[Content]:
    grid = read_grids(path, strict=False)[0]
    marks = [
        i for i, row in enumerate(grid.rows) if row[:1] in (["Raw Data:"], ["Chromatogram Data:"])
    ]
    if not marks or marks[0] + 2 >= len(grid.rows):
        raise DamagedError(message("it has no Raw Data section"))
    facts = {row[0]: row[1] for row in reversed(grid.rows[: marks[0]]) if len(row) > 1}
    header = [heading for heading in grid.rows[marks[0] + 1] if heading]
    rows = [row for row in grid.rows[marks[0] + 2 :] if any(row)]
    label = facts.get("Channel", "signal")
    check_count(facts.get("Data Points"), len(rows), label)
    times, values = numeric_columns(rows, (0, len(header) - 1), marks[0] + 3, grid.delimiter)
    yield Channel(label, make_trace(times * (minutes_per(header[0]) or 1), values, label))
