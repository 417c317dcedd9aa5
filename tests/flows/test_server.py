"""Against a real Prefect server and a real Dask cluster, both on loopback."""

import sys
from contextlib import ExitStack

import pytest

from benchmarks.batches import write_batch
from pipeline import load_batch, process, verify
from pipeline.operations.faults import OutageError
from tests.bench import read_table
from tests.flows.services import flow_runs
from tests.processes import ROOT, TOXPEAK, free_port, running, tables, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("server")]


def test_dask_gives_the_same_tables_also_when_a_worker_is_killed(api, tmp_path):
    batch, out, log = tmp_path / "batch", tmp_path / "dask", tmp_path / "log"
    write_batch(batch, 60, 12)
    process(load_batch(batch), tmp_path / "local")
    port = free_port()
    address, dask = f"tcp://127.0.0.1:{port}", (sys.executable, "-m", "dask")
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:

        def start(*command, log):
            return stack.enter_context(running(*command, log=log, PREFECT_API_URL=api))

        # Imported at the first task, the flow could keep a busy scheduler from its client too long.
        loaded = ("--preload", "flows.batch")
        start(*dask, "scheduler", *local, *loaded, "--port", port, log=tmp_path / "scheduler")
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


def test_a_dask_scheduler_that_is_lost_in_mid_batch_is_an_outage():
    from distributed import LocalCluster

    from flows import running as tasks

    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, processes=False, **local) as cluster:

        def work():
            with tasks.task_workers(ROOT, cluster.scheduler_address) as workers:
                future = workers._runner.client.submit(int, resources={"that no worker has": 1})
                cluster.close()
                future.result()

        with pytest.raises(OutageError, match="Dask scheduler"):
            work()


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
        assert [run["state_type"] for run in flow_runs(api, name, tmp_path)] == ["COMPLETED"]
