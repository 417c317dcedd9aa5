"""The profile and the laboratory's file that go with a batch, and the sheet's columns for reports."""

from datetime import datetime

import pytest

from pipeline import InputError, load_batch
from pipeline.inputs.method_file import load_method
from pipeline.readers.peak_tables.matching import import_peaks
from tests.inputs.test_run_files import METHOD, batch_of


def test_a_profile_and_a_laboratory_are_found_from_the_method(tmp_path):
    (batch := tmp_path / "batch").mkdir()
    batch_of(batch, "run")
    (method := tmp_path / "m.yaml").write_text(METHOD + "profile: p.yaml", encoding="utf-8")
    with pytest.raises(InputError, match="no such profile"):
        load_batch(batch, method)
    assert "profile" not in load_batch(batch, load_method(method).without_profile()).sources
    for name in ("p.yaml", "other.yaml", "laboratory.yaml"):
        (tmp_path / name).write_text("name: x", encoding="utf-8")

    def found(**given):
        sources = load_batch(batch, method, **given).sources
        return [
            sources[role].relative_to(tmp_path).as_posix() for role in ("profile", "laboratory")
        ]

    assert found() == ["p.yaml", "laboratory.yaml"]
    (batch / "laboratory.yaml").write_text("name: y", encoding="utf-8")
    assert found() == ["p.yaml", "batch/laboratory.yaml"]
    other = tmp_path / "other.yaml"
    assert found(profile=other, laboratory=other) == ["other.yaml"] * 2


def test_the_columns_of_the_case_report(tmp_path):
    head = "file,type,sample,案件编号,client,acquired,检材类型,报告编号,受理日期"
    batch = batch_of(tmp_path, "a,sample,S1,K7,市局,2024-05-13 14:30,心血,R9,2024-05-01", head=head)
    (row,) = batch.injections
    assert (row.sample, row.case_number, row.client) == ("S1", "K7", "市局")
    assert (row.acquired, batch.unused_columns) == (datetime(2024, 5, 13, 14, 30), ())
    assert [row.extra[k] for k in ("matrix", "report_number", "received")] == [
        "心血",
        "R9",
        "2024-05-01",
    ]


def test_with_no_sample_column_the_chinese_case_number_is_the_sample(tmp_path):
    assert batch_of(tmp_path, "a,sample,K7", head="file,type,案件编号").injections[0].sample == "K7"


@pytest.mark.parametrize("heading", ["Instrument", "仪器编号"])
def test_the_sheet_names_the_instrument_where_the_run_does_not(tmp_path, heading):
    batch = batch_of(tmp_path, "a,sample,LC-2", head=f"file,type,{heading}")
    assert (batch.injections[0].instrument, batch.unused_columns) == ("LC-2", ())


def test_a_slash_in_a_wiff_samples_name_is_no_folder(tmp_path):
    batch = batch_of(tmp_path, "b.wiff#2024/007", "b.wiff#2025/007")
    assert [row.sample for row in batch.injections] == ["2024/007", "2025/007"]
    (tmp_path / "export.txt").write_text(
        "Sample Name\tComponent Name\tRetention Time\tArea\n2024/007\ta\t1.5\t4\n2025/007\ta\t1.5\t5\n",
        encoding="utf-8",
    )
    assert [peak.area for peak in import_peaks(tmp_path / "export.txt", batch).peaks] == [4, 5]


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ("a,sample,S1,1,A-17,X\nb,sample,S1,2,A-17,Y", "different clients: X / Y"),
        ("a,sample,S1,1,A-17,X\nb,sample,S2,1,a17,X", "case numbers A-17 / a17"),
    ],
)
def test_what_would_part_a_cases_report_is_questioned(tmp_path, rows, says):
    (tmp_path / "method.yaml").write_text(METHOD, encoding="utf-8")
    sheet = f"file,type,sample,aliquot,case_number,client\n{rows}"
    (tmp_path / "sequence.csv").write_text(sheet, encoding="utf-8")
    (doubt,) = load_batch(tmp_path).sheet_doubts
    assert says in doubt.en
