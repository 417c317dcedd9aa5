"""`toxpeak serve`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from flows.cli import console
from flows.cli.batch_options import (
    LaboratoryOption,
    ProfileOption,
    QuietOption,
    SettleOption,
    StallOption,
)
from flows.cli.options import Lang, LangOption, MethodOption, SchedulerOption
from pipeline.errors import InputError
from pipeline.messages import joined, message
from pipeline.store.folder import DEFAULT_RESULTS

_DEFAULT_INTERVAL_S = 300


def command(
    inbox: Annotated[
        Path | None, typer.Option(help=message("The inbox to look at on a schedule."))
    ] = None,
    out: Annotated[Path, typer.Option(help=message("Where the inbox's results go."))] = Path(
        DEFAULT_RESULTS
    ),
    method: MethodOption = None,
    cron: Annotated[str | None, typer.Option(help=message('When to look, as "0 6 * * *".'))] = None,
    timezone: Annotated[
        str, typer.Option(help=message("The time zone of --cron, as Asia/Shanghai."))
    ] = "UTC",
    interval: Annotated[
        float | None, typer.Option(min=1, help=message("Seconds between looks. Default: 300."))
    ] = None,
    settle: SettleOption = 60,
    stall: StallOption = 43200,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
    profile: ProfileOption = None,
    laboratory: LaboratoryOption = None,
    quiet_time: QuietOption = 3600,
) -> None:
    """Serve the flows as Prefect deployments, and look at an inbox on a schedule."""
    from flows.session import command_session, configured_server
    from pipeline.operations.inbox import Inbox, check_inbox
    from pipeline.operations.options import in_full

    if cron and interval:
        raise InputError(message("--cron and --interval are two schedules. Give one."))
    if (cron or interval) and inbox is None:
        raise InputError(message("A schedule needs an inbox to look at. Give --inbox."))
    watching: dict[str, Any] = {}
    if inbox:
        check_inbox(Inbox(inbox, out, method, profile=profile, laboratory=laboratory))
        watching = {
            "inbox": str(inbox.resolve()),
            "out": str(out.resolve()),
            "method": in_full(method),
            "lang": lang.code,
            "settle": settle,
            "stall": stall,
            "scheduler": scheduler,
            "profile": in_full(profile),
            "laboratory": in_full(laboratory),
            "quiet_time": quiet_time,
        }
    with command_session(scheduling=True):
        from flows.deployments import FLOWS, schedule_of, serve_deployments

        schedule = schedule_of(cron, timezone, interval or _DEFAULT_INTERVAL_S) if inbox else None
        names = joined(f"{flow.name}/{name}" for name, flow in FLOWS.items())
        console.say(message("Serving {names} at {url}.", names=names, url=configured_server()))
        serve_deployments(watching, schedule)
