"""Agilent MassHunter `.d` folders: MRM, dynamic MRM and SIM."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.files.native.binary import DamagedError, Folder, Part, cut_short
from pipeline.files.native.documents import read_xml, text_of
from pipeline.messages import joined, message
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native.arrays import values_at
from pipeline.readers.runs.native.masshunter_index import NEEDED, ScanIndex, required
from pipeline.readers.runs.native.masshunter_method import SAME_MZ, MethodRow, method_rows, row_for
from pipeline.readers.runs.native.run import (
    Evidence,
    Integers,
    NativeRun,
    Transition,
    changing_ions,
    check_totals,
    check_traces,
    no_transitions,
    polarity_of,
    spread,
    traces_of,
)
from pipeline.traces import Array

_MRM, _SIM = 256, 2
_GAS_CHROMATOGRAPHY = "2"
_COLUMNS = (*NEEDED, "IsCollisionEnergyDynamic")

Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True, slots=True)
class _Scans:
    """The MRM and SIM records, and all their points end to end. A record's begin at its `first`.

    The records are in the order of the method's rows, and of time within each.
    """

    records: Columns
    first: Integers
    mz: Array
    intensity: Array


def recognises(path: Path, head: bytes) -> bool:
    folder = Folder(path).get("acqdata") if path.is_dir() else None
    return folder is not None and folder.is_dir()


def read(path: Path, sample: str = "") -> NativeRun:
    files = Folder(Folder(path)["acqdata"])
    if not any(name.startswith(("msscan", "mspeak")) for name in files):
        raise no_transitions()
    index = ScanIndex(files)
    kinds = index.records["ScanType"]
    wanted = (kinds == _MRM) | (kinds == _SIM)
    if not wanted.any():
        raise no_transitions()
    index.check_whole()
    keys = index.records["TimeSegmentID"].astype(np.int64) << 32 | index.records["ScanMethodID"]
    if not wanted.all() and np.isin(keys[~wanted], keys[wanted]).any():
        raise changing_ions()
    order = np.flatnonzero(wanted)[np.argsort(keys[wanted], kind="stable")]
    columns = {name: index.records[name][order] for name in _COLUMNS if name in index.fields}
    scans = _points(index, columns, Part.of_file(required(files, "MSPeak.bin")))
    method, channels = method_rows(files), list[Channel]()
    for start, end in _stretches(scans, keys[order]):
        channels += _channels(scans, start, end, method)
        check_traces(len(channels))
    _refuse_strays(channels)
    return _described(channels, files, not wanted.all())


def _points(index: ScanIndex, records: Columns, peaks: Part) -> _Scans:
    counts, time = records["PointCount"].astype(np.int64), records["ScanTime"].astype(float)
    if ((counts == 0) & (records["ByteCount"] == 0)).any():
        raise changing_ions()
    if counts.min() < 1 or 8 * counts.sum() > len(peaks):
        raise cut_short(peaks.name)
    record, place = spread(counts)
    mz, intensity = np.empty(len(record)), np.empty(len(record))
    formats, offsets = records["SpectrumFormatID"], records["SpectrumOffset"].astype(np.int64)
    for format_id in set(formats.tolist()):
        mz_type, intensity_type = index.value_types(format_id)
        size = mz_type.itemsize + intensity_type.itemsize
        if (records["ByteCount"] != size * counts)[formats == format_id].any():
            raise cut_short("MSScan.bin")
        own = np.flatnonzero((formats == format_id)[record])
        start, nth = offsets[record[own]], place[own]
        mz[own] = values_at(peaks, mz_type, start + mz_type.itemsize * nth)
        start += mz_type.itemsize * counts[record[own]]
        intensity[own] = values_at(peaks, intensity_type, start + intensity_type.itemsize * nth)
    first = np.cumsum(counts) - counts
    _check_intensities(records, intensity, first, time)
    return _Scans(records, first, mz, intensity)


def _check_intensities(records: Columns, intensity: Array, first: Integers, time: Array) -> None:
    """Some versions cut the largest value down to a whole number, and their total is only near the
    sum. So the totals are a check only in a run where nearly all of them are exact.
    """
    largest, total = records["MaxY"].astype(float), records["TIC"].astype(float)
    check_totals(np.maximum.reduceat(intensity, first), largest, 1 + 1e-6 * largest, time)
    sums, several = np.add.reduceat(intensity, first), records["PointCount"] > 1
    exact = np.abs(sums - total) <= 1e-6 * total
    with_signal = several & (sums != 0)
    if np.count_nonzero(exact[with_signal]) > 0.9 * np.count_nonzero(with_signal):
        allowed = records["PointCount"] + 1e-6 * total
        check_totals(sums[several], total[several], allowed[several], time[several])
    if not intensity.min() >= 0:
        raise cut_short("MSPeak.bin")


def _stretches(scans: _Scans, rows: Integers) -> list[tuple[int, int]]:
    """The start and end of each row's scans. A row of SIM is cut where its group of ions changes."""
    records, counts = scans.records, scans.records["PointCount"]
    is_mrm, same_row = records["ScanType"] == _MRM, rows[1:] == rows[:-1]
    earlier = np.maximum(np.arange(len(scans.mz)) - np.repeat(counts, counts), 0)
    same = np.logical_and.reduceat(np.abs(scans.mz - scans.mz[earlier]) <= SAME_MZ, scans.first)[1:]
    for name in ("ScanType", "IonPolarity", "PointCount"):
        same &= records[name][1:] == records[name][:-1]
    for name in ("MzOfInterest", "CollisionEnergy"):
        same &= (np.abs(records[name][1:] - records[name][:-1]) <= SAME_MZ) | ~is_mrm[1:]
    edges = np.flatnonzero(np.concatenate([[True], ~(same & same_row), [True]]))
    changes = np.flatnonzero(same_row & ~same) + 1
    if len(changes):
        at, time = edges.searchsorted(changes), records["ScanTime"]
        shortest = np.minimum(changes - edges[at - 1], edges[at + 1] - changes).min()
        if is_mrm[changes].any() or shortest < 3 or (time[changes] < time[changes - 1]).any():
            raise changing_ions()
    return [*pairwise(edges.tolist())]


def _channels(
    scans: _Scans, start: int, end: int, method: Mapping[tuple[int, int], list[MethodRow]]
) -> Iterator[Channel]:
    """A transition is known by its place in the record: its stored m/z may drift, and may recur."""
    record = {name: values.item(start) for name, values in scans.records.items()}
    first, count = scans.first.item(start), record["PointCount"]
    check_traces(count)
    values = scans.intensity[first : first + count * (end - start)].reshape(-1, count).T
    traces = traces_of(scans.records["ScanTime"][start:end].astype(float), values)
    q1 = record["MzOfInterest"] if record["ScanType"] == _MRM else None
    energy = (
        0 if record.get("IsCollisionEnergyDynamic") or q1 is None else record["CollisionEnergy"]
    )
    segment, scan = record["TimeSegmentID"], record["ScanMethodID"]
    polarity, place = polarity_of(record["IonPolarity"]), f"segment={segment} scan={scan}"
    for mz, trace in zip(scans.mz[first : first + count].tolist(), traces, strict=True):
        row = row_for(method, (segment, scan), q1, mz, energy)
        selected, fragment = (mz, None) if q1 is None else (q1, mz)
        facts = (row.energy, row.compound, row.internal_standard)
        yield Transition(selected, fragment, polarity, place, *facts).channel(trace)


def _refuse_strays(channels: Sequence[Channel]) -> None:
    """A lone scan amid another trace of the same ions has lost the number of its row."""
    facts = [(c.q1 or 0, c.q3 or 0, c.trace.time_min[0], c.trace.time_min[-1]) for c in channels]
    q1, q3, start, end = np.array(facts).T
    for lone in np.flatnonzero(start == end):
        same_ions = np.maximum(np.abs(q1 - q1[lone]), np.abs(q3 - q3[lone])) <= SAME_MZ
        if (same_ions & (start < start[lone]) & (end > start[lone])).any():
            raise cut_short("MSScan.bin")


def _described(channels: list[Channel], files: Mapping[str, Path], other_scans: bool) -> NativeRun:
    contents = None
    with suppress(DamagedError, KeyError):
        contents = read_xml(files["contents.xml"])
    software = text_of(contents, "AcqSoftwareVersion")  # the oldest runs state none
    unconverted = []
    if text_of(contents, "SeparationTechnique") == _GAS_CHROMATOGRAPHY:
        unconverted.append(message("gas chromatography"))
    elif software and not re.search(r"\bB\.0\d", software):
        unconverted.append(message("software after B.09"))
    if len({channel.polarity for channel in channels}) > 1:
        unconverted.append(message("polarity switching"))
    kinds = "+".join(sorted({channel.kind.upper() for channel in channels}))
    evidence: Evidence = "own_totals" if unconverted else "conversion"
    return NativeRun(channels, joined([kinds, *unconverted]), evidence, other_scans)
