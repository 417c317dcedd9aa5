import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from datetime import datetime

import pandas as pd
import pytest

from pipeline import InputError, PeakTable, evaluate, load_batch, process, read_results
from pipeline.files.manifest import SEAL, read_manifest, seal
from pipeline.peak_table import OWN_TABLE
from pipeline.records.signature import Signature
from pipeline.store.peak_csv import read_peaks
from tests.bench import at, controls, row, sample
from tests.processes import ROOT, environment
from tests.trends.conftest import ODD_NAMES
from tests.trends.histories import qc, run, write_batch

TABLES = ("results", "measurements", "calibration", "peaks", "checks")


def batches(path):
    return list(read_results(path).calibration.batch)


def test_one_folder_is_typed_and_keeps_names_as_typed(history):
    frames = read_results(history / "b0")
    assert tuple(frames.results["sample"]) == ODD_NAMES
    assert set(ODD_NAMES) <= set(frames.checks["sample"]) & set(frames.peaks["sample"])
    assert list(frames.results.amount) == pytest.approx([30] * len(ODD_NAMES))
    assert frames.results.case_number[3] == "2024-0173"
    assert frames.results.acquired[1] == datetime(2024, 12, 10, 9, 20)
    assert frames.calibration.acquired[0] == datetime(2024, 12, 10, 8)
    assert frames.checks.passed.dtype == frames.measurements.identified.dtype == "boolean"
    assert frames.checks.passed.isna().any()
    assert frames.peaks.height.dtype == "float64"
    for table in TABLES:
        frame = getattr(frames, table)
        assert list(frame.columns[:4]) == ["batch", "method", "instrument", "acquired"]
        assert set(zip(frame.batch, frame.method, strict=True)) == {("b0", "bench")}


def test_a_tree_is_in_order_of_acquisition_with_released_results_and_no_study(root):
    shutil.copytree(ROOT / "tests/project/format_1", root / "old")
    (root / "b3").rename(root / "a")
    frames = read_results(root)
    assert list(frames.calibration.batch[:5]) == ["b0", "b1", "b2", "a", "b4"]
    old = frames.results[frames.results.batch == "old/out"]
    assert list(old.verdict) == ["detected", "not_detected"]
    assert old.acquired.isna().all()
    assert not frames.left_out
    assert all("old/out" in set(getattr(frames, table).batch) for table in TABLES)


def test_earlier_and_unfinished_results_are_never_read(history, tmp_path):
    out = run(tmp_path / "results/b", 40, qc(50))
    run(out, 41, qc(50))
    for name in (".staging", ".incoming", ".trash/history"):
        shutil.copytree(history / "b1", out / name)
    assert list(read_results(out.parent).results["sample"]) == ["S41"]
    (out / "manifest.json").unlink()
    with pytest.raises(InputError, match="being written"):
        read_results(out.parent)


def test_edited_results_are_left_out_and_named(root):
    path = root / "b2/results.csv"
    path.write_bytes(path.read_bytes().replace(b",detected,", b",not_detected,"))
    (root / "b3/manifest.json").write_text("{", encoding="utf-8")
    (root / "b4/manifest.json").unlink()
    with pytest.warns(UserWarning, match="is left out") as said:
        frames = read_results(root)
    assert len(said) == 3
    assert sorted(frames.left_out) == ["b2", "b3", "b4"]
    assert frames.results.batch.nunique() == 21


def test_results_that_change_between_two_frames_are_refused(tmp_path):
    frames = read_results(run(tmp_path / "results/b", 1, qc(50)))
    run(tmp_path / "results/b", 2, qc(50))
    with pytest.raises(InputError, match="changed while"):
        _ = frames.results


def test_a_folder_without_results_is_an_error(tmp_path):
    (tmp_path / "manifest.json").write_text("{}", encoding="utf-8")
    with pytest.raises(InputError, match="no results"):
        read_results(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        read_results(tmp_path / "absent")


def test_runs_that_were_processed_again_count_once(hair):
    sheet = hair / "batch/sequence.csv"
    sheet.write_bytes(sheet.read_bytes() + b"\n")
    process(load_batch(hair / "batch"), hair / "again")
    assert set(batches(hair)) == {"again"}
    assert list(read_results(hair).left_out) == ["out"]


def test_a_table_that_was_exported_again_is_the_same_batch(tmp_path):
    run(tmp_path / "results/first", 1, qc(50))
    run(tmp_path / "results/second", 1, qc(51))
    assert batches(tmp_path / "results") == ["second"]


def test_a_corrected_sheet_replaces_its_results_and_a_partial_one_does_not(tmp_path):
    def case(name):
        return sample(*at(30), file=name, sample=name)

    root = tmp_path / "results"
    run(root / "first", 1, case("x"), case("y"))
    run(root / "corrected", 1, case("z"), case("y"))
    assert batches(root) == ["corrected"]
    process(write_batch(tmp_path / "elsewhere", 1, case("z")), root / "part")
    assert "y" in set(read_results(root).results["sample"])


def test_signed_results_count_before_a_later_draft_unless_they_were_reopened(tmp_path):
    def record(out, **facts):
        manifest = read_manifest(out) | facts
        text = json.dumps(manifest | {SEAL: seal(manifest)})
        (out / "manifest.json").write_text(text, encoding="utf-8")

    root = tmp_path / "results"
    signed, draft = run(root / "first", 1, qc(50)), run(root / "second", 1, qc(51))
    signature = asdict(Signature("analyst", "A", "", "", "", ""))
    record(signed, signatures=[signature, signature | {"role": "reviewer"}])
    assert read_results(root).results[["batch", "review_state"]].values.tolist() == [
        ["first", "signed"]
    ]
    record(draft, reopened=[{"user": "A", "time": "", "reason": "a wrong bound"}])
    assert batches(root) == ["second"]


def test_batches_that_only_share_something_are_two(tmp_path):
    root = tmp_path / "results"
    run(root / "one", 1, qc(50), sample(*at(30), file="x", sample="x"))
    run(root / "same curve", 1, qc(50), sample(*at(30), file="y", sample="y"))
    run(root / "same names", 2, qc(50), dated=False)
    run(root / "same names too", 3, qc(50), dated=False)
    for name in ("drug", "other analyte"):
        batch = write_batch(tmp_path / name, 4, qc(50), analyte={"name": name})
        process(batch, root / name)
    assert len(batches(root)) == 6


def test_a_peak_table_survives_a_frame(processed_hair):
    table = PeakTable(read_peaks(processed_hair / "out/peaks.csv"), "", {"x": "cut"}, ("mind",))
    frame = table.to_frame()
    assert (frame.area.dtype, frame.points.dtype) == ("float64", "Int64")
    assert PeakTable.from_frame(frame) == table
    assert PeakTable.from_frame(read_results(processed_hair / "out").peaks).peaks == table.peaks
    assert PeakTable.from_frame(PeakTable(()).to_frame()) == PeakTable(())


def test_a_frame_of_ones_own_is_judged_as_an_imported_table(bench):
    rows = [*controls(), row("case", "sample", 900, 360)]
    batch, table = bench.write(rows, bench.method(detection="ms", analyte={"ions": [72, 91, 119]}))
    frame = table.to_frame()[["file", "analyte", "ion", "rt_min", "area", "sn"]]
    own = PeakTable.from_frame(pd.DataFrame(frame.to_dict("list")).astype({"ion": float}))
    assert (own.peaks, own.imported_from) == (table.peaks, OWN_TABLE)
    assert evaluate(batch, own).results[0].verdict == evaluate(batch, table).results[0].verdict


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda frame: frame.drop(columns="area"), "names: area"),
        (lambda frame: frame.assign(area="n.d."), 'index 0, column area: "n.d."'),
        (lambda frame: frame.assign(area=-1), "column area"),
        (lambda frame: frame.assign(sn=float("inf")), "column sn"),
        (lambda frame: frame.assign(file=None), "column file: it is empty"),
        (lambda frame: pd.concat([frame, frame]), "2 rows for f, a, 72"),
    ],
)
def test_a_faulty_frame_is_refused(spoil, says):
    frame = pd.DataFrame([{"file": "f", "analyte": "a", "ion": "72", "rt_min": 4, "area": 9}])
    with pytest.raises(InputError, match=says):
        PeakTable.from_frame(spoil(frame))


def test_pandas_is_imported_only_on_use():
    program = "import sys; from pipeline import PeakTable; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], env=environment(), check=True)
