"""How memory is managed in the processes that are ours. A program that imports us keeps its own way."""

import gc
import sys


def tune_memory() -> None:
    """A batch makes a million small records and hardly a cycle; searching them costs a fifth of its time."""
    gc.set_threshold(500_000, 2, 2)


def skip_last_collection() -> None:
    """For a process that is about to end: clearing up in all processes costs a twelfth of a run.

    pyopenms would report what is not collected as leaks.
    """
    if "pyopenms" not in sys.modules:
        gc.freeze()
