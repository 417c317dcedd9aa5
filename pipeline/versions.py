"""The installed version of a package, looked up once: each look-up reads its metadata from disk."""

from functools import cache
from importlib import metadata


@cache
def version(name: str) -> str:
    return metadata.version(name)
