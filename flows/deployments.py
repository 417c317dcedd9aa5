"""The deployments, served from this process."""

import asyncio
import os
from contextlib import suppress
from datetime import timedelta
from multiprocessing import parent_process
from threading import Thread
from typing import Any

from prefect.runner import Runner
from prefect.schedules import Cron, Interval, Schedule
from prefect.types.entrypoint import EntrypointType

from flows.batch import batch_flow
from flows.inbox import inbox_flow
from flows.lab_flow import TAG
from flows.reprocess import reprocess_flow
from flows.validate import validate_flow
from pipeline.errors import InputError
from pipeline.messages import message

FLOWS: dict[str, Any] = {
    "batch": batch_flow,
    "inbox": inbox_flow,
    "reprocess": reprocess_flow,
    "validate": validate_flow,
}


def schedule_of(cron: str | None, timezone: str, interval_s: float) -> Schedule:
    from prefect.client.schemas.schedules import CronSchedule

    if cron is None:
        return Interval(timedelta(seconds=interval_s))
    try:
        CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise InputError(
            message(
                '--cron "{cron}" in the time zone "{timezone}" is no schedule. '
                'Write five fields, as "0 6 * * *", and a zone such as Asia/Shanghai.',
                cron=cron,
                timezone=timezone,
            )
        ) from None
    return Cron(cron, timezone=timezone)


def serve_deployments(watching: dict[str, Any], schedule: Schedule | None) -> None:
    """Runs until it is stopped. `watching` holds the inbox flow's parameters.

    The runner gets the flows themselves. Given their names, it would import them from the working
    folder first, where a project may have a `flows` package of its own.
    """
    runner = Runner(pause_on_shutdown=True)
    for name, flow in FLOWS.items():
        more: Any = {"parameters": watching, "schedule": schedule} if name == "inbox" else {}
        runner.add_flow(
            flow.with_options(on_running=[_end_with_serve]),
            name,
            tags=[TAG, name],
            entrypoint_type=EntrypointType.MODULE_PATH,
            **more,
        )
    with suppress(KeyboardInterrupt):
        asyncio.run(runner.start())


def _end_with_serve(flow: object, flow_run: object, state: object) -> None:
    """A run that outlived a killed `serve` would hold its batch while it calls a server that is gone."""

    def wait() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    Thread(target=wait, daemon=True).start()
