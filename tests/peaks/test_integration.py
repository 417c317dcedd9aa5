"""Simulated traces with known truth."""

from math import isfinite

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmarks import crowded, noise_only
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace

TIME = np.arange(4, 6, 0.25 / 60)
PEAK = TruePeak(5, 10_000, 5)
HEIGHT = PEAK.profile(TIME).max()


def noise(sd=1.0, seed=0, time=TIME):
    return np.random.default_rng(seed).normal(0, sd, len(time))


def integrate(signal, time=TIME, reference=None, analytes=None, **settings):
    """The peaks of one sample. `signal` is one trace, or one for each ion."""
    signals = signal if isinstance(signal, list) else [signal]
    ions = ["300>200", "300>100"][: len(signals)]
    analytes = [
        {"name": name, "rt": rt, "ions": ions} for name, rt in (analytes or {"a": 5}).items()
    ]
    head = {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms", "unit": "x"}
    method = Method.model_validate(head | {"analytes": analytes, "integration": settings})
    runs = {"sample": signals} | (
        {} if reference is None else {"standard": [reference] * len(ions)}
    )
    traces = [
        RunTraces(
            {
                (a["name"], i): Trace(time, y)
                for a in analytes
                for i, y in zip(ions, ys, strict=True)
            }
        )
        for ys in runs.values()
    ]
    rows = [Injection(file=kind, type=kind, sample=kind) for kind in runs]
    return [peak for peak in integrate_batch(rows, traces, method) if peak.file == "sample"]


STANDARD = PEAK.profile(TIME) + noise(seed=99)


@pytest.mark.parametrize("width", [0.7, 5, 30])
@pytest.mark.parametrize("points", [5, 30, 500])
@pytest.mark.parametrize("tail", [0, 1.5, -1])
def test_any_width_sampling_and_shape(width, points, tail):
    time, truth = (
        10 + np.arange(-12, 12, 2.5 / points) * width / 60,
        TruePeak(10, 1000 * width, width, tail),
    )
    (peak,) = integrate(truth.profile(time) + 50 + noise(time=time), time, analytes={"a": 10})
    assert peak.area == approx(truth.area, rel=0.02)
    assert peak.rt_min == approx(10, abs=0.2 * width / 60)


@pytest.mark.parametrize(
    "baseline",
    [0 * TIME, 200 * (TIME - 4) + noise(), 80 * np.sin(2 * TIME) + noise(), noise() - 500],
    ids=["noise-free", "sloping", "curved", "negative"],
)
def test_baselines(baseline):
    (peak,) = integrate(PEAK.profile(TIME) + baseline)
    assert peak.area == approx(PEAK.area, rel=0.015)
    assert isfinite(peak.sn)


@pytest.mark.parametrize(("centre", "error"), [(4.55, 0.2), (4.7, 0.1), (5, 0.06), (5.3, 0.1)])
def test_a_broad_hump_is_baseline(centre, error):
    signal = PEAK.profile(TIME) + TruePeak(centre, 60_000, 70).profile(TIME) + noise()
    assert integrate(signal, reference=STANDARD)[0].area == approx(PEAK.area, rel=error)


def test_a_tail_that_is_longer_than_the_references_stays_with_its_peak():
    truth = TruePeak(5, 10_000, 5, 1.5)
    (peak,) = integrate(truth.profile(TIME) + noise(), reference=STANDARD)
    assert peak.area == approx(truth.area, rel=0.1)


def test_a_small_neighbour_on_the_tail_is_left_out():
    ledge = TruePeak(5 + 1.9 * 5 / 60, 2200, 8).profile(TIME)
    (peak,) = integrate(PEAK.profile(TIME) + ledge + noise(10))
    assert peak.area == approx(PEAK.area, rel=0.1)


def test_uneven_sampling():
    time = 4 + np.cumsum(np.random.default_rng(1).uniform(0.05, 1, 230)) / 60
    (peak,) = integrate(PEAK.profile(time) + noise(time=time), time)
    assert peak.area == approx(PEAK.area, rel=0.015)


def test_a_jagged_top_is_one_peak():
    (peak,) = integrate(counted(PEAK.profile(TIME) * (1 + noise(0.2)), np.random.default_rng(2)))
    assert peak.area == approx(PEAK.area, rel=0.1)


def test_shape_figures():
    neighbour = TruePeak(5 + 2 * 1.7 * 5 / 60, 10_000, 5)
    (peak,) = integrate(PEAK.profile(TIME) + neighbour.profile(TIME) + noise(), reference=STANDARD)
    assert (peak.width_s, peak.tailing, peak.resolution) == approx((5, 1, 2), rel=0.06)


@given(offset=st.floats(-1e4, 1e7), scale=st.floats(1e-3, 1e6), seed=st.integers(0, 99))
def test_offset_and_gain_change_neither_sn_nor_relative_area(offset, scale, seed):
    signal = PEAK.profile(TIME) + noise(30, seed)
    (plain,), (moved,) = integrate(signal), integrate((signal + offset) * scale)
    assert (moved.sn, moved.area / scale) == approx((plain.sn, plain.area), rel=1e-3)


def test_the_three_definitions_of_sn():
    # A ripple from −10 to 10 on a slope: h is 20, and its RMS 10.
    signal = PEAK.profile(TIME) + 10.0 * (-1) ** np.arange(len(TIME)) + 100 * TIME
    for definition, expected in (("2H/h", HEIGHT / 10), ("H/h", HEIGHT / 20), ("rms", HEIGHT / 10)):
        (peak,) = integrate(signal, sn_definition=definition)
        assert (peak.sn, peak.sn_definition) == (approx(expected, rel=0.08), definition)
        assert peak.noise_end_min <= peak.start_min or peak.noise_start_min >= peak.end_min


def test_on_exact_zeros_sn_is_a_bound():
    (peak,) = integrate(40 * np.round(PEAK.profile(TIME) / 40))
    assert "sn_bound" in peak.flags
    assert peak.sn == approx(2 * HEIGHT / 40, rel=0.05)


@pytest.mark.parametrize("baseline", [0 * TIME, noise()])
@pytest.mark.parametrize("reference", [STANDARD, None])
def test_a_lone_spike_is_no_peak(baseline, reference):
    (peak,) = integrate(baseline + 5000.0 * (np.arange(len(TIME)) == 240), reference=reference)
    assert peak.area is None


@pytest.mark.parametrize(("settings", "bias"), [({}, 0.2), ({"baseline_depth": 0}, 0.07)])
def test_a_weak_peak_is_found(settings, bias):
    # A height of 12 standard deviations is an S/N near 5.
    peaks = [
        integrate(PEAK.profile(TIME) + noise(HEIGHT / 12, seed), reference=STANDARD, **settings)[0]
        for seed in range(30)
    ]
    assert all(peak.sn >= 3 for peak in peaks)
    assert np.median([peak.area for peak in peaks]) == approx(PEAK.area, rel=bias)


def test_a_blip_on_time_does_not_beat_the_true_peak_a_few_seconds_off():
    signal = (
        TruePeak(5.1, 10_000, 5).profile(TIME) + TruePeak(4.99, 20, 0.8).profile(TIME) + noise(3)
    )
    assert integrate(signal, reference=STANDARD)[0].rt_min == approx(5.1, abs=0.01)


def test_a_lone_clear_peak_is_not_lost_where_nothing_shows_the_drift():
    (peak,) = integrate(TruePeak(5.3, 1e6, 5).profile(TIME) + noise(), reference=STANDARD)
    assert (peak.area, peak.flags) == (approx(1e6, rel=0.01), ("shifted",))


def test_two_analytes_share_one_trace():
    signal = PEAK.profile(TIME) + TruePeak(5.2, 50_000, 5).profile(TIME) + noise()
    peaks = integrate(signal, analytes={"a": 5.04, "b": 5.23})
    assert [peak.area for peak in peaks] == approx([10_000, 50_000], rel=0.02)


def test_the_ions_share_bounds_and_an_interference_is_not_trimmed_away():
    qualifier = 0.4 * PEAK.profile(TIME) + TruePeak(5.02, 4000, 5).profile(TIME) + noise(seed=1)
    first, second = integrate([PEAK.profile(TIME) + noise(), qualifier], reference=STANDARD)
    assert (first.start_min, first.end_min) == (second.start_min, second.end_min)
    assert second.area / first.area == approx(0.8, rel=0.05)


@pytest.mark.parametrize(
    ("flag", "time", "signal"),
    [
        ("saturated", TIME, np.minimum(20 * PEAK.profile(TIME) + noise(), 6 * HEIGHT)),
        ("truncated", TIME[:250], (PEAK.profile(TIME) + noise())[:250]),
        ("fused", TIME, PEAK.profile(TIME) + TruePeak(5.13, 10_000, 5).profile(TIME) + noise()),
        ("few_points", TIME[::14], (PEAK.profile(TIME) + noise())[::14]),
        (
            "ambiguous",
            TIME,
            sum(TruePeak(rt, 1e4, 5).profile(TIME) for rt in (4.92, 5.08)) + noise(),
        ),
    ],
)
def test_flags(flag, time, signal):
    assert flag in integrate(signal, time)[0].flags
    assert flag not in integrate(PEAK.profile(TIME) + noise())[0].flags


def test_a_fixed_window():
    (peak,) = integrate(PEAK.profile(TIME) + noise(), window=(4.8, 5.3))
    assert (peak.start_min, peak.end_min) == approx((4.8, 5.3), abs=0.005)
    assert peak.area == approx(PEAK.area, rel=0.01)


@pytest.mark.parametrize("parent", [(4.7, 1e5), (4.7, 5e5), (4.6, 1e6), (5.3, 3e5)])
def test_a_rider_is_found_and_a_skim_leaves_out_the_tail_under_it(parent):
    tail = TruePeak(*parent, 5, 3 if parent[0] < 5 else -3).profile(TIME)
    signal = tail + PEAK.profile(TIME) + noise()
    skimmed, dropped, default = (
        integrate(signal, reference=STANDARD, shoulders=way)[0] for way in ("skim", "drop", None)
    )
    assert dropped.area > 1.1 * PEAK.area
    assert skimmed.area < dropped.area
    assert skimmed.area == approx(PEAK.area, rel=0.35)
    assert PEAK.area * 0.8 < default.area <= dropped.area
    assert "fused" in default.flags


@pytest.mark.parametrize("parent", [(4.84, 1e5), (5.16, 1e5), (5.2, 3e6)])
def test_on_a_steep_flank_a_drop_line_is_kept(parent):
    signal = TruePeak(*parent, 5).profile(TIME) + PEAK.profile(TIME) + noise()
    (peak,) = integrate(signal, reference=STANDARD)
    assert "skimmed" not in peak.flags
    assert peak.area == approx(PEAK.area, rel=0.06)


@pytest.mark.parametrize("other", [4.84, 5.18])
def test_a_fused_peak_that_is_wider_than_its_reference_is_no_rider(other):
    peaks = TruePeak(5, 10_000, 7, 0.5), TruePeak(other, 25_000, 7, 0.5)
    (peak,) = integrate(sum(p.profile(TIME) for p in peaks) + noise(), reference=STANDARD)
    assert peak.area == approx(10_000, rel=0.15)


def test_a_peak_that_is_cut_on_both_sides_is_flagged():
    near = np.abs(TIME - 5) < 0.07
    (peak,) = integrate(STANDARD[near], TIME[near], reference=STANDARD[near])
    assert "truncated" in peak.flags


def test_crowded_traces():
    right, error = crowded.our_figures(
        [case for seed in range(60) for case in crowded.simulate(seed)]
    )
    assert right >= 99.5
    assert error <= 3


@pytest.mark.parametrize("kind", noise_only.KINDS)
def test_noise_is_never_detected(kind):
    verdicts = noise_only.simulate(kind, 11, 15)[0]
    assert verdicts["detected"] == 0
    assert verdicts["not_detected"] >= 297


@given(st.lists(st.sampled_from([0.0, 0.0, 1.0, -3.0, 40.0, 1e9]), min_size=4, max_size=60))
def test_any_trace_gives_finite_figures_or_no_peak(values):
    peaks = integrate(np.array(values), np.linspace(4.9, 5.1, len(values)))
    assert all(
        p.area is None or (p.area > 0 and isfinite(p.sn) and p.start_min < p.end_min) for p in peaks
    )
