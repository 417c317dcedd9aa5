"""The flows, called from this process: what a real Prefect server shows of them, and outages."""

import asyncio
import gc
import os
import warnings
from contextlib import contextmanager

import pytest
import typer

import flows
from flows.proxy import past_the_proxy
from tests.bench import read_table
from tests.flows.services import Cable, artifact_of, ask, events, flow_runs, task_runs
from tests.operations.laboratory import Lab, edit, small_batch
from tests.processes import free_port, wait_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("server")]


@pytest.fixture
def session(api, monkeypatch):
    from prefect.settings import PREFECT_API_URL, PREFECT_CLIENT_MAX_RETRIES, temporary_settings

    @contextmanager
    def connected(url=api):
        monkeypatch.setenv("PREFECT_API_URL", url)
        settings = {PREFECT_API_URL: url, PREFECT_CLIENT_MAX_RETRIES: 5 if url == api else 0}
        with temporary_settings(settings), flows.prefect_session():
            yield

    return connected


def look(lab, scheduler=None):
    from flows.inbox import sweep_with_flows
    from pipeline.operations.inbox import Inbox

    watched = Inbox(lab.inbox, lab.out, settle_s=0)
    return [(news.batch, news.kind) for news in sweep_with_flows(watched, "en", scheduler, False)]


def test_a_batch_has_names_tags_a_log_and_its_results_table(api, session, tmp_path):
    batch = small_batch(tmp_path / "tuesday")
    (batch / "run0008.mzML").write_bytes(b"not a run")
    with session():
        flows.batch_flow(batch, out=tmp_path / "out")
    (run,) = flow_runs(api, "toxpeak-batch", tmp_path)
    assert (run["name"], run["state_type"]) == ("tuesday", "COMPLETED")
    assert run["tags"] == ["batch", "toxpeak"]
    names = {"tuesday: learn", "tuesday: integrate run0007.mzML", "tuesday: write"}
    wait_for(lambda: names <= {task["name"] for task in task_runs(api, run, 12)})
    assert not any(task["tags"] for task in task_runs(api, run, 12))  # each would cost a call
    logs = ask(api, "logs", logs={"flow_run_id": {"any_": [run["id"]]}})
    assert any("9 injections: 1 detected" in log["message"] for log in logs)
    artifact = artifact_of(api, run)
    assert any("run0008.mzML" in log["message"] and log["level"] == 30 for log in logs)
    amount = float(read_table(tmp_path / "out" / "results.csv")[0]["amount"])
    assert f"| run0007 | c1 | detected | {amount:#.3g} | ng/mL |" in artifact["data"]


def test_a_long_results_table_keeps_its_findings_and_users_text_stays_text(tmp_path):
    from flows.announce import results_table

    rows = ["sample,analyte,verdict,amount,unit,status"]
    rows += [f"s{n},a,not_detected,,,not_quantified" for n in range(400)]
    rows += ["<b>|x,a,detected,1.2345,ng/mL,reported"]
    (tmp_path / "results.csv").write_text("\n".join(rows), encoding="utf-8")
    lines = results_table(tmp_path / "results.csv").splitlines()
    assert lines[2] == r"| \<b\>\|x | a | detected | 1.23 | ng/mL | reported |"
    assert lines[-1] == "101 more rows are in results.csv."


@pytest.mark.parametrize("name", ["batch", "inbox", "reprocess", "validate", "trends"])
def test_each_flow_describes_its_parameters_and_has_a_timeout(name):
    flow = getattr(flows, f"{name}_flow")
    assert [n for n, p in flow.parameters.properties.items() if not p.get("description")] == []
    assert flow.timeout_seconds


def test_a_look_with_a_failed_batch_fails_and_still_returns_its_news(api, session, tmp_path):
    lab = Lab(tmp_path)
    edit(lab.arrive("misspelt") / "method.yaml", "unit:", "unti:")
    for run in lab.arrive("garbled").glob("*.mzML"):
        run.write_bytes(b"not a run " + run.name.encode())
    (lab.arrive("sheetless") / "sequence.csv").unlink()
    lab.arrive("sound")
    with session():
        news = flows.inbox_flow.with_options(retries=0)(lab.inbox, lab.out, settle=0)
        assert flows.inbox_flow(lab.inbox, lab.out, settle=0) == {}
    assert news == {
        "misspelt": "failed",
        "garbled": "failed",
        "sheetless": "waiting",
        "sound": "finished",
    }
    looks = flow_runs(api, "toxpeak-inbox", tmp_path)
    assert [run["state_type"] for run in looks] == ["FAILED", "COMPLETED"]
    assert sorted(
        (r["name"], r["state_type"]) for r in flow_runs(api, "toxpeak-batch", tmp_path)
    ) == [
        ("garbled", "FAILED"),
        ("misspelt", "FAILED"),
        ("sound", "COMPLETED"),
    ]
    assert events(api, "sheetless", 1) == ["waiting"]
    for batch in ("misspelt", "garbled"):
        assert events(api, batch, 2) == ["failed", "needs-attention"]
    assert (lab.out / "toxpeak-trends" / "trends.html").is_file()


def test_a_batch_that_reprocess_cannot_do_fails_its_task_and_the_run(api, session, tmp_path):
    small_batch(tmp_path / "archive" / "good")
    edit(small_batch(tmp_path / "archive" / "bad") / "sequence.csv", "type", "")
    with session():
        summary = flows.reprocess_flow(tmp_path / "archive", tmp_path / "again")
    assert list(summary.failed) == ["bad"]
    (run,) = flow_runs(api, "toxpeak-reprocess", tmp_path)
    assert run["state_type"] == "FAILED"
    assert {task["name"]: task["state_type"] for task in task_runs(api, run, 2)} == {
        "archive: reprocess bad": "FAILED",
        "archive: reprocess good": "COMPLETED",
    }
    artifact = artifact_of(api, run)
    assert "Nothing was compared" in artifact["data"]


def test_a_run_that_is_refused_emits_failed(api, toxpeak, tmp_path):
    edit(small_batch(tmp_path / "refused") / "method.yaml", "unit:", "unti:")
    done = toxpeak("run", tmp_path / "refused", cwd=tmp_path, env={"PREFECT_API_URL": api})
    assert done.returncode == 2
    assert 'Did you mean "unit"?' in done.stderr
    assert "Traceback" not in done.stderr
    assert events(api, "refused", 2) == ["failed", "needs-attention"]
    assert [run["state_type"] for run in flow_runs(api, "toxpeak-batch", tmp_path)] == ["FAILED"]


def test_batches_and_news_outlast_an_outage_of_the_server(api, session, tmp_path):
    lab = Lab(tmp_path)
    lab.arrive("patient")
    (lab.arrive("unlisted") / "sequence.csv").unlink()
    with Cable(api) as cable, session(f"{cable.url}/api"):
        cable.plugged = False
        assert look(lab) == [("patient", "failed"), ("unlisted", "waiting")]
        assert "does not answer" in lab.status()["patient"].why
        assert [look(lab) for _ in range(4)] == [[]] * 4
        cable.plugged = True
        assert look(lab) == [("patient", "finished")]
    assert events(api, "unlisted", 1) == ["waiting"]


def test_a_batch_outlasts_an_outage_in_the_middle_of_its_flow(api, session, tmp_path):
    from flows.running import on_progress

    lab = Lab(tmp_path)
    lab.arrive("cut-off")
    with Cable(api) as cable, session(f"{cable.url}/api"):
        token = on_progress.set(lambda: setattr(cable, "plugged", False))
        assert look(lab) == [("cut-off", "failed")]
        on_progress.reset(token)
        cable.plugged = True
        assert look(lab) == [("cut-off", "finished")]
    wait_for(lambda: "finished" in events(api, "cut-off", 1))


def test_a_batch_outlasts_a_dask_scheduler_that_is_away(api, session, tmp_path, monkeypatch):
    monkeypatch.setattr("flows.running._SCHEDULER_S", 0.2)
    lab, address = Lab(tmp_path), f"tcp://127.0.0.1:{free_port()}"
    lab.arrive("clustered")
    with session():
        assert look(lab, address) == [("clustered", "failed")]
        assert address in lab.status()["clustered"].why
        assert look(lab) == [("clustered", "finished")]


def test_under_a_notebooks_event_loop_and_behind_a_proxy_everything_reaches_the_server(
    api, session, proxy, tmp_path, monkeypatch
):
    async def cell():
        with session():
            return flows.batch_flow(small_batch(tmp_path / "notebook"), out=tmp_path / "out")

    for name, value in proxy.settings.items():
        monkeypatch.setenv(name, value)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert asyncio.run(cell()).verdicts["detected"] == 2
        gc.collect()
    assert [str(w.message) for w in caught if "never awaited" in str(w.message)] == []
    (run,) = flow_runs(api, "toxpeak-batch", tmp_path)
    logs = ask(api, "logs", logs={"flow_run_id": {"any_": [run["id"]]}})
    assert any("Finished in state" in log["message"] for log in logs)
    assert os.environ["NO_PROXY"] == proxy.settings["NO_PROXY"]
    with past_the_proxy("https://prefect.invalid/api"):  # another machine's is the proxy's business
        assert os.environ["NO_PROXY"] == proxy.settings["NO_PROXY"]
    monkeypatch.setenv("all_proxy", proxy.url.replace("http", "socks5"))
    with session():
        assert proxy.calls == []


def test_run_loads_its_batch_once(session, tmp_path, monkeypatch):
    from flows.cli import run

    monkeypatch.setattr("flows.batch.load_batch", None)
    monkeypatch.setattr(run.console, "through_prefect", lambda advance: session())
    with pytest.raises(typer.Exit) as ended:
        run.command(small_batch(tmp_path / "once"), out=tmp_path / "out")
    assert ended.value.exit_code == 0


def test_a_folder_that_a_worker_will_delete_is_refused(session, tmp_path, monkeypatch):
    from pipeline import InputError

    batch, passing = small_batch(tmp_path / "batch"), tmp_path / "tmpab12cd34prefect"
    passing.mkdir()
    monkeypatch.chdir(passing)
    monkeypatch.delenv("TOXPEAK_RESULTS", raising=False)
    with session():
        for flow in (flows.batch_flow, flows.reprocess_flow):
            with pytest.raises(InputError, match="TOXPEAK_RESULTS"):
                flow(batch)
    assert not list(passing.iterdir())
