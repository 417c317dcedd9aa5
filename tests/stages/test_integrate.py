"""The peak table alone, of a simulated batch."""

import numpy as np
import pytest
import yaml
from pytest import approx

from pipeline import Channel, InputError, integrate, load_batch, process
from pipeline.simulate.methadone import write_methadone_batch
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.stages.learn import plan_batch
from pipeline.store.peak_csv import read_peaks
from pipeline.traces import Trace
from tests.bench import read_table

SHARES = {91: 1, 119: 0.6, 65: 0.3}
LEVELS = {"blank": 0, "spike": 1, "positive": 3, "negative": 0}


def write_batch(folder, ions=("150>91", "150>65"), lacking=None):
    """Two other peaks flank the analyte. The instrument takes the transitions in turn."""
    folder.mkdir()
    rng = np.random.default_rng(0)
    for name, level in LEVELS.items():
        channels = []
        for turn, (product, share) in enumerate(SHARES.items()):
            time = np.arange(4, 6, 0.5 / 60) + turn * 0.15 / 60
            signal = share * TruePeak(5, 1e4 * level, 4).profile(time) + 20
            signal += sum(TruePeak(at, 2e3, 4).profile(time) for at in (4.72, 5.28))
            if (name, product) != lacking:
                trace = Trace(time, counted(signal, rng))
                channels.append(Channel(f"150>{product}", trace, "mrm", 150, product, "positive"))
        write_mzml(folder / f"{name}.mzML", channels)
    method = {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    method |= {"unit": "ng/mL", "analytes": [{"name": "a", "rt": 5, "ions": list(ions)}]}
    (folder / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    sheet = "file,type\nblank,blank\nspike,spike\npositive,sample\nnegative,sample\n"
    (folder / "sequence.csv").write_text(sheet, encoding="utf-8")
    return folder


def verdicts(out):
    return [row["verdict"] for row in read_table(out / "results.csv")]


def test_the_command_and_the_function_give_the_table_of_a_run(toxpeak, tmp_path):
    batch = write_batch(tmp_path / "batch")
    done = toxpeak("integrate", batch, "--out", tmp_path / "new" / "peaks.csv")
    assert (done.returncode, done.stderr) == (0, "")
    process(load_batch(batch), tmp_path / "out")
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["peaks.csv"]
    assert (tmp_path / "new/peaks.csv").read_bytes() == (tmp_path / "out/peaks.csv").read_bytes()
    assert integrate(load_batch(batch)).peaks == read_peaks(tmp_path / "out" / "peaks.csv")


def test_the_table_reads_back_to_the_same_results(tmp_path):
    batch = write_batch(tmp_path / "batch")
    process(load_batch(batch), tmp_path / "out")
    process(load_batch(batch, peaks=tmp_path / "out" / "peaks.csv"), tmp_path / "again")
    assert (
        verdicts(tmp_path / "again") == verdicts(tmp_path / "out") == ["detected", "not_detected"]
    )
    assert read_peaks(tmp_path / "again" / "peaks.csv") == read_peaks(
        tmp_path / "out" / "peaks.csv"
    )


@pytest.mark.parametrize("out", ["sequence.csv", "method.yaml", "."])
def test_nothing_but_a_peak_table_is_written_over(toxpeak, tmp_path, out):
    batch = write_batch(tmp_path / "batch")
    before = {path: path.read_bytes() for path in batch.iterdir()}
    done = toxpeak("integrate", batch, "--out", batch / out)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert {path: path.read_bytes() for path in batch.iterdir()} == before


def test_an_unreadable_run_is_named_and_the_rest_is_written(toxpeak, tmp_path):
    batch = write_batch(tmp_path / "batch")
    (batch / "negative.mzML").write_text("<mzML", encoding="utf-8")
    done = toxpeak("integrate", batch, "--out", tmp_path / "peaks.csv")
    assert (done.returncode, "negative" in done.stdout) == (3, True)
    assert {peak.file for peak in read_peaks(tmp_path / "peaks.csv")} == {
        "blank",
        "spike",
        "positive",
    }


def test_summed_transitions_are_one_ion(tmp_path):
    batch = write_batch(tmp_path / "batch", ("150>91 + 150>119", "150>65"))
    process(load_batch(batch), tmp_path / "out")
    peaks = [peak for peak in read_peaks(tmp_path / "out" / "peaks.csv") if peak.file == "positive"]
    assert {p.ion: p.area for p in peaks} == approx(
        {"150>91+150>119": 48_000, "150>65": 9000}, rel=0.04
    )
    assert verdicts(tmp_path / "out") == ["detected", "not_detected"]


def test_a_sum_that_lacks_a_part_was_not_acquired(tmp_path):
    batch = write_batch(tmp_path / "batch", ("150>91+150>119", "150>65"), ("negative", 119))
    process(load_batch(batch), tmp_path / "out")
    assert verdicts(tmp_path / "out")[1] == "inconclusive"


def test_a_part_of_a_sum_cannot_also_confirm_it(tmp_path):
    with pytest.raises(InputError, match="listed twice"):
        load_batch(write_batch(tmp_path / "batch", ("150>91+150>119", "150>119")))


def test_a_preanalysis_is_timed_by_the_assays_references(tmp_path):
    write_methadone_batch(tmp_path / "batch")
    batch = load_batch(tmp_path / "batch")
    plan, jobs = plan_batch(batch, tmp_path / "cache", for_reports=False)
    by_purpose = {row.purpose: job for row, job in zip(batch.injections, jobs, strict=True)}
    learnt = {purpose: plan.learnt[job.instrument] for purpose, job in by_purpose.items()}
    assert learnt["preanalysis"] is learnt["assay"] is not learnt["identification"]
