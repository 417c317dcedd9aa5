"""GB/T 39880, worked out by hand. The FID gives 10 000 area units for each mg/mL."""

from dataclasses import replace
from math import sqrt

import pytest
from pytest import approx

from tests.bench import check, codes, needs_attention, row, sample, without

METHOD = {"extends": "gb-t-39880"}
IONS = (100_000, 1900, 2600, 500)
GC_MS = [
    row("methanol1", "solvent"),
    row("control", "standard", *(area / 50 for area in IONS), concentration=0.002),
    row("methanol2", "solvent"),
    row("standard", "standard", *IONS, concentration=0.1),
    row("methanol3", "solvent"),
]
EXTERNAL = [
    row("fid-std1", "standard", 990, concentration=0.1, purpose="assay"),
    row("fid-std2", "standard", 1010, concentration=0.1, purpose="assay"),
]
CURVE = [
    row(f"fid-cal{c}", "calibrator", 10_000 * c, concentration=c, purpose="assay")
    for c in (0.01, 0.05, 0.1, 0.2, 0.5)
]


def assay(bench, references, areas, injections=2, method=METHOD, solvent=None, **weighing):
    weighing = {"mass_mg": 50, "volume_ml": 10, "dilution": 11} | weighing
    weighed = [
        sample(area, file=f"fid{n}{'ab'[i]}", aliquot=n, purpose="assay", **weighing)
        for n, area in enumerate(areas, 1)
        for i in range(injections)
    ]
    blank = row("fid-methanol", "solvent", solvent, purpose="assay", standard=None)
    return bench.judge([*GC_MS, sample(*IONS), *references, blank, *weighed], method)


def test_external_single_point(bench):
    # 1000 / 1000 × 0.1 mg/mL × 11 × 10 mL / 50 mg = 22 %; 1050 gives 23.1 %.
    result = assay(bench, EXTERNAL, [1000, 1050])
    assert (result.amount, result.unit, result.status) == (approx(22.55), "%", "reported")
    assert result.statement.zh == "从样品中检出美沙酮成分"


def test_the_internal_standard_curve_has_the_factor_of_4(bench):
    # 0.25 mg/mL × 4 × 10 mL / 50 mg = 20 %.
    result = assay(bench, CURVE, [2500, 2500], dilution=1)
    assert (result.amount, result.status) == (approx(20), "reported")


def test_a_dilution_of_4_is_warned_of(bench):
    rows = [*GC_MS, sample(*IONS), *CURVE]
    rows.append(sample(2500, file="fid", purpose="assay", mass_mg=50, volume_ml=10, dilution=4))
    assert "dilution_counted_twice" in {
        item.reason.code for item in bench.evaluate(rows, METHOD).attention
    }


@pytest.mark.parametrize(
    ("area", "status"),
    [
        *[(699, "below_range"), (700, "reported"), (701, "reported")],
        *[(1299, "reported"), (1300, "reported"), (1301, "above_range")],
    ],
)
def test_the_single_point_holds_from_70_to_130_percent(bench, area, status):
    assert assay(bench, EXTERNAL, [area, area]).status == status


@pytest.mark.parametrize(
    ("area", "status"), [(1049, "reported"), (1050, "reported"), (1051, "repeat")]
)
def test_two_weighings_agree_at_rd_10(bench, area, status):
    assert assay(bench, EXTERNAL, [950, area]).status == status


def test_one_grubbs_outlier_is_dropped(bench):
    # Mean 1016.67, s 41.43: G = 2.011 ≥ 1.822. The other five: s 7.906, G = 1.265 < 1.672.
    result = assay(bench, EXTERNAL, [990, 995, 1000, 1005, 1010, 1100], injections=1)
    statistics = [c.value for c in result.checks if c.name == "grubbs"]
    assert statistics == approx([2.011, 1.265], abs=0.001)
    assert (result.amount, result.status) == (approx(22), "reported")


def test_a_second_grubbs_outlier_voids_the_determination(bench):
    result = assay(bench, EXTERNAL, [999, 1000, 1000, 1001, 1030, 1200], injections=1)
    assert (result.verdict, result.amount, result.status) == ("detected", None, "repeat")
    assert "two_outliers" in codes(result)


def with_statistic(g, others):
    """`others` have the mean 1000. Adds the value whose Grubbs statistic is `g`."""
    n, squares = len(others) + 1, sum((value - 1000) ** 2 for value in others)
    return [*others, 1000 + g * sqrt(squares / (n - 1) / (((n - 1) / n) ** 2 - g * g / n))]


@pytest.mark.parametrize(("g", "dropped"), [(1.821, False), (1.822, True), (1.823, True)])
def test_grubbs_limit_for_six(bench, g, dropped):
    result = assay(bench, EXTERNAL, with_statistic(g, [990, 995, 1000, 1005, 1010]), injections=1)
    assert ("outlier" in codes(result)) is dropped


@pytest.mark.parametrize(
    ("g", "status"), [(1.671, "reported"), (1.672, "repeat"), (1.673, "repeat")]
)
def test_grubbs_limit_for_five(bench, g, status):
    areas = [*with_statistic(g, [998, 999, 1001, 1002]), 1200]
    assert assay(bench, EXTERNAL, areas, injections=1).status == status


def test_uncertainty_budget(bench):
    # Repeatability: s = 6.325 of 1000, over √6, is 0.2582 %. Calibration: 14.14 / √2 is 1 %.
    # Balance: 0.05 of 50 mg is 0.1 %. Volumes: 0.3 and 0.4 make 0.5 %. Purity: 0.2 %.
    given = {"purity_pct": 0.2, "balance_mg": 0.05, "volumes_pct": [0.3, 0.4]}
    method, areas = METHOD | {"quantitation": {"uncertainty": given}}, [990, 1010, *[1000] * 4]
    budget = assay(bench, EXTERNAL, areas, injections=1, method=method).uncertainty
    combined = sqrt(0.2582**2 + 1 + 0.1**2 + 0.5**2 + 0.2**2)
    assert budget.expanded == approx(2 * 22 * combined / 100, rel=1e-4)
    assert assay(bench, EXTERNAL, areas, injections=1).uncertainty.expanded is None


@pytest.mark.parametrize(("mass", "flagged"), [(1999, False), (2000, False), (2001, True)])
def test_the_detection_limit_of_0_05_percent(bench, mass, flagged):
    result = assay(bench, EXTERNAL, [1000, 1000], mass_mg=mass, dilution=1)
    assert check(result, "lod").passed is not flagged


@pytest.mark.parametrize(
    ("content", "volume", "dilution", "standard"),
    [
        *[(80, 20, 21, 0.1), (50, 20, 21, 0.1), (49.9, 20, 11, 0.1), (30, 20, 11, 0.1)],
        *[(10, 10, 11, 0.1), (5, 30, 1, 0.1), (2, 20, 1, 0.1), (1, 10, 1, 0.1), (0.5, 10, 1, 0.01)],
    ],
)
def test_weighing_plan(bench, content, volume, dilution, standard):
    rough = sample(100 * content, file="rough", purpose="preanalysis", mass_mg=10, volume_ml=10)
    (plan,) = bench.evaluate([*GC_MS, sample(*IONS), *EXTERNAL, rough], METHOD).weighing_plans
    assert (plan.content_pct, plan.volume_ml, plan.dilution) == (approx(content), volume, dilution)
    assert plan.mass_mg == approx(standard * volume * dilution / (content / 100))


@pytest.mark.parametrize(
    ("rows", "mass", "verdict"),
    [
        (GC_MS, 100.1, "not_detected"),
        (GC_MS, 100, "not_detected"),
        (GC_MS, 97.5, "not_detected"),
        (GC_MS, 97.4, "inconclusive"),
        (without(GC_MS, "control"), 100, "inconclusive"),
        (without(GC_MS, "methanol1"), 100, "inconclusive"),
        ([row("methanol1", "solvent", 1000), *GC_MS[1:]], 100, "inconclusive"),
        (
            [GC_MS[0], row("control", "standard", *IONS, concentration=0.00201), *GC_MS[2:]],
            100,
            "inconclusive",
        ),
        (
            [GC_MS[0], row("control", "standard", *IONS[:3], concentration=0.002), *GC_MS[2:]],
            100,
            "inconclusive",
        ),
    ],
)
def test_the_conditions_on_a_negative(bench, rows, mass, verdict):
    result = bench.judge([*rows, sample(mass_mg=mass, volume_ml=10)], METHOD)
    assert result.verdict == verdict
    assert (result.statement.zh == "从样品中未检出美沙酮成分") is (verdict == "not_detected")


@pytest.mark.parametrize(("area", "attention"), [(1000, True), (5, False), (None, False)])
def test_a_negative_that_the_fid_contradicts_gets_attention(bench, area, attention):
    weighed = {"mass_mg": 100, "volume_ml": 10}
    fid = sample(area, file="fid", purpose="assay", **weighed)
    result = bench.judge([*GC_MS, sample(**weighed), *EXTERNAL, fid], METHOD)
    assert (result.verdict, needs_attention(result)) == ("not_detected", attention)


def test_a_weak_solution_does_not_veto_the_negative_of_a_full_one(bench):
    rows = [sample(file=f"w{mass}", aliquot=mass, mass_mg=mass, volume_ml=10) for mass in (80, 100)]
    assert bench.judge([*GC_MS, *rows], METHOD).verdict == "not_detected"


def test_five_working_solutions_are_the_curve_with_its_factor(bench):
    series = [replace(r, type="working solution") for r in CURVE]
    assert assay(bench, series, [2500, 2500], dilution=1).amount == approx(20)
    short = assay(bench, series[1:], [2000, 2000], dilution=1)
    assert (short.amount, "short_series" in codes(short)) == (None, True)
    external = assay(bench, series[1:], [1000, 1000], standard=None)
    assert (external.amount, external.status) == (approx(22), "reported")


@pytest.mark.parametrize("fault", [{"areas": (1200,)}, {"rt": 4.3}])
def test_standards_that_disagree_are_not_averaged(bench, fault):
    assert (
        assay(bench, [EXTERNAL[0], replace(EXTERNAL[1], **fault)], [1000, 1000]).status == "repeat"
    )


@pytest.mark.parametrize(("trace", "status"), [(9.9, "reported"), (10, "repeat")])
def test_a_trace_in_the_fid_solvent_counts_from_1_percent_of_the_sample(bench, trace, status):
    result = assay(bench, EXTERNAL, [1000, 1000], solvent=trace)
    assert (result.status, needs_attention(result)) == (status, status == "repeat")


def test_a_grubbs_outlier_beyond_the_window_is_dropped_and_not_out_of_range(bench):
    result = assay(bench, EXTERNAL, [990, 995, 1000, 1005, 1010, 1500], injections=1)
    assert result.amount == approx(22)


@pytest.mark.parametrize("weak", [{"dilution": 10}, {"mass_mg": 10, "aliquot": 2}])
def test_a_weak_screening_run_does_not_spoil_the_negative(bench, weak):
    neat = {"mass_mg": 100, "volume_ml": 10}
    result = bench.judge([*GC_MS, sample(file="first", **neat | weak), sample(**neat)], METHOD)
    assert (result.verdict, result.lod, result.unit) == ("not_detected", approx(0.05), "%")
    assert not needs_attention(result)
