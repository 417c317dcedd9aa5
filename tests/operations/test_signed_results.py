"""`run`, `watch` and `reprocess` leave signed results alone, and say so."""

import shutil

import pytest

from pipeline import InputError, load_batch, process
from pipeline.operations.archive import Request
from pipeline.operations.changes import account_of
from pipeline.operations.inbox import Inbox
from pipeline.operations.reprocess import reprocess
from pipeline.operations.status import retry
from pipeline.review.requests import Change
from pipeline.review.session import Session
from pipeline.stages.workers import Workers
from pipeline.store.signatures import signatures_on
from tests.operations.laboratory import edit, small_batch

PASSPHRASE = "a passphrase for tests"


@pytest.fixture
def sign(tmp_path):
    def as_analyst(out):
        session = Session(out, keys=tmp_path / "keys")
        if session.keys.of("Analyst A") is None:
            session.keys.create("Analyst A", PASSPHRASE)
        session.sign(session.revision, "Analyst A", PASSPHRASE)
        return session

    return as_analyst


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def correct(batch):
    edit(batch / "sequence.csv", "run0007.mzML,sample", "run0007.mzML,solvent")


def test_run(toxpeak, sign, tmp_path):
    out = process(load_batch(small_batch(tmp_path / "a")), tmp_path / "toxpeak-results" / "a").out
    sign(out)
    before = contents(out.parent)
    done = toxpeak("run", "a", "--direct", cwd=tmp_path)
    assert (done.returncode, "signed by Analyst A" in done.stderr) == (2, True)
    assert contents(out.parent) == before


def test_watch_says_so_once_and_goes_on_after_they_are_reopened(lab, sign):
    batch = lab.arrive("a")
    lab.look()
    session = sign(lab.out / "a")
    before = contents(lab.out / "a")
    shutil.rmtree(lab.out / ".inbox")
    assert lab.look() == []
    correct(batch)
    (news,) = lab.news()
    assert (news.kind, "signed by Analyst A" in news.problem) == ("signed", True)
    assert (lab.look(), lab.processed, lab.status()["a"].state) == ([], ["a"], "signed")
    with pytest.raises(InputError, match="signed"):
        retry(Inbox(lab.inbox, lab.out), "a")
    assert contents(lab.out / "a") == before
    session.change(
        Change(revision=session.revision, user="Analyst A", reason="wrong type", action="reopen")
    )
    assert lab.look() == [("a", "finished")]


def test_reprocess(sign, tmp_path):
    batch, copy = small_batch(tmp_path / "archive" / "a"), tmp_path / "again" / "batches" / "a"
    out = process(load_batch(batch), tmp_path / "results" / "a").out
    sign(out)

    def again(to=tmp_path / "again"):
        return reprocess(Workers(), batch.parent, Request(to), out.parent, lambda: None)

    before = contents(out)
    assert any("signed results of 1 batches" in line for line in account_of(again()))
    assert signatures_on(copy) == []
    with pytest.raises(InputError, match="signed"):
        again(to=out)
    assert contents(out) == before

    sign(copy)
    before = contents(copy)
    assert again().compared == 1
    correct(batch)
    assert "signed by Analyst A" in again().failed["a"]
    assert contents(copy) == before
