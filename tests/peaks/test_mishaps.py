"""Simulated spikes, gaps and noise."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

from benchmarks import mishaps
from tests.peaks.test_integration import HEIGHT, PEAK, STANDARD, TIME, integrate, noise
from tests.peaks.test_to_verdict import TIME as VERDICT_TIME
from tests.peaks.test_to_verdict import peak as simulated
from tests.peaks.test_to_verdict import verdict

SIGNAL = PEAK.profile(TIME) + noise()
STEP_S = 60 * (TIME[1] - TIME[0])


def spike(time, height):
    return height * (np.arange(len(TIME)) == np.abs(TIME - time).argmin())


@pytest.mark.parametrize("time", [4.9, 5, 5.04])
def test_a_spike_stays_in_the_area_and_out_of_the_height(time):
    (peak,) = integrate(SIGNAL + spike(time, 15 * HEIGHT), reference=STANDARD)
    assert (peak.rt_min, peak.height) == approx((5, HEIGHT), rel=0.01)
    assert peak.area == approx(PEAK.area + 15 * HEIGHT * STEP_S, rel=0.01)
    assert peak.flags == ("glitch",)


def test_a_spike_beside_the_peak_changes_nothing():
    (clean,) = integrate(SIGNAL, reference=STANDARD)
    (peak,) = integrate(SIGNAL + spike(4.7, 15 * HEIGHT), reference=STANDARD)
    assert peak.area == approx(PEAK.area, rel=0.01)
    assert peak.sn == approx(clean.sn, rel=0.3)
    assert peak.flags == ()


def test_a_dropout_on_the_top_is_flagged():
    time = np.arange(4, 6, 0.5 / 60)
    whole = PEAK.profile(time) + noise(time=time)
    (peak,) = integrate(np.where(whole == whole.max(), 0, whole), time, reference=whole)
    assert peak.flags == ("glitch",)


@pytest.mark.parametrize(("gap", "flags"), [((5.02, 5.13), ("gap",)), ((5.3, 5.6), ())])
def test_missing_points_are_flagged_where_they_matter(gap, flags):
    kept = (gap[0] > TIME) | (gap[1] < TIME)
    (peak,) = integrate(SIGNAL[kept], TIME[kept], reference=STANDARD[kept])
    assert peak.flags == flags


def test_noise_that_would_hide_the_lowest_control_gives_no_negative_and_no_clean_blank():
    quiet, loud = (np.abs(noise(sd, time=VERDICT_TIME)) for sd in (20, 2000))
    assert verdict(quiet) == "not_detected"
    assert verdict(loud) == "inconclusive"
    assert verdict(simulated(50_000), blank=loud) == "inconclusive"


@pytest.mark.parametrize("mishap", mishaps.MISHAPS)
def test_no_mishap_gives_a_wrong_negative_and_only_a_burst_a_positive(mishap):
    counts = sum((mishaps.simulate(seed, mishap) for seed in range(10)), Counter())
    assert counts[True, "not_detected"] == 0
    assert counts[False, "detected"] <= (2 if mishap == "burst" else 0)
    assert counts[True, "detected"] >= 8
    assert counts[False, "not_detected"] >= 8


def test_a_clear_maximum_that_loses_its_area_to_a_step_is_no_negative():
    assert mishaps.simulate(206, "step")[True, "not_detected"] == 0
