"""What a row means: not detected, missing, excluded; its units; and its labels."""

import openpyxl
import pytest
from pytest import approx

from pipeline import InputError
from pipeline.validation import labels
from pipeline.validation.from_table import records_from_table
from tests.validation.studies import Sound

QC, SN, MATRIX = "accuracy_precision", "signal_to_noise", "matrix_effect"
MEASURED = {
    "selectivity": "percent_of_loq",
    "carry_over": "percent_of_loq",
    "linearity": "area",
    QC: "result",
    SN: "sn",
    MATRIX: "area",
    "stability": "response",
    "dilution": "result",
}


@pytest.mark.parametrize("word", ["ND", "n.d.", "未检出", "not detected", "<LOD", "No peak"])
def test_a_spike_that_is_not_detected_raises_the_lod(tmp_path, word):
    study = Sound(tmp_path).add(SN, {"sn": word, "identified": "", "result": ""}, concentration=2)
    assert study.findings()["lod"].final("lod") == 5


@pytest.mark.parametrize("experiment", ["linearity", QC, MATRIX, "stability", "dilution"])
def test_a_spiked_sample_that_is_not_detected_fails(tmp_path, experiment):
    study = Sound(tmp_path)
    study.tables[experiment].append(study.tables[experiment][-1] | {MEASURED[experiment]: "ND"})
    assert study.verdict()[0] != "passed"
    if experiment != "linearity":  # there the range may be cut instead
        assert "not_detected" in study.verdict()[1]


def test_a_blank_that_is_not_detected_is_clean(tmp_path):
    study = Sound(tmp_path).change("selectivity", {"percent_of_loq": "ND"})
    assert study.change("linearity", {"area": "ND"}, concentration=0).verdict()[0] == "passed"


@pytest.mark.parametrize("experiment", MEASURED)
@pytest.mark.parametrize("cell", ["", "#DIV/0!"])
def test_a_spare_row_without_a_result_could_be_the_one_that_fails(tmp_path, experiment, cell):
    study = Sound(tmp_path)
    study.tables[experiment].append(study.tables[experiment][-1] | {MEASURED[experiment]: cell})
    assert study.verdict() == ("incomplete", set())
    study.tables[experiment][-1]["exclude"] = "the vial broke"
    assert study.verdict() == ("passed", set())


def test_a_calibrator_without_its_internal_standard_is_missing_and_no_area(tmp_path):
    study = Sound(tmp_path).add("linearity", {"is_area": 0}, concentration=100)
    found = study.findings()["linearity"]
    assert (found.outcome, found.final("slope")) == ("incomplete", approx(0.004, rel=0.02))
    assert "no internal standard area" in found.todo[0].en


def test_a_missing_spike_under_the_lod_does_not_matter(tmp_path):
    study = Sound(tmp_path).change(SN, {"sn": 1}, 1, concentration=2)
    assert study.add(SN, {"sn": ""}, concentration=2).verdict()[0] == "passed"


@pytest.mark.parametrize(
    ("experiment", "cells"),
    [("carry_over", {"percent_of_loq": 60}), (QC, {"result": 25}), (SN, {"sn": "ND"})],
)
def test_an_exclusion_that_improves_the_result_needs_approval(tmp_path, experiment, cells):
    study = Sound(tmp_path).add(experiment, cells | {"exclude": "outlier"})
    assert study.verdict()[0] == "incomplete"
    study.study["exclusions_approved_by"] = "the technical manager"
    found = study.run()
    assert found.summary.outcome == "passed"
    assert "the technical manager approved" in found.first_page()


def test_ws_t_514_lets_a_recorded_exclusion_lower_an_estimate_but_not_turn_the_outcome(tmp_path):
    study = Sound(tmp_path, "ws-t-514")
    for lot in (1, 2):
        study.add("lob_lod", {"result": 6, "exclude": "wrong vial"}, kind="low", lot=lot)
    found = study.run()
    assert found.summary.outcome == "passed"
    assert "Limit of detection: with the excluded rows it would be" in found.first_page()
    for _ in range(4):
        study.add("lob_lod", {"result": "ND", "exclude": "outlier"}, kind="low")
    assert study.verdict()[0] == "incomplete"


@pytest.mark.parametrize(
    ("added", "counts"),
    [
        *((word, False) for word in ("不加", "没有添加", "未加入内标", "空白血")),
        *((word, False) for word in ("unspiked", "matrix only", "none added")),
        *((word, True) for word in ("norketamine", "无水咖啡因", "blank + caffeine", "空白加内标")),
    ],
)  # fmt: skip
def test_what_counts_as_an_addition(tmp_path, added, counts):
    outcome, _ = Sound(tmp_path).change("selectivity", {"added": added}).verdict()
    assert outcome == ("passed" if counts else "incomplete")


@pytest.mark.parametrize("measure", ["yes", "not needed", "TBD", "待定"])
def test_a_bare_answer_is_no_control_measure(tmp_path, measure):
    study = Sound(tmp_path).change("carry_over", {"percent_of_loq": 50})
    assert study.options("carry_over", control_measure=measure).verdict()[0] == "failed"


def test_a_stated_share_does_not_hide_the_blanks_own_signal(tmp_path):
    study = Sound(tmp_path).change("carry_over", {"percent_of_loq": 0.4, "area": 800})
    assert study.verdict() == ("failed", {"interference_pct"})


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        ({"area": 800, "is_area": 50_000}, "failed"),
        ({"area": 20, "is_area": 50_000}, "passed"),
        ({"response": 20}, "passed"),
        ({"ratio": 0.016}, "incomplete"),
    ],
)
def test_calibrators_whose_response_is_an_area_are_no_measure_for_a_ratio(tmp_path, cells, outcome):
    study = Sound(tmp_path).rename("linearity", area="response", is_area=None)
    assert blanks_as(study, **cells).verdict()[0] == outcome


def test_a_bound_on_sn_is_taken_at_its_least(tmp_path):
    study = Sound(tmp_path).change("signal_to_noise", {"sn": "<3"}, 1, concentration=2)
    found = study.change("signal_to_noise", {"sn": "> 10"}, concentration=10).run()
    assert (found.value("lod", "lod"), found.value("lod", "lowest_sn", "10")) == (5, 10)


def test_results_that_were_not_judged_are_named(tmp_path):
    study = Sound(tmp_path).change("selectivity", {"result": 8})
    del study.study["experiments"]["stability"], study.study["experiments"]["dilution"]
    remarks = " ".join(study.change("dilution", {"result": ""}).run().summary.remarks)
    assert "selectivity.csv that were not used: result" in remarks
    assert "stability.csv holds results" in remarks
    assert "dilution.csv" not in remarks


def test_the_first_page_says_what_the_study_does_not_show(tmp_path):
    study = Sound(tmp_path).rename("carry_over", preceding_level=None)
    study.study["laboratory"] = None
    page = study.options("carry_over", high=None).run().first_page()
    for words in ("what the blanks followed", "weighed or diluted apart", "trace was not judged"):
        assert words in page
    assert "subject to the conditions" in page


@pytest.mark.parametrize("purpose", ["screening", "quantitative"])
@pytest.mark.parametrize(("area", "outcome"), [(2000, "passed"), (3000, "failed")])
def test_the_table_of_blanks_has_a_column_for_the_standards_trace(tmp_path, purpose, area, outcome):
    study = Sound(tmp_path, purpose=purpose)
    assert "is_area" in study.tables["selectivity"][0]
    study.change("selectivity", {"is_area": lambda row: 50_000 if row["added"] else area})
    assert study.verdict()[0] == outcome


@pytest.mark.parametrize("cell", ["-", "no", "无", "N/A"])
def test_a_placeholder_excludes_nothing(tmp_path, cell):
    study = Sound(tmp_path).add("carry_over", {"percent_of_loq": 60, "exclude": cell})
    assert study.verdict()[0] == "failed"


def blanks_as(study, **cells):
    return study.rename("carry_over", percent_of_loq=None).change("carry_over", cells)


@pytest.mark.parametrize(
    "cells",
    [
        {"area": 800},
        {"area": 800, "is_area": 0},
        {"area": 800, "is_area": 50_000},
        {"ratio": 0.016},
    ],
)
def test_a_blank_is_held_against_the_calibrator_like_with_like(tmp_path, cells):
    """The lowest calibrator has an area of 2000, and a ratio of 0.04."""
    (failure,) = blanks_as(Sound(tmp_path), **cells).findings()["carry_over"].failures
    assert failure.value == approx(40, rel=0.1)


def test_a_ratio_is_never_divided_by_an_area(tmp_path):
    study = blanks_as(Sound(tmp_path / "a"), ratio=0.03).rename("linearity", is_area=None)
    assert study.findings()["carry_over"].outcome == "incomplete"
    study = blanks_as(Sound(tmp_path / "b"), area=0.001)
    study.change("linearity", {"ratio": lambda r: r["area"] / (r["is_area"] or 1)})
    study.rename("linearity", area=None, is_area=None)
    assert study.findings()["carry_over"].outcome == "incomplete"


def test_the_matrix_effect_takes_no_ratios(tmp_path):
    assert Sound(tmp_path / "a").rename(MATRIX, area="ratio").verdict()[0] == "incomplete"
    mixed = Sound(tmp_path / "b").change(
        MATRIX, {"response": lambda r: r["area"], "area": ""}, set="B"
    )
    assert mixed.verdict()[0] == "incomplete"


@pytest.mark.parametrize("heading", ["{} (µg/mL)", "{}/(mg/L)", "{} [μg·mL-1]", "{}, ug/mL"])
def test_a_unit_in_a_heading_is_converted(tmp_path, heading):
    study = Sound(tmp_path)
    study.change(
        QC, {name: lambda r, n=name: float(r[n]) / 1000 for name in ("concentration", "result")}
    )
    study.rename(QC, concentration=heading.format("concentration"), result=heading.format("测定值"))
    assert study.verdict() == ("passed", set())


def test_a_unit_in_a_cell_or_a_column_is_converted(tmp_path):
    study = Sound(tmp_path).change(QC, {"result": lambda r: f"{r['result'] / 1000} µg/mL"}, day=2)
    study.change(
        "dilution", {"concentration": 2, "result": lambda r: r["result"] / 1000, "unit": "mg/L"}
    )
    assert study.change("dilution", {"dilution": "1:10"}).verdict() == ("passed", set())


@pytest.mark.parametrize(
    ("experiment", "name", "heading"),
    [
        (QC, "result", "result (ng/mg)"),
        (QC, "result", "result (%)"),
        (QC, "result", "result (nmol/L)"),
        ("linearity", "area", "area (×1000)"),
        ("carry_over", "percent_of_loq", "percent_of_loq (fraction)"),
    ],
)
def test_a_unit_that_cannot_be_honoured_is_refused(tmp_path, experiment, name, heading):
    with pytest.raises(InputError, match=f"{experiment}.csv, row 2: .* is given in") as error:
        Sound(tmp_path).rename(experiment, **{name: heading}).run()
    assert (len(error.value.problems), (tmp_path / "out").exists()) == (1, False)


def test_a_study_without_a_unit_takes_that_of_its_tables(tmp_path):
    study = Sound(tmp_path, purpose="screening").rename(SN, concentration="concentration (pg/mg)")
    del study.study["unit"]
    assert study.run().row("lod", "lod")["unit"] == "pg/mg"


@pytest.mark.parametrize("in_workbook", [True, False])
def test_a_percent_is_read_as_it_shows(tmp_path, in_workbook):
    study = Sound(tmp_path).change("carry_over", {"percent_of_loq": "12.5%"})
    if in_workbook:
        book = openpyxl.Workbook()
        book.active.append(["day", "percent_of_loq"])
        for day in (1, 2, 3):
            book.active.append([day, 0.125])
            book.active.cell(day + 1, 2).number_format = "0%"
        book.save(tmp_path / "blanks.xlsx")
        study.options("carry_over", table="blanks.xlsx")
    assert study.findings()["carry_over"].failures[0].value == approx(12.5)


@pytest.mark.parametrize(
    "spellings",
    [
        [
            "2024-03-01 08:00",
            "2024-03-01T10:30:00",
            "2024/3/1 2:15 PM",
            "2024.03.01",
            "2024-03-01 am",
        ],
        [
            "2024年3月1日",
            "3月1日 下午",
            "20240301",
            "45352.4",
            "1 Mar 2024",
            "March 1, 2024",
            "01/03/2024",
        ],
        ["1", "01", "1.0", "Day 1", "D1", "第1天", "第一天", "day 1 pm", "1a", "１"],
        ["3/1 08:00", "3/1 14:00"],
    ],
)
def test_one_day_however_it_is_spelt(spellings):
    assert len({labels.meaning(day, "day") for day in labels.days(spellings).values()}) == 1


@pytest.mark.parametrize(
    "pattern", ["2024-03-0{}", "0{}/03/2024", "3/{}/24", "24-03-0{}", "Day {}", "3.{}", "{} Mar"]
)
def test_five_days_stay_five(tmp_path, pattern):
    study = Sound(tmp_path).change(QC, {"day": lambda r: pattern.format(r["day"])})
    assert study.findings()["accuracy"].outcome == "passed"


def test_a_date_outranks_a_days_number(tmp_path):
    study = Sound(tmp_path).change(QC, {"date": lambda r: f"2024-03-01 1{r['day']}:00"})
    assert study.verdict()[1] == {"days"}


def test_an_analyte_is_one_in_any_spelling(tmp_path):
    study = Sound(tmp_path).change(QC, {"analyte": "Ketamine"}).change(SN, {"analyte": "氯胺酮"})
    study.study["analyte"] = "ketamine"
    assert list(study.run().summary.analytes.values()) == ["passed"]


def test_brackets_that_change_no_number_are_no_unit(tmp_path):
    study = Sound(tmp_path).rename(QC, concentration="concentration (nominal)")
    study.rename("linearity", area="area (m/z 238)", is_area="is_area (d4)")
    assert study.verdict() == ("passed", set())


def test_areas_on_two_scales_are_refused(tmp_path):
    study = blanks_as(Sound(tmp_path), area=20).rename("carry_over", area="area (mAU·min)")
    with pytest.raises(InputError, match="one scale"):
        study.rename("linearity", area="area (mAU·s)").run()


@pytest.mark.parametrize("heading", ["time (h)", "hours", "time_h"])
def test_a_storage_time_takes_its_unit_from_the_heading(tmp_path, heading):
    study = Sound(tmp_path).change("stability", {"time": 48}, condition=("processed", "long_term"))
    found = study.rename("stability", time=heading).findings()["stability"]
    assert found.final("stable_processed_h") == 48


def test_a_column_that_is_not_used_is_named(tmp_path):
    study = Sound(tmp_path, purpose="screening").change(SN, {"operator": "A"})
    assert "signal_to_noise.csv that were not used: operator" in study.run().summary.remarks[0]


@pytest.mark.parametrize(
    "cell",
    [{"dilution": 10}, {"total": 20}, {"sd": 1}, {"preceding_level": 5}, {"condition": "fresh"}],
    ids=lambda cell: next(iter(cell)),
)
def test_a_column_of_another_experiment_is_named(tmp_path, cell):
    remarks = Sound(tmp_path).change("accuracy_precision", cell).run().summary.remarks
    unused = [remark for remark in remarks if "not used" in remark]
    assert unused == [f"Columns of accuracy_precision.csv that were not used: {next(iter(cell))}."]


def test_a_column_of_totals_makes_no_row_count_for_several(tmp_path):
    table = tmp_path / "qcs.csv"
    table.write_text("day,concentration,result,total\n1,10,9.8,3\n", encoding="utf-8")
    (record,), _ = records_from_table(table, "accuracy_precision", "ketamine")
    assert record.results == 1
