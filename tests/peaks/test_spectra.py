"""From simulated spectra to a verdict."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline import Scan, load_batch, process
from pipeline.simulate.methadone import SPECTRUM, gc_ms_scans
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak
from tests.bench import read_table


def run(folder, method, sheet, scans):
    (folder / "method.yaml").write_text(method, encoding="utf-8")
    (folder / "sequence.csv").write_text(sheet, encoding="utf-8")
    for name, own in scans.items():
        write_mzml(folder / f"{name}.mzML", scans=own)
    process(load_batch(folder), folder / "out")
    return {row["sample"]: row["verdict"] for row in read_table(folder / "out" / "results.csv")}


def test_methadones_small_qualifiers(tmp_path):
    rng = np.random.default_rng(3)
    levels = {"blank": 0, "low": 0.005, "trace": 0.00001, "blank2": 0, "control": 0.002}
    sheet = "file,type,concentration\nblank,solvent,\nlow,sample,\nblank2,solvent,\ntrace,sample,\n"
    sheet += "control,standard,0.002"
    method = "extends: gb-t-39880\nanalytes: [{name: methadone, rt: 13.42}]"
    verdicts = run(
        tmp_path, method, sheet, {name: gc_ms_scans(c, rng) for name, c in levels.items()}
    )
    assert verdicts == {"low": "detected", "trace": "inconclusive"}
    areas = [
        float(p["area"]) for p in read_table(tmp_path / "out" / "peaks.csv") if p["file"] == "low"
    ]
    ratios = [100 * area / areas[0] for area in areas]
    assert ratios == pytest.approx([SPECTRUM[mz] for mz in (72, 223, 294, 309)], rel=0.2)


def accurate_scans(area, error_ppm=0.0, fragment=265.1587, profile=False):
    """Methadone, [M+H]+ 310.2165. As in data-dependent MS2, only a strong precursor is fragmented."""
    rng, time = np.random.default_rng(int(area + error_ppm)), np.arange(4.5, 5.5, 0.5 / 60)
    offsets = np.linspace(-0.012, 0.012, 13) if profile else np.zeros(1)
    for moment, height in zip(time, TruePeak(5, area, 5).profile(time), strict=True):
        mz = np.append(310.2165 * (1 + error_ppm * 1e-6) + offsets, 320.1)
        intensity = np.append(
            (height + rng.poisson(20)) * np.exp(-0.5 * (offsets / 0.003) ** 2), 500
        )
        yield Scan(moment, mz, intensity, polarity="positive", profile=profile)
        if height > 2000:
            mz, small = np.array([*range(60, 72), fragment]), rng.uniform(5, 15, 12)
            yield Scan(
                moment + 0.002, mz, np.append(small, height / 3), 310.2165, polarity="positive"
            )


def saturating(scans):
    """The m/z of the strongest scans reads up to 30 ppm high, as on a TOF."""
    for scan in scans:
        top = 0 if scan.precursor else max(scan.intensity[0] / 15_000 - 0.7, 0)
        yield replace(scan, mz=scan.mz * (1 + 100e-6 * top))


@pytest.mark.parametrize("profile", [False, True])
def test_accurate_mass(tmp_path, profile):
    method = (
        "{name: m, rules: ga-t-1900, separation: lc, detection: hrms, unit: ng/mL, analytes: "
        "[{name: methadone, rt: 5, formula: C21H27NO, adduct: '[M+H]+', ions: [265.1587]}]}"
    )
    scans = {
        "blank": accurate_scans(0, profile=profile),
        "spike": accurate_scans(50_000, profile=profile),
        "right": accurate_scans(80_000, 3, profile=profile),
        "saturated": saturating(accurate_scans(80_000, profile=profile)),
        "wrong-mass": accurate_scans(80_000, 8, profile=profile),
        "wrong-fragment": accurate_scans(80_000, fragment=265.3, profile=profile),
        "absent": accurate_scans(0, 1, profile=profile),
    }
    sheet = "file,type\nblank,blank\nspike,spike\n" + "".join(
        f"{n},sample\n" for n in list(scans)[2:]
    )
    assert run(tmp_path, method, sheet, scans) == {
        "right": "detected",
        "saturated": "detected",
        "wrong-mass": "inconclusive",
        "wrong-fragment": "inconclusive",
        "absent": "not_detected",
    }
