"""The options and words that the commands for batches and inboxes share."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.messages import message

InboxArgument = Annotated[
    Path, typer.Argument(help=message("The folder in which each batch arrives as a folder."))
]
ProfileOption = Annotated[
    str | None,
    typer.Option(
        help=message("An integration profile from `toxpeak teach`. Default: the method's.")
    ),
]
LaboratoryOption = Annotated[
    str | None,
    typer.Option(
        help=message(
            "The laboratory.yaml for the reports. Default: the batch's, else the one beside the method."
        )
    ),
]
SettleOption = Annotated[
    float, typer.Option(min=0, help=message("Seconds for which a batch's files must not change."))
]
StallOption = Annotated[
    float, typer.Option(min=0, help=message("Seconds after which an incomplete batch is reported."))
]
QuietOption = Annotated[
    float,
    typer.Option(
        min=0,
        help=message(
            "Seconds without a new run after which a batch with neither a sheet nor a closing "
            "injection is complete."
        ),
    ),
]


def state_word(state: str) -> str:
    return {
        "waiting": message("waiting"),
        "processing": message("processing"),
        "finished": message("finished"),
        "failed": message("failed"),
        "stalled": message("stalled"),
        "signed": message("signed, and left alone"),
        "kept": message("not processed again"),
    }[state]
