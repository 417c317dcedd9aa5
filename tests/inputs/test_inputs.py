"""Methods and sheets: what they may say, and how their faults are told."""

import pytest

from pipeline import InputError
from pipeline.inputs.formula import adduct_mz
from pipeline.inputs.method_file import load_method
from pipeline.inputs.sequence import read_sequence
from tests.readers.samples import method

HEAD = "name: m\nrules: ga-t-1900\nseparation: lc\ndetection: msms\nunit: ng/mL\n"
ANALYTE = "analytes: [{name: a, rt: 3, ions: ['150>91', '150>119']}]\n"


def own_method(tmp_path, text):
    (tmp_path / "method.yaml").write_text(text, encoding="utf-8")
    return load_method(tmp_path / "method.yaml").method


def sheet(tmp_path, text, encoding="utf-8"):
    (tmp_path / "sequence.csv").write_text(text, encoding=encoding)
    return read_sequence(tmp_path / "sequence.csv", method()).injections


def test_a_laboratory_changes_only_a_retention_time(tmp_path):
    own = own_method(tmp_path, "extends: sf-t-0166\nanalytes: [{name: sibutramine, rt: 9}]")
    assert len(own.analytes) == 7
    sibutramine = own.analytes[-1]
    assert (sibutramine.rt, sibutramine.range, sibutramine.lod) == (9, (0.005, 0.5), 0.002)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + ANALYTE + "dead_tiem: 1", 'Did you mean "dead_time"'),
        (HEAD + ANALYTE + "unit: mg/L", "line 7"),
        (HEAD + ANALYTE.replace("rt: 3", "rt: -3"), "rt"),
        (HEAD + ANALYTE.replace("rt: 3", "rt: .nan"), "rt"),
        (HEAD + ANALYTE.replace("150>119", "150>91"), "listed twice"),
        (HEAD + ANALYTE.replace("150>119", "119"), "needs transitions"),
        (HEAD + ANALYTE.replace("rt: 3", "rt: 3, internal_standard: b"), '"b"'),
        (HEAD + ANALYTE + "format: 2", "later"),
        (HEAD.replace("ga-t-1900", "ga-t-190") + ANALYTE, "ga-t-1900"),
        ("extends: method.yaml", "leads back"),
        ("name: !!python/object/apply:os.getcwd []", "method.yaml"),
        ("name: " + "[" * 500 + "]" * 500, "levels of nesting"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)),
            "limit",
        ),
        ("", "method.yaml"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_faulty_method(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        own_method(tmp_path, text)


def test_theoretical_mz():
    assert adduct_mz("C15H17ClN4", "[M+H]+") == pytest.approx(289.1215, abs=6e-5)
    assert adduct_mz("C14H8Cl3F3N2O", "[M+H]+") == pytest.approx(382.9727, abs=6e-5)
    assert adduct_mz("C21H28O4", "[M-H]-") == pytest.approx(343.1915, abs=6e-5)


def test_a_chinese_sheet(tmp_path):
    text = "文件名,样品类型,样品编号,浓度,稀释倍数\na,空白,,,\nb,添加,,5,\nc,标准,,5,\nd,校准,,5,\ne,质控,,5,\n"
    text += "f,检材,毒字12号,,2\n"
    rows = sheet(tmp_path, text, "gbk")
    assert [row.type for row in rows] == [
        "blank",
        "spike",
        "standard",
        "calibrator",
        "qc",
        "sample",
    ]
    assert (rows[-1].sample, rows[-1].dilution) == ("毒字12号", 2)


@pytest.mark.parametrize(
    "text",
    [
        "Bracket Type=4,,\nSample Type,File Name,Sample ID\nBlank,a,1\nUnknown,b,1\n",
        "Sample Name,Data File,Sample Type\nx,a.d,Double Blank\nb,b.d,Sample\n",
        "% header=SampleName\tSampleType\tOutputFile\nx\tDouble Blank\ta\nb\tUnknown\tb\n",
    ],
    ids=["Xcalibur", "MassHunter", "Sciex"],
)
def test_vendors_sequence_lists(tmp_path, text):
    assert [(row.type, row.sample) for row in sheet(tmp_path, text)][1:] == [("sample", "b")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("file,type\na,sample\na,blank\n", "row 3"),
        ("file,type\na,calibrator\n", "row 2.*concentration"),
        ("file,type,dilution\na,sample,0\n", "above zero"),
        ("file,type,dilution\na,sample,lots\n", '"lots"'),
        ("file,type,dilutoin\na,sample,2\n", 'Did you mean "dilution"'),
        ("file,type,concentration:b\na,qc,2\n", 'no analyte "b"'),
        ("file,type,exclude\na,blank,yes\n", "Write the reason"),
        (
            "file,type,concentration\na,Standard,1\nd,Unknown,\n",
            "calibrator or a working solution",
        ),
        ("file,sample\na,b\n", '"type"'),
    ],
)
def test_a_faulty_sheet(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        sheet(tmp_path, text)
