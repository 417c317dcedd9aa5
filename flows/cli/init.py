"""`toxpeak init`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.console import say


def command(
    batch: Annotated[Path, typer.Argument(help="The folder with the runs.")],
    analytes: Annotated[
        Path | None, typer.Option(help="A spreadsheet of names, ions and times.")
    ] = None,
) -> None:
    """Draft method.yaml and sequence.csv from the runs in a folder. Nothing is overwritten."""
    from pipeline.drafts.draft import draft_batch

    written, notes = draft_batch(batch, analytes)
    for line in (*notes, *(f"Wrote {path}" for path in written)):
        say(line)
    say(
        f"Check what is marked GUESS, fill in names, types and concentrations, then: toxpeak run {batch}"
    )
