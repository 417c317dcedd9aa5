"""The trends as a flow, against a real Prefect server."""

import pytest

from tests.flows.services import artifact_of, ask, flow_runs
from tests.processes import wait_for
from tests.trends.histories import qc, run, state

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("server")]


def test_each_violation_is_an_event(api, toxpeak, tmp_path):
    def events():
        return ask(api, "events", filter={"event": {"name": ["toxpeak.trend.violation"]}})["events"]

    root = tmp_path / "results"
    for day, found in enumerate((52.5, 56)):
        run(root / f"b{day}", day, qc(found))
    state(root, "analyte: drug, level: 50, mean: 50, sd: 1")
    done = toxpeak("trends", root, env={"PREFECT_API_URL": api})
    assert (done.returncode, done.stderr) == (0, "")

    wait_for(lambda: len(events()) >= 2)
    first, second = sorted(events(), key=lambda event: event["payload"]["rule"])
    assert (first["payload"]["rule"], second["payload"]["rule"]) == ("1-3s", "2-2s")
    assert (first["payload"]["batch"], first["payload"]["value"]) == ("b1", pytest.approx(56))
    assert first["resource"]["toxpeak.analyte"] == "drug"
    (flow_run,) = flow_runs(api, "toxpeak-trends", tmp_path)
    assert (flow_run["name"], flow_run["tags"]) == ("results", ["toxpeak", "trends"])
    assert "Violations: 2." in artifact_of(api, flow_run)["data"]
