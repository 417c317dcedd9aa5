import openpyxl
import pytest

from tests.bench import aliquots, at, controls, curve, read_table, row, sample
from tests.report.reading import results_of, sheet_rows


@pytest.fixture
def book(bench):
    rows = [*controls(), *curve(), row("qc", "qc", *at(57.52), concentration=50)]
    rows += [row(f"qc{n}", "qc", *at(100), concentration=100) for n in (2, 3)]
    rows += [*aliquots(12.4, 12.5), sample(*at(123.4), file="one", sample="single")]
    rows += [sample(file="none", sample="clean"), sample(5000, 100, file="odd", sample="odd")]
    return openpyxl.load_workbook(results_of(bench, rows) / "results.xlsx")


def test_it_opens_on_a_grid_of_the_amounts_as_reported(book):
    assert book.active["A1"].value == "batch · DRAFT: not signed"
    assert [(name.value, cell.value, cell.number_format) for name, cell in book.active[4:7]] == [
        ("case", 12.4, '0.0" ng/mL"'),
        ("single", 123, '0" ng/mL (provisional)"'),
        ("clean", "Not detected", "@"),
        ("odd", "Inconclusive", "@"),
    ]


def test_every_table_has_filters_over_all_its_rows_and_a_frozen_head(book):
    for sheet in book.worksheets[:-1]:
        assert sheet.freeze_panes
        assert sheet.auto_filter.ref.endswith(sheet.dimensions.partition(":")[2])


def test_it_gives_types_qc_accuracy_and_ion_ratios(book):
    types = {r["Injection"].value: r["Type"].value for r in sheet_rows(book["Measurements"])}
    assert (types["cal10"], types["qc"], types["one"]) == ("calibrator", "QC", "sample")
    qc = sheet_rows(book["QCs and calibrators"])[0]
    assert qc["Accuracy (%)"].value == pytest.approx(115.04)
    assert qc["Accuracy (%)"].number_format == "0.00"  # at 115.0 it would seem to pass
    assert (qc["Allowed (%)"].value, qc["Outcome"].value) == ("85–115", "failed")
    [odd] = [r for r in sheet_rows(book["Ion ratios"]) if r["Injection"].value == "odd"]
    assert [odd[key].value for key in ("Ratio (%)", "Allowed (%)", "Outcome")] == [
        2,
        "30–50",
        "failed",
    ]


def test_the_first_sheet_has_the_unrounded_amounts_with_their_units(processed_hair):
    rows = sheet_rows(openpyxl.load_workbook(processed_hair / "out" / "results.xlsx").worksheets[0])
    table = read_table(processed_hair / "out" / "results.csv")
    expected = [(float(r["amount"]), "ng/mg") for r in table if r["amount"]]
    assert [(r["Amount"].value, r["Unit"].value) for r in rows if r["Amount"].value] == expected
    assert len(expected) == 2
