"""Shimadzu LabSolutions `.lcd` files: MRM events."""

import re
import struct
import zlib
from functools import lru_cache
from pathlib import Path

import numpy as np

from pipeline.files.native.binary import (
    Part,
    UnknownVariantError,
    cut_short,
    local_text,
)
from pipeline.files.native.compound_file import SIGNATURE, open_compound_file
from pipeline.messages import joined, message
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native.arrays import record_layout, records_in, values_at
from pipeline.readers.runs.native.run import (
    Integers,
    NativeRun,
    Transition,
    changing_ions,
    check_size,
    check_totals,
    grouped,
    no_transitions,
    polarity_of,
    spread,
    traces_of,
)

_STORAGE = "TLM Raw Data"
_STREAMS = ("Spectrum Index", "MS Raw Data", "Retention Time", "TIC Data")
_INDEX = record_layout(24, {"size": (0, "<u4"), "offset": (8, "<u4")})
_HEAD = record_layout(
    44,
    {
        "time": (0, "<u4"),
        "event": (8, "<u4"),
        "kind": (20, "<u2"),
        "polarity": (36, "<u4"),
        "channels": (40, "<u4"),
    },
)
_MRM = 15
_CONVERTED_RELEASE = "5.60"
_MOST_RECORD_BYTES = 4096

Method = dict[int, tuple[str, list[tuple[int, int, float]]]]
"""By event: the compound, and each channel's Q1 and Q3 (× 10,000) and collision energy."""


def recognises(path: Path, head: bytes) -> bool:
    return head.startswith(SIGNATURE) and path.suffix.lower() == ".lcd"


def read(path: Path, sample: str = "") -> NativeRun:
    with open_compound_file(path) as lcd:
        if not lcd.names_in(_STORAGE):
            raise UnknownVariantError(message("a run with no triple-quadrupole data"))
        if not all(lcd.has(f"{_STORAGE}/{name}") for name in _STREAMS):
            raise _other_layout()
        index, packed, times, totals = (lcd.stream(f"{_STORAGE}/{name}") for name in _STREAMS)
        method = _method(lcd.optional(f"{_STORAGE}/Mass Parameters"))
        release = _release(lcd.optional("File Property"))
    data, starts, sizes = _unpack(index, packed)
    heads = values_at(data, _HEAD, starts)
    if not np.array_equal(heads["time"], records_in(times, "<u4")):
        raise cut_short(times.name)
    if len(records_in(totals, "<u8")) != len(heads):
        raise cut_short(totals.name)
    is_mrm = heads["kind"] == _MRM
    if not is_mrm.any():
        raise no_transitions()
    heads, time = heads[is_mrm], heads["time"][is_mrm] / 60_000
    counts = heads["channels"].astype(np.int64)
    if (sizes[is_mrm] < _HEAD.itemsize + 12 * counts).any():
        raise _other_layout()
    record, place = spread(counts)
    offsets = starts[is_mrm][record] + _HEAD.itemsize + 12 * place
    points = values_at(data, "V12", offsets).view("<u4").reshape(-1, 3).T.copy()
    sums = np.bincount(record, points[2], len(heads))
    check_totals(sums, records_in(totals, "<u8")[is_mrm].astype(float), 0, time)
    firsts = np.cumsum(counts) - counts
    channels: list[Channel] = []
    for scans in grouped(heads["event"]):
        _, event, _, polarity, count = heads[scans[0]].tolist()
        if (counts[scans] != count).any() or (heads["polarity"][scans] != polarity).any():
            raise changing_ions()
        own = points.take(np.arange(count)[:, None] + firsts[scans], axis=1)
        if (own[:2] != own[:2, :, :1]).any():
            raise changing_ions()
        transitions = _transitions(event, polarity, own[:2, :, 0].T.tolist(), method)
        traces = traces_of(time[scans], own[2].astype(float))
        channels += map(Transition.channel, transitions, traces)
    positive = all(channel.polarity == "positive" for channel in channels)
    kind = message("MRM, positive ions") if positive else message("MRM, negative ions")
    if len({channel.polarity for channel in channels}) > 1:
        kind = joined(["MRM", message("polarity switching")])
    return NativeRun(
        channels,
        joined([kind, f"LabSolutions {release}".strip()]),
        "conversion" if positive and release.startswith(_CONVERTED_RELEASE) else "own_totals",
        not is_mrm.all(),
    )


def _other_layout() -> UnknownVariantError:
    return UnknownVariantError(message("scan records of another layout"))


def _release(properties: bytes) -> str:
    found = re.search(rb"<DataFileProperty>.*?<szVersion>@StoX@((?:[0-9A-F]{2})*)<", properties)
    return local_text(bytes.fromhex(found[1].decode())) if found else ""


def _unpack(index: Part, packed: Part) -> tuple[Part, Integers, Integers]:
    """All records end to end, with the start and size of each. Of a spectrum, only the head is kept."""
    entries = records_in(index, _INDEX)
    offsets = entries["offset"].astype(np.int64)
    marks, sizes, lengths = (
        values_at(packed, "<i4", offsets + 4 * n).astype(int) for n in range(3)
    )
    if marks.any() and (marks != -1).all():
        raise _other_layout()
    if (marks != -1).any() or (lengths < 0).any() or lengths.sum() > len(packed):
        raise cut_short(packed.name)
    if (sizes < _HEAD.itemsize).any():
        raise cut_short(packed.name)
    is_small = np.maximum(sizes, lengths) <= _MOST_RECORD_BYTES
    sizes = np.where(is_small, sizes, _HEAD.itemsize)
    check_size(int(sizes.sum()) // 12)
    records, data = [], packed.data
    places = ((offsets + 12).tolist(), lengths.tolist(), sizes.tolist(), is_small.tolist())
    try:
        for start, length, size, whole in zip(*places, strict=True):
            stream = data[start : start + length]
            records.append(
                zlib.decompress(stream, 15, size)
                if whole
                else zlib.decompressobj().decompress(stream, size)
            )
            if len(records[-1]) != size:
                raise cut_short(packed.name)
    except zlib.error:
        raise cut_short(packed.name) from None
    return Part(packed.name, b"".join(records)), np.cumsum(sizes) - sizes, sizes


@lru_cache(maxsize=2)  # the runs of a batch have the same one
def _method(data: bytes) -> Method:
    """Its pieces are known by their sizes, which may change with the version."""
    place = 260
    events: Method = {}
    channels: list[tuple[int, int, float]] = []
    while place + 4 <= len(data):
        (size,) = struct.unpack_from("<I", data, place)
        if not 4 <= size <= len(data) - place:
            break
        if size == 156:
            event, compound = struct.unpack_from("<6xH4x128s", data, place)
            events[event] = (local_text(compound), channels := [])
        elif size == 110:
            q1, q3, energy = struct.unpack_from("<6xII84xi", data, place)
            channels.append((q1, q3, energy / 1000))
        place += size
    return events


def _transitions(
    event: int, polarity: int, masses: list[list[int]], method: Method
) -> list[Transition]:
    """The method's name and energies are used only if its masses are those of the data."""
    compound, listed = method.get(event, ("", []))
    if len(listed) != len(masses) or any(
        abs(100 * q1 - stated[0]) >= 100 or abs(100 * q3 - stated[1]) >= 100
        for (q1, q3), stated in zip(masses, listed, strict=True)
    ):
        compound, listed = "", [(0, 0, 0)] * len(masses)
    return [
        Transition(
            q1 / 100,
            q3 / 100,
            polarity_of(polarity),
            f"Channel={place + 1} Event={event}",
            round(listed[place][2], 1),
            compound,
        )
        for place, (q1, q3) in enumerate(masses)
    ]
