"""The trends as a flow, with an event for each new violation."""

from pathlib import Path
from uuid import UUID

from prefect.client.orchestration import get_client
from prefect.events import Event

from flows.announce import summarise
from flows.lab_flow import lab_flow, tag_run
from flows.places import lasting
from pipeline.files.hashing import of_text
from pipeline.text import Language
from pipeline.trends.update import TrendSummary, update_trends
from pipeline.trends.violations import announce_new


@lab_flow("trends", named_after="root", hours=6)
def trends_flow(
    root: str | Path,
    out: str | Path | None = None,
    lang: Language = "en",
    baselines: str | Path | None = None,
) -> TrendSummary:
    """Bring the tables and control charts up to date, and emit an event for each new violation.

    Args:
        root: The folder under which the results are. They are only read.
        out: The folder of the trends. Default: toxpeak-trends in the root.
        lang: The language in which the page opens.
        baselines: A file of stated means and SDs. Default: baselines.yaml in the root.
    """
    tag_run("trends")
    summary = update_trends(
        Path(root), lasting(out) if out else None, lang, Path(baselines) if baselines else None
    )
    if summary.lines:
        summarise("toxpeak-trends", Path(root).resolve().name, summary.lines, ())
    if summary.violations:
        announce_new(summary.out, _send)
    return summary


def _send(violations: list[dict[str, str]]) -> None:
    """`emit_event` only queues an event, and would lose it in an outage. This raises instead."""
    events = [_event(violation).model_dump(mode="json") for violation in violations]
    with get_client(sync_client=True) as client:
        client.request("POST", "/events", json=events).raise_for_status()


def _event(violation: dict[str, str]) -> Event:
    """The resource is the chart. The id is the violation's, so a repeat can be told as one."""
    chart = {key: violation[key] for key in ("method", "instrument", "analyte", "control")}
    resource = {
        "prefect.resource.id": f"toxpeak.chart.{of_text(repr(chart))[:16]}",
        "prefect.resource.name": f"{chart['analyte']} {chart['control']}",
    }
    figures = {
        key: float(violation[key]) if violation[key] else None
        for key in ("value", "mean", "sd", "z")
    }
    return Event.model_validate(
        {
            "id": UUID(violation["id"]),
            "event": "toxpeak.trend.violation",
            "resource": resource | {f"toxpeak.{key}": name for key, name in chart.items()},
            "payload": violation | figures,
        }
    )
