"""Native files, against a stand-in for msconvert that copies its input."""

import json
import os
import sys

import pytest

from pipeline import InputError, load_batch, process
from pipeline.files.hashing import sha256
from pipeline.readers.runs.convert import convert
from tests.bench import row
from tests.readers.samples import mzml

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a script with a #! line")

STAND_IN = """
import os, pathlib, sys, time
source, out = pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[-1])
with open(sys.argv[0] + ".calls", "a") as calls:
    print(source.name, file=calls)
time.sleep(float(os.environ.get("STAND_IN_DELAY", 0)))
for sample in ("-first", "-second") if source.suffix == ".wiff" else ("",):
    (out / f"{source.stem}{sample}.mzML").write_bytes(source.read_bytes() + b" " * len(sample) + b"\\n")
"""


@pytest.fixture
def calls(tmp_path, monkeypatch):
    program = tmp_path / "msconvert"
    program.write_text(f"#!{sys.executable}{STAND_IN}", encoding="utf-8")
    program.chmod(0o755)
    monkeypatch.setenv("TOXPEAK_MSCONVERT", str(program))
    return lambda: (tmp_path / "msconvert.calls").read_text(encoding="utf-8").splitlines()


def test_converted_once_with_no_shell_and_both_hashes_recorded(bench, calls, tmp_path):
    names = ["a; echo $HOME.raw", "batch.wiff#first", "batch.wiff#second"]
    bench.write(
        [row(name, "standard") for name in names], bench.method({"rt": 1.5}, internal=False)
    )
    mzml(bench.folder / names[0])
    (bench.folder / "batch.wiff").write_bytes((bench.folder / names[0]).read_bytes() + b"\n")
    for _ in range(2):
        assert not process(load_batch(bench.folder), tmp_path / "out").unreadable
    assert sorted(calls()) == [names[0], "batch.wiff"]
    inputs = json.loads((tmp_path / "out" / "manifest.json").read_bytes())["inputs"]
    runs = [item for item in inputs if item["role"] == "run"]
    assert runs[0]["sha256"] == sha256(bench.folder / names[0])
    assert len({run["converted_sha256"] for run in runs}) == 3


def test_a_wiff_with_several_samples_needs_a_name(calls, tmp_path):
    mzml(tmp_path / "batch.wiff")
    with pytest.raises(InputError, match="holds 2 samples"):
        convert(tmp_path / "batch.wiff", "hash", tmp_path / "cache")


def test_the_time_limit(calls, tmp_path, monkeypatch):
    monkeypatch.setenv("STAND_IN_DELAY", "60")
    monkeypatch.setenv("TOXPEAK_MSCONVERT_TIMEOUT", "0.2")
    mzml(tmp_path / "run.raw")
    with pytest.raises(InputError, match=r"did not finish in 0\.2 s"):
        convert(tmp_path / "run.raw", "hash", tmp_path / "cache")
