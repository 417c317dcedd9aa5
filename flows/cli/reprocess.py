"""`toxpeak reprocess`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption, SchedulerOption


def command(
    archive: Annotated[
        Path, typer.Argument(help="The folder with the batches, at any depth. It is only read.")
    ],
    out: Annotated[Path, typer.Option(help="Where the new results and the changes go.")] = Path(
        "toxpeak-reprocessed"
    ),
    method: Annotated[
        str | None, typer.Option(help="A method in place of each batch's recorded one.")
    ] = None,
    rules: Annotated[
        str | None, typer.Option(help="A rule set in place of each batch's recorded one.")
    ] = None,
    results: Annotated[
        Path | None,
        typer.Option(
            exists=True,
            file_okay=False,
            help="Where else earlier results are. Default: toxpeak-results.",
        ),
    ] = None,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
) -> None:
    """Process archived batches again, and list every verdict and amount that changed."""
    from pipeline.operations.archive import Request, check_request
    from pipeline.operations.reprocess import reprocess
    from pipeline.stages.workers import Workers

    console.refuse_dask_without_prefect(direct, scheduler)
    request = Request(out, method, rules, lang.code)
    check_request(archive, request)
    with console.progress(None, "Batches") as advance:
        if direct:
            summary = reprocess(Workers(), archive, request, results, advance)
        else:
            with console.through_prefect(advance):
                from flows.reprocess import reprocess_flow

                summary = reprocess_flow(archive, out, method, rules, results, lang.code, scheduler)
    for name, problem in summary.failed.items():
        console.say(f"  ! {name} was not processed: {problem}")
    if summary.unreadable:
        console.say(f"  ! {summary.unreadable} runs could not be read; see batches.csv.")
    console.say(
        f"{summary.batches} batches, {summary.compared} with earlier results: "
        f"{summary.changed_verdicts} verdicts and {summary.changed_amounts} amounts changed."
    )
    console.say(f"Changes: {summary.out / 'changes.html'}")
    raise typer.Exit(console.UNREADABLE if summary.failed or summary.unreadable else 0)
