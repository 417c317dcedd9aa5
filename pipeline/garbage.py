"""How often Python looks for cycles, in the processes that are ours."""

import gc


def collect_garbage_rarely() -> None:
    """A batch makes a million small records and hardly a cycle; searching them costs a fifth of its time."""
    gc.set_threshold(500_000, 2, 2)
