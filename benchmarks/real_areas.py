"""Areas on other laboratories' MRM batches: ours and pyopenms', against each batch's reference.

Agreement is the share of the reference's peaks outside blanks that are matched within 10 %.
Proportionality is how far the calibrators' area ratios, each over its level, lie from their median.

    python -m benchmarks.real_areas ../shared/data
"""

import csv
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pipeline.inputs.batch import Batch, load_batch
from pipeline.peaks.batch import integrate_batch
from pipeline.readers.extract import read_traces

BATCHES = ("drugs-mrm", "naloxone-mrm", "aminoacids-mrm")
Areas = dict[tuple[str, str], float]


@dataclass
class Comparison:
    batch: Batch
    reference: Areas
    found: Areas


def compare(folder: Path, by_peer: bool = False) -> Comparison:
    batch = load_batch(folder)
    runs = [read_traces(folder / row.file, batch.method) for row in batch.injections]
    if by_peer:
        from benchmarks.peer import Peer

        peer = Peer()
        found = {
            (row.file, c.name): (
                peer.integrate_trace(run.traces[c.name, c.ions[0]], c.rt) or (0, 0)
            )[1]
            for row, run in zip(batch.injections, runs, strict=True)
            for c in batch.method.compounds
        }
    else:
        peaks = integrate_batch(batch.injections, runs, batch.method)
        found = {(peak.file, peak.analyte): peak.area or 0 for peak in reversed(peaks)}
    blanks = {row.file for row in batch.injections if row.type in ("blank", "solvent")}
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        reference = {
            (row["file"], row["analyte"]): float(row["area"])
            for row in csv.DictReader(file)
            if row["file"] not in blanks and float(row["area"] or 0) > 0
        }
    return Comparison(batch, reference, found)


def agreement_pct(comparison: Comparison) -> float:
    pairs = [(comparison.found[key], area) for key, area in comparison.reference.items()]
    return 100 * np.mean([abs(ours / theirs - 1) <= 0.1 for ours, theirs in pairs])


def disproportion_pct(batch: Batch, areas: Areas) -> float:
    """The mean deviation; one calibrator counts for 100 % at most, and so does a missed one."""
    factors = defaultdict(list)
    for analyte in batch.method.analytes:
        for row in (row for row in batch.injections if row.type == "calibrator"):
            divisor = (
                areas.get((row.file, analyte.internal_standard), 0)
                if analyte.internal_standard
                else 1
            )
            ratio = areas.get((row.file, analyte.name), 0) / divisor if divisor else 0
            factors[analyte.name].append(ratio / row.level(analyte.name))
    deviations = [
        min(abs(factor / np.median(own) - 1), 1) if np.median(own) else 1
        for own in factors.values()
        for factor in own
    ]
    return 100 * np.mean(deviations)


def main(data: Path) -> None:
    """A reference that lacks most calibrators, as naloxone's does, comes out at 100 %."""
    print("                agreement, %          calibrators' disproportion, %")
    print("                toxpeak  pyopenms     toxpeak  pyopenms  reference")
    for name in BATCHES:
        ours, peers = (compare(data / "batches" / name, by_peer) for by_peer in (False, True))
        off = [disproportion_pct(ours.batch, a) for a in (ours.found, peers.found, ours.reference)]
        print(
            f"{name:15} {agreement_pct(ours):7.1f} {agreement_pct(peers):9.1f}"
            f" {off[0]:11.1f} {off[1]:9.1f} {off[2]:10.1f}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
