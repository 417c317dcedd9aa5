"""Find the results folders of a tree, without opening any file."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.manifest import MANIFEST
from pipeline.messages import message
from pipeline.store.folder import HISTORY, is_interrupted

TABLES = ("results", "measurements", "calibration", "calibration_points", "peaks", "checks")
_WATCHED = (MANIFEST, *(f"{table}.csv" for table in TABLES))
_TELLING = {MANIFEST, "results.csv", "measurements.csv"}
_PARTS_OF_RESULTS = (HISTORY, "review", "cases")
_EARLIER_RESULTS = re.compile(r"\d{3,}-(\d{8}T\d{6}Z|undated)")


@dataclass(frozen=True, slots=True)
class Folder:
    """`name` is its path under the root, and the batch's name in every table.

    `state` changes when one of its files does. It is empty if the folder cannot be read at
    present, and `problem` then says why.
    """

    name: str
    place: str
    state: str = ""
    problem: str = ""

    @property
    def path(self) -> Path:
        return Path(self.place)


def find_folders(root: Path) -> list[Folder]:
    """Hidden folders, which hold caches and unfinished results, and `history` are passed over."""
    if not root.is_dir():
        raise InputError(
            message("{path}: there is no such folder. Name a folder that holds results.", path=root)
        )
    root = root.resolve()
    found, linked, waiting = [], {root}, [("", str(root))]
    while waiting:
        name, path = waiting.pop()
        try:
            with os.scandir(path) as listing:
                entries = {entry.name: entry for entry in listing}
            folder = _results_in(name or root.name, path, entries)
            inner = [
                entry
                for entry in entries.values()
                if entry.is_dir()
                and not entry.name.startswith(".")
                and not (folder and entry.name in _PARTS_OF_RESULTS)
                and not _EARLIER_RESULTS.fullmatch(entry.name)
                and (not entry.is_symlink() or _leads_elsewhere(entry.path, linked))
            ]
        except OSError as error:
            if not name:
                raise
            problem = message("it cannot be listed: {error}. Check its permissions.", error=error)
            folder, inner = Folder(printable(name), path, problem=problem), []
        found += [folder] if folder else []
        waiting += [(f"{name}/{entry.name}".lstrip("/"), entry.path) for entry in inner]
    if len(found) > 1 and found[0].path == root:  # a folder inside it may bear the root's name
        found[0] = replace(found[0], name=".")
    return sorted(found, key=lambda folder: folder.name)


def printable(name: str) -> str:
    """A name on disk need not be Unicode, and Parquet holds nothing else."""
    return name.encode("utf-8", "backslashreplace").decode()


def _results_in(name: str, path: str, entries: dict[str, os.DirEntry[str]]) -> Folder | None:
    if MANIFEST not in entries and ".lock" in entries and is_interrupted(Path(path)):
        problem = message("it is being written. If that was interrupted, run the batch again.")
        return Folder(printable(name), path, problem=problem)
    # A validation study, or another program, has a manifest too.
    if len(entries.keys() & _TELLING) < 2:
        return None
    facts = [entries[own].stat() for own in _WATCHED if own in entries]
    state = " ".join([f"{fact.st_size}:{fact.st_mtime_ns}" for fact in facts])
    return Folder(printable(name), path, state)


def _leads_elsewhere(link: str, seen: set[Path]) -> bool:
    target = Path(link).resolve()
    if any(target.is_relative_to(other) or other.is_relative_to(target) for other in seen):
        return False
    seen.add(target)
    return True
