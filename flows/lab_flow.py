"""What toxpeak's flows have in common: names, tags, time-outs, and failing in part."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from prefect import Flow
from prefect.context import FlowRunContext

P = ParamSpec("P")
R = TypeVar("R")
TAG = "toxpeak"


class PartlyFailedError(Exception):
    """Makes a run show as failed in Prefect, while its caller still gets the `outcome`."""

    def __init__(self, problem: str, outcome: Any) -> None:
        super().__init__(problem, outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        return str(self.args[0])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.args[0]!r})"


def outcome_of(work: Callable[[], R]) -> R:
    try:
        return work()
    except PartlyFailedError as failure:
        return failure.outcome


class _LabFlow(Flow[..., Any]):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return outcome_of(partial(super().__call__, *args, **kwargs))

    def with_options(self, **options: Any) -> Any:
        changed = super().with_options(**options)
        changed.__class__ = type(self)
        return changed


def lab_flow(
    job: str, named_after: str, hours: float, **options: Any
) -> Callable[[Callable[P, R]], Flow[P, R]]:
    """The flow `toxpeak-<job>`, which times out after `hours`.

    Its runs take their name from the path in the parameter `named_after`.
    """
    kind: Any = _LabFlow
    return partial(
        kind,
        name=f"{TAG}-{job}",
        flow_run_name=partial(_run_name, named_after),
        timeout_seconds=hours * 3600,
        persist_result=False,
        **options,
    )


def _run_name(parameter: str) -> str:
    context = FlowRunContext.get()
    path = Path((context.parameters or {})[parameter] if context else "").resolve()
    return f"{path.parent.name}/{path.name}" if path.is_file() else path.name or str(path)


def tag_run(*tags: str) -> None:
    """Unlike `prefect.tags`, this leaves the tasks without any."""
    context = FlowRunContext.get()
    if context and (run := context.flow_run):
        run.tags = sorted({*run.tags, TAG, *tags})
        context.client.update_flow_run(run.id, tags=run.tags)
