"""Keep `results.parquet` and `controls.parquet` in step with the results under a root."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import orjson
import pyarrow as pa

from pipeline.store.folder import write_whole
from pipeline.text import Text
from pipeline.trends.catalogue import Entry, Selection, catalogue, select
from pipeline.trends.controls import CONTROLS, controls_of
from pipeline.trends.folders import Folder
from pipeline.trends.frames import reopen
from pipeline.trends.parquet import Revision
from pipeline.trends.stored import CONTEXT, StoredBatch

RESULTS_FILE, CONTROLS_FILE = "results.parquet", "controls.parquet"
RESULTS = pa.schema(
    CONTEXT
    | dict.fromkeys("case_number client sample matrix analyte verdict".split(), pa.string())
    | {"amount": pa.float64(), "unit": pa.string(), "status": pa.string()}
    | {"uncertainty": pa.float64(), "bound": pa.string(), "lod": pa.float64()}
    | dict.fromkeys("reason_codes judgement review_state".split(), pa.string())
    | dict.fromkeys(("attention", "set_by_hand"), pa.bool_())
)
"""The sentences of `results.csv` stay there: they are most of its size, and in either language."""

_INDEX = ".index.json"
_LAYOUT = 2
"""Raise it when the index, a table or the meaning of a value changes: all is then built again."""


@dataclass(slots=True)
class Index:
    """What the outputs were made from. It only saves work: without it, all is built again.

    `held` gives the seal of each batch in the tables, `files` the state in which each output was
    left, and `drawn` a hash of all that the charts were drawn from. That drawing found so many
    `violations` on so many `qc_charts`, of which some were `unjudged` for want of a baseline, and
    no chart for the stated baselines whose numbers are in `idle`.
    """

    layout: int = _LAYOUT
    entries: dict[str, Entry] = field(default_factory=dict)
    held: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    drawn: str = ""
    violations: int = 0
    qc_charts: int = 0
    unjudged: int = 0
    idle: list[int] = field(default_factory=list)

    @classmethod
    def read(cls, out: Path) -> "Index":
        try:
            index = cls(**orjson.loads((out / _INDEX).read_bytes()))
            stored: dict[str, Any] = index.entries
            index.entries = {
                name: Entry(**entry | {"problem": entry["problem"] and Text(**entry["problem"])})
                for name, entry in stored.items()
            }
        except (FileNotFoundError, ValueError, TypeError, KeyError, AttributeError):
            return cls()
        return index if index.layout == _LAYOUT else cls()

    def write(self, out: Path) -> None:
        write_whole(out / _INDEX, orjson.dumps(self), durable=False)

    def note(self, *paths: Path) -> None:
        self.files |= {path.name: _state(path) for path in paths}

    def left_so(self, *paths: Path) -> bool:
        """Whether the files are there as they were noted."""
        return all(path.exists() and self.files.get(path.name) == _state(path) for path in paths)


def update_tables(
    folders: list[Folder], out: Path, index: Index, on_batch: Callable[[], None]
) -> tuple[Selection, int]:
    """Bring the tables and `index` up to date. Also gives how many batches were added or read again."""
    paths = out / RESULTS_FILE, out / CONTROLS_FILE
    intact = index.left_so(*paths)
    held = index.held if intact else {}
    index.entries = catalogue(folders, index.entries if intact else {})
    selection = select(index.entries.values())
    wanted = {batch.entry.name: batch.entry.seal for batch in selection.batches}
    if intact and wanted == held:
        return selection, 0
    dropped = [name for name, seal in held.items() if wanted.get(name) != seal] if intact else None
    added = [name for name, seal in wanted.items() if held.get(name) != seal]
    by_name = {folder.name: folder for folder in folders}
    with (
        Revision(paths[0], RESULTS, dropped) as results,
        Revision(paths[1], CONTROLS, dropped) as controls,
    ):
        for name in added:
            batch = reopen(by_name[name], wanted[name])
            results.add(_results_of(batch))
            controls.add(controls_of(batch))
            on_batch()
        results.commit()
        controls.commit()
    index.held = wanted
    index.note(*paths)
    return selection, len(added)


def _results_of(batch: StoredBatch) -> pa.Table:
    own = batch.in_context("results")
    columns = [
        own[column.name] if column.name in own.column_names else pa.nulls(len(own), column.type)
        for column in RESULTS
    ]
    return pa.table(columns, schema=RESULTS)


def _state(path: Path) -> str:
    facts = path.stat()
    return f"{facts.st_size}:{facts.st_mtime_ns}"
