"""Let scheduled looks at an inbox take turns.

They do so by a file lock, which the system frees when a process dies. A deployment's concurrency
limit would stay taken for minutes.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from uuid import UUID

from filelock import FileLock, Timeout
from prefect import get_client
from prefect.client.schemas.filters import (
    FlowRunFilter,
    FlowRunFilterId,
    FlowRunFilterParentFlowRunId,
)
from prefect.context import FlowRunContext
from prefect.states import Crashed

from pipeline.files.hashing import of_text
from pipeline.operations.inbox import Inbox
from pipeline.operations.inbox_state import STATES


@contextmanager
def only_look(inbox: Inbox) -> Iterator[bool]:
    """Gives False while another deployment's run is at work. Runs called from Python may overlap."""
    context = FlowRunContext.get()
    if not (context and context.flow_run and context.flow_run.deployment_id):
        yield True
        return
    note = inbox.out / STATES / f".look-{of_text(str(inbox.folder.resolve()))[:8]}"
    note.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(f"{note}.lock")
    with suppress(Timeout):
        lock.acquire(0)
    if not lock.is_locked:
        yield False
        return
    try:
        with suppress(FileNotFoundError, ValueError):
            _mark_crashed(UUID(note.read_text(encoding="ascii")))
        note.write_text(str(context.flow_run.id), encoding="ascii")
        yield True
        note.unlink()
    finally:
        lock.release()


def _mark_crashed(look: UUID) -> None:
    """A look that was killed, and the batch that it worked on, would show as Running for ever."""
    with get_client(sync_client=True) as client:
        for runs in (
            FlowRunFilter(parent_flow_run_id=FlowRunFilterParentFlowRunId(any_=[look])),
            FlowRunFilter(id=FlowRunFilterId(any_=[look])),
        ):
            for run in client.read_flow_runs(flow_run_filter=runs):
                if run.state and not run.state.is_final():
                    state: Any = Crashed(message="Its process ended. The next look does its work.")
                    client.set_flow_run_state(run.id, state, force=True)
