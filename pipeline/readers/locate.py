"""Find the run that a row of the sheet names."""

import re
from pathlib import Path

from pipeline.errors import UnreadableRunError, suggest
from pipeline.files.decode import narrow
from pipeline.inputs.injection import RUN_EXTENSIONS


def split_sample(file: str) -> tuple[str, str]:
    """`batch.wiff#QC 1` as the file and the sample in it."""
    match = re.fullmatch(r"(?i)(.*\.wiff2?)#(.*)", file)
    return (match[1], match[2].strip()) if match else (file, "")


def locate_run(folder: Path, file: str) -> Path:
    """The extension may be left out and the letter case differ. Either slash will do.

    A path that leads nowhere, as one from the instrument's PC, is looked for by its last part.
    """
    written = split_sample(file)[0].replace("\\", "/").rstrip("/")
    path = folder / written
    from_instrument = bool(re.match(r"[A-Za-z]:/|/", written))
    for place in dict.fromkeys([path.parent, *([folder] if from_instrument else [])]):
        if (place / path.name).exists() and path.suffix.lower() in RUN_EXTENSIONS:
            return place / path.name
        entries = sorted(place.iterdir()) if place.is_dir() else []
        for extension in ("", *RUN_EXTENSIONS, ".gz"):
            name = (path.name + extension).casefold()
            matches = [entry for entry in entries if narrow(entry.name).casefold() == name]
            exact = [entry for entry in matches if entry.name.startswith(path.name)]
            if len(exact or matches) == 1:
                return (exact or matches)[0]
    names = [entry.name for entry in entries]
    cure = suggest(path.name, names) if names else ""
    cure = cure if cure.startswith("Did") else "Copy it there, or correct the sheet."
    raise UnreadableRunError(f"{file}: there is no such run in the folder {folder.name}. {cure}")
