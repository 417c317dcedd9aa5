"""An inbox: when a batch is processed, and what may close it."""

import errno
import json
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from pipeline import InputError, load_batch, process
from pipeline.errors import SetupError
from pipeline.files.hashing import of_text, parts_of
from pipeline.operations.faults import OutageError
from pipeline.stages import read
from tests.bench import read_table
from tests.operations.laboratory import edit


def test_a_batch_waits_until_it_is_complete_and_still(lab, clock):
    run = lab.arrive("a") / "run0003.mzML"
    whole = run.read_bytes()
    run.unlink()
    for content, seconds in ((None, 0), (None, 100), (whole[:99], 100), (whole, 59), (None, 59)):
        clock.now += seconds
        if content:
            run.write_bytes(content)
        assert lab.look(settle=60) == []
    clock.now += 2
    assert lab.look(settle=60) == [("a", "finished")]


def test_once_across_restarts_and_again_if_its_inputs_change(lab):
    batch = lab.arrive("a")
    assert lab.look() == [("a", "finished")]
    (batch / "run0003.mzML").touch()
    assert lab.look() == []
    shutil.rmtree(lab.out / ".inbox")
    assert lab.look() == []
    edit(batch / "sequence.csv", "run0007.mzML,sample", "run0007.mzML,solvent")
    assert lab.look() == [("a", "finished")]
    assert [row["sample"] for row in read_table(lab.out / "a" / "results.csv")] == ["run0008"]


def test_overlapping_looks_process_each_batch_once(lab):
    lab.arrive("a")
    lab.arrive("b")
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: lab.look(), range(3)))
    assert sorted(lab.processed) == ["a", "b"]


def test_watchers_that_spell_the_path_differently_share_a_clock(lab, clock, tmp_path, monkeypatch):
    method = shutil.move(lab.arrive("a") / "method.yaml", tmp_path)
    monkeypatch.chdir(tmp_path)
    spellings = [(lab.inbox, method), (Path("in"), "method.yaml"), (Path("in/../in"), method)]
    for inbox, spelt in spellings:
        assert lab.look(inbox, settle=60, method=spelt) == []
        clock.now += 25
    assert lab.look(Path("in"), settle=60, method=method) == [("a", "finished")]
    assert [lab.look(inbox, method=spelt) for inbox, spelt in spellings] == [[]] * 3


def test_a_failed_or_stalled_batch_is_reported_once_and_blocks_no_other(lab):
    (lab.arrive("a") / "method.yaml").write_text("name: [", encoding="utf-8")
    (lab.arrive("b") / "run0003.mzML").unlink()
    lab.arrive("c")
    assert lab.look(stall=0) == [("a", "failed"), ("b", "stalled"), ("c", "finished")]
    assert lab.look(stall=0) == []


def test_runs_with_no_sheet_are_mentioned_at_once_and_again_when_stalled(lab, clock):
    (lab.arrive("a") / "sequence.csv").unlink()
    (lab.inbox / "empty").mkdir()
    (news,) = lab.news(settle=60)
    assert (news.batch, news.kind, "no sequence.csv" in news.problem) == ("a", "waiting", True)
    assert lab.look(settle=60) == []
    clock.now += 1001
    assert lab.look(settle=60) == [("a", "stalled"), ("empty", "stalled")]


@pytest.mark.parametrize(
    "fault",
    [
        OutageError("The server is away."),
        SetupError("A plug-in is broken."),
        RuntimeError("Failed to reach API"),
        OSError(errno.ENOSPC, "No space left on device"),
        MemoryError(),
    ],
    ids=lambda fault: type(fault).__name__,
)
def test_no_fault_but_bad_input_closes_a_batch(lab, clock, fault):
    lab.arrive("a")
    lab.fault = fault
    assert lab.look() == [("a", "failed")]
    for _ in range(12):
        clock.now += 7 * 3600
        assert lab.look() == []
    assert len(lab.processed) == 13
    lab.fault, clock.now = None, clock.now + 7 * 3600
    assert lab.look() == [("a", "finished")]


def test_a_lasting_fault_is_tried_less_often_but_an_outage_at_every_look(lab, clock):
    lab.arrive("a")
    lab.fault = OutageError("The server is away.")
    assert sum(len(lab.look()) for _ in range(6)) == 1
    assert len(lab.processed) == 6
    lab.fault = RuntimeError("ours")
    assert sum(len(lab.look()) for _ in range(6)) == 1
    assert len(lab.processed) == 6 + 3
    assert "Next try" in lab.status()["a"].why


def test_a_batch_that_kills_its_watcher_does_not_hold_up_the_next_for_ever(lab):
    lab.arrive("a")
    lab.arrive("b")
    lab.fault = SystemExit()
    for _ in range(3):
        with pytest.raises(SystemExit):
            lab.look()
    lab.fault = None
    assert lab.look() == [("b", "finished")]


def test_bad_input_closes_a_batch_until_its_files_or_the_method_change(lab, clock, tmp_path):
    batch = lab.arrive("a")
    lab.fault = InputError("None of the runs can be read.")
    assert lab.look() == [("a", "failed")]
    clock.now += 10**6
    assert (lab.look(), lab.processed) == ([], ["a"])
    os.utime(batch / "run0001.mzML", (1, 1))
    assert (lab.look(), lab.processed) == ([], ["a", "a"])
    lab.fault = None
    assert lab.look(method=shutil.copy(batch / "method.yaml", tmp_path)) == [("a", "finished")]


def test_a_batch_that_lacked_only_the_converter_is_taken_up_again(lab, monkeypatch):
    lab.arrive("a")
    monkeypatch.setenv("TOXPEAK_MSCONVERT", "no-such-program")
    lab.fault = InputError("None of the runs can be read.")
    assert lab.look() == [("a", "failed")]
    lab.fault = None
    assert lab.look() == []
    monkeypatch.setenv("TOXPEAK_MSCONVERT", sys.executable)  # found, and never called for mzML
    assert lab.look() == [("a", "finished")]


def test_a_fault_in_a_file_that_the_method_names_is_mended_there(lab, tmp_path):
    edit(lab.arrive("a") / "method.yaml", "ga-t-1900", "../../rules.yaml")
    assert lab.look() == [("a", "failed")]
    (tmp_path / "rules.yaml").write_text("name: ours\nextends: ga-t-1900\n", encoding="utf-8")
    assert lab.look() == [("a", "finished")]


def test_a_fault_in_the_results_folder_is_mended_there(lab):
    batch = lab.arrive("a")
    lab.look()
    manifest = lab.out / "a" / "manifest.json"
    sound = manifest.read_bytes()
    manifest.write_text(json.dumps(json.loads(sound) | {"format": 99}), encoding="utf-8")
    edit(batch / "sequence.csv", "run0007.mzML,sample", "run0007.mzML,solvent")
    assert lab.look() == [("a", "failed")]
    manifest.write_bytes(sound)
    assert lab.look() == [("a", "finished")]


def test_a_run_that_another_program_holds_open_is_waited_for(lab, monkeypatch):
    held, sound = lab.arrive("a") / "run0007.mzML", Path.open

    def refusing(path, *more, **options):
        if path == held:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return sound(path, *more, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refusing)
        assert (lab.look(), lab.processed) == ([("a", "failed")], [])
    (news,) = lab.news()
    assert news.summary.unreadable == ()


def test_a_share_that_fails_for_days_closes_no_batch(lab, clock, monkeypatch):
    lab.arrive("a")
    sound = read.read_traces

    def failing(path, *more):
        if path.name == "run0007.mzML":
            raise OSError(errno.EIO, "Input/output error")
        return sound(path, *more)

    with monkeypatch.context() as patch:
        patch.setattr(read, "read_traces", failing)
        patch.setattr(read, "RETRY_DELAYS_S", ())
        for _ in range(6):
            assert lab.news()[0].summary.unreadable == ("run0007.mzML",)
            clock.now += 7 * 3600
    assert lab.news()[0].summary.unreadable == ()
    assert lab.look() == []


def test_a_passing_fault_is_retried_and_bad_input_is_not(hair, monkeypatch):
    sound, tries = read.read_traces, []

    def flaky(path, method):
        tries.append(path.name)
        if path.name == "spike.mzML" and tries.count(path.name) < 3:
            raise OSError(errno.EIO, "Input/output error")
        return sound(path, method)

    monkeypatch.setattr(read, "read_traces", flaky)
    monkeypatch.setattr(read, "RETRY_DELAYS_S", (0, 0, 0))
    (hair / "batch" / "wash-1.mzML").write_bytes(b"not a run")
    assert process(load_batch(hair / "batch"), hair / "new").unreadable == ("wash-1.mzML",)
    assert (tries.count("spike.mzML"), tries.count("wash-1.mzML")) == (3, 1)


def test_a_profile_and_a_laboratory_reach_the_results(toxpeak, lab, tmp_path):
    batch, profile = lab.arrive("a"), tmp_path / "profile.yaml"
    process(load_batch(batch), tmp_path / "first")
    taught = toxpeak("teach", batch, "--peaks", tmp_path / "first" / "peaks.csv", "--out", profile)
    assert taught.returncode == 0
    (tmp_path / "ours.yaml").write_text("name: Simulated Laboratory\n", encoding="utf-8")
    options = ("--direct", "--profile", profile, "--laboratory", tmp_path / "ours.yaml")
    for command in (
        ("watch", lab.inbox, "--out", lab.out, "--once", "--settle", 0.2, *options),
        ("run", batch, "--out", tmp_path / "run", *options),
        ("reprocess", lab.inbox, "--results", lab.out, "--out", tmp_path / "again", "--direct"),
    ):
        assert toxpeak(*command, cwd=tmp_path).returncode == 0
    for out in (lab.out / "a", tmp_path / "run", tmp_path / "again" / "batches" / "a"):
        inputs = json.loads((out / "manifest.json").read_bytes())["inputs"]
        named = {item["role"]: item["name"] for item in inputs}
        assert (named["profile"], named["laboratory"]) == ("profile.yaml", "ours.yaml")
    edit(profile, "revision: 1", "revision: 2")  # as when an analyst saves a compound to it
    assert lab.look(profile=profile, laboratory=tmp_path / "ours.yaml") == []


def as_format_1(lab, spelt, since, **fields):
    """The state that the first releases wrote for the batch `a`, under the inbox's path as `spelt`."""
    facts = [(str(f), f.stat().st_size, f.stat().st_mtime_ns) for f in parts_of(spelt / "a")]
    state = {"format": 1, "fingerprint": of_text(json.dumps(facts)), "since": since}
    state |= {"closed": False, "tries": 0, "told": "", "outside": []} | fields
    (lab.out / ".inbox").mkdir(parents=True, exist_ok=True)
    (lab.out / ".inbox" / "a.json").write_text(json.dumps(state), encoding="utf-8")


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize(
    ("fields", "news"),
    [
        ({}, [("a", "finished")]),
        ({"closed": True, "tries": 1}, []),
        ({"closed": True, "told": "ConnectError('refused')"}, [("a", "finished")]),
        ({"closed": True, "tries": 5}, [("a", "finished")]),
    ],
    ids=["settled", "finished", "closed by an outage", "given up"],
)
def test_the_state_of_format_1_opens_whole(lab, clock, monkeypatch, relative, fields, news):
    lab.arrive("a")
    monkeypatch.chdir(lab.inbox.parent)
    as_format_1(lab, Path("in") if relative else lab.inbox, clock.now - 61, **fields)
    assert lab.look(settle=60) == news
    assert lab.status()["a"].state == "finished"


def test_results_of_format_1_are_not_made_again_for_a_new_release(lab):
    stored = Path(__file__).parents[1] / "project" / "format_1"
    shutil.copytree(stored / "batch", lab.inbox / "a")
    shutil.copytree(stored / "out", lab.out / "a")
    assert (lab.look(), lab.processed) == ([], [])
    assert lab.status()["a"].results == lab.out / "a"


def test_the_state_of_a_later_format_is_left_alone(lab, clock):
    lab.arrive("a")
    as_format_1(lab, lab.inbox, clock.now, format=3)
    before = (lab.out / ".inbox" / "a.json").read_bytes()
    with pytest.raises(InputError, match="later toxpeak"):
        lab.look()
    assert (lab.out / ".inbox" / "a.json").read_bytes() == before
