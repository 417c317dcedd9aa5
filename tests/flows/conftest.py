import sys
from contextlib import suppress

import httpx
import pytest

from tests.flows.services import Brake, Proxy
from tests.processes import free_port, running, wait_for


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    """The address of a real Prefect server on loopback. Its tests are in the xdist group "server"."""
    home, port = tmp_path_factory.mktemp("server"), free_port()
    address = f"http://127.0.0.1:{port}/api"

    def answers():
        with suppress(httpx.HTTPError):
            return httpx.get(f"{address}/health", trust_env=False).is_success
        return False

    command = (sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1")
    settings = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_DATABASE_TIMEOUT": "120",
        "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "0.5",
        "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    }
    with running(*command, "--port", port, "--no-ui", log=home / "log", **settings):
        wait_for(answers, home / "log", seconds=600, pause=0.5)
        yield address


@pytest.fixture
def proxy():
    with Proxy() as listener:
        yield listener


@pytest.fixture
def brake(tmp_path):
    return Brake(tmp_path / "brake")
