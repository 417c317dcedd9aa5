"""Where a flow's tasks do their work."""

import subprocess
import sys

import pytest

from tests.processes import environment, tables

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("server")]

# With no `__main__` guard, as a released script may be.
SCRIPT = """
from flows import batch_flow, running
from pipeline.stages import measure
from prefect.task_runners import ThreadPoolTaskRunner

submitted, integrated_here = [], []


class Counting(ThreadPoolTaskRunner):
    def submit(self, task, *args, **kwargs):
        submitted.append(task.name)
        return super().submit(task, *args, **kwargs)


def noted(*args, integrate=measure.integrate_run, **kwargs):
    integrated_here.append(1)
    return integrate(*args, **kwargs)


measure.integrate_run = noted
running.useful_processes = lambda folder: 2
batch_flow("batch", out="pooled")
print(len(integrated_here))
batch_flow.with_options(task_runner=Counting(max_workers=2))("batch", out="own")
print(len(integrated_here), submitted.count("integrate"))
"""


def test_other_processes_work_unless_the_caller_gives_a_task_runner(api, hair):
    (hair / "script.py").write_text(SCRIPT, encoding="utf-8")
    said = subprocess.check_output(
        [sys.executable, "script.py"], cwd=hair, env=environment(PREFECT_API_URL=api)
    )
    injections = len(list((hair / "batch").glob("*.mzML")))
    assert [*map(int, said.split())] == [0, injections, injections]
    assert tables(hair / "pooled") == tables(hair / "own") == tables(hair / "out")
