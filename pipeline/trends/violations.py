"""`violations.csv`, and the record of which violations have been announced."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from pipeline.files.csv_out import as_typed
from pipeline.files.hashing import of_text
from pipeline.store.folder import locked
from pipeline.trends.catalogue import Counted
from pipeline.trends.charts import Chart
from pipeline.trends.westgard import VIOLATIONS, Mark

VIOLATIONS_FILE = "violations.csv"
COLUMNS = "batch acquired analyte control rule method instrument value unit mean sd z id".split()
WAIT_FOR_LOCK_S = 120
_ANNOUNCED = ".announced"
_AT_ONCE = 100


def violations_of(chart: Chart, batches: Sequence[Counted]) -> Iterator[tuple[int, list[object]]]:
    """The batch's place and a row of `COLUMNS`, for each rule that a batch breaks.

    `value` is the mean of the batch's replicates. `id` stays when a batch is moved or reprocessed.
    """
    subject, violated, counts = chart.subject, sum(VIOLATIONS), chart.counts
    for place in [place for place, marks in chart.marks.items() if marks & violated]:
        entry, own = batches[place].entry, slice(*np.searchsorted(chart.batch, (place, place + 1)))
        values = chart.value[own][counts[own]].tolist()
        value = sum(values) / len(values) if values else None
        limits = next(period.limits for period in chart.periods if place < period.stop)
        mean, sd = (limits.mean, limits.sd) if limits else (None, None)
        z = (value - limits.mean) / limits.sd if limits and value is not None else None
        for mark in (mark for mark in VIOLATIONS if chart.marks[place] & mark.value):
            what = [subject.analyte, subject.control, VIOLATIONS[mark]]
            name = of_text(repr((entry.identity, what)))[:32]
            figures = [value, subject.unit, mean, sd, z]
            if mark in (Mark.NO_PEAK, Mark.LOST):  # the other replicates' value is beside the point
                figures = [None, subject.unit, mean, sd, None]
            yield place, [entry.name, entry.acquired, *what, *subject[:2], *figures, name]


def read_violations(out: Path) -> list[dict[str, str]]:
    with (out / VIOLATIONS_FILE).open(encoding="utf-8-sig", newline="") as file:
        return [{key: as_typed(cell) for key, cell in row.items()} for row in csv.DictReader(file)]


def listed_ids(out: Path) -> set[str]:
    """Those in `violations.csv`, in whatever encoding a spreadsheet may have saved it again."""
    try:
        return set(re.findall("[0-9a-f]{32}", (out / VIOLATIONS_FILE).read_text("latin-1")))
    except FileNotFoundError:
        return set()


def announce_new(out: Path, send: Callable[[list[dict[str, str]]], None]) -> int:
    """Send the violations that were not sent before, and count them. If `send` raises, they wait."""
    with locked(out, WAIT_FOR_LOCK_S), (out / _ANNOUNCED).open("a+", encoding="ascii") as record:
        record.seek(0)
        known = set(record.read().split())
        new = [row for row in read_violations(out) if row["id"] not in known]
        for start in range(0, len(new), _AT_ONCE):
            some = new[start : start + _AT_ONCE]
            send(some)
            record.write("".join(f"\n{row['id']}" for row in some))
            record.flush()
    return len(new)
