"""A Prefect server on loopback for as long as its parent lives. Run by `flows.session`.

It prints its address when it is ready, and ends when its standard input closes. So a slow first
start is simply waited for, and no server outlives a parent that was killed.
"""

import asyncio
import os
import socket
import sys
import threading
from pathlib import Path

_LEAN = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_DATABASE_TIMEOUT": "120",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "0.2",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "0.2",
}
_LAST_WRITES_S = 0.5


def main(scheduling: bool) -> None:
    for name, value in _LEAN.items():
        os.environ.setdefault(name, value)
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    if not settings.api.url:
        asyncio.run(_serve(scheduling, Path(settings.home)))


async def _serve(scheduling: bool, home: Path) -> None:
    import uvicorn
    from filelock import FileLock
    from prefect.server.api.server import create_app

    listener = socket.create_server(("127.0.0.1", 0))
    server = uvicorn.Server(
        uvicorn.Config(create_app(ephemeral=not scheduling, final=True), log_level="error")
    )
    home.mkdir(parents=True, exist_ok=True)
    with FileLock(
        home / "toxpeak-start.lock"
    ):  # two first starts would migrate one database at once
        serving = asyncio.create_task(server.serve([listener]))
        while not server.started and not serving.done():
            await asyncio.sleep(0.02)
    if server.started:
        print(f"http://127.0.0.1:{listener.getsockname()[1]}/api", flush=True)
        threading.Thread(target=_end_with_parent, daemon=True).start()
    await serving


def _end_with_parent() -> None:
    sys.stdin.read()
    threading.Event().wait(_LAST_WRITES_S)
    os._exit(0)


if __name__ == "__main__":
    main("--scheduling" in sys.argv)
