"""Share work between all of this machine's cores."""

import atexit
import os
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib import import_module
from io import BytesIO
from itertools import islice
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Any, Self, TypeVar

from pipeline.memory import tune_memory

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor

_WORTH_A_PROCESS = 12_000_000  # bytes of runs; starting one costs about as much as processing these
_FOLDERS_WEIGHED = 200
_MOST_WORKERS = 8
_AHEAD, _AHEAD_AT_FIRST = 3, 8  # items to a helper
_PATIENCE_S = 5
T = TypeVar("T")
R = TypeVar("R")


def useful_workers(folder: Path) -> int:
    """How many processes, this one included, a batch can keep busy.

    The folder tells, so that helpers can start before the method has been read.
    """
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    most, size = min(cores, _MOST_WORKERS), 0
    for place, _, names in islice(os.walk(folder), _FOLDERS_WEIGHED):
        with suppress(OSError):
            size += sum(Path(place, name).stat().st_size for name in names)
        if size >= most * _WORTH_A_PROCESS:
            break
    return min(most, 1 + size // _WORTH_A_PROCESS)


class Team:
    """This process and its helpers. They start at once, to be ready when the batch has been learnt."""

    def __init__(self, helpers: int = 0, module: str = "pipeline.stages.process") -> None:
        """Each helper imports `module` as it starts."""
        self._helpers, self._module = helpers, module
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        if self._helpers > 0:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            self._pool = ProcessPoolExecutor(
                self._helpers, get_context("spawn"), _start_helper, (self._module,)
            )
            for _ in range(self._helpers):
                self._pool.submit(int)
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)

    @contextmanager
    def meanwhile(
        self, work: Callable[[T], None], items: Sequence[T], *common: object
    ) -> Iterator[None]:
        """Helpers work on the items, from the last, for as long as the block takes. Faults are ignored."""
        futures = []
        if self._pool:
            packed = pickle.dumps(common)
            with suppress(BrokenExecutor):
                for item in reversed(items):
                    futures.append(
                        self._pool.submit(_in_helper, work, _pickled(item, common), packed)
                    )
        try:
            yield
        finally:
            for future in futures:
                future.cancel()

    def share(
        self,
        work: Callable[[T], R],
        items: Sequence[T],
        *common: object,
        first: Callable[[], None] = lambda: None,
        done: Callable[[], None] = lambda: None,
    ) -> list[R]:
        """`work` for each item. This process does `first`, and then joins in.

        `common` are large objects that many items refer to; a helper unpacks them once. What a
        helper that died had taken is done here.
        """
        waiting, results = deque(range(len(items))), dict[int, R]()
        running: dict[Future[R], int] = {}
        packed = pickle.dumps(common) if self._pool else b""

        def hand_out(most: int) -> None:
            # Towards the end, helpers get no more than their share of what is left.
            while self._pool and len(running) < min(most, len(waiting) - 1) * self._helpers:
                try:
                    item = _pickled(items[waiting[-1]], common)
                    running[self._pool.submit(_in_helper, work, item, packed)] = waiting[-1]
                    waiting.pop()
                except BrokenExecutor:
                    self._pool = None

        try:
            hand_out(min(_AHEAD_AT_FIRST, len(items) // (self._helpers + 1)))
            first()
            while waiting or running:
                for future in [future for future in running if future.done() or not waiting]:
                    number = running.pop(future)
                    lost = isinstance(future.exception(), BrokenExecutor)
                    results[number] = work(items[number]) if lost else future.result()
                    done()
                hand_out(_AHEAD)
                if waiting:
                    number = waiting.popleft()
                    results[number] = work(items[number])
                    done()
        finally:  # after a fault, no helper may go on writing where we are about to clear up
            wait([future for future in running if not future.cancel()], _PATIENCE_S)
        return [results[number] for number in range(len(items))]


def _start_helper(module: str) -> None:
    import signal
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        parent = parent_process()
        if parent:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()
    atexit.register(os._exit, 0)  # we wait for its end, and it has nothing to save
    tune_memory()
    import_module(module)  # while there is nothing else to do


def _pickled(item: object, common: Sequence[object]) -> bytes:
    """With numbers in place of the `common` objects."""
    buffer, numbers = BytesIO(), {id(shared): number for number, shared in enumerate(common)}
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {
        type(shared): lambda found: (_common_object, (numbers[id(found)],)) for shared in common
    }
    pickler.dump(item)
    return buffer.getvalue()


_unpacked = lru_cache(maxsize=1)(pickle.loads)
_common: list[object] = []


def _common_object(number: int) -> object:
    return _common[number]


def _in_helper(work: Callable[[Any], R], item: bytes, common: bytes) -> R:
    _common[:] = _unpacked(common)
    return work(pickle.loads(item))
