"""Find a result's inputs again, also after the folders were moved or copied."""

import re
from pathlib import Path
from typing import Any

from pipeline.files.hashing import is_as_recorded
from pipeline.files.manifest import Manifest


def _steps(start: str, target: str) -> list[str]:
    """The way from one recorded path to another. They may be another system's."""
    first, second = (re.split(r"[\\/]+", path.rstrip("\\/")) for path in (start, target))
    shared = next(
        (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b),
        min(len(first), len(second)),
    )
    return [".."] * (len(first) - shared) + second[shared:]


class InputPaths:
    """A copy of the whole tree is judged by its own files, even if the original still exists."""

    def __init__(self, manifest: Manifest, results: Path, batch: Path | None = None) -> None:
        self._manifest, self._results = manifest, results.resolve()
        self._then = str(manifest.get("batch_folder") or manifest.get("results_folder", ""))
        self.batch_folder = batch.resolve() if batch else self._find_batch()

    def path(self, item: dict[str, Any]) -> Path:
        steps = _steps(self._then, item["path"])
        in_batch = self.batch_folder.joinpath(*steps).resolve()
        if ".." not in steps:
            return in_batch
        options = (in_batch, self._beside(item["path"]))
        return next((path for path in options if path.exists()), Path(item["path"]))

    def _beside(self, recorded: str) -> Path:
        return self._results.joinpath(
            *_steps(str(self._manifest.get("results_folder", "")), recorded)
        ).resolve()

    def _find_batch(self) -> Path:
        own = [
            item
            for item in self._manifest["inputs"]
            if ".." not in _steps(self._then, item["path"])
        ]

        def holds(folder: Path, exactly: bool) -> bool:
            paths = [
                (folder.joinpath(*_steps(self._then, item["path"])), item["sha256"]) for item in own
            ]
            if exactly:
                return any(
                    path.exists() and is_as_recorded(path, digest)
                    for path, digest in paths[:2] + paths[-1:]
                )
            return any(path.exists() for path, _ in paths) or (not paths and folder.is_dir())

        for folder in (self._beside(self._then), Path(self._then)):
            if holds(folder, exactly=False):
                return folder
        near = [
            self._results.parent,
            *sorted(path for path in self._results.parent.iterdir() if path.is_dir())[:1000],
        ]
        return next((folder for folder in near if holds(folder, exactly=True)), Path(self._then))
