"""Walk a large XML run in pieces, so that memory stays flat whatever the file's size."""

import binascii
import gzip
import re
import zlib
from collections.abc import Iterator
from io import BufferedIOBase
from pathlib import Path

import pybase64

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.decode import guess_encoding
from pipeline.readers.runs.content import DamagedError

GZIP = b"\x1f\x8b"
_BLOCK = 4 * limits.MB
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TAG = re.compile(rb"<(/?)[A-Za-z_][^<>]*?(/?)>")


def blocks(path: Path) -> Iterator[bytes]:
    """The file's bytes, unpacked if gzipped. Entity declarations and deep nesting are refused."""
    size, total, tail = path.stat().st_size, 0, b""
    with path.open("rb") as raw:
        zipped = raw.read(2) == GZIP
        raw.seek(0)
        stream: BufferedIOBase = gzip.GzipFile(fileobj=raw) if zipped else raw
        try:
            while block := stream.read(_BLOCK):
                if total == 0:
                    _check_nesting(block[:4000], path.name)
                total += len(block)
                limits.check_expansion(path.name, size, total, limits.RUN_BYTES)
                if b"!" in tail or b"!" in block:
                    _refuse_entities(tail + block, path.name)
                tail = block[-10:]
                yield block
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise DamagedError(f"its gzip data is damaged or cut short ({error})") from None


def _refuse_entities(block: bytes, name: str) -> None:
    if b"<!DOCTYPE" in block or b"<!ENTITY" in block:
        raise InputError(
            f"{name}: it has a DOCTYPE or declares XML entities, which no converter writes and "
            "toxpeak does not expand. Convert the raw file again."
        )


def _check_nesting(head: bytes, name: str) -> None:
    depth = 0
    for closing, empty in _TAG.findall(head):
        depth += -1 if closing else 0 if empty else 1
        if depth > limits.XML_DEPTH:
            raise InputError(
                f"{name}: its XML is nested deeper than the limit of {limits.XML_DEPTH}. "
                "Convert the raw file again."
            )


def pieces(path: Path, ends: tuple[bytes, ...]) -> Iterator[bytes]:
    """Stretches of the file that each finish with one of `ends`; the last is whatever is left."""
    pending: list[bytes] = []
    for block in blocks(path):
        cut = _after_last(block, ends)
        if cut:
            yield b"".join([*pending, block[:cut]])
            pending.clear()
        pending.append(block[cut:])
        if sum(map(len, pending)) > limits.ARRAY_BYTES:
            raise InputError(
                f"{path.name}: one spectrum or chromatogram is larger than the limit of "
                f"{limits.ARRAY_BYTES // limits.MB} MB. Convert it again with peak picking."
            )
    yield b"".join(pending)


def _after_last(block: bytes, ends: tuple[bytes, ...]) -> int:
    cut = 0
    for end in ends:
        found = block.rfind(end, cut)
        cut = found + len(end) if found >= 0 else cut
    return cut


def as_text(xml: bytes) -> str:
    """Instrument PCs write names in their own code page, whatever the XML header says."""
    if xml.isascii():
        return xml.decode("ascii")
    words = [word for word in re.split(rb'[<>"]', xml) if not word.isascii()]
    return xml.decode(guess_encoding(b"\n".join(words).replace(b"\x00", b"")), "replace")


def attributes(tag: bytes) -> dict[str, str]:
    return {name.decode(): as_text(a or b) for name, a, b in _ATTRIBUTE.findall(tag)}


def _from_base64(encoded: bytes) -> bytes:
    try:
        return pybase64.b64decode(encoded, validate=True)
    except binascii.Error:
        return pybase64.b64decode(encoded.translate(None, b" \t\r\n"), validate=True)


def unpack(encoded: bytes, zipped: bool, name: str) -> bytes:
    """Base64, then zlib, within the limit on expansion."""
    try:
        data = _from_base64(encoded)
        if not (zipped and data):
            return data
        inflater = zlib.decompressobj()
        room = min(
            max(len(data) * limits.EXPANSION, limits.EXPANSION_FREE_BYTES), limits.ARRAY_BYTES
        )
        unpacked = inflater.decompress(data, room + 1)
    except (binascii.Error, zlib.error) as error:
        raise DamagedError(f"a binary array is damaged ({error})") from None
    if not inflater.eof:
        limits.check_expansion(name, len(data), len(unpacked), limits.ARRAY_BYTES)
        raise DamagedError("a binary array is cut short")
    return unpacked
