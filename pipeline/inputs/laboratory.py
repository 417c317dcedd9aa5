"""`laboratory.yaml`: what the head of a case report says of the laboratory."""

from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field

from pipeline.errors import InputError
from pipeline.files.yaml_file import read_yaml
from pipeline.inputs.documents import parse_document
from pipeline.inputs.schema import FormatOne, Section
from pipeline.messages import message
from pipeline.text import Language

NO_TEMPLATE = "none"


class InEither(Section):
    """Text in English, in Chinese or in both. One that is missing gives way to the other."""

    en: str = ""
    zh: str = ""

    def get(self, lang: Language) -> str:
        return (self.zh or self.en) if lang == "zh" else (self.en or self.zh)


def _by_language(value: object) -> object:
    return {"en": value or ""} if value is None or isinstance(value, str) else value


Wording = Annotated[InEither, BeforeValidator(_by_language)]


class Laboratory(Section):
    """`instruments` are by the name that the runs give them, or by technique. `template` is the
    path of the laboratory's Word form, and `fields` holds whatever else that form needs."""

    format: FormatOne = 1
    name: Wording
    address: Wording = InEither()
    phone: Wording = InEither()
    accreditation: Wording = InEither()
    title: Wording = InEither()
    declaration: Wording = InEither()
    instruments: dict[str, Wording] = Field(default_factory=dict)
    template: str | None = None
    fields: dict[str, Wording] = Field(default_factory=dict)


def read_laboratory(path: Path) -> Laboratory:
    return parse_document(read_yaml(path), Laboratory, path.name)


def laboratory_sources(path: Path) -> dict[str, Path]:
    """Check a laboratory's file. Gives it, and the Word template that it names, by their roles."""
    named = read_laboratory(path).template
    if not named or named.casefold() == NO_TEMPLATE:
        return {"laboratory": path}
    template = path.parent / named.replace("\\", "/")
    if not template.is_file():
        raise InputError(
            message(
                "{file}, template: there is no file {path}. Give the Word file's path from the "
                "folder of {file}.",
                file=path.name,
                path=template,
            )
        )
    return {"laboratory": path, "template": template}
