"""Against Prefect's embedded server, on loopback."""

import json
import subprocess
import sys

import pytest

from tests.processes import environment

pytestmark = pytest.mark.slow

PROGRAM = """
import json, sys, time
import flows

with flows.prefect_session():
    from prefect.client.orchestration import get_client

    def events():
        query = {"filter": {"event": {"name": ["toxpeak.trend.violation"]}}}
        with get_client(sync_client=True) as client:
            return client.request("POST", "/events/filter", json=query).json()["events"]

    for _ in range(2):
        flows.trends_flow(sys.argv[1], sys.argv[2])
    while len(events()) < 2:
        time.sleep(0.2)
    print(json.dumps(events()))
"""


def test_the_flow_emits_an_event_for_each_violation(history, tmp_path):
    printed = subprocess.check_output(
        [sys.executable, "-c", PROGRAM, history, tmp_path / "trends"],
        env=environment(PREFECT_HOME=str(tmp_path / "prefect")),
        timeout=600,
    )
    events = json.loads(printed.splitlines()[-1])
    assert sorted(event["payload"]["rule"] for event in events) == ["1-3s", "2-2s"]
    assert events[0]["payload"]["batch"] == "b22"
    assert events[0]["payload"]["value"] == pytest.approx(56)
    assert events[0]["resource"]["toxpeak.analyte"] == "drug"
