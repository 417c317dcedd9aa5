"""`toxpeak run` and `toxpeak demo`, as a user meets them."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from pipeline.simulate.methadone import CONTENT_PCT
from tests.bench import controls, read_table, sample
from tests.processes import environment, free_port, tables


def verdicts(out):
    rows = read_table(out / "results.csv")
    return {(r["sample"], r["analyte"]): (r["verdict"], r["status"], r["amount"]) for r in rows}


@pytest.mark.slow
def test_the_demo_runs_through_prefect_and_finds_the_simulated_truth(
    toxpeak, processed_hair, proxy, tmp_path
):
    done = toxpeak(
        "demo", "--out", tmp_path, env=proxy.settings | {"PREFECT_HOME": str(tmp_path / "prefect")}
    )
    assert (done.returncode, done.stderr, proxy.calls) == (0, "", [])
    assert done.stdout.index("Needs attention") < done.stdout.index("Report:")
    assert tables(tmp_path / "hair") == tables(processed_hair / "out")

    found = verdicts(tmp_path / "hair") | verdicts(tmp_path / "methadone")
    amounts = {
        ("H01-positive", "sibutramine"): 0.12,
        ("H01-positive", "fenfluramine"): 0.31,
        ("M01", "methadone"): CONTENT_PCT,
    }
    for place, truth in amounts.items():
        verdict, status, amount = found.pop(place)
        assert (verdict, status, float(amount)) == (
            "detected",
            "reported",
            pytest.approx(truth, rel=0.05),
        )
    assert found.pop(("H03-interference", "phentermine"))[0] == "inconclusive"
    assert found.pop(("H05-duplicates", "mazindol")) == ("detected", "repeat", "")
    assert found.pop(("H06-over-range", "amfepramone")) == ("detected", "above_range", "")
    for (name, _), (verdict, _, _) in found.items():
        assert verdict == ("inconclusive" if name == "H04-lost-standard" else "not_detected")

    injections = sum(len(read_table(path)) for path in tmp_path.glob("batches/*/sequence.csv"))
    with closing(sqlite3.connect(tmp_path / "prefect" / "prefect.db")) as database:
        states = database.execute(
            "select state_type from task_run where task_key like 'integrate%'"
        )
        assert states.fetchall() == [("COMPLETED",)] * injections
        assert database.execute("select key from artifact").fetchall() == [("toxpeak-batch",)] * 2


def test_direct_imports_no_prefect(hair):
    program = (
        "import sys\nfrom flows.cli import main\n"
        "try: main(['run', 'batch', '--direct'])\nfinally: print('prefect' in sys.modules)"
    )
    said = subprocess.check_output([sys.executable, "-c", program], cwd=hair, env=environment())
    assert said.split()[-1] == b"False"
    assert (hair / "toxpeak-results" / "batch" / "report.html").is_file()


def test_the_tables_have_the_promised_columns(processed_hair):
    promised = {
        "peaks": "file analyte ion rt_min start_min end_min area height sn flags",
        "measurements": "file analyte identified response concentration",
        "calibration": "analyte model weighting slope intercept r passed",
        "checks": "sample file analyte standard clause check value limit passed",
        "results": "sample analyte verdict amount unit status reasons statement",
    }
    for name, columns in promised.items():
        assert set(columns.split()) <= set(read_table(processed_hair / "out" / f"{name}.csv")[0])
    manifest = json.loads((processed_hair / "out" / "manifest.json").read_bytes())
    assert {"format", "inputs", "outputs", "method", "rules", "software"} <= set(manifest)


def test_our_own_peak_table_gives_the_same_results_without_the_runs(toxpeak, hair):
    for run in (hair / "batch").glob("*.mzML"):
        run.unlink()
    done = toxpeak("run", "batch", "--direct", "--peaks", "out/peaks.csv", "--out", "new", cwd=hair)
    assert done.returncode == 0
    assert verdicts(hair / "new") == verdicts(hair / "out")


def test_an_unreadable_run_makes_what_depends_on_it_inconclusive(toxpeak, hair):
    run = hair / "batch" / "H02-negative-1.mzML"
    run.write_bytes(run.read_bytes()[:9000])
    done = toxpeak("run", "batch", "--direct", "--out", "new", cwd=hair)
    assert done.returncode == 3
    assert run.name in done.stdout
    before, after = verdicts(hair / "out"), verdicts(hair / "new")
    for place, result in after.items():
        assert result[0] == ("inconclusive" if place[0] == "H02-negative" else before[place][0])


def test_faulty_input_is_refused_with_all_its_problems_and_nothing_is_written(toxpeak, bench):
    bench.write([*controls(), sample()], bench.method())
    for name, old, new in (
        ("method.yaml", "unit:", "unti:"),
        ("sequence.csv", ",spike", ",Calibartor"),
    ):
        path = bench.folder / name
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    done = toxpeak("run", ".", cwd=bench.folder)
    assert done.returncode == 2
    assert 'Did you mean "unit"?' in done.stderr
    assert (
        'sequence.csv, row 4: type "Calibartor" is unknown. Did you mean "calibrator"?'
        in done.stderr
    )
    assert sorted(os.listdir(bench.folder)) == ["method.yaml", "sequence.csv"]  # noqa: PTH208


@pytest.mark.slow
def test_a_configured_server_that_is_down_is_named(toxpeak, hair):
    address = f"http://127.0.0.1:{free_port()}/api"
    done = toxpeak("run", "batch", cwd=hair, env={"PREFECT_API_URL": address})
    assert done.returncode == 2
    assert address in done.stderr
    assert "Traceback" not in done.stderr


def test_a_path_that_is_not_there(tmp_path):
    commands = ["run", "inspect", "init", "validate", "watch", "reprocess", "review", "verify"]
    program = (
        "import sys\nfrom flows.cli import main\n"
        "for command in sys.argv[1:]:\n"
        "    try: main([command, f'no-{command}'])\n"
        "    except SystemExit as ended: print(ended.code)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, *commands],
        cwd=tmp_path,
        env=environment(),
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert done.stdout.split() == ["2"] * len(commands)
    assert [command for command in commands if f"no-{command}" not in done.stderr] == []
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())
