"""What was done in review shows in the batch report, the case report, its Word file and the workbook."""

import shutil

import openpyxl
import pytest

from pipeline import load_batch, process
from pipeline.stages.teach import save_to_profile
from pipeline.store.peak_csv import read_peaks
from tests.bench import Bench, aliquots, controls, curve, sample
from tests.report.reading import (
    all_that_a_page_holds,
    facts,
    results_of,
    sheet_rows,
    signed_part,
    table_rows,
    word_text,
)
from tests.review.tabs import Tab


def every_report(out):
    book = openpyxl.load_workbook(out / "results.xlsx")
    page = (out / "report.html").read_text(encoding="utf-8").partition("<script")[0]
    return [
        page,
        signed_part(out / "cases" / "C1.html"),
        word_text(out / "cases" / "C1.docx"),
        "\n".join(str(cell) for cells in book["Review record"].values for cell in cells),
    ]


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """The results as the analyst signed them, as the reviewer did, and once they were reopened."""
    root = tmp_path_factory.mktemp("reviewed")
    (root / "batch").mkdir()
    rows = [*controls(), *curve(), *aliquots(50, 50, case_number="C1")]
    rows += [sample(5000, 100, file="odd", sample="odd", case_number="C1")]
    rows += [sample(5000, 2000, file="other-1", sample="other-7")]
    results_of(Bench(root / "batch"), rows, "name: First name")
    (root / "batch" / "laboratory.yaml").write_text("name: Later name", encoding="utf-8")
    tab = Tab(root)
    tab.make("exclude", file="case1b", analyte="drug", reason="air bubble")
    tab.make("no_peak", file="other-1", analyte="drug", reason="not for C1")
    tab.make("judge", sample="odd", analyte="drug", verdict="not_detected", reason="an isobar")
    for stage, name in (("half", "Li Ming"), ("signed", "Wang Fang")):
        assert tab.sign(name).status_code == 200
        shutil.copytree(root / "out", root / stage)
    tab.make("reopen", reason="other-7 was mislabelled")
    return root


def test_changes_and_judgements_show_everywhere(stages):
    for text in every_report(stages / "signed"):
        for words in ("air bubble", "Not detected", "s judgement", "an isobar"):
            assert words.lower() in text.lower()
    changed, judged = table_rows(stages / "signed" / "cases" / "C1.html", "statements")
    assert "✎" in changed[-1]
    assert judged[1].startswith("No conclusion can be drawn about drug.Analyst's judgement: ")
    book = openpyxl.load_workbook(stages / "signed" / "results.xlsx")
    assert [r["Changed by hand"].value for r in sheet_rows(book["Results"])] == ["✎", None, "✎"]
    assert "✎" in book.active["B4"].number_format


def test_results_are_a_draft_until_both_have_signed(stages):
    for text in every_report(stages / "half"):
        assert "DRAFT: the reviewer has not signed" in text
        assert "Li Ming" in text
    for text in every_report(stages / "signed"):
        assert "DRAFT" not in text
        assert "Li Ming" in text
        assert "Wang Fang" in text
    issued = [facts(stages / s / "cases" / "C1.html")["Date of issue"] for s in ("half", "signed")]
    assert [*map(len, issued)] == [0, len("2026-01-05")]


def test_a_reopening_shows_everywhere_and_the_results_are_a_draft_again(stages):
    for text in every_report(stages / "out"):
        assert "DRAFT: not signed" in text
        assert "was mislabelled" in text
        assert "Wang Fang" not in text


def test_a_case_report_holds_no_change_to_another_case(stages):
    cases = stages / "out" / "cases"
    for text in (all_that_a_page_holds(cases / "C1.html"), word_text(cases / "C1.docx")):
        assert "other-" not in text
        assert "not for C1" not in text


def test_the_head_is_that_of_the_laboratory_file_that_was_hashed(stages):
    assert "First name" in signed_part(stages / "out" / "cases" / "C1.html")


def test_the_reports_name_the_profile(hair):
    peaks, profile = read_peaks(hair / "out" / "peaks.csv"), hair / "hair-profile.yaml"
    save_to_profile(load_batch(hair / "batch"), peaks, "mazindol", profile)
    out = process(load_batch(hair / "batch", profile=profile), hair / "out").out
    named = facts(out / "cases" / "H02-negative.html")["Integration profile"]
    assert named.startswith("hair-profile.yaml (SHA-256 ")
    assert named in (out / "report.html").read_text(encoding="utf-8")
    record = openpyxl.load_workbook(out / "results.xlsx")["Review record"].values
    assert any(named in cells for cells in record)
