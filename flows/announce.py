"""Tell Prefect what a batch came to: an artifact for people, and events for automations."""

import re
from collections.abc import Sequence

from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from pipeline.files.hashing import of_text
from pipeline.stages.publish import Summary

_MOST_LINES = 50


def announce_batch(summary: Summary) -> None:
    counts = ", ".join(
        f"{count} {verdict.replace('_', ' ')}" for verdict, count in summary.verdicts.items()
    )
    lines = [f"{summary.injections} injections: {counts}.", f"Report: {summary.report}"]
    summarise("toxpeak-batch", summary.batch.name, lines, summary.attention)
    payload = summary.verdicts | {
        "attention": len(summary.attention),
        "unreadable": len(summary.unreadable),
    }
    emit("finished", summary.batch.name, payload | {"report": str(summary.report)})
    if summary.attention:
        emit("needs-attention", summary.batch.name, payload | {"report": str(summary.report)})


def emit(what: str, batch: str, payload: dict[str, object]) -> None:
    """`toxpeak.batch.<what>`."""
    resource = {
        "prefect.resource.id": f"toxpeak.batch.{of_text(batch)[:16]}",
        "prefect.resource.name": batch,
    }
    emit_event(f"toxpeak.batch.{what}", resource, payload=payload)


def summarise(key: str, title: str, lines: Sequence[str], attention: Sequence[str]) -> None:
    parts = [f"# {_as_text(title)}", *map(_as_text, lines)]
    if attention:
        parts += [
            "## Needs attention",
            "\n".join(f"- {_as_text(line)}" for line in attention[:_MOST_LINES]),
        ]
    create_markdown_artifact("\n\n".join(parts), key=key, description=_as_text(title))


def _as_text(text: str) -> str:
    """Users' names must not become Markdown or HTML."""
    return re.sub(r"([\\`*_\[\]<>|#!~&])", r"\\\1", " ".join(text.split()))
