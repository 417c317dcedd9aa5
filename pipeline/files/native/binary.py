"""Bytes whose offsets and counts are not to be trusted."""

import os
import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from pipeline.files.decode import guess_encoding
from pipeline.messages import message

MOST_BYTES = 512 * 1024**2
"""The largest piece of a run that is held at once."""


class DamagedError(ValueError):
    """Raised by a reader with the cause alone; the file's name and the cure are added for it."""


class UnknownVariantError(ValueError):
    """The run may be sound, but is of a kind whose layout was not verified. It names that kind."""


@dataclass(frozen=True, slots=True)
class Part:
    """A file, or a stream in one. Whatever points outside it is damage, reported under its `name`."""

    name: str
    data: bytes

    @classmethod
    def of_file(cls, path: Path) -> "Part":
        with path.open("rb") as file:
            return cls.of_span(path.name, file, 0, file.seek(0, 2))

    @classmethod
    def of_span(cls, name: str, file: BinaryIO, start: int, size: int) -> "Part":
        if not 0 <= start <= start + size <= file.seek(0, 2):
            raise cut_short(name)
        if size > MOST_BYTES:
            raise UnknownVariantError(message("{part} of more than 512 MB", part=name))
        file.seek(start)
        return cls(name, file.read(size))

    def __len__(self) -> int:
        return len(self.data)

    def bytes_at(self, start: int, size: int) -> bytes:
        if not 0 <= start <= start + size <= len(self.data):
            raise cut_short(self.name)
        return self.data[start : start + size]

    def unpack(self, layout: str, start: int) -> tuple[Any, ...]:
        """Little-endian, in the notation of `struct`."""
        return struct.unpack(f"<{layout}", self.bytes_at(start, struct.calcsize(f"<{layout}")))

    def number(self, layout: str, start: int) -> Any:
        return self.unpack(layout, start)[0]

    def utf16(self, start: int, length: str, unit: int) -> tuple[str, int]:
        """A string after its `length`, which counts `unit` bytes each, and where the string ends."""
        size, start = self.number(length, start) * unit, start + struct.calcsize(length)
        text = self.bytes_at(start, size).decode("utf-16-le", "replace")
        return text.partition("\x00")[0].strip(), start + size


def cut_short(name: str) -> DamagedError:
    return DamagedError(message("{part} is cut short or damaged", part=name))


@contextmanager
def or_unknown(variant: str) -> Iterator[None]:
    """Where the bytes are all there, a layout that does not fit is more likely new than damaged."""
    try:
        yield
    except DamagedError:
        raise UnknownVariantError(variant) from None


def missing(name: str) -> DamagedError:
    return DamagedError(message("{part} is missing", part=name))


class Folder(Mapping[str, Path]):
    """A folder's entries by name in lower case, since the instruments' software is free with capitals."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._names = {name.lower(): name for name in sorted(os.listdir(path))}  # noqa: PTH208

    def __getitem__(self, name: str) -> Path:
        return self._path / self._names[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def methods(self) -> list["Folder"]:
        """MassHunter's method folders."""
        return [Folder(self[name]) for name in self if name.endswith(".m") and self[name].is_dir()]


def local_text(data: bytes) -> str:
    """Text up to its zero byte, in the code page of the instrument's computer."""
    data = data.partition(b"\x00")[0]
    return data.decode("ascii" if data.isascii() else guess_encoding(data), "replace").strip()
