"""Other laboratories' runs."""

import json
import shutil

import numpy as np
import pytest
import yaml

from pipeline import Channel, InputError, load_batch, process
from pipeline.readers.describe import describe
from pipeline.readers.runs import mzml
from pipeline.readers.runs.cross_check import cross_check
from tests.bench import read_table
from tests.processes import ROOT

pytestmark = pytest.mark.realdata
DATA = ROOT.parent / "shared" / "data"
RUNS = [
    path
    for path in sorted([*DATA.glob("runs/*/*"), *DATA.glob("vendor-integrated/*/*")])
    if path.parent.name != "needs-converter"
    and path.suffix not in (".tsv", ".csv")
    and "tic_only" not in path.name
]


def run_alone(folder, run, method):
    """One run as a standard; the first row of each compound and ion in its peak table."""
    head = {"name": "one run", "rules": "ga-t-1900", "separation": "lc", "unit": "ng/mL"}
    (folder / "method.yaml").write_text(yaml.safe_dump(head | method), encoding="utf-8")
    (folder / "sequence.csv").write_text(f"file,type\n{run},standard\n", encoding="utf-8")
    process(load_batch(folder), folder / "out")
    return read_table(folder / "out" / "peaks.csv")


def test_every_run_reads():
    assert len(RUNS) >= 40
    for path in RUNS:
        traces = describe(path)["traces"]
        assert any(trace["points"] and trace["max_intensity"] > 0 for trace in traces), path
        assert all(trace["end_min"] < 250 for trace in traces if trace["points"]), path


@pytest.mark.parametrize("path", [p for p in RUNS if ".mzML" in p.name], ids=lambda p: p.name)
def test_three_decoders_agree(path):
    comparison = cross_check(path)
    assert (comparison.differences, comparison.unchecked) == ((), ())
    assert comparison.compared
    for short, long in zip(mzml.read(path), mzml.read(path, short_way=False), strict=True):
        if isinstance(short, Channel):
            np.testing.assert_allclose(short.trace.time_min, long.trace.time_min, rtol=1e-6)
            np.testing.assert_allclose(short.trace.intensity, long.trace.intensity, rtol=1e-6)
        else:
            np.testing.assert_array_equal(short.mz, long.mz)
            np.testing.assert_allclose(short.intensity, long.intensity, rtol=1e-6)


def test_inspect_prints_the_promised_json(toxpeak):
    done = toxpeak("inspect", DATA / "runs/mzml/openms_numpress.mzML", "--json", "--cross-check")
    assert (done.returncode, done.stderr) == (0, "")
    promised = {"label", "q1", "q3", "points", "start_min", "end_min", "max_intensity"}
    assert promised <= set(json.loads(done.stdout)["traces"][0])


def test_a_run_with_only_a_tic_is_refused(tmp_path):
    method = {"detection": "msms", "analytes": [{"name": "a", "rt": 1, "ions": ["200>100"]}]}
    with pytest.raises(InputError, match="only a total ion current"):
        run_alone(tmp_path, DATA / "runs/mzml/sciex6500_tic_only.mzML", method)


def test_the_five_pesticides_are_found_with_their_mass_errors(tmp_path):
    pesticides = {
        "azinphos-methyl": ("C10H12N3O3PS2", 7.20, 318.0130),
        "cyproconazole": ("C15H18ClN3O", 7.27, 292.1211),
        "fenamiphos": ("C13H22NO3PS", 7.44, 304.1131),
        "myclobutanil": ("C15H17ClN4", 7.48, 289.1215),
        "fluopicolide": ("C14H8Cl3F3N2O", 7.68, 382.9727),
    }
    library = (DATA / "runs/hrms/fragments.tsv").read_text(encoding="utf-8").splitlines()[1:]
    fragments = {
        cells[11]: float(cells[1]) for cells in (line.split("\t") for line in library[::-1])
    }
    analytes = [
        {
            "name": name,
            "formula": formula,
            "adduct": "[M+H]+",
            "rt": rt,
            "ions": [fragments[formula]],
        }
        for name, (formula, rt, _) in pesticides.items()
    ]
    run = DATA / "runs/hrms/pesticides_tripletof6600_dda.mzML"
    peaks = run_alone(tmp_path, run, {"detection": "hrms", "analytes": analytes})
    checks = read_table(tmp_path / "out" / "checks.csv")
    for name, (_, rt, mz) in pesticides.items():
        precursor, fragment = (peak for peak in peaks if peak["analyte"] == name)
        assert float(precursor["rt_min"]) == pytest.approx(rt, abs=0.03)
        assert float(precursor["mz"]) == pytest.approx(mz, rel=5e-6)
        assert name == "fenamiphos" or float(fragment["sn"]) >= 3  # its entry is for [M+Na]+
        error = next(
            c["value"] for c in checks if (c["analyte"], c["check"]) == (name, "mass_error")
        )
        assert float(error) == pytest.approx(1e6 * (float(precursor["mz"]) / mz - 1), abs=0.3)


def test_init_then_run(toxpeak, tmp_path):
    source = DATA / "batches" / "drugs-mrm"
    for run in source.glob("*.mzML"):
        shutil.copy(run, tmp_path)
    assert toxpeak("init", tmp_path).returncode == 0
    drafted = yaml.safe_load((tmp_path / "method.yaml").read_text(encoding="utf-8"))
    known = load_batch(source).method.compounds
    times = {float(a["ions"][0].split(">")[0]): a["rt"] for a in drafted["analytes"]}
    assert times == pytest.approx({c.traces[0].precursor: c.rt for c in known}, abs=0.02)
    assert [r["file"] for r in read_table(tmp_path / "sequence.csv")] == [
        r["file"] for r in read_table(source / "sequence.csv")
    ]
    shutil.copy(source / "sequence.csv", tmp_path)  # the types and levels, filled in
    assert toxpeak("run", ".", "--direct", "--out", "out", cwd=tmp_path).returncode == 0
    assert all(row["slope"] for row in read_table(tmp_path / "out" / "calibration.csv"))
