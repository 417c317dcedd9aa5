"""An inbox into which small simulated batches arrive."""

import time

from benchmarks.batches import write_batch
from pipeline import process
from pipeline.operations.inbox import Inbox, sweep
from pipeline.operations.status import inbox_status
from pipeline.review.requests import Change
from pipeline.review.session import Session


def small_batch(folder, seed=0):
    """A blank, six calibrators and two positive samples, run0007 and run0008, of one analyte."""
    write_batch(folder, 9, 4, seed, positive=1)
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def mark_reviewed(out):
    session = Session(out)
    change = {"action": "reviewed", "sample": "run0007", "analyte": "c1"}
    session.change(Change(revision=session.revision, user="Analyst A", reason="seen", **change))
    return session


class Lab:
    """`fault`, if set, is raised in place of processing."""

    def __init__(self, folder):
        self.inbox, self.out = folder / "in", folder / "out"
        self.processed, self.fault = [], None

    def arrive(self, name, seed=0):
        return small_batch(self.inbox / name, seed)

    def news(self, inbox=None, settle=0, stall=1000, announce=lambda news: None, **settings):
        watched = Inbox(inbox or self.inbox, self.out, settle_s=settle, stall_s=stall, **settings)

        def run(folder, out):
            self.processed.append(folder.name)
            if self.fault:
                raise self.fault
            return process(watched.load(folder), out)

        return list(sweep(watched, run, announce=announce))

    def look(self, *more, **settings):
        return [(news.batch, news.kind) for news in self.news(*more, **settings)]

    def status(self):
        return {row.batch: row for row in inbox_status(Inbox(self.inbox, self.out))}


class Clock:
    def __init__(self, monkeypatch):
        self.now = time.time()
        monkeypatch.setattr(time, "time", lambda: self.now)
