"""How memory is managed in the processes that are ours. A program that imports us keeps its own way."""

import gc
import sys

_KEPT_BYTES = 30_000_000


def tune_memory() -> None:
    """A batch makes a million small records and hardly a cycle; searching them costs a fifth of its time."""
    gc.set_threshold(500_000, 2, 2)
    # Once glibc has freed a large block, it stops returning each temporary array to the system.
    bytes(_KEPT_BYTES)


def skip_last_collection() -> None:
    """For a process that is about to end. pyopenms would report what is not collected as leaks."""
    if "pyopenms" not in sys.modules:
        gc.freeze()
