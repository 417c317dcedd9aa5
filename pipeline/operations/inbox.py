"""Process each batch in an inbox once it is complete, once for each state of its inputs.

Only a fault in a batch's own files closes it. After any other, it is tried again.
"""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pipeline.errors import InputError, SetupError
from pipeline.files.hashing import parts_of
from pipeline.inputs.batch import Batch
from pipeline.inputs.method_file import load_method
from pipeline.inputs.run_files import RunFinder
from pipeline.messages import joined, message
from pipeline.operations.arrival import SETTLE_S, Inbox, Standing, examine, unlisted_runs
from pipeline.operations.faults import OutageError, described
from pipeline.operations.inbox_state import State, StateFile
from pipeline.operations.options import check_files
from pipeline.operations.up_to_date import (
    has_same_files,
    has_same_method,
    has_same_own_method,
    manifest_in,
)
from pipeline.readers.runs.convert import find_converter
from pipeline.stages.conclude import review_log
from pipeline.stages.publish import Summary
from pipeline.store.folder import BusyError
from pipeline.store.placement import own_folder
from pipeline.store.signatures import LockedError, refuse_if_signed, signatures_on

__all__ = ["Inbox", "News", "check_inbox", "sweep"]

_TRIES_WITHOUT_PAUSE = 3
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 600, 6 * 3600
_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True, slots=True)
class News:
    """A `waiting` batch needs a sheet. A `signed` one has changed, and its results are locked.

    A `kept` one stays finished, although something has changed that its results do not take in.
    """

    batch: str
    kind: Literal["finished", "failed", "stalled", "waiting", "signed", "kept"]
    problem: str = ""
    summary: Summary | None = None


Process = Callable[[Path, Path], Summary]
"""Processes the batch in the first folder into the second."""

Announce = Callable[[News], None]
"""Passes bad news on. If it raises an `OutageError`, it gets that news again at the next look."""


def check_inbox(inbox: Inbox) -> None:
    if not inbox.folder.is_dir():
        raise InputError(
            message(
                "{folder}: there is no such folder. Name the folder that batches arrive in.",
                folder=inbox.folder,
            )
        )
    if inbox.out.resolve() == inbox.folder.resolve():
        raise InputError(
            message(
                "{out}: results would land in the batches' own folders. Choose another --out.",
                out=inbox.out,
            )
        )
    check_files(inbox.profile, inbox.laboratory)
    if inbox.method:
        load_method(inbox.method)


def sweep(
    inbox: Inbox, process: Process, wait: bool = False, announce: Announce = lambda news: None
) -> Iterator[News]:
    """Look at every batch once.

    `wait` is for a look that stands alone: complete batches that have yet to settle get a second
    look, and a fault that still keeps a sound batch from its results is news again.
    """
    settling = []
    for folder in inbox.batches():
        left = yield from _visit(inbox, folder, process, announce, wait)
        if wait and 0 < left <= max(inbox.settle_s, SETTLE_S):
            settling.append((folder, time.time() + left))
    for folder, due in settling:
        time.sleep(max(due - time.time(), 0) + 0.01)
        yield from _visit(inbox, folder, process, announce, wait)


def _visit(
    inbox: Inbox, folder: Path, process: Process, announce: Announce, remind: bool
) -> Generator[News, None, float]:
    """Returns how long the batch has yet to lie still. One that another process holds is its."""
    file, left = StateFile(folder, inbox.out), 0.0
    with file.held() as ours:
        if not ours:
            return 0
        state = file.load()
        try:
            standing = examine(inbox, folder, state)
            news, left = _act(inbox, folder, standing, state, file, process), standing.left_s
        except Exception as error:  # one batch's fault, even ours, must not hold up the others
            news = _after_fault(folder, state, error)
        if news and news.problem:
            news = _if_new(news, state, file, announce)
        file.save(state)
    if remind and not news and state.stage == "open" and state.why and state.why == state.told:
        news = News(folder.name, "failed", state.why)
    yield from [news] if news else []
    return left


def _act(
    inbox: Inbox, folder: Path, standing: Standing, state: State, file: StateFile, process: Process
) -> News | None:
    if standing.batch:
        return _process(inbox, folder, standing.batch, state, file, process)
    if standing.kind in ("unusable", "refused", "signed"):
        return News(folder.name, "signed" if standing.kind == "signed" else "failed", standing.why)
    incomplete = standing.kind in ("empty", "no_sheet", "incomplete")
    if incomplete and time.time() - state.since >= inbox.stall_s:
        why = joined([message("Nothing more arrives."), standing.why], " ")
        return News(folder.name, "stalled", why)
    return News(folder.name, "waiting", standing.why) if standing.kind == "no_sheet" else None


def _process(
    inbox: Inbox, folder: Path, batch: Batch, state: State, file: StateFile, process: Process
) -> News | None:
    _try_reading(batch, whole=state.tries > 0)
    out = own_folder(inbox.out, batch, replace=False)
    state.results, manifest = out.name, manifest_in(out)
    if manifest and not state.tries and has_same_files(manifest, batch):
        if has_same_method(manifest, batch):
            return _keep(folder, state, unlisted_runs(batch))
        if has_same_own_method(manifest, batch) and _is_reviewed(out):
            why = message(
                "A method that it shares has changed since, and its reviewed results were left "
                "alone. To apply the change, use `toxpeak status --retry`."
            )
            return _keep(folder, state, why)
    with _in_results():
        refuse_if_signed(out)
        review_log(out)
    # Counted beforehand, so that a batch that kills the watcher does not come first for ever.
    tries = state.tries
    _count_try(state)
    state.hold_up(message("The last try was interrupted."))
    file.save(state)
    try:
        summary = process(folder, out)
    except (OutageError, BusyError):
        # Results that were written meanwhile have yet to be announced.
        state.tries, state.due = max(tries, int(manifest_in(out) != manifest)), 0
        raise
    state.told = ""
    if state.note_changes(folder):  # the results may mix what the files held before and after
        state.hold_up(message("Its files changed while it was being processed."))
    elif summary.worth_retrying:
        state.hold_up(message("A fault of the disk or share left runs unread."))
    else:
        state.finish(unlisted_runs(batch))
        state.told = state.why
    return News(folder.name, "finished", summary=summary)


def _keep(folder: Path, state: State, remark: str) -> News | None:
    state.finish(remark)
    if remark:
        return News(folder.name, "kept", remark)
    state.told = ""
    return None


def _is_reviewed(out: Path) -> bool:
    with _in_results():
        return bool(signatures_on(out) or review_log(out))


def _count_try(state: State) -> None:
    state.tries += 1
    if (beyond := state.tries - _TRIES_WITHOUT_PAUSE) >= 0:
        state.due = time.time() + min(_FIRST_PAUSE_S * 2 ** min(beyond, 10), _LONGEST_PAUSE_S)


def _try_reading(batch: Batch, whole: bool) -> None:
    """A run that the instrument's software still holds open is waited for, not judged unreadable."""
    finder = RunFinder(batch.folder)
    for run in filter(None, (finder.find(row.file) for row in batch.injections)):
        for part in parts_of(run):
            with part.open("rb", buffering=0) as file:
                while file.read(_BLOCK_BYTES if whole else 1) and whole:
                    pass


@contextmanager
def _in_results() -> Iterator[None]:
    """Mending a results folder changes none of the batch's files, so its faults must not close it."""
    try:
        yield
    except LockedError:
        raise
    except InputError as error:
        raise SetupError(*error.problems) from None


def _after_fault(folder: Path, state: State, error: Exception) -> News | None:
    if isinstance(error, InputError) and not isinstance(error, SetupError | BusyError):
        signed = isinstance(error, LockedError)
        state.stage, state.tries, state.due = "signed" if signed else "refused", 0, 0
        state.had_converter = bool(find_converter())
        state.hold_up(str(error))
        return News(folder.name, "signed" if signed else "failed", str(error))
    state.hold_up(joined([described(error), message("It will be tried again.")], " "))
    return None if isinstance(error, BusyError) else News(folder.name, "failed", state.why)


def _if_new(news: News, state: State, file: StateFile, announce: Announce) -> News | None:
    """Each piece of bad news is given once. On a full disk, which cannot note that, it is not given."""
    is_new = news.problem != state.told
    if is_new or state.unannounced:
        state.told, state.unannounced = str(news.problem), True
        file.save(state)
        with suppress(OutageError):
            announce(news)
            state.unannounced = False
    return news if is_new else None
