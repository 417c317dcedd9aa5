"""Thermo Xcalibur `.raw` files: the SRM scans of TSQ instruments."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import combinations
from pathlib import Path
from typing import BinaryIO

import numpy as np

from pipeline.files.native.binary import Part, UnknownVariantError, cut_short, or_unknown
from pipeline.files.native.thermo_start import SIGNATURE, read_start
from pipeline.messages import message
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native.arrays import values_at
from pipeline.readers.runs.native.run import (
    HIGHEST_MZ,
    Evidence,
    Integers,
    NativeRun,
    Transition,
    check_times,
    check_totals,
    grouped,
    polarity_of,
    spread,
    traces_of,
)
from pipeline.readers.runs.native.xcalibur_method import MethodRow, mass_key, method_rows
from pipeline.readers.runs.native.xcalibur_scans import Event, Scans
from pipeline.traces import Array, Trace

_SINGLE_PRECISION = 3e-7
"""A peak's m/z is stored less finely than the ends of its window."""
_MOST_METHOD_BYTES = 16 * 1024**2

Key = tuple[int, int, int, int]
"""A transition's Q1 and Q3 in thousandths, its polarity, and which of its segment's repeats it is."""


def recognises(path: Path, head: bytes) -> bool:
    return head.startswith(SIGNATURE)


def read(path: Path, sample: str = "") -> NativeRun:
    with path.open("rb") as file:
        start = read_start(file)
        seen = bool(re.search("quantum|vantage", start.model, re.I))
        with (
            nullcontext()
            if seen or not start.model
            else or_unknown(message("scans of a {model}", model=start.model))
        ):
            scans = Scans(file, start)
            scan, window, intensity = _points(file, scans, start.version)
        size = min(scans.data_address, _MOST_METHOD_BYTES)
        method = method_rows(Part.of_span(path.name, file, 0, size).data)
    time, total = scans.index["time"].astype(float), scans.index["total"]
    check_times(time)
    check_totals(np.bincount(scan, intensity, len(time)), total, 1e-5 * total, time)
    masses, transition_of = _transitions(scans.events)
    channels = []
    for (key, (q1, q3)), points in zip(masses.items(), grouped(transition_of[window]), strict=True):
        (trace,) = traces_of(time[scan[points]], intensity[None, points])
        rows = [row for row in method.get(key[:2], []) if row.sign in ("", "-+"[key[2] == 1])]
        if method and not rows and len(points) == 1:
            raise cut_short(message("its list of scan events"))
        channels.append(_channel(key, q1, q3, trace, rows, scans.events[0].place is None))
    evidence: Evidence = "vendor_library" if start.version == 66 else "conversion"
    return NativeRun(
        channels,
        message("SRM, {model}, file version {version}", model=start.model, version=start.version),
        evidence if seen else "own_totals",
    )


def _points(file: BinaryIO, scans: Scans, version: int) -> tuple[Integers, Integers, Array]:
    """For each window of each scan: the scan, its place among all events' windows, and its intensity."""
    counts = np.array([len(event.windows) // 2 for event in scans.events])
    windows, name = counts[scans.event_of], message("its data")
    if not windows.all() or (scans.index["entries"] != windows + 1).any():
        raise cut_short(message("its index of scans"))
    entry, pointer, kind = (20, 0, "<u4") if version == 63 else (28, 20, "<i8")
    lists = scans.index["offset"].astype(np.int64)
    size = int(lists.max()) + entry * (int(windows[lists.argmax()]) + 1)
    data = Part.of_span(name, file, scans.data_address, size)
    starts = values_at(data, kind, lists + pointer).astype(np.int64)
    lengths = values_at(data, kind, lists + entry * windows + pointer).astype(np.int64)
    if not 0 <= lengths.min() <= lengths.max() <= size or (lengths % 8).any():
        raise cut_short(name)
    if lengths.sum() + entry * windows.sum() > size:
        raise cut_short(name)
    of_peak, nth = spread(lengths // 8)
    peaks = (
        values_at(data, "V8", starts[of_peak] + 8 * nth).view("<f4").reshape(-1, 2).astype(float)
    )
    if not (peaks >= 0).all():
        raise cut_short(name)
    of_peak, peaks = of_peak[peaks[:, 1] > 0], peaks[peaks[:, 1] > 0]
    first_window = (np.cumsum(counts) - counts)[scans.event_of]
    window = _window_of(peaks[:, 0], scans.event_of[of_peak], scans.events, counts)
    scan, place = spread(windows)
    slot = (np.cumsum(windows) - windows - first_window)[of_peak] + window
    return scan, first_window[scan] + place, np.bincount(slot, peaks[:, 1], len(scan)).astype(float)


def _window_of(mz: Array, event: Integers, events: Sequence[Event], counts: Integers) -> Integers:
    """Each event has a stretch of one long m/z axis, so that one search places all peaks."""
    ends = np.array([end for each in events for end in each.windows]).reshape(-1, 2)
    masses = np.array([*(each.q1 for each in events), *ends.flat])
    if not ((masses > 0) & (masses < HIGHEST_MZ)).all() or (ends[:, 0] > ends[:, 1]).any():
        raise cut_short(message("its list of scan events"))
    shift = 2 * HIGHEST_MZ * np.repeat(np.arange(len(events)), counts)
    low = ends[:, 0] * (1 - _SINGLE_PRECISION) + shift
    high = ends[:, 1] * (1 + _SINGLE_PRECISION) + shift
    order = np.argsort(low, kind="stable")
    shifted = np.minimum(mz, HIGHEST_MZ) + 2 * HIGHEST_MZ * event
    begun = low[order].searchsorted(shifted, "right")
    window = order[begun - 1]
    inside = (shifted >= low[window]) & (shifted <= high[window])
    # Windows may touch or overlap, so long as no peak lies in two.
    if (begun - np.sort(high).searchsorted(shifted) > inside).any():
        raise UnknownVariantError(message("product windows that overlap"))
    if len(inside) > 1 and not inside.any():
        raise UnknownVariantError(message("scans of another layout"))
    if not inside.all():
        raise cut_short(message("its data"))
    return window


def _transitions(events: Sequence[Event]) -> tuple[dict[Key, tuple[float, float]], Integers]:
    """The masses of each transition, and the transition of each of the events' windows.

    A transition goes on from one event or segment to the next. Two events of one segment that both
    measure it, as at two collision energies, give two traces.
    """
    numbers: dict[Key, int] = {}
    masses, transition_of = {}, []
    seen = Counter[tuple[int, ...]]()
    for event in events:
        for low, high in zip(event.windows[::2], event.windows[1::2], strict=True):
            ions, repeat = (*mass_key(event.q1, (low + high) / 2), event.polarity), 0
            if event.place:
                repeat = seen[event.place[0], *ions]
                seen[event.place[0], *ions] += 1
            transition_of.append(numbers.setdefault((*ions, repeat), len(numbers)))
            masses[*ions, repeat] = (event.q1, (low + high) / 2)
    return masses, np.array(transition_of)


def _channel(
    key: Key, q1: float, q3: float, trace: Trace, rows: list[MethodRow], scheduled: bool
) -> Channel:
    """Several rows of the method may share a transition. Only what they agree on is taken."""
    if (
        scheduled
        and len(rows) > 1
        and any(
            a.energy != b.energy and a.start_min < b.stop_min and b.start_min < a.stop_min
            for a, b in combinations(set(rows), 2)
        )
    ):
        raise UnknownVariantError(message("one transition at several collision energies at once"))
    energies, compounds = {row.energy for row in rows}, {row.compound for row in rows}
    return Transition(
        q1,
        q3,
        polarity_of(key[2], positive=1),
        f"repeat={key[3]}" if key[3] else "",
        energies.pop() if len(energies) == 1 else 0,
        compounds.pop() if len(compounds) == 1 else "",
    ).channel(trace)
