"""Case reports as Word files, from the shipped templates and from a laboratory's own."""

import docx
import pytest

from pipeline import InputError, verify
from pipeline.messages import in_language
from tests.bench import aliquots, controls, curve, row, sample
from tests.report.reading import results_of, word_text

OWN = "name: Simulated laboratory\ntemplate: form.docx\nfields: {room: B 12}"
RESULTS = "{% for e in results %}{{ e.statement }}{% endfor %}"


def form(bench, *paragraphs):
    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text)
    document.save(bench.folder / "form.docx")
    return document


@pytest.mark.parametrize(
    ("lang", "expected"),
    [
        (
            "en",
            ["DRAFT: not signed", "Lab", "drug was detected in the sample. ", "Range 10–200 ng/mL"],
        ),
        ("zh", ["草稿：未签发", "实验室", "检材样品中检出drug。 ", "定量范围 10–200 ng/mL"]),
    ],
)
def test_the_shipped_template_says_what_the_page_does(bench, lang, expected):
    rows = [*controls(), *curve(), *aliquots(50, 51)]
    out = results_of(bench, rows, "name: {en: Lab, zh: 实验室}", lang)
    text = word_text(out / "cases" / "case.docx")
    assert {*expected, "50.5 ng/mL"} <= set(text.splitlines())
    assert "GB/T 8170" in text
    assert "{" not in text


@pytest.mark.parametrize("laboratory", [None, "name: Lab\ntemplate: none"])
def test_word_files_are_for_laboratories_that_want_them(bench, laboratory):
    out = results_of(bench, [*controls(), sample()], laboratory)
    assert [path.name for path in (out / "cases").iterdir()] == ["case.html"]


def test_users_text_stays_text(bench):
    names = ["</w:t><w:br/> & <b>", "{{ 7 * 7 }} {% if x %}", "{_{ a }_}", "=1+1", "甲\U00020bb7"]
    rows = [sample(file=f"run{n}", sample=name, case_number="C1") for n, name in enumerate(names)]
    laboratory = 'name: "A & B <Ltd>"\ndeclaration: "one\\ntwo\\a"'
    text = word_text(results_of(bench, [*controls(), *rows], laboratory) / "cases" / "C1.docx")
    assert {*names, "A & B <Ltd>", "one", "two\ufffd"} <= set(text.splitlines())


def test_a_laboratorys_form_is_filled_and_gets_what_it_has_no_place_for(bench):
    document = form(bench, "{{ fields.room }} {_{ braces }_}")
    split = document.add_paragraph("{{ labor")  # as Word stores a word that was corrected
    split.add_run("atory }}").bold = True
    cells = document.add_table(1, 3).rows[0].cells
    for cell, text in zip(
        cells, ("{%tc for s in specimens %}", "{{ s.name }}", "{%tc endfor %}"), strict=True
    ):
        cell.text = text
    document.add_paragraph(RESULTS)
    document.sections[0].footer.paragraphs[0].text = "No. {{ case_number }}"
    document.save(bench.folder / "form.docx")
    rows = [sample(file=name, sample=name, case_number="C1") for name in ("S1", "S2", "S3", "S4")]
    out = results_of(bench, [*controls(), row("b2", "blank", exclude="spilt"), *rows], OWN)
    lines = word_text(out / "cases" / "C1.docx").splitlines()
    assert lines[:3] == ["DRAFT: not signed", "B 12 {{ braces }}", "Simulated laboratory"]
    assert lines[-2:] == ["The blank b2 was excluded: spilt", "No. C1"]
    [table] = docx.Document(out / "cases" / "C1.docx").tables
    assert [column.cells[0].text for column in table.columns] == ["S1", "S2", "S3", "S4"]
    form(bench, RESULTS)
    assert any("form.docx" in difference for difference in verify(out).differences)


def test_a_form_cannot_leave_out_the_draft_mark_or_a_reservation(bench):
    form(bench, "{% if not draft %}Issued{% endif %}{{ departures | length }}", RESULTS)
    rows = [*controls(), row("b2", "blank", exclude="spilt"), sample(5000, 100)]
    lines = word_text(results_of(bench, rows, OWN) / "cases" / "case.docx").splitlines()
    assert lines[0] == "DRAFT: not signed"
    assert "The blank b2 was excluded: spilt" in lines
    whose, note = lines[lines.index("Notes") + 1 :][:2]
    assert (whose, note[:17]) == ("case · drug · 1", "(1) The ion ratio")


@pytest.mark.parametrize(
    ("paragraphs", "problem"),
    [
        (["{{ case_numbr }}", RESULTS], 'Did you mean "case_number"'),
        (["{% for e in changes %}{{ e.usr }}{% endfor %}", RESULTS], 'no value "usr"'),
        (["{% if not draft %}{{ reviewer.nam }}{% endif %}", RESULTS], 'no value "nam"'),
        (["{{ fields.floor }}", RESULTS], 'no value "floor"'),
        (["Client: {{ client }", RESULTS], 'near "Client: {{ client }'),
        (["{% for e in rows %}"], "endfor"),
        (["{{ results }}"], "not plain text"),
        (["{{r client }}", RESULTS], "not plain text"),
        (["{{ client | safe }}", RESULTS], "safe"),
        (["{{ client.__class__.__mro__ }}", RESULTS], "beyond the report's values"),
        (["{% include 'method.yaml' %}", RESULTS], "cannot be filled"),
        (["{%p if draft %}", "a{% endif %}", RESULTS], "sound Word file"),
        (["Only a letterhead"], "no place for the results"),
        (["{% for e in rows %}{{ e.analyte }} {{ e.amount }}{% endfor %}"], '"statement"'),
        (["Client: { client }}", RESULTS], 'near "Client: { client }}'),
        (["委托单位：｛｛ client ｝｝", RESULTS], "half-width"),
        (["{ % if draft % }", RESULTS], "mistyped"),
        (None, "not a Word document"),
    ],
)
def test_a_faulty_template_is_refused_before_anything_is_written(bench, paragraphs, problem):
    if paragraphs:
        form(bench, *paragraphs)
    else:
        (bench.folder / "form.docx").write_bytes(b"\xd0\xcf\x11\xe0 an old .doc, renamed")
    with pytest.raises(InputError, match=r"^form\.docx") as refusal:
        results_of(bench, [*controls(), sample()], OWN)
    assert problem in str(refusal.value)
    assert in_language(refusal.value.problems[0], "zh") != refusal.value.problems[0]
    assert not bench.folder.with_name("out").exists()


def test_the_same_results_give_the_same_bytes(bench):
    def written():
        out = results_of(bench, [*controls(), *curve(), *aliquots(50, 51)], "name: Lab")
        names = ("report.html", "results.xlsx", "cases/case.html", "cases/case.docx")
        return [(out / name).read_bytes() for name in names]

    assert written() == written()
