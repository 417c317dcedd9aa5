"""Process each batch in an inbox once it is complete, once for each state of its inputs.

Only sizes and times as this machine sees them over several looks count: a copied file keeps its old
time stamp, and a share's clock may be wrong.
"""

import json
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from pipeline.errors import InputError, UnreadableRunError
from pipeline.files.hashing import of_text, parts_of
from pipeline.inputs.batch import SEQUENCE_FILES, Batch, files_named, load_batch
from pipeline.inputs.method_file import load_method
from pipeline.operations.up_to_date import has_same_inputs, manifest_in
from pipeline.readers.runs.locate import locate_run
from pipeline.stages.publish import Summary
from pipeline.store.folder import BusyError, write_whole

STATES = ".inbox"
_MOST_TRIES = 5


@dataclass(frozen=True, slots=True)
class Inbox:
    """A batch must lie still for `settle_s`; one that is incomplete for `stall_s` is reported."""

    folder: Path
    out: Path
    method: str | None = None
    settle_s: float = 60
    stall_s: float = 12 * 3600


@dataclass(frozen=True, slots=True)
class News:
    batch: str
    kind: Literal["finished", "failed", "stalled"]
    problem: str = ""
    summary: Summary | None = None


@dataclass(slots=True)
class _State:
    """`closed` once there is nothing to do until the files change. `told` is the last bad news."""

    format: int = 1
    fingerprint: str = ""
    since: float = 0.0
    closed: bool = False
    tries: int = 0
    told: str = ""
    outside: list[str] = field(default_factory=list)


Process = Callable[[Path, Path], Summary]
"""Processes the batch in the first folder into the second."""


def check_inbox(inbox: Inbox) -> None:
    if not inbox.folder.is_dir():
        raise InputError(
            f"{inbox.folder}: there is no such folder. Name the folder that batches arrive in."
        )
    if inbox.out.resolve() == inbox.folder.resolve():
        raise InputError(
            f"{inbox.out}: results would land in the batches' own folders. Choose another --out."
        )
    if inbox.method:
        load_method(inbox.method)


def sweep(inbox: Inbox, process: Process, wait: bool = False) -> Iterator[News]:
    """Look at every batch once. With `wait`, complete ones that have yet to settle get a second look."""
    folders = [path for path in sorted(inbox.folder.iterdir()) if _may_be_batch(path, inbox)]
    settling = []
    for folder in folders:
        left = yield from _visit(inbox, folder, process)
        settling += [(folder, time.time() + left)] if left else []
    for folder, due in settling if wait else ():
        time.sleep(max(due - time.time(), 0) + 0.01)
        yield from _visit(inbox, folder, process)


def _may_be_batch(path: Path, inbox: Inbox) -> bool:
    return (
        not path.name.startswith(".")
        and path.is_dir()
        and not inbox.out.resolve().is_relative_to(path.resolve())
    )


def _visit(inbox: Inbox, folder: Path, process: Process) -> Generator[News, None, float]:
    """Returns how long a complete batch has yet to lie still. One that another process holds is its."""
    from filelock import FileLock, Timeout

    path = inbox.out / STATES / f"{folder.name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(Timeout), FileLock(path.with_suffix(".lock"), timeout=0):
        state = _load(path)
        before = asdict(state)
        news, left = _advance(inbox, folder, state, process)
        if news and news.problem:
            is_new, state.told = news.problem != state.told, news.problem
            news = news if is_new else None
        if asdict(state) != before:
            write_whole(path, json.dumps(asdict(state)).encode())
        yield from [news] if news else []
        return left
    return 0


def _load(path: Path) -> _State:
    """A state that is lost does no harm: the results' own manifest says what was processed."""
    try:
        return _State(**json.loads(path.read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return _State()


def _advance(
    inbox: Inbox, folder: Path, state: _State, process: Process
) -> tuple[News | None, float]:
    try:
        if not _is_still(folder, state) or not state.closed:
            return _when_ready(inbox, folder, state, process)
    except BusyError:
        pass
    except OSError as error:  # a share that is away, a full disk: worth another try
        return News(folder.name, "failed", f"{error}. It will be tried again."), 0
    except Exception as error:  # one batch's fault, even one of ours, must not hold up the others
        state.closed = True
        return News(
            folder.name, "failed", str(error) if isinstance(error, InputError) else repr(error)
        ), 0
    return None, 0


def _is_still(folder: Path, state: _State) -> bool:
    """Whether the batch's files are as at the last look. If not, its clock starts again."""
    files = [
        part
        for path in (folder, *map(Path, state.outside))
        if path.exists()
        for part in parts_of(path)
    ]
    facts = [(str(file), stat.st_size, stat.st_mtime_ns) for file in files if (stat := file.stat())]
    fingerprint = of_text(json.dumps(facts))
    if fingerprint == state.fingerprint and state.since <= time.time():
        return True
    state.fingerprint, state.since, state.closed, state.tries = fingerprint, time.time(), False, 0
    return False


def _when_ready(
    inbox: Inbox, folder: Path, state: _State, process: Process
) -> tuple[News | None, float]:
    if not files_named(folder, SEQUENCE_FILES):
        return _if_stalled(inbox, folder, state, ["sequence.csv"]), 0
    try:
        batch = load_batch(folder, inbox.method)
    except InputError:
        _watch_too(folder, state, [Path(inbox.method)] if inbox.method else [])
        if left := _left_to_settle(inbox, state):  # the sheet may be half copied
            return None, left
        raise
    runs, missing = _runs(batch)
    _watch_too(folder, state, [*batch.sources.values(), *runs])
    if missing:
        return _if_stalled(inbox, folder, state, missing), 0
    if left := _left_to_settle(inbox, state):
        return None, left
    out = inbox.out / folder.name
    manifest = manifest_in(out)
    if manifest and not state.tries and has_same_inputs(manifest, batch):
        state.closed = True
        return None, 0
    summary = process(folder, out)
    state.tries, state.told = state.tries + 1, ""
    state.closed = not summary.worth_retrying or state.tries >= _MOST_TRIES
    return News(folder.name, "finished", summary=summary), 0


def _left_to_settle(inbox: Inbox, state: _State) -> float:
    return max(state.since + inbox.settle_s - time.time(), 0)


def _watch_too(folder: Path, state: _State, paths: list[Path]) -> None:
    outside = sorted(
        {
            str(path.resolve())
            for path in paths
            if not path.resolve().is_relative_to(folder.resolve())
        }
    )
    if outside != state.outside:
        state.outside = outside
        _is_still(folder, state)


def _runs(batch: Batch) -> tuple[list[Path], list[str]]:
    found, missing = [], []
    for row in batch.injections:
        try:
            found.append(locate_run(batch.folder, row.file))
        except UnreadableRunError:
            missing.append(row.file)
    return found, missing


def _if_stalled(inbox: Inbox, folder: Path, state: _State, missing: list[str]) -> News | None:
    if time.time() - state.since < inbox.stall_s:
        return None
    names = ", ".join(missing[:5]) + (f" and {len(missing) - 5} more" if len(missing) > 5 else "")
    return News(
        folder.name,
        "stalled",
        f"Nothing more arrives, and it lacks {names}. Copy that, or correct the sheet.",
    )
