"""The index of a Thermo `.raw`, and the event that says what each scan measured."""

import struct
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from pipeline.files.native.binary import Part, UnknownVariantError, cut_short
from pipeline.files.native.thermo_start import ThermoStart
from pipeline.messages import message
from pipeline.readers.runs.native.arrays import record_layout, records_in
from pipeline.readers.runs.native.run import Integers

_SRM_PACKET, _SRM_SCAN, _OWN_EVENT = 24, 3, 65535
_INDEX_BYTES = {63: 72, 64: 80, 66: 88}


@dataclass(frozen=True, slots=True)
class Event:
    """`windows` holds the two ends of each product's window. An event of the table has a `place`."""

    polarity: int
    q1: float
    windows: tuple[float, ...]
    place: tuple[int, int] | None


class Scans:
    """`index` has a record for each scan, and `event_of` its place among the distinct `events`."""

    def __init__(self, file: BinaryIO, start: ThermoStart) -> None:
        header, self._file, self._version = start.run_header, file, start.version
        places = (28, 32, 40, 7368) if self._version == 63 else (7408, 7416, 7432, 7448)
        index, self.data_address, log, events = (
            header.number("I" if self._version == 63 else "Q", place) for place in places
        )
        first, last, self._errors = header.unpack("2I4xI", 8)
        self.index = self._read_index(index, last - first + 1)
        own = self.index["event"] == _OWN_EVENT
        if own.any() and not own.all():
            raise UnknownVariantError(message("scans of another layout"))
        self.events: list[Event] = []
        self.event_of = self._own_events(events + 4) if own.all() else self._table_events(log)

    def _read_index(self, address: int, count: int) -> NDArray[Any]:
        layout = record_layout(
            _INDEX_BYTES[self._version],
            {
                "offset": (0, "<u4") if self._version == 63 else (72, "<i8"),
                "event": (8, "<u2"),
                "segment": (10, "<u2"),
                "packet": (16, "<u4"),
                "entries": (20, "<u4"),
                "time": (24, "<f8"),
                "total": (32, "<f8"),
            },
        )
        name = message("its index of scans")
        index = records_in(Part.of_span(name, self._file, address, count * layout.itemsize), layout)
        if not len(index) or not (index["time"][1:] > 0).all():
            raise cut_short(name)
        if (others := index["packet"][index["packet"] != _SRM_PACKET]).size:
            raise UnknownVariantError(
                message("scans of packet type {kind}, where SRM has 24", kind=int(others[0]))
            )
        return index

    def _from(self, address: int) -> Part:
        """Events have no stated length, so as much is read as they could take."""
        size = 2**20 + 512 * len(self.index) + 16 * int(self.index["entries"].sum())
        rest = self._file.seek(0, 2) - address
        return Part.of_span(
            message("its list of scan events"), self._file, address, min(size, rest)
        )

    def _own_events(self, address: int) -> Integers:
        part, place = self._from(address), 0
        numbers: dict[bytes, int] = {}
        event_of, size = [], 0
        for _ in range(len(self.index)):
            number = numbers.get(part.data[place : place + size])  # most are as long as the last
            if number is None:
                size = self._end_of_event(part, place) - place
                number = numbers.setdefault(part.data[place : place + size], len(numbers))
                if number == len(self.events):
                    self.events.append(self._event(part, place, None))
            event_of.append(number)
            place += size
        return np.array(event_of)

    def _table_events(self, address: int) -> Integers:
        if self._errors:
            raise UnknownVariantError(message("a run with entries in its error log"))
        part, place = self._from(address), 8
        starts = {}
        for segment in range(part.number("I", 4)):
            count, place = part.number("I", place), place + 4
            for event in range(count):
                starts[segment, event], place = place, self._end_of_event(part, place)
        keys = self.index["segment"].astype(np.int64) << 16 | self.index["event"]
        used, event_of = np.unique(keys, return_inverse=True)
        for key in (divmod(key, 1 << 16) for key in used.tolist()):
            if key not in starts:
                raise cut_short(part.name)
            self.events.append(self._event(part, starts[key], key))
        return event_of

    def _end_of_event(self, part: Part, place: int) -> int:
        data, latest = part.data, self._version == 66
        try:
            place += 136 if latest else 128
            place += 4 + (56 if latest else 32) * struct.unpack_from("<I", data, place)[0]
            place += 4 + 16 * struct.unpack_from("<I", data, place)[0]
            if any(struct.unpack_from("<3I", data, place)):
                raise UnknownVariantError(message("scans of another layout"))
            place += 12
            return place + 4 + 2 * struct.unpack_from("<I", data, place)[0] if latest else place
        except struct.error:
            raise cut_short(part.name) from None

    def _event(self, part: Part, start: int, place: tuple[int, int] | None) -> Event:
        head, precursor_bytes = (136, 56) if self._version == 66 else (128, 32)
        polarity, level, kind = part.unpack("4xBxBB", start)
        precursors, q1 = part.unpack("Id", start + head)
        if not level:
            raise cut_short(part.name)
        if (level, kind, precursors) != (2, _SRM_SCAN, 1):
            raise UnknownVariantError(message("scans other than SRM"))
        start += head + 4 + precursor_bytes
        windows = part.unpack(f"{2 * part.number('I', start)}d", start + 4)
        return Event(polarity, q1, windows, place)
