"""`toxpeak verify`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.console import say

DIFFERENT = 1
BatchOption = Annotated[
    Path | None, typer.Option(help="Where the batch is now, if it moved apart from its results.")
]


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")],
    batch: BatchOption = None,
) -> None:
    """Check inputs, outputs and the review log against their recorded hashes."""
    from pipeline.store.verify import verify

    found = verify(folder, batch)
    for line in (*found.differences, *found.notes):
        say(line)
    if found.differences:
        say(
            f"{len(found.differences)} of {found.checked} files and log entries differ from the record."
        )
        raise typer.Exit(DIFFERENT)
    say(f"All {found.checked} files and log entries are as recorded.")
