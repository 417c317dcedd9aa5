"""Batches whose method has `naming`, in an inbox and in an archive."""

import shutil

from pipeline.operations.archive import find_batches
from tests.bench import read_table
from tests.operations.laboratory import unlisted


def samples(out):
    return [row["sample"] for row in read_table(out / "results.csv")]


def test_it_is_complete_after_a_quiet_time_and_again_after_any_change(lab, clock, tmp_path):
    batch = unlisted(lab.arrive("a"))
    late = shutil.move(batch / "8-case-B.mzML", tmp_path)

    def after(seconds):
        assert lab.look(quiet_s=1800) == []
        clock.now += seconds
        return lab.look(quiet_s=1800)

    assert after(1799) == []
    assert "1 min more" in lab.status()["a"].why
    assert (after(2), samples(lab.out / "a")) == ([("a", "finished")], ["A"])
    shutil.copy(late, batch)
    assert (after(1801), samples(lab.out / "a")) == ([("a", "finished")], ["A", "B"])
    (batch / "7-case-A.mzML").unlink()
    assert (after(1801), samples(lab.out / "a")) == ([("a", "finished")], ["B"])


def test_it_waits_for_its_closing_injection_however_long(lab, clock, tmp_path):
    batch = unlisted(lab.arrive("a"), {"match": "*-case-B", "type": "solvent", "last": True})
    closing = shutil.move(batch / "8-case-B.mzML", tmp_path)
    assert lab.look(quiet_s=0) == []
    assert "closing injection" in lab.status()["a"].why
    clock.now += 10**6
    assert lab.look(quiet_s=0) == [("a", "stalled")]
    shutil.copy(closing, batch)
    assert lab.look(quiet_s=3600) == [("a", "finished")]


def test_a_run_that_no_pattern_fits_fails_the_batch(lab):
    batch = unlisted(lab.arrive("a"))
    (batch / "8-case-B.mzML").rename(batch / "8-other.mzML")
    (news,) = lab.news(quiet_s=0)
    assert (news.kind, "8-other.mzML" in news.problem) == ("failed", True)


def test_it_is_a_batch_of_an_archive(lab, tmp_path):
    batch = unlisted(lab.arrive("a"))
    (lab.arrive("b") / "sequence.csv").unlink()
    shutil.copytree(lab.inbox / "b", lab.arrive("c") / "spare")
    assert [found.name for found in find_batches(lab.inbox, tmp_path / "again")] == ["a", "c"]
    named = find_batches(lab.inbox, tmp_path / "again", method=str(batch / "method.yaml"))
    assert [found.name for found in named] == ["a", "b", "c"]
