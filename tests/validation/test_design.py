"""The plan meets the design, and a study that breaks just one requirement does not pass."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from benchmarks.validation_studies import Method, outcomes
from pipeline.validation.design import Count, Level
from pipeline.validation.sf_t_0063 import design as validation
from pipeline.validation.ws_t_514 import design as capability
from tests.validation.studies import Sound

QC, SN, MATRIX = "accuracy_precision", "signal_to_noise", "matrix_effect"


def no_curve(study):
    del study.study["experiments"]["linearity"], study.study["experiments"][QC]
    study.study["purpose"] = "qualitative"
    return study


def lod_from_curves(study):
    study.study |= {"purpose": "screening", "lod_procedure": "calibration"}
    del study.study["experiments"][SN]
    return study


def spread_anew(study, *levels):
    return study.move("linearity", dict(zip((22, 46, 100, 220, 460), levels, strict=True)))


def in_segments(study, segments):
    more = [r | {"concentration": 1.5 * float(r["concentration"]), "area": 1.5 * r["area"]}
            for r in study.rows("linearity", concentration=(10, 22, 46, 100, 220, 460))]  # fmt: skip
    study.tables["linearity"] += more
    return study.options("linearity", segments=segments)


def pasted(study, experiment, column, original, copy):
    study.drop(experiment, **{column: copy})
    study.tables[experiment] += [
        r | {column: copy} for r in study.rows(experiment, **{column: original})
    ]
    return study


# fmt: off
VALIDATION = {
    "8.1 a nine sources": ("sources", lambda s: s.drop("selectivity", source="S10")),
    "8.1 a one source spelt twice": ("sources", lambda s: s.change("selectivity", {"source": "s-09"}, source="S10")),
    "8.1 a a pool": ("sources", lambda s: s.change("selectivity", {"source": "混合血"}, source="S10")),
    "8.1 b nothing added": ("with_additions", lambda s: s.change("selectivity", {"added": "未添加"})),
    "8.2 a two blanks": ("replicates", lambda s: s.drop("carry_over", day=3)),
    "8.2 a after a low sample": ("replicates", lambda s: s.change("carry_over", {"preceding_level": 100}, day=3)),
    "8.2 a after a low sample, as the study states": (
        "replicates", lambda s: s.rename("carry_over", preceding_level=None).options("carry_over", high=100)),
    "8.2 a after a low sample, under `concentration`": (
        "replicates", lambda s: s.rename("carry_over", preceding_level="concentration")
        .change("carry_over", {"concentration": 100})),
    "8.3 five levels": ("levels", lambda s: s.drop("linearity", concentration=(22, 220))),
    "8.3 levels that crowd": ("levels", lambda s: spread_anew(s, 10.5, 11, 46, 100, 460)),
    "8.3 a stretch without levels": ("widest_step_pct", lambda s: spread_anew(s, 13, 17, 22, 900, 950)),
    "8.3 four replicates": ("replicates runs", lambda s: s.drop("linearity", day=5, concentration=46)),
    "8.3 four batches": ("runs", lambda s: s.change("linearity", {"day": 4}, day=5)),
    "8.3 no blank": ("blank_and_zero", lambda s: s.drop("linearity", concentration=0, added="")),
    "8.3 no zero sample": ("blank_and_zero", lambda s: s.drop("linearity", added="internal standard")),
    "8.3 a curve pasted from another": ("", lambda s: pasted(s, "linearity", "day", 1, 2)),
    "8.3 a blank that is not blank": (
        "curve_blank_pct", lambda s: s.change("linearity", {"area": 900}, 1, concentration=0)),
    "8.3 short of the expected top": ("highest_level", lambda s: s.options("linearity", range=[10, 2000])),
    "8.3 short of the expected bottom": ("lowest_level", lambda s: s.options("linearity", range=[5, 1000])),
    "8.3 a gap between segments": ("range", lambda s: in_segments(s, [[10, 69], [100, 1000]])),
    "8.3 an LOQ far from the lowest calibrator": ("stated_loq", lambda s: s.options(QC, loq=30)),
    "8.4 four days": ("days", lambda s: s.drop(QC, day=5, concentration=30)),
    "8.4 a day pasted from another": ("", lambda s: pasted(s, QC, "day", 1, 2)),
    "8.5 one result entered three times": (
        "within_day_rsd_pct",
        lambda s: s.change(QC, {"result": lambda r: float(r["concentration"]) + int(r["day"]) / 10})),
    "8.4 two QCs on a day": ("replicates", lambda s: s.drop(QC, 1, day=2, concentration=30)),
    "8.4 one aliquot injected twice": (
        "replicates", lambda s: s.change(QC, {"aliquot": "A", "source": "S1"}, 2, day=2, concentration=30)),
    "8.4 two levels": ("levels middle_level", lambda s: s.drop(QC, concentration=(30, 500))),
    "8.4 none at the LOQ": ("loq_level", lambda s: s.move(QC, {10: 15})),
    "8.4 none in the middle": ("middle_level", lambda s: s.move(QC, {500: 40})),
    "8.4 none near the top": ("high_level", lambda s: s.move(QC, {800: 600})),
    "8.4 one above the range": ("outside_range", lambda s: s.move(QC, {30: 1200})),
    "8.4 one stock solution": ("stocks", lambda s: s.options(QC, calibrator_stock="K-01", qc_stock="k1")),
    "8.6 a two sources": ("sources runs_of_sources", lambda s: s.drop(SN, concentration=2, source="S3")),
    "8.6 a two batches": ("runs_of_sources", lambda s: s.drop(SN, concentration=2, day=3)),
    "8.6 a one source a batch": (
        "runs_of_sources", lambda s: s.change(SN, {"source": lambda r: r["day"]}, concentration=2)),
    "8.6 a identification not stated": ("", lambda s: s.change(SN, {"identified": ""}, 1, concentration=2)),
    "8.6 a a blank that is identified": ("", lambda s: s.add(SN, {"concentration": 0})),
    "8.6 b two curves": ("runs lod", lambda s: lod_from_curves(s).drop("linearity", day=(3, 4, 5))),
    "8.7 one source at the LOQ": (
        "sources runs_of_sources", lambda s: s.change(QC, {"source": "S1"}).change(SN, {"result": "", "sn": 5})),
    "8.8 a one level": ("levels high_level", lambda s: s.drop(MATRIX, concentration=800)),
    "8.8 a no low level": ("low_level", lambda s: s.move(MATRIX, {30: 400})),
    "8.8 a levels alike, and no curve": ("high_over_low", lambda s: no_curve(s).move(MATRIX, {800: 35})),
    "8.8 a five sources after": ("sources_after", lambda s: s.drop(MATRIX, 1, set="B")),
    "8.8 a five sources before": ("sources_before", lambda s: s.change(MATRIX, {"source": "Pool"}, 1, set="C")),
    "8.8 b five injections": ("neat_injections", lambda s: s.drop(MATRIX, 1, set="A")),
    "8.8 c a large effect": (
        "matrix_effect_pct", lambda s: s.change(MATRIX, {"area": lambda r: 2 * r["area"]}, set="A")),
    "8.9 two stored QCs": ("replicates", lambda s: s.drop("stability", 1, condition="processed")),
    "8.9 two fresh QCs": ("fresh_qcs", lambda s: s.drop("stability", 1, condition="fresh")),
    "8.9 one level": ("levels low_level", lambda s: s.drop("stability", condition="long_term", concentration=30)),
    "8.9 no high level": ("high_level", lambda s: s.move("stability", {800: 100})),
    "8.9 a two cycles": ("cycles", lambda s: s.drop("stability", cycle=3, series=2, concentration=30)),
    "8.9 a cycles 0, 1 and 2": ("cycles", lambda s: s.change("stability", {"cycle": 0}, cycle=3)),
    "8.9 a one series": ("series", lambda s: s.change("stability", {"series": "第1次"}, series=2)),
    "8.9 a frozen for an hour": ("frozen_h", lambda s: s.options("stability", frozen_h=1)),
    "8.9 a thawed for an hour": ("thawed_h", lambda s: s.options("stability", thawed_h=1)),
    "8.9 b stored for an hour": ("storage_h", lambda s: s.change("stability", {"time": "1 h"}, condition="long_term")),
    "8.9 c left for ten minutes": (
        "storage_h", lambda s: s.change("stability", {"time": "10 min"}, condition="processed")),
    "8.9 c ten minutes, in a phrase": (
        "storage_h", lambda s: s.change("stability", {"time": "10 min at 4 °C"}, condition="processed")),
    "8.9 c not left at all": ("storage_h", lambda s: s.change("stability", {"time": 0}, condition="processed")),
    "8.10 two batches": ("runs", lambda s: s.drop("dilution", day=3)),
    "8.10 not above the curve": ("spiked_level", lambda s: s.move("dilution", {2000: 1000})),
    "8.10 not diluted": ("dilution_factor", lambda s: s.change("dilution", {"dilution": 1})),
    "8.10 still above the curve": ("outside_range", lambda s: s.change("dilution", {"dilution": 1.5})),
}
# fmt: on


def profile(study):
    rng = np.random.default_rng(62)
    rows = [
        {"lot": lot, "sample": f"p{n}", "day": day, "result": rng.normal(level, 0.3 + 0.05 * level)}
        for lot, (n, level), day, _ in product(
            (1, 2), enumerate((0.6, 1.5, 3, 5, 8)), range(5), range(8)
        )
    ]
    return study.only("precision_profile", rows, lob=0.5, model="linear")


def probit(study):
    hits = {1: 3, 2: 9, 4: 15, 8: 19, 16: 20, 32: 20}
    rows = [
        {
            "lot": lot,
            "sample": name,
            "day": min(c, 3),
            "concentration": c,
            "positives": hit,
            "total": 20,
        }
        for lot, name, (c, hit) in product((1, 2), "abc", hits.items())
    ]
    rows += [
        {"lot": lot, "sample": f"n{n}", "day": 1, "concentration": 0, "positives": 0, "total": 2}
        for lot, n in product((1, 2), range(30))
    ]
    return study.only("probit", rows)


def claim(study, name="lob_claim", level=0.5, **options):
    rows = [
        {"sample": sample, "day": day, "concentration": level, "result": level * (1 + n / 100)}
        for sample, day, n in product("ab", (1, 2, 3), range(4))
    ]
    return study.only(name, rows, claim=1, **options)


def far(study, factor):
    return study.change("lob_lod", {"result": lambda r: r["result"] + factor}, kind="low")


def low_results(study, draw):
    rng = np.random.default_rng(6)
    return study.change("lob_lod", {"result": lambda _: draw(rng)}, kind="low")


LL, TE, PROFILE = "lob_lod", "loq_total_error", "precision_profile"
# fmt: off
CAPABILITY = {
    "6.1.1 one lot spelt twice": ("lots lots_of_sample", lambda s: s.change(LL, {"lot": "Lot 01"}, lot=2)),
    "6.1.1 a lot without low samples": ("kinds lots_of_sample", lambda s: s.drop(LL, lot=2, kind="low")),
    "6.1.1 two days of blanks": (
        "days spread_results", lambda s: s.change(LL, {"day": 2}, day=3, lot=1, kind="blank")),
    "6.1.1 a token day": ("spread_results", lambda s: s.change(LL, {"day": 2}, 19, day=3, lot=1, kind="blank")),
    "6.1.1 a lot pasted from another": ("", lambda s: pasted(s, LL, "lot", 1, 2)),
    "6.1.1 three samples": ("samples", lambda s: s.change(LL, {"sample": "Blank 1"}, sample="blank4")),
    "6.1.1 a sample on one day": ("days_of_sample", lambda s: s.change(LL, {"day": 1}, sample="blank4")),
    "6.1.1 a sample in one lot": ("lots_of_sample", lambda s: s.change(LL, {"sample": "x"}, sample="blank4", lot=2)),
    "6.1.1 59 results": ("results", lambda s: s.drop(LL, 1, kind="low")),
    "6.1.4 a low sample under the LoB": (
        "lowest_mean", lambda s: s.change(LL, {"result": lambda r: r["result"] - 2}, sample="low1")),
    "6.1.4 low samples far above the LoD": ("lowest_mean_over_lod", lambda s: far(s, 100)),
    "6.1.4 low samples not detected": (
        "not_detected_pct", lambda s: s.options(LL, lod="nonparametric").change(LL, {"result": 0}, kind="blank")
        .change(LL, {"result": "ND"}, 3, kind="low")),
    "6.1.4.1 unequal variances": (
        "equal_variance_p low_symmetry_p",
        lambda s: s.change(LL, {"result": lambda r: 6 * r["result"]}, sample="low4")),
    "6.1.4.3.1 skewed low results": ("low_symmetry_p", lambda s: low_results(s, lambda rng: 2 + rng.exponential())),
    "6.1.2 a parametric LoB of skewed blanks": (
        "normality_p", lambda s: s.options(LL, lob="parametric")
        .change(LL, {"result": lambda r: r["result"] ** 2}, kind="blank")),
    "6.2.2 one lot": ("lots", lambda s: profile(s).drop(PROFILE, lot=2)),
    "6.2.2 four samples": ("samples", lambda s: profile(s).drop(PROFILE, sample="p3", lot=1)),
    "6.2.2 four days": ("days spread_results", lambda s: profile(s).change(PROFILE, {"day": 1}, day=0, sample="p3")),
    "6.2.2 a token day": ("spread_results", lambda s: profile(s).change(PROFILE, {"day": 1}, 7, day=0, sample="p3")),
    "6.2.2 39 results": ("replicates", lambda s: profile(s).drop(PROFILE, 1)),
    "6.2.1 no sample as low as the LoD": (
        "lod", lambda s: profile(s).change(PROFILE, {"result": lambda r: r["result"] + 2})),
    "6.3.2 a one lot": ("lots", lambda s: probit(s).drop("probit", lot=2)),
    "6.3.2 c two days": ("days", lambda s: probit(s).change("probit", {"day": 2}, day=3)),
    "6.3.2 d two samples": ("samples", lambda s: probit(s).drop("probit", sample="c", lot=1)),
    "6.3.2 e 29 negatives": ("negative_samples", lambda s: probit(s).drop("probit", 1, concentration=0)),
    "6.3.2 e a lot without negatives": (
        "negative_samples negative_replicates", lambda s: probit(s).drop("probit", concentration=0, lot=2)),
    "6.3.2 f four dilutions": ("levels", lambda s: probit(s).drop("probit", 2, sample="c")),
    "6.3.2 g 19 replicates": ("replicates", lambda s: probit(s).change("probit", {"total": 19}, 1)),
    "6.3.2 h a negative tested once": (
        "negative_replicates", lambda s: probit(s).change("probit", {"total": 1}, 1, concentration=0)),
    "7.3.1 a one lot": ("lots", lambda s: s.drop(TE, lot=2)),
    "7.3.1 c a sample on two days": ("days spread_results", lambda s: s.change(TE, {"day": 2}, day=3, sample="loq2")),
    "7.3.1 d a token day": ("spread_results", lambda s: s.change(TE, {"day": 2}, 2, day=3, sample="loq2")),
    "7.3.1 e three samples": ("samples", lambda s: s.move(TE, {25: 20}).change(TE, {"sample": "loq3"}, sample="loq4")),
    "7.3.1 f 35 results": ("results spread_results", lambda s: s.drop(TE, 1)),
    "8.2.1 c two days": ("days", lambda s: claim(s).change("lob_claim", {"day": 2}, day=3, sample="b")),
    "8.2.1 d one sample": ("samples", lambda s: claim(s).change("lob_claim", {"sample": "A"}, sample="b")),
    "8.2.1 e once on a day": ("replicates", lambda s: claim(s).drop("lob_claim", 3)),
    "8.2.1 f 19 results": (
        "results share_pct", lambda s: claim(s).drop("lob_claim", 2).drop("lob_claim", 2, day=2)
        .drop("lob_claim", 1, day=3)),
    "8.3.1 d far above the LoD claim": ("highest_sample", lambda s: claim(s, "lod_claim", 2.5)),
    "8.4.2 d far above the LoQ claim": ("highest_sample", lambda s: claim(s, "loq_claim", 2, allowed_error_pct=10)),
}
# fmt: on


@pytest.mark.parametrize("requirement", VALIDATION)
def test_one_requirement_of_sf_t_0063_broken(tmp_path, requirement):
    parameters, spoil = VALIDATION[requirement]
    assert spoil(Sound(tmp_path)).verdict() == ("incomplete", set(parameters.split()))


@pytest.mark.parametrize("requirement", CAPABILITY)
def test_one_requirement_of_ws_t_514_broken(tmp_path, requirement):
    parameters, spoil = CAPABILITY[requirement]
    assert spoil(Sound(tmp_path, "ws-t-514")).verdict() == ("incomplete", set(parameters.split()))


@pytest.mark.parametrize(
    ("standard", "arrange"),
    [
        ("sf-t-0063", lambda s: s),
        ("sf-t-0063", no_curve),
        ("sf-t-0063", lambda s: s.drop("linearity", concentration=0, day=(2, 3, 4, 5))),
        ("sf-t-0063", lambda s: s.options("linearity", range=[1000, 10], segments=None)),
        ("sf-t-0063", lambda s: lod_from_curves(s).drop("linearity", day=(4, 5))),
        ("sf-t-0063", lambda s: in_segments(s, [[10, 100], [100, 1000]])),
        ("sf-t-0063", lambda s: spread_anew(s, 200, 400, 500, 600, 800)),
        ("sf-t-0063", lambda s: spread_anew(s, 20, 50, 100, 200, 500)),
        ("sf-t-0063", lambda s: s.drop(QC, concentration=30)),
        ("ws-t-514", lambda s: s),
        ("ws-t-514", lambda s: low_results(s, lambda rng: round(rng.normal(3, 0.6)))),
        ("ws-t-514", lambda s: s.change(LL, {"result": 8}, 1, kind="low")),
        ("ws-t-514", profile),
        ("ws-t-514", probit),
        ("ws-t-514", claim),
        ("ws-t-514", lambda s: claim(s, "lod_claim", 1.5)),
        ("ws-t-514", lambda s: claim(s, "loq_claim", 1, allowed_error_pct=10)),
    ],
)
def test_unspoilt_these_studies_pass(tmp_path, standard, arrange):
    assert arrange(Sound(tmp_path, standard)).verdict() == ("passed", set())


@pytest.mark.parametrize(("module", "tests"), [(validation, VALIDATION), (capability, CAPABILITY)])
def test_every_requirement_has_such_a_test(module, tests):
    values = [
        v for own in vars(module).values() for v in (own if isinstance(own, tuple) else [own])
    ]
    stated = {(v.clause[:3], v.name) for v in values if isinstance(v, Count | Level)}
    broken = {(name[:3], p) for name, (parameters, _) in tests.items() for p in parameters.split()}
    broken |= {
        ("8.4", "low_level"),
        *((letter, p) for letter in "cdef" for c, p in broken if c == "8.2"),
    }
    # The first needs batches, and the second lifts a limit: each has a test of its own.
    assert stated - broken <= {("8.1", "without_standard"), ("8.8", "more_sources")}


@pytest.mark.parametrize("purpose", ["screening", "qualitative", "quantitative"])
@pytest.mark.parametrize(
    ("low", "high"), [(0.05, 2), (10, 31), (12.5, 75), (1, 10_000), (0.003, 0.11), (95, 290)]
)
def test_the_plan_meets_the_design_for_any_range(tmp_path, purpose, low, high):
    assert Sound(tmp_path, purpose=purpose, low=low, high=high).verdict() == ("passed", set())


def test_one_statement_writes_the_plan_and_checks_the_study(tmp_path, monkeypatch):
    ten = Sound(tmp_path / "ten")
    monkeypatch.setattr(validation, "BLANK_SOURCES", replace(validation.BLANK_SOURCES, least=12))
    assert ten.verdict() == ("incomplete", {"sources"})
    assert Sound(tmp_path / "twelve").verdict() == ("passed", set())


def test_a_sound_method_at_five_percent_mostly_passes():
    assert outcomes("sf-t-0063", "quantitative", Method(), 20)[0]["passed"] >= 16
