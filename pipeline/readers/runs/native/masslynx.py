"""Waters MassLynx `.raw` folders: MRM and SIR functions."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.files.native.binary import (
    Folder,
    Part,
    UnknownVariantError,
    cut_short,
    local_text,
    missing,
)
from pipeline.messages import message
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native.arrays import record_layout, records_in
from pipeline.readers.runs.native.run import (
    NativeRun,
    Transition,
    check_size,
    check_totals,
    no_transitions,
    traces_of,
)
from pipeline.traces import Array

_MRM, _SIR, _NEGATIVE, _KIND_BITS = 9, 1, 0x20, 0x1F
_MOST_CHANNELS, _LOW_22_BITS = 32, 0x3FFFFF
_FUNCTION = record_layout(
    416,
    {
        "kind": (0, "<u2"),
        "start": (10, "<f4"),
        "channels": (23, "u1"),
        "q1": (160, ("<f4", (_MOST_CHANNELS,))),
        "q3": (288, ("<f4", (_MOST_CHANNELS,))),
    },
)
_SCAN = record_layout(
    22, {"offset": (0, "<u4"), "count": (4, "<u4"), "total": (8, "<f4"), "time": (12, "<f4")}
)


def recognises(path: Path, head: bytes) -> bool:
    return path.is_dir() and any(name.startswith("_func") for name in Folder(path))


def read(path: Path, sample: str = "") -> NativeRun:
    files = Folder(path)
    if "_functns.inf" not in files:
        raise UnknownVariantError(message("a folder with no {part}", part="_FUNCTNS.INF"))
    listing = Part.of_file(files["_functns.inf"])
    functions = records_in(listing, _FUNCTION)
    stored = {int(m[1]) for name in files if (m := re.fullmatch(r"_func(\d{3})\.(dat|idx)", name))}
    if len(listing.data.rstrip(b"\x00")) <= _FUNCTION.itemsize * (max(stored, default=0) - 1):
        raise cut_short(listing.name)
    channels: list[Channel] = []
    widths, empty, read_numbers = set(), {}, set()
    for number, function in enumerate(functions, 1):
        if function["kind"] & _KIND_BITS not in (_MRM, _SIR):
            continue
        read_numbers.add(number)
        index, data = (files.get(f"_func{number:03}.{end}") for end in ("idx", "dat"))
        if not any(file and file.stat().st_size for file in (index, data)):
            empty[number] = float(function["start"])
            continue
        if index is None or data is None:
            raise missing(f"_FUNC{number:03}.{'DAT' if index else 'IDX'}")
        time, values, width = _scans(index, data, int(function["channels"]))
        widths.add(width)
        pairs = zip(_transitions(number, function, files), traces_of(time, values.T), strict=True)
        channels += [transition.channel(trace) for transition, trace in pairs]
    end = max((channel.trace.time_min[-1] for channel in channels), default=np.inf)
    for number, start in empty.items():
        if not start >= end:  # a run that was stopped early has nothing of its later functions
            raise missing(f"_FUNC{number:03}.DAT")
    if not channels:
        raise no_transitions()
    kinds = sorted({"MRM" if channel.q3 else "SIR" for channel in channels})
    return NativeRun(
        channels,
        message("{kind}, {width}-byte values", kind="+".join(kinds), width=max(widths)),
        "conversion" if kinds == ["MRM"] and widths == {2} else "own_totals",
        bool(stored - read_numbers),
    )


def _scans(index_file: Path, data_file: Path, channels: int) -> tuple[Array, Array, int]:
    """A function's times, its intensities by scan and channel, and the bytes of one value."""
    index, data = records_in(Part.of_file(index_file), _SCAN), Part.of_file(data_file)
    if not len(index) or not channels:
        raise cut_short(index_file.name)
    counts = index["count"] & _LOW_22_BITS
    if channels > _MOST_CHANNELS or (counts[0] != channels and (counts == counts[0]).all()):
        raise UnknownVariantError(message("a function of {count} channels", count=int(counts[0])))
    check_size(len(index) * channels)
    width, rest = divmod(len(data), len(index) * channels)
    if rest or not width or (counts != channels).any():
        raise cut_short(data.name)
    if (index["offset"] != np.arange(len(index)) * width * channels).any():
        raise cut_short(data.name)
    if width not in (2, 4):
        raise UnknownVariantError(message("values of {width} bytes", width=width))
    packed = records_in(data, f"<u{width}").reshape(-1, channels)
    total, time = index["total"].astype(float), index["time"].astype(float)
    if width == 2:
        step = np.where(packed > 7, 1 << 2 * (packed & 7), 1)
        values = (packed >> 3) * step.astype(float)
        allowed = np.maximum(1.2e-3 * total, step.sum(axis=1) / 2) + 1  # each is rounded
    else:
        values = np.ldexp((packed & _LOW_22_BITS).astype(float), (packed >> 22).astype(int) - 21)
        allowed = 2e-6 * total
    check_totals(values.sum(axis=1), total, allowed, time)
    return time, values, width


def _transitions(number: int, function: Any, files: Mapping[str, Path]) -> list[Transition]:
    count, is_mrm = int(function["channels"]), function["kind"] & _KIND_BITS == _MRM
    energies = _energies(files.get(f"_func{number:03}.ee"), count)
    names = _names(files.get(f"_func{number:03}.cmp"), count)
    q1, q3 = function["q1"].tolist(), function["q3"].tolist()
    return [
        Transition(
            q1[place],
            q3[place] if is_mrm else None,
            "negative" if function["kind"] & _NEGATIVE else "positive",
            f"function={number} offset={place}",
            energies[place],
            names[place],
        )
        for place in range(count)
    ]


def _energies(file: Path | None, count: int) -> list[int]:
    """This file and that of the names are optional, so one of another layout is passed over."""
    part = Part.of_file(file) if file else Part("", b"")
    if len(part) != 128 + 4 * count or part.unpack("H2xH", 0) != (128, 4):
        return [0] * count
    return [*part.unpack(f"{2 * count}h", 128)[1::2]]


def _names(file: Path | None, count: int) -> list[str]:
    part = Part.of_file(file) if file else Part("", b"")
    if len(part) != 12 + 1024 * count or part.number("I", 4) != count:
        return [""] * count
    return [local_text(part.bytes_at(12 + 1024 * place, 256)) for place in range(count)]
