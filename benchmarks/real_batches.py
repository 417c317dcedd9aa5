"""Other laboratories' batches in memory, with what their own software or analysts found."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pipeline.inputs.batch import Batch, load_batch
from pipeline.peak_table import Peak
from pipeline.peaks.batch import integrate_batch
from pipeline.readers.runs.extract import read_traces
from pipeline.traces import RunTraces

Key = tuple[str, str, str]
"""File, compound and ion."""
Found = dict[Key, tuple[float, float]]
"""The time and the area of each peak."""


@dataclass
class RealBatch:
    batch: Batch
    runs: list[RunTraces]
    reference: dict[Key, dict[str, str]]
    peaks: dict[Key, Peak]

    @property
    def found(self) -> Found:
        return {key: (peak.rt_min, peak.area) for key, peak in self.peaks.items() if peak.area}


def table(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def load(folder: Path, sheet: str = "sequence.csv") -> RealBatch:
    """`reference` leaves out the blanks, and `peaks` are ours."""
    batch = load_batch(folder, sequence=folder / sheet)
    runs = [read_traces(folder / row.file, batch.method) for row in batch.injections]
    quantifiers = {compound.name: compound.ions[0] for compound in batch.method.compounds}
    blanks = {row.file for row in batch.injections if row.type in ("blank", "solvent")}
    reference = {
        (row["file"], row["analyte"], row.get("ion") or quantifiers[row["analyte"]]): row
        for row in table(folder / "reference.csv")
        if row["file"] not in blanks and float(row["area"] or 0) > 0
    }
    peaks = integrate_batch(batch.injections, runs, batch.method)
    return RealBatch(batch, runs, reference, {(p.file, p.analyte, p.ion): p for p in peaks})


def by_peer(real: RealBatch, smoothing_s: float) -> Found:
    from benchmarks.peer import Peer

    peer, times = Peer(smoothing_s), {c.name: c.rt for c in real.batch.method.compounds}
    return {
        (row.file, name, ion): peak
        for row, run in zip(real.batch.injections, real.runs, strict=True)
        for (name, ion), trace in run.traces.items()
        if (peak := peer.integrate_trace(trace, times[name])) and peak[1] > 0
    }
