"""The options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer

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
        help="A method file, or sf-t-0166 or gb-t-39880. Default: the batch's method.yaml.",
    ),
]
DirectOption = Annotated[
    bool, typer.Option("--direct", help="Run the same stages without Prefect.")
]
LangOption = Annotated[
    Lang, typer.Option("--lang", case_sensitive=False, help="The language of the reports.")
]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", help="The address of a Dask scheduler, as tcp://host:8786."),
]
