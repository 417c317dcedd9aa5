"""However the work is shared out, the results are the same."""

import os
from multiprocessing import parent_process

import pytest

from benchmarks.batches import write_batch
from pipeline import PeakTable, evaluate, load_batch, process
from pipeline.stages import draft
from pipeline.stages.workers import Team
from pipeline.store.peak_csv import read_peaks
from tests.bench import read_table


def outputs(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*.*")
        if path.is_file() and path.name not in ("manifest.json", ".lock")
    }


def test_lots_and_processes_change_no_byte(tmp_path, monkeypatch):
    write_batch(tmp_path / "batch", 12, 44)
    method = tmp_path / "batch" / "method.yaml"
    # One analyte leans on the others' internal standards.
    method.write_text(
        method.read_text("utf-8").replace("- internal_standard: c10\n ", "-", 1), "utf-8"
    )
    batch = load_batch(tmp_path / "batch")
    assert sum(analyte.internal_standard is None for analyte in batch.method.analytes) == 1
    process(batch, tmp_path / "whole")
    monkeypatch.setattr(draft, "_RESULTS_TO_A_LOT", 1)
    process(batch, tmp_path / "shared", workers=2)
    assert outputs(tmp_path / "shared") == outputs(tmp_path / "whole")
    results = evaluate(batch, PeakTable(read_peaks(tmp_path / "shared" / "peaks.csv"))).results
    written = read_table(tmp_path / "shared" / "results.csv")
    assert [(r["sample"], r["analyte"], r["verdict"]) for r in written] == [
        (r.sample, r.analyte, r.verdict) for r in results
    ]
    assert {r.verdict for r in results} == {"detected", "not_detected"}


def square_or_die(number):
    if parent_process():
        os._exit(1)
    return number**2


def test_what_a_dead_helper_had_taken_is_done_anyway():
    with Team(1) as team:
        assert team.share(square_or_die, range(30)) == [n**2 for n in range(30)]


def test_a_fault_in_a_helper_is_raised_here():
    with Team(1) as team, pytest.raises(ValueError, match="last"):
        team.share(int, ["1"] * 9 + ["last"])
