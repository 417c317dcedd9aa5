"""Find a method or rule set: a built-in one by its name, or the laboratory's own by its path."""

from pathlib import Path
from typing import Any, Literal

from pipeline.errors import InputError, suggest
from pipeline.files.yaml_file import read_yaml
from pipeline.messages import message

CONFIGS = Path(__file__).resolve().parents[2] / "configs"
Kind = Literal["methods", "rules"]


def built_in(kind: Kind) -> list[str]:
    return sorted(path.stem for path in (CONFIGS / kind).glob("*.yaml") if path.stem != "common")


def is_built_in(path: Path) -> bool:
    return path.parent.parent == CONFIGS


def locate(kind: Kind, name: str | Path, folder: Path, place: str = "") -> Path:
    """The file that `name` stands for. A path is relative to `folder`; `place` is who asks."""
    word = str(name).strip().lower()
    if word in built_in(kind) or (kind, word) == ("rules", "common"):
        return CONFIGS / kind / f"{word}.yaml"
    path = folder / str(name).replace("\\", "/")
    if path.is_file():
        return path
    what = message("method") if kind == "methods" else message("rule set")
    cure = message("Check the path.") if path.suffix else suggest(word, built_in(kind))
    raise InputError(
        message(
            '{place}"{name}" is neither a file nor a built-in {what}. {cure}',
            place=place,
            name=name,
            what=what,
            cure=cure,
        )
    )


def lineage(kind: Kind, path: Path) -> list[tuple[Path, dict[str, Any]]]:
    """A file and all that it `extends`, the most general first."""
    chain: list[tuple[Path, dict[str, Any]]] = []
    while True:
        data = read_yaml(path)
        parent = data.pop("extends", None)
        chain.insert(0, (path, data))
        if parent is None:
            return chain
        place = message("{file}, extends: ", file=path.name)
        path = locate(kind, str(parent), path.parent, place)
        if any(path.samefile(seen) for seen, _ in chain):
            raise InputError(
                message(
                    '{place}"{parent}" leads back to this file. Remove one "extends".',
                    place=place,
                    parent=parent,
                )
            )
