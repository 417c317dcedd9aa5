import shutil

import pytest

from tests.bench import at, sample
from tests.trends.histories import qc, run

ODD_NAMES = ("007", "NA", "=1+1", "1e5", "+86", "true", 'a,"b"', "毒检〔2024〕17号")


@pytest.fixture(scope="session")
def history(tmp_path_factory):
    """Batches b0 to b23, of which the last two were acquired in 2025. Read only.

    The QC reads 49 and 51 in turn, then 50, 52.7 (a warning), 56 (a violation) and 50.
    """
    root = tmp_path_factory.mktemp("history") / "results"
    for day, found in enumerate([49, 51] * 10 + [50, 52.7, 56, 50]):
        cases = [
            sample(
                *at(30),
                file=name if name == "NA" else f"s{n}",
                sample=name,
                case_number=f"2024-017{n}",
            )
            for n, name in enumerate(ODD_NAMES if day == 0 else ())
        ]
        run(root / f"b{day}", day, qc(found), *cases)
    return root


@pytest.fixture
def root(history, tmp_path):
    """A copy of `history` that a test may change."""
    return shutil.copytree(history, tmp_path / "results")


@pytest.fixture
def few(history, tmp_path):
    """A copy of the batches b0 to b3."""
    for day in range(4):
        shutil.copytree(history / f"b{day}", tmp_path / f"results/b{day}")
    return tmp_path / "results"
