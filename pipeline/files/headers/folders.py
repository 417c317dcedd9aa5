"""The files in a run that is a folder."""

import re
from pathlib import Path

_RECORDED = re.compile(
    r"(?i)(?!snapshot).*\.(ms|ch)|ms(scan|peak|profile)\.bin|_func\d+\.(dat|idx)"
)


def named(folder: Path, name: str) -> list[Path]:
    """What stands at the lower-case path `name`, in any letter case."""
    first, _, rest = name.partition("/")
    found = [entry for entry in folder.iterdir() if entry.name.lower() == first]
    return [inner for entry in found for inner in named(entry, rest)] if rest else found


def signal_files(folder: Path) -> list[Path]:
    """What the instrument recorded in a run's folder, without what was added on processing it."""
    files = [
        *folder.iterdir(),
        *(file for inner in named(folder, "acqdata") for file in inner.iterdir()),
    ]
    return sorted(file for file in files if _RECORDED.fullmatch(file.name))
