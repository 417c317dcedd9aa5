"""Keep the trends over an inbox's results current. No fault of theirs reaches a batch."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.messages import message
from pipeline.operations.faults import described
from pipeline.operations.inbox_state import STATES
from pipeline.store.folder import write_whole

if TYPE_CHECKING:
    from pipeline.trends.update import TrendSummary

_REFRESH_S = 3600


def keep_trends(out: Path, update: Callable[[], "TrendSummary"], now: bool) -> Sequence[str]:
    """Update them `now`, or else hourly, which takes in reviews and makes up for a fault.

    Returns what there is to say.
    """
    note = out / STATES / ".trends"
    with suppress(OSError, ValueError):
        if not now and 0 <= time.time() - float(note.read_bytes()) < _REFRESH_S:
            return ()
    try:
        write_whole(note, repr(time.time()).encode(), durable=False)
        summary = update()
    except Exception as error:
        return [
            message(
                "The trends were not updated, and will be tried again within an hour. {problem}",
                problem=described(error),
            )
        ]
    return summary.lines if summary.changed else ()
