"""A Prefect server on loopback for as long as its parent lives. Run by `flows.server_process`.

It prints its address when it is ready, and ends when its standard input closes. So a slow first
start is simply waited for, and no server outlives a parent that was killed. It ignores the signals that a
service manager or a console sends to all processes: its parent has yet to report its runs as ended.
"""

import asyncio
import gc
import os
import signal
import socket
import sys
import threading
import time
from contextlib import nullcontext
from pathlib import Path
from typing import Any

_LEAN = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_DATABASE_TIMEOUT": "120",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "500",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "500",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "1",
}
_LAST_MESSAGES_S, _SHUTDOWN_S = 0.3, 8


def main(port: int, scheduling: bool) -> None:
    """With `port` 0, any free one."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    for name, value in _LEAN.items():
        os.environ.setdefault(name, value)
    gc.disable()  # the imports make a million objects and no garbage
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    if not settings.api.url:
        asyncio.run(_serve(port, scheduling, Path(settings.home)))


async def _serve(port: int, scheduling: bool, home: Path) -> None:
    import uvicorn
    from filelock import FileLock
    from prefect.server.api.server import create_app

    listener = socket.create_server(("127.0.0.1", port))
    server: Any = uvicorn.Server(
        uvicorn.Config(create_app(ephemeral=not scheduling, final=True), log_level="error")
    )
    server.capture_signals = nullcontext
    home.mkdir(parents=True, exist_ok=True)
    with FileLock(
        home / "toxpeak-start.lock"
    ):  # two first starts would migrate one database at once
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started and not serving.done():
            await asyncio.sleep(0.02)
    gc.freeze()
    gc.enable()
    if server.started:
        threading.Thread(target=_end_with_parent, args=(server,), daemon=True).start()
        print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)
    await serving
    sys.stderr.flush()
    os._exit(0)


def _end_with_parent(server: Any) -> None:
    """An orderly shutdown writes the last task runs to the database."""
    sys.stdin.read()
    time.sleep(_LAST_MESSAGES_S)
    server.should_exit = True
    time.sleep(_SHUTDOWN_S)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), "--scheduling" in sys.argv)
