"""Whatever is done to a file's bytes, a parser gives a result or one of our own errors."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline import InputError, load_batch
from pipeline.inputs.method_file import load_method
from pipeline.inputs.rules_file import load_rules
from pipeline.inputs.sequence import read_sequence
from pipeline.readers.describe import describe
from pipeline.readers.peak_tables.matching import import_peaks
from pipeline.readers.runs.extract import read_traces
from pipeline.validation.from_table import records_from_table
from pipeline.validation.study import load_study
from tests.bench import Bench, sample
from tests.files.saving import WAYS
from tests.processes import ROOT
from tests.readers.samples import EXPORTS, RUNS, method

SCRAPS = [
    b"",
    b"\0",
    b"\xff\xfe",
    b"\n",
    b",",
    b"\t",
    b'"',
    b"<",
    b"-",
    b"9e999",
    b"nan",
    b"[",
    b": ",
    b"*a",
    b"0",
]
damages = st.lists(
    st.tuples(
        st.integers(0, 10_000),
        st.sampled_from([0, 1, 4, 40, 10**6]),
        st.sampled_from(SCRAPS) | st.binary(max_size=4),
    ),
    min_size=1,
    max_size=3,
)


def survives(path, parse):
    whole = path.read_bytes()
    parse(path)

    @given(damages)
    def damaged(edits):
        data = whole
        for share, length, scrap in edits:
            at = len(data) * share // 10_000
            data = data[:at] + scrap + data[at + length :]
        path.write_bytes(data)
        with suppress(InputError):
            parse(path)

    damaged()


@pytest.mark.parametrize("kind", RUNS)
def test_runs(tmp_path, kind):
    detection, write = RUNS[kind]
    write(tmp_path / "run")
    survives(tmp_path / "run", lambda path: (read_traces(path, method(detection)), describe(path)))


@pytest.mark.parametrize("program", EXPORTS)
def test_exports(tmp_path, program):
    bench = Bench(tmp_path)
    bench.write([sample()], bench.method())
    batch = load_batch(tmp_path)
    (tmp_path / "export").write_text(EXPORTS[program], encoding="utf-8")
    survives(tmp_path / "export", lambda path: (import_peaks(path, batch), describe(path)))


@pytest.mark.parametrize("way", ["clean", "UTF-16 with tabs", "xlsx"])
def test_sheets(tmp_path, way):
    rows = [
        ["file", "type", "concentration", "dilution"],
        ["a", "calibrator", 0.5, ""],
        ["b", "sample", "", 2.5],
    ]
    (tmp_path / "sheet").write_bytes(WAYS[way](rows))
    survives(tmp_path / "sheet", lambda path: read_sequence(path, method()))


@pytest.mark.parametrize(
    ("source", "parse"),
    [
        ("configs/methods/sf-t-0166.yaml", load_method),
        ("configs/methods/gb-t-39880.yaml", load_method),
        ("configs/rules/ga-t-1900.yaml", load_rules),
        ("data/studies/troponin-claims/study.yaml", load_study),
        (
            "data/studies/ketamine/calibration.csv",
            lambda path: records_from_table(path, "linearity", ""),
        ),
    ],
)
def test_documents(tmp_path, source, parse):
    path = tmp_path / f"own{(ROOT / source).suffix}"
    path.write_bytes((ROOT / source).read_bytes())
    survives(path, parse)
