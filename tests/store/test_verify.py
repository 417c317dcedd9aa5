"""The `hair` fixture is a copy, so each of these verifies folders that were moved."""

import pytest

from pipeline import verify


def test_untouched_results(toxpeak, hair):
    assert toxpeak("verify", hair / "out").returncode == 0


@pytest.mark.parametrize(
    "name",
    [
        "batch/blank.mzML",
        "batch/method.yaml",
        "batch/sequence.csv",
        "out/results.csv",
        "out/cases/H01-positive.html",
    ],
)
def test_a_changed_or_missing_file_is_named(hair, name):
    path = hair / name
    path.write_bytes(path.read_bytes() + b" ")
    (difference,) = verify(hair / "out").differences
    assert difference.endswith(f"{path.name}: changed")
    path.unlink()
    (difference,) = verify(hair / "out").differences
    assert difference.endswith(f"{path.name}: missing")


def test_a_changed_manifest(toxpeak, hair):
    path = hair / "out" / "manifest.json"
    path.write_bytes(path.read_bytes().replace(b"simulated-hair", b"another method"))
    done = toxpeak("verify", hair / "out")
    assert done.returncode == 1
    assert "manifest.json: changed" in done.stdout


def test_a_batch_that_moved_apart_from_its_results(hair, tmp_path):
    moved = (hair / "batch").rename(tmp_path / "elsewhere")
    assert not verify(hair / "out", moved).differences
    (moved / "spike.mzML").write_bytes(b"")
    assert verify(hair / "out", moved).differences == ["input spike.mzML: changed"]
