"""Analytes' names in both languages. The tables hold only the name that the method goes by."""

from collections.abc import Callable, Iterable
from functools import cache

from pipeline.errors import InputError
from pipeline.files.manifest import read_manifest
from pipeline.text import Text
from pipeline.trends.folders import Folder

Names = Callable[[str, str], Text]
"""From a batch and one of its analytes to what that batch's method calls it."""


def analyte_names(folders: Iterable[Folder]) -> Names:
    by_name = {folder.name: folder for folder in folders}

    @cache
    def chinese(batch: str) -> dict[str, str | None]:
        try:
            analytes = read_manifest(by_name[batch].path)["method"]["analytes"]
        except (KeyError, InputError, OSError):  # it has gone since the tables were made
            return {}
        return {analyte["name"]: analyte.get("name_zh") for analyte in analytes}

    return lambda batch, analyte: Text(analyte, chinese(batch).get(analyte) or analyte)
