"""Runs that are text: the headers of LabSolutions' and Chromeleon's exports, and plain tables."""

import re
from collections.abc import Callable
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.decode import guess_encoding
from pipeline.files.grid import parse_grid
from pipeline.files.headers.record import RunHeader, factor, stamp

_NUMBER = re.compile(r"[+-]?[\d.,]*\d(?:[eE][+-]?\d+)?")
_LEAST_POINTS = 10


def is_time_table(head: bytes) -> bool:
    text = head.decode(guess_encoding(head), "replace").replace("\r", "\n").rpartition("\n")[0]
    try:
        return sum(map(is_numeric, parse_grid(text, "").rows)) >= _LEAST_POINTS
    except InputError:
        return False


def is_numeric(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) >= 2 and all(_NUMBER.fullmatch(cell) for cell in filled)


def facts_in(head: bytes) -> Callable[..., str]:
    """Looks up lines of a key and a value. Of several keys, the first that has a value holds."""
    text = head.decode(guess_encoding(head), "replace").removesuffix("\ufffd")

    def fact(*keys: str) -> str:
        lines = (re.search(rf'(?m)^(?:\$\$ )?"?{re.escape(k)}"?[\t,;:](.*)', text) for k in keys)
        return next(filter(None, (line[1].strip('\t,;" \r') for line in lines if line)), "")

    return fact


def read(path: Path, head: bytes) -> list[RunHeader]:
    wide = guess_encoding(head).startswith("utf-16")
    if not head or (b"\x00" in head and not wide):
        return []
    fact = facts_in(head if wide else head[: head.rfind(b"\n") + 1] or head)
    date, time = (fact(f"Acquired {p}", f"Injection {p}", p) for p in ("Date", "Time"))
    # LabSolutions has a "Type" too, which is that of the file.
    kind = fact("Sample Type", "Injection Type") or (fact("Type") if fact("Channel") else "")
    return [
        RunHeader(
            sample_name=fact("Sample Name", "Injection Name", "Injection", "Sample"),
            sample_id=fact("Sample ID"),
            sample_type=kind,
            level=fact("Level").lstrip("0"),
            dilution=factor(fact("Dilution Factor")),
            vial=fact("Vial#", "Vial", "Sample Position", "Position"),
            acquired=stamp(fact("Acquired") or f"{date} {time}"),
            instrument=fact("Instrument Name", "Timebase", "Instrument"),
        )
    ]
