"""Shimadzu LabSolutions' ASCII export: its chromatogram sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.grid import Grid, read_grids
from pipeline.messages import message
from pipeline.readers.runs.content import (
    Channel,
    Content,
    DamagedError,
    make_trace,
    minutes_per,
)
from pipeline.readers.runs.text_traces import check_count, head_text, numeric_columns
from pipeline.traces import Trace


@dataclass(frozen=True, slots=True)
class Section:
    """The rows under a `[title]`, from row index `start` of the grid up to `end`."""

    title: str
    start: int
    end: int
    facts: dict[str, str]


def sections(grid: Grid) -> list[Section]:
    titles = [i for i, row in enumerate(grid.rows) if row and row[0].startswith("[")]
    found = []
    for title, end in zip(titles, [*titles[1:], len(grid.rows)], strict=True):
        rows = grid.rows[title + 1 : min(end, title + 60)]
        facts = {row[0]: grid.delimiter.join(filter(None, row[1:])) for row in rows if row}
        found.append(
            Section(",".join(filter(None, grid.rows[title])).strip("[]"), title + 1, end, facts)
        )
    return found


def recognises(path: Path, head: bytes) -> bool:
    return head_text(head).lstrip('"\ufeff \r\n').startswith("[Header]")


def read(path: Path) -> Iterator[Content]:
    grid = read_grids(path, strict=False)[0]
    parts = sections(grid)
    if sum(section.title == "Header" for section in parts) > 1:
        raise InputError(
            message(
                "{file}: it holds several runs. Export each run to a file of its own.",
                file=path.name,
            )
        )
    for section in parts:
        if "Chromatogram" in section.title:
            yield from _chromatogram(grid, section)


def _chromatogram(grid: Grid, section: Section) -> Iterator[Channel]:
    rows = grid.rows[section.start : section.end]
    header = next(
        (i for i, row in enumerate(rows) if row and re.match(r"(R\.|Ret\.)\s*Time", row[0])), None
    )
    label = section.title.partition("(")[2].removesuffix(")") or section.title
    data = [row for row in rows[header + 1 :] if any(row)] if header is not None else []
    check_count(section.facts.get("# of Points"), len(data), label)
    if header is None or not data:
        return
    time, values = numeric_columns(data, (0, 1), section.start + header + 2, grid.delimiter)
    # Intensities stay in the stored unit, which is that of LabSolutions' own areas (µV·s).
    trace = make_trace(time * (minutes_per(rows[header][0]) or 1), values, label)
    if not section.title.startswith("MS"):
        yield Channel(label, trace)
        return
    title = " ".join(rows[0])
    if not title:
        raise DamagedError(message("an MS chromatogram has no title"))
    yield _mass_channel(title, trace)


def _mass_channel(title: str, trace: Trace) -> Channel:
    """From a title such as `m/z 1-1MS(E+)m/z 150.1000>91.1000`."""
    ion = re.search(r"(\d+\.\d+)(?:>(\d+\.\d+))?\s*$", title)
    if not ion or "TIC" in title:
        return Channel(title, trace, "tic")
    q3 = float(ion[2]) if ion[2] else None
    if "-)" in title:
        return Channel(title, trace, "mrm" if q3 else "sim", float(ion[1]), q3, "negative")
    return Channel(
        title,
        trace,
        "mrm" if q3 else "sim",
        float(ion[1]),
        q3,
        "positive" if "+)" in title else None,
    )
