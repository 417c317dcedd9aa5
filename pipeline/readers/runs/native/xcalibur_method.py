"""The table of transitions in the method that a Thermo TSQ run has embedded in it."""

import io
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from pipeline.files.native.binary import DamagedError
from pipeline.files.native.compound_file import SIGNATURE, CompoundFile


@dataclass(frozen=True, slots=True)
class MethodRow:
    """`sign` is `+`, `-` or empty. A method that is not scheduled has no times."""

    energy: float
    compound: str
    sign: str
    start_min: float
    stop_min: float


def mass_key(q1: float, q3: float) -> tuple[int, int]:
    """Products only 0.01 apart occur, and the table has three decimals."""
    return round(1000 * q1), round(1000 * q3)


def method_rows(start_of_file: bytes) -> dict[tuple[int, int], list[MethodRow]]:
    """By `mass_key`. The scans' own collision energies are not the method's, and are never used."""
    return _rows_in(_text(start_of_file))


@lru_cache(maxsize=2)  # the runs of a batch have the same one
def _rows_in(text: str) -> dict[tuple[int, int], list[MethodRow]]:
    rows, headings = defaultdict(list), list[str]()
    for line in text.splitlines():
        cells = line.split(maxsplit=len(headings) - 1)
        if cells[:1] == ["Parent"]:
            headings = line.split()
            continue
        row = dict(zip(headings, cells, strict=False))
        with suppress(KeyError, ValueError, OverflowError):
            key = mass_key(float(row["Parent"]), float(row.get("Product") or row["Center"]))
            times = (float(row.get("Start", "-inf")), float(row.get("Stop", "inf")))
            name = row.get("Name", "").strip() if headings[-1] == "Name" else ""
            rows[key].append(MethodRow(float(row["CE"]), name, row.get("Pol", ""), *times))
    return dict(rows)


def _text(data: bytes) -> str:
    start = data.find(SIGNATURE)
    if start >= 0:
        with suppress(DamagedError):
            method = CompoundFile(io.BytesIO(data[start:]))
            return method.stream("Durandal/Text").data.decode("utf-16-le", "replace")
    return ""
