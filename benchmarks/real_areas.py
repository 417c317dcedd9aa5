"""Peaks and areas on other laboratories' MRM batches: ours and pyopenms', against each reference.

Agreement is the share of the reference's peaks outside blanks that are matched within 10 %.
A clear peak is lost if it gets no area, or an apex more than 0.75 of its width from the reference's.
Proportionality is how far the calibrators' area ratios, each over its level, lie from their median.

    python -m benchmarks.real_areas ../shared/data
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.real_batches import Found, RealBatch, by_peer, load

CLEAR = ("lipids-mrm", "csf-mrm", "cpeptide-mrm")
CALIBRATED = ("drugs-mrm", "naloxone-mrm", "aminoacids-mrm")


def agreement_pct(real: RealBatch, found: Found) -> float:
    ratios = [found.get(key, (0, 0))[1] / float(row["area"]) for key, row in real.reference.items()]
    return 100 * np.mean(np.abs(np.array(ratios) - 1) <= 0.1)


def lost(real: RealBatch, found: Found) -> tuple[int, int]:
    """How many clear peaks are lost, and how many there are."""
    clear = {key: row for key, row in real.reference.items() if row.get("clear_width_min")}
    kept = sum(
        abs(found[key][0] - float(row["rt_min"])) <= 0.75 * float(row["clear_width_min"])
        for key, row in clear.items()
        if key in found
    )
    return len(clear) - kept, len(clear)


def disproportion_pct(real: RealBatch, found: Found) -> float:
    """The mean deviation; one calibrator counts for 100 % at most, and so does a missed one."""
    areas = {(file, name): area for (file, name, _), (_, area) in found.items()}
    factors = defaultdict(list)
    for analyte in real.batch.method.analytes:
        for row in (row for row in real.batch.injections if row.type == "calibrator"):
            standard = analyte.internal_standard
            divisor = areas.get((row.file, standard), 0) if standard else 1
            ratio = areas.get((row.file, analyte.name), 0) / divisor if divisor else 0
            factors[analyte.name].append(ratio / row.level(analyte.name))
    deviations = [
        min(abs(factor / np.median(own) - 1), 1) if np.median(own) else 1
        for own in factors.values()
        for factor in own
    ]
    return 100 * np.mean(deviations)


def main(data: Path) -> None:
    """The peer is given the best of its smoothing widths, for each batch and measure."""
    print("                agreement, %       clear peaks lost, or calibrators' disproportion in %")
    print("                toxpeak  pyopenms  toxpeak  pyopenms")
    for name in (*CLEAR, *CALIBRATED):
        real = load(data / "batches" / name)
        peers = [by_peer(real, smoothing_s) for smoothing_s in (1.5, 3, 6, 12)]
        shares = agreement_pct(real, real.found), max(agreement_pct(real, p) for p in peers)
        if name in CLEAR:
            (ours, count), theirs = lost(real, real.found), min(lost(real, p)[0] for p in peers)
            more = f"{ours:8} {theirs:9} of {count}"
        else:
            theirs = min(disproportion_pct(real, peer) for peer in peers)
            more = f"{disproportion_pct(real, real.found):8.1f} {theirs:9.1f}"
        print(f"{name:15} {shares[0]:7.1f} {shares[1]:9.1f} {more}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
