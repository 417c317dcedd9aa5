import pytest

from pipeline import InputError
from pipeline.operations.inbox import Inbox
from pipeline.operations.status import retry
from tests.operations.laboratory import edit


def test_it_says_why_each_batch_waits(lab, clock):
    lab.arrive("done")
    edit(lab.arrive("misspelt") / "method.yaml", "unit:", "unti:")
    (lab.arrive("short") / "run0003.mzML").unlink()
    (lab.arrive("sheetless") / "sequence.csv").unlink()
    lab.look()
    lab.arrive("copying")
    lab.look(settle=600)
    clock.now += 100
    lab.arrive("new")
    before = {path: path.read_bytes() for path in lab.out.glob(".inbox/*.json")}
    status = lab.status()
    assert (status["done"].state, status["done"].results) == ("finished", lab.out / "done")
    for batch, words in {
        "short": "run0003.mzML",
        "sheetless": "no sequence.csv",
        "copying": "500 s more",
        "new": "No watcher",
    }.items():
        assert (status[batch].state, words in status[batch].why) == ("waiting", True)
    clock.now += 600
    assert lab.status()["misspelt"].state == "failed"
    assert 'Did you mean "unit"?' in lab.status()["misspelt"].why
    assert "next look" in lab.status()["copying"].why
    assert {path: path.read_bytes() for path in lab.out.glob(".inbox/*.json")} == before


def test_it_writes_nothing_where_no_watcher_has_been(lab):
    lab.arrive("a")
    assert lab.status()["a"].state == "waiting"
    assert not lab.out.exists()


def test_a_closed_batch_is_retried_on_request(toxpeak, lab):
    lab.arrive("a")
    lab.fault = InputError("No run can be read.")
    lab.look()
    lab.fault = None
    status = ("status", lab.inbox, "--out", lab.out)
    assert toxpeak(*status).stdout == "a: failed. No run can be read.\n"
    assert lab.look() == []
    assert toxpeak(*status, "--retry", "a").returncode == 0
    assert lab.look() == [("a", "finished")]
    retry(Inbox(lab.inbox, lab.out), "a")
    assert lab.look() == [("a", "finished")]
    assert lab.look() == []


def test_a_retry_of_no_batch(lab):
    lab.arrive("monday")
    with pytest.raises(InputError, match='Did you mean "monday"'):
        retry(Inbox(lab.inbox, lab.out), "mondya")


def test_a_stored_reason_keeps_its_chinese(toxpeak, lab):
    lab.arrive("a")
    lab.fault = OSError(28, "No space left on device")
    lab.look()
    said = toxpeak("status", lab.inbox, "--out", lab.out, "--lang", "zh").stdout
    assert "稍后将重试" in said
    assert "space" not in said
