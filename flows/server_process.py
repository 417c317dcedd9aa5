"""Start the embedded Prefect server, start it again if it dies, and end it."""

import subprocess
import sys
import tempfile
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Self
from urllib.parse import urlsplit

from pipeline.messages import message
from pipeline.operations.faults import OutageError

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.5, 60
_SHUTDOWN_S = 10
_CREATE_NEW_PROCESS_GROUP = 0x200


class ServerProcess:
    """It comes back on the same port, so that a flow under way finds it at its next try."""

    def __init__(self, scheduling: bool) -> None:
        self._scheduling, self._ending, self._starting = scheduling, Event(), Lock()

    def __enter__(self) -> Self:
        self._log = tempfile.TemporaryFile()
        self._process = self._start(port=0)
        return self

    def __exit__(self, *_: object) -> None:
        with self._starting:
            self._ending.set()
        try:
            _close_pipes(self._process)
            self._process.wait(_SHUTDOWN_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        finally:
            self._log.close()

    def address(self) -> str:
        """Waits until the server is ready, and keeps it running from then on."""
        for line in self._process.stdout or ():
            if line.startswith(b"http://"):
                address = line.decode().strip()
                Thread(target=self._keep, args=(urlsplit(address).port,), daemon=True).start()
                return address
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").splitlines()
        errors = [line[:300] for line in said if "Error" in line]
        raise OutageError(
            message(
                "Prefect's embedded server did not start: {reason}. Set PREFECT_HOME to an empty "
                "folder that you can write in, or use --direct.",
                reason=errors[-1] if errors else message("it gave no reason"),
            )
        )

    def _keep(self, port: int) -> None:
        pause = _FIRST_PAUSE_S
        while True:
            self._process.wait()
            if self._ending.wait(pause):
                return
            with self._starting:
                if self._ending.is_set():
                    return
                _close_pipes(self._process)
                self._process = self._start(port)
            pause = min(2 * pause, _LONGEST_PAUSE_S)

    def _start(self, port: int) -> subprocess.Popen[bytes]:
        script = Path(__file__).with_name("embedded_server.py")
        options = ["--scheduling"] if self._scheduling else []
        return subprocess.Popen(
            [sys.executable, "-P", str(script), str(port), *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            # Ctrl-C is for the parent, which still has to report its run as ended.
            start_new_session=True,
            creationflags=_CREATE_NEW_PROCESS_GROUP if sys.platform == "win32" else 0,
        )


def _close_pipes(process: subprocess.Popen[bytes]) -> None:
    for pipe in filter(None, (process.stdin, process.stdout)):
        pipe.close()
