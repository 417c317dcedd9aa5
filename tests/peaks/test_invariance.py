"""What must not change a verdict. The batches are simulated."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.peaks.simulated import CONTROL, WIDTH, judge, judge_one, method, peak, run

TIMES = {"a": 4.0, "b": 5.5, "c": 7.0}
METHODS = {
    "labelled": method(TIMES, {"a-d3": 4.0}),
    "unrelated standard": method(TIMES, {"s": 6.2}),
    "no standard": method(TIMES),
}
quick = settings(max_examples=12, deadline=None, derandomize=True)
each_method = pytest.mark.parametrize("name", METHODS)
levels = st.fixed_dictionaries({name: st.sampled_from([0, 0.7, 3, 40]) for name in TIMES})


def peaks_at(levels):
    return {
        name: [peak(TIMES[name], CONTROL * level)] * (level > 0) for name, level in levels.items()
    }


def truth(levels):
    return {name: "detected" if level else "not_detected" for name, level in levels.items()}


@each_method
@quick
@given(levels=levels, share=st.floats(-0.022, 0.022), stretched=st.booleans())
def test_moving_a_whole_injection_inside_the_tolerance(name, levels, share, stretched):
    moved = {"stretch": 1 + share} if stretched else {"shift": 4 * share}
    assert judge_one(METHODS[name], peaks_at(levels), **moved).verdicts() == truth(levels)


@each_method
@quick
@given(levels=levels, gain=st.floats(0.6, 1.7))
def test_scaling_its_intensities(name, levels, gain):
    assert judge_one(METHODS[name], peaks_at(levels), gain=gain).verdicts() == truth(levels)


@each_method
@quick
@given(
    levels=levels,
    side=st.sampled_from([-2, 2]),
    size=st.floats(0.01, 0.1),
    qualifier=st.floats(0, 1),
)
def test_adding_a_small_peak_two_widths_away(name, levels, side, size, qualifier):
    peaks = peaks_at(levels)
    for analyte, level in levels.items():
        small = peak(TIMES[analyte] + side * WIDTH, size * CONTROL * (level or 1), qualifier)
        peaks[analyte] = [*peaks[analyte], small]
    assert judge_one(METHODS[name], peaks).verdicts() == truth(levels)


@each_method
@quick
@given(own=levels, others=st.lists(levels, min_size=1, max_size=3), place=st.integers(0, 3))
def test_other_cases_change_no_peak(name, own, others, place):
    chosen = METHODS[name]
    runs = [
        (
            f"other{n}",
            run(chosen, f"other{n}", peaks_at(other) | {"b": [peak(5.6, 1e5)]}, shift=0.05),
        )
        for n, other in enumerate(others)
    ]
    case = ("case", run(chosen, "case", peaks_at(own)))
    runs.insert(place, case)
    assert judge(chosen, dict(runs)).peaks() == judge(chosen, dict([case])).peaks()


@pytest.mark.parametrize("standards", [None, {"s": 5.1}])
@pytest.mark.parametrize("seed", range(3))
def test_matrix_peaks_in_a_screening_batch_invent_no_drift(seed, standards):
    rng = np.random.default_rng(seed)
    times = {f"a{n}": time for n, time in enumerate(np.sort(rng.uniform(2, 9, 20)).tolist())}
    matrix = {
        name: [
            peak(
                time + rng.choice([-1, 1]) * rng.uniform(2, 6) * WIDTH,
                10 ** rng.uniform(3, 5),
                rng.choice([0, 0.05, 1.5]),
            )
        ]
        for name, time in times.items()
    }
    held = {name: n % 7 == 0 for n, name in enumerate(times)}
    peaks = {name: matrix[name] + [peak(time)] * held[name] for name, time in times.items()}
    assert judge_one(method(times, standards), peaks, matrix).verdicts() == truth(held)
