"""The part of a case report that is signed, and which samples share one."""

import csv
import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect

from pipeline import InputError, load_batch, process
from tests.bench import at, controls, curve, row, sample
from tests.report.reading import all_that_a_page_holds, facts, results_of, signed_part, table_rows

LABORATORY = """\
name: {en: Simulated laboratory, zh: 模拟实验室}
address: 1 Example Road
instruments: {LC-MS/MS: Triple quadrupole no. 3}
"""


def specimen(name, *areas, **sheet):
    return sample(*areas, file=f"run-{name}", sample=name, **sheet)


def names(out):
    return sorted(path.name for path in (out / "cases").glob("*.html"))


def test_the_facts_come_from_the_laboratory_the_sheet_and_the_runs(bench):
    sheet = {
        "case_number": "2026-017",
        "client": "某分局",
        "报告编号": "R-5",
        "受理日期": "2026-01-02",
    }
    sheet |= {"acquired": "2026-01-05 10:00", "检材描述": "暗红色液体", "volume_ml": 1}
    out = results_of(bench, [*controls(), specimen("S1", **sheet)], LABORATORY, lang="zh")
    report = out / "cases" / "2026-017.html"
    assert facts(report) == {
        "报告编号": "R-5",
        "案件编号": "2026-017",
        "委托单位": "某分局",
        "受理日期": "2026-01-02",
        "检验日期": "2026-01-05",
        "签发日期": "",
        "检验方法": "bench",
        "检验仪器": "LC-MS/MS：Triple quadrupole no. 3",
        "依据标准": "GA/T 1900-2021《法庭科学 生物检材中毒物毒品定性定量检验方法通用要求》",
    }
    assert table_rows(report, "specimens") == [["S1", "", "暗红色液体", "1 mL"]]
    assert re.match("草稿：未签发 ?模拟实验室 1 Example Road 检验报告", signed_part(report))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_chinese_punctuation_is_printed_as_it_was_typed(bench, suffix):
    typed = {
        "client": "某分局（刑侦）",
        "报告编号": "（2026）毒鉴字１７号",
        "检材描述": "黑色，长 3 cm",
    }
    table = bench.write_with_peaks([*controls(), specimen("S1", dilution="１０", **typed)])
    sheet, book = bench.folder / "sequence.csv", openpyxl.Workbook()
    for cells in csv.reader(sheet.read_text(encoding="utf-8").splitlines()):
        book.active.append(cells)
    book.save(bench.folder / "sequence.xlsx")
    batch = load_batch(bench.folder, sequence=sheet.with_suffix(suffix), peaks=table)
    process(batch, bench.folder / "out")
    printed = signed_part(bench.folder / "out" / "cases" / "S1.html")
    assert all(text in printed for text in typed.values())
    assert batch.injections[-1].dilution == 10


def test_what_nothing_states_is_left_blank(bench):
    report = results_of(bench, [*controls(), specimen("S1")]) / "cases" / "S1.html"
    assert {head: value for head, value in facts(report).items() if value} == {
        "Method": "bench",
        "Instrument": "LC-MS/MS: ________",
        "Standard": "GA/T 1900-2021",
    }
    assert table_rows(report, "statements")[0][3] == "LOD ________"
    assert "GB/T 8170" in signed_part(report)


def test_a_specimen_keeps_its_own_kind_and_not_the_calibrators(bench):
    rows = [
        row("blank", "blank"),
        row("spike", "spike", *at(10), concentration=10, matrix="空白全血"),
    ]
    out = results_of(bench, [*rows, specimen("S1", matrix="心血")])
    assert table_rows(out / "cases" / "S1.html", "specimens")[0][1] == "心血"


def test_each_result_has_its_statement_its_limit_and_its_reservations(bench):
    rows = [
        specimen("found", *at(50), case_number="C1"),
        specimen("diluted", *at(50), case_number="C1", dilution=10),
        specimen("clean", case_number="C1"),
        specimen("odd", 5000, 100, case_number="C1"),
    ]
    report = results_of(bench, [*controls(), *curve(), *rows], analyte={"lod": 2}) / "cases/C1.html"
    printed = table_rows(report, "statements")
    assert [cells[1:4] for cells in printed] == [
        ["drug was detected in the sample.", "50.0 ng/mL (provisional)", "Range 10–200 ng/mL"],
        [
            "drug was detected in the sample.",
            "500 ng/mL (provisional)",
            "Range 10–200 ng/mL (before conversion to the specimen)",
        ],
        ["drug was not detected in the sample.", "", "LOD 2 ng/mL"],
        ["No conclusion can be drawn about drug.", "", "LOD 2 ng/mL"],
    ]
    assert f"({printed[0][4][0]}) 1 aliquot was determined" in signed_part(report)
    assert f"({printed[3][4]}) The ion ratio" in signed_part(report)


def test_a_case_is_one_number_from_one_client(bench):
    rows = [
        specimen("A1", case_number="17", client="North"),
        specimen("A2", case_number="17", client="North"),
        specimen("B1", case_number="17", client="South"),
        specimen("C1", case_number="18", client="North"),
        specimen("C2", case_number="18"),
        *(specimen(f"D{n}", case_number=none) for n, none in enumerate(["-", "-", "无", "无", ""])),
        specimen("E1", case_number="D0"),
    ]
    out = results_of(bench, [*controls(), *rows])
    held = {
        tuple(cells[0] for cells in table_rows(out / "cases" / name, "specimens")): name
        for name in names(out)
    }
    assert set(held) == {
        ("A1", "A2"),
        ("B1",),
        ("C1", "C2"),
        ("E1",),
        *((f"D{n}",) for n in range(5)),
    }
    assert (held["C1", "C2"], held["D0",], held["D4",]) == ("18.html", "D0.html", "D4.html")


def test_a_sample_whose_rows_contradict_each_other_joins_no_case(bench):
    def twice(name, first, second):
        return [
            sample(file=f"{name}-{n}", sample=name, aliquot=n, **own)
            for n, own in enumerate((first, second), 1)
        ]

    north = {"case_number": "17", "client": "North"}
    rows = [
        specimen("A1", **north),
        specimen("A2", case_number="17", client="NORTH"),
        *twice("B", north, north | {"client": "South"}),
        *twice("C", north, north | {"case_number": "18"}),
    ]
    out = results_of(bench, [*controls(), *rows])
    held = {
        tuple(cells[0] for cells in table_rows(path, "specimens")): (
            facts(path)["Case number"],
            facts(path)["Client"],
        )
        for path in (out / "cases").iterdir()
    }
    assert held == {("A1", "A2"): ("17", "North"), ("B",): ("17", ""), ("C",): ("", "North")}


def test_the_usual_instrument_does_not_hide_the_one_that_the_run_names(bench):
    rows = [*controls(), specimen("S1", instrument="QQQ 7")]
    report = results_of(bench, rows, LABORATORY) / "cases" / "S1.html"
    assert facts(report)["Instrument"] == "LC-MS/MS: Triple quadrupole no. 3 (QQQ 7)"


def test_a_case_report_holds_no_other_case(processed_hair):
    for path in (processed_hair / "out" / "cases").glob("*.html"):
        assert set(re.findall(r"H0\d-", all_that_a_page_holds(path))) == {path.name[:4]}


def test_a_reason_that_names_another_case_is_printed_without_the_name(bench):
    rows = [
        *controls(),
        row("dirty", "blank", *at(50), exclude="carry-over from 张三"),
        specimen("张三", *at(100), case_number="X-900", client="东城分局", report_number="R-77"),
        row("spilt", "blank", exclude="by 东城分局's R-77"),
        specimen("S2", *at(20)),
        sample(*at(30), file="again", sample="S2", exclude="vial swapped with x-900"),
    ]
    out = results_of(bench, rows)
    other = all_that_a_page_holds(out / "cases" / "S2.html")
    assert not re.search("(?i)张三|x-900|东城|R-77", other)
    assert "dirty was excluded: carry-over from [another case]" in other
    assert "again was excluded: vial swapped with [another case]" in other
    assert "carry-over from 张三" in signed_part(out / "cases" / "X-900.html")


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("name: A\nadress: B", 'Did you mean "address"'),
        ("address: B", "name: this is required"),
        ("format: 2\nname: A", "format 2"),
        ("name: A\ntemplate: form.docx", "there is no file .*form.docx"),
    ],
)
def test_a_faulty_laboratory_file_is_refused(bench, text, problem):
    with pytest.raises(InputError, match=f"laboratory.yaml.*{problem}"):
        results_of(bench, [*controls(), specimen("S1")], text)


@pytest.fixture(scope="module")
def segments(processed_hair, tmp_path_factory):
    """The six samples of the hair batch as the segments of one case, in both languages."""
    folder = shutil.copytree(processed_hair, tmp_path_factory.mktemp("case") / "hair")
    sheet = folder / "batch" / "sequence.csv"
    head, *rows = csv.reader(sheet.read_text(encoding="utf-8-sig").splitlines())
    with sheet.open("w", encoding="utf-8", newline="") as file:
        lines = [[*cells, "2026-017" * (cells[1] == "sample")] for cells in rows]
        csv.writer(file).writerows([[*head, "case_number"], *lines])
    for lang in ("en", "zh"):
        shutil.copytree(folder / "out" / ".cache", folder / lang / ".cache")
        process(load_batch(folder / "batch"), folder / lang, lang=lang)
    return folder


def test_many_inconclusive_results_share_a_sentence(segments):
    rows = table_rows(segments / "en" / "cases" / "2026-017.html", "statements")
    said = [cells[1] for cells in rows if cells[0] == "H04-lost-standard"]
    assert len(said) == 2  # sibutramine has an LOD of its own
    assert said[0].startswith("No conclusion can be drawn about each of phenmetrazine, phentermine")


def test_many_negatives_share_a_sentence_but_not_with_another_lod(segments):
    rows = table_rows(segments / "zh" / "cases" / "2026-017.html", "statements")
    assert [cells[1:4:2] for cells in rows if cells[0] == "H02-negative"] == [
        [
            "检材样品中未检出芬美曲秦、芬特明、苯甲曲秦、安非拉酮、马吲哚、芬氟拉明。",
            "检出限 0.02 ng/mg",
        ],
        ["检材样品中未检出西布曲明。", "检出限 0.002 ng/mg"],
    ]


@pytest.mark.browser
@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_signed_part_of_a_hair_case_takes_two_pages_at_most(
    page, processed_hair, segments, lang
):
    def pages():
        return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))

    single = [(processed_hair / "out" / "cases" / "H01-positive.html", 1)] * (lang == "en")
    for path, most in (*single, (segments / lang / "cases" / "2026-017.html", 2)):
        page.goto(path.as_uri())
        expect(page.locator("#evidence:not([aria-busy]) .equation").first).to_contain_text(
            "r = 0.99"
        )
        expect(page.locator("main .signatures > div")).to_have_count(3)
        assert page.locator("table:not(.facts):not(:has(thead))").count() == 0
        page.add_style_tag(content="#annex { display: none }")
        assert 1 <= pages() <= most


@pytest.mark.browser
def test_the_annex_is_short_and_still_has_every_check(page, processed_hair):
    out = processed_hair / "out"
    page.goto((out / "cases" / "H06-over-range.html").as_uri())
    row = page.locator("section.detected .checks tr", has_text="Calibrator's bias").last
    numbers = re.findall(r"\[\d+\]", row.inner_text())
    inputs = [cells[0] for cells in table_rows(out / "cases" / "H06-over-range.html", "inputs")]
    assert {f"{n} cal-{level}.mzML" for level, n in enumerate(numbers, 2)} <= set(inputs)
    assert len(numbers) == 5
    page.goto((out / "cases" / "H01-positive.html").as_uri())
    expect(page.locator("#evidence:not([aria-busy]) section")).to_have_count(7)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 5


SLOW_UNPACKING = """{
  const json = Response.prototype.json;
  Response.prototype.json = function () {
    return new Promise((go) => setTimeout(go, 300)).then(() => json.call(this));
  };
}"""


@pytest.mark.browser
def test_pages_that_are_printed_as_soon_as_they_load_have_their_plots(page, processed_hair):
    page.add_init_script(SLOW_UNPACKING)
    page.goto((processed_hair / "out" / "cases" / "H01-positive.html").as_uri())
    assert page.locator("#evidence section").count() == 7
    assert "are missing" not in page.inner_text("#annex")
    page.goto((processed_hair / "out" / "report.html").as_uri())
    assert page.locator("#calibration svg").count() > 0


@pytest.mark.browser
def test_an_annex_that_is_not_drawn_says_so(page, processed_hair):
    page.add_init_script("Response.prototype.json = () => new Promise(() => {})")
    report = processed_hair / "out" / "cases" / "H01-positive.html"
    page.goto(report.as_uri(), wait_until="domcontentloaded")
    assert "chromatograms and checks are missing" in page.inner_text("#annex")


@pytest.mark.browser
def test_the_annex_draws_the_curve_that_gave_the_amount(page, bench):
    rows = [
        row(f"{matrix}{c}", "calibrator", *at(c * gain), concentration=c, matrix=matrix)
        for matrix, gain in (("blood", 1), ("urine", 2))
        for c in (10, 20, 50, 100, 200)
    ]
    rows += [row("blank", "blank"), specimen("U", *at(100), matrix="urine")]
    page.goto((results_of(bench, rows) / "cases" / "U.html").as_uri())
    expect(page.locator("figure .equation")).to_have_text([re.compile(r"^urine · y = 0\.20000 x")])
