"""Chromatograms from SIM and SRM data that was stored as spectra."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.readers.runs.content import Channel, Scan, make_trace

_SAME_MZ = 0.15
_BRIDGED_SCANS = 5


def selected_channels(scans: Sequence[Scan]) -> Iterator[Channel]:
    """One channel for each ion and time group. Outside its groups an ion is absent, not zero."""
    events = defaultdict(list)
    for scan in scans:
        precursor = None if scan.precursor is None else round(scan.precursor, 4)
        events[precursor, scan.polarity, scan.collision_energy].append(scan)
    for event in events.values():
        yield from _event_channels(event)


def _event_channels(scans: list[Scan]) -> Iterator[Channel]:
    masses = np.concatenate([scan.mz for scan in scans])
    declared = [
        (low + high) / 2
        for low, high in {w for scan in scans for w in scan.windows}
        if high - low < 1.5
    ]
    distinct = np.unique([*masses, *declared])
    if not len(distinct):
        return
    firsts = distinct[np.concatenate([[True], np.diff(distinct) > _SAME_MZ])]
    ion = np.searchsorted(firsts, masses, side="right") - 1
    row = np.repeat(np.arange(len(scans)), [len(scan.mz) for scan in scans])
    values, listed = (
        np.zeros((len(firsts), len(scans))),
        np.zeros((len(firsts), len(scans)), dtype=bool),
    )
    np.add.at(values, (ion, row), np.concatenate([scan.intensity for scan in scans]))
    listed[ion, row] = True
    times, first = np.array([scan.time_min for scan in scans]), scans[0]
    for place, lowest in enumerate(firsts):
        mz = float(np.median(masses[ion == place])) if listed[place].any() else float(lowest)
        for part in _groups(_measured(scans, listed, place, mz)):
            label = f"SIM {mz:g}" if first.precursor is None else f"SRM {first.precursor:g}>{mz:g}"
            trace = make_trace(times[part], values[place, part], label)
            if first.precursor is None:
                yield Channel(label, trace, "sim", mz, None, first.polarity)
            else:
                yield Channel(
                    label, trace, "mrm", first.precursor, mz, first.polarity, first.collision_energy
                )


def _measured(scans: list[Scan], listed: np.ndarray, place: int, mz: float) -> np.ndarray:
    """The scans that measured an ion, also where a zero was left out of the spectrum."""
    measured = listed[place] | [
        any(low <= mz <= high < low + 1.5 for low, high in s.windows) for s in scans
    ]
    companions = listed[:, listed[place]].any(axis=1)
    same_cycle = np.logical_not(listed[~companions].sum(axis=0))
    at = np.flatnonzero(measured)
    for gap in np.flatnonzero(np.diff(at) > 1):
        between = slice(at[gap] + 1, at[gap + 1])
        empty = not listed[:, between].any()
        if empty or between.stop - between.start <= _BRIDGED_SCANS or scans[0].precursor:
            measured[between] = same_cycle[between]
    return np.flatnonzero(measured)


def _groups(indices: np.ndarray) -> list[np.ndarray]:
    if len(indices) < 2:
        return []
    steps = np.diff(indices)
    return np.split(indices, np.flatnonzero(steps > _BRIDGED_SCANS + np.median(steps)) + 1)
