"""A single Parquet file that gains and loses batches, in memory that does not grow with it."""

import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

_ROWS_IN_A_GROUP = 50_000
_MOST_SMALL_GROUPS = 32
_MAGIC = b"PAR1"


class Revision:
    """The next state of the file at `path`: its rows but those of `dropped` batches, then new ones.

    It is written beside the file, which stays as it is until `commit`. Where nothing is dropped,
    the old row groups are copied as bytes, at their old offsets, and only the footer is made anew:
    that is many times quicker than encoding them again. Small groups are merged now and then.
    """

    def __init__(self, path: Path, schema: pa.Schema, dropped: Collection[str] | None) -> None:
        """With `dropped` None, no old row is kept."""
        self._path, self._partial = path, path.with_name(f".{path.name}.partial")
        self._sink = _arrow_file(self._partial, "wb")
        self._footers: list[Any] = []
        self._writer = pq.ParquetWriter(
            self._sink, schema, compression="zstd", metadata_collector=self._footers
        )
        self._waiting: list[pa.Table] = []
        self._dropped = dropped

    def __enter__(self) -> "Revision":
        try:
            if self._dropped is not None:
                self._keep_old_rows(self._dropped)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._writer.close()
        finally:
            self._sink.close()
            self._partial.unlink(missing_ok=True)

    def add(self, rows: pa.Table) -> None:
        self._waiting.append(rows)
        if sum(map(len, self._waiting)) >= _ROWS_IN_A_GROUP:
            self._flush()

    def commit(self) -> None:
        self._flush()
        end = self._sink.tell()
        self._writer.close()
        self._sink.close()
        with self._partial.open("rb+") as file:
            if len(self._footers) == 2:
                self._footers[0].append_row_groups(self._footers[1])
                footer = pa.BufferOutputStream()
                self._footers[0].write_metadata_file(footer)
                file.truncate(file.seek(end))
                file.write(footer.getvalue()[len(_MAGIC) :])
                file.flush()
            os.fsync(file.fileno())
        self._partial.replace(self._path)

    def _flush(self) -> None:
        if sum(map(len, self._waiting)):
            self._writer.write_table(pa.concat_tables(self._waiting))
        self._waiting = []

    def _keep_old_rows(self, dropped: Collection[str]) -> None:
        with open_parquet(self._path) as parquet:
            old = parquet.metadata
        small = sum(old.row_group(n).num_rows < _ROWS_IN_A_GROUP for n in range(old.num_row_groups))
        # One footer cannot name two writers, and readers allow for a writer's known faults.
        same_writer = old.created_by.endswith(f" {pa.cpp_version}")
        if dropped or small > _MOST_SMALL_GROUPS or not same_writer:
            names = pa.array(list(dropped), pa.string())
            for rows in row_groups(self._path):
                self.add(rows.filter(pc.invert(pc.is_in(rows["batch"], names))))
            return
        with self._path.open("rb") as file:
            # A file ends with its footer, the footer's length in four bytes, and the magic word.
            end = file.seek(-4 - len(_MAGIC), os.SEEK_END) - int.from_bytes(file.read(4), "little")
            file.seek(len(_MAGIC))
            while block := file.read(min(end - file.tell(), 1 << 20)):
                self._sink.write(block)
        self._footers.append(old)


def _arrow_file(path: Path, mode: str) -> pa.OSFile:
    """Given text, Arrow would spell the name in UTF-8, though the locale may be GBK."""
    return pa.OSFile(os.fsencode(path), mode)


@contextmanager
def open_parquet(path: Path, dictionaries: Sequence[str] | None = None) -> Iterator[pq.ParquetFile]:
    with _arrow_file(path, "rb") as source:
        yield pq.ParquetFile(source, read_dictionary=dictionaries)


def row_groups(path: Path, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    """With `columns`, only those are read, and text comes as dictionaries, which is far quicker."""
    with open_parquet(path, columns) as file:
        for number in range(file.num_row_groups):
            yield file.read_row_group(number, columns, use_threads=False).combine_chunks()
