"""What the commands print."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pipeline.errors import InputError
from pipeline.messages import in_language, joined, message
from pipeline.text import Language, Text

if TYPE_CHECKING:
    from pipeline.stages.publish import Summary

UNREADABLE = 3
_MOST_LINES = 15


_language: Language = "en"


def language() -> Language:
    """The language that was chosen for this command."""
    return _language


def choose_language(lang: Language) -> None:
    global _language
    _language = lang


def say(text: str | Text = "") -> None:
    """Print a line in the chosen language, without letting users' text steer the terminal."""
    print(printable(in_language(text, _language)), flush=True)


def complain(text: str | Text) -> None:
    """As `say`, to standard error."""
    print(printable(in_language(text, _language)), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", text)


@contextmanager
def progress(total: int | None, label: str) -> Iterator[Callable[[], None]]:
    """A bar on a terminal; nothing in a log."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    label = in_language(label, _language)
    columns = (label, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)


@contextmanager
def through_prefect(on_item: Callable[[], None] = lambda: None) -> Iterator[None]:
    """A Prefect session whose log goes to the server and not to the terminal."""
    from flows.session import command_session

    with command_session(on_item):
        yield


def refuse_dask_without_prefect(direct: bool, scheduler: str | None) -> None:
    if direct and scheduler:
        raise InputError(
            message(
                "--scheduler runs Prefect's tasks on Dask, and --direct runs none. Leave one out."
            )
        )


def say_list(title: str, lines: Sequence[str]) -> None:
    if lines:
        say(message("{title} ({count}):", title=title, count=len(lines)))
    for line in lines[:_MOST_LINES]:
        say("  ! " + line)
    if len(lines) > _MOST_LINES:
        say("  " + message("… and {count} more in the report.", count=len(lines) - _MOST_LINES))


def say_sheet(unused_columns: Sequence[str], doubts: Sequence[str] = ()) -> None:
    """What a sheet holds that was not used, and what it leaves open."""
    if unused_columns:
        columns = joined(unused_columns, "; ")
        say(message("Columns of the sheet that were not used: {columns}.", columns=columns))
    for doubt in doubts:
        say("  ? " + doubt)


def say_summary(summary: "Summary") -> None:
    from pipeline.files.manifest import read_manifest

    manifest, shown = read_manifest(summary.out), summary.attention[:_MOST_LINES]
    doubts = [doubt[manifest["language"]] for doubt in manifest["sheet_doubts"]]
    say_sheet(manifest["unused_columns"], [d for d in doubts if not any(d in s for s in shown)])
    say_list(message("Needs attention"), summary.attention)
    if not summary.attention:
        say(message("Nothing needs attention."))
    for departure in summary.departures:
        say(message("Note: {departure}", departure=departure))
    say(
        message(
            "{injections} injections: {detected} detected, {not_detected} not detected, "
            "{inconclusive} inconclusive.",
            injections=summary.injections,
            **summary.verdicts,
        )
    )
    say(message("Report: {path}", path=summary.report))
