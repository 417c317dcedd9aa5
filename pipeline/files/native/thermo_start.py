"""The start of a Thermo `.raw`: its row of the sequence, and the way to its scans."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import BinaryIO

from pipeline.files.native.binary import Part, UnknownVariantError, cut_short
from pipeline.messages import message

SIGNATURE = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
_START_BYTES = 65_536
_MOST_DEVICES = 64


@dataclass(frozen=True, slots=True)
class ThermoStart:
    """`texts` are the strings of the sequence's row. The rest is of the mass spectrometer."""

    version: int
    texts: tuple[str, ...]
    dilution: float
    acquired: datetime | None
    run_header: Part
    model: str
    serial: str


def read_start(file: BinaryIO) -> ThermoStart:
    size = file.seek(0, 2)
    start = Part.of_span(message("its header"), file, 0, min(size, _START_BYTES))
    version = start.number("I", 36)
    if not version:
        raise cut_short(start.name)
    if version not in (63, 64, 66):
        raise UnknownVariantError(message("file version {version}", version=version))
    texts, place = _strings(start, 1420, 16)
    place = _strings(start, place + 4, 15)[1]
    place = _strings(start, place + 24, 1)[1]
    first, layout, step = (36, "i4xI", 12) if version == 63 else (816, "i4xQ", 16)
    devices = [
        start.unpack(layout, place + first + step * device)
        for device in range(min(start.number("I", place + 28), _MOST_DEVICES))
    ]
    if not any(address for _, address in devices):
        raise cut_short(start.name)
    addresses = [address for kind, address in devices if kind == 0]
    if len(addresses) != 1:
        raise UnknownVariantError(
            message("a run of {count} mass spectrometers", count=len(addresses))
        )
    header = Part.of_span(
        message("its run header"), file, addresses[0], min(size - addresses[0], _START_BYTES)
    )
    if not any(header.data[:48]):
        raise cut_short(header.name)
    _, model, serial, _ = _strings(header, 7420 if version == 63 else 7588, 4)[0]
    acquired = _acquired(start, place)
    return ThermoStart(version, texts, start.number("d", 1412), acquired, header, model, serial)


def _strings(part: Part, place: int, count: int) -> tuple[tuple[str, ...], int]:
    texts = []
    for _ in range(count):
        text, place = part.utf16(place, "I", 2)
        texts.append(text)
    return tuple(texts), place


def _acquired(start: Part, information: int) -> datetime | None:
    """The file information is in UTC. The file's first stamp is that moment on the instrument's clock."""
    year, month, _, day, *clock = start.unpack("7H", information + 4)
    try:
        stated = datetime(year, month, day, *clock)
    except ValueError:
        return None
    with suppress(OverflowError):
        local = datetime(1601, 1, 1) + timedelta(seconds=start.number("Q", 40) // 10**7)
        if abs(local - stated) <= timedelta(hours=15):
            return local
    return stated
