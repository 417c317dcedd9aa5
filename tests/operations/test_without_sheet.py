"""Batches whose method has `naming`, in an inbox and in an archive."""

import shutil

import pytest
import yaml

from benchmarks.batches import LEVELS
from pipeline import load_batch, process
from pipeline.operations.archive import find_batches
from tests.bench import read_table

NAMING = [
    {"match": "*blank*", "type": "blank"},
    {"match": "*-cal-{concentration}", "type": "calibrator"},
    {"match": "*-case-{sample}", "type": "sample"},
]


def unlisted(batch, *more_rules):
    """The runs of a small batch, named for what they are, and no sheet."""
    names = ["blank", *(f"cal-{level}" for level in LEVELS), "case-A", "case-B"]
    for place, (run, name) in enumerate(zip(sorted(batch.glob("*.mzML")), names, strict=True)):
        run.rename(batch / f"{place}-{name}.mzML")
    (batch / "sequence.csv").unlink()
    with (batch / "method.yaml").open("a", encoding="utf-8") as method:
        yaml.safe_dump({"naming": [*more_rules, *NAMING]}, method)
    return batch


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


@pytest.mark.realdata
def test_etizolam_gives_the_same_amounts_as_with_its_sheet(toxpeak, real_data, lab, tmp_path):
    source = real_data / "batches" / "etizolam-gcms"
    batch = shutil.copytree(source, lab.inbox / "etizolam", ignore=lambda *_: ["sequence.csv"])
    naming = [
        {"match": "*BLK*", "type": "blank"},
        {"match": "{concentration}ug/mL*check*", "type": "qc"},
        {"match": "{concentration}ug/mL*", "type": "calibrator"},
        {"match": "{sample}", "type": "sample"},
    ]
    method = yaml.safe_load((batch / "method.yaml").read_bytes()) | {"naming": naming}
    (tmp_path / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    options = ("--method", tmp_path / "method.yaml", "--settle", 0, "--quiet-time", 1, "--once")
    assert toxpeak("watch", lab.inbox, "--out", lab.out, "--direct", *options).returncode == 0
    process(load_batch(source), tmp_path / "listed")
    for table, columns in (
        ("results.csv", ("verdict", "status", "amount")),
        ("measurements.csv", ("file", "concentration")),
    ):
        watched, listed = (
            [[row[column] for column in columns] for row in read_table(out / table)]
            for out in (lab.out / "etizolam", tmp_path / "listed")
        )
        assert watched == listed
        assert sum(bool(row[-1]) for row in watched) >= 10
