"""Other laboratories' native runs, against what other programs read from them."""

import numpy as np
import olefile
import pytest
import yaml

from benchmarks.native import conversions
from pipeline import load_batch, process
from pipeline.files.headers import read_headers
from pipeline.files.native.compound_file import open_compound_file
from pipeline.readers.describe import describe, describe_against
from pipeline.readers.runs.survey import survey
from tests.bench import read_table
from tests.processes import ROOT

pytestmark = pytest.mark.realdata
DATA = ROOT.parent / "shared" / "data"
NATIVE = DATA / "native"
PAIRS = [
    *conversions(NATIVE),
    (DATA / "runs/needs-converter/0001.d", DATA / "runs/mzml/agilent_0001.mzML"),
]


def table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T


def test_no_conversion_is_left_out():
    assert len(PAIRS) == len([*NATIVE.rglob("*.mzML")]) + 1 >= 25


@pytest.mark.parametrize(("run", "mzml"), PAIRS, ids=[mzml.stem for _, mzml in PAIRS])
def test_point_for_point_with_its_conversion(run, mzml):
    found = describe_against(run, mzml)
    assert found["against"]["differences"] == ()
    assert found["against"]["traces"] == len(found["traces"]) > 0
    assert found["native"]["checked_against"] == "conversion"
    assert found["against"]["end_zeros"] == 0 or "Enolase" in run.name
    if run.suffix not in (".wiff", ".lcd"):  # those conversions have another zone, or no time
        assert found["acquired"] == describe(mzml)["acquired"]


@pytest.mark.parametrize("name", ["msdk_srm/srm", "pnnl_blank/Blank04_29Mar17_Smeagol"])
def test_thermo_against_the_vendors_library(name):
    channels = survey(NATIVE / f"thermo/{name}.raw").channels
    _, time, mz, intensity = table(NATIVE / f"thermo/{name}.vendorlib.csv")
    assert {moment for c in channels for moment in c.trace.time_min} == set(time)
    for channel in channels:
        own = (np.abs(mz - channel.q3) <= 0.5) & np.isin(time, channel.trace.time_min)
        scans = channel.trace.time_min.searchsorted(time[own])
        expected = np.bincount(scans, intensity[own], len(channel.trace.time_min))
        np.testing.assert_allclose(channel.trace.intensity, expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("run", "tables", "scale"),
    [
        ("agilent/rainbow_gcms_simscan/yellow.D", "*.csv", 1),
        ("waters/rainbow_indigo/indigo.raw", "csv/*.csv", 1),
        ("waters/rainbow_white/white.raw", "csv/*.csv", 2),  # twice the file's own totals
    ],
)
def test_against_a_third_partys_rounded_tables(run, tables, scale):
    found = survey(NATIVE / run)
    columns = [table(path) for path in sorted((NATIVE / run).parent.glob(tables))]
    expected = [(time, values) for time, *rest in columns for values in rest]
    assert len(found.channels) == len(expected)
    for trace in (channel.trace for channel in found.channels):
        assert any(
            len(time) == len(trace.time_min)
            and np.allclose(trace.time_min, time, atol=1e-4)
            and np.allclose(scale * trace.intensity, values, rtol=1e-6, atol=1)
            for time, values in expected
        )
    assert found.native.run.checked_against == "own_totals"


@pytest.mark.parametrize(
    ("name", "transitions"),
    [("skyline_olgas", [608]), ("skyline_cov", [15, 15, 105, 105, 105, 15, 15, 15])],
)
def test_every_sample_of_the_wiffs_with_no_conversion(name, transitions):
    (run,) = (NATIVE / "sciex" / name).glob("*.wiff")
    samples = [survey(run, header.part) for header in read_headers(run)]
    assert [len(sample.channels) for sample in samples] == transitions
    assert {sample.native.run.checked_against for sample in samples} == {"own_totals"}


@pytest.mark.parametrize(
    ("run", "facts"),
    [
        ("../runs/needs-converter/0001.d", ("200a", "Calibration", "200", "P3-A1", "SG1510D002")),
        ("agilent/*/MRM Neg C5.d", ("MRM Neg C5", "DoubleBlank", "2", "Vial 4", "QQQ USxxxxxxxx")),
        ("waters/*/13417*.raw", ("QC2", "", "", "2:50", "XEVO-TQS WAA263")),
        ("sciex/*/olgas*.wiff", ("B4", "", "", "14", "QTRAP 5500 AU28971203")),
        (
            "shimadzu/*/*.lcd",
            ("20140312_6mix_column_1(scheduled)", "Unknown", "", "2", "LCMS-8050"),
        ),
        (
            "thermo/*/Site20*.RAW",
            ("Site20_250709_Study9p_PHASEII", "", "", "F01", "TSQ Quantum Ultra AM TQU00490"),
        ),
    ],
)
def test_headers(run, facts):
    (h,) = read_headers(next(NATIVE.glob(run)))
    assert (h.sample_name, h.sample_type, h.level, h.vial, h.instrument) == facts


@pytest.mark.parametrize(
    "name", "skyline_mix skyline_waa283 galaxy_2008 pwiz_scheduled skyline_site20".split()
)
def test_a_batch_has_the_peaks_of_its_conversion(tmp_path, name):
    run, mzml = next(pair for pair in PAIRS if pair[0].parent.name == name)
    converted = [channel for channel in survey(mzml).channels if channel.kind == "mrm"]
    masses = [(round(c.q1), round(c.q3)) for c in converted]
    single = [c for c, ions in zip(converted, masses, strict=True) if masses.count(ions) == 1]
    analytes = [
        {
            "name": f"compound {number}",
            "rt": float(c.trace.time_min[c.trace.intensity.argmax()]),
            "ions": [f"{c.q1:.2f}>{c.q3:.2f}"],
        }
        for number, c in enumerate(sorted(single, key=lambda c: -c.trace.intensity.max())[:12])
    ]
    method = {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    method |= {"unit": "ng/mL", "analytes": analytes}
    (tmp_path / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    tables = []
    for file in (f"{run}#1" if run.suffix == ".wiff" else run, mzml):
        (tmp_path / "sequence.csv").write_text(f"file,type\n{file},standard\n", encoding="utf-8")
        process(load_batch(tmp_path), tmp_path / "out")
        peaks = read_table(tmp_path / "out" / "peaks.csv")
        columns = ("rt_min", "start_min", "end_min", "area", "height", "sn")
        tables.append([float(peak[column] or 0) for peak in peaks for column in columns])
    assert np.count_nonzero(tables[1]) > 50
    assert tables[0] == pytest.approx(tables[1], rel=1e-3)


@pytest.mark.parametrize(
    "run", [*NATIVE.rglob("*.wiff"), *NATIVE.rglob("*.lcd")], ids=lambda run: run.name
)
def test_every_stream_is_what_olefile_reads(run):
    with olefile.OleFileIO(run) as theirs, open_compound_file(run) as ours:
        for path in map("/".join, theirs.listdir()):
            assert ours.stream(path).data == theirs.openstream(path).read(), path
