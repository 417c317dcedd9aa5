"""One batch's stored results as typed Arrow tables, whichever release wrote them."""

import codecs
import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from datetime import datetime, time
from functools import cached_property
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from pipeline.errors import InputError
from pipeline.files.manifest import MANIFEST, SEAL, is_sealed, read_manifest
from pipeline.inputs.injection import stem
from pipeline.messages import message
from pipeline.peak_table import Peak
from pipeline.store.signatures import signatures_in
from pipeline.trends.folders import Folder

TIME = pa.timestamp("us")
CONTEXT = {"batch": pa.string(), "method": pa.string(), "instrument": pa.string(), "acquired": TIME}
"""The columns that lead every table."""

_NUMBERS = (
    "amount uncertainty lod response concentration is_area slope intercept r quadratic range_low "
    "range_high nominal found bias_pct value"
).split() + [field.name for field in fields(Peak) if field.type == float | None]
_TYPES = (
    dict.fromkeys(_NUMBERS, pa.float64())
    | dict.fromkeys("identified passed qc_passed attention default set_by_hand".split(), pa.bool_())
    | dict.fromkeys(("points", "curves"), pa.int64())
)
"""Any other column is text: no type is ever guessed, so that sample 007 stays 007."""

_CASE_HEADINGS = ("case_number", "case number", "案件编号")
"""Results whose rows have no `case_number` keep it among the sheet's other columns."""

_REVIEW_STATES = ("draft", "awaiting_reviewer", "signed")

Row = dict[str, Any]


class StoredBatch:
    """A results folder. Each file is checked against its recorded hash as it is read."""

    def __init__(self, folder: Folder) -> None:
        self.name, self.path = folder.name, folder.path
        self.manifest = read_manifest(folder.path)
        if not is_sealed(self.manifest):
            raise self._changed(MANIFEST)
        self.method: str = self.manifest["method"]["name"]
        self.processed = datetime.fromisoformat(self.manifest["created"])
        self.signatures = len(signatures_in(self.manifest))

    @cached_property
    def injections(self) -> list[Row]:
        """The sheet's rows. One with no time or instrument of its own has the batch's."""
        rows = self.manifest["sequence"]
        named = Counter((row["purpose"], row.get("instrument", "")) for row in rows)
        usual = {purpose: name for (purpose, name), _ in named.most_common()[::-1] if name}
        return [
            row
            | {
                "acquired": when or self.acquired,
                "instrument": row.get("instrument") or usual.get(row["purpose"], ""),
                "case_number": row.get("case_number")
                or next((row["extra"][h] for h in _CASE_HEADINGS if h in row["extra"]), ""),
                "client": row.get("client", ""),
                "matrix": row.get("matrix", ""),
            }
            for row, when in zip(rows, self.times, strict=True)
        ]

    @cached_property
    def times(self) -> list[datetime | None]:
        """Of each injection, as recorded."""
        return [_time(row) for row in self.manifest["sequence"]]

    @cached_property
    def acquired(self) -> datetime | None:
        return min(filter(None, self.times), default=None)

    @cached_property
    def peak_table(self) -> str:
        """The hash of the table that the peaks were imported from; empty if they were not."""
        return next((i["sha256"] for i in self.manifest["inputs"] if i["role"] == "peaks"), "")

    @cached_property
    def runs(self) -> dict[str, int]:
        """By file, a fingerprint of each readable injection's data."""
        hashes = {i["name"]: i["sha256"] for i in self.manifest["inputs"] if i["role"] == "run"}
        files = (row["file"] for row in self.manifest["sequence"])
        return {
            file: fingerprint(self.peak_table, stem(file))
            if self.peak_table
            else fingerprint(hashes[file], *file.split("#")[1:])
            for file in files
            if file not in self.manifest["unreadable"]
        }

    @cached_property
    def stamps(self) -> dict[str, int]:
        """As `runs`, but of the name and time. Empty unless each has a time of day."""
        rows = zip(self.manifest["sequence"], self.times, strict=True)
        times = {row["file"]: when for row, when in rows if row["file"] in self.runs}
        if not all(when and when.time() != time() for when in times.values()):
            return {}
        return {file: fingerprint(stem(file), str(when)) for file, when in times.items()}

    def injection_id(self, row: Row) -> int:
        """The same for one of `injections` in all results that use it."""
        known = (self.peak_table and self.stamps) or self.runs
        data = known.get(row["file"]) or (self.manifest[SEAL], row["file"])
        return fingerprint(str(data), str(row["acquired"])[:10])

    @property
    def quantifying(self) -> Row:
        """The first injection on the instrument that quantifies."""
        return min(self.injections, key=lambda row: row["purpose"] != "assay")

    def content(self, table: str) -> bytes:
        name = f"{table}.csv"
        try:
            data = (self.path / name).read_bytes()
        except FileNotFoundError:
            raise self._changed(name) from None
        if hashlib.sha256(data).hexdigest() != self.manifest["outputs"].get(name):
            raise self._changed(name)
        return data

    def table(self, table: str, columns: Sequence[str] = ()) -> pa.Table:
        """A table's own columns, or the named ones, with users' text as it was typed."""
        data = self.content(table).removeprefix(codecs.BOM_UTF8)
        heading = data[: data.find(b"\n")].decode().strip().split(",")
        types = {name: _TYPES.get(name, pa.string()) for name in heading}
        read = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(use_threads=False),
            csv.ParseOptions(newlines_in_values=True),
            csv.ConvertOptions(column_types=types, null_values=[""], include_columns=columns),
        )
        if b"'" not in data:
            return read
        return pa.table({name: _as_typed(read[name]) for name in read.column_names})

    def in_context(self, table: str) -> pa.Table:
        """A table with the batch, method, instrument and time of acquisition on each row."""
        own = self.table(table)
        key, facts = ("sample", ["case_number", "client", "matrix"])
        rows = [row for row in self.injections if row["type"] == "sample"]
        if table != "results":
            key, rows = "file", self.injections
            facts = ["sample", "type"] if table in ("peaks", "measurements") else []
        # What belongs to no one injection, as a curve, takes the last of these rows.
        rows = [*rows, self.quantifying | {"acquired": self.acquired}]
        place = pa.repeat(len(rows) - 1, len(own))
        if key in own.column_names:
            keys = pa.array([row[key] for row in rows[:-1]], pa.string())
            place = pc.index_in(own[key], keys).fill_null(len(rows) - 1)
        columns = {
            "batch": pa.repeat(self.name, len(own)),
            "method": pa.repeat(self.method, len(own)),
        }
        for name in ("instrument", "acquired", *facts):
            values = [row[name] for row in rows]
            columns[name] = pa.array(values, CONTEXT.get(name, pa.string())).take(place)
        columns |= dict(zip(own.column_names, own.columns, strict=True))
        if table == "results":
            columns["review_state"] = pa.repeat(_REVIEW_STATES[self.signatures], len(own))
        return pa.table(columns)

    def _changed(self, name: str) -> InputError:
        return InputError(
            message(
                "{file} is missing or was changed after it was written. "
                "Restore it from a backup, or run the batch again.",
                file=name,
            )
        )


def fingerprint(*parts: str) -> int:
    text = "\n".join(parts).casefold().encode("utf-8", "backslashreplace")
    return int.from_bytes(hashlib.blake2b(text, digest_size=6).digest())


def _time(row: Row) -> datetime | None:
    if "acquired" in row:
        return datetime.fromisoformat(row["acquired"]) if row["acquired"] else None
    try:  # a column that the release which wrote these results only passed on
        return datetime.fromisoformat(row["extra"].get("acquired", "")).replace(tzinfo=None)
    except ValueError:
        return None


def _as_typed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """`csv_out.as_typed` for a column."""
    if column.type != pa.string():
        return column
    return pc.replace_substring_regex(column, r"^'('*[=+\-@\t\r])", r"\1")
