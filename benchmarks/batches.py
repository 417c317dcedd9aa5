"""Simulated batches of any size, written to disk."""

from pathlib import Path

import numpy as np
import yaml

from pipeline.files.csv_out import write_table
from pipeline.readers.runs.content import Channel
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import Trace

LEVELS = (1, 2, 5, 10, 20, 50)
POINTS = 300


def write_batch(
    folder: Path, injections: int, transitions: int, seed: int = 0, positive: float = 0.3
) -> None:
    """Two transitions to a compound; one compound in ten is an internal standard.

    A blank and six calibrators lead; a share `positive` of the samples' analytes is present.
    """
    folder.mkdir(parents=True)
    rng = np.random.default_rng(seed)
    compounds = [
        {
            "name": f"c{n}",
            "rt": round(2 + n * 0.11, 2),
            "ions": [f"{150 + 3 * n}>{mz}" for mz in (90, 120)],
        }
        for n in range(transitions // 2)
    ]
    analytes = [
        c | {"internal_standard": f"c{n - n % 10}"} for n, c in enumerate(compounds) if n % 10
    ]
    method = {
        "name": "simulated",
        "rules": "ga-t-1900",
        "separation": "lc",
        "detection": "msms",
        "unit": "ng/mL",
    }
    method |= {
        "quantitation": {"weighting": "1/x"},
        "analytes": analytes,
        "internal_standards": compounds[::10],
    }
    (folder / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    rows = [("blank", None), *(("calibrator", level) for level in LEVELS)]
    rows += [("sample", None)] * (injections - len(rows))
    for place, (kind, level) in enumerate(rows):
        channels = []
        for n, compound in enumerate(compounds):
            amount = level or (
                rng.uniform(2, 40) if kind == "sample" and rng.random() < positive else 0
            )
            time = compound["rt"] + np.linspace(-1, 1, POINTS)
            peak = TruePeak(
                compound["rt"] + rng.normal(0, 0.003), 5000 * (amount if n % 10 else 10), 5
            ).profile(time)
            for ion, share in zip(compound["ions"], (1, 0.5), strict=True):
                q1, q3 = map(float, ion.split(">"))
                trace = Trace(time, counted(share * peak + 20, rng))
                channels.append(
                    Channel(f"SRM SIC Q1={q1} Q3={q3}", trace, "mrm", q1, q3, "positive")
                )
        write_mzml(folder / f"run{place:04d}.mzML", channels)
    table = ((f"run{place:04d}.mzML", kind, level) for place, (kind, level) in enumerate(rows))
    write_table(folder / "sequence.csv", ["file", "type", "concentration"], table)
