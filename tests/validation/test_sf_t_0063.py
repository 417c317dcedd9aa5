"""Each experiment on figures whose answer is known, at its limits and short of its design."""

from math import sqrt

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

from pipeline import InputError, validation
from pipeline.validation.run import run_study
from pipeline.validation.template import write_empty_study
from tests.validation.studies import assess

LEVELS = (10, 20, 50, 100, 200, 500)
AROUND = [(-0.01, "passed"), (0, "passed"), (0.01, "failed")]


def curve(levels=LEVELS, response=lambda c: c / 100, runs=5):
    """The runs scatter by ±2 % about `response`, and cancel out."""
    rows = [
        {
            "run": run,
            "concentration": c,
            "response": response(c) * (1 + ((run + place) % 5 - 2) / 100),
        }
        for run in range(runs)
        for place, c in enumerate(levels)
    ]
    return rows + [{"run": run, "concentration": 0, "response": 0} for run in range(runs)] * 2


def qcs(bias=0, spread=1, at=50, days=5):
    """Three results a day, whose RSD is `spread` at the level `at`."""
    return [
        {
            "day": day,
            "source": side + 2,
            "concentration": c,
            "result": c
            * (1 + bias * (c == at) / 100)
            * (1 + side * (spread if c == at else 1 + day / 10) / 100),
        }
        for day in range(days)
        for c in (10, 50, 400)
        for side in (-1, 0, 1)
    ]


@pytest.mark.parametrize(
    ("purpose", "needed"),
    [
        ("screening", "selectivity lod"),
        ("qualitative", "selectivity carry_over matrix_effect lod"),
        (
            "quantitative",
            "selectivity carry_over matrix_effect linearity precision accuracy lod loq recovery",
        ),
    ],
)
def test_what_each_purpose_needs(tmp_path, purpose, needed):
    blanks = [{"source": n, "added": "caffeine", "response": 0} for n in range(10)]
    found = assess(tmp_path, settings={"purpose": purpose}, selectivity=blanks)
    outcomes = {r["experiment"]: r["text"] for r in found.rows if r["parameter"] == "outcome"}
    assert outcomes == dict.fromkeys([*needed.split(), "study"], "incomplete") | {
        "selectivity": "passed"
    }


@pytest.mark.parametrize(("beyond", "outcome"), AROUND)
@pytest.mark.parametrize(("experiment", "count"), [("selectivity", 10), ("carry_over", 3)])
def test_selectivity_and_carry_over(tmp_path, experiment, count, beyond, outcome):
    blanks = [
        {"source": n, "added": "caffeine", "response": (10 + beyond) / 1000} for n in range(count)
    ]
    assert (
        assess(tmp_path, linearity=curve(), **{experiment: blanks}).outcome(experiment) == outcome
    )
    if outcome == "passed":
        assert (
            assess(tmp_path, linearity=curve(), **{experiment: blanks[1:]}).outcome(experiment)
            == "incomplete"
        )


@pytest.mark.parametrize("weighting", ["none", "1/x2"])
def test_lack_of_fit_against_statsmodels(weighting):
    x = np.repeat(LEVELS, 4).astype(float)
    y = x**0.99 * np.random.default_rng(1).normal(1, 0.02, len(x))
    weights = x ** (-2.0 if weighting == "1/x2" else 0.0)
    line = sm.WLS(y, sm.add_constant(x), weights).fit()
    means = sm.WLS(y, (x[:, None] == np.array(LEVELS)).astype(float), weights).fit()
    assert validation.lack_of_fit(x, y, weighting=weighting) == approx(
        means.compare_f_test(line)[1]
    )


def test_linearity(tmp_path):
    found = assess(tmp_path, linearity=curve())
    assert (found.value("linearity", "slope"), found.outcome("linearity")) == (
        approx(0.01),
        "passed",
    )
    assert any("weighting 1/x" in remark for remark in found.summary.remarks)
    for short in (curve(LEVELS[1:]), curve(runs=4), curve()[:-9]):
        assert assess(tmp_path, linearity=short).outcome("linearity") == "incomplete"


def test_non_linear_and_segmented_curves(tmp_path):
    bent = curve(response=lambda c: c / 100 - (c / 400) ** 2)
    assert assess(tmp_path, linearity=bent).outcome("linearity") == "failed"
    found = assess(tmp_path, linearity=(bent, {"model": "quadratic"}))
    assert (found.value("linearity", "quadratic"), found.outcome("linearity")) == (
        approx(-1 / 400**2),
        "passed",
    )
    kinked = curve((1, 2, 3, 5, 7, *LEVELS), lambda c: min(c, 5 + c / 2))
    found = assess(tmp_path, linearity=(kinked, {"segments": [[1, 10], [10, 500]]}))
    assert [found.value("linearity", "slope", part) for part in ("1–10", "10–500")] == approx(
        [1, 0.5]
    )


@pytest.mark.parametrize(("beyond", "outcome"), AROUND)
@pytest.mark.parametrize(("level", "limit"), [(50, 15), (10, -20)])
def test_bias(tmp_path, level, limit, beyond, outcome):
    rows = qcs(bias=limit + beyond * np.sign(limit), at=level)
    assert assess(tmp_path, accuracy_precision=rows).outcome("accuracy") == outcome


@pytest.mark.parametrize(
    ("level", "spread", "outcome"),
    [
        (50, 14.99, "passed"),
        (50, 15, "passed"),
        (50, 15.01, "failed"),
        (10, 19.99, "passed"),
        (10, 20, "failed"),
    ],
)
def test_precision(tmp_path, level, spread, outcome):
    found = assess(tmp_path, accuracy_precision=qcs(spread=spread, at=level))
    assert found.outcome("precision") == outcome
    assert found.value("precision", "between_day_rsd_pct", str(level)) == approx(
        spread * sqrt(10 / 14)
    )


@pytest.mark.parametrize(
    "rows",
    [qcs(days=4), [qc | {"result": qc["concentration"]} for qc in qcs()], qcs()[1:]],
    ids=["days", "nominal levels for results", "replicates"],
)
def test_precision_that_is_not_shown_is_incomplete(tmp_path, rows):
    assert assess(tmp_path, accuracy_precision=rows).outcome("precision") == "incomplete"


def test_lod_and_loq_by_signal_to_noise(tmp_path):
    spikes = [
        {
            "concentration": c,
            "source": n,
            "run": run,
            "sn": c + n,
            "identified": "yes" if c > 3 or n else "no",
        }
        for c in (2.9, 3, 5, 9.9, 10, 50)
        for n in range(3)
        for run in range(3)
    ]
    found = assess(tmp_path, signal_to_noise=spikes, accuracy_precision=qcs())
    assert (found.value("lod", "lod"), found.value("loq", "loq")) == (5, 10)
    assert (found.outcome("lod"), found.outcome("loq")) == ("passed", "passed")


def test_the_loq_by_calibration_needs_accuracy_at_the_lowest_level(tmp_path):
    assert assess(tmp_path, linearity=curve(), accuracy_precision=qcs()).value("loq", "loq") == 10
    assert (
        assess(tmp_path, linearity=curve(), accuracy_precision=qcs(25, at=10)).outcome("loq")
        == "failed"
    )


@pytest.mark.parametrize(
    ("effect", "outcome"), [(-24.9, "passed"), (-25, "passed"), (-25.1, "incomplete")]
)
def test_matrix_effect_and_recovery(tmp_path, effect, outcome):
    sizes = {"A": 100, "B": 100 + effect, "C": 0.8 * (100 + effect)}
    rows = [
        {
            "concentration": c,
            "set": name,
            "source": n,
            "area": size * (1 + (n - 2.5) * (ord(name) - 60) / 1000),
        }
        for c in (10, 400)
        for name, size in sizes.items()
        for n in range(6)
    ]
    found = assess(tmp_path, matrix_effect=rows)
    assert (
        found.value("matrix_effect", "matrix_effect_pct", "10"),
        found.outcome("matrix_effect"),
    ) == (approx(effect), outcome)
    assert found.value("recovery", "recovery_pct", "10") == approx(80)


@pytest.mark.parametrize(("beyond", "outcome"), AROUND)
@pytest.mark.parametrize("condition", ["freeze_thaw", "long_term", "processed"])
def test_stability(tmp_path, condition, beyond, outcome):
    rows = [
        {
            "concentration": c,
            "condition": name,
            "series": series,
            "cycle": cycle,
            "response": c * left + n,
        }
        for c in (30, 400)
        for name, left in (("fresh", 1), (condition, 0.85 - beyond / 100))
        for series in (1, 2)
        for cycle in (1, 2, 3)
        for n in (-1, 0, 1)
    ]
    assert assess(tmp_path, stability=rows).outcome("stability") == outcome


def test_dilution(tmp_path):
    rows = [
        {"concentration": 2000, "dilution": factor, "run": run, "result": result + run}
        for factor, result in ((5, 2000), (10, 2200), (50, 2400))
        for run in range(3)
    ]
    found = assess(tmp_path, dilution=rows)
    assert (found.value("dilution", "validated_dilution"), found.outcome("dilution")) == (
        10,
        "failed",
    )


@pytest.mark.parametrize("cell", ["<LOQ", "<0.5", "inf", "about 5"])
def test_text_where_a_number_belongs_is_named(tmp_path, cell):
    with pytest.raises(InputError, match=f'row 2.*"{cell}"'):
        assess(tmp_path, accuracy_precision=[qcs()[0] | {"result": cell}, *qcs()[1:]])
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("cell", ["", "N/A", "NaN"])
def test_a_missing_result_leaves_the_study_incomplete(tmp_path, cell):
    found = assess(tmp_path, accuracy_precision=[qcs()[0] | {"result": cell}, *qcs()[1:]])
    assert found.outcome("accuracy") == "incomplete"


@pytest.mark.parametrize(
    "rows",
    [curve(LEVELS[:1]), curve(response=lambda c: 0), curve()[-2:]],
    ids=["one level", "flat", "blanks"],
)
def test_a_curve_that_cannot_be_fitted_never_passes(tmp_path, rows):
    found = assess(tmp_path, linearity=rows)
    assert found.outcome("linearity") == "incomplete"
    assert not any("nan" in row["value"].lower() for row in found.rows)


@pytest.mark.parametrize(
    ("standard", "purpose"),
    [
        ("sf-t-0063", "screening"),
        ("sf-t-0063", "qualitative"),
        ("sf-t-0063", "quantitative"),
        ("ws-t-514", "quantitative"),
    ],
)
def test_an_empty_study_runs_and_is_incomplete(tmp_path, standard, purpose):
    write_empty_study(tmp_path / "study", standard, purpose, 10, 1000)
    assert run_study(tmp_path / "study" / "study.yaml", tmp_path / "out").outcome == "incomplete"
