import pytest

from pipeline import InputError
from pipeline.drafts.draft import draft_batch
from pipeline.inputs.method_file import load_method
from tests.bench import read_table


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
