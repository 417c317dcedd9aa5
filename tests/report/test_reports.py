import re
from dataclasses import replace

import openpyxl
import pytest
from playwright.sync_api import expect

from pipeline import load_batch, process
from pipeline.report.words import words
from pipeline.simulate.methadone import write_methadone_batch
from tests.bench import at, controls, curve, read_table, row, sample
from tests.processes import ROOT

HOSTILE = [
    '</script><img src=x onerror="throw 1">',
    "=HYPERLINK(A1)",
    "../../up",
    "CON",
    "__proto__",
    "样品 1",
]


@pytest.fixture
def hostile(bench, tmp_path):
    cases = [sample(900, 360, file=f"run{n}", sample=name) for n, name in enumerate(HOSTILE)]
    table = bench.write_with_peaks([*controls(), *cases], analyte={"name": "<i>+drug</i>"})
    process(load_batch(bench.folder, peaks=table), tmp_path / "out")
    return tmp_path / "out"


def test_names_stay_text_in_file_names_and_spreadsheets(hostile):
    files = [path.name for path in (hostile / "cases").iterdir()]
    assert len(files) == len(HOSTILE)
    assert all(re.fullmatch(r"[\w~-]+\.html", name) and name != "CON.html" for name in files)
    assert not any(row["sample"].startswith("=") for row in read_table(hostile / "results.csv"))
    cells = openpyxl.load_workbook(hostile / "results.xlsx").worksheets[0]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in HOSTILE]


@pytest.mark.browser
def test_names_stay_text_in_pages(page, hostile):
    page.goto((hostile / "report.html").as_uri())
    for place, name in enumerate(HOSTILE):
        page.locator("#grid button").nth(place).click()
        expect(page.locator("#detail h3")).to_have_text(f"{name} · <i>+drug</i>")
        page.keyboard.press("Escape")
    for path in (hostile / "report.html", *(hostile / "cases").iterdir()):
        page.goto(path.as_uri())
        assert page.locator("img, i").count() == 0


@pytest.mark.browser
def test_the_batch_report_opens_offline_filters_and_shows_the_evidence(page, processed_hair):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((processed_hair / "out" / "report.html").as_uri())
    expect(page.locator("h2").first).to_contain_text("Needs attention")
    expect(page.locator("#calibration svg")).to_have_count(4)
    page.select_option("#filter", "detected")
    expect(page.locator("#grid tbody tr:visible")).to_have_count(3)
    page.locator("#grid td.detected button").first.click()
    detail = page.locator("#detail")
    for file in ("H01-positive-1", "spike", "blank"):
        expect(detail.locator(f"figure[data-file='{file}.mzML'] > svg").first).to_be_visible()
    expect(detail.locator(".checks").first).to_contain_text("SF/T 0166-2024 6.4")
    expect(detail.locator(".calculation")).to_contain_text("ng/mg")
    assert len(requests) == 1


@pytest.mark.browser
def test_the_chinese_case_report_is_chinese_throughout(page, tmp_path):
    write_methadone_batch(tmp_path / "batch")
    process(load_batch(tmp_path / "batch"), tmp_path / "out", lang="zh")
    page.goto((tmp_path / "out" / "cases" / "M01.html").as_uri())
    expect(page.locator("figure.wide > svg")).to_be_visible()  # the mirror spectra
    text = page.inner_text("body")
    assert "从样品中检出美沙酮成分" in text
    without_names = re.sub(
        r"\S+\.(mzML|csv|yaml)|[0-9a-f]{64}|simulated-methadone|toxpeak|batch|Grubbs", "", text
    )
    assert not re.findall(r"[A-Za-z][A-Za-z_]{3,}", without_names)


@pytest.fixture
def imperfect(bench, tmp_path):
    """Two matrices, an excluded blank, a column of no use, and a sample on either side of the range."""
    rows = [row("dirty", "blank", 5000, 2000, exclude="contaminated", vial="A1")]
    for matrix in ("blood", "urine"):
        own = [*curve(), row("blank", "blank")]
        rows += [
            replace(r, file=f"{matrix}-{r.file}", sheet=r.sheet | {"matrix": matrix}) for r in own
        ]
    rows += [
        row("low", "sample", *at(5), matrix="blood", sample="low", case_number="2025-017"),
        row("high", "sample", *at(300), sample="high", matrix="urine", dilution=2),
        row("clean", "sample", sample="clean", matrix="urine"),
    ]
    table = bench.write_with_peaks(rows, analyte={"lod": 2})
    process(load_batch(bench.folder, peaks=table), tmp_path / "out")
    return tmp_path / "out"


def test_tables_give_bounds_lods_and_every_matrixs_curve(imperfect):
    results = read_table(imperfect / "results.csv")
    assert [(r["bound"], r["lod"]) for r in results] == [
        ("< 10 ng/mL", ""),
        ("> 400 ng/mL", ""),
        ("", "2.0"),
    ]
    assert [r["curves"] for r in read_table(imperfect / "calibration.csv")] == ["2"]
    assert [r["set"] for r in read_table(imperfect / "curves.csv")] == ["blood", "urine"]


@pytest.mark.browser
def test_pages_give_them_too_with_what_was_excluded_or_unused(page, imperfect):
    page.goto((imperfect / "report.html").as_uri())
    expect(page.locator("#calibration .headline")).to_contain_text(["blood", "urine"])
    expect(page.locator("body")).to_contain_text(re.compile(r"not used\s*vial"))
    page.goto((imperfect / "cases" / "2025-017.html").as_uri())
    for text in ("< 10 ng/mL", "2025-017", "The blank dirty was excluded: contaminated"):
        expect(page.locator("body")).to_contain_text(text)
    page.goto((imperfect / "cases" / "clean.html").as_uri())
    expect(page.locator(".statements")).to_contain_text("LOD 2 ng/mL")
    expect(page.locator("figure[data-file$=blank]")).to_have_attribute("data-file", "urine-blank")


def test_every_check_has_a_name_in_both_languages():
    source = "".join(
        path.read_text(encoding="utf-8")
        for package in ("qualitative", "quantitative", "results")
        for path in (ROOT / "pipeline" / package).glob("*.py")
    )
    names = set(re.findall(r'Check(?:\.\w+)?\(\s*"(\w+)"', source))
    assert len(names) > 30
    assert names - words("zh").keys() == set()
