"""When a run was acquired."""

from pathlib import Path

from pipeline.files.headers import read_headers
from pipeline.files.stamps import Readings


def acquisition_stamp(path: Path) -> Readings:
    """Nothing where the run states no time, or cannot be read."""
    return read_headers(path)[0].acquired
