"""One thing that an analyst did in review."""

from dataclasses import dataclass
from typing import Any, Literal

FORMAT = 1


Action = Literal["set_peak", "no_peak", "exclude", "reviewed", "undo"]


@dataclass(frozen=True, slots=True, kw_only=True)
class LogEntry:
    """`raw_sha256` is the hash that `file` had. `old` and `new` depend on the action:

    set_peak, no_peak: the compound's rows of the peak table. exclude: the reason that stood before,
    and the new one. reviewed: nothing, and the result as it was seen. undo: the entry's number.
    """

    format: int = FORMAT
    number: int = 0
    time: str = ""
    user: str
    reason: str
    action: Action
    file: str = ""
    sample: str = ""
    analyte: str = ""
    raw_sha256: str = ""
    old: Any = None
    new: Any = None
    previous: str = ""
    hash: str = ""
