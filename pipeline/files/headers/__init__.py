"""What runs say about themselves: sample, vial, time and instrument. Their signals are not read.

A format's reader gets the path and the file's first bytes (none for a folder). It returns one
header for each injection, or none if the run is not of its format.
"""

import zlib
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.headers import andi, chemstation, text, vendors, xml
from pipeline.files.headers.record import RunHeader
from pipeline.files.native.wiff_samples import named, number_in
from pipeline.files.xml_file import GZIP

__all__ = ["RunHeader", "header_of", "read_headers"]

_HEAD_BYTES = 16_384
_READERS = (*vendors.READERS, chemstation.read, andi.read, xml.read, text.read)


def read_headers(path: Path) -> tuple[RunHeader, ...]:
    """One for each injection in the run; a single empty one if it says nothing or cannot be read."""
    try:
        head = b"" if path.is_dir() else _head(path)
        return next((tuple(h) for read in _READERS if (h := read(path, head))), (RunHeader(),))
    except (OSError, EOFError, ValueError, InputError, zlib.error):
        return (RunHeader(),)


def header_of(headers: tuple[RunHeader, ...], part: str = "") -> RunHeader:
    """That of the injection which a sheet names; an empty one where that is not certain."""
    if not part:
        return headers[0] if len(headers) == 1 else RunHeader()
    found = [header for header in headers if header.part == part] or [
        headers[place] for place in named([header.sample_name for header in headers], part)
    ]
    if not found and (number := number_in(part)):
        found = list(headers[number - 1 : number])
    return found[0] if len(found) == 1 else RunHeader()


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith(GZIP):
        return zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)
    return head
