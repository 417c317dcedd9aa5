"""Other laboratories' batches. docs/benchmarks.md explains the shares that are asked for here."""

import pytest

from benchmarks import plasma, real_areas, vendor_areas
from benchmarks.real_batches import load
from pipeline import load_batch, process
from tests.bench import read_table

pytestmark = pytest.mark.realdata


SHARES = {"drugs": 95, "naloxone": 97.5, "aminoacids": 75, "lipids": 78, "csf": 88, "cpeptide": 88}


@pytest.mark.parametrize("name", SHARES)
def test_areas_agree_with_the_reference(real_data, name):
    real = load(real_data / "batches" / f"{name}-mrm")
    assert real_areas.agreement_pct(real, real.found) >= SHARES[name]


def test_clear_peaks_are_not_lost(real_data):
    batches = [load(real_data / "batches" / name) for name in real_areas.CLEAR]
    lost, clear = zip(*(real_areas.lost(real, real.found) for real in batches), strict=True)
    assert sum(clear) == 903
    assert sum(lost) <= 2


def test_plasma(real_data):
    off_time, inconclusive, recovered, negative = plasma.our_figures(
        real_data / "batches" / "plasma-mrm"
    ).values()
    assert off_time <= 0.5
    assert inconclusive <= 5
    assert recovered >= 94
    assert negative == 0


def test_areas_agree_with_the_fid_and_uv_vendors(real_data):
    ratios = [comparison.ratio for comparison in vendor_areas.compare(real_data)]
    assert len(ratios) >= 30
    assert sum(abs(ratio - 1) <= 0.02 for ratio in ratios) >= 0.9 * len(ratios)


@pytest.mark.slow
def test_concentrations_through_prefect_agree_with_skyline(real_data, toxpeak, tmp_path):
    batch = real_data / "batches" / "drugs-mrm"
    done = toxpeak("run", batch, "--out", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    ours = {(m["file"], m["analyte"]): m for m in read_table(tmp_path / "measurements.csv")}
    blanks = {row["file"] for row in read_table(batch / "sequence.csv") if row["type"] == "blank"}
    ratios = [
        float(ours[row["file"], row["analyte"]]["concentration"] or 0) / float(row["concentration"])
        for row in read_table(batch / "reference.csv")
        if row["concentration"]
        and row["file"] not in blanks
        and (row["file"], row["analyte"]) in ours
    ]
    assert len(ratios) == 90
    assert sum(abs(ratio - 1) <= 0.1 for ratio in ratios) >= 0.95 * len(ratios)


def test_etizolam(real_data, tmp_path):
    batch = load_batch(real_data / "batches" / "etizolam-gcms")
    process(batch, tmp_path)
    verdicts = {row["sample"][-3:]: row["verdict"] for row in read_table(tmp_path / "results.csv")}
    assert verdicts.pop("016") == "not_detected"
    assert list(verdicts.values()) == ["detected"] * 14
    measured = {m["file"]: m for m in read_table(tmp_path / "measurements.csv")}
    assert sum(bool(m["is_area"]) for m in measured.values()) == 46
    qcs = [row for row in batch.injections if row.type == "qc"]
    found = [float(measured[row.file]["concentration"]) for row in qcs]
    assert found == pytest.approx([40, 125, 40, 125], rel=0.06)
