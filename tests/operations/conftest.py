import pytest

from tests.operations.laboratory import Clock, Lab


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)
