"""An inbox into which small simulated batches arrive."""

import time

import yaml

from benchmarks.batches import LEVELS, write_batch
from pipeline import process
from pipeline.operations.inbox import Inbox, sweep
from pipeline.operations.status import inbox_status
from pipeline.review.requests import Change
from pipeline.review.session import Session

NAMING = [
    {"match": "*blank*", "type": "blank"},
    {"match": "*-cal-{concentration}", "type": "calibrator"},
    {"match": "*-case-{sample}", "type": "sample"},
]


def small_batch(folder, seed=0):
    """A blank, six calibrators and two positive samples, run0007 and run0008, of one analyte."""
    write_batch(folder, 9, 4, seed, positive=1)
    return folder


def unlisted(batch, *more_rules):
    """The runs of a small batch, named for what they are, and no sheet."""
    names = ["blank", *(f"cal-{level}" for level in LEVELS), "case-A", "case-B"]
    for place, (run, name) in enumerate(zip(sorted(batch.glob("*.mzML")), names, strict=True)):
        run.rename(batch / f"{place}-{name}.mzML")
    (batch / "sequence.csv").unlink()
    with (batch / "method.yaml").open("a", encoding="utf-8") as method:
        yaml.safe_dump({"naming": [*more_rules, *NAMING]}, method)
    return batch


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
