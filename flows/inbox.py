"""One look at an inbox, as a flow to schedule."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from prefect.logging import get_run_logger

from flows.announce import announce_problem
from flows.batch import batch_flow, record_failure
from flows.lab_flow import PartlyFailedError, lab_flow, tag_run
from flows.looks import only_look
from flows.places import lasting
from flows.running import check_cluster
from flows.session import check_server, outage_named
from pipeline.operations.arrival import QUIET_S, SETTLE_S, STALL_S
from pipeline.operations.faults import OutageError
from pipeline.operations.inbox import Inbox, News, check_inbox, sweep
from pipeline.operations.inbox_trends import keep_trends
from pipeline.stages.publish import Summary
from pipeline.store.folder import DEFAULT_RESULTS
from pipeline.text import Language

if TYPE_CHECKING:
    from pipeline.trends.update import TrendSummary


def sweep_with_flows(
    inbox: Inbox, lang: Language, scheduler: str | None, wait: bool
) -> Iterator[News]:
    """Each batch is a flow run of its own, also one that fails before it starts."""
    started: set[str] = set()
    outage: OutageError | None = None  # one wait for a service that is away is enough for a look

    def process(folder: Path, out: Path) -> Summary:
        nonlocal outage
        if outage:
            raise outage
        try:
            check_server()
            if scheduler:
                check_cluster(scheduler)
            started.add(folder.name)
            with outage_named():
                return batch_flow(
                    folder,
                    inbox.method,
                    out=out,
                    lang=lang,
                    scheduler=scheduler,
                    profile=inbox.profile,
                    laboratory=inbox.laboratory,
                )
        except OutageError as error:
            outage = error
            raise

    def announce(news: News) -> None:
        check_server()
        if news.kind != "failed":
            announce_problem(news.kind, news.batch, news.problem)
        elif news.batch not in started:  # else its flow run has said so
            record_failure(inbox.folder / news.batch, news.problem)

    return sweep(inbox, process, wait, announce)


def trends_with_flow(out: Path, lang: Language) -> "TrendSummary":
    from flows.trends import trends_flow

    check_server()
    return trends_flow(out, lang=lang)


@lab_flow("inbox", named_after="inbox", hours=48)
def inbox_flow(
    inbox: str | Path,
    out: str | Path = DEFAULT_RESULTS,
    method: str | None = None,
    lang: Language = "en",
    settle: float = SETTLE_S,
    stall: float = STALL_S,
    scheduler: str | None = None,
    profile: str | None = None,
    laboratory: str | None = None,
    quiet_time: float = QUIET_S,
) -> dict[str, str]:
    """Process the batches that are complete, as `toxpeak watch --once` does.

    It returns `finished`, `failed`, `stalled`, `waiting`, `signed` or `kept` for each batch that
    there is news of. If a batch fails, the others are still processed, and the run ends as Failed.

    Args:
        inbox: The folder in which each batch arrives as a folder.
        out: Each batch's results go in a folder here.
        method: A method file, or sf-t-0166 or gb-t-39880. Default: each batch's method.yaml.
        lang: The language of the reports.
        settle: Seconds for which a batch's files must not change.
        stall: Seconds after which an incomplete batch is reported.
        scheduler: The address of a Dask scheduler, as tcp://host:8786.
        profile: An integration profile from `toxpeak teach`. Default: the method's.
        laboratory: The laboratory.yaml for the reports. Default: the batch's, else the method's.
        quiet_time: Seconds without a new run after which a batch with neither a sheet nor a closing
            injection is complete.
    """
    tag_run("inbox")
    log, outcomes = get_run_logger(), dict[str, str]()
    watched = Inbox(
        Path(inbox), lasting(out), method, settle, stall, profile, laboratory, quiet_time
    )
    check_inbox(watched)
    with only_look(watched) as is_ours:
        if not is_ours:
            log.info("An earlier look is still at work.")
            return outcomes
        for news in sweep_with_flows(watched, lang, scheduler, wait=True):
            tell = log.warning if news.problem else log.info
            tell("%s: %s. %s", news.batch, news.kind, news.problem)
            outcomes[news.batch] = news.kind
        update = partial(trends_with_flow, watched.out, lang)
        for line in keep_trends(watched.out, update, now="finished" in outcomes.values()):
            log.info("%s", line)
    if failed := [batch for batch, kind in outcomes.items() if kind == "failed"]:
        raise PartlyFailedError(f"Not processed: {', '.join(failed)}.", outcomes)
    return outcomes
