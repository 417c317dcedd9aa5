"""`toxpeak status`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.batch_options import InboxArgument, state_word
from flows.cli.options import MethodOption
from pipeline.messages import joined, message
from pipeline.store.folder import DEFAULT_RESULTS


def command(
    inbox: InboxArgument,
    out: Annotated[Path, typer.Option(help=message("The --out of the inbox's watcher."))] = Path(
        DEFAULT_RESULTS
    ),
    method: MethodOption = None,
    retry: Annotated[
        str | None,
        typer.Option(metavar="BATCH", help=message("Have the next look process this batch again.")),
    ] = None,
) -> None:
    """List an inbox's batches, and say why each waits."""
    from pipeline.operations import status
    from pipeline.operations.inbox import Inbox, check_inbox

    watched = Inbox(inbox, out, method)
    check_inbox(watched)
    if retry is not None:
        status.retry(watched, retry)
        console.say(
            message(
                "{batch} will be tried again at the next look. If no watcher is running, "
                "start `toxpeak watch --once`.",
                batch=retry,
            )
        )
        return
    batches = status.inbox_status(watched)
    for batch in batches:
        results = message("Results: {out}", out=batch.results) if batch.results else ""
        console.say(
            message(
                "{batch}: {state}. {why}",
                batch=batch.batch,
                state=state_word(batch.state),
                why=joined([part for part in (batch.why, results) if part], " "),
            )
        )
    if not batches:
        console.say(message("The inbox is empty."))
