"""The options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer

from pipeline.messages import message
from pipeline.text import Language


class Lang(StrEnum):
    en = "en"
    zh = "zh"

    @property
    def code(self) -> Language:
        return "zh" if self is Lang.zh else "en"


MethodOption = Annotated[
    str | None,
    typer.Option(
        "--method",
        help=message(
            "A method file, or sf-t-0166 or gb-t-39880. Default: the batch's method.yaml."
        ),
    ),
]
DirectOption = Annotated[
    bool, typer.Option("--direct", help=message("Run the same stages without Prefect."))
]
LangOption = Annotated[
    Lang,
    typer.Option(
        "--lang",
        case_sensitive=False,
        show_default=False,
        help=message(
            "The language of messages and reports. Default: TOXPEAK_LANG, else the system's."
        ),
    ),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        "--scheduler", help=message("The address of a Dask scheduler, as tcp://host:8786.")
    ),
]
