"""`toxpeak watch`."""

import gc
import time
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption, MethodOption, SchedulerOption
from pipeline.store.folder import DEFAULT_RESULTS

if TYPE_CHECKING:
    from pipeline.operations.inbox import Inbox, News

SettleOption = Annotated[
    float, typer.Option(min=0, help="Seconds for which a batch's files must not change.")
]
StallOption = Annotated[
    float, typer.Option(min=0, help="Seconds after which an incomplete batch is reported.")
]


def command(
    inbox: Annotated[
        Path, typer.Argument(help="The folder in which each batch arrives as a folder.")
    ],
    out: Annotated[Path, typer.Option(help="Each batch's results go in a folder here.")] = Path(
        DEFAULT_RESULTS
    ),
    method: MethodOption = None,
    settle: SettleOption = 60,
    stall: StallOption = 43200,
    poll: Annotated[float, typer.Option(min=0.05, help="Seconds between looks.")] = 30,
    once: Annotated[
        bool, typer.Option("--once", help="Process what is complete now, and stop.")
    ] = False,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
) -> None:
    """Process each batch in an inbox once it is complete."""
    from pipeline.operations.inbox import Inbox, check_inbox

    console.refuse_dask_without_prefect(direct, scheduler)
    watched, away = Inbox(inbox, out, method, settle, stall), False
    check_inbox(watched)
    with nullcontext() if direct else console.through_prefect():
        console.say(f"Watching {inbox}. Results go to {out}.")
        while True:
            try:
                troubled = [_tell(news) for news in _sweep(watched, direct, lang, scheduler, once)]
                away = False
            except OSError as error:
                if once:
                    raise
                if not away:
                    console.say(f"{error}. Waiting for it to come back.")
                away = True
            if once:
                raise typer.Exit(console.UNREADABLE if any(troubled) else 0)
            gc.collect()
            time.sleep(poll)


def _sweep(
    inbox: "Inbox", direct: bool, lang: Lang, scheduler: str | None, wait: bool
) -> Iterator["News"]:
    if not direct:
        from flows.inbox import sweep_with_flows

        return sweep_with_flows(inbox, lang.code, scheduler, wait)
    from pipeline.inputs.batch import load_batch
    from pipeline.operations.inbox import sweep
    from pipeline.stages.process import process

    return sweep(
        inbox,
        lambda folder, out: process(load_batch(folder, inbox.method), out, lang=lang.code),
        wait,
    )


def _tell(news: "News") -> bool:
    """Returns whether something could not be read."""
    console.say(f"\n{time.strftime('%Y-%m-%d %H:%M:%S')} {news.batch}: {news.kind}. {news.problem}")
    if news.summary:
        console.say_summary(news.summary)
    return bool(news.problem or (news.summary and news.summary.unreadable))
