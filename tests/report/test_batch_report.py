"""The attention list, the tables of curves and QCs, and the size of the pages."""

from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from benchmarks.batches import write_batch
from pipeline import load_batch, process
from pipeline.records.results import Attention, Reason
from pipeline.report.concerns import concerns
from pipeline.results.unexpected import raise_once
from pipeline.text import Text
from tests.bench import at, controls, curve, row, sample
from tests.report.reading import results_of, table_rows


def disagreeing(name, second):
    both = enumerate((50, second), 1)
    return [sample(*at(c), file=f"{name}-{n}", sample=name, aliquot=n) for n, c in both]


@pytest.mark.browser
def test_one_cause_is_one_entry_whose_list_opens(page, bench):
    rows = [r for n in range(12) for r in disagreeing(f"S{n}", 70 + n)]
    out = results_of(bench, [*controls(), *curve(), *rows])
    page.goto((out / "report.html").as_uri())
    entry = page.locator(".concerns tbody tr")
    expect(entry).to_contain_text(["The aliquots differ by 33.3–47.3 %; the limit is 20 %."])
    expect(entry).to_have_count(1)
    expect(entry.locator("button:visible")).to_have_count(0)
    entry.get_by_text("12 samples · drug").click()
    expect(entry.locator("button:visible")).to_have_count(12)
    expect(entry.locator("details")).to_contain_text("differ by 33.3 %")  # 50 and 70
    entry.locator("button").last.click()
    expect(page.locator("#detail h3")).to_have_text("S11 · drug")


def test_an_unreadable_run_is_one_cause_and_two_are_two(hair):
    for name in ("H02-negative-1", "H02-negative-2"):
        (hair / "batch" / f"{name}.mzML").write_text(f"<mzML>{name}", encoding="utf-8")
    summary = process(load_batch(hair / "batch"), hair / "out")
    lines = [line for line in summary.attention if "H02-negative-" in line]
    assert [line.partition(":")[0] for line in lines] == ["H02-negative · 7 analytes"] * 2


def test_curves_and_qcs_have_a_table_each(bench):
    rows = [*controls(), *curve(response=lambda c: at(c - 1))]
    rows += [row(f"qc{c}", "qc", *at(c - 1), concentration=50) for c in (45, 50, 60)]
    report = results_of(bench, [*rows, sample()]) / "report.html"
    assert table_rows(report, "curves") == [
        [
            "drug",
            "linear",
            "none",
            "y = 0.10000 x − 0.10000",
            "1.0000",
            "10–200",
            "5 / 5",
            "✓ passed",
        ]
    ]
    assert [cells[1:] for cells in table_rows(report, "qcs")] == [
        ["qc45", "50", "45.00", "90.0", "85–115", "✓ passed"],
        ["qc50", "50", "50.00", "100.0", "85–115", "✓ passed"],
        ["qc60", "50", "60.00", "120.0", "85–115", "✗ failed"],
    ]


def test_pages_grow_by_little_for_each_trace(tmp_path):
    """At these rates, 96 injections of 160 transitions stay under half of 28 and 33 MB."""
    injections, transitions = 9, 160
    write_batch(tmp_path / "batch", injections, transitions)
    out = process(load_batch(tmp_path / "batch"), tmp_path / "out").out
    assert (out / "report.html").stat().st_size < 14e6 * injections / 96
    assert max(path.stat().st_size for path in (out / "cases").iterdir()) < 16e6 / 89


def test_unexpected_peaks_of_several_analytes_are_one_entry_that_names_every_sample():
    why = Reason("unexpected_peak", Text("A peak.", "有峰。"), Text("Look.", "请查看。"))
    samples, items = {"a": "ABCDEFGH", "b": "XY"}, []
    for analyte, names in samples.items():
        results = [SimpleNamespace(sample=n, verdict="not_detected", reasons=(why,)) for n in names]
        items += [Attention(1, reason, analyte=analyte) for reason in raise_once(results)]
    [concern] = concerns(SimpleNamespace(attention=items, settled=set()), "en")
    assert concern.why == "An unexpected peak lies in the retention window of a negative."
    assert [sentence.partition(": ")[2] for sentence in concern.places] == [
        "A, B, C, D, E, F, G, H.",
        "X, Y.",
    ]
