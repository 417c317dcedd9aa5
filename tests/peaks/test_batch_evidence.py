"""What the rest of a simulated batch teaches about one injection."""

import numpy as np
import pytest
from pytest import approx

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace

TIME = np.arange(7, 9, 0.3 / 60)
WIDTH = 3 / 60
HEAD = {
    "name": "m",
    "rules": "ga-t-1900",
    "separation": "lc",
    "detection": "msms",
    "unit": "x",
}


def integrate(references, samples, labelled=False, rt=8):
    """Each injection is {widths after 8 min: area}. Gives the samples' peaks."""
    analyte = {"name": "a", "rt": rt, "ions": ["300>200"]}
    method = dict(HEAD)
    if labelled:
        analyte["internal_standard"] = "s"
        method["internal_standards"] = [{"name": "s", "rt": rt, "ions": ["305>205"]}]
    rng = np.random.default_rng(3)

    def trace(peaks):
        each = [TruePeak(8 + at * WIDTH, area, 3).profile(TIME) for at, area in peaks.items()]
        return Trace(TIME, counted(sum(each) + 20, rng))

    kinds = ["standard"] * len(references) + ["sample"] * len(samples)
    rows = [Injection(file=str(n), type=kind, sample=str(n)) for n, kind in enumerate(kinds)]
    runs = [
        RunTraces({("a", "300>200"): trace(peaks), ("s", "305>205"): trace({0: 1e4})})
        for peaks in (*references, *samples)
    ]
    peaks = integrate_batch(rows, runs, Method.model_validate(method | {"analytes": [analyte]}))
    return [peak for peak in peaks if peak.analyte == "a"][len(references) :]


def test_a_lone_peak_that_nothing_shows_to_be_another_is_taken_with_a_flag():
    (peak,) = integrate([{0: 1e4}] * 3, [{2.5: 5e4}])
    assert (peak.area, peak.flags) == (approx(5e4, rel=0.05), ("shifted",))


def test_a_peak_apart_from_the_labelled_standard_does_not_stand_in():
    (peak,) = integrate([{0: 1e4}] * 3, [{2.5: 5e4}], labelled=True)
    assert (peak.area, peak.nearby_area) == (None, approx(5e4, rel=0.2))


@pytest.mark.parametrize("apart", [-0.7, 0.7])
@pytest.mark.parametrize("moved", ["target", "neighbour"])
def test_peaks_need_not_keep_their_distance(apart, moved):
    sample = {apart: 1e4, -4: 3e4} if moved == "target" else {0: 1e4, apart - 4: 3e4}
    (peak,) = integrate([{0: 1e4, -4: 3e4}] * 3, [sample])
    assert peak.area == approx(1e4, rel=0.05)


def test_a_clear_small_peak_on_time_is_never_passed_over_in_silence():
    pattern = {0: 1e4, 4: 3e6}
    (peak,) = integrate([pattern] * 3, [pattern])
    assert peak.area == approx(1e4, rel=0.05) or "ambiguous" in peak.flags


def test_a_time_given_to_one_decimal_is_enough_with_no_reference():
    time = 1.05 + np.arange(-0.3, 0.3, 0.2 / 60)
    signal = counted(TruePeak(1.05, 1e4, 1).profile(time) + 20, np.random.default_rng(0))
    method = dict(HEAD)
    method["analytes"] = [{"name": "a", "rt": 1.0, "ions": ["300>200"]}]
    (peak,) = integrate_batch(
        [Injection(file="s", type="sample", sample="s")],
        [RunTraces({("a", "300>200"): Trace(time, signal)})],
        Method.model_validate(method),
    )
    assert peak.area == approx(1e4, rel=0.05)


def test_a_well_parted_neighbour_is_no_doubt():
    (peak,) = integrate([{0: 1e4}] * 3, [{0: 1e4, 3.5: 5e4}], labelled=True)
    assert (peak.area, peak.flags) == (approx(1e4, rel=0.05), ())


def test_with_nothing_to_show_the_drift_a_lone_peak_may_be_the_compound():
    references, samples = [{0: 1e4, 2.5: 1e4}] * 3, [{0: 1e4}] * 3 + [{2.5: 1e4}]
    assert "like_neighbour" in integrate(references, samples)[-1].flags
    assert integrate(references, samples, labelled=True)[-1].flags == ()


@pytest.mark.parametrize(("own", "at", "other"), [(300, -1.1, 2000), (600, -1.25, 1000)])
def test_a_peak_that_is_lost_on_a_neighbours_flank_leaves_a_flag(own, at, other):
    references = [{0: own, -1.7: own}] * 3
    (hidden,) = integrate(references, [{0: own, at: other}], labelled=True)
    (absent,) = integrate(references, [{-1.7: other}], labelled=True)
    assert hidden.area or "obscured" in hidden.flags
    assert (absent.area, absent.flags) == (None, ())


@pytest.mark.parametrize(("at", "other"), [(-1.3, 8000), (-1.4, 2000)])
def test_a_compound_that_is_a_bump_in_every_reference_does_not_lose_in_silence(at, other):
    pattern = {0: other / 8, at: other}
    (peak,) = integrate([pattern] * 6, [pattern])
    assert abs(peak.rt_min - 8) < WIDTH / 2 or {"ambiguous", "fused"} & set(peak.flags)


def test_a_row_of_fused_peaks_is_no_hump():
    row = {0: 1e5, -1.3: 4e5, -2.8: 6e4, 2: 2e5}
    (peak,) = integrate([{0: 1e5}] * 2, [row], labelled=True)
    assert peak.area == approx(1e5, rel=0.2)
