"""Against a real Prefect server and a real Dask cluster, both on loopback."""

import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import httpx
import pytest

from benchmarks.batches import write_batch
from pipeline import load_batch, process, verify
from tests.bench import read_table
from tests.processes import ROOT, TOXPEAK, environment, free_port, running, tables, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("server")]


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    home, port = tmp_path_factory.mktemp("server"), free_port()
    address = f"http://127.0.0.1:{port}/api"

    def answers():
        with suppress(httpx.HTTPError):
            return httpx.get(f"{address}/health", trust_env=False).is_success
        return False

    command = (sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1")
    settings = {"PREFECT_HOME": str(home), "PREFECT_SERVER_DATABASE_TIMEOUT": "120"}
    settings |= {"PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5"}
    with running(*command, "--port", port, "--no-ui", log=home / "log", **settings):
        wait_for(answers, home / "log")
        yield address


def ask(api, what, **query):
    time.sleep(0.3)
    return httpx.post(f"{api}/{what}/filter", json=query, trust_env=False, timeout=60).json()


def flow_runs(api, name):
    return ask(api, "flow_runs", flows={"name": {"any_": [name]}})


def test_a_served_deployment_processes_a_slowly_copied_batch_once(api, processed_hair, tmp_path):
    arriving, log = tmp_path / "inbox" / "monday", tmp_path / "log"
    files = sorted((processed_hair / "batch").iterdir(), key=lambda path: path.suffix == ".mzML")
    arriving.mkdir(parents=True)
    for file in files[:10]:
        shutil.copy(file, arriving)

    def looks():
        return sum(run["state_type"] == "COMPLETED" for run in flow_runs(api, "toxpeak-inbox"))

    def own_runs():
        runs = flow_runs(api, "toxpeak-batch")
        return [run for run in runs if str(run["parameters"]["batch"]).endswith("monday")]

    options = (
        "--inbox",
        arriving.parent,
        "--out",
        tmp_path / "out",
        "--interval",
        4,
        "--settle",
        3,
    )
    with running(
        *TOXPEAK, "serve", *options, log=log, PREFECT_API_URL=api, PREFECT_RUNNER_POLL_FREQUENCY="2"
    ):
        wait_for(looks, log)
        assert not own_runs()
        for file in files[10:]:
            with (arriving / file.name).open("wb") as copy:
                for part in file.read_bytes().partition(b"</chromatogram>"):
                    copy.write(part)
                    copy.flush()
                    time.sleep(0.1)
        wait_for((tmp_path / "out" / "monday" / "manifest.json").exists, log)
        seen = looks()
        wait_for(lambda: looks() >= seen + 2, log)
        names = {deployment["name"] for deployment in ask(api, "deployments")}
    assert names == {"batch", "inbox", "reprocess", "validate"}
    assert [run["state_type"] for run in own_runs()] == ["COMPLETED"]
    assert tables(tmp_path / "out" / "monday") == tables(processed_hair / "out")
    events = ask(api, "events", filter={"event": {"prefix": ["toxpeak."]}})["events"]
    told = [e["event"] for e in events if e["resource"]["prefect.resource.name"] == "monday"]
    assert sorted(told) == ["toxpeak.batch.finished", "toxpeak.batch.needs-attention"]


def test_dask_gives_the_same_tables_also_when_a_worker_is_killed(api, tmp_path):
    batch, out, log = tmp_path / "batch", tmp_path / "dask", tmp_path / "log"
    write_batch(batch, 60, 40)
    process(load_batch(batch), tmp_path / "local")
    port = free_port()
    address, dask = f"tcp://127.0.0.1:{port}", (sys.executable, "-m", "dask")
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:

        def start(*command, log):
            return stack.enter_context(running(*command, log=log, PREFECT_API_URL=api))

        start(*dask, "scheduler", *local, "--port", port, log=tmp_path / "scheduler")
        logs = [tmp_path / f"worker{n}" for n in (1, 2)]
        options = (address, *local, "--nthreads", 1, "--no-nanny")
        workers = [start(*dask, "worker", *options, log=path) for path in logs]
        wait_for(lambda: all(b"Registered to" in path.read_bytes() for path in logs), logs[0])
        run = start(*TOXPEAK, "run", batch, "--out", out, "--scheduler", address, log=log)
        wait_for(lambda: b"Finished in state Completed" in logs[0].read_bytes() or run.poll(), log)
        workers[0].kill()
        assert not (out / "manifest.json").exists()
        assert run.wait(300) == 0, log.read_text(encoding="utf-8")
    assert b"Finished in state Completed" in logs[1].read_bytes()
    assert tables(out) == tables(tmp_path / "local")


def test_reprocess_and_validate_run_as_flows(api, toxpeak, hair, tmp_path):
    env = {"PREFECT_API_URL": api}
    done = toxpeak("reprocess", hair, "--out", tmp_path / "again", env=env)
    assert (done.returncode, done.stderr) == (0, "")
    assert read_table(tmp_path / "again" / "batches.csv")[0]["state"] == "compared"
    study = ROOT / "data" / "studies" / "ketamine" / "study.yaml"
    done = toxpeak("validate", study, "--out", tmp_path / "study", env=env)
    assert (done.returncode, done.stderr) == (0, "")
    assert not verify(tmp_path / "study").differences
    for name in ("toxpeak-reprocess", "toxpeak-validate"):
        assert [run["state_type"] for run in flow_runs(api, name)] == ["COMPLETED"]


def test_prefect_yaml_deploys_to_a_work_pool(api, tmp_path):
    shutil.copy(ROOT / "prefect.yaml", tmp_path)
    env = environment(PREFECT_API_URL=api, TOXPEAK_INBOX="in", TOXPEAK_RESULTS="out")
    for command in ("work-pool create toxpeak --type process", "deploy --all"):
        prefect = [sys.executable, "-m", "prefect", "--no-prompt", *command.split()]
        subprocess.run(prefect, cwd=tmp_path, env=env, check=True)
    pooled = {d["name"]: d for d in ask(api, "deployments") if d["work_pool_name"] == "toxpeak"}
    assert set(pooled) == {"batch", "inbox", "reprocess", "validate"}
    assert pooled["inbox"]["parameters"] == {"inbox": "in", "out": "out"}
