"""`peaks.csv`: the peak table as we write it."""

import csv
from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter
from pathlib import Path
from typing import Any

from pipeline.files.csv_out import as_lines, as_typed, write_lines
from pipeline.files.csv_out import number_cells as numbers
from pipeline.files.csv_out import text_cell as text
from pipeline.peak_table import TEXT_COLUMNS, Peak

_PEAK_COLUMNS = [field.name for field in fields(Peak)]
_PEAKS_AT_ONCE = 5000


def write_peaks(path: Path, peaks: Sequence[Peak]) -> None:
    flags = _PEAK_COLUMNS.index("flags")
    before, after = attrgetter(*_PEAK_COLUMNS[3:flags]), attrgetter(*_PEAK_COLUMNS[flags + 2 : -1])
    pieces = (
        as_lines(
            f"{text(p.file)},{text(p.analyte)},{p.ion},{numbers(before(p))},"
            f"{text(';'.join(p.flags))},{text(p.sn_definition)},{numbers(after(p))},"
            f"{text(p.raw_signals)}"
            for p in peaks[start : start + _PEAKS_AT_ONCE]
        )
        for start in range(0, len(peaks), _PEAKS_AT_ONCE)
    )
    write_lines(path, _PEAK_COLUMNS, pieces)


def replace_peaks(path: Path, peaks: Sequence[Peak]) -> None:
    """In one step, so that a fault leaves an earlier table as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        write_peaks(partial, peaks)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read_peaks(path: Path) -> tuple[Peak, ...]:
    """Exactly what `write_peaks` wrote."""

    def value(column: str, cell: str) -> Any:
        if column == "flags":
            return tuple(filter(None, as_typed(cell).split(";")))
        if column in TEXT_COLUMNS:
            return as_typed(cell)
        return None if not cell else int(cell) if column == "points" else float(cell)

    with path.open(encoding="utf-8-sig", newline="") as file:
        return tuple(
            Peak(**{k: value(k, cell) for k, cell in row.items()}) for row in csv.DictReader(file)
        )
