"""`toxpeak trends`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption
from pipeline.messages import message


def command(
    root: Annotated[Path, typer.Argument(help=message("The folder under which the results are."))],
    out: Annotated[
        Path | None, typer.Option(help=message("Default: toxpeak-trends in that folder."))
    ] = None,
    baselines: Annotated[
        Path | None,
        typer.Option(
            help=message("Stated means and SDs of QCs. Default: baselines.yaml in that folder.")
        ),
    ] = None,
    case: Annotated[
        str | None,
        typer.Option(help=message("List the results whose case number or sample holds this text.")),
    ] = None,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help=message("Read every batch again."))
    ] = False,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
) -> None:
    """Keep Parquet tables and control charts of all results under a folder."""
    from pipeline.trends.frames import no_results
    from pipeline.trends.update import update_trends

    with console.progress(None, message("Batches")) as advance:
        summary = update_trends(root, out, lang.code, baselines, rebuild=rebuild, on_batch=advance)
    if not summary.lines:
        raise no_results(root)
    for line in summary.lines:
        console.say(line)
    if case is not None:
        _list_case(summary.out, case)
    # An embedded server takes long to start, and nobody listens to its events.
    elif os.environ.get("PREFECT_API_URL") and not direct:
        with console.through_prefect():
            from flows.trends import trends_flow

            trends_flow(root, out, lang.code, baselines)
    raise typer.Exit(console.UNREADABLE if summary.problems else 0)


def _list_case(trends: Path, text: str) -> None:
    from pipeline.trends.cases import case_lines, find_case

    found = find_case(trends, text)
    if found.empty:
        console.say(message('No case number or sample holds "{text}".', text=text))
    for line in case_lines(found):
        console.say(line)
