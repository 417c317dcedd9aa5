"""Each identification limit just inside, on and just outside. The figures are the standards'."""

import pytest

from tests.bench import RT, check, codes, controls, row, sample, without

INSIDE, ON, OUTSIDE = 0.999, 1, 1.001
inclusive = pytest.mark.parametrize(
    ("step", "passes"), [(INSIDE, True), (ON, True), (OUTSIDE, False)], ids=["in", "on", "out"]
)
exclusive = pytest.mark.parametrize(
    ("step", "passes"), [(INSIDE, True), (ON, False), (OUTSIDE, False)], ids=["in", "on", "out"]
)
either_way = pytest.mark.parametrize("sign", [1, -1])

GC_MS = {"separation": "gc", "detection": "ms", "analyte": {"ions": [72, 223, 294, 309]}}
SETUPS = {
    "ga-lc": {},
    "sf": {"rules": "sf-t-0166"},
    "ga-gc": GC_MS,
    "gb": GC_MS | {"rules": "gb-t-39880", "unit": "mg/mL", "internal": False},
}


def verdict_if(passes, otherwise="inconclusive"):
    return "detected" if passes else otherwise


@inclusive
@either_way
@pytest.mark.parametrize(
    ("setup", "percent"), [("ga-lc", 2.5), ("sf", 2.5), ("ga-gc", 1), ("gb", 1)]
)
def test_retention_time(bench, setup, percent, sign, step, passes):
    areas, time = (900, 360, 200, 50), RT * (1 + sign * step * percent / 100)
    result = bench.judge([*controls(*areas), sample(*areas, rt=time)], **SETUPS[setup])
    assert check(result, "retention_time").passed is passes
    assert result.verdict == verdict_if(passes)


@inclusive
@either_way
def test_twice_the_time_tolerance_is_too_near_for_a_negative(bench, sign, step, passes):
    result = bench.judge([*controls(), sample(900, 360, rt=RT * (1 + sign * step * 0.05))])
    assert result.verdict == ("inconclusive" if passes else "not_detected")


# The reference's ratio at the ends of each tier, with the relative tolerance that goes with it.
MSMS = [(90, 20), (50.1, 20), (50, 25), (20.1, 25), (20, 30), (10.1, 30), (10, 50), (1, 50)]
MS = [(90, 10), (50.1, 10), (50, 15), (20.1, 15), (20, 20), (10.1, 20), (10, 50), (1, 50)]


@pytest.mark.parametrize(
    ("setup", "reference", "tolerance"),
    [(s, *tier) for s in SETUPS for tier in (MSMS if s in ("ga-lc", "sf") else MS)],
)
def test_ion_ratio(bench, setup, reference, tolerance):
    for sign in (1, -1):
        for step, passes in ((INSIDE, True), (ON, True), (OUTSIDE, False)):
            ratio = reference * (1 + sign * step * tolerance / 100)
            rows = [*controls(1000, 10 * reference, 300, 50), sample(1000, 10 * ratio, 300, 50)]
            assert bench.judge(rows, **SETUPS[setup]).verdict == verdict_if(passes)


def test_a_reference_of_50_percent_allows_37_5_to_62_5(bench):
    result = bench.judge([*controls(1000, 500), sample(1000, 500)])
    assert check(result, "ion_ratio").limit == "37.5–62.5"


def test_ratios_are_to_the_ion_that_is_most_intense_in_the_reference(bench):
    ratio = check(bench.judge([*controls(400, 1000), sample(480, 1000)]), "ion_ratio")
    assert (ratio.value, ratio.limit, ratio.passed) == (48, "30–50", True)


@pytest.mark.parametrize(("sn", "passes"), [(3.001, True), (3, True), (2.999, False)])
def test_an_ion_is_present_from_sn_3(bench, sn, passes):
    assert bench.judge([*controls(), sample(900, 360, sn=(50, sn))]).verdict == verdict_if(passes)


@exclusive
def test_dead_time(bench, step, passes):
    result = bench.judge([*controls(), sample(900, 360)], dead_time=step * RT / 2)
    assert result.verdict == verdict_if(passes)


def test_without_a_dead_time_the_check_is_not_made_and_the_verdict_stands(bench):
    result = bench.judge([*controls(), sample(900, 360)])
    assert (check(result, "dead_time").passed, result.verdict) == (None, "detected")


@inclusive
def test_blank_interference(bench, step, passes):
    rows = [row("blank", "blank", 90 * step), *without(controls(), "blank"), sample(900, 360)]
    assert bench.judge(rows).verdict == verdict_if(passes)


@exclusive
def test_carry_over_from_the_blank_just_before(bench, step, passes):
    rows = [*controls(), row("before", "blank", 50 * step), sample(500, 200)]
    result = bench.judge(rows)
    assert result.verdict == verdict_if(passes)
    assert ("carry_over" in codes(result)) is not passes


@inclusive
def test_carry_over_from_the_injection_just_before(bench, step, passes):
    rows = [*controls(), row("high", "sample", 90_000 * step, 36_000), sample(900, 360)]
    assert bench.judge(rows).verdict == verdict_if(passes)


@inclusive
def test_internal_standard_area(bench, step, passes):
    result = bench.judge([*controls(), sample(standard=300 / step)])
    assert result.verdict == ("not_detected" if passes else "inconclusive")


@inclusive
@either_way
def test_internal_standard_time(bench, sign, step, passes):
    result = bench.judge([*controls(), sample(standard_rt=5 * (1 + sign * step * 0.025))])
    assert result.verdict == ("not_detected" if passes else "inconclusive")


@inclusive
@pytest.mark.parametrize(("analyte", "floor"), [({}, 300), ({"lod": 2}, 180)])
def test_detection_floor(bench, analyte, floor, step, passes):
    result = bench.judge([*controls(), sample(floor / step)], analyte=analyte)
    assert result.verdict == ("inconclusive" if passes else "not_detected")


def accurate(bench, precursor, measured, fragment=91.0542):
    rows = [*controls(mz=(precursor, 91.0542)), sample(900, 360, mz=(measured, fragment))]
    return bench.judge(rows, detection="hrms", analyte={"ions": [precursor, 91.0542]}).verdict


@inclusive
@either_way
@pytest.mark.parametrize("mz", [200.0, 310.2165])
def test_mass_error_from_mz_200_up(bench, mz, sign, step, passes):
    assert accurate(bench, mz, mz * (1 + sign * step * 5e-6)) == verdict_if(passes)


@exclusive
@either_way
@pytest.mark.parametrize("mz", [150.1277, 199.9999])
def test_mass_error_under_mz_200(bench, mz, sign, step, passes):
    assert accurate(bench, mz, mz + sign * step * 0.001) == verdict_if(passes)


@exclusive
def test_the_fragment_is_compared_with_the_standard(bench, step, passes):
    assert accurate(bench, 310.2165, 310.2165, 91.0542 + step * 0.001) == verdict_if(passes)


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"analyte": {"ions": ["150>91"]}}, "inconclusive"),
        ({"analyte": {"ions": ["150>91"]}, "identification": {"min_ions": 1}}, "detected"),
        (GC_MS | {"analyte": {"ions": [72, 223]}}, "inconclusive"),
        (GC_MS | {"analyte": {"ions": [72, 223, 294]}}, "detected"),
        (SETUPS["gb"] | {"analyte": {"ions": [72, 223, 294]}}, "inconclusive"),
    ],
)
def test_number_of_ions(bench, settings, verdict):
    areas = (900, 360, 200)
    assert bench.judge([*controls(*areas), sample(*areas)], **settings).verdict == verdict


@pytest.mark.parametrize(("others", "verdict"), [([], "inconclusive"), (["ir"], "detected")])
def test_gc_fid_alone_does_not_suffice(bench, others, verdict):
    settings = {"separation": "gc", "detection": "signal", "analyte": {"ions": []}}
    rows = [*controls(), sample(900)]
    result = bench.judge(rows, **settings, identification={"other_techniques": others})
    assert result.verdict == verdict
    assert check(result, "techniques").clause.number == "4.4"
