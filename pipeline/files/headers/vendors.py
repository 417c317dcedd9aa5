"""The headers of the vendors' own formats."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from pipeline.files.headers.folders import named
from pipeline.files.headers.record import RunHeader, stamp
from pipeline.files.headers.text import facts_in


def _masshunter(path: Path, head: bytes) -> list[RunHeader]:
    # msconvert keeps MassHunter's local time and drops its zone, and a batch may hold both forms.
    for file in named(path, "acqdata/contents.xml") if path.is_dir() else ():
        if time := re.search(rb"<AcquiredTime>([\d-]+T[\d:]+)", file.read_bytes()):
            return [RunHeader(acquired=stamp(time[1].decode()))]
    return []


def _masslynx(path: Path, head: bytes) -> list[RunHeader]:
    for file in named(path, "_header.txt") if path.is_dir() else ():
        fact = facts_in(file.read_bytes())
        return [RunHeader(acquired=stamp(f"{fact('Acquired Date')} {fact('Acquired Time')}"))]
    return []


READERS: Sequence[Callable[[Path, bytes], Sequence[RunHeader]]] = (_masshunter, _masslynx)
