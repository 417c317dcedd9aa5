"""Find the run that a row of the sheet names."""

from pathlib import Path

from pipeline.errors import UnreadableRunError, suggest
from pipeline.inputs.run_files import RunFinder, split_sample
from pipeline.messages import message

__all__ = ["locate_run", "split_sample"]


def locate_run(folder: Path, file: str) -> Path:
    """The run's path, or an error that suggests the nearest name."""
    finder = RunFinder(folder)
    if found := finder.find(file):
        return found
    path = finder.places(file)[-1]
    names = sorted(entry.name for entry in path.parent.iterdir()) if path.parent.is_dir() else []
    cure = suggest(path.name, names) if names else ""
    cure = cure if cure.startswith("Did") else message("Copy it there, or correct the sheet.")
    raise UnreadableRunError(
        message(
            "{file}: there is no such run in the folder {folder}. {cure}",
            file=file,
            folder=folder.name,
            cure=cure,
        )
    )
