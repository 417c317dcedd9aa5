"""Ask a Prefect server what happened, and stand in for the network and a plug-in around it."""

import os
import select
import socket
import time
from contextlib import suppress
from threading import Thread
from urllib.parse import urlsplit

import httpx

from tests.processes import ROOT, wait_for


def post(api, route, **body):
    """While its database is busy, the server asks its clients to try again."""

    def answered():
        answer = httpx.post(f"{api}/{route}", json=body, trust_env=False, timeout=120)
        return answer if answer.status_code != httpx.codes.SERVICE_UNAVAILABLE else None

    answer = wait_for(answered, pause=0.5)
    assert answer.is_success, answer.text
    return answer.json()


def ask(api, what, **query):
    time.sleep(0.3)
    return post(api, f"{what}/filter", **query)


def flow_runs(api, flow, folder):
    """Those with a path under `folder` among their parameters, oldest first."""
    runs = ask(api, "flow_runs", flows={"name": {"any_": [flow]}}, sort="EXPECTED_START_TIME_ASC")
    return [
        run
        for run in runs
        if any(str(value).startswith(str(folder)) for value in run["parameters"].values())
    ]


def task_runs(api, run, count):
    """The server records them a little later."""

    def recorded():
        found = ask(api, "task_runs", flow_runs={"id": {"any_": [run["id"]]}})
        ended = [task for task in found if task["state_type"] in ("COMPLETED", "FAILED")]
        return ended if len(ended) >= count else None

    return wait_for(recorded)


def events(api, batch, count):
    """The names of a batch's events, once there are `count`."""

    def recorded():
        found = ask(api, "events", filter={"event": {"prefix": ["toxpeak.batch."]}})["events"]
        own = [e["event"] for e in found if e["resource"]["prefect.resource.name"] == batch]
        return sorted(name.rpartition(".")[2] for name in own) if len(own) >= count else None

    return wait_for(recorded)


def artifact_of(api, run):
    own = {"flow_run_id": {"any_": [run["id"]]}, "type": {"any_": ["markdown"]}}
    (artifact,) = ask(api, "artifacts", artifacts=own)
    return artifact


def deployment(api, name):
    return next((d for d in ask(api, "deployments") if d["name"] == name), None)


def start_run(api, name, **parameters):
    route = f"deployments/{deployment(api, name)['id']}/create_flow_run"
    parameters = {key: str(value) for key, value in parameters.items()}
    return post(api, route, parameters=parameters, state={"type": "SCHEDULED"})


def state_of(api, run):
    return ask(api, "flow_runs", flow_runs={"id": {"any_": [run["id"]]}})[0]["state"]


def final_state(api, run, log):
    def final():
        state = state_of(api, run)
        return state if state["type"] in ("COMPLETED", "FAILED", "CRASHED", "CANCELLED") else None

    return wait_for(final, log, seconds=600)


class Listener:
    """On loopback. Each connection goes to `serve`, in a thread."""

    def __init__(self):
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._socket.getsockname()[1]}"

    def __enter__(self):
        Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                Thread(target=self._talk, args=self._socket.accept()[:1], daemon=True).start()

    def _talk(self, connection):
        with connection, suppress(OSError):
            self.serve(connection)


class Proxy(Listener):
    """An institution's, which cannot reach this machine's own servers. It passes nothing on."""

    def __init__(self):
        super().__init__()
        self.calls = []
        names = ("http_proxy", "https_proxy", "all_proxy")
        self.settings = dict.fromkeys([*names, *map(str.upper, names)], self.url)
        self.settings |= dict.fromkeys(("no_proxy", "NO_PROXY"), "intranet.invalid")

    def serve(self, connection):
        self.calls.append(connection.recv(4096).partition(b"\r\n")[0])
        connection.sendall(b"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n")


class Cable(Listener):
    """The way to the tests' server. Unplugged, it drops every connection."""

    def __init__(self, api):
        super().__init__()
        self._port, self.plugged = urlsplit(api).port, True

    def serve(self, connection):
        with socket.create_connection(("127.0.0.1", self._port)) as server:
            other = {connection: server, server: connection}
            while True:
                for end in select.select(other, [], [])[0]:
                    if not (data := end.recv(65536)) or not self.plugged:
                        return
                    other[end].sendall(data)


class Brake:
    """A plug-in stage that keeps a batch in the middle of its work for as long as it is on."""

    def __init__(self, folder):
        self._on, self._reached = folder / "on", folder / "reached"
        (folder / "brake-1.dist-info").mkdir(parents=True)
        files = {
            "brake-1.dist-info/METADATA": "Name: brake\nVersion: 1\n",
            "brake-1.dist-info/entry_points.txt": "[toxpeak.stages]\nbrake = brake:hold\n",
            "brake.py": "import pathlib, time\n"
            "HERE = pathlib.Path(__file__).parent\n"
            "def hold(outcome, folder):\n"
            "    while (HERE / 'on').exists():\n"
            "        (HERE / 'reached').touch()\n"
            "        time.sleep(0.1)\n",
        }
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        self.settings = {"PYTHONPATH": os.pathsep.join([str(ROOT), str(folder)])}

    def apply(self):
        self._reached.unlink(missing_ok=True)
        self._on.touch()

    def holds(self):
        return self._reached.exists()

    def release(self):
        self._on.unlink()
