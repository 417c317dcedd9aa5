"""What an assessor looks for in the report."""

import re
import statistics

import pytest
from matplotlib.figure import Figure

from pipeline import InputError
from pipeline.validation.words import name_of
from tests.validation.studies import Sound

QC = "accuracy_precision"
HEAD = {
    "laboratory": "North <Lab>",
    "matrix": "blood",
    "instrument": "LC-MS/MS 2",
    "analyte": "ketamine",
}


def report(study, lang="en"):
    """The first page and the rest, as text."""
    page = (study.run(lang).summary.out / "report.html").read_text(encoding="utf-8")
    page = re.sub(r"(?s)<style.*?</style>|<svg.*?</svg>", "", page)
    return [
        " ".join(re.sub("<[^>]*>", " ", part).split())
        for part in page.split('<div class="page">', 1)
    ]


def test_the_first_page_says_who_what_when_and_whether_the_method_is_fit(tmp_path):
    study = Sound(tmp_path).change(QC, {"day": lambda row: f"2026/3/{row['day']}"})
    study.study |= HEAD
    first, _ = report(study)
    for words in (
        "North &lt;Lab&gt;",
        "LC-MS/MS 2",
        "2026-03-01 to 2026-03-05",
        "is fit for the quantitative analysis of ketamine in blood",
        "Range 10–1000 ng/mL, limit of detection 2 ng/mL, limit of quantitation 10 ng/mL.",
        "Between-day RSD (%)",
    ):
        assert words in first
    assert "本方法适用于血液中氯胺酮的定量分析" in report(study, "zh")[0]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda s: s.change("carry_over", {"percent_of_loq": 50}), "is not fit for"),
        (lambda s: s.drop("carry_over", 1), "has not yet been shown fit"),
    ],
)
def test_only_a_study_that_passed_is_called_fit(tmp_path, spoil, words):
    first, _ = report(spoil(Sound(tmp_path)))
    assert (words in first, "is fit" in first, "Laboratory not stated" in first) == (
        True,
        False,
        True,
    )


def test_a_screening_study_says_what_it_does_not_cover(tmp_path):
    (tmp_path / "laboratory.yaml").write_text("name: South Lab", encoding="utf-8")
    first, _ = report(Sound(tmp_path, purpose="screening"))
    assert ("validates neither confirmation nor amounts" in first, "South Lab" in first) == (
        True,
        True,
    )


def test_individual_results_and_groups_in_words(tmp_path):
    study, results = Sound(tmp_path), [29, 30.5, 31]
    for row, result in zip(study.rows(QC, day=2, concentration=30), results, strict=True):
        row["result"] = result
    _, rest = report(study)
    mean, sd = statistics.mean(results), statistics.stdev(results)
    assert f"30 ng/mL, day 2 29, 30.5, 31 3 {mean:.2f} {sd:.2f} {100 * sd / mean:.2f}" in rest
    assert "freeze–thaw, 30 ng/mL, series 1, cycle 2" in rest
    assert "冻融，30 ng/mL，第 1 次重复，第 2 个循环" in report(study, "zh")[1]


@pytest.mark.parametrize("standard", ["sf-t-0063", "ws-t-514"])
def test_every_parameter_has_a_chinese_name(tmp_path, standard):
    rows = [row for found in Sound(tmp_path, standard).findings().values() for row in found.rows]
    assert [row.parameter for row in rows if name_of(row.parameter).zh == row.parameter] == []


def test_several_analytes_have_an_overview_and_a_statement_each(tmp_path):
    study = Sound(tmp_path, purpose="screening")
    for name, rows in study.tables.items():
        study.tables[name] = [row | {"analyte": a} for a in ("morphine", "codeine") for row in rows]
    first, rest = report(study.change("selectivity", {"percent_of_loq": 30}, 1, analyte="codeine"))
    assert "for 1 of the 2 analytes" in first
    assert "morphine – 2 ng/mL – ✓ passed codeine – – – ✗ failed" in first
    assert "is not fit for the screening analysis of codeine" in rest


def test_a_study_of_tables_can_attach_its_chromatograms(tmp_path):
    study = Sound(tmp_path, purpose="screening")
    assert "Attach the chromatograms" in report(study)[1]
    Figure().savefig(tmp_path / "blank.png")
    study.study["chromatograms"] = [{"image": "blank.png", "caption": "Blank blood"}]
    assert "Blank blood" in report(study)[1]
    study.study["chromatograms"][0]["image"] = "plan.csv"
    with pytest.raises(InputError, match="no PNG or JPEG"):
        study.run()
