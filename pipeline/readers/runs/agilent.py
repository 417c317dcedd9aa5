"""Agilent ChemStation: `.D` folders, and the `.ms` and `.ch` files in them, through rainbow."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.messages import message
from pipeline.readers.runs.content import Channel, Content, DamagedError, Scan, make_trace
from pipeline.traces import Array

_MS_MAGIC = b"\x012\x00\x00"
_CH_MAGICS = (b"\x03179", b"\x03181", b"\x03130", b"\x0230")
_MZ_STEP = 0.05


def recognises(path: Path, head: bytes) -> bool:
    return bool(_data_files(path)) if path.is_dir() else head.startswith((_MS_MAGIC, *_CH_MAGICS))


def read(path: Path) -> Iterator[Content]:
    from rainbow.agilent import chemstation

    for file in _data_files(path) if path.is_dir() else [path]:
        with file.open("rb") as stream:
            header = stream.read(0x122)
        if not header.startswith((_MS_MAGIC, *_CH_MAGICS)):
            raise DamagedError(
                message(
                    "{file} is unfinished, or of a version that toxpeak cannot read", file=file.name
                )
            )
        is_ms = header.startswith(_MS_MAGIC)
        data = (chemstation.parse_ms if is_ms else chemstation.parse_ch)(str(file))
        if data is None or not len(data.xlabels):
            raise DamagedError(message("{file} holds no data", file=file.name))
        yield from _scans(data, file) if is_ms else [_signal(data, file, header)]


def _data_files(folder: Path) -> list[Path]:
    files = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in (".ms", ".ch")]
    # A snapshot is a copy of the run so far, taken while it was being acquired.
    return [file for file in files if not file.name.lower().startswith("snapshot")]


def _scans(data: Any, file: Path) -> Iterator[Scan]:
    """rainbow fills in zeros for ions that were not measured, so only what is not zero is kept."""
    from rainbow.agilent import chemstation

    recorded = data.data > 0
    repeats = (recorded[1:] == recorded[:-1]).all(axis=1)
    # A run that is all SIM is written to data.ms.
    selected = "sim" in file.stem.lower() or bool(len(repeats) and repeats.mean() > 0.9)
    if selected:  # a scan is read in whole masses, but a selected ion is known by its decimals
        data = chemstation.parse_ms(str(file), display_precision=2, bin_width=_MZ_STEP)
    masses = np.asarray(data.ylabels, dtype=float).round(2)
    for time, row, there in zip(data.xlabels.tolist(), data.data, data.data > 0, strict=True):
        yield Scan(time, masses[there], row[there].astype(float), selected=selected)


def _signal(data: Any, file: Path, header: bytes) -> Channel:
    values: Array = data.data[:, 0]
    time: Array = data.xlabels
    if header.startswith((b"\x03179", b"\x03181")):
        # Only the first and last time are stored: a file cut short would be stretched to fit.
        count, start, end = struct.unpack_from(">Iff", header, 0x116)
        size = file.stat().st_size
        if size < 512 * (count - 1) and size != 0x1800 + 8 * count:
            raise DamagedError(message("{file} is cut short", file=file.name))
        if header.startswith(b"\x03181"):
            values = _without_padding(values, end - start)
        time = np.linspace(start, end, len(values)) / 60_000
    label = " ".join(dict.fromkeys([file.stem, data.metadata.get("signal", "")])).strip()
    return Channel(label, make_trace(time, values, file.name))


def _without_padding(values: Array, span_ms: float) -> Array:
    """Version 181 may end in a filler that decodes as a point. The sampling rate tells if it does."""

    def unevenness(points: int) -> float:
        rate = 1000 * (points - 1) / span_ms
        return abs(rate / float(f"{rate:.2g}") - 1)

    return values[: min((len(values) - 1, len(values)), key=unevenness)]
