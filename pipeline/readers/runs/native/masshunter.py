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

from pipeline.files.native.binary import DamagedError, Part, cut_short, entries_of
from pipeline.files.native.documents import read_xml, text_of
from pipeline.messages import joined, message
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.native.arrays import values_at
from pipeline.readers.runs.native.masshunter_index import ScanIndex, required
from pipeline.readers.runs.native.masshunter_method import SAME_MZ, MethodRow, method_rows, row_for
from pipeline.readers.runs.native.run import (
    Evidence,
    Integers,
    NativeRun,
    Transition,
    changing_ions,
    check_times,
    check_totals,
    check_traces,
    grouped,
    no_transitions,
    polarity_of,
    spread,
    traces_of,
)
from pipeline.traces import Array

_MRM, _SIM = 256, 2
_GAS_CHROMATOGRAPHY = "2"


@dataclass(frozen=True, slots=True)
class _Scans:
    """The MRM and SIM records, and all their points end to end. A record's begin at its `first`."""

    records: NDArray[Any]
    first: Integers
    mz: Array
    intensity: Array


def recognises(path: Path, head: bytes) -> bool:
    return path.is_dir() and entries_of(path).get("acqdata", path / "AcqData").is_dir()


def read(path: Path, sample: str = "") -> NativeRun:
    files = entries_of(entries_of(path)["acqdata"])
    if not any(name.startswith(("msscan", "mspeak")) for name in files):
        raise no_transitions()
    index = ScanIndex(files)
    kinds = index.records["ScanType"]
    if kinds.min() <= 0:
        raise cut_short("MSScan.bin")
    wanted = (kinds == _MRM) | (kinds == _SIM)
    if not wanted.any():
        raise no_transitions()
    keys = index.records["TimeSegmentID"].astype(np.int64) << 32 | index.records["ScanMethodID"]
    if not wanted.all() and np.isin(keys[~wanted], keys[wanted]).any():
        raise changing_ions()
    records = index.records if wanted.all() else index.records[wanted]
    scans = _points(index, records, Part.of_file(required(files, "MSPeak.bin")))
    method, channels = method_rows(files), list[Channel]()
    for group in grouped(keys[wanted]):
        first = records[group[0]]
        rows = method.get((int(first["TimeSegmentID"]), int(first["ScanMethodID"])), [])
        for stretch in _stretches(scans, group):
            channels += _channels(scans, stretch, rows)
            check_traces(len(channels))
    _refuse_strays(channels)
    return _described(channels, files, not wanted.all())


def _points(index: ScanIndex, records: NDArray[Any], peaks: Part) -> _Scans:
    counts, time = records["PointCount"].astype(np.int64), records["ScanTime"].astype(float)
    if counts.min() < 1 or 8 * counts.sum() > len(peaks):
        raise cut_short(peaks.name)
    record, place = spread(counts)
    mz, intensity = np.empty(len(record)), np.empty(len(record))
    formats, offsets = records["SpectrumFormatID"], records["SpectrumOffset"].astype(np.int64)
    for format_id in np.unique(formats).tolist():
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


def _check_intensities(
    records: NDArray[Any], intensity: Array, first: Integers, time: Array
) -> None:
    """Some versions cut the largest value down to a whole number, and some state no true total."""
    largest, total = records["MaxY"].astype(float), records["TIC"].astype(float)
    check_totals(np.maximum.reduceat(intensity, first), largest, 1 + 1e-6 * largest, time)
    sums, allowed = np.add.reduceat(intensity, first), records["PointCount"] + 1e-6 * total
    several = records["PointCount"] > 1
    if 2 * np.count_nonzero((np.abs(sums - total) <= allowed)[several]) > several.sum():
        check_totals(sums[several], total[several], allowed[several], time[several])
    if not intensity.min() >= 0:
        raise cut_short("MSPeak.bin")


def _stretches(scans: _Scans, group: Integers) -> list[Integers]:
    """The scans of one row of the method, cut where its ions change, as SIM groups do."""
    records, counts = scans.records, scans.records["PointCount"][group]
    changes = np.zeros(len(group) - 1, bool)
    for name in ("ScanType", "IonPolarity", "PointCount"):
        values = records[name][group]
        changes |= values[1:] != values[:-1]
    if records["ScanType"][group[0]] == _MRM:
        for name in ("MzOfInterest", "CollisionEnergy"):
            values = records[name][group]
            changes |= ~(np.abs(values[1:] - values[:-1]) <= SAME_MZ)
    cuts = [0, *(np.flatnonzero(changes) + 1).tolist(), len(group)]
    for start, end in pairwise(cuts):
        mz = scans.mz[scans.first[group[start:end], None] + np.arange(counts[start])]
        changes[start : end - 1] = ~(np.abs(mz[1:] - mz[:-1]) <= SAME_MZ).all(axis=1)
    if not changes.any():
        return [group]
    stretches = np.split(group, np.flatnonzero(changes) + 1)
    if (records["ScanType"][group] == _MRM).any() or min(map(len, stretches)) < 3:
        raise changing_ions()
    check_times(records["ScanTime"][group])
    return stretches


def _channels(scans: _Scans, stretch: Integers, rows: list[MethodRow]) -> Iterator[Channel]:
    """A transition is known by its place in the record: its stored m/z may drift, and may recur."""
    record = scans.records[stretch[0]]
    points = scans.first[stretch] + np.arange(record["PointCount"])[:, None]
    time = scans.records["ScanTime"][stretch].astype(float)
    q1 = float(record["MzOfInterest"]) if record["ScanType"] == _MRM else None
    dynamic = (
        "IsCollisionEnergyDynamic" in record.dtype.names and record["IsCollisionEnergyDynamic"]
    )
    energy = 0.0 if dynamic or q1 is None else float(record["CollisionEnergy"])
    polarity = polarity_of(int(record["IonPolarity"]))
    place = f"segment={record['TimeSegmentID']} scan={record['ScanMethodID']}"
    masses = scans.mz[points[:, 0]].tolist()
    check_traces(len(masses))
    for mz, trace in zip(masses, traces_of(time, scans.intensity[points]), strict=True):
        row = row_for(rows, q1, mz, energy)
        selected, fragment = (mz, None) if q1 is None else (q1, mz)
        facts = (row.energy, row.compound, row.internal_standard)
        yield Transition(selected, fragment, polarity, place, *facts).channel(trace)


def _refuse_strays(channels: Sequence[Channel]) -> None:
    """A lone scan amid another trace of the same ions has lost the number of its row."""
    facts = [(c.q1 or 0, c.q3 or 0, *c.trace.time_min[[0, -1]]) for c in channels]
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
