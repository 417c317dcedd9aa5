"""Peak memory on a simulated 1 GB scan file, beside pyopenms loading the same file.

python -m benchmarks.large_scan
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import TOXPEAK, cost
from pipeline.readers.runs.content import Scan
from pipeline.simulate.methadone import SPECTRUM
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak

SCANS, POINTS = 12_000, 6_500
LOAD = "import sys, pyopenms as p; p.MzMLFile().load(sys.argv[1], p.MSExperiment())"


def scans() -> Iterator[Scan]:
    rng, time = np.random.default_rng(0), np.linspace(1, 30, SCANS)
    for moment, height in zip(time.tolist(), TruePeak(13.5, 3e7, 2.4).profile(time), strict=True):
        mz, intensity = np.sort(rng.uniform(40, 500, POINTS)), rng.exponential(20, POINTS)
        intensity[mz.searchsorted(list(SPECTRUM))] += height * np.array([*SPECTRUM.values()]) / 100
        yield Scan(moment, mz, intensity)


def main(folder: Path) -> None:
    run = folder / "run.mzML"
    write_mzml(run, scans=scans(), scan_count=SCANS)
    (folder / "sequence.csv").write_text("file,type\nrun,standard\n", encoding="utf-8")
    options = ("--method", "gb-t-39880", "--direct", "--out", folder / "out")
    ours = cost(*TOXPEAK, "run", folder, *options, watch_memory=True)
    peer = cost(sys.executable, "-c", LOAD, run, watch_memory=True)
    print(
        f"{run.stat().st_size / 1e9:.2f} GB: toxpeak {ours.megabytes:.0f} MB, {ours.seconds:.0f} s"
    )
    print(f"pyopenms' load alone {peer.megabytes:.0f} MB, {peer.seconds:.0f} s")
    print(f"ratio of memory {ours.megabytes / peer.megabytes:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
