"""Give flows a Prefect server: the configured one, else an embedded one that needs no set-up."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from pipeline.errors import InputError


@contextmanager
def prefect_session(*, scheduling: bool = False) -> Iterator[None]:
    """Run flows inside this. With `scheduling`, an embedded server also starts scheduled runs."""
    with tempfile.TemporaryFile() as log:
        # Started before Prefect is imported, so that both imports run side by side. If a profile
        # turns out to name a server, the child sees that too and ends.
        server = None if os.environ.get("PREFECT_API_URL") else _start(scheduling, log)
        try:
            from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

            configured = get_current_settings().api.url
            if configured or server is None:
                _check_reachable(str(configured))
            with temporary_settings({PREFECT_API_URL: configured or _address(server, log)}):
                try:
                    yield
                finally:
                    _send_what_is_queued()
        finally:
            _stop(server)


def _start(scheduling: bool, log: IO[bytes]) -> subprocess.Popen[bytes]:
    script = Path(__file__).with_name("embedded_server.py")
    return subprocess.Popen(
        [sys.executable, "-P", str(script), *(["--scheduling"] if scheduling else [])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        start_new_session=True,  # Ctrl-C is for the parent, which still has to report its run as ended
    )


def _address(server: subprocess.Popen[bytes] | None, log: IO[bytes]) -> str:
    for line in server.stdout or () if server else ():
        if line.startswith(b"http://"):
            return line.decode().strip()
    log.seek(0)
    lines = [line for line in log.read().decode(errors="replace").splitlines() if "Error" in line]
    raise InputError(
        f"Prefect's embedded server did not start: {lines[-1][:300] if lines else 'it gave no reason'}. "
        "Set PREFECT_HOME to an empty folder that you can write in, or use --direct."
    )


def _check_reachable(url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise InputError(
                f"The Prefect server at {url} does not answer ({type(error).__name__}). "
                "Start it, correct PREFECT_API_URL, or use --direct."
            )


def _send_what_is_queued() -> None:
    """Left to the end of the process, these would find the server gone and print tracebacks."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=30)
    EventsWorker.drain_all(timeout=30)


def _stop(server: subprocess.Popen[bytes] | None) -> None:
    if server:
        try:
            server.communicate(timeout=10)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()
