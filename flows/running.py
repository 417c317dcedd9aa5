"""Run one task over many items, on this machine's threads or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from pipeline.errors import InputError

T = TypeVar("T")
_AHEAD = 256
on_progress: ContextVar[Callable[[], None]] = ContextVar("on_progress", default=lambda: None)
"""Called as each item is done. A flow's parameters must be plain data, so it is passed this way."""


class Parcel(Generic[T]):
    """Prefect and Dask both search dataclasses and tuples, and rebuild them. This they leave shut."""

    def __init__(self, content: T) -> None:
        self.content = content


def run_each(
    task: Any, items: Sequence[object], names: Sequence[str], scheduler: str | None
) -> list[Any]:
    """The task takes `item`, in a `Parcel`, and `name`. Results come in the order of `items`."""

    results = []
    with _runner(scheduler) as runner:
        for start in range(0, len(items), _AHEAD):
            some = zip(items[start : start + _AHEAD], names[start : start + _AHEAD], strict=True)

            for future in [
                runner.submit(task, {"item": Parcel(item), "name": name}) for item, name in some
            ]:
                results.append(future.result())
                on_progress.get()()
    return results


@contextmanager
def _runner(scheduler: str | None) -> Iterator[Any]:
    if scheduler is None:
        from prefect.task_runners import ThreadPoolTaskRunner

        threads: Any = ThreadPoolTaskRunner(max_workers=min(os.cpu_count() or 1, 4))
        with threads:
            yield threads
        return
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install toxpeak with the extra "dask": pip install ".[dask]"'
        ) from None
    with DaskTaskRunner(address=scheduler, client_kwargs={"timeout": 15}) as cluster:
        try:
            workers = cluster.client.nthreads()
        except (OSError, ValueError) as error:
            raise InputError(
                f"The Dask scheduler at {scheduler} does not answer ({error}). Start it, or correct the address."
            ) from None
        if not workers:
            cluster.client.wait_for_workers(1, timeout=600)
        yield cluster
