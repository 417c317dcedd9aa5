"""The ways to start work: Prefect flows and the command line.

The names below are the public API: programs written against them keep working in later releases.
Import `flows` before `prefect`, which reads its analytics settings when it is imported.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")

if TYPE_CHECKING:
    from flows.batch import batch_flow
    from flows.inbox import inbox_flow
    from flows.reprocess import reprocess_flow
    from flows.session import prefect_session
    from flows.trends import trends_flow
    from flows.validate import validate_flow

__all__ = [
    "batch_flow",
    "inbox_flow",
    "prefect_session",
    "reprocess_flow",
    "trends_flow",
    "validate_flow",
]


def __getattr__(name: str) -> Any:
    """Prefect is imported on first use, and never for `--direct`."""
    if name not in __all__:
        raise AttributeError(f"module 'flows' has no attribute '{name}'")
    home = "session" if name == "prefect_session" else name.removesuffix("_flow")
    return getattr(import_module(f"flows.{home}"), name)
