"""A results folder: one writer at a time, and results that appear whole or not at all.

New results are written under `.staging`. The current ones are linked into `history/`, and only
then does `.staging` become `.incoming`, from which its files are moved up, `manifest.json` last.
A folder with a manifest therefore holds one whole result, and whoever finds `.incoming` finishes it.
"""

import json
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.manifest import MANIFEST
from pipeline.messages import message

DEFAULT_RESULTS = "toxpeak-results"
HISTORY, CACHE = "history", ".cache"
_STAGING, _INCOMING, _TRASH, _LOCK = ".staging", ".incoming", ".trash", ".lock"


class BusyError(InputError):
    """Another process is writing the folder."""


def role_key(role: str) -> str:
    """Where `Outcome.hashes` keeps an input that is not a run."""
    return f"[{role}]"


@contextmanager
def locked(folder: Path, wait_s: float = 0) -> Iterator[None]:
    """Hold a folder for writing. The system frees it if the process dies.

    If the input proves unusable, a folder that was made for it is removed again.
    """
    from filelock import FileLock, Timeout

    if folder.exists() and not folder.is_dir():
        raise InputError(
            message("{folder}: this is a file. Name a folder for the results.", folder=folder)
        )
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / _LOCK, timeout=wait_s)
    try:
        lock.acquire()
    except Timeout:
        raise BusyError(
            message(
                "{folder}: another toxpeak is writing here. Wait for it, or choose another --out.",
                folder=folder,
            )
        ) from None
    try:
        _recover(folder)
        yield
    except InputError:
        if made and not (folder / MANIFEST).exists():
            lock.release()
            shutil.rmtree(folder, ignore_errors=True)
            for parent in made[1:]:
                with suppress(OSError):
                    parent.rmdir()
        raise
    finally:
        lock.release()


@contextmanager
def publishing(folder: Path) -> Iterator[Path]:
    """Gives an empty folder to write results and their manifest in. Call it under `locked`."""
    staging = folder / _STAGING
    staging.mkdir()
    try:
        yield staging
        _flush(staging)
        kept = _keep_in_history(folder, {path.name for path in staging.iterdir()})
        _take_down(folder, kept)
    except BaseException:
        shutil.rmtree(staging, ignore_errors=True)
        raise
    _recover(folder)


def is_interrupted(folder: Path) -> bool:
    return (folder / _INCOMING).is_dir()


def write_whole(path: Path, data: bytes, durable: bool = True) -> None:
    """Replace a file in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        with partial.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _flush(staging: Path) -> None:
    """Some file systems report a full disk only now."""
    for path in staging.iterdir():
        if path.suffix in (".csv", ".json"):
            with path.open("rb+") as file:
                os.fsync(file.fileno())


def _current(folder: Path) -> tuple[set[str], str]:
    """The names that the present manifest claims, and when it was written."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        names = {re.split(r"[/\\]", name)[0] for name in manifest["outputs"]}
        return names - {"", ".", "..", HISTORY}, re.sub(r"[^0-9TZ]", "", manifest["created"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return set(), "undated"


def _keep_in_history(folder: Path, new_names: set[str]) -> Path | None:
    """Whatever is about to be replaced is kept, whether we wrote it or not."""
    claimed, stamp = _current(folder)
    present = [path for path in folder.iterdir() if path.name in claimed | new_names]
    if not present:
        return None
    history = folder / HISTORY
    partial = folder / _TRASH / "history"
    partial.mkdir(parents=True)
    for path in present:
        if path.is_dir():
            shutil.copytree(path, partial / path.name, copy_function=_link)
        else:
            _link(path, partial / path.name)
    history.mkdir(exist_ok=True)
    numbers = [
        int(match[0]) for path in history.iterdir() if (match := re.match(r"\d+", path.name))
    ]
    return partial.rename(history / f"{max(numbers, default=0) + 1:03d}-{stamp}")


def _link(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # not every file system has hard links
        shutil.copy2(source, target)


def _take_down(folder: Path, kept: Path | None) -> None:
    """Commit. If an old file will not move, as when Excel has it open, all are put back."""
    names = sorted((path.name for path in kept.iterdir()), key=_order, reverse=True) if kept else []
    (folder / _TRASH).mkdir(exist_ok=True)
    (folder / _TRASH / "replaced").write_text("\n".join(names), encoding="utf-8")
    (folder / _STAGING).rename(folder / _INCOMING)
    moved = []
    try:
        for name in names:
            moved.append((folder / name).rename(folder / _TRASH / name))
    except OSError:
        for path in reversed(moved):
            path.rename(folder / path.name)
        (folder / _INCOMING).rename(folder / _STAGING)
        if kept:
            shutil.rmtree(kept, ignore_errors=True)
        raise
    (folder / _TRASH / "replaced").unlink()


def _order(name: str) -> tuple[bool, bool, str]:
    return name == MANIFEST, name == "results.csv", name


def _recover(folder: Path) -> None:
    """Finish a committed result, and clear away an uncommitted one."""
    incoming, replaced = folder / _INCOMING, folder / _TRASH / "replaced"
    if incoming.is_dir():
        if replaced.exists():
            for name in replaced.read_text(encoding="utf-8").splitlines():
                if (folder / name).exists():
                    (folder / name).rename(folder / _TRASH / name)
            replaced.unlink()
        for path in sorted(incoming.iterdir(), key=lambda path: _order(path.name)):
            path.replace(folder / path.name)
        incoming.rmdir()
    for leftover in (_STAGING, _TRASH):
        if (folder / leftover).exists():
            shutil.rmtree(folder / leftover)
