"""Simulated peaks on humps, dips and steps."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import backgrounds
from pipeline.simulate.shapes import TruePeak
from tests.peaks.test_integration import HEIGHT, PEAK, STANDARD, TIME, integrate, noise

WIDTHS = (TIME - 5) * 12
SIGNAL = PEAK.profile(TIME) + noise()


def hump(width, centre=0):
    return HEIGHT * 0.5 ** (4 * ((WIDTHS - centre) / width) ** 2)


GENTLE = {
    "a low hump under it": 0.1 * hump(8),
    "the flank of a dip": 0.5 * (HEIGHT - hump(12, 5)),
    "a step up": 0.5 * HEIGHT * (1 + np.tanh(WIDTHS / 4)),
    "a step down": 0.5 * HEIGHT * (1 - np.tanh(WIDTHS / 4)),
}


@pytest.mark.parametrize("name", GENTLE)
def test_a_peak_stands_on_its_own_feet(name):
    (peak,) = integrate(SIGNAL + GENTLE[name], reference=STANDARD)
    assert peak.area == approx(PEAK.area, rel=0.07)
    assert peak.flags == () or peak.flags == ("noise_estimated",)


@pytest.mark.parametrize("under", [hump(6), HEIGHT - hump(6)], ids=["hump", "dip"])
def test_a_sharply_curved_background_is_flagged(under):
    (peak,) = integrate(SIGNAL + under, reference=STANDARD)
    assert {"uneven_baseline", "hump"} & set(peak.flags)


def test_a_hump_in_the_qualifier_leaves_the_ratio_and_the_bounds():
    first, second = integrate([SIGNAL, SIGNAL / 2 + 0.1 * hump(10)], reference=STANDARD)
    assert second.area / first.area == approx(0.5, rel=0.07)
    assert (first.start_min, first.end_min) == (second.start_min, second.end_min)


def test_a_fixed_window_keeps_its_bounds_on_a_hump():
    (peak,) = integrate(SIGNAL + 0.2 * hump(10), reference=STANDARD, window=[4.85, 5.15])
    assert (peak.start_min, peak.end_min) == approx((4.85, 5.15), abs=0.003)
    assert peak.area == approx(PEAK.area, rel=0.08)


@pytest.mark.parametrize(
    ("width", "size", "flags"),
    [(1.4, 1, ()), (2, 1, ("broad",)), (4, 1, ("hump",)), (4, 50, ("broad",))],
)
def test_a_wide_peak_is_whole_and_flagged(width, size, flags):
    truth = TruePeak(5, size * PEAK.area, width * PEAK.width_s)
    (peak,) = integrate(truth.profile(TIME) + noise(), reference=STANDARD)
    assert peak.area == approx(truth.area, rel=0.02)
    assert peak.flags == flags


@pytest.mark.parametrize("background", backgrounds.BACKGROUNDS)
def test_a_wrong_area_seldom_goes_unflagged(background):
    cases = [case for seed in range(12) for case in backgrounds.simulate(seed, background)]
    within_a_tenth, wrong_and_unflagged = backgrounds.our_figures(cases)
    assert within_a_tenth > 45
    assert wrong_and_unflagged < 8


@pytest.mark.parametrize("seed", range(8))
def test_a_window_full_of_peaks_is_no_noise(seed):
    rng = np.random.default_rng(seed)
    places = np.cumsum(rng.uniform(2.3, 2.8, (2, 5)), axis=1) * [[-1], [1]]
    others = sum(rng.uniform(0.2, 2) * hump(1, place) for place in places.ravel())
    (peak,) = integrate(SIGNAL + others, reference=STANDARD)
    assert peak.area == approx(PEAK.area, rel=0.2)  # no trough reaches the true baseline
