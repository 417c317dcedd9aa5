"""The standards' own examples, which ship in data/studies, and published reference values."""

import shutil

import pytest
from pytest import approx

from pipeline import validation
from pipeline.validation.run import run_study
from tests.bench import read_table
from tests.processes import ROOT
from tests.validation.studies import Figures, assess

STUDIES = ROOT / "data" / "studies"


def example(name, tmp_path, lang="en"):
    return Figures(run_study(STUDIES / name / "study.yaml", tmp_path, lang))


def columns(path, *names, **wanted):
    rows = [row for row in read_table(path) if wanted.items() <= row.items()]
    return [[float(row[name]) for row in rows] for name in names]


def test_ketamine(tmp_path):
    found = example("ketamine", tmp_path, "zh")
    assert [found.value("linearity", end) for end in ("range_low", "range_high")] == [10, 1000]
    assert found.value("linearity", "slope") == approx(0.00394925, abs=5e-9)
    assert found.value("linearity", "intercept") == approx(0.00125073, abs=5e-9)
    assert found.value("linearity", "r") == approx(0.999652, abs=5e-7)
    assert found.value("linearity", "lack_of_fit_p") == approx(0.474, abs=5e-4)
    assert found.value("linearity", "r", "10–2000") == approx(0.9926, abs=5e-5)
    assert found.value("linearity", "lack_of_fit_p", "10–2000") < 1e-10
    assert found.value("linearity", "lack_of_fit_p", "10–1500") < 0.05
    assert found.value("lod", "lod") == approx(8.807, abs=5e-4)
    effects = [
        float(r["value"])
        for r in found.rows
        if r["parameter"] in ("matrix_effect_pct", "recovery_pct")
    ]
    assert effects == approx([-20.55, -2.17, 96.39, 103.05], abs=0.005)
    assert found.summary.outcome == "incomplete"
    assert any("没有测定值" in remark for remark in found.summary.remarks)


def test_ketamine_with_the_printed_ratio_for_the_missing_area():
    rows = read_table(STUDIES / "ketamine" / "calibration.csv")
    x = [float(row["concentration"]) for row in rows]
    y = [
        float(r["area"]) / float(r["is_area"]) if r["area"] else float(r["printed_ratio"])
        for r in rows
    ]
    assert validation.fit_curve(x, y).r == approx(0.9918, abs=5e-5)
    assert validation.linear_range(x, y).high == 1000


def test_troponin_limits(tmp_path):
    found = example("troponin-limits", tmp_path)
    assert [found.value("lob_lod", "lob", lot) for lot in ("1", "2", "")] == approx(
        [0.008, 0.0095, 0.0095]
    )
    lods = [found.value("lob_lod", "lod", lot) for lot in ("1", "2", "")]
    assert lods == approx([0.016813, 0.013612, 0.016813], abs=5e-7)
    loqs = [found.value("loq_cv", "loq", lot) for lot in ("1", "2", "")]
    assert loqs == approx([0.0207, 0.0149, 0.0207], abs=5e-5)
    assert any("24.4 %, but SD / mean is 14.0" in remark for remark in found.summary.remarks)


def test_rounding_the_lob_reproduces_the_print(tmp_path):
    rows = read_table(STUDIES / "troponin-limits" / "lob_lod.csv")
    found = assess(tmp_path, "ws-t-514", lob_lod=(rows, {"round_lob": 3}))
    assert found.value("lob_lod", "lob") == 0.010
    assert [found.value("lob_lod", "lod", lot) for lot in "12"] == approx(
        [0.0173, 0.0141], abs=5e-5
    )


def test_troponin_claims(tmp_path):
    study = shutil.copytree(STUDIES / "troponin-claims", tmp_path / "study") / "study.yaml"
    found = Figures(run_study(study, tmp_path / "out"))
    assert found.value("lod_claim", "share_pct") == 100
    assert found.value("lod_claim", "above_lob_claim_pct") == approx(100 * 22 / 24)
    share = found.row("loq_claim", "share_pct")
    assert (float(share["value"]), share["limit"]) == (approx(100 * 40 / 45), "≥ 88")
    assert found.summary.outcome == "passed"
    study.write_bytes(study.read_bytes().replace(b"claim: 1.1", b"claim: 1.9"))
    found = Figures(run_study(study, tmp_path / "out"))
    assert (found.value("lod_claim", "share_pct"), found.summary.outcome) == (
        100 * 3 / 24,
        "failed",
    )


@pytest.mark.realdata
def test_nist_and_toluene_regressions(real_data):
    folder = real_data / "statistics"
    fit = validation.fit_curve(*columns(folder / "nist_norris.csv", "x", "y"))
    certified = (-0.262323073774029, 1.00211681802045, 0.884796396144373)
    assert (fit.intercept, fit.slope, fit.residual_sd) == approx(certified, rel=1e-10)
    fit = validation.fit_curve(*columns(folder / "nist_pontius.csv", "x", "y"), "quadratic")
    certified = (0.673565789473684e-3, 0.732059160401003e-6, -0.316081871345029e-14)
    assert (fit.intercept, fit.slope, fit.quadratic) == approx(certified, rel=1e-10, abs=0)
    toluene = columns(folder / "toluene_gcms.csv", "amount", "peak_area")
    for weighting, line in (("1/x", (12.554235, 1.54144887)), ("1/x2", (13.65426434, 1.49165157))):
        fit = validation.fit_curve(*toluene, weighting=weighting)
        assert (fit.intercept, fit.slope) == approx(line, rel=1e-7)


@pytest.mark.realdata
def test_probit(real_data, tmp_path):
    found = assess(tmp_path, "ws-t-514", probit=read_table(real_data / "statistics" / "probit.csv"))
    lods = [found.value("probit", "lod", lot) for lot in ("1", "2", "3", "")]
    assert lods == approx([0.076646, 0.033472, 0.031431, 0.076646], abs=1e-6)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("model", "lods"), [("quadratic", (1.167, 1.166)), ("sadler", (1.168, 1.170))]
)
def test_precision_profile(real_data, tmp_path, model, lods):
    rows = read_table(real_data / "statistics" / "precision_profile.csv")
    options = {"lob": 0.51, "replicates": 80, "model": model}
    found = assess(tmp_path, "ws-t-514", precision_profile=(rows, options))
    assert [found.value("precision_profile", "lod", lot) for lot in "12"] == approx(lods, abs=6e-4)
