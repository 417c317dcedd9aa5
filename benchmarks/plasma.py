"""Bile acids in real plasma, by measures that need no other program's integration.

A positive is off time if its apex is more than 1.5 widths from the calibrators' median. Recovery
is the area that a known share of a calibrator's traces adds to a plasma run, over that share of
the calibrator's area.

    python -m benchmarks.plasma ../shared/data
"""

import sys
from pathlib import Path
from statistics import fmean, median

from benchmarks.real_batches import Found, RealBatch, by_peer, load, table
from pipeline import PeakTable, evaluate

SOURCE = "cal-25.mzML"
Verdicts = dict[tuple[str, str], str]


def verdicts(real: RealBatch) -> Verdicts:
    """By file and analyte."""
    results = evaluate(real.batch, PeakTable(tuple(real.peaks.values()))).results
    return {(result.files[0], result.analyte): result.verdict for result in results}


def off_time_pct(real: RealBatch, found: Found, positives: list[tuple[str, str]]) -> float:
    files = [row.file for row in real.batch.injections if row.type == "calibrator"]
    off = []
    for analyte in real.batch.method.analytes:
        key = (analyte.name, analyte.ions[0])
        peaks = [peak for file in files if (peak := real.peaks[file, *key]).width_s]
        time, width = median(p.rt_min for p in peaks), median(p.width_s for p in peaks) / 60
        times = [found[file, *key][0] for file, name in positives if name == analyte.name]
        off += [abs(own - time) > 1.5 * width for own in times]
    return 100 * fmean(off)


def recovered_pct(added: RealBatch, found: Found) -> float:
    areas = {(file, name): area for (file, name, _), (_, area) in found.items()}
    within = []
    for row in table(added.batch.folder / "truth.csv"):
        after, before, whole = (
            areas.get((file, row["analyte"]), 0)
            for file in (f"added-{row['file']}", row["file"], SOURCE)
        )
        within.append(
            abs(after - before - float(row["share"]) * whole)
            <= 0.1 * float(row["share"]) * whole
            > 0
        )
    return 100 * fmean(within)


def our_figures(folder: Path) -> dict[str, float]:
    plain, added = load(folder), load(folder, "additions.csv")
    said, said_of_added = verdicts(plain), verdicts(added)
    positives = [key for key, verdict in said.items() if verdict == "detected"]
    additions = [(f"added-{row['file']}", row["analyte"]) for row in table(folder / "truth.csv")]
    return {
        "positives off time, %": off_time_pct(plain, plain.found, positives),
        "results inconclusive, %": 100 * fmean(v == "inconclusive" for v in said.values()),
        "additions recovered within 10 %, %": recovered_pct(added, added.found),
        "additions reported negative": sum(
            said_of_added[key] == "not_detected" for key in additions
        ),
    }


def main(data: Path) -> None:
    """The peer gives no verdict, so every peak that it takes in a sample counts as a positive."""
    folder = data / "batches" / "plasma-mrm"
    for name, figure in our_figures(folder).items():
        print(f"toxpeak   {name:36} {figure:5.1f}")
    plain, added = load(folder), load(folder, "additions.csv")
    found = by_peer(plain, 3)
    taken = [(file, name) for file, name, _ in found if file.startswith("plasma")]
    best = max(recovered_pct(added, by_peer(added, smoothing_s)) for smoothing_s in (1.5, 3, 6))
    print(f"pyopenms  {'peaks off time, %':36} {off_time_pct(plain, found, taken):5.1f}")
    print(f"pyopenms  {'additions recovered within 10 %, %':36} {best:5.1f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
