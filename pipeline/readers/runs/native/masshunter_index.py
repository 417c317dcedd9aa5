"""`MSScan.bin`: a record for each scan, laid out as the schema beside it says."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from pipeline.files.native.binary import Part, UnknownVariantError, cut_short, missing
from pipeline.files.native.documents import document_at, parse_xml, read_xml
from pipeline.messages import message
from pipeline.readers.runs.native.arrays import records_in

_SCHEMA = "{http://www.w3.org/2001/XMLSchema}"
_TYPES = {
    "byte": "i1",
    "short": "<i2",
    "int": "<i4",
    "long": "<i8",
    "float": "<f4",
    "double": "<f8",
}
_VALUE_TYPES = {3: "<i4", 5: "<f4", 6: "<f8"}
_MOST_FIELDS, _DEEPEST = 500, 4
NEEDED = (
    "ScanTime ScanType TimeSegmentID ScanMethodID MzOfInterest IonPolarity CollisionEnergy "
    "SpectrumFormatID SpectrumOffset ByteCount PointCount TIC MaxY"
).split()


def required(files: Mapping[str, Path], name: str) -> Path:
    if name.lower() not in files:
        raise missing(name)
    return files[name.lower()]


class ScanIndex:
    def __init__(self, files: Mapping[str, Path]) -> None:
        self._part = part = Part.of_file(required(files, "MSScan.bin"))
        blocks, self._formats, first = part.unpack("2i4xi", 76)
        if not any(part.data[:92]):
            raise cut_short(part.name)
        if part.number("H", 0) != 0x0101 or not 0 < self._formats <= (first - 92) // 68:
            raise _other_layout()
        if blocks != 1:
            raise UnknownVariantError(message("{count} spectra for each scan", count=blocks))
        if "msscan.xsd" not in files:
            raise UnknownVariantError(message("a folder with no {part}", part="MSScan.xsd"))
        layout, self._stated = _layout(document_at(files["msscan.xsd"])), _stated_scans(files)
        size = len(part) - first
        if size % layout.itemsize and self._stated and not size % self._stated:
            raise _other_layout()  # all its records are there, but they are of another size
        self.fields = layout.names or ()
        self.records: NDArray[Any] = records_in(part, layout, first)
        if not len(self.records) or not self.records["ScanType"].all():
            raise cut_short(part.name)

    def check_whole(self) -> None:
        """A file may be cut between two records, or a record may have lost its kind of scan."""
        kinds = self.records["ScanType"]  # each kind of scan is one bit
        if len(self.records) < self._stated or (np.bitwise_count(kinds) != 1).any():
            raise cut_short(self._part.name)

    def value_types(self, format_id: int) -> tuple[np.dtype[Any], np.dtype[Any]]:
        """The types of the m/z values and of the intensities. Their sizes do not tell them."""
        for place in range(92, 92 + 68 * self._formats, 68):
            own_id, mz, intensity = self._part.unpack("i32xi20xi", place)
            if own_id == format_id:
                if mz not in (5, 6) or intensity not in _VALUE_TYPES:
                    raise UnknownVariantError(
                        message("values of types {mz} and {intensity}", mz=mz, intensity=intensity)
                    )
                return np.dtype(_VALUE_TYPES[mz]), np.dtype(_VALUE_TYPES[intensity])
        raise cut_short(self._part.name)


def _stated_scans(files: Mapping[str, Path]) -> int:
    if "msts.xml" not in files:
        return 0
    counts = [
        (count.text or "").strip() for count in read_xml(files["msts.xml"]).iter("NumOfScans")
    ]
    return sum(int(count) for count in counts if count.isdecimal())


@lru_cache(maxsize=4)  # the runs of a batch have the same one
def _layout(schema: Part) -> np.dtype[Any]:
    types = {kind.get("name"): kind for kind in parse_xml(schema).iter(f"{_SCHEMA}complexType")}
    fields: dict[str, str] = {}
    for number, (name, kind) in enumerate(_fields("ScanRecordType", types, 0)):
        if number > _MOST_FIELDS:
            raise _other_layout()
        fields[f"{name} {number}" if name in fields else name] = kind
    whole = [name for name in NEEDED if name.endswith(("ID", "Count", "Offset", "Type"))]
    if not set(NEEDED) <= set(fields) or any("i" not in fields[name] for name in whole):
        raise _other_layout()
    return np.dtype([*fields.items()])


def _fields(name: str, types: Mapping[Any, Element], depth: int) -> Iterator[tuple[str, str]]:
    elements = [*types[name].iter(f"{_SCHEMA}element")] if name in types else []
    if not elements or depth > _DEEPEST:
        raise _other_layout()
    for element in elements:
        kind = element.get("type", "").rpartition(":")[2]
        if kind in _TYPES:
            yield element.get("name", "?"), _TYPES[kind]
        else:
            yield from _fields(kind, types, depth + 1)


def _other_layout() -> UnknownVariantError:
    return UnknownVariantError(message("scan records of another layout"))
