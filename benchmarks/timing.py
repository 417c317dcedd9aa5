"""Time a command, and watch the memory of all its processes."""

import compileall
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

TOXPEAK = (sys.executable, "-m", "flows")

# An installed package is compiled to bytecode, as the peer is. A checkout may not be yet.
for package in ("pipeline", "flows"):
    compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)


@dataclass
class Cost:
    seconds: float
    megabytes: float


def cost(*command: object, watch_memory: bool = False) -> Cost:
    """Watching takes a little time of its own, so ratios of time are measured without it."""
    started, peak = time.perf_counter(), 0
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while watch_memory and process.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            peak = max(
                peak, sum(p.memory_info().rss for p in (parent, *parent.children(recursive=True)))
            )
        time.sleep(0.1)
    if process.wait():
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return Cost(time.perf_counter() - started, peak / 1e6)
