"""OLE2 compound files, through olefile, with bounds on what their headers can ask for."""

import io
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from pipeline.files.native.binary import MOST_BYTES, DamagedError, Part, cut_short, missing
from pipeline.messages import message

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_STORAGE, _STREAM, _NO_ENTRY = 1, 2, 0xFFFFFFFF
_END_OF_CHAIN, _LEAST_LARGE = 0xFFFFFFFE, 4096
_ENTRY = struct.Struct("<64sHBx3I36xII4x")


class _Entry(NamedTuple):
    kind: int
    child: int
    start: int
    size: int


@cache
def _table_reader() -> Any:
    """olefile for the header and the table of sectors. Its tree of every entry is left out, since
    that takes longer to build than a sample to read.
    """
    import olefile

    class TableReader(olefile.OleFileIO):  # type: ignore[misc]
        def loaddirectory(self, sect: int) -> None:
            pass

    return TableReader


class _Sectors(NamedTuple):
    """Sectors of `unit` bytes from byte `skip` of a file. `table` gives the one after each."""

    file: BinaryIO
    table: Sequence[int]
    unit: int
    skip: int

    def read(self, sector: int, most: int) -> bytes:
        """Up to `most` bytes of a chain. Sectors that follow each other are read at once."""
        file, table, unit, skip = self
        pieces, first = [], sector
        for left in reversed(range(-(-most // unit))):
            if sector >= _END_OF_CHAIN:
                break
            following = table[sector]
            if following != sector + 1 or not left:
                file.seek(skip + first * unit)
                pieces.append(file.read((sector + 1 - first) * unit))
                first = following
            sector = following
        return b"".join(pieces)[:most]


class CompoundFile:
    """Streams go by their paths, such as `SampleSubtree/SampleTable`, in any letter case."""

    def __init__(self, file: BinaryIO) -> None:
        self._size = file.seek(0, io.SEEK_END)
        header = Part.of_span(message("its header"), file, 0, 512)
        shift, mini_shift = header.unpack("2H", 30)
        sector_counts = [header.number("I", place) for place in (44, 64, 72)]
        if shift not in (9, 12) or mini_shift != 6 or sum(sector_counts) << shift > self._size:
            raise cut_short(header.name)
        # A larger table of sectors than the file has sectors would let a loop in it fill the memory.
        if (sector_counts[0] - 16) << (2 * shift - 2) > 4 * self._size:
            raise cut_short(header.name)
        file.seek(0)
        self._contents = message("its list of contents")
        with _as_damage(self._contents):
            self._large = _Sectors(file, _table_reader()(file).fat, 1 << shift, 1 << shift)
            most = min(self._size, MOST_BYTES)
            self._directory = self._large.read(header.number("I", 48), most)
            *_, self._first_entry, start, size = _ENTRY.unpack_from(self._directory)
            small_data = io.BytesIO(self._large.read(start, min(size, most)))
            small_table = memoryview(self._large.read(header.number("I", 60), most // 4 * 4))
            self._small = _Sectors(small_data, small_table.cast("I"), 64, 0)
        self._storages: dict[str, dict[str, _Entry]] = {}
        self._seen: set[int] = set()

    def _entries_in(self, path: str) -> dict[str, _Entry]:
        if path not in self._storages:
            storage = self._entry(path) if path else _Entry(_STORAGE, self._first_entry, 0, 0)
            first = storage.child if storage and storage.kind == _STORAGE else _NO_ENTRY
            self._storages[path] = self._siblings(first)
        return self._storages[path]

    def _siblings(self, first: int) -> dict[str, _Entry]:
        entries, waiting, directory = {}, [first], self._directory
        while waiting:
            if (number := waiting.pop()) == _NO_ENTRY:
                continue
            if number in self._seen or (number + 1) * _ENTRY.size > len(directory):
                raise cut_short(self._contents)
            self._seen.add(number)
            name, length, kind, left, right, *rest = _ENTRY.unpack_from(
                directory, number * _ENTRY.size
            )
            if kind not in (_STORAGE, _STREAM):
                raise cut_short(self._contents)
            entries[name[: length - 2].decode("utf-16-le", "replace").lower()] = _Entry(kind, *rest)
            waiting += (left, right)
        return entries

    def _entry(self, path: str) -> _Entry | None:
        storage, _, name = path.lower().rpartition("/")
        return self._entries_in(storage).get(name)

    def has(self, path: str) -> bool:
        return self._entry(path) is not None

    def names_in(self, path: str) -> list[str]:
        """In lower case. A storage that is absent holds none."""
        return [*self._entries_in(path.lower())]

    def stream(self, path: str) -> Part:
        entry, name = self._entry(path), path.rpartition("/")[2]
        if entry is None or entry.kind != _STREAM:
            raise missing(path)
        if entry.size > min(self._size, MOST_BYTES):
            raise cut_short(name)
        with _as_damage(name):
            sectors = self._small if entry.size < _LEAST_LARGE else self._large
            data = sectors.read(entry.start, entry.size)
        if len(data) != entry.size:
            raise cut_short(name)
        return Part(name, data)

    def optional(self, path: str) -> bytes:
        """A stream that only describes the run, so that its loss need not stop the reading."""
        with suppress(DamagedError):
            return self.stream(path).data
        return b""


@contextmanager
def open_compound_file(path: Path) -> Iterator[CompoundFile]:
    with path.open("rb") as file:
        yield CompoundFile(file)


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    """olefile raises whatever it runs into. Only a fault of the disk has an error number."""
    try:
        yield
    except DamagedError:
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):
            raise
        raise cut_short(name) from None
