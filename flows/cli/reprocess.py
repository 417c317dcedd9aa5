"""`toxpeak reprocess`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption, SchedulerOption
from pipeline.messages import message


def command(
    archive: Annotated[
        Path,
        typer.Argument(help=message("The folder with the batches, at any depth. It is only read.")),
    ],
    out: Annotated[
        Path, typer.Option(help=message("Where the new results and the changes go."))
    ] = Path("toxpeak-reprocessed"),
    method: Annotated[
        str | None, typer.Option(help=message("A method in place of each batch's recorded one."))
    ] = None,
    rules: Annotated[
        str | None, typer.Option(help=message("A rule set in place of each batch's recorded one."))
    ] = None,
    results: Annotated[
        Path | None,
        typer.Option(
            exists=True,
            file_okay=False,
            help=message("Where else earlier results are. Default: toxpeak-results."),
        ),
    ] = None,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
    scheduler: SchedulerOption = None,
    profile: Annotated[
        str | None,
        typer.Option(help=message("An integration profile in place of each batch's recorded one.")),
    ] = None,
    laboratory: Annotated[
        str | None,
        typer.Option(help=message("A laboratory.yaml in place of each batch's recorded one.")),
    ] = None,
) -> None:
    """Process archived batches again, and list every verdict and amount that changed."""
    from pipeline.operations.archive import Request, check_request
    from pipeline.operations.changes import account_of
    from pipeline.operations.reprocess import reprocess
    from pipeline.stages.workers import Workers

    console.refuse_dask_without_prefect(direct, scheduler)
    request = Request(out, method, rules, lang.code, profile, laboratory)
    check_request(archive, request)
    with console.progress(None, message("Batches")) as advance:
        if direct:
            summary = reprocess(Workers(), archive, request, results, advance)
        else:
            with console.through_prefect(advance):
                from flows.reprocess import reprocess_flow

                summary = reprocess_flow(
                    archive, out, method, rules, results, lang.code, scheduler, profile, laboratory
                )
    for name, problem in summary.failed.items():
        console.say(
            message("  ! {batch} was not processed: {problem}", batch=name, problem=problem)
        )
    if summary.unreadable:
        console.say(
            message(
                "  ! {count} runs could not be read; see batches.csv.", count=summary.unreadable
            )
        )
    for line in account_of(summary):
        console.say(line)
    raise typer.Exit(console.UNREADABLE if summary.failed or summary.unreadable else 0)
