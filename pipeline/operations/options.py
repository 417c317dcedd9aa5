"""The files that an option names for many batches at once."""

from pathlib import Path

from pipeline.errors import InputError
from pipeline.messages import message


def check_files(*files: str | None) -> None:
    for file in filter(None, files):
        if not Path(file).is_file():
            raise InputError(message("{file}: there is no such file. Check the path.", file=file))


def in_full(name: str | Path | None) -> str | None:
    """A file's full path, which holds in any working folder. A built-in name stays as it is."""
    return str(Path(name).resolve() if Path(name).is_file() else name) if name else None
