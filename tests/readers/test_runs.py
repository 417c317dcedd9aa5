import gzip
import shutil
import subprocess

import numpy as np
import pytest

from pipeline import InputError
from pipeline.readers.describe import describe
from pipeline.readers.runs.extract import read_traces
from pipeline.simulate.mzml import write_mzml
from tests.readers.samples import RUNS, SIGNAL, TIME, method, mzml, transition


def the_trace(path, detection="msms", **analyte):
    (trace,) = read_traces(path, method(detection, **analyte)).traces.values()
    return trace


@pytest.mark.parametrize("kind", RUNS)
def test_each_format_is_known_by_its_content(tmp_path, kind):
    detection, write = RUNS[kind]
    write(tmp_path / "样品 1")
    trace = the_trace(tmp_path / "样品 1", detection)
    np.testing.assert_allclose(trace.time_min, TIME, rtol=1e-6)
    np.testing.assert_allclose(trace.intensity, SIGNAL)


@pytest.mark.parametrize(
    ("unit", "minutes"),
    [
        ('UO:0000010" unitName="second', 1 / 60),
        ('UO:0000028" unitName="millisecond', 1 / 60_000),
        ('UO:0000032" unitName="hour', 60),
    ],
)
@pytest.mark.parametrize("kind", ["mzML", "SRM spectra"])
def test_any_time_unit(tmp_path, kind, unit, minutes):
    RUNS[kind][1](path := tmp_path / "run")
    path.write_bytes(path.read_bytes().replace(b'UO:0000031" unitName="minute', unit.encode()))
    assert describe(path)["traces"][0]["end_min"] == pytest.approx(2 * minutes)


def test_gbk_bytes_under_a_utf8_header_and_escaped_ids(tmp_path):
    write_mzml(path := tmp_path / "run", [transition(label="吗啡_x0020_<1>")])
    path.write_bytes(path.read_text(encoding="utf-8").encode("gbk"))
    assert describe(path)["traces"][0]["label"] == "吗啡 <1>"


@pytest.mark.parametrize(
    ("other", "analyte"),
    [
        (transition(q1=150.4, gain=2), {}),
        (transition(polarity="negative", gain=2), {"polarity": "positive"}),
        (transition(shift=3, gain=2), {}),
        (transition(energy=35, gain=2), {"ions": ["150.1>91.1@20"]}),
    ],
    ids=["mass", "polarity", "time window", "collision energy"],
)
def test_the_right_one_of_two_transitions(tmp_path, other, analyte):
    write_mzml(tmp_path / "run", [other, transition(q1=150.096, energy=20)])
    assert the_trace(tmp_path / "run", **analyte).intensity.max() == SIGNAL.max()


def test_a_match_that_stays_ambiguous_is_an_error(tmp_path):
    write_mzml(tmp_path / "run", [transition(energy=20), transition(energy=35, gain=2)])
    with pytest.raises(InputError, match=r"ambiguous.*Name the collision energy"):
        the_trace(tmp_path / "run")


def test_a_run_with_several_signals_needs_a_channel(tmp_path):
    rows = "".join(f"{t},{y},{2 * y}\n" for t, y in zip(TIME, SIGNAL, strict=True))
    (tmp_path / "run").write_text(f"time,front,back\n{rows}", encoding="utf-8")
    with pytest.raises(InputError, match='"front", "back"'):
        the_trace(tmp_path / "run", "signal")
    assert the_trace(tmp_path / "run", "signal", channel="back").intensity.max() == 2 * SIGNAL.max()


def test_an_empty_vendor_folder_is_refused_with_what_to_export(tmp_path):
    (tmp_path / "run.D").mkdir()
    with pytest.raises(InputError, match=r"is empty.*export it as mzML"):
        the_trace(tmp_path / "run.D", "ms")


def test_entities_are_never_expanded(tmp_path):
    mzml(path := tmp_path / "run")
    declaration = b'<!DOCTYPE mzML [<!ENTITY name "expanded">]><mzML'
    path.write_bytes(path.read_bytes().replace(b"<mzML", declaration))
    with pytest.raises(InputError, match=r"(?i)entit|doctype"):
        the_trace(path)


def test_a_file_that_unpacks_beyond_all_reason_is_refused(tmp_path):
    mzml(path := tmp_path / "run")
    path.write_bytes(
        gzip.compress(path.read_bytes().replace(b"</run>", b" " * 80_000_000 + b"</run>"))
    )
    with pytest.raises(InputError, match="past the limit"):
        the_trace(path)


@pytest.mark.skipif(not shutil.which("msconvert"), reason="ProteoWizard is not installed")
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("mzML", ["--numpressLinear", "--numpressPic", "--zlib"]),
        ("scans", ["--mzXML"]),
        ("scans", ["--32", "--gzip"]),
    ],
)
def test_what_proteowizard_writes(tmp_path, kind, options):
    detection, write = RUNS[kind]
    write(tmp_path / "run.mzML")
    subprocess.run(
        ["msconvert", "run.mzML", *options, "-o", "made"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    (made,) = (tmp_path / "made").iterdir()
    np.testing.assert_allclose(the_trace(made, detection).intensity, SIGNAL)
