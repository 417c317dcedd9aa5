"""The procedures that have no worked example, against simulated truth or another implementation."""

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy.stats import norm

from pipeline import InputError, validation
from pipeline.validation.statistics.blanks import lod_transformed
from tests.validation.studies import assess


def results(lots=2, draw=lambda rng, kind, sample: rng.normal(5 * (kind == "low"), 1)):
    """Lot n reads n tenths high."""
    rng = np.random.default_rng(514)
    return [
        {
            "lot": lot,
            "kind": kind,
            "sample": n % 5,
            "day": n % 3,
            "result": draw(rng, kind, n % 5) + lot / 10,
        }
        for lot in range(lots)
        for kind in ("blank", "low")
        for n in range(60)
    ]


def capability(tmp_path, **experiments):
    return assess(tmp_path, "ws-t-514", **experiments)


def test_lob_and_lod_of_a_known_distribution():
    rng = np.random.default_rng(1)
    blanks, low = rng.normal(2, 1, 20_000), rng.normal(9, 2, (5, 4000))
    assert validation.lob_parametric(blanks, 5) == approx(3.645, rel=0.01)
    assert validation.lob_nonparametric(blanks) == approx(3.645, rel=0.01)
    assert validation.lod_classical(3.645, low) == approx(3.645 + 2 * 1.645, rel=0.01)
    assert validation.lod_nonparametric(3.645, low.ravel()) == approx(9, rel=0.01)
    with pytest.raises(InputError, match="higher samples"):
        validation.lod_nonparametric(7, low.ravel())


def test_up_to_three_lots_give_the_largest_and_four_are_pooled(tmp_path):
    def lob(rows):
        return np.quantile(
            [r["result"] for r in rows if r["kind"] == "blank"], 0.95, method="hazen"
        )

    three, four = results(3), results(4)
    largest = max(lob([r for r in three if r["lot"] == lot]) for lot in range(3))
    assert capability(tmp_path, lob_lod=three).value("lob_lod", "lob") == approx(largest)
    found = capability(tmp_path, lob_lod=four)
    assert (found.value("lob_lod", "lob"), found.summary.outcome) == (approx(lob(four)), "passed")


@pytest.mark.parametrize("rows", [results(1), results()[1:]], ids=["one lot", "59 blanks"])
def test_a_short_design_is_incomplete(tmp_path, rows):
    assert capability(tmp_path, lob_lod=rows).summary.outcome == "incomplete"


def test_a_procedure_must_fit_the_distribution_and_outliers_are_kept(tmp_path):
    rows = results(
        draw=lambda rng, kind, n: (
            rng.exponential() if kind == "blank" else rng.normal(50, 1 + 3 * n)
        )
    )
    rows[0]["result"] = 40
    found = capability(tmp_path, lob_lod=(rows, {"lob": "parametric"}))
    for words in ("use `lob: nonparametric`", "differ in variance"):
        assert any(words in point for point in found.summary.open_points)
    assert any("40 may be an outlier" in remark for remark in found.summary.remarks)
    blanks = [r["result"] for r in rows[:60]]
    assert found.value("lob_lod", "lob") == approx(
        np.mean(blanks) + 1.6525 * np.std(blanks, ddof=1), rel=1e-4
    )


def test_a_linear_precision_profile():
    means = np.array([1, 2, 3, 5, 8])
    lod = validation.lod_precision_profile(1, means, 0.2 + 0.1 * means, None, "linear")
    assert lod == approx((1 + 1.645 * 0.2) / (1 - 1.645 * 0.1))


def test_probit_against_statsmodels():
    levels, hits = np.array([1, 2, 4, 8, 16]), np.array([3, 9, 14, 19, 20])
    family = sm.families.Binomial(sm.families.links.Probit())
    a, b = sm.GLM(np.c_[hits, 20 - hits], sm.add_constant(np.log10(levels)), family).fit().params
    assert validation.lod_probit(levels, hits, [20] * 5) == approx(10 ** ((norm.ppf(0.95) - a) / b))


def test_a_probit_fit_that_cannot_converge_is_incomplete(tmp_path):
    rows = [
        {"lot": 1, "concentration": c, "positives": 20 * (c > 2), "total": 20} for c in range(1, 6)
    ]
    found = capability(tmp_path, probit=rows)
    assert found.summary.outcome == "incomplete"
    assert any("does not converge" in point for point in found.summary.open_points)


def low_samples():
    """Each has a bias of 0.3 and an SD of 0.4: total errors of 1.1 (Westgard) and 0.5 (RMS)."""
    return [
        {"lot": lot, "sample": c, "concentration": c, "day": n % 3, "result": c + 0.3 + 0.4 * step}
        for lot, steps in ((1, [1] * 4 + [-1] * 4 + [0]), (2, [2, -2] + [0] * 7))
        for c in (2, 4, 8, 16)
        for n, step in enumerate(steps)
    ]


@pytest.mark.parametrize(
    ("options", "loq"),
    [
        ({}, 8.3),
        ({"model": "rms"}, 4.3),
        ({"profile": True}, 5.5),
        ({"model": "rms", "profile": True}, 2.5),
    ],
)
def test_loq_by_total_error(tmp_path, options, loq):
    found = capability(tmp_path, loq_total_error=(low_samples(), {"goal_pct": 20} | options))
    outcome = "incomplete" if "profile" in options else "passed"  # 7.5 asks for the design of 6.2
    assert (found.value("loq_total_error", "loq"), found.summary.outcome) == (approx(loq), outcome)


def test_the_loq_is_never_below_the_lod(tmp_path):
    options = {"goal_pct": 20, "model": "rms", "profile": True}
    found = capability(tmp_path, lob_lod=results(), loq_total_error=(low_samples(), options))
    assert found.value("loq_total_error", "loq") == found.value("lob_lod", "lod") > 2.5


@pytest.mark.parametrize(
    ("total", "meeting", "outcome"),
    [
        (20, 17, "passed"),
        (20, 16, "failed"),
        (100, 91, "passed"),
        (100, 90, "failed"),
        (19, 19, "incomplete"),
    ],
)
def test_a_claim_against_table_e1(tmp_path, total, meeting, outcome):
    rows = [
        {"sample": n % 2, "day": n % 3, "result": 1 if n < meeting else 1.01} for n in range(total)
    ]
    assert capability(tmp_path, lob_claim=(rows, {"claim": 1})).summary.outcome == outcome


def test_a_logarithm_makes_skewed_results_normal(tmp_path):
    """Low results are lognormal with σ = 0.5, so the LoD is e^(1.645 σ) times the LoB."""

    def draw(rng, kind, n):
        return rng.lognormal(2.2 + 0.4 * n, 0.5) if kind == "low" else rng.lognormal(0.5, 0.5)

    rows = results(draw=draw)
    plain = capability(tmp_path, lob_lod=rows).summary
    assert plain.outcome == "incomplete"
    assert any("With `transform: " in remark for remark in plain.remarks)
    found = capability(tmp_path, lob_lod=(rows, {"transform": "log"}))
    ratio = found.value("lob_lod", "lod") / found.value("lob_lod", "lob")
    assert (ratio, found.summary.outcome) == (approx(np.exp(1.645 * 0.5), rel=0.15), "passed")


def test_a_root_is_undone_and_a_logarithm_of_zero_is_not_taken():
    roots = np.array([[2.9, 3, 3.1], [3.9, 4, 4.1]])
    factor = 1.645 / (1 - 1 / (4 * 4))
    assert lod_transformed(4, roots**2, "sqrt") == approx((2 + factor * 0.1) ** 2)
    with pytest.raises(InputError, match="above zero"):
        lod_transformed(0, roots, "log")


def test_the_lowest_sample_that_meets_the_goal_is_the_loq_and_a_higher_miss_is_named(tmp_path):
    rows = [r | {"result": r["result"] + 3 * (r["sample"] == 8)} for r in low_samples()]
    found = capability(tmp_path, loq_total_error=(rows, {"goal_pct": 20, "model": "rms"}))
    assert found.value("loq_total_error", "loq") == approx(4.3)
    assert "missed at or above it: lot 1, sample 8" in found.first_page()


def test_one_lot_does_not_hide_behind_another_in_a_claim(tmp_path):
    rows = [
        {"lot": lot, "sample": n % 2, "day": n % 3, "result": 2 if lot == 2 and n < 4 else 0.5}
        for lot in (1, 2)
        for n in range(24)
    ]
    found = capability(tmp_path, lob_claim=(rows, {"claim": 1}))  # 44 of 48 would pass
    assert (found.row("lob_claim", "share_pct", "2")["passed"], found.summary.outcome) == (
        "false",
        "failed",
    )


def test_an_loq_claim_without_its_value_verifies_only_the_highest_sample(tmp_path):
    rows = [
        {"sample": c, "day": n % 3, "concentration": c, "result": c + n / 100}
        for c in (5, 50)
        for n in range(12)
    ]
    found = capability(tmp_path, loq_claim=(rows, {"allowed_error_pct": 10}))
    assert found.value("loq_claim", "claim") == 50
    assert any("states no `claim`" in remark for remark in found.summary.remarks)
