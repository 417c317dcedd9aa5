"""Cut an mzML file into its spectra and chromatograms, and read the facts that pyopenms drops.

pyopenms keeps no polarity for a chromatogram, and takes every time unit but minutes for seconds.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pipeline.files import limits
from pipeline.readers import xml_stream
from pipeline.readers.content import Acquired, DamagedError, acquired, minutes_per

_START = re.compile(rb"<(spectrum|chromatogram)\s[^>]*>")
_GROUP = re.compile(
    rb"<referenceableParamGroup\s([^>]*?)(?<!/)>(.*?)</referenceableParamGroup>", re.S
)
_GROUP_USE = re.compile(
    rb"<referenceableParamGroupRef\s([^>]*?)(?:/>|>\s*</referenceableParamGroupRef>)"
)
_LENGTH = re.compile(rb"""defaultArrayLength\s*=\s*["'](\d{1,12})["']""")
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/= \t\r\n"
_OPENMS_MINUTE = "UO:0000031"
_UNITS = {
    _OPENMS_MINUTE: "minute",
    "MS:1000038": "minute",
    "UO:0000010": "second",
    "MS:1000039": "second",
    "UO:0000028": "millisecond",
    "UO:0000029": "microsecond",
    "UO:0000032": "hour",
}


@dataclass(frozen=True, slots=True)
class Element:
    """One `<spectrum>` or `<chromatogram>`. `head` is its XML up to the binary arrays."""

    xml: bytes
    head: bytes
    length: int

    def has(self, accession: bytes) -> bool:
        return accession in self.head

    def value(self, accession: bytes, after: bytes = b"") -> float | None:
        """The number in the first cvParam with this accession, from `after` on."""
        start = self.head.find(after)
        text = _param(_tag_of(self.head, accession, start)).get("value") if start >= 0 else None
        return float(text) if text else None

    def minutes_per_openms_second(self, accession: bytes) -> float:
        """What turns the times that pyopenms returns for this element into minutes."""
        param = _param(_tag_of(self.xml, accession, 0))
        unit = param.get("unitAccession", "")
        minutes = minutes_per(_UNITS.get(unit) or param.get("unitName", ""))
        if minutes is None:
            raise DamagedError("it does not say in which unit its times are")
        return minutes / 60 if unit == _OPENMS_MINUTE else minutes


def _tag_of(xml: bytes, accession: bytes, start: int) -> bytes:
    place = xml.find(accession, start)
    return xml[xml.rfind(b"<", 0, place) : xml.find(b">", place)] if place >= 0 else b""


_param = lru_cache(maxsize=4096)(xml_stream.attributes)


def walk(path: Path) -> Iterator[Acquired | tuple[str, list[Element]]]:
    """The run's start time, then its elements in lots of a few megabytes, each lot of one kind."""
    groups: dict[str, bytes] | None = None
    piece = b""
    for piece in xml_stream.pieces(path, (b"</spectrum>", b"</chromatogram>")):
        if b"!" in piece:
            piece = re.sub(rb"<!--.*?-->", b"", piece, flags=re.S)
        if groups is None:
            first = _START.search(piece)
            header = piece[: first.start()] if first else piece
            groups = {_param(tag).get("id", ""): body for tag, body in _GROUP.findall(header)}
            stamp = re.search(rb'startTimeStamp="([\d-]+T[\d:]+)', header)
            yield from acquired(stamp[1].decode(), ["%Y-%m-%dT%H:%M:%S"]) if stamp else ()
        yield from _lots(piece, groups, path.name).items()
    if b"</mzML>" not in piece:
        raise DamagedError("it is cut short: the closing </mzML> is missing")


def _lots(piece: bytes, groups: dict[str, bytes], name: str) -> dict[str, list[Element]]:
    lots: dict[str, list[Element]] = {}
    place = unpacked = 0
    while start := _START.search(piece, place):
        closing = b"</" + start[1] + b">"
        place = piece.find(closing, start.end()) + len(closing)
        length = _LENGTH.search(piece, start.start(), start.end() + 2000)
        if place < len(closing) or not length:
            raise DamagedError(f"a {start[1].decode()} is damaged or cut short")
        xml = piece[start.start() : place]
        if groups and b"referenceableParamGroupRef" in xml:
            xml = _GROUP_USE.sub(lambda use: groups.get(_param(use[1]).get("ref", ""), b""), xml)
        unpacked += _check_arrays(xml, name)
        limits.check_expansion(
            name, len(piece), max(unpacked, 8 * int(length[1])), limits.ARRAY_BYTES
        )
        head = xml[: xml.find(b"<binaryDataArrayList")]
        lots.setdefault(start[1].decode(), []).append(Element(xml, head, int(length[1])))
    if sum(map(len, lots.values())) != piece.count(b"</spectrum>") + piece.count(
        b"</chromatogram>"
    ):
        raise DamagedError("the start of a spectrum or chromatogram is damaged")
    return lots


def _check_arrays(xml: bytes, name: str) -> int:
    """Refuse what is not base64, which pyopenms would decode to nonsense without a word.

    Returns the unpacked size of the arrays that are repetitive enough to expand a thousandfold.
    """
    unpacked = end = 0
    while (start := xml.find(b"<binary>", end)) >= 0:
        zipped = b"MS:1000574" in xml[end:start]
        end = xml.find(b"</binary>", start)
        encoded = xml[start + 8 : end]
        if end < 0 or encoded.translate(None, _BASE64):
            raise DamagedError("a binary array holds characters that are not base64")
        middle = len(encoded) // 2
        if zipped and middle > 2048 and len(set(encoded[middle : middle + 256])) < 32:
            unpacked += len(xml_stream.unpack(encoded, True, name))
    return unpacked
