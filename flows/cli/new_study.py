"""`toxpeak new-study`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from flows.cli.console import language, say
from pipeline.messages import message


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help=message("Where to write the study."))
    ],
    standard: Annotated[
        Literal["sf-t-0063", "ws-t-514"],
        typer.Option(help=message("The standard that the study follows.")),
    ] = "sf-t-0063",
    purpose: Annotated[
        Literal["screening", "qualitative", "quantitative"],
        typer.Option(help=message("What the method is for (sf-t-0063 only).")),
    ] = "quantitative",
    low: Annotated[float, typer.Option(help=message("The expected LOQ."))] = 10,
    high: Annotated[float, typer.Option(help=message("The top of the expected range."))] = 1000,
) -> None:
    """Write an empty study, with its injection plan and its tables to fill in."""
    from pipeline.validation.template import write_empty_study

    for path in write_empty_study(folder, standard, purpose, low, high, language()):
        say(message("Wrote {path}", path=path))
    study = folder / "study.yaml"
    say(message("Fill in the tables, then run: toxpeak validate {study}", study=study))
