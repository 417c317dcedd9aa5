"""The header of ChemStation's `.ms` and `.ch` files."""

import struct
from pathlib import Path

from pipeline.files.decode import guess_encoding
from pipeline.files.headers.folders import signal_files
from pipeline.files.headers.record import RunHeader, stamp

_NARROW, _WIDE = (b"\x012\x00\x00", b"\x0230"), (b"\x03179", b"\x03181", b"\x03130")
_HEADER_BYTES, _VIAL = 0x1800, 0xFE


def read(path: Path, head: bytes) -> list[RunHeader]:
    if not path.is_dir():
        return _header(head)
    found = []
    for file in signal_files(path):
        with file.open("rb") as stream:
            found += _header(stream.read(_HEADER_BYTES))
    return sorted(found, key=lambda header: not header.acquired)[:1]


def _header(head: bytes) -> list[RunHeader]:
    if head.startswith(_NARROW) and len(head) > _VIAL + 2:
        name, date, instrument = (_narrow(head, place) for place in (0x18, 0xB2, 0xD0))
    elif head.startswith(_WIDE) and len(head) > 0x957:
        name, date, instrument = (_wide(head, place) for place in (0x35A, 0x957, 0xC11))
    else:
        return []
    (vial,) = struct.unpack_from(">h", head, _VIAL)
    return [
        RunHeader(
            sample_name=name,
            vial=str(vial) if vial > 0 else "",
            acquired=stamp(date),
            instrument=instrument,
        )
    ]


def _narrow(head: bytes, place: int) -> str:
    """A length, and then text in the code page of the instrument's PC."""
    data = head[place + 1 : place + 1 + head[place]].partition(b"\x00")[0]
    encoding = guess_encoding(data)
    return data.decode("latin-1" if encoding == "ascii" else encoding, "replace").strip()


def _wide(head: bytes, place: int) -> str:
    length = int.from_bytes(head[place : place + 1])
    return head[place + 1 : place + 1 + 2 * length].decode("utf-16-le", "replace").strip("\0 ")
