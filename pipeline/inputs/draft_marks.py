"""What is left to fill in of a method and a sheet that `toxpeak init` drafted."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pipeline.files.decode import decode
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.messages import as_text, joined, message
from pipeline.text import Text

GUESS = "GUESS"
"""Marks a guess, in either language: in a comment of the method, and in the sheet's `note`."""
UNNAMED = re.compile(r"(?:compound|peak)-[\d.]+(?:-\d+)?")
_MOST_NAMED = 8


def left_to_fill(
    sources: Mapping[str, Path], method: Method, injections: Sequence[Injection]
) -> tuple[Text, ...]:
    """Nothing once the marks are deleted."""
    found = [*_in_method(sources["method"], method)] if "method" in sources else []
    found += _in_sheet(sources["sequence"], injections) if "sequence" in sources else []
    return tuple(map(as_text, found))


def _listed(items: Sequence[object]) -> str:
    return joined([*items[:_MOST_NAMED], *["…"][: len(items) > _MOST_NAMED]])


def _in_method(path: Path, method: Method) -> Iterator[str]:
    text = decode(path.read_bytes(), path.name, strict=False)
    keys = re.findall(rf"(?m)^[ -]*(\w+):.*# {GUESS}", text)
    if not keys:
        return
    if unnamed := [c.name for c in method.compounds if UNNAMED.fullmatch(c.name)]:
        yield message(
            "{file} is still a draft: fill in the names of {compounds}.",
            file=path.name,
            compounds=_listed(unnamed),
        )
    yield message(
        "{file} still has guesses for {keys}. Check each line that is marked GUESS, and delete the mark.",
        file=path.name,
        keys=joined(dict.fromkeys(keys)),
    )


def _in_sheet(path: Path, injections: Sequence[Injection]) -> Iterator[str]:
    rows = [row.row for row in injections if row.extra.get("note", "").startswith(GUESS)]
    if not rows:
        return
    types = {row.type for row in injections}
    if "blank" not in types:
        yield message("{file} is still a draft: fill in which runs are blanks.", file=path.name)
    if not types & {"calibrator", "spike", "standard"}:
        yield message(
            "{file} is still a draft: fill in which runs are calibrators, spikes or standards, and "
            "their concentrations.",
            file=path.name,
        )
    yield message(
        "{file} still has guesses in rows {rows}. Check the type, sample and concentration of each "
        "row that is marked GUESS, and delete its note.",
        file=path.name,
        rows=_listed(rows),
    )
