"""`toxpeak serve`, and prefect.yaml with a process worker, against a real server on loopback."""

import shutil
import subprocess
import sys

import httpx
import pytest

from pipeline import verify
from tests.bench import read_table
from tests.flows.services import (
    ask,
    deployment,
    final_state,
    flow_runs,
    post,
    start_run,
    state_of,
)
from tests.operations.laboratory import Lab, small_batch
from tests.processes import ROOT, environment, family, has_ended, running, tables, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("server")]

# As the installed command, which does not look for modules in the working folder.
SERVE = (sys.executable, "-P", "-m", "flows", "serve")
NAMES = {"batch", "inbox", "reprocess", "validate"}


@pytest.fixture(autouse=True)
def _no_deployments(api):
    yield
    for left in ask(api, "deployments"):
        httpx.delete(f"{api}/deployments/{left['id']}", trust_env=False, timeout=120)


def serving(api, lab, log, *options, **env):
    settings = {"PREFECT_API_URL": api, "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    return running(
        *SERVE, "--inbox", lab.inbox, "--out", lab.out, *options, log=log, **settings, **env
    )


def test_served_beside_another_flows_package_and_killed_it_holds_nothing_up(api, brake, tmp_path):
    (tmp_path / "flows").mkdir()
    (tmp_path / "flows" / "__init__.py").write_text("raise ImportError", encoding="utf-8")
    lab, log = Lab(tmp_path), tmp_path / "log"
    lab.arrive("friday")
    options = ("--cron", "0 0 29 2 *", "--settle", 0)
    flow = post(api, "flows/", name="toxpeak-inbox")  # with the limit that 0.1.0 gave it
    assert "id" in post(api, "deployments/", name="inbox", flow_id=flow["id"], concurrency_limit=1)

    def schedule():
        return next((each["schedule"] for each in deployment(api, "inbox")["schedules"]), {})

    brake.apply()
    with serving(api, lab, log, *options, **brake.settings) as serve:
        wait_for(lambda: deployment(api, "validate"), log)
        assert {served["name"] for served in ask(api, "deployments")} == NAMES
        assert deployment(api, "inbox")["global_concurrency_limit"] is None
        assert schedule()["cron"] == options[1]
        dead = start_run(api, "inbox")
        wait_for(brake.holds, log, seconds=600)
        assert lab.status()["friday"].state == "processing"
        processes = family(serve)
        serve.kill()
        wait_for(lambda: all(map(has_ended, processes)), log)
    brake.release()
    with serving(api, lab, log, "--interval", 86400, "--settle", 0) as serve:
        wait_for(lambda: schedule().get("interval") == 86400, log)
        assert final_state(api, start_run(api, "inbox"), log)["type"] == "COMPLETED"
        assert not verify(lab.out / "friday").differences
        assert state_of(api, dead)["type"] == "CRASHED"
        batches = flow_runs(api, "toxpeak-batch", tmp_path)
        assert [run["state_type"] for run in batches] == ["CRASHED", "COMPLETED"]
        by_hand = start_run(api, "batch", batch=lab.inbox / "friday")
        assert final_state(api, by_hand, log)["type"] == "COMPLETED"
        serve.terminate()
        assert serve.wait(300) in (0, 143)
    assert tables(tmp_path / "toxpeak-results" / "friday") == tables(lab.out / "friday")


def test_under_a_process_worker_results_outlast_its_working_folder(api, tmp_path):
    lab, log = Lab(tmp_path), tmp_path / "log"
    lab.inbox.mkdir()
    batch = small_batch(tmp_path / "archive" / "sunday")
    shutil.copy(ROOT / "prefect.yaml", tmp_path)
    prefect = (sys.executable, "-m", "prefect", "--no-prompt")
    env = environment(
        PREFECT_API_URL=api, TOXPEAK_INBOX=str(lab.inbox), TOXPEAK_RESULTS=str(lab.out)
    )
    for command in ("work-pool create toxpeak --type process", "deploy --all"):
        subprocess.run([*prefect, *command.split()], cwd=tmp_path, env=env, check=True)
    pooled = {d["name"]: d for d in ask(api, "deployments") if d["work_pool_name"] == "toxpeak"}
    assert set(pooled) == NAMES
    assert pooled["inbox"]["parameters"] == {"inbox": str(lab.inbox), "out": str(lab.out)}
    worker = (*prefect, "worker", "start", "--pool", "toxpeak")
    with running(*worker, log=log, PREFECT_API_URL=api, PREFECT_WORKER_QUERY_SECONDS="1"):
        for name, parameters in (("batch", {"batch": batch}), ("reprocess", {"archive": batch})):
            state = final_state(api, start_run(api, name, **parameters), log)
            assert state["type"] == "COMPLETED", log.read_text(encoding="utf-8")
    assert not verify(lab.out / "sunday").differences
    assert read_table(lab.out / "toxpeak-reprocessed" / "batches.csv")[0]["state"] == "compared"
