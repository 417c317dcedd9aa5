"""A file as users really save it gives the same result as a clean one."""

import pytest

from pipeline import InputError
from pipeline.inputs.method_file import load_method
from pipeline.inputs.sequence import read_sequence
from pipeline.readers.peak_tables.registry import read_export
from pipeline.validation.from_table import records_from_table
from tests.files.saving import WAYS
from tests.readers.samples import method

every_way = pytest.mark.parametrize("way", WAYS)


def saved(tmp_path, way, rows):
    (tmp_path / "table").write_bytes(WAYS[way](rows))
    return tmp_path / "table"


@every_way
def test_sheets(tmp_path, way):
    rows = [["file", "type", "sample", "concentration", "dilution"]]
    rows += [
        ["a", "calibrator", "", 1250.5, ""],
        ["b", "Sample", "007", "", 2.5],
        ["c", "sample", "1E5", "", 1],
    ]
    found = read_sequence(saved(tmp_path, way, rows), method()).injections
    assert [(i.type, i.sample, i.level("a"), i.dilution) for i in found] == [
        ("calibrator", "a", 1250.5, 1),
        ("sample", "007", None, 2.5),
        ("sample", "1E5", None, 1),
    ]


@every_way
def test_peak_tables(tmp_path, way):
    rows = [["file", "analyte", "ion", "rt_min", "area"], ["007", "a", "150.1>91.1", 4.25, 12345.5]]
    (entry,) = read_export(saved(tmp_path, way, rows)).entries
    assert (entry.file, entry.values["rt_min"], entry.values["area"]) == ("007", 4.25, 12345.5)


@every_way
def test_study_tables(tmp_path, way):
    rows = [
        ["run", "concentration", "area", "is_area"],
        ["1", 0.5, 1250.5, 2501],
        ["1", 1500, 5002, 2501],
    ]
    records, _ = records_from_table(saved(tmp_path, way, rows), "linearity", "a")
    assert [(r.concentration, r.response) for r in records] == [(0.5, 0.5), (1500, 2)]


METHOD = """\
name: 007
rules: ga-t-1900
separation: lc
detection: msms
unit: ng/mL
analytes:
  - name: NO
    name_zh: 甲基苯丙胺
    rt: 3.2
    ions: ["150.1>91.1"]
"""


@pytest.mark.parametrize(
    "data",
    [
        *(METHOD.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "gbk")),
        *(
            METHOD.replace(old, new).encode()
            for old, new in [
                ("\n", "\r\n"),
                ("3.2", '"3.2"'),
                ("lc", "LC"),
                (">", " → "),
                ("3.2", "３.２"),
            ]
        ),
    ],
    ids=lambda data: str(len(data)),
)
def test_methods(tmp_path, data):
    (tmp_path / "method.yaml").write_bytes(data)
    found = load_method(tmp_path / "method.yaml").method
    (analyte,) = found.analytes
    assert (found.name, analyte.name, analyte.name_zh, analyte.rt) == (
        "007",
        "NO",
        "甲基苯丙胺",
        3.2,
    )
    assert (analyte.traces[0].precursor, analyte.traces[0].mz) == (150.1, 91.1)


def test_a_number_that_could_be_two_is_not_guessed(tmp_path):
    (tmp_path / "sheet").write_text(
        "file\ttype\tconcentration\na\tcalibrator\t1,234\n", encoding="utf-8"
    )
    with pytest.raises(InputError, match=r'row 2.*"1,234"'):
        read_sequence(tmp_path / "sheet", method())


def test_utf8_with_a_stray_byte_is_not_read_as_another_encoding(tmp_path):
    (tmp_path / "sheet").write_bytes("file,type\nçà et là,sample\n".encode() + b"\xff,blank\n")
    with pytest.raises(InputError, match="byte 29: the text is damaged"):
        read_sequence(tmp_path / "sheet", method())
