"""`toxpeak verify`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.console import say
from pipeline.messages import message

DIFFERENT = 1
BatchOption = Annotated[
    Path | None,
    typer.Option(help=message("Where the batch is now, if it moved apart from its results.")),
]


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help=message("A results folder."))],
    batch: BatchOption = None,
    keys: Annotated[
        Path | None,
        typer.Option(
            help=message("The laboratory's folder of keys. Each signature must be by one of them.")
        ),
    ] = None,
) -> None:
    """Check inputs, outputs, the review log and the signatures against their recorded hashes."""
    from pipeline.store.verify import verify

    found = verify(folder, batch, keys)
    for line in (*found.differences, *found.notes):
        say(line)
    if found.differences:
        say(
            message(
                "{count} of {total} files and log entries differ from the record.",
                count=len(found.differences),
                total=found.checked,
            )
        )
        raise typer.Exit(DIFFERENT)
    say(message("All {total} files and log entries are as recorded.", total=found.checked))
