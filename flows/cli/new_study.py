"""`toxpeak new-study`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from flows.cli.console import say


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the study.")],
    standard: Literal["sf-t-0063", "ws-t-514"] = "sf-t-0063",
    purpose: Literal["screening", "qualitative", "quantitative"] = "quantitative",
    low: Annotated[float, typer.Option(help="The expected LOQ.")] = 10,
    high: Annotated[float, typer.Option(help="The top of the expected range.")] = 1000,
) -> None:
    """Write an empty study, with its injection plan and its tables to fill in."""
    from pipeline.validation.template import write_empty_study

    for path in write_empty_study(folder, standard, purpose, low, high):
        say(f"Wrote {path}")
    say(f"Fill in the tables, then run: toxpeak validate {folder / 'study.yaml'}")
