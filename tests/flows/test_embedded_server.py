"""toxpeak's own Prefect server: when it dies, and when a service manager stops everything."""

import ast
import signal
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing, suppress
from importlib.metadata import version

import psutil
import pytest
from packaging.requirements import Requirement

from flows import server_process
from tests.bench import read_table
from tests.operations.laboratory import Lab, small_batch, unlisted
from tests.processes import ROOT, environment, family, has_ended, running, wait_for

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")


@posix
@pytest.mark.slow
def test_a_watcher_outlives_its_server_and_stops_in_mid_batch_losing_nothing(
    brake, proxy, tmp_path
):
    lab, log, home = Lab(tmp_path), tmp_path / "log", tmp_path / "prefect"
    lab.inbox.mkdir()
    # With time to unwind, however slow the machine. The next test is of the limit to that time.
    patient = "from flows import cli, stopping; stopping.GRACE_S = 240; cli.main()"
    times = ("--settle", 0, "--quiet-time", 1, "--poll", 0.5)
    watch = (sys.executable, "-c", patient, "watch", lab.inbox, "--out", lab.out, *times)
    with running(
        *watch, log=log, PREFECT_HOME=str(home), **brake.settings, **proxy.settings
    ) as own:
        wait_for((lab.out / ".inbox" / ".trends").exists, log, seconds=600)
        (server,) = [p for p in family(own) if "embedded_server" in " ".join(p.cmdline())]
        server.kill()
        unlisted(small_batch(tmp_path / "a")).rename(lab.inbox / "a")
        wait_for((lab.out / "toxpeak-trends" / "trends.html").exists, log, seconds=600)
        assert b"a: finished" in log.read_bytes()
        assert [row["sample"] for row in read_table(lab.out / "a" / "results.csv")] == ["A", "B"]

        brake.apply()
        small_batch(tmp_path / "b", 1).rename(lab.inbox / "b")
        wait_for(brake.holds, log, seconds=600)
        processes = family(own)
        for process in reversed(processes):  # as systemd does
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        assert own.wait(300) == 128 + signal.SIGTERM
        wait_for(lambda: all(map(has_ended, processes)), log)
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        states = dict(database.execute("select name, state_type from flow_run"))
    assert (states["a"], states["b"]) == ("COMPLETED", "CRASHED")  # so the server still answered
    assert proxy.calls == []
    assert not (lab.out / "b" / "manifest.json").exists()
    assert lab.look() == [("b", "finished")]


@posix
def test_a_command_that_hangs_after_sigterm_is_ended():
    program = (
        "import os, signal, time\n"
        "from flows import stopping\n"
        "stopping.GRACE_S = 0.1\n"
        "with stopping.prompt_stop():\n"
        "    signal.signal(signal.SIGTERM, lambda *_: time.sleep(3600))\n"
        "    os.kill(os.getpid(), signal.SIGTERM)\n"
    )
    done = subprocess.run([sys.executable, "-c", program], env=environment(), timeout=300)
    assert done.returncode == 128 + signal.SIGTERM


def test_on_windows_the_server_is_out_of_reach_of_ctrl_c(monkeypatch):
    options = {}
    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "Popen", lambda *_, **given: options.update(given))
        patch.setattr(sys, "platform", "win32")
        server_process.ServerProcess(scheduling=False).__enter__()
    assert options["creationflags"] == 0x200  # CREATE_NEW_PROCESS_GROUP


def test_only_prefects_public_modules_are_imported():
    imported = [
        name
        for path in (ROOT / "flows").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in (f"{getattr(node, 'module', '')}.{alias.name}" for alias in node.names)
        if "prefect." in name
    ]
    assert imported
    assert [name for name in imported if "._" in name] == []


@pytest.mark.parametrize(
    ("package", "untried"), [("prefect", ["3.0.0", "3.99.0"]), ("prefect-dask", ["0.3.0"])]
)
def test_only_versions_known_to_work_are_allowed(package, untried):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = map(Requirement, project["dependencies"] + project["optional-dependencies"]["dask"])
    (allowed,) = [requirement.specifier for requirement in listed if requirement.name == package]
    assert version(package) in allowed
    assert not list(allowed.filter(untried))
