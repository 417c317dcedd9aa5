"""What watchers remember of each batch between looks, in `.inbox` beside the results.

Only sizes and times as this machine sees them over several looks count: a copied file keeps its old
time stamp, and a share's clock may be wrong.
"""

import json
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from pipeline.errors import SetupError
from pipeline.files.hashing import of_text, parts_of
from pipeline.messages import as_message, as_text, message
from pipeline.store.folder import write_whole
from pipeline.text import Text

STATES = ".inbox"
FORMAT = 2
_MOST_TRIES_OF_FORMAT_1 = 5


@dataclass(slots=True)
class State:
    """A batch is `finished` or `refused` until its files change, `signed` until it is reopened.

    Its files, and those in `outside`, have had this `fingerprint` `since` then. After `tries` that
    came to nothing, the next is `due`. `problem` is why it waits, or what its results leave out.
    `told` is the last bad news, which is `unannounced` while Prefect is away. `settings` are the
    last watcher's, and `results` is the name of the batch's results folder. `had_converter` is as
    of its refusal.
    """

    format: int = FORMAT
    inbox: str = ""
    fingerprint: str = ""
    since: float = 0.0
    outside: list[str] = field(default_factory=list)
    stage: Literal["open", "finished", "refused", "signed"] = "open"
    tries: int = 0
    due: float = 0.0
    problem: dict[str, str] = field(default_factory=dict)
    told: str = ""
    unannounced: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    results: str = ""
    had_converter: bool = False

    @property
    def why(self) -> str:
        return as_message(Text(**self.problem)) if self.problem else ""

    def hold_up(self, problem: str) -> None:
        self.problem = asdict(as_text(problem))

    def reopen(self) -> None:
        self.stage, self.due, self.problem = "open", 0.0, {}

    def finish(self, remark: str) -> None:
        self.stage, self.tries, self.due = "finished", 0, 0.0
        self.problem = asdict(as_text(remark)) if remark else {}

    def note_changes(self, folder: Path) -> bool:
        """If the batch's files are not as at the last look, its clock starts again."""
        fingerprint = _fingerprint(folder, self.outside)
        if changed := fingerprint != self.fingerprint:
            self.fingerprint, self.since = fingerprint, time.time()
            self.tries = min(self.tries, 1)
            self.reopen()
        self.since = min(self.since, time.time())
        return changed

    def watch_too(self, folder: Path, paths: Iterable[Path]) -> None:
        """Inputs that lie elsewhere count as the batch's files."""
        outside = _from(folder, paths)
        if outside != self.outside:
            self.outside = outside
            self.note_changes(folder)


def _from(folder: Path, paths: Iterable[Path]) -> list[str]:
    """The ways from a folder to the paths outside it: the same, however the share is mounted."""
    folder, ways = folder.resolve(), set()
    for path in map(Path.resolve, paths):
        if not path.is_relative_to(folder):
            same_drive = path.drive == folder.drive
            ways.add(Path(os.path.relpath(path, folder) if same_drive else path).as_posix())
    return sorted(ways)


def _fingerprint(folder: Path, outside: Iterable[str]) -> str:
    folder = folder.resolve()
    paths = [folder, *((folder / way).resolve() for way in outside)]
    facts = [
        (file.relative_to(folder).as_posix() if path == folder else file.name, *_stamp(file))
        for path in paths
        if path.exists()
        for file in parts_of(path)
    ]
    return of_text(json.dumps(facts))


def _stamp(file: Path) -> tuple[int, int]:
    """A temporary file of the program that copies may be gone by now."""
    try:
        stat = file.stat()
    except FileNotFoundError:
        return 0, 0
    return stat.st_size, stat.st_mtime_ns


class StateFile:
    """Of the batch in `folder`. Inboxes that share `out` keep their namesakes' states apart."""

    def __init__(self, folder: Path, out: Path) -> None:
        self._folder, self._out = folder, out
        self._plain = self._path = out / STATES / f"{folder.name}.json"
        self._saved: dict[str, Any] = {}

    @contextmanager
    def held(self, wait_s: float = 0) -> Iterator[bool]:
        """Gives False if another process has the batch. The system frees it if that one dies."""
        from filelock import FileLock, Timeout

        self._plain.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._plain.with_suffix(".lock"))
        with suppress(Timeout):
            lock.acquire(wait_s)
        try:
            yield lock.is_locked
        finally:
            lock.release()

    def load(self) -> State:
        """A state that is lost does no harm: the results' own manifest says what was processed."""
        inbox = self._folder.parent.resolve()
        apart = self._plain.with_name(f"{self._folder.name}~{of_text(str(inbox))[:8]}.json")
        other = str(_read(self._plain).get("inbox", ""))
        taken = other and Path(other).is_dir() and not inbox.samefile(other)
        self._path = apart if taken or apart.exists() else self._plain
        self._saved = stored = _read(self._path)
        try:
            if stored.get("format", FORMAT) > FORMAT:
                raise SetupError(
                    message(
                        "{path}: a later toxpeak has watched this inbox. Install that one.",
                        path=self._path,
                    )
                )
            state = self._of_format_1(stored) if stored.get("format") == 1 else State(**stored)
        except (TypeError, KeyError):
            state = State()
        state.inbox = state.inbox if state.inbox and Path(state.inbox).is_dir() else str(inbox)
        return state

    def save(self, state: State) -> None:
        if (stored := asdict(state)) != self._saved:
            write_whole(self._path, json.dumps(stored).encode())
            self._saved = stored

    def _of_format_1(self, stored: dict[str, Any]) -> State:
        """It closed a batch for any fault, so only one that ended well stays closed."""
        outside = [Path(path) for path in stored["outside"]]
        state = State(outside=_from(self._folder, outside), told=stored["told"])
        state.results = self._folder.name
        if stored["fingerprint"] in self._fingerprints_of_format_1(outside):
            state.fingerprint = _fingerprint(self._folder, state.outside)
            state.since = float(stored["since"])
            gave_up = stored["tries"] >= _MOST_TRIES_OF_FORMAT_1
            if stored["closed"] and not stored["told"] and not gave_up:
                state.stage = "finished"
            else:
                state.tries = min(stored["tries"], 1)
        return state

    def _fingerprints_of_format_1(self, outside: list[Path]) -> Iterator[str]:
        """They depend on how the watcher spelt the inbox's path."""
        whole = self._folder.resolve()
        spellings = [self._folder, whole, *(whole.relative_to(above) for above in whole.parents)]
        inside = [(file.relative_to(whole), _stamp(file)) for file in parts_of(whole)]
        others = [(str(f), *_stamp(f)) for path in outside if path.exists() for f in parts_of(path)]
        for spelling in spellings:
            facts = [(str(spelling / name), *stamp) for name, stamp in inside]
            yield of_text(json.dumps(facts + others))


def _read(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}
