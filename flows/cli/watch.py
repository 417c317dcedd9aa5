"""`toxpeak watch`."""

import gc
import time
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli import console
from flows.cli.batch_options import (
    InboxArgument,
    LaboratoryOption,
    ProfileOption,
    QuietOption,
    SettleOption,
    StallOption,
    state_word,
)
from flows.cli.options import DirectOption, Lang, LangOption, MethodOption, SchedulerOption
from pipeline.messages import joined, message
from pipeline.store.folder import DEFAULT_RESULTS

if TYPE_CHECKING:
    from pipeline.operations.inbox import Inbox, News
    from pipeline.trends.update import TrendSummary


def command(
    inbox: InboxArgument,
    out: Annotated[
        Path, typer.Option(help=message("Each batch's results go in a folder here."))
    ] = Path(DEFAULT_RESULTS),
    method: MethodOption = None,
    settle: SettleOption = 60,
    stall: StallOption = 43200,
    poll: Annotated[float, typer.Option(min=0.05, help=message("Seconds between looks."))] = 30,
    once: Annotated[
        bool, typer.Option("--once", help=message("Process what is complete now, and stop."))
    ] = False,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
    profile: ProfileOption = None,
    laboratory: LaboratoryOption = None,
    quiet_time: QuietOption = 3600,
) -> None:
    """Process each batch in an inbox once it is complete."""
    from pipeline.operations.faults import described
    from pipeline.operations.inbox import Inbox, check_inbox

    console.refuse_dask_without_prefect(direct, scheduler)
    watched = Inbox(inbox, out, method, settle, stall, profile, laboratory, quiet_time)
    check_inbox(watched)
    away, first = False, True
    with nullcontext() if direct else console.through_prefect():
        console.say(message("Watching {inbox}. Results go to {out}.", inbox=inbox, out=out))
        while True:
            try:
                told = [_tell(news) for news in _sweep(watched, direct, lang, scheduler, once)]
                finished = any(news.summary for news in told)
                _keep_trends(out, direct, lang, now=first or finished)
                away = first = False
            except OSError as error:
                if once:
                    raise
                if not away:
                    waiting = message("Waiting for it to come back.")
                    console.say(joined([described(error), waiting], " "))
                if not (away or direct):
                    from flows.announce import emit

                    emit("needs-attention", inbox.absolute().name, {"problem": described(error)})
                away = True
            if once:
                raise typer.Exit(console.UNREADABLE if any(map(_is_trouble, told)) else 0)
            gc.collect()
            time.sleep(poll)


def _sweep(
    inbox: "Inbox", direct: bool, lang: Lang, scheduler: str | None, wait: bool
) -> Iterator["News"]:
    if not direct:
        from flows.inbox import sweep_with_flows

        return sweep_with_flows(inbox, lang.code, scheduler, wait)
    from pipeline.operations.inbox import sweep
    from pipeline.stages.process import process
    from pipeline.stages.workers import useful_processes

    return sweep(
        inbox,
        lambda folder, out: process(
            inbox.load(folder), out, lang=lang.code, workers=useful_processes(folder)
        ),
        wait,
    )


def _keep_trends(out: Path, direct: bool, lang: Lang, now: bool) -> None:
    from pipeline.operations.inbox_trends import keep_trends

    def update() -> "TrendSummary":
        if direct:
            from pipeline.trends.update import update_trends

            return update_trends(out, lang=lang.code)
        from flows.inbox import trends_with_flow

        return trends_with_flow(out, lang.code)

    for line in keep_trends(out, update, now):
        console.say(line)


def _tell(news: "News") -> "News":
    console.say()
    console.say(
        message(
            "{time} {batch}: {state}. {why}",
            time=time.strftime("%Y-%m-%d %H:%M:%S"),
            batch=news.batch,
            state=state_word(news.kind),
            why=news.problem,
        )
    )
    if news.summary:
        console.say_summary(news.summary)
    return news


def _is_trouble(news: "News") -> bool:
    return news.kind in ("failed", "stalled") or bool(news.summary and news.summary.unreadable)
