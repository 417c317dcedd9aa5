"""`toxpeak trends`."""

import os
from pathlib import Path
from typing import Annotated, NoReturn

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
    from pipeline.trends.update import DEFAULT_TRENDS, update_trends

    if case is not None:
        _list_case(root, out or root / DEFAULT_TRENDS, case, rebuild)
    with console.progress(None, message("Batches")) as advance:
        summary = update_trends(root, out, lang.code, baselines, rebuild=rebuild, on_batch=advance)
    if not summary.lines:
        raise no_results(root)
    for line in summary.lines:
        console.say(line)
    # An embedded server takes long to start, and nobody listens to its events.
    if os.environ.get("PREFECT_API_URL") and not direct:
        with console.through_prefect():
            from flows.trends import trends_flow

            trends_flow(root.absolute(), summary.out.absolute(), lang.code, baselines)
    raise typer.Exit(console.UNREADABLE if summary.problems else 0)


def _list_case(root: Path, out: Path, text: str, rebuild: bool) -> NoReturn:
    from pipeline.trends.cases import case_lines, find_case
    from pipeline.trends.folders import find_folders
    from pipeline.trends.names import analyte_names
    from pipeline.trends.update import update_for_search

    with console.progress(None, message("Batches")) as advance:
        problems = update_for_search(root, out, rebuild, advance)
    found = find_case(out, text)
    for line in (*problems, *case_lines(found, analyte_names(find_folders(root)))):
        console.say(line)
    if found.empty:
        console.say(message('No case number or sample holds "{text}".', text=text))
    raise typer.Exit(console.UNREADABLE if problems else 0)
