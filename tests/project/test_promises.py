"""What a release promised: its public API, and that what it stored still opens.

`format_1` and `format_2` hold simulated files as those formats of the manifest wrote them, less the
reports. Never write them again: add a folder.
"""

import dataclasses
import inspect
import json
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from pipeline import InputError, load_batch, process, read_results, verify
from pipeline.inputs.method_file import load_method
from pipeline.operations.archive import Request, find_batches, redo
from pipeline.review.session import Session
from pipeline.store.keys import Keys
from tests.bench import read_table
from tests.processes import environment

HERE = Path(__file__).parent


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(HERE / "format_1", tmp_path / "stored")


def assert_as_reviewed(out):
    positive, rejected = read_table(out / "results.csv")
    assert (positive["verdict"], float(positive["amount"])) == (
        "detected",
        pytest.approx(0.12, rel=0.1),
    )
    assert rejected["verdict"] == "not_detected"


def test_stored_results_verify_reopen_reprocess_and_run_again(stored, tmp_path):
    assert not verify(stored / "out").differences
    assert len(Session(stored / "out").outcome.review.applied) == 2
    (archived,) = find_batches(stored, tmp_path / "again")
    assert_as_reviewed(redo(archived, Request(tmp_path / "again")).out)
    assert_as_reviewed(process(load_batch(stored / "batch"), stored / "out").out)


def test_signed_results_verify_stay_locked_and_reprocess_as_reviewed(tmp_path):
    stored = shutil.copytree(HERE / "format_2", tmp_path / "stored")
    found = verify(stored / "out", keys=stored / "keys")
    assert not found.differences
    assert sum(note.startswith("Signed by") for note in found.notes) == 2
    assert Keys(stored / "keys").unlock("analyst 1", "a test's passphrase")
    assert Session(stored / "out").outcome.review.state == "signed"
    assert list(read_results(stored / "out").results.review_state) == ["signed"] * 2
    batch = load_batch(stored / "batch")
    assert {"profile", "laboratory"} <= batch.sources.keys()
    with pytest.raises(InputError, match="locked"):
        process(batch, stored / "out")
    (archived,) = find_batches(stored, tmp_path / "again")
    assert_as_reviewed(redo(archived, Request(tmp_path / "again")).out)


def test_a_stored_study_gives_a_method_its_limits(stored):
    text = (stored / "batch" / "method.yaml").read_text(encoding="utf-8")
    text = text.replace("name: a,", "name: ketamine,").replace("ng/mg", "ng/mL")
    (stored / "batch" / "own.yaml").write_text(f"{text}validation: ../study\n", encoding="utf-8")
    assert load_method(stored / "batch" / "own.yaml").method.analytes[0].range == (10, 1000)


@pytest.mark.parametrize("name", ["manifest.json", "review/log.jsonl"])
def test_a_later_format_is_refused_and_left_alone(stored, name):
    path = stored / "out" / name
    later = path.read_bytes().replace(b'"format": 1', b'"format": 99', 1)
    path.write_bytes(later)
    with pytest.raises(InputError, match="later toxpeak"):
        process(load_batch(stored / "batch"), stored / "out")
    assert path.read_bytes() == later


def names_in(thing):
    if dataclasses.is_dataclass(thing):
        return [field.name for field in dataclasses.fields(thing)]
    return [] if inspect.isclass(thing) else list(inspect.signature(thing).parameters)


def test_the_public_api_only_grows_at_its_ends():
    promised = json.loads((HERE / "public_api.json").read_bytes())
    for package, members in promised.items():
        module = import_module(package)
        assert set(module.__all__) == set(members)
        for name, names in members.items():
            assert names_in(getattr(module, name))[: len(names.split())] == names.split()


def test_the_science_imports_neither_prefect_nor_the_flows():
    program = (
        "import pipeline, pkgutil, sys\n"
        "for module in pkgutil.walk_packages(pipeline.__path__, 'pipeline.'): __import__(module.name)\n"
        "print(sorted({'prefect', 'flows'} & set(sys.modules)))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program], env=environment()).strip() == b"[]"
    )
