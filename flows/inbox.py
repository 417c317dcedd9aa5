"""One look at an inbox, as a flow to schedule."""

from collections.abc import Iterator
from pathlib import Path

from prefect import flow
from prefect.logging import get_run_logger

from flows.announce import emit
from flows.batch import batch_flow
from pipeline.operations.inbox import Inbox, News, check_inbox, sweep
from pipeline.stages.publish import Summary
from pipeline.store.folder import DEFAULT_RESULTS
from pipeline.text import Language


def sweep_with_flows(
    inbox: Inbox, lang: Language, scheduler: str | None, wait: bool
) -> Iterator[News]:
    """Each batch is a flow run of its own; bad news becomes an event."""

    def process(folder: Path, out: Path) -> Summary:
        return batch_flow(folder, inbox.method, out=out, lang=lang, scheduler=scheduler)

    for news in sweep(inbox, process, wait):
        if news.problem:
            for what in (news.kind, "needs-attention"):
                emit(what, news.batch, {"problem": news.problem[:2000]})
        yield news


@flow(name="toxpeak-inbox", persist_result=False)
def inbox_flow(
    inbox: str | Path,
    out: str | Path = DEFAULT_RESULTS,
    method: str | None = None,
    lang: Language = "en",
    settle: float = 60,
    stall: float = 43200,
    scheduler: str | None = None,
) -> dict[str, str]:
    """Process the batches that are complete, as `toxpeak watch --once` does. Times are in seconds.

    Returns `finished`, `failed` or `stalled` for each batch that there is news of.
    """
    watched, outcomes = Inbox(Path(inbox), Path(out), method, settle, stall), dict[str, str]()
    check_inbox(watched)
    for news in sweep_with_flows(watched, lang, scheduler, wait=True):
        get_run_logger().info("%s %s %s", news.batch, news.kind, news.problem)
        outcomes[news.batch] = news.kind
    return outcomes
