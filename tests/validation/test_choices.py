"""What a study chooses or may add: procedures, a weighting, and the ways out of 8.1 c and 8.8 c."""

import pytest
from pytest import approx

from pipeline.inputs.method_file import load_method
from tests.validation.studies import Sound

QC, SN, MATRIX = "accuracy_precision", "signal_to_noise", "matrix_effect"
METHOD = """
{name: own, rules: ga-t-1900, separation: lc, detection: msms, unit: ng/mL, validation: out,
 analytes: [{name: analyte, rt: 4, ions: ["150>91", "150>133"]}]}
"""


def test_the_study_chooses_one_lod_procedure(tmp_path):
    study = Sound(tmp_path, cv=0.05).options("linearity", weighting="none")
    del study.study["lod_procedure"]
    assert study.findings()["lod"].final("lod") == 2
    study.study["lod_procedure"] = "calibration"
    rows = study.findings()["lod"].rows
    assert [row.group for row in rows if row.parameter == "lod"] == [
        (("procedure", "calibration"),),
        (),
    ]


def test_spikes_that_are_missed_above_a_computed_lod_fail_it(tmp_path):
    study = Sound(tmp_path).change(SN, {"sn": "ND"}, concentration=5)
    study.study["lod_procedure"] = "calibration"
    assert study.verdict() == ("failed", {"missed_above_lod"})


def test_an_lod_above_the_loq_never_passes(tmp_path):
    missed = Sound(tmp_path / "a").add(SN, {"concentration": 20, "result": 20, "sn": 50})
    assert (
        "loq_over_lod" in missed.change(SN, {"identified": "no"}, 1, concentration=10).verdict()[1]
    )
    untried = Sound(tmp_path / "b").drop(SN, concentration=(2, 5)).move(SN, {10: 20})
    assert untried.verdict() == ("incomplete", {"loq_over_lod"})


def test_the_loq_by_signal_to_noise_lies_within_the_curve(tmp_path):
    study = Sound(tmp_path).change(SN, {"sn": 50})
    study.study["loq_procedure"] = "signal_to_noise"
    assert study.findings()["loq"].final("loq") == 10


def test_only_an_loq_near_the_lowest_calibrator_has_the_wider_limits(tmp_path):
    study = Sound(tmp_path).change(QC, {"result": lambda r: 1.18 * r["result"]}, concentration=800)
    assert study.options(QC, loq=800).findings()["accuracy"].outcome == "failed"


@pytest.mark.parametrize(("power", "weighting"), [(0, "none"), (0.5, "1/x"), (1, "1/x2")])
def test_the_weighting_follows_the_scatter_and_says_why(tmp_path, power, weighting):
    def response(row):
        level = float(row["concentration"])
        return level and level + 0.02 * level**power * (int(row["day"]) - 3)

    study = Sound(tmp_path).change("linearity", {"response": response})
    found = study.rename("linearity", area=None, is_area=None).findings()["linearity"]
    assert next(row.text for row in found.rows if row.parameter == "weighting") == weighting
    assert f"power {2 * power:.1f}" in found.advice[0].en.replace("-0.0", "0.0")


def test_a_failure_gives_its_figure_and_its_limit(tmp_path):
    study = Sound(tmp_path).change(
        QC, {"result": lambda r: 36 + int(r["day"]) - 3}, concentration=30
    )
    assert study.run().summary.open_points == (
        "analyte · Accuracy: failed. Bias (%) (30 ng/mL): 20.0, limit ±15 (8.4).",
    )


def test_minor_interference_passes_only_with_qcs_in_that_source(tmp_path):
    study = Sound(tmp_path).change("selectivity", {"percent_of_loq": 14}, source="S2")
    assert study.verdict()[0] == "failed"
    assert study.options("selectivity", minor_interference=True).verdict()[0] == "passed"
    assert (
        study.change("selectivity", {"percent_of_loq": 14}, source="S9").verdict()[0]
        == "incomplete"
    )


def test_a_large_matrix_effect_passes_once_more_sources_show_it_harmless(tmp_path):
    study = Sound(tmp_path).change(MATRIX, {"area": lambda r: 2 * r["area"]}, set="A")
    for row in study.rows(SN, concentration=2):
        study.tables[SN].append(row | {"source": f"{row['source']}-{row['day']}"})
    assert study.verdict()[0] == "incomplete"
    study.change(QC, {"source": lambda r: f"{r['source']}-{r['day']}"})
    found = study.findings()["matrix_effect"]
    assert (found.outcome, len(found.conditions)) == ("passed", 1)


def test_the_storage_period_is_the_longest_up_to_which_all_held(tmp_path):
    study = Sound(tmp_path)
    for time, left in (("2 周", 1), ("90 d", 0.7), ("6 months", 1)):
        rows = study.rows("stability", time="30 d")
        study.tables["stability"] += [
            r | {"time": time, "response": left * r["response"]} for r in rows
        ]
    found = study.findings()["stability"]
    assert (found.final("stable_long_term_h"), found.final("stable_processed_h")) == (30 * 24, 24)
    assert found.outcome == "failed"


def test_stability_without_times_claims_no_period(tmp_path):
    found = Sound(tmp_path).rename("stability", time=None).findings()["stability"]
    assert (found.final("stable_long_term_h"), len(found.conditions)) == (None, 2)


@pytest.mark.parametrize(("result", "outcome"), [(115, "passed"), (115.1, "failed")])
def test_a_reference_material_against_its_certified_value(tmp_path, result, outcome):
    study = Sound(tmp_path)
    study.tables["reference_materials"] = [
        {"sample": "CRM 7", "concentration": 100, "result": result}
    ]
    study.study["experiments"]["reference_materials"] = {"table": "reference_materials.csv"}
    assert study.verdict()[0] == outcome


def test_three_equal_qcs_have_an_rsd_of_zero(tmp_path):
    study = Sound(tmp_path).change(QC, {"result": 30}, day=1, concentration=30)
    found = study.run()
    assert (found.value("precision", "within_day_rsd_pct", "30 · 1"), found.summary.outcome) == (
        0,
        "passed",
    )


@pytest.mark.parametrize("purpose", ["screening", "qualitative", "quantitative"])
def test_a_method_takes_only_what_the_purpose_covers(tmp_path, purpose):
    study = Sound(tmp_path)
    study.study["purpose"] = purpose
    assert study.run().summary.outcome == "passed"
    (tmp_path / "method.yaml").write_text(METHOD, encoding="utf-8")
    method = load_method(tmp_path / "method.yaml").method
    (analyte,) = method.analytes
    taken = (analyte.range, analyte.loq, analyte.validated_dilution, method.validation_outcome)
    assert analyte.lod == approx(2)
    if purpose == "quantitative":
        assert taken == ((10, 1000), 10, 10, "passed")
    else:
        assert taken == (None, None, None, "detection_only")


@pytest.mark.parametrize(
    ("measure", "outcome"), [("a wash after each", "passed"), ("无", "failed")]
)
def test_carry_over_that_remains_needs_a_control_measure(tmp_path, measure, outcome):
    study = Sound(tmp_path, carry_over_pct=15).options("carry_over", control_measure=measure)
    assert study.verdict()[0] == outcome


def test_with_no_curve_a_blank_is_held_against_a_spike_near_the_lod(tmp_path):
    study = Sound(tmp_path, purpose="screening").drop(SN, concentration=5).move(SN, {10: 1000})
    study.change(SN, {"area": lambda row: 100 * float(row["concentration"])})
    study.rename("selectivity", percent_of_loq=None).change("selectivity", {"area": 150})
    assert study.findings()["selectivity"].failures[0].value == approx(75)


def test_a_blank_that_reaches_the_lod_is_a_condition_of_use(tmp_path):
    study = Sound(tmp_path).move(SN, {2: 0.5}).change("selectivity", {"percent_of_loq": 8}, 1)
    assert "reaches the LOD" in study.run().first_page()
