"""Measure injections on all of this machine's cores."""

import os
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from functools import cache
from threading import Thread
from typing import TYPE_CHECKING

from pipeline.inputs.batch import Batch
from pipeline.memory import tune_memory
from pipeline.stages.measure import Job, Measured, measure

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor

_WORTH_A_PROCESS = 4000  # traces; starting one costs about as much as integrating this many
_MOST_WORKERS = 8


def useful_workers(batch: Batch) -> int:
    """How many processes, this one included, a batch can keep busy."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    # Extracting ions from scans costs far more than reading them as transitions.
    each = sum(len(c.traces) for c in batch.method.compounds) + (
        200 if batch.method.detection in ("ms", "hrms") else 0
    )
    return min(cores, _MOST_WORKERS, 1 + len(batch.injections) * each // _WORTH_A_PROCESS)


@contextmanager
def helpers(count: int) -> Iterator["ProcessPoolExecutor | None"]:
    """Processes that start at once, so that they are ready when the batch has been learnt."""
    if count < 1:
        yield None
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(count, get_context("spawn"), initializer=_start_helper)
    try:
        for _ in range(count):
            pool.submit(int)
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _start_helper() -> None:
    import signal
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        parent = parent_process()
        if parent:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()
    tune_memory()


_unpacked = cache(pickle.loads)  # a method is large, and all jobs of an instrument share it


def _measure_in_helper(instrument: bytes, file: str, place: int) -> Measured:
    return measure(Job(_unpacked(instrument), file, place))


def measure_all(
    jobs: Sequence[Job], pool: "ProcessPoolExecutor | None", count: int, done: Callable[[], None]
) -> list[Measured]:
    """This process works too. What a helper that died had taken is measured here."""
    waiting, results, pickles = deque(jobs), {}, dict[str, bytes]()

    def packed(job: Job) -> bytes:
        if job.instrument.plan not in pickles:
            pickles[job.instrument.plan] = pickle.dumps(job.instrument)
        return pickles[job.instrument.plan]

    running: dict[Future[Measured], Job] = {}
    while waiting or running:
        while pool and len(waiting) > 1 and len(running) < 3 * count:
            job = waiting[-1]
            try:
                running[pool.submit(_measure_in_helper, packed(job), job.file, job.place)] = job
                waiting.pop()
            except BrokenExecutor:
                pool = None
        if waiting:
            job = waiting.popleft()
            results[job.file] = measure(job)
            done()
        for future in [future for future in running if future.done() or not waiting]:
            job = running.pop(future)
            lost = isinstance(future.exception(), BrokenExecutor)
            results[job.file] = measure(job) if lost else future.result()
            done()
    return [results[job.file] for job in jobs]
