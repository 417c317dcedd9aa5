"""Studies straight from runs, and methods that take their limits from a study."""

import shutil

import pytest
from pytest import approx

from pipeline import InputError, load_batch
from pipeline.inputs.method_file import load_method
from pipeline.validation.run import run_study
from tests.validation.batches import METHOD, Planned
from tests.validation.studies import Figures

QC = "accuracy_precision"


def test_the_plan_from_mzml_to_a_complete_report_and_into_the_method(tmp_path):
    study = Planned(tmp_path).as_runs()
    found = study.run("zh")
    assert (found.summary.open_points, found.summary.outcome) == ((), "passed")
    assert found.value("matrix_effect", "matrix_effect_pct", "4") == approx(-10, abs=5)
    assert found.value("recovery", "recovery_pct", "4") == approx(80, abs=5)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    drawn = page.split('<figure class="chromatogram">')[1:]
    assert [figure.split("</figure>")[0].count("<svg") for figure in drawn] == [1] * 5
    assert "2026-03-02 至 2026-03-06" in page
    assert "甲药" in page

    (tmp_path / "valid.yaml").write_text(METHOD + "validation: out}", encoding="utf-8")
    (analyte,) = load_batch(tmp_path / "day2", tmp_path / "valid.yaml").method.analytes
    limits = (analyte.range, analyte.lod, analyte.loq, analyte.validated_dilution)
    assert limits == ((0.05, 5), 0.01, 0.05, 10)
    with (tmp_path / "out" / "summary.csv").open("ab") as file:
        file.write(b"\n")
    with pytest.raises(InputError, match="has changed"):
        load_method(tmp_path / "valid.yaml")

    shutil.rmtree(tmp_path / "day4")
    shutil.copytree(tmp_path / "day2", tmp_path / "day4")
    sheet = tmp_path / "day4" / "sequence.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b",2,", b",4,"))
    assert study.run().value("accuracy", "days") == 4  # a copy of a batch is no further day


@pytest.mark.parametrize("purpose", ["screening", "qualitative", "quantitative"])
def test_each_plan_passes_from_peak_tables(tmp_path, purpose):
    assert Planned(tmp_path, purpose).as_peak_tables().run().summary.open_points == ()


def test_the_sheet_needs_no_experiment_column(tmp_path):
    study = Planned(tmp_path)
    for row in study.rows():
        del row["experiment"], row["day"]
    assert study.as_peak_tables().run().summary.open_points == ()


@pytest.mark.parametrize("purpose", ["qualitative", "quantitative"])
def test_the_plan_shows_two_percent_of_carry_over(tmp_path, purpose):
    found = Planned(tmp_path, purpose, carry_over=0.02).as_peak_tables().run()
    assert found.outcome("carry_over") == "failed"


def test_a_blank_counts_for_carry_over_only_after_a_high_sample(tmp_path):
    study = Planned(tmp_path, "qualitative")
    study.days["day2"].sort(key=lambda row: row["type"] != "blank")
    found = study.as_peak_tables().run()
    assert (found.value("carry_over", "replicates"), found.outcome("carry_over")) == (
        2,
        "incomplete",
    )


def test_time_stamps_outrank_the_sheets_order_and_days(tmp_path):
    study = Planned(tmp_path)
    for number, rows in enumerate(study.days.values()):
        for place, row in enumerate(rows):
            minute = 0 if row["experiment"] == "carry_over" else place + 1
            row["acquired"] = f"2026-03-02 {3 * number + minute // 60:02d}:{minute % 60:02d}:30"
    found = study.as_peak_tables().run()
    assert (found.value("accuracy", "days"), found.value("carry_over", "replicates")) == (1, 0)


def test_repeat_injections_of_one_aliquot_are_one_qc(tmp_path):
    study = Planned(tmp_path)
    for row in study.rows(experiment=QC):
        row |= {"sample": f"QC {row['concentration']}", "aliquot": row["source"], "source": ""}
    assert study.as_peak_tables().run().outcome("precision") == "passed"
    for row in study.rows(experiment=QC):
        row["aliquot"] = "1"
    found = study.as_peak_tables().run()
    assert (found.value("precision", "replicates"), found.outcome("precision")) == (1, "incomplete")


def test_a_copy_of_a_peak_table_is_no_further_day(tmp_path):
    study = Planned(tmp_path)
    study.days["day4"] = [row | {"day": "4"} for row in study.days["day2"]]
    study.as_peak_tables()
    shutil.copy(tmp_path / "day2" / "day2.csv", tmp_path / "day4" / "day4.csv")
    found = study.run()
    assert (found.value("accuracy", "days"), found.value("linearity", "runs")) == (4, 4)
    assert "copies of runs in day2" in found.summary.remarks[0]


@pytest.mark.parametrize(
    ("share", "outcome"), [(0.03, "passed"), (0.08, "failed"), (0.9, "failed")]
)
def test_interference_on_the_internal_standards_trace(tmp_path, share, outcome):
    study = Planned(tmp_path, "screening")
    study.rows(source="S4")[0]["standard"] = share
    found = study.as_peak_tables().run()
    assert found.value("selectivity", "standard_interference_pct", "S4") == approx(
        100 * share, rel=0.05
    )
    assert found.outcome("selectivity") == outcome


def test_that_trace_needs_a_blank_without_internal_standard(tmp_path):
    study = Planned(tmp_path, "screening")
    for row in study.rows(type="double_blank"):
        row |= {"type": "blank", "standard": 1}
    found = study.as_peak_tables().run()
    assert (found.value("selectivity", "without_standard"), found.summary.outcome) == (
        0,
        "incomplete",
    )


def test_a_curves_own_blank_shows_that_trace_too(tmp_path):
    study = Planned(tmp_path)
    for row in study.rows(type="double_blank", experiment="selectivity"):
        row |= {"type": "blank", "standard": 1}
    assert study.as_peak_tables().run().outcome("selectivity") == "passed"
    study.rows(type="double_blank", day="5")[0]["standard"] = 0.2
    assert study.as_peak_tables().run().outcome("selectivity") == "failed"


@pytest.mark.parametrize(("rt", "outcome"), [(4, "failed"), (4.6, "passed")])
def test_a_dirty_blank_without_internal_standard_is_judged_by_its_area(tmp_path, rt, outcome):
    study = Planned(tmp_path, "screening")
    study.rows(source="S4")[0].update(held=0.01, rt=rt)
    assert study.as_peak_tables().run().outcome("selectivity") == outcome


@pytest.mark.parametrize(
    ("truth", "outcome"), [({"held": 0}, "failed"), ({"standard": 0}, "incomplete")]
)
def test_a_spare_qc_that_went_wrong_is_not_dropped(tmp_path, truth, outcome):
    study = Planned(tmp_path)
    study.days["day2"].append(study.rows(experiment=QC, day="2")[-1] | {"file": "spare"} | truth)
    assert study.as_peak_tables().run().outcome("accuracy") == outcome


def test_batches_by_lc_ms_need_the_matrix_effect_whatever_the_study_says(tmp_path):
    study = Planned(tmp_path, "qualitative")
    study.study["lc_ms"] = False
    del study.study["experiments"]["matrix_effect"]
    assert study.as_peak_tables().run().outcome("matrix_effect") == "incomplete"


@pytest.mark.parametrize("calibrated", [True, False])
def test_an_loq_under_ws_t_514_needs_calibrators_other_than_its_samples(tmp_path, calibrated):
    study = Planned(tmp_path, standard="ws-t-514")
    study.study["experiments"] = {"loq_total_error": {"goal_pct": 20}}
    for name, rows in study.days.items():
        for level in (0.01, 0.02, 0.05, 0.1, 0.2) * calibrated:
            row = {"file": f"{name}-cal{level}", "type": "calibrator", "concentration": level}
            rows.append(row | {"experiment": "", "held": level, "standard": 1})
        for row in rows:
            row["type"] = row["type"] if calibrated else row["type"].replace("qc", "spike")
    found = study.as_peak_tables().run()
    assert found.summary.outcome == ("passed" if calibrated else "incomplete")
    if calibrated:
        assert found.value("loq_total_error", "loq") == approx(0.05, rel=0.05)


def test_a_misspelt_experiment_or_a_second_matrix_is_refused(tmp_path):
    study = Planned(tmp_path, "screening")
    study.rows()[0]["experiment"] = "selectivty"
    with pytest.raises(InputError, match='Did you mean "selectivity"'):
        study.as_peak_tables().run()
    study.rows()[0]["experiment"] = "selectivity"
    for row in study.rows():
        row["matrix"] = "urine" if row["day"] == "2" else "blood"
    with pytest.raises(InputError, match="matrices blood, urine"):
        study.as_peak_tables().run()


@pytest.mark.realdata
def test_linearity_of_the_naloxone_batch(real_data, tmp_path):
    batch = real_data / "batches" / "naloxone-mrm"
    study = f"{{standard: sf-t-0063, purpose: quantitative, experiments: {{linearity: {{batches: '{batch}'}}}}}}"
    (tmp_path / "study.yaml").write_text(study, encoding="utf-8")
    found = Figures(run_study(tmp_path / "study.yaml", tmp_path / "out"))
    assert found.value("linearity", "r") > 0.99
    assert found.value("linearity", "replicates") == 4
    assert found.outcome("linearity") == "incomplete"  # the standard asks for five


@pytest.mark.parametrize("experiment", [QC, "dilution"])
def test_a_qc_that_is_not_identified_shows_no_accuracy(tmp_path, experiment):
    study = Planned(tmp_path)
    study.rows(experiment=experiment)[4]["rt"] = 4.15
    summary = study.as_peak_tables().run().summary
    assert summary.outcome == "incomplete"
    assert "does not identify" in summary.open_points[0]


def test_injections_for_an_experiment_that_the_study_does_not_list_are_named(tmp_path):
    study = Planned(tmp_path)
    del study.study["experiments"]["stability"]
    remarks = study.as_peak_tables().run().summary.remarks
    assert any("day5 holds results for `stability`" in remark for remark in remarks)
