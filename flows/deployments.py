"""The four deployments, served from this process."""

from datetime import timedelta
from typing import Any

from prefect import serve
from prefect.schedules import Cron, Interval, Schedule
from prefect.types.entrypoint import EntrypointType

from flows.batch import batch_flow
from flows.inbox import inbox_flow
from flows.reprocess import reprocess_flow
from flows.validate import validate_flow
from pipeline.errors import InputError


def schedule_of(cron: str | None, timezone: str, interval_s: float) -> Schedule:
    from prefect.client.schemas.schedules import CronSchedule

    if cron is None:
        return Interval(timedelta(seconds=interval_s))
    try:
        CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise InputError(
            f'--cron "{cron}" in the time zone "{timezone}" is no schedule. '
            'Write five fields, as "0 6 * * *", and a zone such as Asia/Shanghai.'
        ) from None
    return Cron(cron, timezone=timezone)


def serve_deployments(watching: dict[str, Any], schedule: Schedule | None) -> None:
    """Runs until it is stopped. `watching` holds the inbox flow's parameters."""
    from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy

    # A look that falls due while the last still works would find nothing to do.
    one_at_a_time = ConcurrencyLimitConfig(
        limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW
    )
    options: dict[str, tuple[Any, dict[str, Any]]] = {
        "batch": (batch_flow, {}),
        "inbox": (
            inbox_flow,
            {"parameters": watching, "schedule": schedule, "concurrency_limit": one_at_a_time},
        ),
        "reprocess": (reprocess_flow, {}),
        "validate": (validate_flow, {}),
    }
    serve(
        *(
            flow.to_deployment(name, entrypoint_type=EntrypointType.MODULE_PATH, **more)
            for name, (flow, more) in options.items()
        )
    )
