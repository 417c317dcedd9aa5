"""One thing that an analyst did in review."""

from dataclasses import dataclass
from typing import Any, Literal

FORMAT = 2


Action = Literal[
    "set_peak", "no_peak", "exclude", "include", "set_curve", "reviewed", "judge", "undo", "reopen"
]


@dataclass(frozen=True, slots=True, kw_only=True)
class LogEntry:
    """`raw_sha256` is the hash that `file` had. Entries that one action made, such as the same
    bounds in many injections, share a `step`: the number of the first. Format 1 has no steps.

    `old` and `new` depend on the action:

    - set_peak, no_peak: the compound's rows of the peak table.
    - exclude: nothing, and the reason.
    - include: why it was excluded, and the sheet's reason that this overrides, if there is one.
    - set_curve: the model and the weighting.
    - reviewed: nothing, and the result as it was seen.
    - judge: the result as it was seen, and the analyst's verdict.
    - undo: the entry's action, and its number.
    - reopen: the signatures that it withdraws, and nothing.
    """

    format: int = FORMAT
    number: int = 0
    step: int = 0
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
