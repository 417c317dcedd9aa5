"""Carry out the job's steps as Prefect tasks: on all cores, on the caller's task runner, or on Dask."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from pathlib import Path
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.futures import wait
from prefect.task_runners import ThreadPoolTaskRunner

from flows.lab_flow import PartlyFailedError, outcome_of
from pipeline.errors import SetupError
from pipeline.inputs.batch import Batch
from pipeline.messages import message
from pipeline.operations.faults import OutageError
from pipeline.stages.workers import Item, ProcessPool, R, Shared, Workers, useful_processes

_SUBMITTED_AHEAD = 256
_THREADS_TO_A_PROCESS = 2  # while one waits for its process, the other's task is being recorded
_PATIENCE_S = 5
_SCHEDULER_S, _FIRST_WORKER_S = 15, 600
on_progress: ContextVar[Callable[[], None]] = ContextVar("on_progress", default=lambda: None)
"""Called as each injection is done. A flow's parameters must be plain data, so it is passed this way."""
_at_hand: ContextVar[Batch | None] = ContextVar("at_hand", default=None)


def progress_callback() -> Callable[[], None]:
    """A flow is pickled with the globals that it names, and a context variable cannot be."""
    return on_progress.get()


def batch_at_hand() -> Batch | None:
    return _at_hand.get()


@contextmanager
def handed_over(batch: Batch | None) -> Iterator[None]:
    """The batch flow that is called inside this need not load its batch again."""
    token = _at_hand.set(batch)
    try:
        yield
    finally:
        _at_hand.reset(token)


class AllCores(ThreadPoolTaskRunner[Any]):
    """The flows' own task runner. Its tasks hand their work to one process for each core.

    `flow.with_options(task_runner=...)` puts another in its place.
    """

    def duplicate(self) -> "AllCores":
        return AllCores()


class TaskWorkers(Workers):
    """Each step is a task, and so is each item of a step that is mapped."""

    def __init__(self, batch: str, runner: Any, pool: ProcessPool | None = None) -> None:
        self._batch, self._runner, self._pool = batch, runner, pool

    def run(self, step: str, work: Callable[[], R]) -> R:
        return _task(step)(work, f"{self._batch}: {step}")

    def map(
        self,
        step: str,
        work: Callable[[Shared, Item], R],
        shared: Shared,
        items: Sequence[Item],
        done: Callable[[], None] = lambda: None,
    ) -> list[R]:
        call = self._pool.delegate(work, shared) if self._pool else partial(work, shared)
        results: list[R] = []
        for start in range(0, len(items), _SUBMITTED_AHEAD):
            # In a partial, Prefect and Dask do not search the records for futures and rebuild them.
            futures = [
                self._runner.submit(
                    _task(step),
                    {"work": partial(call, item), "name": f"{self._batch}: {step} {item.name}"},
                )
                for item in items[start : start + _SUBMITTED_AHEAD]
            ]
            try:
                for future in futures:
                    results.append(outcome_of(future.result))
                    done()
            except Exception:  # no task may go on writing where we are about to clear up
                wait(futures, _PATIENCE_S)
                raise
        return results


@cache
def _task(step: str) -> Any:
    """Prefect's cache would see a path and not its content; the steps keep their own.

    Tags and time-outs are the flow's. For each task, a tag would cost a call to the server, and a
    time-out a warning that threads cannot be interrupted.
    """
    options: Any = {"task_run_name": "{name}", "cache_policy": NO_CACHE, "persist_result": False}
    made = task(name=step, **options)(_call)
    made.task_key = step
    return made


def _call(work: Callable[[], R], name: str) -> R:
    """The task of a batch that came back with a `problem` shows as failed."""
    result = work()
    if problem := getattr(result, "problem", ""):
        raise PartlyFailedError(problem, result)
    return result


@contextmanager
def task_workers(folder: Path, scheduler: str | None) -> Iterator[TaskWorkers]:
    """For the running flow, whose runs lie in `folder`. `scheduler` is the address of a Dask cluster."""
    context, name = FlowRunContext.get(), folder.resolve().name
    runner = context.task_runner if context else AllCores()
    if scheduler:
        with _cluster(scheduler) as cluster:
            yield TaskWorkers(name, cluster)
    elif isinstance(runner, AllCores):
        processes = useful_processes(folder)
        threads: Any = ThreadPoolTaskRunner(max_workers=_THREADS_TO_A_PROCESS * processes)
        with ProcessPool(processes if processes > 1 else 0) as pool, threads:
            yield TaskWorkers(name, threads, pool)
    else:
        yield TaskWorkers(name, runner)


def check_cluster(scheduler: str) -> None:
    with _cluster(scheduler):
        pass


@contextmanager
def _cluster(scheduler: str) -> Iterator[Any]:
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise SetupError(
            message(
                '--scheduler needs Dask. Install toxpeak with the extra "dask": pip install ".[dask]"'
            )
        ) from None
    with DaskTaskRunner(address=scheduler, client_kwargs={"timeout": _SCHEDULER_S}) as cluster:
        try:
            if not cluster.client.nthreads():
                cluster.client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except (OSError, ValueError) as error:
            raise _no_answer(scheduler, error) from None
        try:
            yield cluster
        except Exception as error:
            if isinstance(error, CancelledError) or cluster.client.status != "running":
                raise _no_answer(scheduler, error) from None
            raise


def _no_answer(scheduler: str, error: Exception) -> OutageError:
    return OutageError(
        message(
            "The Dask scheduler at {scheduler} does not answer, or has no workers ({kind}). "
            "Start it, or correct the address.",
            scheduler=scheduler,
            kind=type(error).__name__,
        )
    )
