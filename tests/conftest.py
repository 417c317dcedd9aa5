import os
import shutil
import subprocess

import pytest
from hypothesis import settings

from pipeline import load_batch, process
from pipeline.simulate.hair import write_hair_batch
from tests.bench import Bench
from tests.processes import ROOT, TOXPEAK, environment

REAL_DATA = ROOT.parent / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("realdata") and not REAL_DATA.is_dir():
        reason = "other laboratories' data is not in ../shared/data"
        if os.environ.get("TOXPEAK_REQUIRE_REALDATA"):
            pytest.fail(reason)
        pytest.skip(reason)


@pytest.fixture(scope="session")
def real_data():
    """The folder of other laboratories' files. Only for tests marked `realdata`."""
    return REAL_DATA


@pytest.fixture(scope="session")
def toxpeak():
    """Run the command in a process of its own, as a user does."""

    def run(*arguments, cwd=None, env=None):
        return subprocess.run(
            [*TOXPEAK, *map(str, arguments)],
            cwd=cwd,
            env=environment(**env or {}),
            capture_output=True,
            encoding="utf-8",
            timeout=600,
            check=False,
        )

    return run


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "batch").mkdir()
    return Bench(tmp_path / "batch")


@pytest.fixture(scope="session")
def processed_hair(tmp_path_factory):
    """The demo's simulated hair batch in `batch`, and its results in `out`. Read only."""
    folder = tmp_path_factory.mktemp("hair")
    write_hair_batch(folder / "batch")
    process(load_batch(folder / "batch"), folder / "out")
    return folder


@pytest.fixture
def hair(processed_hair, tmp_path):
    """A copy of `processed_hair` that a test may change."""
    return shutil.copytree(processed_hair, tmp_path / "hair")


@pytest.fixture(scope="session", autouse=True)
def _own_prefect_home(tmp_path_factory):
    """No test may reach a server that this machine's user has configured."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PREFECT_")]:
            patch.delenv(name)
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        patch.setenv("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
        patch.setenv("DO_NOT_TRACK", "1")
        patch.setenv("TOXPEAK_LANG", "en")
        yield


@pytest.fixture(scope="module")
def _browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(_browser):
    """A browser page. A script error on it fails the test."""
    context, errors = _browser.new_context(viewport={"width": 1400, "height": 1000}), []
    context.on("weberror", lambda error: errors.append(error.error))
    yield context.new_page()
    context.close()
    assert not errors
