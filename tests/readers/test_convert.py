"""Files that are not read natively, against a stand-in that names and skips samples as msconvert does."""

import json
import os
import sys

import pytest

from pipeline import InputError, load_batch, process, verify
from pipeline.files.hashing import sha256
from pipeline.readers.describe import describe
from pipeline.readers.runs.convert import convert
from pipeline.stages.reopen import reopen
from tests.bench import row
from tests.readers.native_files import analyst, ions, masslynx, xcalibur
from tests.readers.samples import mzml

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a script with a #! line")

STAND_IN = """
import json, os, pathlib, sys, time
source, out = pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[-1])
with open(sys.argv[0] + ".calls", "a") as calls:
    print(source.name, file=calls)
time.sleep(float(os.environ.get("STAND_IN_DELAY", 0)))
names, runs = json.loads(os.environ["STAND_IN_SAMPLES"]) if ".wiff" in source.name else [""], []
for place, name in enumerate(names):
    if name is None:
        print(f"[Reader_ABI::read] Error opening run {place + 1} in {source.name}", file=sys.stderr)
        continue
    name += f" ({count + 1})" if (count := names[:place].count(name)) else ""
    runs += [(place, name if source.stem in name else f"{source.stem}-{name}".strip("-"))]
if "--runIndexSet" in sys.argv:
    runs = [runs[int(sys.argv[sys.argv.index("--runIndexSet") + 1])]]
for place, name in runs:
    made = pathlib.Path(sys.argv[0] + ".mzML").read_bytes() + f"<!-- {place + 1} -->".encode()
    (out / f"{name.replace('/', '_')}.mzML").write_bytes(made)
"""
SEVERAL_PERIODS = {"MethodSubtree/Method1/DeviceMethod0/Period1/x": b"x"}


@pytest.fixture
def calls(tmp_path, monkeypatch):
    program = tmp_path / "msconvert"
    program.write_text(f"#!{sys.executable} -S{STAND_IN}", encoding="utf-8")
    program.chmod(0o755)
    mzml(tmp_path / "msconvert.mzML")
    (tmp_path / "msconvert.calls").touch()
    monkeypatch.setenv("TOXPEAK_MSCONVERT", str(program))
    monkeypatch.setenv("STAND_IN_SAMPLES", '["first", "second"]')
    return lambda: (tmp_path / "msconvert.calls").read_text(encoding="utf-8").splitlines()


@pytest.fixture(params=["listed", "unlisted"])
def number_of(request, calls, tmp_path, monkeypatch):
    """Which sample is given, of a `.wiff` whose own list of samples can be read, or cannot."""

    def given(wanted, *names):
        monkeypatch.setenv("STAND_IN_SAMPLES", json.dumps(names))
        run = tmp_path / "batch.wiff"
        run.write_bytes(b"unknown")
        if request.param == "listed":
            *before, (name, held) = [(name or "lost", ions()) for name in names]
            analyst(tmp_path / "batch", held, name, before=before)
        return int(convert(run, repr(names), tmp_path / "cache", wanted).read_bytes().split()[-2])

    return given


def test_a_name_comes_before_a_number(number_of):
    names = ("3", "QC 1/2", "other", "batch 7", "old batch")
    wanted = ("3", "#3", "2", "qc 1/2", "batch 7", "old batch")
    assert [number_of(sample, *names) for sample in wanted] == [1, 3, 2, 2, 4, 5]


def test_a_repeated_name_is_refused_and_its_number_is_not(number_of):
    with pytest.raises(InputError, match='several of its samples are named "blank"'):
        number_of("blank", "blank", "case", "blank")
    assert number_of("3", "blank", "case", "blank") == 3


def test_a_sample_that_the_converter_skips_would_shift_the_rest(number_of):
    with pytest.raises(InputError, match="Error opening run 1"):
        number_of("2", None, "Li", "Wang")


@pytest.mark.parametrize(
    ("wanted", "names"), [("", "ab"), ("c", "ab"), ("3", "ab"), ("b", "a"), ("2", "a")]
)
def test_no_other_sample_is_given_in_its_place(number_of, wanted, names):
    with pytest.raises(InputError, match=r"holds 2 samples|has no sample"):
        number_of(wanted, *names)


def test_two_samples_whose_files_would_have_one_name(calls, tmp_path, monkeypatch):
    monkeypatch.setenv("STAND_IN_SAMPLES", '["a", "batch-a"]')
    run = analyst(tmp_path / "batch", ions(), "batch-a", before=[("a", ions())])
    assert convert(run, "hash", tmp_path / "cache", "a").read_bytes().endswith(b" 1 -->")


def test_converted_once_with_no_shell_and_both_hashes_recorded(bench, calls, tmp_path, monkeypatch):
    names = ["a; echo $HOME.raw", "batch.wiff#first", "batch.wiff#second"]
    rows = [row(name, "standard") for name in names]
    bench.write(rows, bench.method({"rt": 1.5}, internal=False))
    xcalibur(bench.folder / "a; echo $HOME", ions(), version=57)
    (bench.folder / "batch.wiff").write_bytes(b"unknown")
    for _ in range(2):
        assert not process(load_batch(bench.folder), tmp_path / "out").unreadable
    assert sorted(calls()) == [names[0], "batch.wiff"]
    inputs = json.loads((tmp_path / "out" / "manifest.json").read_bytes())["inputs"]
    runs = [item for item in inputs if item["role"] == "run"]
    assert runs[0]["sha256"] == sha256(bench.folder / names[0])
    assert runs[1]["converted_sha256"] != runs[2]["converted_sha256"]
    assert not any("native" in run for run in runs)
    monkeypatch.setenv("TOXPEAK_MSCONVERT", "no-such-program")
    assert not verify(tmp_path / "out").differences
    assert [*reopen(tmp_path / "out").integrated.converted] == names


def test_only_an_unknown_variant_is_converted_and_never_a_damaged_run(calls, tmp_path):
    assert describe(xcalibur(tmp_path / "known", ions()))["format"] == "Thermo Xcalibur"
    cut = xcalibur(tmp_path / "cut", ions())
    cut.write_bytes(cut.read_bytes()[:-100])
    with pytest.raises(InputError, match="cut short"):
        describe(cut)
    analyst(tmp_path / "b", ions(), "second", before=[("first", ions())], more=SEVERAL_PERIODS)
    assert describe(tmp_path / "b.wiff#first")["format"] == "Sciex Analyst"
    found = describe(tmp_path / "b.wiff#second")
    assert (found["format"], found["sample_name"]) == ("native, through msconvert", "second")
    assert calls() == ["b.wiff"]


@pytest.mark.parametrize(("second_ion", "conversions"), [("150.1>119.1", 0), ("155.2>92.1", 1)])
def test_spectra_are_converted_only_for_an_ion_that_no_transition_has(
    bench, calls, second_ion, conversions
):
    method = bench.method({"rt": 1.5, "ions": ["150.1>91.1", second_ion]}, internal=False)
    bench.write([row("run", "standard")], method)
    masslynx(bench.folder / "run", ions(), kinds=(9, 6))
    assert not process(load_batch(bench.folder), bench.folder / "out").unreadable
    assert len(calls()) == conversions


def test_the_time_limit(calls, tmp_path, monkeypatch):
    monkeypatch.setenv("STAND_IN_DELAY", "60")
    monkeypatch.setenv("TOXPEAK_MSCONVERT_TIMEOUT", "0.2")
    mzml(tmp_path / "run.raw")
    with pytest.raises(InputError, match=r"did not finish in 0\.2 s"):
        convert(tmp_path / "run.raw", "hash", tmp_path / "cache")


def test_names_made_of_numbers_are_names_for_the_converter_too(number_of):
    assert number_of("#1", "blank", "#1") == 2
    with pytest.raises(InputError, match="named by numbers"):
        number_of("3", "1", "2", "4")
