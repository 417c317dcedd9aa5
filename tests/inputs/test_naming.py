"""Batches with no sheet: the method's `naming` makes their rows."""

import shutil
from datetime import datetime

import pytest

from pipeline import InputError, load_batch, process, verify
from pipeline.files.headers import RunHeader
from pipeline.inputs import folder_runs
from pipeline.inputs.batch import write_derived_sheet
from pipeline.inputs.derived_sheet import DERIVED_SHEET, holds_closing_injection
from pipeline.inputs.folder_runs import runs_in
from pipeline.inputs.method_file import load_method
from pipeline.inputs.naming import NamingRule
from pipeline.operations.archive import Request, find_batches, redo
from tests.bench import read_table
from tests.inputs.test_run_files import METHOD
from tests.readers.headed import chemstation_ms, named_mzml
from tests.review.tabs import PEAK, Tab, stored

NAMING = """\
naming:
  - {match: "shutdown", type: solvent, last: true}
  - {match: "*BLK*", type: blank}
  - {match: "{concentration}ng/mL*check*", type: qc}
  - {match: "{concentration}ng/mL*", type: calibrator}
  - {match: "{sample}", type: sample}
"""


def folder_of(folder, *names, naming=NAMING):
    """Files whose names run against the order of injection."""
    (folder / "method.yaml").write_text(METHOD + naming, encoding="utf-8")
    for place, name in enumerate(names):
        facts = name if isinstance(name, dict) else {"name": name}
        named_mzml(folder / f"run{len(names) - place}.mzML", place, **facts)
    return folder


def test_the_first_pattern_that_fits_makes_the_row_in_order_of_time(tmp_path):
    folder_of(tmp_path, "MeOH blk", "12.5ng/mL mix", "40 NG/ML mix Check", "FL22/009-2")
    batch = load_batch(tmp_path)
    assert [(i.file, i.type, i.level("a")) for i in batch.injections] == [
        ("run4.mzML", "blank", None),
        ("run3.mzML", "calibrator", 12.5),
        ("run2.mzML", "qc", 40),
        ("run1.mzML", "sample", None),
    ]
    assert batch.injections[3].sample == "FL22/009-2"
    assert (batch.sheet_doubts, batch.unused_columns) == ((), ())


@pytest.mark.parametrize(
    ("pattern", "name", "cells"),
    [
        ("{sample}-{aliquot}", "2024-001-2", {"sample": "2024-001", "aliquot": "2"}),
        ("*_{sample}", "0513_A_17", {"sample": "A_17"}),
        ("{sample}*", "A17", {"sample": "A17"}),
        ("*{concentration}", "Cal 125", {"concentration": "125"}),
        ("*{concentration}*", "cal_0p5_b", {"concentration": "0.5"}),
        ("*5{concentration}", "Cal 525", None),
        ("{concentration}ng/mL*", "FL22 5ng/mL", None),
        ("cal{concentration:Morphine}", "CAL3", {"concentration:Morphine": "3"}),
        ("{sample} x{dilution}", "Ａ1  X10", {"sample": "A1", "dilution": "10"}),
        ("a.b(1)[x]?", "a.b(1)[x]?", {}),
        ("a.b", "axb", None),
        ("blk", "blk2", None),
    ],
)
def test_patterns(pattern, name, cells):
    found = NamingRule(match=pattern, type="sample").cells(name)
    assert found == (None if cells is None else {"type": "sample"} | cells)


def test_a_level_in_a_name_is_converted_to_the_methods_unit(tmp_path):
    folder_of(tmp_path, "0.5µg/mL", naming=NAMING.replace("ng/mL", "ug/mL"))
    assert load_batch(tmp_path).injections[0].level("a") == 500


def test_every_run_that_no_pattern_fits_is_named(tmp_path):
    folder_of(tmp_path, "blk", "A1", "A2", naming='naming: [{match: "*blk*", type: blank}]')
    with pytest.raises(InputError, match=r'(?s)run2.mzML: no pattern.*"A1".*run1.mzML.*"A2"'):
        load_batch(tmp_path)


@pytest.mark.parametrize(
    ("rule", "says"),
    [
        ('{match: "{sampel}", type: sample}', 'Did you mean "sample"'),
        ('{match: "{sample", type: sample}', "brace"),
        ("{match: {sample}, type: sample}", "quotation marks"),
        ('{match: "{sample}{sample}", type: sample}', "twice"),
        ('{match: "*"}', "no `type`"),
        ('{match: "*", type: blnk}', 'Did you mean "blank"'),
        ('{match: "*", type: calibrator}', r'(?s)no concentration.*run1.mzML, "A1"'),
    ],
)
def test_a_faulty_rule_is_explained(tmp_path, rule, says):
    folder_of(tmp_path, "A1", naming=f"naming: [{rule}]")
    with pytest.raises(InputError, match=says) as error:
        load_batch(tmp_path)
    assert "there is no sequence" not in str(error.value)


@pytest.mark.parametrize(
    "runs",
    [
        [{"name": "Zhang Wei", "id": "24-01"}, {"name": "Zhang Wei", "id": "24-02"}],
        ["Sample", "Sample"],
        [{"name": "血液", "vial": 3}, {"name": "血液", "vial": 4}],
    ],
)
def test_runs_that_may_be_two_peoples_are_not_joined(tmp_path, runs):
    with pytest.raises(InputError, match="different specimens"):
        load_batch(folder_of(tmp_path, *runs))


@pytest.mark.parametrize(("second_vial", "doubts"), [(3, 0), (4, 1)])
def test_one_name_is_one_sample_and_two_vials_are_questioned(tmp_path, second_vial, doubts):
    folder_of(tmp_path, {"name": "A1", "vial": 3}, {"name": "A1", "vial": second_vial})
    assert [(i.sample, len(i.doubts)) for i in load_batch(tmp_path).injections] == [
        ("A1", doubts)
    ] * 2


def test_a_pattern_that_names_no_sample_joins_nothing(tmp_path):
    folder_of(tmp_path, "case", "case", naming='naming: [{match: "*", type: sample}]')
    assert [i.sample for i in load_batch(tmp_path).injections] == ["run2", "run1"]


def test_the_header_gives_what_the_name_does_not(tmp_path):
    naming = 'levels: {L2: 20}\nnaming: [{match: "cal", type: calibrator}, {match: "{sample}", type: sample}]'
    runs = (
        {"name": "cal", "level": "L2"},
        {"name": "A1", "dilution": 5},
        {"name": "B", "type": "QC"},
    )
    cal, diluted, control = load_batch(folder_of(tmp_path, *runs, naming=naming)).injections
    assert (cal.level("a"), diluted.dilution, diluted.doubts) == (20, 5, ())
    assert 'calls it "QC"' in control.doubts[0].en


def test_an_order_that_no_time_bears_out_is_questioned(tmp_path):
    folder_of(tmp_path, {"name": "A1", "started": ""})
    assert "when it was acquired" in load_batch(tmp_path).injections[0].doubts[0].en


def test_a_sheet_comes_before_naming(tmp_path):
    folder_of(tmp_path, "BLK-17")
    (tmp_path / "sequence.csv").write_text("file,type\nrun1,sample\n", encoding="utf-8")
    batch = load_batch(tmp_path)
    write_derived_sheet(tmp_path, batch)
    assert batch.injections[0].type == "sample"
    assert not (tmp_path / DERIVED_SHEET).exists()


def test_the_kept_sheet_reads_as_the_same_rows(tmp_path):
    naming = NAMING.replace('"{sample}"', '"{case_number} {sample}-{aliquot} x{dilution}"')
    folder_of(tmp_path, "blk", "5ng/mL", "C1 =007-1 x2", "C2 =007-1 x1", naming=naming)
    batch = load_batch(tmp_path)
    write_derived_sheet(tmp_path, batch)
    again = load_batch(tmp_path, sequence=tmp_path / DERIVED_SHEET)
    assert [i.sample for i in batch.injections[2:]] == ["C1 =007", "C2 =007"]
    assert again.injections == batch.injections


def test_only_runs_count_and_each_once(tmp_path):
    folder_of(tmp_path, "A1")
    shutil.copy(tmp_path / "run1.mzML", tmp_path / "run1.mzXML")
    named_mzml(tmp_path / "run1.cdf", 1, name="A1")  # of the same name, but another injection
    (tmp_path / "._run1.mzML").write_bytes(b"\0")
    (tmp_path / "weights.csv").write_text("1,2\n" * 20, encoding="utf-8")
    assert [run.file for run in runs_in(tmp_path)] == ["run1.mzML", "run1.cdf"]


@pytest.mark.parametrize(
    ("names", "complete"),
    [((), False), (("blk", "A1"), False), (("A1", "Shutdown"), True), (("shutdown", "A1"), False)],
)
def test_a_batch_is_complete_once_its_latest_run_is_the_closing_one(tmp_path, names, complete):
    method = load_method(folder_of(tmp_path, *names) / "method.yaml").method
    assert holds_closing_injection(tmp_path, method) is complete
    unmarked = method.model_copy(update={"naming": method.naming[1:]})
    assert holds_closing_injection(tmp_path, unmarked) is None


def test_runs_of_the_same_time_are_questioned(tmp_path):
    folder_of(tmp_path, *({"name": name, "started": "2024-05-13T08:00:00"} for name in "AB"))
    assert "same time" in load_batch(tmp_path).sheet_doubts[0].en


def test_results_without_a_sheet_are_verified_reviewed_and_reprocessed(hair, tmp_path):
    batch, out = hair / "batch", hair / "out"
    (batch / "sequence.csv").unlink()
    shutil.rmtree(out)
    for run in (*batch.glob("cal-*"), *batch.glob("qc-*"), *batch.glob("H0[3-6]*")):
        run.unlink()
    with (batch / "method.yaml").open("a", encoding="utf-8") as method:
        method.write(
            "naming:\n- {match: blank, type: blank}\n- {match: 'wash*', type: solvent}\n"
            "- {match: spike, type: spike, concentration: 0.05}\n"
            "- {match: '{sample}-{aliquot}', type: sample}\n"
        )
    process(load_batch(batch), out)
    kept, tab = (out / DERIVED_SHEET).read_bytes(), Tab(hair)
    assert tab.result().verdict == "detected"
    tab.change("no_peak", **PEAK)
    tab.client.post("/api/write")
    assert (stored(out)["verdict"], verify(out).differences) == ("inconclusive", [])
    (archived,) = find_batches(hair, tmp_path / "again")
    again = redo(archived, Request(tmp_path / "again")).out
    assert stored(again)["verdict"] == "inconclusive"
    assert (out / DERIVED_SHEET).read_bytes() == (again / DERIVED_SHEET).read_bytes() == kept
    (out / DERIVED_SHEET).write_bytes(kept.replace(b"H01", b"H09"))
    assert verify(out).differences == [f"output {DERIVED_SHEET}: changed"]


@pytest.mark.realdata
def test_the_etizolam_batch_gives_the_same_amounts_with_naming(real_data, tmp_path):
    """Its first 14 runs: the curve, two QCs and a case sample."""
    later = shutil.ignore_patterns("22022301[5-9].D", "2202230[2-4]?.D")
    source = shutil.copytree(real_data / "batches" / "etizolam-gcms", tmp_path / "b", ignore=later)
    lines = (source / "sequence.csv").read_text(encoding="utf-8").splitlines()
    (source / "sequence.csv").write_text("\n".join(lines[:15]), encoding="utf-8")
    folder = shutil.copytree(source, tmp_path / "runs", ignore=shutil.ignore_patterns("sequence.*"))
    with (folder / "method.yaml").open("a", encoding="utf-8") as method:
        method.write(NAMING.replace("ng/mL", "ug/mL"))
    tables = []
    for place, out in ((source, tmp_path / "with"), (folder, tmp_path / "without")):
        process(load_batch(place), out)
        results = [
            (r["verdict"], r["amount"], r["status"]) for r in read_table(out / "results.csv")
        ]
        tables.append((results, [r["concentration"] for r in read_table(out / "measurements.csv")]))
    assert tables[0] == tables[1]
    assert [bool(amount) for _, amount, _ in tables[0][0]] == [True]


def test_a_dilution_that_cannot_be_read_is_questioned(tmp_path, monkeypatch):
    header = RunHeader(sample_name="A1", acquired=(datetime(2024, 5, 13),), dilution_unread="?5")
    monkeypatch.setattr(folder_runs, "read_headers", lambda path: (header,))
    (row,) = load_batch(folder_of(tmp_path, "A1")).injections
    assert "cannot read, and 1 was used" in row.doubts[0].en


@pytest.mark.parametrize(
    "name", ["case.d.zip", "case.wiff.scan", "case.mzML - 副本", "case/data.ms"]
)
def test_a_run_that_was_copied_wrongly_is_not_left_out_in_silence(tmp_path, name):
    folder_of(tmp_path, "A1")
    (tmp_path / "run1.mzML.zip").write_bytes(b"")
    assert len(load_batch(tmp_path).injections) == 1
    chemstation_ms(tmp_path / name, {})
    with pytest.raises(InputError, match=r"case.*looks like a run"):
        load_batch(tmp_path)


def doubts_of(folder, pattern, *names):
    """With the usual rules, and `pattern` before the last of them."""
    last = '  - {match: "{sample}", '
    naming = NAMING.replace(last, f'  - {{match: "{pattern}", type: sample}}\n{last}')
    return " ".join(d.en for d in load_batch(folder_of(folder, *names, naming=naming)).sheet_doubts)


@pytest.mark.parametrize("name", ["BLK-2024-17", "Oblkova", "王BLK", "5ng/mL powder"])
def test_a_control_with_a_cases_name_is_questioned(tmp_path, name):
    assert f'made "{name}" a control' in doubts_of(tmp_path, "{sample}", "BLK", "2024-18", name)


def test_the_usual_names_raise_no_question(tmp_path):
    controls = ("MeOHBLK 2", "BLK_20240513_01", "2024-018 BLK", "BLK after 2024-019", "BLK 复测")
    series = [f"{level}ng/mL opiates" for level in (1, 2, 5)]
    samples = ("2024-018_1", "2024-018_2", "张三_A", "张三_B", "S2019_1", "S2019_2")
    assert doubts_of(tmp_path, "{sample}_{aliquot}", *controls, *series, *samples) == ""


@pytest.mark.parametrize("pattern", ["{sample}-{aliquot}", "{sample}-*"])
@pytest.mark.parametrize("year", ["2024", "毒2023"])
def test_a_years_cases_are_not_one_sample(tmp_path, pattern, year):
    with pytest.raises(InputError, match="different specimens"):
        doubts_of(tmp_path, pattern, f"{year}-1", f"{year}-2")


@pytest.mark.parametrize(
    ("pattern", "names", "says"),
    [
        ("{sample}-{aliquot}", ["24-017", "24-018"], 'as aliquot "018" of "24"'),
        ("{sample}-{aliquot}", ["A17-1", "A17-复测"], 'as aliquot "复测"'),
        ("{sample} *", ["Zhang Wei", "Zhang San"], 'the one sample "Zhang"'),
        ("{sample}_*", ["A17_血", "A17_尿"], 'the one sample "A17"'),
        ("{sample}", ["张伟", "张伟"], "no number or vial"),
        ("{sample}_*", ["A17_稀释10倍"], "states a dilution, and 1 was used"),
        ("{sample}", [{"name": "A17 10x", "dilution": 5}], "states a dilution, and 5 was used"),
    ],
)
def test_what_a_pattern_may_have_misread_is_questioned(tmp_path, pattern, names, says):
    assert says in doubts_of(tmp_path, pattern, *names)


def test_a_name_can_fill_the_type_and_the_time(tmp_path):
    names = ("双空白_b_2024-05-13 08:00", "检材_A1_2024-05-13 08:10")
    runs = ({"name": name, "started": ""} for name in names)
    naming = 'naming: [{match: "{type}_{sample}_{acquired}"}]'
    batch = load_batch(folder_of(tmp_path, *reversed(list(runs)), naming=naming))
    assert [(i.type, i.double_blank, i.acquired.minute) for i in batch.injections] == [
        ("blank", True, 0),
        ("sample", False, 10),
    ]
    assert batch.sheet_doubts == ()
    write_derived_sheet(tmp_path, batch)
    assert load_batch(tmp_path, sequence=tmp_path / DERIVED_SHEET).injections[0].double_blank
