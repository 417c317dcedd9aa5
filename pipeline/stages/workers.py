"""Ways to carry out the job's steps: in this process, or on all of this machine's cores."""

import atexit
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import islice
from pathlib import Path
from threading import Thread
from types import ModuleType
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

from pipeline.memory import tune_memory

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor

_WORTH_A_PROCESS = 12_000_000  # bytes of runs; starting one costs about as much as processing these
_FOLDERS_WEIGHED = 200
_MOST_PROCESSES = 61  # the limit on Windows
_QUEUED = 3  # items to a process, so that it never waits for the next
_PATIENCE_S = 5


class Named(Protocol):
    @property
    def name(self) -> str: ...


Shared = TypeVar("Shared")
Item = TypeVar("Item", bound=Named)
R = TypeVar("R")


class Workers:
    """Does everything in this process. A subclass says where else steps run, never what they are."""

    def run(self, step: str, work: Callable[[], R]) -> R:
        """A step that concerns the whole batch. It always runs in this process."""
        return work()

    def map(
        self,
        step: str,
        work: Callable[[Shared, Item], R],
        shared: Shared,
        items: Sequence[Item],
        done: Callable[[], None] = lambda: None,
    ) -> list[R]:
        """`work(shared, item)` for each item, in their order. All three must survive pickling."""
        results = []
        for item in items:
            results.append(work(shared, item))
            done()
        return results


def useful_processes(folder: Path) -> int:
    """How many processes the runs in a folder can keep busy.

    The folder tells, so that the processes can start before the method has been read.
    """
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    most, size = min(cores, _MOST_PROCESSES), 0
    for place, _, names in islice(os.walk(folder), _FOLDERS_WEIGHED):
        with suppress(OSError):
            size += sum(Path(place, name).stat().st_size for name in names)
        if size >= most * _WORTH_A_PROCESS:
            break
    return min(most, 1 + size // _WORTH_A_PROCESS)


class ProcessPool(Workers):
    """This process and `others` more. They start at once, to be ready when the first items are."""

    def __init__(self, others: int, module: str = "pipeline.stages.process") -> None:
        """Each process imports `module` as it starts."""
        self._others, self._module = others, module
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        if self._others > 0:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import current_process, get_context

            if not current_process().daemon:  # as on a Dask worker, which may start no process
                self._pool = ProcessPoolExecutor(
                    self._others, get_context("spawn"), _start_process, (self._module,)
                )
                with _main_hidden():
                    for _ in range(self._others):
                        self._pool.submit(int)
        return self

    def __exit__(self, *_: object) -> None:
        """A pool that is still closing as Python exits can print a traceback, so it is waited for."""
        if self._pool:
            closing = Thread(
                target=self._pool.shutdown, kwargs={"cancel_futures": True}, daemon=True
            )
            closing.start()
            closing.join(_PATIENCE_S)

    def map(
        self,
        step: str,
        work: Callable[[Shared, Item], R],
        shared: Shared,
        items: Sequence[Item],
        done: Callable[[], None] = lambda: None,
    ) -> list[R]:
        """This process takes items from the front, and the others from the back.

        What a process that died had taken is done here.
        """
        waiting, results = deque(range(len(items))), dict[int, R]()
        running: dict[Future[R], int] = {}
        packed = self._packed(shared)
        try:
            while waiting or running:
                for future in [future for future in running if future.done() or not waiting]:
                    number = running.pop(future)
                    lost = isinstance(future.exception(), BrokenExecutor)
                    results[number] = work(shared, items[number]) if lost else future.result()
                    done()
                # Towards the end, the others get no more than their share of what is left.
                while self._pool and len(running) < min(
                    _QUEUED * self._others, self._share(waiting)
                ):
                    running[self._submit(work, packed, items[waiting[-1]])] = waiting[-1]
                    waiting.pop()
                if waiting:
                    number = waiting.popleft()
                    results[number] = work(shared, items[number])
                    done()
        finally:  # after a fault, no process may go on writing where we are about to clear up
            wait([future for future in running if not future.cancel()], _PATIENCE_S)
        return [results[number] for number in range(len(items))]

    def delegate(self, work: Callable[[Shared, Item], R], shared: Shared) -> Callable[[Item], R]:
        """For callers with threads of their own: a function that waits while another process works."""
        packed = self._packed(shared)

        def call(item: Item) -> R:
            with suppress(BrokenExecutor):
                return self._submit(work, packed, item).result()
            return work(shared, item)

        return call

    def _packed(self, shared: object) -> bytes:
        """Left to the pool's thread, it could be pickled while this one fills its caches."""
        return pickle.dumps(shared) if self._pool else b""

    def _share(self, waiting: Sequence[int]) -> int:
        return (len(waiting) - 1) * self._others

    def _submit(self, work: Callable[[Any, Any], R], packed: bytes, item: object) -> Future[R]:
        if pool := self._pool:
            with suppress(BrokenExecutor):
                return pool.submit(_work_unpacked, work, packed, item)
            self._pool = None
        lost: Future[R] = Future()
        lost.set_exception(BrokenExecutor())
        return lost


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A new process would run the caller's script again, which needs no `__main__` guard this way."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _start_process(module: str) -> None:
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
    for library in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):  # the other cores are taken
        os.environ.setdefault(library, "1")
    tune_memory()
    import_module(module)  # while there is nothing else to do


def _work_unpacked(work: Callable[[Any, Any], R], packed: bytes, item: object) -> R:
    return work(pickle.loads(packed), item)
