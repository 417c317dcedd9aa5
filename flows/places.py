"""Where a flow's results go when its working folder will not last."""

import os
import re
from pathlib import Path

from prefect.context import FlowRunContext

from pipeline.errors import SetupError
from pipeline.messages import message
from pipeline.store.folder import DEFAULT_RESULTS

RESULTS_VARIABLE = "TOXPEAK_RESULTS"
_WORKERS_FOLDER = re.compile(r"tmp\w+prefect")


def lasting(out: str | Path) -> Path:
    """Under a worker, a relative path starts from `TOXPEAK_RESULTS`."""
    folder = Path(_workers_results() or "", out).resolve()
    if any(map(_WORKERS_FOLDER.fullmatch, folder.parts)):
        raise SetupError(
            message(
                "{folder}: the worker deletes this folder when the run ends. Give the parameter out "
                "a full path, or set TOXPEAK_RESULTS to one and deploy again.",
                folder=folder,
            )
        )
    return folder


def results_root() -> Path:
    """The folder in which each batch's results get a folder, unless `out` names another."""
    return _workers_results() or Path(DEFAULT_RESULTS)


def _workers_results() -> Path | None:
    context, root = FlowRunContext.get(), Path(os.environ.get(RESULTS_VARIABLE, ""))
    in_pool = bool(context and context.flow_run and context.flow_run.work_pool_name)
    passing = any(map(_WORKERS_FOLDER.fullmatch, Path.cwd().parts))
    return root if root.is_absolute() and (in_pool or passing) else None
