"""What a watcher does when something changes during a batch, or after it."""

import errno
import shutil

import pytest

from pipeline import process
from pipeline.operations import inbox_state
from pipeline.operations.inbox import Inbox, sweep
from pipeline.operations.status import retry
from pipeline.review.session import Session
from tests.bench import read_table
from tests.operations.laboratory import edit, mark_reviewed, small_batch


def test_a_sheet_that_is_corrected_in_mid_batch_is_not_taken_for_processed(lab):
    batch = lab.arrive("a")
    watched = Inbox(lab.inbox, lab.out, settle_s=0)

    def while_corrected(folder, out):
        loaded = watched.load(folder)
        edit(batch / "sequence.csv", "run0007.mzML,sample", "run0007.mzML,solvent")
        return process(loaded, out)

    list(sweep(watched, while_corrected))
    assert lab.status()["a"].state == "waiting"
    assert lab.look() == [("a", "finished")]
    assert [row["sample"] for row in read_table(lab.out / "a" / "results.csv")] == ["run0008"]
    assert lab.look() == []


def test_a_shared_method_reaches_reviewed_results_only_when_asked(lab, tmp_path):
    method = shutil.copy(lab.arrive("a") / "method.yaml", tmp_path / "shared.yaml")
    lab.arrive("b", seed=1)
    lab.look(method=method)
    mark_reviewed(lab.out / "a")
    edit(method, "unit:", "# a comment\nunit:")
    assert lab.look(method=method) == []
    edit(method, "unit: ng/mL", "unit: ug/mL")
    assert lab.look(method=method) == [("a", "kept"), ("b", "finished")]
    assert lab.look(method=method) == []
    assert "--retry" in lab.status()["a"].why
    retry(Inbox(lab.inbox, lab.out), "a")
    assert lab.look(method=method) == [("a", "finished")]
    assert read_table(lab.out / "a" / "results.csv")[0]["unit"] != "ng/mL"


def test_a_reviewed_batch_follows_its_own_method(lab):
    batch = lab.arrive("a")
    lab.look()
    session = mark_reviewed(lab.out / "a")
    assert lab.look() == []
    edit(batch / "method.yaml", "unit: ng/mL", "unit: ug/mL")
    assert lab.look() == [("a", "finished")]
    session.refresh()
    assert session.reviewed.batch.method.unit != "ng/mL"
    assert len(session.reviewed.review.log) == 1


def test_a_new_letterhead_reopens_no_batch(lab, tmp_path):
    lab.arrive("a")
    ours = tmp_path / "laboratory.yaml"
    ours.write_text("name: Simulated Laboratory\n", encoding="utf-8")
    lab.look(laboratory=ours)
    edit(ours, "Simulated", "Renamed")
    assert (lab.look(laboratory=ours), lab.status()["a"].state) == ([], "finished")
    assert Session(lab.out / "a").reviewed.batch.injections


def test_a_run_that_comes_later_and_is_not_in_the_sheet_is_mentioned_once(lab, tmp_path):
    batch = lab.arrive("a")
    lab.look()
    shutil.copy(small_batch(tmp_path / "other", 1) / "run0008.mzML", batch / "again.mzML")
    (news,) = lab.news()
    assert (news.kind, "again.mzML" in news.problem) == ("kept", True)
    (batch / "sequence.csv").touch()
    assert (lab.look(), lab.processed) == ([], ["a"])
    assert "again.mzML" in lab.status()["a"].why


def test_status_does_not_point_to_results_that_are_gone(lab):
    lab.arrive("a")
    lab.look()
    shutil.rmtree(lab.out / "a")
    assert (lab.status()["a"].results, "--retry" in lab.status()["a"].why) == (None, True)


def test_a_disk_too_full_to_note_bad_news_does_not_repeat_it_at_every_look(lab, clock, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    lab.arrive("a")
    lab.look(settle=60)
    clock.now += 61
    announced = []
    with monkeypatch.context() as patch:
        patch.setattr(inbox_state, "write_whole", full)
        for _ in range(2):
            with pytest.raises(OSError, match="No space"):
                lab.look(settle=60, announce=announced.append)
    assert (announced, lab.look(settle=60)) == ([], [("a", "finished")])


def test_a_single_look_does_not_end_well_while_a_sound_batch_cannot_be_processed(lab):
    def full(folder, out):
        raise OSError(errno.ENOSPC, "No space left on device")

    lab.arrive("a")
    watched, announced = Inbox(lab.inbox, lab.out, settle_s=0), []
    for _ in range(5):  # the last two fall in the pause before the next try
        (news,) = sweep(watched, full, wait=True, announce=announced.append)
        assert (news.kind, "No space" in news.problem) == ("failed", True)
    assert len(announced) == 1
