"""Tell Prefect what a batch came to: a log and an artifact for people, and events for automations."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event
from prefect.logging import get_run_logger

from pipeline.files.hashing import of_text
from pipeline.stages.publish import Summary
from pipeline.text import figure

_MOST_LINES, _MOST_ROWS, _LONGEST_PROBLEM = 50, 300, 2000
_COLUMNS = ("sample", "analyte", "verdict", "amount", "unit", "status")


def announce_batch(summary: Summary) -> None:
    counts = ", ".join(
        f"{count} {verdict.replace('_', ' ')}" for verdict, count in summary.verdicts.items()
    )
    lines = [f"{summary.injections} injections: {counts}.", f"Report: {summary.report}"]
    table = results_table(summary.out / "results.csv")
    summarise("toxpeak-batch", summary.batch.name, lines, summary.attention, table)
    payload = summary.verdicts | {
        "attention": len(summary.attention),
        "unreadable": len(summary.unreadable),
        "report": str(summary.report),
    }
    emit("finished", summary.batch.name, payload)
    if summary.attention:
        emit("needs-attention", summary.batch.name, payload)


def announce_problem(what: str, batch: str, problem: str) -> None:
    """A batch that is only `waiting` needs nobody yet."""
    for event in [what] if what == "waiting" else [what, "needs-attention"]:
        emit(event, batch, {"problem": problem[:_LONGEST_PROBLEM]})


def emit(what: str, batch: str, payload: dict[str, object]) -> None:
    """`toxpeak.batch.<what>`."""
    resource = {
        "prefect.resource.id": f"toxpeak.batch.{of_text(batch)[:16]}",
        "prefect.resource.name": batch,
    }
    emit_event(f"toxpeak.batch.{what}", resource, payload=payload)


def summarise(
    key: str, title: str, lines: Sequence[str], attention: Sequence[str], table: str = ""
) -> None:
    """To the running flow's log, and as its artifact. `table` is in Markdown."""
    log, shown = get_run_logger(), attention[:_MOST_LINES]
    log.info("%s", "\n".join(lines))
    parts = [f"# {_as_text(title)}", *map(_as_text, lines)]
    if shown:
        log.warning("Needs attention:\n%s", "\n".join(shown))
        parts += ["## Needs attention", "\n".join(f"- {_as_text(line)}" for line in shown)]
    parts += ["## Results", table] if table else []
    create_markdown_artifact("\n\n".join(parts), key=key, description=_as_text(title))


def results_table(path: Path) -> str:
    """In Markdown. The negatives come last, and are the first to be left out of a long one."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: row["verdict"] == "not_detected")
    lines = [" | ".join(_COLUMNS), " | ".join(["---"] * len(_COLUMNS))]
    for row in rows[:_MOST_ROWS]:
        row["amount"] = row["amount"] and figure(float(row["amount"]))
        row["verdict"], row["status"] = (row[n].replace("_", " ") for n in ("verdict", "status"))
        lines.append(" | ".join(_as_text(row[name]) for name in _COLUMNS))
    more = len(rows) - _MOST_ROWS
    table = "\n".join(f"| {line} |" for line in lines)
    return f"{table}\n\n{more} more rows are in results.csv." if more > 0 else table


def _as_text(text: str) -> str:
    """Users' names must not become Markdown or HTML."""
    return re.sub(r"([\\`*_\[\]<>|#!~&])", r"\\\1", " ".join(text.split()))
