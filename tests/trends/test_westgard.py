import numpy as np
import pytest
from scipy import stats

from benchmarks.control_rules import rates
from pipeline.trends.westgard import ALLOWANCE, VIOLATIONS, WARNINGS, Limits, estimate, judge


def found(*batches, rules=VIOLATIONS, levels=1, baseline=0):
    """The rules that each batch breaks, by its number. A tuple holds replicates."""
    z = [np.atleast_1d(batch) for batch in batches]
    numbers = np.arange(len(z)).repeat([len(own) for own in z])
    marks = judge(np.concatenate(z).astype(float), numbers, np.full(len(z), levels), baseline)
    named = (" ".join(n for m, n in rules.items() if int(mark) & m.value) for mark in marks)
    return {number: names for number, names in enumerate(named) if names}


@pytest.mark.parametrize(
    ("batches", "violations"),
    [
        ((0, 0, 3.01), {2: "1-3s"}),
        ((0, 0, -3), {}),
        ((-1, 2.1, 2.1), {2: "2-2s"}),
        ((0, 2.9, -2.9), {}),
        (((2.1, -2.1),), {0: "R-4s"}),
        (((0, 3.3),), {0: "1-3s"}),
        (((3.1, 3.1),), {0: "1-3s"}),
        (((0, 3.1),), {}),
        ((-1.5, -1.5, -1.5), {2: "mean-of-3"}),
        ((9, 0, 0, 0), {0: "1-3s"}),
    ],
)
def test_violations(batches, violations):
    assert found(*batches) == violations


def test_levels_share_the_risk_of_the_mean_rule():
    assert found(1.5, 1.5, 1.5, levels=2) == {}
    assert found(1.55, 1.55, 1.55, levels=5) == {2: "mean-of-3"}


@pytest.mark.parametrize(
    ("batches", "warnings"),
    [((0, 2.5), {1: "1-2s"}), ((1.1,) * 4, {3: "4-1s"}), ((-0.2,) * 10, {9: "10x"})],
)
def test_warnings_are_not_violations(batches, warnings):
    assert found(*batches, rules=WARNINGS) == warnings
    assert found(*batches) == {}


def test_batches_of_the_baseline_are_judged_alone():
    assert found(2.5, 2.5, 4, 2.5, baseline=3) == {2: "1-3s"}


def test_a_value_on_a_limit_is_inside():
    assert Limits(0.1, 0.1).z(np.array([0.4])) == 3


def test_the_allowance_makes_three_sd_a_prediction_limit():
    limit = stats.t.ppf(stats.norm.cdf(3), 19) * (1 + 1 / 20) ** 0.5
    assert pytest.approx(limit, abs=0.002) == 3 * ALLOWANCE


def test_gross_outliers_do_not_hide_each_other_in_the_baseline():
    limits = estimate(np.array([49.0, 51.0] * 9 + [100, 101]))
    assert (limits.mean, limits.measured_sd) == (50, pytest.approx((18 / 17) ** 0.5))


def test_a_baseline_without_spread_still_judges():
    limits = estimate(np.full(20, 50.0))
    assert found(*limits.z(np.array([50 + 1e-12, 60]))) == {1: "1-3s"}


@pytest.mark.parametrize(
    ("stated", "levels", "replicates"), [(True, 1, 1), (False, 1, 1), (False, 2, 2)]
)
def test_a_shift_is_reported_and_a_stable_qc_rarely(stated, levels, replicates):
    alarms, _, reported = rates(500, stated, levels, replicates)
    assert 0 < alarms <= 2
    assert reported >= 95
