"""`toxpeak serve`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from flows.cli.options import Lang, LangOption, MethodOption, SchedulerOption
from flows.cli.watch import SettleOption, StallOption
from pipeline.errors import InputError
from pipeline.store.folder import DEFAULT_RESULTS

_DEFAULT_INTERVAL_S = 300


def command(
    inbox: Annotated[Path | None, typer.Option(help="The inbox to look at on a schedule.")] = None,
    out: Annotated[Path, typer.Option(help="Where the inbox's results go.")] = Path(
        DEFAULT_RESULTS
    ),
    method: MethodOption = None,
    cron: Annotated[str | None, typer.Option(help='When to look, as "0 6 * * *".')] = None,
    timezone: Annotated[
        str, typer.Option(help="The time zone of --cron, as Asia/Shanghai.")
    ] = "UTC",
    interval: Annotated[
        float | None, typer.Option(min=1, help="Seconds between looks. Default: 300.")
    ] = None,
    settle: SettleOption = 60,
    stall: StallOption = 43200,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
) -> None:
    """Serve the Prefect deployments: batch, inbox, reprocess and validate."""
    from flows.session import prefect_session
    from pipeline.operations.inbox import Inbox, check_inbox

    if cron and interval:
        raise InputError("--cron and --interval are two schedules. Give one.")
    if (cron or interval) and inbox is None:
        raise InputError("A schedule needs an inbox to look at. Give --inbox.")
    watching: dict[str, Any] = {}
    if inbox:
        check_inbox(Inbox(inbox, out, method))
        method = str(Path(method).resolve()) if method and Path(method).is_file() else method
        watching = {
            "inbox": str(inbox.resolve()),
            "out": str(out.resolve()),
            "method": method,
            "lang": lang.code,
        }
        watching |= {"settle": settle, "stall": stall, "scheduler": scheduler}
    with prefect_session(scheduling=True):
        from flows.deployments import schedule_of, serve_deployments

        serve_deployments(
            watching,
            schedule_of(cron, timezone, interval or _DEFAULT_INTERVAL_S) if inbox else None,
        )
