"""The demo's simulated methadone case: identified on GC-MS, quantified on GC-FID."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pipeline.files.csv_out import write_table
from pipeline.readers.runs.content import Scan
from pipeline.simulate.hair import start_time
from pipeline.simulate.laboratory import write_laboratory
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak, counted

METHOD = """\
# A simulated case. The built-in method, with this laboratory's times and standard uncertainties.
# 模拟案件。在内置方法的基础上给出本实验室的保留时间和标准不确定度。
extends: gb-t-39880
name: simulated-methadone
analytes: [{name: methadone, rt: 13.42}]
assay:
  analytes: [{name: methadone, rt: 8.91}]
quantitation:
  uncertainty: {purity_pct: 0.29, balance_mg: 0.02, volumes_pct: [0.35, 0.4, 0.4]}
"""
CONTENT_PCT = 23.5
SPECTRUM = {
    42: 3,
    44: 2.5,
    56: 2,
    57: 2,
    72: 100,
    73: 5,
    91: 2.2,
    115: 1.2,
    165: 2.4,
    178: 1.6,
    223: 1.9,
    294: 2.6,
    309: 0.5,
}
"""Made up to resemble methadone's: one base peak, and qualifiers of a few percent or less."""

_BLEED = {44: 30, 73: 60, 147: 20, 207: 150, 281: 50}


def gc_ms_scans(mg_per_ml: float, rng: np.random.Generator, rt: float = 13.42) -> Iterator[Scan]:
    time = np.arange(rt - 0.6, rt + 0.6, 0.3 / 60)
    masses = np.array(sorted(SPECTRUM.keys() | _BLEED.keys()))
    profile = TruePeak(rt + rng.normal(0, 0.002), 3e7 * mg_per_ml, 2.4, 0.4).profile(time)
    shares = np.array([SPECTRUM.get(int(mz), 0) / 100 for mz in masses])
    background = np.array([_BLEED.get(int(mz), 4) for mz in masses])
    table = counted(profile[:, None] * shares + background, rng, step=2)
    for moment, row in zip(time.tolist(), table, strict=True):
        yield Scan(moment, masses[row > 0] + 0.1, row[row > 0], windows=((40, 500),))


def _write_fid(path: Path, mg_per_ml: float, rng: np.random.Generator) -> None:
    time = np.arange(7.5, 10.5, 0.1 / 60)
    peak = TruePeak(8.91 + rng.normal(0, 0.001), 3000 * mg_per_ml * rng.normal(1, 0.004), 2.2, 0.3)
    signal = 12 + 0.3 * (time - 7.5) + peak.profile(time) + rng.normal(0, 0.03, len(time))
    write_table(
        path,
        ["time (min)", "FID (pA)"],
        zip(time.round(5).tolist(), signal.round(3).tolist(), strict=True),
    )


def write_methadone_batch(folder: Path, seed: int = 39880) -> None:
    """M01 holds methadone and is weighed six times, after a pre-analysis. M02 holds none."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "method.yaml").write_text(METHOD, encoding="utf-8", newline="\n")
    rng, rows = np.random.default_rng(seed), list[list[object]]()

    def inject(
        name: str,
        kind: str,
        purpose: str,
        level: float | None = None,
        *weighing: float,
        case: str = "",
        aliquot: str = "",
    ) -> None:
        truth = level or 0.0
        if case == "M01":
            mass, volume, dilution = weighing
            truth = CONTENT_PCT / 100 * rng.normal(1, 0.006) * mass / volume / dilution
        file = f"{name}.mzML" if purpose == "identification" else f"{name}.csv"
        if purpose == "identification":
            write_mzml(folder / file, scans=gc_ms_scans(truth, rng), started=start_time(len(rows)))
        else:
            _write_fid(folder / file, truth, rng)
        rows.append([file, kind, purpose, case, aliquot, level, *(weighing or [None] * 3)])

    for number, (case, weighing) in enumerate((("M01", (10.2, 10, 2)), ("M02", (101.5, 10, 1))), 1):
        inject(f"ms-methanol-{number}", "solvent", "identification")
        inject(f"ms-{case}", "sample", "identification", None, *weighing, case=case)
    for number, (name, level) in enumerate((("control", 0.002), ("standard", 0.1)), 3):
        inject(f"ms-methanol-{number}", "solvent", "identification")
        inject(f"ms-{name}", "standard", "identification", level)
    inject("fid-methanol-1", "solvent", "assay")
    for number in (1, 2, 3):
        inject(f"fid-standard-{number}", "standard", "assay", 0.1)
    inject("fid-M01-rough", "sample", "preanalysis", None, 20.4, 10, 5, case="M01")
    inject("fid-methanol-2", "solvent", "assay")
    for number, mass in enumerate((46.71, 47.05, 46.38, 46.92, 47.21, 46.55), 1):
        inject(
            f"fid-M01-{number}",
            "sample",
            "assay",
            None,
            mass,
            10,
            11,
            case="M01",
            aliquot=str(number),
        )
    columns = [
        "file",
        "type",
        "purpose",
        "sample",
        "aliquot",
        "concentration",
        "mass_mg",
        "volume_ml",
        "dilution",
    ]
    write_laboratory(folder)
    write_table(folder / "sequence.csv", columns, rows)
