"""`peaks.csv`: the peak table as we write it."""

import codecs
import csv
from collections.abc import Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from pathlib import Path
from typing import Any

from pipeline.files.csv_out import as_lines, as_typed, write_lines
from pipeline.files.csv_out import number_cells as numbers
from pipeline.files.csv_out import text_cell as text
from pipeline.peak_table import TEXT_COLUMNS, Peak
from pipeline.store.folder import write_whole

_PEAK_COLUMNS = [field.name for field in fields(Peak)]
_PEAKS_AT_ONCE = 5000


def write_peaks(path: Path, peaks: Sequence[Peak]) -> None:
    write_lines(path, _PEAK_COLUMNS, _lines(peaks))


def replace_peaks(path: Path, peaks: Sequence[Peak]) -> None:
    """In one step, so that a fault leaves an earlier table as it was."""
    head = codecs.BOM_UTF8 + as_lines([",".join(_PEAK_COLUMNS)])
    write_whole(path, b"".join([head, *_lines(peaks)]))


def _lines(peaks: Sequence[Peak]) -> Iterator[bytes]:
    flags = _PEAK_COLUMNS.index("flags")
    before, after = attrgetter(*_PEAK_COLUMNS[3:flags]), attrgetter(*_PEAK_COLUMNS[flags + 2 : -1])
    return (
        as_lines(
            f"{text(p.file)},{text(p.analyte)},{p.ion},{numbers(before(p))},"
            f"{text(';'.join(p.flags))},{text(p.sn_definition)},{numbers(after(p))},"
            f"{text(p.raw_signals)}"
            for p in peaks[start : start + _PEAKS_AT_ONCE]
        )
        for start in range(0, len(peaks), _PEAKS_AT_ONCE)
    )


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
