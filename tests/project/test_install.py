"""Installed outside the checkout. The dependencies are those of the running environment."""

import json
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from pipeline import verify
from pipeline.readers.runs import mzml
from pipeline.readers.runs.content import Channel
from tests.bench import read_table
from tests.processes import ROOT, environment, tables

pytestmark = pytest.mark.slow
EXAMPLES = ROOT / "docs" / "examples"


def run(*command, cwd, path):
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment(PYTHONPATH=path),
        capture_output=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")


def pip(action, *arguments, cwd):
    options = ("--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir")
    run(sys.executable, "-m", "pip", action, *options, *arguments, cwd=cwd, path="")


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_demo_works_once_installed(tmp_path, way):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "toxpeak-*", "tests")
    )
    if way == "wheel":
        pip("wheel", source, cwd=tmp_path)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (("init",), ("add", "."), ("commit", "-m", "test")):
            run(*git, *step, cwd=source, path="")
        package = f"git+{source.as_uri()}"
    pip("install", "--target", site, package, cwd=tmp_path)
    (tmp_path / "work").mkdir()
    options = {"cwd": tmp_path / "work", "path": str(site)}
    where = "from pipeline.inputs.library import *; print(locate('rules', 'ga-t-1900', Path()))"
    assert run(sys.executable, "-c", where, **options).startswith(str(site))
    (command,) = site.glob("*/toxpeak")
    run(command, "demo", "--direct", **options)
    assert len(list((tmp_path / "work").glob("toxpeak-demo/*/report.html"))) == 2


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The search path of a machine on which the manual's examples are installed."""
    site = tmp_path_factory.mktemp("extensions")
    pip("install", "--target", site, EXAMPLES, cwd=site)
    return f"{ROOT}{';' if sys.platform == 'win32' else ':'}{site}"


def test_the_example_reader_stage_and_rules(extended, hair):
    run_file = hair / "batch" / "spike.mzML"
    transitions = [
        {
            "q1": c.q1,
            "q3": c.q3,
            "minutes": c.trace.time_min.tolist(),
            "counts": c.trace.intensity.tolist(),
        }
        for c in mzml.read(run_file)
        if isinstance(c, Channel)
    ]
    run_file.write_text(json.dumps({"transitions": transitions}), encoding="utf-8")
    command = (sys.executable, "-m", "flows", "run", "batch", "--direct", "--out")
    run(*command, "new", cwd=hair, path=extended)
    assert tables(hair / "new") == tables(hair / "out")
    assert len(json.loads((hair / "new" / "positives.json").read_bytes())) == 4
    (hair / "new" / "positives.json").unlink()
    assert verify(hair / "new").differences == ["output positives.json: missing"]

    shutil.copy(EXAMPLES / "own-rules.yaml", hair / "batch")
    with (hair / "batch" / "method.yaml").open("a", encoding="utf-8") as method:
        method.write("rules: own-rules.yaml\n")
    run(*command, "own", cwd=hair, path=extended)
    checks = read_table(hair / "own" / "checks.csv")
    assert {(c["standard"], c["clause"]) for c in checks if c["check"] == "ion_ratio"} == {
        ("SOP 12", "5.3")
    }


def test_the_example_flow_sends_the_results(extended, hair):
    received = []

    class LaboratorySystem(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), LaboratorySystem) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        try:
            run(
                sys.executable,
                "-m",
                "lab_extensions.send",
                "batch",
                address,
                cwd=hair,
                path=extended,
            )
        finally:
            server.shutdown()
    assert received == [read_table(hair / "out" / "results.csv")]
