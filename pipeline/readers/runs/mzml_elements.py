"""Cut an mzML file into its spectra and chromatograms, and read the facts that pyopenms drops.

pyopenms keeps no polarity for a chromatogram, and takes every time unit but minutes for seconds.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pipeline.files import limits
from pipeline.readers.runs import xml_stream
from pipeline.readers.runs.content import DamagedError, minutes_per

_START = re.compile(rb"<(spectrum|chromatogram)\s[^>]*>")
_END = re.compile(rb"</(?:spectrum|chromatogram)>")
_GROUP = re.compile(
    rb"<referenceableParamGroup\s([^>]*?)(?<!/)>(.*?)</referenceableParamGroup>", re.S
)
_GROUP_USE = re.compile(
    rb"<referenceableParamGroupRef\s([^>]*?)(?:/>|>\s*</referenceableParamGroupRef>)"
)
_LENGTH = re.compile(rb"""defaultArrayLength\s*=\s*["'](\d{1,12})["']""")
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/= \t\r\n"
TIME_ARRAY = b"MS:1000595"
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


@dataclass(slots=True)
class Element:
    """One `<spectrum>` or `<chromatogram>`. `head` is its XML up to the binary arrays.

    `arrays` pairs the XML that describes each array with its base64 text.
    """

    xml: bytes
    head: bytes
    length: int
    arrays: Sequence[tuple[bytes, bytes]] = ()

    def has(self, accession: bytes) -> bool:
        return accession in self.head

    def value(self, accession: bytes, after: bytes = b"") -> float | None:
        """The number in the first cvParam with this accession, from `after` on."""
        start = self.head.find(after)
        text = _param(_tag_of(self.head, accession, start)).get("value") if start >= 0 else None
        return float(text) if text else None

    def minutes_per_unit(self, accession: bytes, through_openms: bool) -> float:
        """What turns this element's times into minutes. pyopenms has already made minutes seconds."""
        minutes, converted = _time_unit(_tag_of(self.xml, accession, 0))
        return minutes / 60 if through_openms and converted else minutes


def _tag_of(xml: bytes, accession: bytes, start: int) -> bytes:
    place = xml.find(accession, start)
    return xml[xml.rfind(b"<", 0, place) : xml.find(b">", place)] if place >= 0 else b""


_param = lru_cache(maxsize=4096)(xml_stream.attributes)


@lru_cache(maxsize=64)
def _time_unit(tag: bytes) -> tuple[float, bool]:
    param = xml_stream.attributes(tag)
    unit = param.get("unitAccession", "")
    minutes = minutes_per(_UNITS.get(unit) or param.get("unitName", ""))
    if minutes is None:
        raise DamagedError("it does not say in which unit its times are")
    return minutes, unit == _OPENMS_MINUTE


def walk(path: Path) -> Iterator[tuple[str, list[Element]]]:
    """The run's elements in lots of a few megabytes, each lot of one kind."""
    groups: dict[str, bytes] | None = None
    piece = b""
    for piece in xml_stream.pieces(path, (b"</chromatogram>", b"</spectrum>")):
        if b"!" in piece:
            piece = re.sub(rb"<!--.*?-->", b"", piece, flags=re.S)
        if groups is None:
            first = _START.search(piece)
            header = piece[: first.start()] if first else piece
            groups = {_param(tag).get("id", ""): body for tag, body in _GROUP.findall(header)}
        yield from _lots(piece, groups, path.name).items()
    if b"</mzML>" not in piece:
        raise DamagedError("it is cut short: the closing </mzML> is missing")


def _lots(piece: bytes, groups: dict[str, bytes], name: str) -> dict[str, list[Element]]:
    lots: dict[str, list[Element]] = {}
    place = declared = 0
    while start := _START.search(piece, place):
        if _END.search(piece, place, start.start()):
            break
        closing = b"</" + start[1] + b">"
        place = piece.find(closing, start.end()) + len(closing)
        length = _LENGTH.search(piece, start.start(), start.end() + 2000)
        if (
            place < len(closing)
            or not length
            or piece.find(b"<" + start[1] + b" ", start.end(), place) > 0
        ):
            raise DamagedError(f"a {start[1].decode()} is damaged or cut short")
        xml = piece[start.start() : place]
        if groups and b"referenceableParamGroupRef" in xml:
            xml = _GROUP_USE.sub(lambda use: groups.get(_param(use[1]).get("ref", ""), b""), xml)
        declared += 8 * int(length[1])
        head, _, rest = xml.partition(b"<binaryDataArrayList")
        arrays = [part.partition(b"<binary>")[::2] for part in rest.split(b"</binary>")[:-1]]
        lots.setdefault(start[1].decode(), []).append(Element(xml, head, int(length[1]), arrays))
    limits.check_expansion(name, len(piece), declared // 4, limits.ARRAY_BYTES)
    if _END.search(piece, place):
        raise DamagedError("the start of a spectrum or chromatogram is damaged")
    return lots


def check_arrays(elements: Sequence[Element], name: str) -> None:
    """Refuse what is not base64, which pyopenms would decode to nonsense without a word.

    Arrays that are repetitive enough to expand a thousandfold are unpacked first, within limits.
    """
    packed = unpacked = 0
    for params, encoded in (array for element in elements for array in element.arrays):
        if encoded.translate(None, _BASE64):
            raise DamagedError("a binary array holds characters that are not base64")
        packed, middle = packed + len(encoded), len(encoded) // 2
        if (
            b"MS:1000574" in params
            and middle > 2048
            and len(set(encoded[middle : middle + 256])) < 32
        ):
            unpacked += len(xml_stream.unpack(encoded, True, name))
            limits.check_expansion(name, packed, unpacked, limits.ARRAY_BYTES)
