"""Integrations that need not be made again. The folder may be deleted at any time."""

import hashlib
from pathlib import Path
from typing import Any

import orjson

from pipeline.inputs.method import Compound, Method
from pipeline.peaks import ALGORITHM
from pipeline.store.folder import write_whole

_DIGEST_BYTES = 32


def key(*parts: object) -> str:
    return hashlib.sha256(
        orjson.dumps([ALGORITHM, *parts], option=orjson.OPT_SORT_KEYS)
    ).hexdigest()[:40]


def signal_settings(method: Method) -> str:
    """A key for all that integration reads of a method: no rule, limit, unit or curve is in it."""
    own = {*Compound.model_fields, "internal_standard"} - {"name_zh"}
    wanted: dict[str, Any] = dict.fromkeys(
        ("separation", "detection", "acquisition", "integration"), True
    )
    wanted |= {"analytes": {"__all__": own}, "internal_standards": {"__all__": own}}
    return key(method.model_dump(mode="json", include=wanted, exclude_defaults=True))


def put(folder: Path, name: str, value: object) -> None:
    data = orjson.dumps(value)
    write_whole(folder / name, hashlib.sha256(data).digest() + data, durable=False)


def get(folder: Path, name: str) -> Any:
    """None where there is no such entry, or a damaged one."""
    data = _sound(folder / name)
    return None if data is None else orjson.loads(data)


def has(folder: Path, name: str) -> bool:
    return _sound(folder / name) is not None


def _sound(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except FileNotFoundError:
        return None
    digest, data = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
    return data if hashlib.sha256(data).digest() == digest else None
