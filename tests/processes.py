"""Start the command, or a server, in the background, and wait for what it should bring about."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
TOXPEAK = (sys.executable, "-m", "flows")
TABLES = ("peaks.csv", "measurements.csv", "calibration.csv", "checks.csv", "results.csv")


def environment(**more):
    return {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **more}


@contextmanager
def running(*command, log, **env):
    """The process and all that it started end with the block."""
    with log.open("wb") as file:
        process = subprocess.Popen(
            list(map(str, command)),
            env=environment(**env),
            stdout=file,
            stderr=file,
            cwd=log.parent,
        )
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
        process.kill()
        process.wait()


def wait_for(condition, log=None, seconds=300, pause=0.02):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, log.read_text(encoding="utf-8") if log else "timed out"
        time.sleep(pause)
    return found


def family(process):
    """A process and all that it started."""
    own = psutil.Process(process.pid)
    return [own, *own.children(recursive=True)]


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def tables(folder):
    return {name: (folder / name).read_bytes() for name in TABLES}
