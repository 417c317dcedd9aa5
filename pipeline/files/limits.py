"""Limits on what is read. They are far above real use; docs/files.md lists them."""

from pathlib import Path

from pipeline.errors import InputError
from pipeline.messages import message

MB = 1024**2
YAML_BYTES = 8 * MB
YAML_DEPTH = 30
YAML_VALUES = 1_000_000
TABLE_BYTES = 512 * MB
TABLE_CELLS = 50_000_000
RUN_BYTES = 64 * 1024 * MB
ARRAY_BYTES = 512 * MB
XML_DEPTH = 100
EXPANSION = 200
EXPANSION_FREE_BYTES = 64 * MB


def read_bytes(path: Path, limit: int) -> bytes:
    """The whole of a file that the user named, unless it is absent or larger than `limit`."""
    if path.is_dir():
        raise InputError(message("{path}: this is a folder. Name the file in it.", path=path))
    if not path.exists():
        raise InputError(
            message("{path}: there is no such file. Check the name and the folder.", path=path)
        )
    if path.stat().st_size > limit:
        raise InputError(
            message(
                "{file}: the file is larger than the limit of {limit} MB. Check that it is the right "
                "file, or split it.",
                file=path.name,
                limit=limit // MB,
            )
        )
    return path.read_bytes()


def check_expansion(name: str, packed: int, unpacked: int, limit: int) -> None:
    """Refuse compressed data that unpacks to more than any real file does."""
    if unpacked > min(limit, max(packed * EXPANSION, EXPANSION_FREE_BYTES)):
        raise InputError(
            message(
                "{name}: it unpacks to more than {expansion} times its size or more than {limit} MB, "
                "which is past the limit. Export it again, uncompressed.",
                name=name,
                expansion=EXPANSION,
                limit=limit // MB,
            )
        )
