"""However the work is shared out, the results are the same."""

import os
import subprocess
import sys
from multiprocessing import active_children, parent_process

import pytest

from benchmarks.batches import write_batch
from pipeline import PeakTable, evaluate, load_batch, process
from pipeline.stages import judge
from pipeline.stages.workers import ProcessPool
from pipeline.store.peak_csv import read_peaks
from tests.bench import read_table


def outputs(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*.*")
        if path.is_file() and path.name not in ("manifest.json", ".lock")
    }


def test_groups_and_processes_change_no_byte(tmp_path, monkeypatch):
    write_batch(tmp_path / "batch", 12, 44)
    method = tmp_path / "batch" / "method.yaml"
    # One analyte leans on the others' internal standards.
    method.write_text(
        method.read_text("utf-8").replace("- internal_standard: c10\n ", "-", 1), "utf-8"
    )
    batch = load_batch(tmp_path / "batch")
    assert sum(analyte.internal_standard is None for analyte in batch.method.analytes) == 1
    process(batch, tmp_path / "whole")
    monkeypatch.setattr(judge, "_RESULTS_TO_A_GROUP", 1)
    process(batch, tmp_path / "shared", workers=2)
    assert outputs(tmp_path / "shared") == outputs(tmp_path / "whole")
    results = evaluate(batch, PeakTable(read_peaks(tmp_path / "shared" / "peaks.csv"))).results
    written = read_table(tmp_path / "shared" / "results.csv")
    assert [(r["sample"], r["analyte"], r["verdict"]) for r in written] == [
        (r.sample, r.analyte, r.verdict) for r in results
    ]
    assert {r.verdict for r in results} == {"detected", "not_detected"}


def power_or_die(exponent, number):
    if parent_process():
        os._exit(1)
    return number**exponent


def test_what_a_dead_process_had_taken_is_done_anyway():
    with ProcessPool(1) as pool:
        assert pool.map("square", power_or_die, 2, range(30)) == [n**2 for n in range(30)]
        assert pool.delegate(power_or_die, 2)(7) == 49


def test_a_fault_in_another_process_is_raised_here():
    with ProcessPool(1) as pool, pytest.raises(ValueError, match="base"):
        pool.map("parse", int, "1", [10] * 9 + [99])


def test_a_pool_has_ended_when_it_is_left():
    earlier = set(active_children())
    with ProcessPool(2, "os"):
        assert len(set(active_children()) - earlier) == 2
    assert set(active_children()) <= earlier


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import operator, os\n"
        "from pipeline.stages.workers import ProcessPool\n"
        "print('started')\n"
        "with ProcessPool(2, 'os') as pool:\n"
        "    print(pool.delegate(operator.call, eval)('__import__(\"os\").getpid()') != os.getpid())\n",
        encoding="utf-8",
    )
    assert subprocess.check_output([sys.executable, script]).split() == [b"started", b"True"]
