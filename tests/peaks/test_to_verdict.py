"""Awkward simulated samples, from trace to verdict. Above all, no wrong negative."""

from pathlib import Path

import numpy as np
import pytest

from pipeline import Batch, PeakTable, evaluate
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.rules_file import load_rules
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace

TIME = np.arange(4, 6, 0.5 / 60)
METHOD = Method.model_validate(
    {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms", "unit": "x"}
    | {"analytes": [{"name": "a", "rt": 5, "ions": ["300>200", "300>100"]}]}
)


def peak(area, rt=5, width=5, tail=0.3):
    return TruePeak(rt, area, width, tail).profile(TIME)


OVERLOAD = peak(5e10, width=15, tail=3)


def verdict(sample, blank=0 * TIME, background=20):
    """The qualifier is half the quantifier, and the detector saturates at a million."""
    rng = np.random.default_rng(1)
    signals = {"standard": peak(50_000), "spike": peak(5000), "blank": blank, "sample": sample}
    rows = [Injection(file=kind, type=kind, sample=kind) for kind in signals]
    runs = [
        RunTraces(
            {
                ("a", ion): Trace(TIME, counted(np.minimum(share * y, 1e6) + background, rng))
                for ion, share in (("300>200", 1), ("300>100", 0.5))
            }
        )
        for y in signals.values()
    ]
    table = PeakTable(tuple(integrate_batch(rows, runs, METHOD)))
    return (
        evaluate(Batch(Path(), METHOD, load_rules("ga-t-1900"), tuple(rows)), table)
        .results[0]
        .verdict
    )


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        pytest.param(peak(5e6, width=30), "detected", id="broad"),
        pytest.param(peak(50_000, rt=5.1), "detected", id="late within the tolerance"),
        pytest.param(peak(50_000, rt=5.18), "inconclusive", id="just too late"),
        pytest.param(peak(50_000, rt=5.35), "not_detected", id="far too late"),
        pytest.param(peak(500_000, rt=4.7), "not_detected", id="a large neighbour"),
        pytest.param(peak(5000) + peak(1.5e7, 4.7, 7.5, 3), "inconclusive", id="under a tail"),
        pytest.param(peak(5e8, width=10, tail=2), "inconclusive", id="saturated"),
        pytest.param(OVERLOAD, "inconclusive", id="a plateau"),
        pytest.param(peak(10_000, width=1.5), "inconclusive", id="too narrow"),
        pytest.param(5000.0 * (np.arange(len(TIME)) == 120), "not_detected", id="a spike"),
    ],
)
def test_awkward_samples(sample, expected):
    assert verdict(sample) == expected


def test_a_run_without_even_noise_is_no_negative():
    assert verdict(0 * TIME - 40) == "inconclusive"
    assert verdict(0 * TIME, background=0) == "not_detected"


def test_an_overloaded_blank_is_not_clean():
    assert verdict(peak(50_000), blank=OVERLOAD) == "inconclusive"


def test_a_blank_without_even_noise_is_not_clean():
    assert verdict(peak(50_000), blank=0 * TIME - 40) == "inconclusive"
    assert verdict(0 * TIME, blank=0 * TIME - 40) == "inconclusive"


def test_a_step_in_every_injections_background_hides_nothing():
    step = 20 + 1e4 / (1 + np.exp(-30 * (TIME - 4.4)))
    assert verdict(peak(50_000), background=step) == "detected"
    assert verdict(0 * TIME, background=step) == "not_detected"


@pytest.mark.parametrize("seed", range(12))
def test_a_hump_with_the_right_ion_ratio_is_never_detected(seed):
    rng = np.random.default_rng(seed)
    width = rng.uniform(20, 50)
    hump = peak(rng.uniform(100, 3000) * width, rng.uniform(4.85, 5.15), width, tail=0)
    assert verdict(hump) != "detected"


def test_a_peak_on_the_cliff_of_a_dip_is_no_negative():
    dip = 5000 * (1 - 0.5 ** (4 * ((TIME - 4.9) * 60 / 22) ** 2))
    assert verdict(dip + peak(5000)) == "inconclusive"
