import json
import re
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from pipeline import InputError, find_case, process
from pipeline.files.hashing import sha256
from pipeline.files.manifest import SEAL, read_manifest, seal
from pipeline.trends import parquet
from pipeline.trends.update import update_trends
from pipeline.trends.violations import announce_new
from tests.bench import at, read_table, row, sample
from tests.processes import ROOT
from tests.trends.conftest import ODD_NAMES
from tests.trends.histories import qc, run, state, write_batch

OUTPUTS = ["controls.parquet", "results.parquet", "trends.html", "violations.csv"]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "trends"


def violations(root, out):
    update_trends(root, out)
    return [(row["batch"], row["rule"]) for row in read_table(out / "violations.csv")]


def contents(out):
    """The tables by two readers, in any order of rows, and the other outputs."""
    tables = []
    for path in (out / "results.parquet", out / "controls.parquet"):
        rows = duckdb.execute("FROM read_parquet(?) ORDER BY ALL", [str(path)]).fetchall()
        assert sorted(pd.read_parquet(path).batch) == [row[0] for row in rows]
        tables.append(rows)
    return tables, (out / "violations.csv").read_bytes(), (out / "trends.html").read_bytes()


def updated(root, out):
    """The batches after an update, which must give what a rebuild gives."""
    update_trends(root, out)
    update_trends(root, out.with_name("whole"), rebuild=True)
    assert contents(out) == contents(out.with_name("whole"))
    controls = pd.read_parquet(out / "controls.parquet")
    return sorted(controls[controls.kind == "qc"].batch)


def test_the_command_writes_the_outputs_and_changes_no_result(toxpeak, history, out):
    before = sha256(history)
    done = toxpeak("trends", history, "--out", out)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Violation in b22: drug, QC 50, 2-2s. Two batches in a row" in done.stdout
    assert sorted(path.name for path in out.glob("[!.]*")) == OUTPUTS
    assert [list(row.values())[:5] for row in read_table(out / "violations.csv")] == [
        ["b22", "2025-01-01T08:00:00", "drug", "QC 50", rule] for rule in ("1-3s", "2-2s")
    ]
    results = pd.read_parquet(out / "results.parquet")
    assert tuple(results[results.batch == "b0"]["sample"]) == ODD_NAMES
    assert sha256(history) == before


def test_a_search_finds_a_new_batch_and_leaves_the_charts_alone(toxpeak, few, out):
    late = (few / "b0").rename(few.with_name("b0"))
    state(few.parent, "analyte: drug, level: 50, mean: 50, sd: 0.1")
    assert update_trends(few, out, baselines=few.with_name("baselines.yaml")).violations
    late.rename(few / "b0")
    before = contents(out)[1:]
    done = toxpeak("trends", few, "--out", out, "--case", "2024-0172")
    assert (
        done.stdout
        == "2024-12-10  2024-0172  =1+1  b0  draft\n    drug: detected, 30.0 ng/mL, provisional\n"
    )
    assert contents(out)[1:] == before
    assert len(updated(few, out)) == 4


def test_the_lines_name_new_violations_once_and_what_was_not_judged(few, out):
    def said():
        return "\n".join(update_trends(few, out).lines)

    assert "which Westgard's rules do not judge: 1 of 1." in said()
    state(few, "analyte: drug, level: 50, mean: 52.5, sd: 1")
    assert re.findall(r"Violation in (b\d)|do not judge", said()) == ["b0", "b2"]
    run(few / "b4", 4, qc(60))
    assert re.findall(r"Violation in (b\d)", said()) == ["b4"]
    assert "have no QC" in update_trends(ROOT / "tests/project/format_1", out).lines[1]


def test_the_command_refuses_a_folder_without_results(toxpeak, tmp_path, out):
    done = toxpeak("trends", tmp_path, "--out", out, "--lang", "zh")
    assert (done.returncode, out.exists()) == (2, False)
    assert "没有批次结果" in done.stderr


def test_added_reprocessed_copied_moved_and_deleted_batches(few, out):
    assert updated(few, out) == ["b0", "b1", "b2", "b3"]
    run(few / "2025/b30", 30, qc(50))
    assert "read now: 1." in update_trends(few, out).lines[0]
    assert not update_trends(few, out).changed
    shutil.copytree(few / "b1", few / "b1 - Copy")
    assert updated(few, out) == ["2025/b30", "b0", "b1", "b2", "b3"]
    run(few / "b2", 2, qc(44))
    run(few / "again/b3", 3, qc(45))
    shutil.rmtree(few / "b1")
    (few / "2025").rename(few / "archive")
    assert updated(few, out) == ["again/b3", "archive/b30", "b0", "b1 - Copy", "b2"]
    found = pd.read_parquet(out / "controls.parquet").query("kind == 'qc'").value
    assert sorted(found) == pytest.approx([44, 45, 49, 50, 51])
    shutil.rmtree(few / "again")
    assert "b3" in updated(few, out)
    shutil.rmtree(few)
    few.mkdir()
    assert updated(few, out) == []
    assert find_case(out, "S").empty


def test_batch_by_batch_gives_what_a_rebuild_gives(history, tmp_path, out, monkeypatch):
    monkeypatch.setattr(parquet, "_MOST_SMALL_GROUPS", 3)
    monkeypatch.setattr(parquet, "_ROWS_IN_A_GROUP", 15)
    for day in reversed(range(12)):
        shutil.copytree(history / f"b{day}", tmp_path / f"results/b{day}")
        update_trends(tmp_path / "results", out)
    assert len(updated(tmp_path / "results", out)) == 12
    assert len(list(parquet.row_groups(out / "results.parquet"))) <= 5


@pytest.mark.parametrize("name", [*OUTPUTS, ".index.json"])
def test_whatever_is_damaged_is_made_again(few, out, name):
    update_trends(few, out)
    whole = contents(out)
    (out / name).write_bytes(b"[1]")
    update_trends(few, out)
    assert contents(out) == whole


@pytest.mark.parametrize("name", OUTPUTS)
def test_an_update_that_could_not_finish_is_caught_up(few, out, name, monkeypatch):
    late = (few / "b2").rename(few.with_name("b2"))
    update_trends(few, out)
    late.rename(few / "b2")
    move = Path.replace

    def refuse(path, target):
        if target.name == name:
            raise PermissionError(13, "Permission denied")
        return move(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        with pytest.raises(PermissionError):
            update_trends(few, out)
    assert not list(out.glob("*.partial"))
    assert len(updated(few, out)) == 4


def test_damaged_results_give_way_to_a_copy_but_not_to_earlier_results(few, out):
    shutil.copytree(few / "b1", few / "copy of b1")
    run(few / "again", 2, qc(45))
    update_trends(few, out)
    for name in ("b1", "again"):
        (few / name / "measurements.csv").write_bytes(b"edited")
    batches = set(updated(few, out))
    assert batches & {"b1", "copy of b1", "b2", "again"} == {"copy of b1"}
    assert len(update_trends(few, out).problems) == 2


def test_a_batch_that_is_being_written_stays(root, out):
    before = violations(root, out)
    (root / "b22/manifest.json").unlink()
    (root / "b22/.incoming").mkdir()
    assert violations(root, out) == before != []


def test_a_qc_without_a_sound_value_is_never_lost(tmp_path, out):
    root = tmp_path / "results"
    rows = [qc(None), qc(70, file="high"), qc(50, file="no-is", standard=None)]
    for day, own in enumerate([*rows, qc(90, exclude="vial broke"), qc(50)]):
        run(root / f"b{day}", day, own)
    assert violations(root, out) == [("b0", "no-peak"), ("b2", "no-result")]
    qcs = pd.read_parquet(out / "controls.parquet").query("kind == 'qc'")
    assert list(qcs.status) == ["no_peak", "failed", "failed", "excluded", "passed"]
    assert list(qcs.value.fillna(0)) == pytest.approx([0, 70, 0, 90, 50])


def test_the_other_controls(tmp_path, out):
    root = tmp_path / "results"
    run(root / "new", 0, row("wash", "solvent", 50, standard=None), qc(50), qc(150, 150, "high"))
    shutil.copytree(ROOT / "tests/project/format_1/out", root / "old")
    update_trends(root, out)
    controls = pd.read_parquet(out / "controls.parquet")
    values = controls.set_index(["batch", "analyte", "control"]).value.sort_index()
    assert dict(values["new", "drug"]) == pytest.approx(
        {"QC 50": 50, "QC 150": 150, "internal_standard": 1000, "retention_time": 4}
        | {"slope": 0.1, "blank": 100 * 50 / at(10)[0], "corrected": 0}
    )
    # Its log sets one peak and removes one; the spike's and four internal standards stand.
    assert values["old", "a", "corrected"] == pytest.approx(100 * 2 / 3)
    assert values["old", "", "corrected"] == pytest.approx(100 * 2 / 7)


def test_methods_instruments_and_levels_have_their_own_baselines(root, out):
    run(root / "method", 30, qc(56), name="other")
    run(root / "level", 31, qc(60, 60))
    run(root / "instrument", 32, qc(56), instrument="second")
    assert {batch for batch, _ in violations(root, out)} == {"b22"}
    assert set(pd.read_parquet(out / "results.parquet").instrument) == {"", "second"}


def test_a_qc_that_two_sheets_share_counts_once(tmp_path, out):
    root = tmp_path / "results"
    for name in ("x", "y"):
        batch = write_batch(tmp_path / name, 1, qc(52.5), sample(*at(30), file=name, sample=name))
        process(batch, root / name)
    state(root, "analyte: drug, level: 50, mean: 50, sd: 1")
    assert violations(root, out) == []
    run(root / "next day", 2, qc(52.5))
    assert violations(root, out) == [("next day", "2-2s")]


def test_a_matrix_is_one_however_it_is_capitalised(tmp_path, out):
    root = tmp_path / "results"
    for day, matrix in enumerate(("Blood", "blood")):
        run(root / f"b{day}", day, qc(52.5, matrix=matrix))
    state(root, "analyte: drug, level: 50, matrix: BLOOD, mean: 50, sd: 1")
    assert violations(root, out) == [("b1", "2-2s")]


def test_results_from_before_instruments_were_recorded_join_the_only_one(root, out):
    for folder in root.iterdir():
        manifest = read_manifest(folder)
        for injection in manifest["sequence"]:
            del injection["instrument"]
        text = json.dumps(manifest | {SEAL: seal(manifest)})
        (folder / "manifest.json").write_text(text, encoding="utf-8")
    run(root / "upgraded", 30, qc(44), instrument="first")
    assert violations(root, out) == [("b22", "1-3s"), ("b22", "2-2s"), ("upgraded", "1-3s")]
    run(root / "other", 31, qc(44), instrument="second")
    assert violations(root, out) == [("b22", "1-3s"), ("b22", "2-2s")]


def test_stated_values_hold_from_their_day(root, out):
    state(root, "analyte: drug, level: 50, mean: 50, sd: 5")
    assert violations(root, out) == []
    state(
        root,
        "analyte: drug, level: 50, mean: 50, sd: 5",
        "analyte: drug, level: 50.0, mean: 56, sd: 1, from: 2025-01-01",
    )
    assert violations(root, out) == [("b23", "1-3s")]
    assert read_table(out / "violations.csv")[0]["z"].startswith(("-6.0", "-5.99"))
    state(root, "method: bench, from: 2024-12-25", "analyte: durg, level: 50, mean: 50, sd: 1")
    assert violations(root, out) == []
    assert "Entry 2 of the baselines fits no chart" in update_trends(root, out).lines[0]


@pytest.mark.parametrize(
    ("entries", "says"),
    [
        (["analyte: drug, level: 50, mean: 50"], "entry 1: give analyte, level, mean and sd"),
        (["analyte: drug, level: 50, mean: 50, sd: 0"], "entry 1, sd"),
        (["form: 2025-01-01"], 'Did you mean "from"'),
        (["from: 01/02/2025"], "not one date"),
        (["from: 2025-01-01"] * 2, "entries 1 and 2"),
    ],
)
def test_faulty_baselines_are_refused(tmp_path, out, entries, says):
    state(tmp_path, *entries)
    with pytest.raises(InputError, match=says):
        update_trends(tmp_path, out)


def test_each_violation_is_announced_once(root, out):
    def fail(_):
        raise ConnectionError

    sent = []
    update_trends(root, out)
    with pytest.raises(ConnectionError):
        announce_new(out, fail)
    assert announce_new(out, sent.extend) == 2
    shutil.rmtree(root / "b22")
    run(root / "again", 22, qc(57))
    run(root / "b30", 30, qc(None))
    update_trends(root, out, rebuild=True)
    assert announce_new(out, sent.extend) == 1
    assert (sent[-1]["batch"], announce_new(out, sent.extend)) == ("b30", 0)


def test_a_case_is_found_across_years(history, out):
    update_trends(history, out)
    assert list(find_case(out, "s2")["sample"]) == ["S2", "S20", "S21", "S22", "S23"]
    assert list(find_case(out, "[２０２４] 17号").case_number) == ["2024-0177"]
    assert list(find_case(out, "2024-0170")["sample"]) == ["007"]
    assert find_case(out, ".*").empty
    with pytest.raises(InputError, match="toxpeak trends"):
        find_case(history, "S2")


def test_the_examples_of_the_manual_run(history, processed_hair, tmp_path, monkeypatch, capsys):
    text = (ROOT / "docs/trends.md").read_text(encoding="utf-8")

    def examples(language):
        return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)

    monkeypatch.chdir(tmp_path)
    root = shutil.copytree(history, Path("toxpeak-results"))
    shutil.copytree(processed_hair / "batch", "batch")
    (root / "baselines.yaml").write_text(examples("yaml")[0], encoding="utf-8")
    update_trends(root, Path("trends"))
    exec("".join(examples("python")), {})
    assert re.search(r"drug +30\.0\n.*b0 +1e5 +drug +detected", capsys.readouterr().out, re.DOTALL)
    rows = duckdb.sql(examples("sql")[0]).fetchall()
    assert rows == [(2024, "drug", 29, 29), (2025, "drug", 2, 2)]
