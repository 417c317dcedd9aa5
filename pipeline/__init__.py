"""The science of toxpeak, as plain typed functions.

The names below, and those of `pipeline.validation`, are the public API: programs written against
them keep working in later releases. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipeline.checks import Check
    from pipeline.errors import InputError
    from pipeline.inputs.batch import Batch, load_batch
    from pipeline.peak_table import Peak, PeakTable
    from pipeline.readers.runs.content import Channel, Scan, make_trace
    from pipeline.readers.runs.registry import Reader
    from pipeline.records.results import Evaluation, Result
    from pipeline.results.evaluate import evaluate
    from pipeline.results.outcome import Outcome
    from pipeline.stages.integrate import integrate
    from pipeline.stages.process import process
    from pipeline.stages.publish import Summary
    from pipeline.store.verify import verify
    from pipeline.trends.cases import find_case
    from pipeline.trends.frames import read_results

__all__ = [
    "Batch",
    "Channel",
    "Check",
    "Evaluation",
    "InputError",
    "Outcome",
    "Peak",
    "PeakTable",
    "Reader",
    "Result",
    "Scan",
    "Summary",
    "evaluate",
    "find_case",
    "integrate",
    "load_batch",
    "make_trace",
    "process",
    "read_results",
    "verify",
]

# Each name is imported on first use, so that no command pays for what it does not need.
_HOMES = {
    "checks": "Check",
    "errors": "InputError",
    "inputs.batch": "Batch load_batch",
    "peak_table": "Peak PeakTable",
    "readers.runs.content": "Channel Scan make_trace",
    "readers.runs.registry": "Reader",
    "results.evaluate": "evaluate",
    "results.outcome": "Outcome",
    "records.results": "Evaluation Result",
    "stages.integrate": "integrate",
    "stages.process": "process",
    "stages.publish": "Summary",
    "store.verify": "verify",
    "trends.cases": "find_case",
    "trends.frames": "read_results",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"pipeline.{home}"), name)
    raise AttributeError(f"module 'pipeline' has no attribute '{name}'")
