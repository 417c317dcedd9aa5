import re
import shutil

import pytest

from pipeline import InputError, load_batch
from pipeline.drafts.draft import draft_batch
from pipeline.inputs.method_file import load_method
from tests.bench import read_table
from tests.readers.headed import named_mzml
from tests.readers.native_files import analyst, ions


@pytest.fixture
def runs(hair):
    order = [row["file"] for row in read_table(hair / "batch" / "sequence.csv")]
    for name in ("method.yaml", "sequence.csv"):
        (hair / "batch" / name).rename(hair / name)
    return hair / "batch", order


def test_the_draft_has_the_true_compounds_and_the_acquisition_order(runs):
    folder, order = runs
    draft_batch(folder, None)
    truth = load_method(folder.parent / "method.yaml").method.compounds
    drafted = load_method(folder / "method.yaml").method.compounds
    assert {tuple(i.mz for i in c.traces): c.rt for c in drafted} == pytest.approx(
        {tuple(i.mz for i in c.traces): c.rt for c in truth}, abs=0.04
    )
    assert [row["file"] for row in read_table(folder / "sequence.csv")] == order
    assert "GUESS" in (folder / "method.yaml").read_text(encoding="utf-8")


def test_analytes_from_a_spreadsheet(runs, tmp_path):
    folder, _ = runs
    (tmp_path / "a.csv").write_text(
        "化合物,母离子,子离子\n马吲哚,285.1,44.1\n马吲哚,285.1,242.1\n", encoding="gbk"
    )
    draft_batch(folder, tmp_path / "a.csv")
    (analyte,) = load_method(folder / "method.yaml").method.analytes
    assert (analyte.name, len(analyte.ions), analyte.rt) == (
        "马吲哚",
        2,
        pytest.approx(8, abs=0.04),
    )


def test_it_overwrites_nothing(hair):
    before = {path: path.read_bytes() for path in (hair / "batch").iterdir()}
    with pytest.raises(InputError, match="already"):
        draft_batch(hair / "batch", None)
    assert {path: path.read_bytes() for path in (hair / "batch").iterdir()} == before


def test_a_wiff_gives_a_row_for_each_sample(tmp_path):
    levels = [(f"Cal {level}ng/mL", ions(100 * level)) for level in (5, 20, 60)]
    before = [("blank", ions(0)), *levels, ("Li", ions(900))]
    analyst(tmp_path / "batch", ions(2000), "Li", before=before)
    draft_batch(tmp_path)
    batch = load_batch(tmp_path)
    assert [(row.file, row.type, row.level("drug")) for row in batch.injections] == [
        ("batch.wiff#blank", "blank", None),
        *((f"batch.wiff#Cal {level}ng/mL", "calibrator", level) for level in (5, 20, 60)),
        ("batch.wiff##5", "sample", None),
        ("batch.wiff##6", "sample", None),
    ]
    assert batch.injections[4].sample != batch.injections[5].sample
    (drug,) = batch.method.analytes
    assert (drug.name, len(drug.ions), drug.internal_standard) == ("drug", 2, "drug-d5")


def test_an_untouched_draft_says_what_is_left_until_its_marks_are_deleted(tmp_path):
    for place, name in enumerate(("A1", "A2")):
        named_mzml(tmp_path / f"{name}.mzML", place)
    written, _ = draft_batch(tmp_path)
    left = " ".join(doubt.en for doubt in load_batch(tmp_path).sheet_doubts)
    for what in ("names of compound-150.1", "rules, separation", "blanks", "calibrators", "2, 3"):
        assert what in left
    for path in written:
        text = re.sub('(# |")?GUESS.*', "", path.read_text(encoding="utf-8"))
        path.write_text(text, encoding="utf-8")
    assert load_batch(tmp_path).sheet_doubts == ()


def test_a_draft_that_lacks_levels_is_refused_with_all_that_is_left(runs):
    draft_batch(runs[0])
    with pytest.raises(InputError, match=r"(?s)row 4: .*no concentration.*fill in the names"):
        load_batch(runs[0])


def test_the_comments_are_in_the_users_language(tmp_path):
    named_mzml(tmp_path / "空白.mzML", 0)
    draft_batch(tmp_path, lang="zh")
    assert "请填写名称" in (tmp_path / "method.yaml").read_text(encoding="utf-8")
    assert read_table(tmp_path / "sequence.csv")[0]["note"] == "GUESS: 类型取自名称"
    assert load_batch(tmp_path).injections[0].type == "blank"


def test_a_run_that_cannot_be_read_keeps_its_row(tmp_path):
    named_mzml(tmp_path / "A1.mzML", 0)
    (tmp_path / "A2.mzML").write_bytes(b"")
    _, notes = draft_batch(tmp_path)
    assert [row["sample"] for row in read_table(tmp_path / "sequence.csv")] == ["A1", "A2"]
    assert any(note.startswith("A2.mzML") for note in notes)


def runs_alone(source, folder):
    ignore = shutil.ignore_patterns("method.yaml", "*.csv")
    return shutil.copytree(source, folder / "runs", ignore=ignore)


@pytest.mark.realdata
def test_the_etizolam_runs_alone_give_every_type_and_level(real_data, tmp_path):
    source = real_data / "batches" / "etizolam-gcms"
    draft_batch(folder := runs_alone(source, tmp_path))
    drafted, true = load_batch(folder), load_batch(source)
    assert [(i.file, i.type, i.levels) for i in drafted.injections] == [
        (i.file, i.type, i.levels) for i in true.injections
    ]
    assert [c.ions for c in drafted.method.compounds] == [c.ions for c in true.method.compounds]
    assert len({row.sample for row in drafted.injections if row.type == "sample"}) == 15


@pytest.mark.realdata
def test_no_amino_acid_is_merged_with_its_isomer_or_taken_for_a_standard(real_data, tmp_path):
    source = real_data / "batches" / "aminoacids-mrm"
    draft_batch(folder := runs_alone(source, tmp_path))
    drafted, true = (load_method(place / "method.yaml").method for place in (folder, source))
    assert sorted(c.ions for c in drafted.compounds) == sorted(c.ions for c in true.compounds)
    assert {c.ions for c in true.analytes} <= {c.ions for c in drafted.analytes}


@pytest.mark.realdata
def test_an_orbitrap_that_does_not_name_itself_is_hrms(real_data, tmp_path):
    shutil.copy(real_data / "runs" / "hrms" / "orbitrap_qehf.mzML.gz", tmp_path)
    draft_batch(tmp_path)
    assert load_method(tmp_path / "method.yaml").method.detection == "hrms"
