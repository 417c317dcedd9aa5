"""What a batch learns from its runs without reading their signals: their times, and their copies."""

import gzip
import json
import shutil
import subprocess
import sys
from datetime import datetime

import pytest
from scipy.io import netcdf_file

from pipeline import InputError, load_batch, process
from pipeline.files.manifest import seal
from pipeline.readers.peak_tables.matching import import_peaks
from pipeline.simulate.mzml import write_mzml
from pipeline.stages.reopen import reopen
from pipeline.store.manifest import recorded_batch
from tests.processes import environment
from tests.readers.samples import transition

METHOD = """\
name: m
rules: ga-t-1900
separation: lc
detection: msms
unit: ng/mL
analytes: [{name: a, rt: 1.5, ions: ["150.1>91.1"]}]
"""
THEN = datetime(2024, 5, 13, 14, 30)


def batch_of(folder, *rows, head="file,type"):
    (folder / "method.yaml").write_text(METHOD, encoding="utf-8")
    lines = [head, *(row if "," in row else f"{row},sample" for row in rows)]
    (folder / "sequence.csv").write_text("\n".join(lines), encoding="utf-8")
    return load_batch(folder)


def mzml(path, started="2024-05-13T14:30:00Z", gain=1):
    path.parent.mkdir(exist_ok=True)
    write_mzml(path, [transition(gain=gain)], started=started)


def gzipped_with_a_long_header(path):
    mzml(path)
    path.write_bytes(gzip.compress(path.read_bytes().replace(b"<run ", b" " * 50_000 + b"<run ")))


def andi(path):
    with netcdf_file(path, "w") as file:
        file.experiment_title = "simulated"
        file.injection_date_time_stamp = "20240513143000+0800"


def holding(name, data):
    def write(path):
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(data)

    return write


def chemstation(magic, place, date, encoding):
    return magic.ljust(place, b"\0") + bytes([len(date)]) + date.encode(encoding) + bytes(600)


def labsolutions(date):
    return f"[Header]\nOutput Date\t01/01/2030\n\n[Sample Information]\nAcquired\t{date}\n"


STAMPED = {
    "mzML": mzml,
    "mzML, gzip": gzipped_with_a_long_header,
    "ANDI": andi,
    "ChemStation MS": holding(
        "DATA.MS", chemstation(b"\x012\0\0", 0xB2, "13 May 24  02:30 pm", "ascii")
    ),
    "ChemStation FID": holding(
        "FID1A.ch", chemstation(b"\x03179", 0x957, "13-May-24, 14:30:00", "utf-16-le")
    ),
    "MassHunter": holding("AcqData/Contents.xml", b"<AcquiredTime>2024-05-13T14:30:00.1-05:00<"),
    "MassLynx": holding(
        "_HEADER.TXT", b"$$ Acquired Date: 13-May-2024\r\n$$ Acquired Time: 14:30:00\r\n"
    ),
    "LabSolutions": lambda path: path.write_bytes(
        labsolutions("2024/5/13 下午 2:30:00").encode("gbk")
    ),
    "Chromeleon": lambda path: path.write_bytes(
        "Injection Date\t5/13/2024\nInjection Time\t2:30:00 PM\n".encode("utf-16")
    ),
}


@pytest.mark.parametrize("kind", STAMPED)
def test_the_runs_own_stamp_comes_before_the_sheets(tmp_path, kind):
    STAMPED[kind](tmp_path / "run")
    batch = batch_of(tmp_path, "run,sample,2024-05-14 09:00", head="file,type,acquired")
    assert batch.injections[0].acquired == THEN


def test_a_run_that_is_absent_or_unreadable_is_no_error(tmp_path):
    for name, data in {
        "a": b"",
        "b": b"",
        "c": b"\x1f\x8bcut",
        "d": b"CDF\x01",
        "e": b"\x03179",
    }.items():
        (tmp_path / f"{name}.mzML").write_bytes(data)
    (tmp_path / "f.D").mkdir()
    files = [*"abcdefg", "no/such/folder", "x" * 300, "a.mzML/inside"]
    batch = batch_of(
        tmp_path, *(f"{f},sample,2024-05-13 14:30" for f in files), head="file,type,acquired"
    )
    assert {(row.acquired, row.same_run_as) for row in batch.injections} == {(THEN, ())}


def test_stamps_keep_their_order_when_the_clock_is_put_back(tmp_path):
    mzml(tmp_path / "a.mzML", "2024-10-27T02:50:00+02:00")
    mzml(tmp_path / "b.mzML", "2024-10-27T02:05:00+01:00")
    first, second = (row.acquired for row in batch_of(tmp_path, "a", "b").injections)
    assert (first, second) == (datetime(2024, 10, 27, 2, 50), datetime(2024, 10, 27, 3, 5))


@pytest.mark.parametrize(
    ("dates", "days", "doubts"),
    [
        (["05/08/2024 23:50:00", "06/08/2024 00:10:00"], ["2024-08-05", "2024-08-06"], 0),
        (["05/12/2024 23:50:00", "05/13/2024 00:10:00"], ["2024-05-12", "2024-05-13"], 0),
        (["05/08/2024 10:00:00", "05/08/2024 11:00:00"], [None, None], 0),
        (["05/08/2024 11:00:00", "05/08/2024 10:00:00"], [None, None], 1),
    ],
)
def test_day_and_month_are_told_from_the_batch_or_not_at_all(tmp_path, dates, days, doubts):
    for name, date in zip("ab", dates, strict=True):
        (tmp_path / f"{name}.txt").write_text(labsolutions(date), encoding="utf-8")
    batch = batch_of(tmp_path, "a", "b")
    assert [row.acquired and str(row.acquired.date()) for row in batch.injections] == days
    assert len(batch.sheet_doubts) == doubts


def test_copies_are_found_and_runs_of_equal_size_are_not_taken_for_them(tmp_path):
    data = bytes(100_000)
    for name, content in {"a": data, "b": data, "c": data[:20_000] + b"1" + data[20_001:]}.items():
        (tmp_path / f"{name}.cdf").write_bytes(content)
    for name in ("d", "e"):
        holding("data.ms", b"the same")(tmp_path / f"{name}.D")
        holding("report.txt", name.encode())(tmp_path / f"{name}.D")
        (tmp_path / f"w{name}.wiff").write_bytes(b"a whole batch")
    files = ["a", "b", "c", "d", "e", "wd.wiff#1", "wd.wiff#2", "we.wiff#1", "c.cdf"]
    found = [row.same_run_as for row in batch_of(tmp_path, *files).injections]
    assert found == [
        ("b",),
        ("a",),
        ("c.cdf",),
        ("e",),
        ("d",),
        ("we.wiff#1",),
        (),
        ("wd.wiff#1",),
        ("c",),
    ]


def test_reopened_results_hold_all_that_the_sheet_and_the_runs_said(tmp_path):
    mzml(tmp_path / "a.mzML")
    mzml(tmp_path / "c.mzML", gain=2)
    shutil.copy(tmp_path / "a.mzML", tmp_path / "b.mzML")
    rows = ["a,sample,0.1,7", "b,sample,,8", "c,qc,,9,absent"]
    batch = batch_of(tmp_path, *rows, head="file,type,dilution,vial,concentration:a")
    assert (batch.unused_columns, len(batch.injections[0].doubts)) == (("vial",), 1)
    out = process(batch, tmp_path / "out").out
    again = reopen(out).batch
    for field in ("injections", "unused_columns", "sheet_doubts"):
        assert getattr(again, field) == getattr(batch, field)

    earlier = json.loads((out / "manifest.json").read_bytes())
    for row in earlier["sequence"]:
        del row["same_run_as"]
    earlier["manifest_sha256"] = seal(earlier)
    rows = recorded_batch(earlier, out, tmp_path, {}).injections
    assert [row.same_run_as for row in rows] == [("b",), ("a",), ()]


def test_two_rows_never_share_one_injection_of_a_peak_table(tmp_path):
    batch = batch_of(tmp_path, "caseA/01", "caseB/01")
    table = tmp_path / "table.csv"
    table.write_text("file,analyte,ion,rt_min,area\n01,a,150.1>91.1,1.5,9\n", encoding="utf-8")
    with pytest.raises(InputError, match='could be "caseA/01" or "caseB/01"'):
        import_peaks(table, batch)


def test_a_second_sheet_in_the_folder_is_questioned(tmp_path):
    (tmp_path / "sequence.xlsx").write_bytes(b"")
    (doubt,) = batch_of(tmp_path, "a").sheet_doubts
    assert "sequence.xlsx beside it was not" in doubt.en


def test_loading_a_batch_imports_no_heavy_library(tmp_path):
    mzml(tmp_path / "a.mzML")
    andi(tmp_path / "b.cdf")
    batch_of(tmp_path, "a", "b")
    program = (
        "import sys; from pipeline import load_batch\n"
        "assert all(row.acquired for row in load_batch(sys.argv[1]).injections)\n"
        "print({'numpy', 'scipy', 'pyopenms', 'rainbow', 'openpyxl', 'xlrd'} & set(sys.modules))"
    )
    said = subprocess.check_output([sys.executable, "-c", program, tmp_path], env=environment())
    assert said.strip() == b"set()"
