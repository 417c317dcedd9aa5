import errno
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pipeline import load_batch, process
from pipeline.operations.inbox import Inbox, sweep
from pipeline.stages import read


class Lab:
    def __init__(self, folder, source):
        self.inbox, self.out, self.source, self.processed = (
            folder / "in",
            folder / "out",
            source,
            [],
        )

    def arrive(self, name):
        return shutil.copytree(self.source, self.inbox / name)

    def process(self, folder, out):
        self.processed.append(folder.name)
        return process(load_batch(folder), out)

    def look(self, settle=0, stall=1000):
        inbox = Inbox(self.inbox, self.out, None, settle, stall)
        return [(news.batch, news.kind) for news in sweep(inbox, self.process)]


@pytest.fixture
def lab(tmp_path, processed_hair):
    return Lab(tmp_path, processed_hair / "batch")


def test_a_batch_waits_until_it_is_complete_and_still(lab, monkeypatch):
    now = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now[0])
    run = lab.arrive("a") / "spike.mzML"
    whole = run.read_bytes()
    run.unlink()
    for content, seconds in ((None, 0), (None, 100), (whole[:99], 100), (whole, 59), (None, 59)):
        now[0] += seconds
        if content:
            run.write_bytes(content)
        assert lab.look(settle=60) == []
    now[0] += 2
    assert lab.look(settle=60) == [("a", "finished")]


def test_once_across_restarts_and_again_if_its_inputs_change(lab):
    batch = lab.arrive("a")
    assert lab.look() == [("a", "finished")]
    (batch / "spike.mzML").touch()
    assert lab.look() == []
    shutil.rmtree(lab.out / ".inbox")
    assert lab.look() == []
    sheet = batch / "sequence.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b",H01-positive,", b",renamed,"))
    assert lab.look() == [("a", "finished")]


def test_overlapping_looks_process_each_batch_once(lab):
    lab.arrive("a")
    lab.arrive("b")
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: lab.look(), range(3)))
    assert sorted(lab.processed) == ["a", "b"]


def test_a_failed_or_stalled_batch_is_reported_once_and_blocks_no_other(lab):
    (lab.arrive("a") / "method.yaml").write_text("name: [", encoding="utf-8")
    (lab.arrive("b") / "spike.mzML").unlink()
    lab.arrive("c")
    assert lab.look(stall=0) == [("a", "failed"), ("b", "stalled"), ("c", "finished")]
    assert lab.look(stall=0) == []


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


def test_the_command(toxpeak, lab):
    lab.arrive("a")
    done = toxpeak("watch", lab.inbox, "--out", lab.out, "--once", "--direct", "--settle", 0.2)
    assert done.returncode == 0
    assert (lab.out / "a" / "results.csv").is_file()
