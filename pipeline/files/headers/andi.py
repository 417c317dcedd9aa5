"""The global attributes of an ANDI netCDF file."""

import re
import struct
from pathlib import Path

from pipeline.files.decode import guess_encoding
from pipeline.files.headers.record import RunHeader, factor, stamp


def read(path: Path, head: bytes) -> list[RunHeader]:
    if not head.startswith(b"CDF"):
        return []

    def fact(*names: str) -> str:
        return next(filter(None, (_attribute(head, name) for name in names)), "")

    # The title is the sample's name in an MS file; a chromatogram's is about the sequence.
    title = "experiment_title" if b"ms_template_revision" in head else "sample_name"
    time = fact("experiment_date_time_stamp", "injection_date_time_stamp")
    return [
        RunHeader(
            sample_name=fact("sample_name", title),
            sample_id=fact("sample_id", "sample_external_id", "sample_internal_id"),
            sample_type=fact("sample_type"),
            dilution=factor(fact("sample_dilution", "dilution_factor")),
            vial=fact("autosampler_position", "sample_vial"),
            acquired=stamp(time.replace(" ", "")),
            instrument=_instrument(path, head),
        )
    ]


def _attribute(head: bytes, name: str) -> str:
    """An attribute of text is its name's length, its padded name, its type, its length and its value."""
    start = struct.pack(">I", len(name)) + name.encode()
    found = re.search(re.escape(start) + rb"\x00{0,3}\x00\x00\x00\x02(....)", head, re.DOTALL)
    return _text(head[found.end() :][: int.from_bytes(found[1])]) if found else ""


def _instrument(path: Path, head: bytes) -> str:
    """An MS file keeps these as variables. Each ends with its type, its size and its place."""
    words = []
    for name in (b"instrument_mfr", b"instrument_model", b"instrument_serial_no"):
        layout = rb"\x00{0,3}\x00\x00\x00\x02.{8}\x00{8}\x00\x00\x00\x02(....)(....)"
        if head[3] == 1 and (found := re.search(name + layout, head, re.DOTALL)):
            with path.open("rb") as file:
                file.seek(int.from_bytes(found[2]))
                words.append(_text(file.read(min(int.from_bytes(found[1]), 256))))
    return " ".join(filter(None, words))


def _text(data: bytes) -> str:
    data = data.lstrip(b"\x00").partition(b"\x00")[0]
    encoding = guess_encoding(data)
    text = data.decode("latin-1" if encoding == "ascii" else encoding, "replace").strip()
    return "" if text.lower() == "none" else text
