"""OLE2 compound files, through olefile, with bounds on what their headers can ask for."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from pipeline.files.native.binary import MOST_BYTES, DamagedError, Part, cut_short, missing
from pipeline.messages import message

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")


class CompoundFile:
    """Streams go by their paths, such as `SampleSubtree/SampleTable`, in any letter case."""

    def __init__(self, file: BinaryIO) -> None:
        import olefile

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
        with _as_damage(message("its list of contents")):
            self._ole = olefile.OleFileIO(file)
        if self._ole.root.size > self._size:
            raise cut_short(header.name)

    def _entry(self, path: str) -> Any:
        entry = self._ole.root
        for name in path.lower().split("/"):
            entry = entry and entry.kids_dict.get(name)
        return entry

    def has(self, path: str) -> bool:
        return self._entry(path) is not None

    def names_in(self, path: str) -> list[str]:
        """In lower case. A storage that is absent holds none."""
        entry = self._entry(path)
        return [*entry.kids_dict] if entry else []

    def stream(self, path: str) -> Part:
        entry, name = self._entry(path), path.rpartition("/")[2]
        if entry is None:
            raise missing(path)
        if entry.size > min(self._size, MOST_BYTES):
            raise cut_short(name)
        with _as_damage(name):
            data = self._ole.openstream(path).getvalue() if entry.size else b""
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
