"""`toxpeak validate`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli import console
from flows.cli.options import DirectOption, Lang, LangOption
from pipeline.messages import message


def command(
    study: Annotated[Path, typer.Argument(help=message("The study's YAML file."))],
    out: Annotated[
        Path | None, typer.Option(help=message("Default: toxpeak-results/ and the study's name."))
    ] = None,
    direct: DirectOption = False,
    lang: LangOption = Lang.en,
) -> None:
    """Validate a method (SF/T 0063), or establish its detection capability (WS/T 514)."""
    from pipeline.validation.run import checked_study, run_study
    from pipeline.validation.words import name_of

    if direct:
        summary = run_study(study, out, lang.code)
    else:
        checked_study(study)  # faults are refused before any server starts
        with console.through_prefect():
            from flows.validate import validate_flow

            summary = validate_flow(study, out, lang.code)
    console.say_list(message("Failed or still to be done"), summary.open_points)
    console.say_list(message("Remarks"), summary.remarks)
    console.say(message("Outcome: {outcome}.", outcome=name_of(summary.outcome)))
    console.say(message("Report: {path}", path=summary.out / "report.html"))
    raise typer.Exit(console.UNREADABLE if summary.unreadable else 0)
