"""Amounts and statuses, worked out by hand. The quantifier gives 100 area units for each ng/mL."""

from dataclasses import replace

import pytest
from pytest import approx

from tests.bench import LEVELS, aliquots, at, check, codes, curve, row, sample


def batch(references, cases):
    return [*references, row("blank", "blank"), *cases]


def spikes(level=100):
    return [row(f"spike{n}", "spike", *at(level), concentration=level) for n in (1, 2)]


@pytest.mark.parametrize("references", [curve(), spikes()], ids=["curve", "single point"])
@pytest.mark.parametrize(("internal", "expected"), [(True, 100), (False, 80)])
def test_the_four_modes(bench, references, internal, expected):
    result = bench.judge(batch(references, aliquots(76, 84, standard=800)), internal=internal)
    assert (result.amount, result.status, result.unit) == (approx(expected), "reported", "ng/mL")


def test_the_intercept_is_taken_off(bench):
    references = curve(response=lambda c: at(c + 3))
    assert bench.judge(batch(references, aliquots(53, 53))).amount == approx(50)


def test_a_quadratic_curve(bench):
    references = curve(response=lambda c: at(c - c * c / 1000))
    rows = batch(references, aliquots(127.5, 127.5))
    assert bench.judge(rows, quantitation={"model": "quadratic"}).amount == approx(150)


def test_segmented_curves(bench):
    references = curve((1, 2, 4, 7, *LEVELS), lambda c: at(c if c <= 10 else 10 + (c - 10) / 2))
    segments = {"segments": [[1, 10], [10, 200]]}
    assert bench.judge(batch(references, aliquots(5, 5)), analyte=segments).amount == approx(5)
    assert bench.judge(batch(references, aliquots(55, 55)), analyte=segments).amount == approx(100)


def test_repeat_injections_of_a_curve_average_ratios_and_of_a_single_point_areas(bench):
    cases = [sample(*at(100), standard=1000), sample(*at(55), file="again", standard=500)]
    assert bench.judge(batch(curve(), cases)).amount == approx((100 + 110) / 2)
    assert bench.judge(batch(spikes(), cases)).amount == approx(155 / 1.5)


@pytest.mark.parametrize(
    ("references", "rules", "low", "high"),
    [
        (curve(), "ga-t-1900", 10, 200),
        (spikes(), "ga-t-1900", 50, 150),
        (spikes(), "sf-t-0166", 50, 150),
    ],
)
def test_never_extrapolates(bench, references, rules, low, high):
    expected = {0.999 * low: "below_range", 1.001 * high: "above_range"}
    for level in (*expected, low, high, 1.001 * low, 0.999 * high):
        result = bench.judge(batch(references, aliquots(level, level)), rules=rules)
        assert (result.verdict, result.status) == ("detected", expected.get(level, "reported"))
        assert result.amount == (None if level in expected else approx(level))


def test_the_range_is_checked_before_the_dilution_is_applied(bench):
    assert bench.judge(batch(curve(), aliquots(150, 150, dilution=10))).amount == approx(1500)
    evaluation = bench.evaluate(batch(curve(), aliquots(5, 5, dilution=10)))
    assert evaluation.results[0].status == "below_range"
    assert evaluation.measurements[-1].concentration == approx(50)


@pytest.mark.parametrize(("dilution", "status"), [(10, "reported"), (10.1, "provisional")])
def test_validated_dilution(bench, dilution, status):
    rows = batch(curve(), aliquots(50, 50, dilution=dilution))
    assert bench.judge(rows, analyte={"validated_dilution": 10}).status == status


@pytest.mark.parametrize(
    ("flag", "status"),
    [("fused", "reported"), ("saturated", "provisional"), ("uneven_baseline", "provisional")],
)
def test_an_amount_from_a_distorted_peak_is_provisional(bench, flag, status):
    assert bench.judge(batch(curve(), aliquots(50, 50, flags=(flag, "")))).status == status


def test_no_peak_gives_no_concentration_whatever_the_intercept(bench):
    evaluation = bench.evaluate(batch(curve(response=lambda c: at(c - 5)), [sample()]))
    assert evaluation.measurements[-1].concentration is None


@pytest.mark.parametrize("rules", ["ga-t-1900", "sf-t-0166"])
@pytest.mark.parametrize(
    ("second", "status"), [(109.9, "reported"), (110, "reported"), (110.1, "repeat")]
)
def test_duplicates_agree_at_rd_20(bench, rules, second, status):
    result = bench.judge(batch(curve(), aliquots(90, second)), rules=rules)
    assert (result.verdict, result.status) == ("detected", status)
    assert (result.amount is None) is (status == "repeat")


@pytest.mark.parametrize(
    ("references", "cases"),
    [
        (curve(), aliquots(100)),
        (curve(), aliquots(100, 100, injections=1)),
        (curve(LEVELS[1:]), aliquots(100, 100)),
        (spikes()[:1], aliquots(100, 100)),
    ],
    ids=["one aliquot", "one injection", "four levels", "one spike"],
)
def test_a_design_short_of_the_standard_is_provisional(bench, references, cases):
    result = bench.judge(batch(references, cases))
    assert (result.amount, result.status) == (approx(100), "provisional")


def qcs(*biases, level=50):
    return [
        row(f"qc{n}", "qc", *at(level * (1 + bias / 100)), concentration=level)
        for n, bias in enumerate(biases)
    ]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("level", "limit"), [(50, 15), (10, 20)])
@pytest.mark.parametrize(
    ("beyond", "status"), [(-0.01, "reported"), (0, "reported"), (0.01, "repeat")]
)
def test_bias_limits(bench, sign, level, limit, beyond, status):
    references = [*curve(), *qcs(sign * (limit + beyond), level=level)]
    assert bench.judge(batch(references, aliquots(100, 100))).status == status


@pytest.mark.parametrize(
    ("biases", "status"),
    [((0, 0, 0, 30), "reported"), ((0, 0, 30), "reported"), ((0, 0, 0, 30, 30), "repeat")],
)
def test_two_thirds_of_the_qcs_must_pass(bench, biases, status):
    result = bench.judge(batch([*curve(), *qcs(*biases)], aliquots(100, 100)))
    assert (result.verdict, result.status) == ("detected", status)


@pytest.mark.parametrize(("good", "status"), [(7, "reported"), (6, "reported"), (5, "repeat")])
def test_three_quarters_of_the_calibrators_must_pass(bench, good, status):
    # Two preparations of one level, 30 % high and low, leave the line where it is.
    off = [row(f"off{c}", "calibrator", *at(c), concentration=20) for c in (14, 26)]
    references = [*curve((10, 30, 50, 100, 200, 150, 70)[:good]), *off]
    assert bench.judge(batch(references, aliquots(100, 100))).status == status


@pytest.mark.parametrize(("r", "passes"), [(0.9901, True), (0.99, True), (0.9899, False)])
def test_r_of_0_99(bench, r, passes):
    # Pairs at ±d about a line of slope 1 have r² = Sxx / (Sxx + n·d²), and here Sxx / n = 200.
    d = (200 * (1 / r**2 - 1)) ** 0.5
    references = [
        row(f"cal{c}{sign}", "calibrator", *at(c + sign * d), concentration=c)
        for c in (80, 90, 100, 110, 120)
        for sign in (1, -1)
    ]
    result = bench.judge(batch(references, aliquots(100, 100)))
    assert check(result, "curve_r").value == approx(r, abs=1e-12)
    assert result.status == ("reported" if passes else "repeat")


def test_only_the_user_excludes_a_calibrator(bench):
    bad = row("bad", "calibrator", *at(30), concentration=150)
    assert bench.judge(batch([*curve(), bad], aliquots(100, 100))).status == "repeat"
    excluded = replace(bad, sheet=bad.sheet | {"exclude": "vial leaked"})
    evaluation = bench.evaluate(batch([*curve(), excluded], aliquots(100, 100)))
    assert evaluation.results[0].amount == approx(100)
    assert [p.excluded for p in evaluation.calibrations[0].points if p.excluded] == ["vial leaked"]


def test_a_weak_internal_standard_leaves_the_identification_and_gives_no_amount(bench):
    result = bench.judge(batch(curve(), aliquots(20, 20, standard=200)))
    assert (result.verdict, result.amount) == ("detected", None)
    assert "internal_standard" in codes(result)
