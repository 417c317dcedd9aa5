"""`toxpeak init`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.console import language, say
from pipeline.messages import message


def command(
    batch: Annotated[Path, typer.Argument(help=message("The folder with the runs."))],
    analytes: Annotated[
        Path | None, typer.Option(help=message("A spreadsheet of names, ions and times."))
    ] = None,
) -> None:
    """Draft method.yaml and sequence.csv from the runs in a folder. Nothing is overwritten."""
    from pipeline.drafts.draft import draft_batch

    written, notes = draft_batch(batch, analytes, language())
    for line in (*notes, *(message("Wrote {path}", path=path) for path in written)):
        say(line)
    say(message("Check what is marked GUESS, and then: toxpeak run {batch}", batch=batch))
