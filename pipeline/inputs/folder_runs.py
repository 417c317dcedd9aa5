"""The injections that a folder holds, where no sheet lists them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from pipeline.files.headers import RunHeader, read_headers
from pipeline.files.headers.text import is_time_table
from pipeline.files.stamps import settle
from pipeline.inputs.injection import RUN_EXTENSIONS, stem
from pipeline.messages import message

_TABLES = (".txt", ".csv", ".tsv")
_RENAMED = re.compile(r"(?i)(.+?)\.(?:mzx?ml|cdf|d|raw|wiff2?|lcd)[\W_]")
_CONVERSIONS = (".mzml", ".mzml.gz", ".mzxml", ".mzxml.gz", ".cdf", ".nc")


@dataclass(frozen=True, slots=True)
class FolderRun:
    """One injection. `part` finds it in a file of several. A conversion has its `original`."""

    path: Path
    header: RunHeader
    part: str = ""
    acquired: datetime | None = None
    original: "FolderRun | None" = None

    @property
    def file(self) -> str:
        """As a sheet names it."""
        return f"{self.path.name}#{self.part}" if self.part else self.path.name

    @property
    def name(self) -> str:
        return self.header.sample_name or stem(self.file)


def runs_in(folder: Path) -> list[FolderRun]:
    """In order of acquisition, or else of the files' names.

    A run that is there in two formats counts once. Only headers are read.
    """
    paths = [
        path
        for path in sorted(folder.iterdir(), key=_natural)
        if path.name.lower().endswith(RUN_EXTENSIONS) and not path.name.startswith((".", "~$"))
    ]
    runs = [run for path in paths for run in _injections_in(path)]
    # A table that states no time is a run only among its like: beside others, it is some record.
    only_tables = all(_is_table(run.path) for run in runs)
    runs = [
        run
        for run in runs
        if run.header.acquired
        or not _is_table(run.path)
        or (only_tables and _holds_trace(run.path))
    ]
    return in_order(_once_each(runs))


def in_order(runs: Sequence[FolderRun]) -> list[FolderRun]:
    """By their headers' times, which become their `acquired`. A run with none keeps its place."""
    times = settle([run.header.acquired for run in runs])
    runs = [replace(run, acquired=time) for run, time in zip(runs, times, strict=True)]
    dated = iter(sorted((r for r in runs if r.acquired), key=lambda r: r.acquired or datetime.min))
    return [next(dated) if run.acquired else run for run in runs]


def stray_runs(folder: Path, runs: Sequence[FolderRun]) -> list[str]:
    """A problem for each thing that looks like a run and is none of `runs`, nor a copy or part of one."""
    paths = {own.path for run in runs for own in (run, run.original) if own}
    stems = {stem(path.name).casefold() for path in paths}
    problems = []
    for path in sorted(set(folder.iterdir()) - paths):
        renamed = _RENAMED.match(path.name)
        if (
            path.name.startswith((".", "~$"))
            or (renamed[1] if renamed else stem(path.name)).casefold() in stems
        ):
            continue
        if renamed or (path.is_dir() and read_headers(path)[0].acquired):
            problems.append(
                message(
                    "{file}: it looks like a run that is packed, renamed or copied in part, and has "
                    "no row. Restore the run, or move this out of the batch.",
                    file=path.name,
                )
            )
    return problems


def _natural(path: Path) -> str:
    """`run2` before `run10`."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), path.name.casefold())


def _is_table(path: Path) -> bool:
    return path.name.lower().endswith(_TABLES)


def _holds_trace(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return is_time_table(file.read(16_384))
    except OSError:
        return False


def _injections_in(path: Path) -> list[FolderRun]:
    headers = read_headers(path)
    return [FolderRun(path, h, h.part if len(headers) > 1 else "") for h in headers]


def _once_each(runs: Sequence[FolderRun]) -> list[FolderRun]:
    """A conversion is read in place of its original, whose header says more. It has the original's
    name, or for a `.wiff` that name and the sample's."""
    kept: dict[str, list[int]] = {}
    found: list[FolderRun] = []
    for run in sorted(runs, key=_authority):
        own = stem(run.path.name).casefold()
        twins = [n for n in kept.get(own, ()) if _may_be_one(found[n], run)]
        if len(twins) != 1:
            for name in (own, f"{own}-{run.header.part.casefold()}"):
                kept.setdefault(name, []).append(len(found))
            found.append(run)
        elif _is_conversion(run.path) and not _is_conversion(found[twins[0]].path):
            original = found[twins[0]].header
            header = replace(original, acquired=original.acquired or run.header.acquired)
            found[twins[0]] = FolderRun(run.path, header, original=found[twins[0]])
    return sorted(found, key=lambda run: _natural(run.path))


def _is_conversion(path: Path) -> bool:
    return path.name.lower().endswith(_CONVERSIONS)


def _authority(run: FolderRun) -> tuple[bool, bool, int]:
    name = run.path.name.lower()
    place = next(n for n, extension in enumerate(RUN_EXTENSIONS) if name.endswith(extension))
    return _is_table(run.path), _is_conversion(run.path), place


def _may_be_one(first: FolderRun, second: FolderRun) -> bool:
    """A converter may shift the time by a zone, which is a whole number of quarter hours."""
    apart = [
        abs(one.replace(tzinfo=None) - other.replace(tzinfo=None)).total_seconds() / 60
        for one in first.header.acquired
        for other in second.header.acquired
    ]
    same_time = not apart or any(min(m % 15, -m % 15) <= 1 and m < 24 * 60 for m in apart)
    names = {run.header.sample_name.casefold() for run in (first, second)} - {""}
    return first.path != second.path and len(names) < 2 and same_time
