"""Sciex Analyst `.wiff` files, with their `.wiff.scan`: one sample's MRM cycles."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.errors import UnreadableRunError
from pipeline.files.hashing import parts_of
from pipeline.files.native.binary import DamagedError, Part, UnknownVariantError, cut_short
from pipeline.files.native.compound_file import SIGNATURE, CompoundFile, open_compound_file
from pipeline.files.native.wiff_samples import WiffSample, choose_sample, samples_of
from pipeline.messages import joined, message
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native.analyst_method import AnalystMethod, own_windows, read_method
from pipeline.readers.runs.native.arrays import record_layout, records_in, values_at
from pipeline.readers.runs.native.run import (
    Integers,
    NativeRun,
    check_size,
    check_times,
    check_totals,
    spread,
    traces_of,
)
from pipeline.traces import Array

_CYCLE = record_layout(
    54, {"offset": (0, "<u4"), "length": (4, "<u4"), "time": (8, "<f8"), "total": (18, "<f8")}
)
_MARKER = 0x11111111
_CONVERTED_RELEASES = ("Analyst 1.4.2", "Analyst 1.5")
_EDGE_CYCLES = 2
"""How far the instrument's first and last cycle of a window may lie from ours."""


def recognises(path: Path, head: bytes) -> bool:
    return head.startswith(SIGNATURE) and path.suffix.lower() == ".wiff"


def read(path: Path, sample: str = "") -> NativeRun:
    with open_compound_file(path) as wiff:
        chosen = choose_sample(path.name, samples_of(wiff), sample)
        method = read_method(wiff, chosen)
        cycles = _cycles(wiff, chosen.number)
        if not len(cycles):
            raise DamagedError(
                message("the sample has no scans, as when it was aborted or is yet to be injected")
            )
        data = _data(path, wiff, chosen, _extent(cycles))
        software = wiff.optional("FileRec_Str").decode("utf-16-le", "replace")
    time = cycles["time"] / 60_000
    check_times(time)
    cycle, column, values = _points(data, cycles, len(method.transitions))
    total = cycles["total"]
    check_totals(np.bincount(cycle, values, len(time)), total, 1e-6 * total, time)
    first, end = _windows(method, time)
    if method.window_min:
        _check_windows(first[column], end[column], cycle)
        inside = (cycle >= first[column]) & (cycle < end[column])
        cycle, column, values = cycle[inside], column[inside], values[inside]
    lengths = end - first
    check_size(int(lengths.sum()))
    starts, flat = np.cumsum(lengths) - lengths, np.zeros(lengths.sum())
    flat[(starts - first)[column] + cycle] = values
    places = zip(method.transitions, first.tolist(), starts.tolist(), lengths.tolist(), strict=True)
    channels = [
        transition.channel(*traces_of(time[at : at + size], flat[None, start : start + size]))
        for transition, at, start, size in places
        if size
    ]
    return _described(channels, method, software)


def _described(channels: list[Channel], method: AnalystMethod, software: str) -> NativeRun:
    release = re.search(r"Analyst \d\.\d(\.\d)?", software)
    positive = method.transitions[0].polarity == "positive"
    variant = [
        message("MRM, positive ions") if positive else message("MRM, negative ions"),
        *([message("scheduled")] if method.window_min else []),
        *([release[0]] if release else []),
    ]
    converted = positive and not method.window_min and release and release[0] in _CONVERTED_RELEASES
    return NativeRun(channels, joined(variant), "conversion" if converted else "own_totals")


def _cycles(wiff: CompoundFile, number: int) -> NDArray[Any]:
    """An aborted sample may have none."""
    index = f"SampleSubtree/Sample{number}/Idx"
    if wiff.has(index) and len(stored := wiff.stream(index)):
        return records_in(stored, _CYCLE, 32)
    return np.empty(0, _CYCLE)


def _extent(cycles: NDArray[Any]) -> int:
    return int((cycles["offset"].astype(np.int64) + cycles["length"]).max(initial=0))


def _data(path: Path, wiff: CompoundFile, sample: WiffSample, extent: int) -> Part:
    """In the `.wiff.scan` the samples follow each other, each after a marker with its number."""
    if wiff.has(f"{sample.storage}/Scan"):
        own = wiff.stream(f"{sample.storage}/Scan")
        return Part(own.name, own.bytes_at(32, extent))
    scan = parts_of(path)[-1]
    if scan == path:
        raise UnreadableRunError(
            message(
                "{file}: its data are in {scan}, which is missing. Copy that file beside it. "
                "If the .wiff was renamed, rename the other to match.",
                file=path.name,
                scan=f"{path.name}.scan",
            )
        )
    with scan.open("rb") as file:
        place, last = 20, 0
        while True:
            marker, number = Part.of_span(scan.name, file, place, 24).unpack("I4xI", 0)
            if marker != _MARKER or not last < number <= sample.number:
                raise cut_short(scan.name)
            if number == sample.number:
                return Part.of_span(scan.name, file, place + 24, extent)
            place, last = place + 24 + _extent(_cycles(wiff, number)), number


def _points(data: Part, cycles: NDArray[Any], count: int) -> tuple[Integers, Integers, Array]:
    """The cycle, transition and intensity of each point that is not zero.

    A negative value stands for that many zeros. A cycle has a place for each transition, or twice as
    many places, of which the second half is used.
    """
    lengths = cycles["length"].astype(np.int64)
    if (lengths % 4).any() or lengths.sum() > len(data):
        raise cut_short(data.name)
    cycle, place = spread(lengths // 4)
    stored = values_at(data, "<f4", cycles["offset"].astype(np.int64)[cycle] + 4 * place)
    if not (stored > -2 * count - 1).all():
        raise cut_short(data.name)
    widths = np.where(stored < 0, -stored, 1).astype(np.int64)
    places = np.bincount(cycle, widths, len(cycles)).astype(np.int64)
    fits = ((places == count) | (places == 2 * count))[lengths > 0]
    if len(fits) > 1 and not fits.any() and places.any():
        raise UnknownVariantError(message("cycles of another layout"))
    if not fits.all():
        raise cut_short(data.name)
    signal = np.flatnonzero(stored > 0)
    cycle = cycle[signal]
    column = np.cumsum(widths)[signal] - 1 - (np.cumsum(places) - count)[cycle]
    if (column < 0).any():
        raise UnknownVariantError(message("cycles of another layout"))
    return cycle, column, stored[signal].astype(float)


def _windows(method: AnalystMethod, time: Array) -> tuple[Integers, Integers]:
    """The first cycle of each transition, and that after its last. A time of 0 means the whole run."""
    expected = np.array(method.expected_min)
    if method.window_min and not (expected >= 0).all():
        raise cut_short("MassRangeEx")
    half = np.where(expected > 0, (method.window_min or np.inf) / 2, np.inf)
    centre = expected if method.window_min else 0
    return time.searchsorted(centre - half), time.searchsorted(centre + half, "right")


def _check_windows(first: Integers, end: Integers, cycle: Integers) -> None:
    """Signal outside its window is dropped only where the instrument was idling, with nothing due.

    Each point has its `cycle`, and the `first` and `end` of its transition's window.
    """
    depth = np.minimum(cycle - first, end - 1 - cycle)
    if np.isin(cycle[depth < -_EDGE_CYCLES], cycle[depth >= _EDGE_CYCLES]).any():
        raise own_windows()
