"""Say where each batch in an inbox stands, and have one tried again."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.errors import InputError, suggest
from pipeline.messages import message
from pipeline.operations.arrival import Inbox, examine
from pipeline.operations.faults import described
from pipeline.operations.inbox_state import STATES, StateFile
from pipeline.store.signatures import refuse_if_signed

_LOOK_S = 1  # a watcher holds each batch for a moment at every look
_STATES = {
    "empty": "waiting",
    "no_sheet": "waiting",
    "incomplete": "waiting",
    "settling": "waiting",
    "paused": "waiting",
    "ready": "waiting",
    "unusable": "failed",
    "refused": "failed",
}


@dataclass(frozen=True, slots=True)
class BatchStatus:
    """`state` is `waiting`, `processing`, `finished`, `failed` or `signed`."""

    batch: str
    state: str
    why: str = ""
    results: Path | None = None


def inbox_status(inbox: Inbox) -> list[BatchStatus]:
    """Each batch is examined as the last watcher would, with `inbox`'s settings if there was none."""
    return [_status(inbox, folder) for folder in inbox.batches()]


def _status(inbox: Inbox, folder: Path) -> BatchStatus:
    file = StateFile(folder, inbox.out)
    if (inbox.out / STATES).is_dir():
        with suppress(PermissionError), file.held(_LOOK_S) as free:  # a reader may only look
            if not free:
                return BatchStatus(folder.name, "processing")
    state = file.load()
    seen = bool(state.fingerprint)
    try:
        standing = examine(replace(inbox, **state.settings), folder, state)
    except OSError as error:
        return BatchStatus(folder.name, "waiting", described(error))
    why = standing.why
    if standing.kind == "settling" and not seen:
        why = message("No watcher with results in {out} has seen it yet.", out=inbox.out)
    elif standing.kind == "ready":
        why = why or message("It is complete, and a watcher will take it at its next look.")
    results = inbox.out / state.results if standing.kind in ("finished", "signed") else None
    if results and not results.is_dir():
        gone = message("Its results are no longer in {out}. --retry makes them again.", out=results)
        return BatchStatus(folder.name, "finished", gone)
    return BatchStatus(folder.name, _STATES.get(standing.kind, standing.kind), why, results)


def retry(inbox: Inbox, name: str) -> None:
    """The next look processes the batch, if it is complete, although its files have not changed."""
    folders = {folder.name: folder for folder in inbox.batches()}
    folder = folders.get(Path(name).name)
    if folder is None:
        raise InputError(
            message(
                '{inbox}: there is no batch "{name}". {cure}',
                inbox=inbox.folder,
                name=name,
                cure=suggest(name, folders) if folders else message("The inbox is empty."),
            )
        )
    file = StateFile(folder, inbox.out)
    with file.held(_LOOK_S) as ours:
        if not ours:
            raise InputError(message("{batch}: it is being processed. Wait for that.", batch=name))
        state = file.load()
        if state.results:
            refuse_if_signed(inbox.out / state.results)
        state.reopen()
        state.tries, state.told = 1, ""
        file.save(state)
