"""The runs that a sheet names: where they are, when they were acquired, and which are copies."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pipeline.files.decode import narrow
from pipeline.files.hashing import parts_of, sha256
from pipeline.files.headers import RunHeader, header_of, read_headers
from pipeline.files.headers.folders import signal_files
from pipeline.files.stamps import Readings, settle
from pipeline.inputs.injection import RUN_EXTENSIONS, Injection
from pipeline.text import Text

_GLANCE_BYTES = 4096
_ORDER_UNSURE = Text(
    "The runs' time stamps contradict the sheet's order, but their dates can be read in two ways, "
    "so the sheet's order was kept. Put the sheet in the order of injection.",
    "数据文件的采集时间与序列表顺序不符，但其日期有两种读法，故仍按序列表顺序处理。请按进样顺序排列序列表。",
)


def split_sample(file: str) -> tuple[str, str]:
    """`batch.wiff#QC 1` as the file and the sample in it."""
    match = re.fullmatch(r"(?i)(.*\.wiff2?)#(.*)", file)
    return (match[1], match[2].strip()) if match else (file, "")


class RunFinder:
    """Finds runs in a batch's folder, and lists each folder only once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def places(self, file: str) -> list[Path]:
        """A path that leads nowhere, as one from the instrument's PC, is looked for by its last part."""
        written = split_sample(file)[0].replace("\\", "/").rstrip("/")
        path = self._folder / written
        from_instrument = re.match(r"[A-Za-z]:/|/", written)
        return [path, self._folder / path.name] if from_instrument else [path]

    def find(self, file: str) -> Path | None:
        """The extension may be left out and the letter case differ. Either slash will do."""
        for path in self.places(file):
            if path.suffix.lower() in RUN_EXTENSIONS and path.exists():
                return path
            listing = self._listing(path.parent)
            for extension in ("", *RUN_EXTENSIONS, ".gz"):
                matches = listing.get((path.name + extension).casefold(), [])
                exact = [entry for entry in matches if entry.name.startswith(path.name)]
                if len(exact or matches) == 1:
                    return (exact or matches)[0]
        return None

    def _listing(self, folder: Path) -> dict[str, list[Path]]:
        if folder not in self._listings:
            listing = defaultdict(list)
            for entry in folder.iterdir() if folder.is_dir() else ():
                listing[narrow(entry.name).casefold()].append(entry)
            self._listings[folder] = listing
        return self._listings[folder]


def with_run_facts(
    folder: Path, injections: Sequence[Injection]
) -> tuple[tuple[Injection, ...], tuple[Text, ...]]:
    """The rows with `acquired`, `instrument` and `same_run_as`, and any doubt about their order.

    A run that is absent or unreadable says nothing here; measuring it reports that.
    """
    finder, runs = RunFinder(folder), dict[str, Path]()
    for row in injections:
        with suppress(OSError, ValueError):
            runs |= {row.file: path} if (path := finder.find(row.file)) else {}
    in_run = {path: read_headers(path) for path in set(runs.values())}
    headers = [
        header_of(in_run[runs[row.file]], split_sample(row.file)[1])
        if row.file in runs
        else RunHeader()
        for row in injections
    ]
    stamps = [
        _with_sheets_date(header.acquired, row)
        for header, row in zip(headers, injections, strict=True)
    ]
    times = settle(stamps)
    dated = [
        replace(row, acquired=time, instrument=header.instrument or row.instrument)
        for row, time, header in zip(injections, times, headers, strict=True)
    ]
    unsure = [stamp[0] for stamp, time in zip(stamps, times, strict=True) if stamp and not time]
    return with_copies(dated, _copies(runs)), () if unsure == sorted(unsure) else (_ORDER_UNSURE,)


def _with_sheets_date(stamp: Readings, row: Injection) -> Readings:
    """The sheet stands in for a run with no stamp, and settles a date that reads in two ways."""
    if not row.acquired:
        return stamp
    agreed = tuple(time for time in stamp if time.date() == row.acquired.date())
    return agreed or stamp or (row.acquired,)


def with_copies(
    injections: Sequence[Injection], copies: Iterable[Sequence[str]]
) -> tuple[Injection, ...]:
    """Fill `same_run_as`, given the groups of files that hold one run."""
    others = {file: tuple(f for f in group if f != file) for group in copies for file in group}
    return tuple(
        replace(row, same_run_as=others[row.file]) if row.file in others else row
        for row in injections
    )


def _copies(runs: dict[str, Path]) -> list[list[str]]:
    """Sizes part most runs, and a glance most of the rest. Only what is left is read in full."""
    parts: dict[str, list[Path]] = {}
    for file, path in runs.items():
        with suppress(OSError):
            parts[file] = (path.is_dir() and signal_files(path)) or parts_of(path)
    groups = alike(parts, lambda file: _sizes(parts[file], split_sample(file)[1]))
    for measure in (_glance, sha256):
        groups = [
            found
            for group in groups
            for found in alike(group, lambda file: tuple(map(measure, parts[file])))  # noqa: B023
        ]
    return groups


def alike(files: Iterable[str], key: Callable[[str], Hashable]) -> list[list[str]]:
    """The groups of two or more files with the same key. A file whose key is None is in none."""
    groups = defaultdict(list)
    for file in files:
        with suppress(OSError):
            groups[key(file)].append(file)
    return [group for found, group in groups.items() if found is not None and len(group) > 1]


def _sizes(parts: Sequence[Path], sample: str) -> Hashable:
    sizes = tuple(part.stat().st_size for part in parts)
    return (sizes, sample.casefold()) if any(sizes) else None


def _glance(path: Path) -> str:
    digest, size = hashlib.sha256(), path.stat().st_size
    with path.open("rb") as file:
        for place in (0, size // 2, max(size - _GLANCE_BYTES, 0)):
            file.seek(place)
            digest.update(file.read(_GLANCE_BYTES))
    return digest.hexdigest()
