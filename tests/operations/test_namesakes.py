"""Batches that share a name never share a results folder unasked."""

import shutil

import pytest

from pipeline import load_batch, process, verify
from pipeline.store.placement import place
from tests.operations.laboratory import edit, mark_reviewed, small_batch
from tests.processes import tables


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda batch: process(load_batch(batch)).out.name


@pytest.mark.parametrize("seed", [0, 1], ids=["a copy", "other runs"])
def test_each_month_keeps_its_own_results(run, tmp_path, seed):
    january = small_batch(tmp_path / "jan" / "batch1")
    february = small_batch(tmp_path / "feb" / "batch1", seed)
    assert [run(january), run(february)] == ["batch1", "batch1~feb"]
    assert not (tmp_path / "toxpeak-results" / "batch1" / "history").exists()
    assert [run(february), run(january)] == ["batch1~feb", "batch1"]
    shutil.rmtree(tmp_path / "toxpeak-results" / "batch1")
    assert run(february) == "batch1~feb"


def test_a_batch_that_is_corrected_or_moved_keeps_its_folder(run, tmp_path):
    batch = small_batch(tmp_path / "jan" / "batch1")
    run(batch)
    shutil.copy(small_batch(tmp_path / "again", 1) / "run0008.mzML", batch)
    edit(batch / "sequence.csv", "run0006.mzML,calibrator", "run0006.mzML,qc")
    assert run(batch) == "batch1"
    assert run(shutil.move(batch, tmp_path / "archive" / "batch1")) == "batch1"


def test_results_outlast_their_batch(run, tmp_path):
    run(small_batch(tmp_path / "jan" / "batch1"))
    shutil.rmtree(tmp_path / "jan")
    assert run(small_batch(tmp_path / "feb" / "batch1", 1)) == "batch1~feb"


def test_a_folder_that_the_user_names_is_replaced_but_not_silently(toxpeak, tmp_path):
    process(load_batch(small_batch(tmp_path / "jan" / "batch1")), tmp_path / "out")
    february = small_batch(tmp_path / "feb" / "batch1", 1)
    said = toxpeak("run", february, "--out", tmp_path / "out", "--direct").stdout
    assert f"another batch, {tmp_path / 'jan' / 'batch1'}" in said


def test_a_script_that_refills_one_folder_finds_its_results_in_one_place(run, tmp_path):
    root, batch = tmp_path / "toxpeak-results", tmp_path / "work"
    run(small_batch(batch))
    shutil.rmtree(batch)
    small_batch(batch, 1)
    assert "history" in place(root, load_batch(batch), None)[1]
    assert run(batch) == "work"
    mark_reviewed(root / "work")
    shutil.rmtree(batch)
    folder, notice = place(root, load_batch(small_batch(batch, 2)), None)
    assert (folder.name, "work~2" in notice) == ("work~2", True)


def test_a_batch_that_borrows_calibrators_is_another_batch(run, tmp_path):
    january = small_batch(tmp_path / "jan" / "batch1")
    run(january)
    february = small_batch(tmp_path / "feb" / "batch1", 1)
    for calibrator in january.glob("run000[1-6].mzML"):
        shutil.copy(calibrator, february)
    shutil.rmtree(january)
    assert run(february) == "batch1~feb"


def test_a_name_that_is_used_again_in_an_inbox(lab):
    first = lab.arrive("today")
    lab.look()
    before = tables(lab.out / "today")
    shutil.rmtree(first)
    lab.arrive("today", seed=1)
    (news,) = lab.news()
    assert (news.summary.out.name, tables(lab.out / "today")) == ("today~2", before)
    assert not verify(news.summary.out).differences


def test_two_inboxes_with_one_folder_of_results(lab, clock, tmp_path):
    inboxes = [small_batch(tmp_path / name / "batch1").parent for name in ("jan", "feb")]
    assert [lab.look(inbox, settle=60) for inbox in inboxes] == [[], []]
    clock.now += 61
    outs = [lab.news(inbox, settle=60)[0].summary.out.name for inbox in inboxes]
    assert outs == ["batch1", "batch1~feb"]
    assert [lab.look(inbox) for inbox in inboxes] == [[], []]
