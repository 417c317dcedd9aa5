"""Teach on some of a real batch's injections, and compare the others with the laboratory's areas.

Agreement is the share of the reference's peaks, in all ions, that are matched within 10 %.

    python -m benchmarks.teaching ../shared/data
"""

import sys
from collections.abc import Iterable
from itertools import combinations
from math import ceil
from pathlib import Path
from statistics import median

from benchmarks.real_batches import RealBatch, load
from pipeline.peak_table import Peak
from pipeline.peaks.batch import integrate_batch
from pipeline.peaks.teach import Teacher
from pipeline.peaks.teach.area_unit import area_unit

BY_THIRDS = ("aminoacids-mrm", "drugs-mrm", "cpeptide-mrm", "naloxone-mrm", "csf-mrm")


def agreement_pct(
    real: RealBatch, places: Iterable[int], bounds: bool = True
) -> tuple[float, float]:
    """Untaught, and taught on the injections at `places`; with their `bounds` if they have any."""
    rows, method = real.batch.injections, real.batch.method
    shown = {rows[place].file for place in places}
    quantifiers = {compound.name: compound.ions[0] for compound in method.compounds}
    columns = ("rt_min", "start_min", "end_min", "area") if bounds else ("rt_min", "area")
    theirs = [
        Peak(
            file, name, ion, **{column: float(row[column]) for column in columns if row.get(column)}
        )
        for (file, name, ion), row in real.reference.items()
        if file in shown and ion == quantifiers.get(name)
    ]
    runs = {row.file: run for row, run in zip(rows, real.runs, strict=True)}
    teacher = Teacher(rows, runs, method, theirs)
    taught = teacher.teach(area_unit(teacher.ratios())).taught
    others = {key: float(row["area"]) for key, row in real.reference.items() if key[0] not in shown}

    def share(peaks: Iterable[Peak]) -> float:
        ours = {(peak.file, peak.analyte, peak.ion): peak.area or 0 for peak in peaks}
        agreeing = sum(abs(ours.get(key, 0) / area - 1) <= 0.1 for key, area in others.items())
        return 100 * agreeing / len(others)

    return share(real.peaks.values()), share(integrate_batch(rows, real.runs, method, taught))


def first_third(real: RealBatch) -> range:
    return range(ceil(len(real.runs) / 3))


def main(data: Path) -> None:
    lipids = load(data / "batches" / "lipids-mrm")
    pairs = [agreement_pct(lipids, pair) for pair in combinations(range(len(lipids.runs)), 2)]
    print(f"lipids-mrm, taught on each of {len(pairs)} pairs:  least  median   most")
    for title, shares in zip(("untaught", "taught"), zip(*pairs, strict=True), strict=True):
        print(f"  {title:36} {min(shares):6.1f} {median(shares):7.1f} {max(shares):6.1f}")
    print("Taught on the first third:  untaught  taught  taught without bounds")
    for name in BY_THIRDS:
        real = load(data / "batches" / name)
        before, after = agreement_pct(real, first_third(real))
        by_area = agreement_pct(real, first_third(real), bounds=False)[1]
        print(f"  {name:25} {before:8.1f} {after:7.1f} {by_area:7.1f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
