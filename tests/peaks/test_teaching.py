"""A simulated laboratory teaches on one batch, and another batch is integrated its way."""

from dataclasses import replace
from math import erf, exp, log, pi, sqrt
from zlib import crc32

import numpy as np
import pytest
from pytest import approx

from pipeline import Peak
from pipeline.inputs.injection import Injection
from pipeline.inputs.profile_file import TaughtCompound
from pipeline.peaks.batch import integrate_batch
from pipeline.peaks.learn.stored import misfits
from pipeline.peaks.profile import Profile, Response
from pipeline.peaks.teach import Teacher
from pipeline.peaks.teach.area_unit import area_unit
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace
from tests.peaks.simulated import WIDTH, WIDTH_S, method

TIME, AREA = np.arange(4.2, 5.8, 0.3 / 60), 1e5
ALONE, WITH_STANDARD = method({"a": 5}), method({"a": 5}, {"s": 5.4})
LONE = [(0, 1)]
ISOMERS = [(0, 1), (1.8, 0.5)]
TRUE_SECOND = [(0, 2), (3, 1)]


class Simulated:
    """A blank, two spikes and `samples`, all with `peaks`: (widths from the first, share of the area).

    A sample is its size, or its own peaks. The whole batch has moved by `shift` minutes.
    """

    def __init__(self, peaks, samples=(1, 2), on=WITH_STANDARD, shift=0.0, wider=1.0, seed=""):
        self.method, self.shift, self.wider = on, shift, wider
        held = {"blank": 0, "spike1": 1, "spike2": 1}
        held |= {f"case{n}": sample for n, sample in enumerate(samples)}
        self.rows = [Injection(file=f, type=_type(f), sample=f) for f in held]
        self.runs = {
            file: self._run(file + seed, own if isinstance(own, list) else _times(peaks, own))
            for file, own in held.items()
        }

    def _run(self, seed, peaks):
        rng, traces = np.random.default_rng(crc32(seed.encode())), {}
        for compound in self.method.compounds:
            for number, ion in enumerate(compound.ions):
                signal = np.full(len(TIME), 20.0)
                for widths, share in peaks if compound.name == "a" else LONE:
                    time = compound.rt + self.shift + widths * WIDTH * self.wider
                    area = AREA * share / 2**number
                    signal += TruePeak(time, area, WIDTH_S * self.wider).profile(TIME)
                traces[compound.name, ion] = Trace(TIME, counted(signal, rng))
        return RunTraces(traces)

    def teach(self, share, widths=0, bounds=None, sizes=(1, 2)):
        """The laboratory's area is `share` of the first peak's, at so many `widths` from it, in
        samples that it takes to be of these `sizes`."""
        start, end = (5 + own * WIDTH for own in bounds) if bounds else (None, None)
        theirs = [
            Peak(f"case{n}", "a", "200>90", 5 + widths * WIDTH, start, end, AREA * share * size)
            for n, size in enumerate(sizes)
        ]
        return Teacher(self.rows, self.runs, self.method, theirs).teach(1)

    def integrate(self, taught=None):
        peaks = integrate_batch(self.rows, [*self.runs.values()], self.method, taught)
        return {(peak.file, peak.ion): peak for peak in peaks}


def _type(file):
    return "sample" if file.startswith("case") else file.rstrip("12")


def _times(peaks, size):
    return [(widths, share * size) for widths, share in peaks]


def share_within(widths, valley=False):
    """Of a Gaussian's area, within so many widths of its apex; less what lies under a valley line."""
    under = 2 * widths * exp(-4 * log(2) * widths**2) / sqrt(pi / (4 * log(2)))
    return erf(2 * sqrt(log(2)) * widths) - valley * under


def way(**settings):
    facts = {"name": "a", "ion": "200>90", "rt": 5, "width_s": WIDTH_S}
    return {"a": TaughtCompound(**facts | settings)}


CONVENTIONS = {
    "isomers summed": (ISOMERS, 1.5, None),
    "isomers summed, with bounds": (ISOMERS, 1.5, (-2, 4)),
    "tight, valley to valley": (LONE, share_within(1, valley=True), None),
    "tails cut off, with bounds": (LONE, share_within(0.6), (-0.6, 0.6)),
}


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize(("shift", "wider"), [(0, 1), (0.2, 1), (-0.1, 1.7), (0, 0.7)])
def test_taught_bounds_follow_a_peak_that_drifts_broadens_and_changes_size(
    convention, shift, wider
):
    peaks, share, bounds = CONVENTIONS[convention]
    taught, sizes = Simulated(peaks).teach(share, bounds=bounds).taught, (0.03, 1, 300)
    later = Simulated(peaks, sizes, shift=shift, wider=wider, seed="later").integrate(taught)
    for number, size in enumerate(sizes):
        first, second = (later[f"case{number}", ion] for ion in ("200>90", "200>60"))
        assert first.area == approx(AREA * share * size, rel=0.06)
        assert second.area / first.area == approx(0.5, rel=0.08)
        assert "off_profile" not in first.flags


def test_one_injection_may_be_broader_than_its_references():
    share = share_within(1, valley=True)
    taught, later = Simulated(LONE).teach(share).taught, Simulated(LONE)
    later.runs["case0"] = Simulated(LONE, wider=1.6).runs["case0"]
    assert later.integrate(taught)["case0", "200>90"].area == approx(AREA * share, rel=0.05)


@pytest.mark.parametrize("factor", [0.3, 0.5, 0.7, 1.25, 2])
@pytest.mark.parametrize("bounds", [None, (-2, 2)])
def test_a_factor_on_an_area_is_not_learnt(factor, bounds):
    lesson = Simulated(LONE).teach(factor, bounds=bounds)
    assert (lesson.taught, lesson.left_alone) == ({}, {"a": "areas"})


def test_areas_that_agree_already_change_nothing():
    batch = Simulated(ISOMERS)
    taught = batch.teach(1).taught
    assert taught["a"].is_automatic
    assert batch.integrate(taught) == batch.integrate()


@pytest.mark.parametrize("unit", [1, 1 / 60, 60, 1000, 1e-6])
def test_the_tables_unit_is_found_though_its_bounds_are_tight(unit):
    batch, share = Simulated(LONE), share_within(1, valley=True)
    theirs = [Peak("case0", "a", "200>90", 5, area=AREA * share * unit)]
    assert area_unit(Teacher(batch.rows, batch.runs, batch.method, theirs).ratios()) == approx(unit)


@pytest.mark.parametrize("on", [ALONE, WITH_STANDARD])
@pytest.mark.parametrize("shift", [0, 1.2 * WIDTH, 3 * WIDTH, -3 * WIDTH])
def test_the_taught_peak_is_taken_and_not_its_taller_neighbour(on, shift):
    batch = Simulated(TRUE_SECOND, on=on)
    assert batch.integrate()["case0", "200>90"].rt_min == approx(5, abs=0.01)
    lesson = batch.teach(1, widths=3)
    assert lesson.moved == {"a"}
    later = Simulated(TRUE_SECOND, (0.1, 5), on, shift, seed="later").integrate(lesson.taught)
    for file, size in (("spike1", 1), ("case0", 0.1), ("case1", 5)):
        assert later[file, "200>90"].rt_min == approx(5 + 3 * WIDTH + shift, abs=0.01)
        assert later[file, "200>90"].area == approx(AREA * size, rel=0.05)


def test_the_former_peak_does_not_stand_in_for_an_absent_analyte():
    taught = Simulated(TRUE_SECOND).teach(1, widths=3).taught
    later = Simulated(TRUE_SECOND, [[(0, 2)]], seed="later").integrate(taught)
    assert later["case0", "200>90"].area is None


def test_a_new_impurity_where_the_analyte_stood_is_not_taken_for_it():
    taught = Simulated([(-3, 0.3), (0, 1)]).teach(1).taught
    later = Simulated([(0, 1), (3, 0.05)], on=WITH_STANDARD, shift=-2 * WIDTH, seed="later")
    assert later.integrate(taught) == later.integrate()


def test_a_time_at_which_there_is_no_peak_teaches_nothing():
    lesson = Simulated(LONE).teach(1, widths=5)
    assert (lesson.taught, lesson.left_alone) == ({}, {"a": "other_peak"})


def test_a_counted_neighbour_that_towers_over_the_peak_is_cut_off_and_flagged():
    taught = Simulated([(0, 1), (2.5, 0.5)]).teach(1.5).taught
    later = Simulated([(0, 1), (2.5, 0.5)], [[(0, 0.1), (2.5, 1)]]).integrate(taught)
    assert later["case0", "200>90"].area == approx(AREA / 10, rel=0.1)
    assert "off_profile" in later["case0", "200>90"].flags


@pytest.mark.parametrize("baseline", ["automatic", "drop", "valley", "horizontal"])
def test_wide_bounds_stop_before_a_peak_that_was_not_there(baseline):
    taught = way(start_widths=5, end_widths=5, baseline=baseline)
    later = Simulated(LONE, [[(0, 1), (1.8, 1)]]).integrate(taught)
    assert later["case0", "200>90"].area == approx(AREA, rel=0.06)


@pytest.mark.parametrize("baseline", ["automatic", "drop", "valley", "horizontal"])
@pytest.mark.parametrize("widths", [0.5, 1.2, 8])
def test_no_profile_makes_a_peak_loses_one_or_silences_a_flag(baseline, widths):
    faint = [[(0, share)] for share in (2e-4, 4e-4, 8e-4, 2e-3)]
    crowded = [[(0, 0.01), (1.6, 1)], [(0, 1), (1.2, 0.6)], [(4, 1)], [(-1, 1), (0, 1), (1, 1)]]
    batch = Simulated(LONE, [0, 0, *faint, *crowded])
    before = batch.integrate()
    after = batch.integrate(way(start_widths=widths, end_widths=widths, baseline=baseline))
    assert after != before
    bounded = dict.fromkeys(
        "start_min end_min baseline_start baseline_end points area flags".split()
    )
    for key, peak in after.items():
        assert replace(peak, **bounded) == replace(before[key], **bounded)
        assert peak.area > 0 if before[key].area else peak == before[key]
        assert set(peak.flags) >= set(before[key].flags)


def test_a_spike_that_only_the_taught_bounds_take_in_is_flagged():
    batch = Simulated(LONE, [0.02])
    batch.runs["case0"].traces["a", "200>90"].intensity[TIME.searchsorted(5 + 3 * WIDTH)] += 2000
    assert "glitch" not in batch.integrate()["case0", "200>90"].flags
    assert "glitch" in batch.integrate(way(end_widths=4))["case0", "200>90"].flags


def test_a_window_that_the_method_fixes_comes_first():
    batch = Simulated(LONE, on=method({"a": 5}, integration={"window": [4.9, 5.1]}))
    assert batch.teach(0.87).left_alone == {"a": "window"}
    assert batch.integrate(way(start_widths=0.6, baseline="valley")) == batch.integrate()


def test_what_was_taught_on_another_quantifier_is_not_used():
    batch = Simulated(LONE)
    assert batch.integrate(way(ion="200>60", start_widths=0.6)) == batch.integrate()


def test_a_neighbour_on_the_other_side_is_warned_of():
    taught = Simulated([(-3, 0.3), (0, 1)]).teach(1).taught
    for offset, count in ((-3 * WIDTH, 0), (3 * WIDTH, 1)):
        profile = Profile(WIDTH, (5,), neighbours=(offset,), response=Response(1, 1, 1, 1, 0, True))
        assert len([*misfits({"a": profile}, taught, WITH_STANDARD)]) == count


def test_wide_bounds_add_no_noise_to_a_weak_peak():
    batch, taught = Simulated(LONE, [0.003] * 6), way(start_widths=6, end_widths=6, baseline="drop")
    before, after = batch.integrate(), batch.integrate(taught)
    for key in ((f"case{number}", "200>90") for number in range(6)):
        assert after[key].area == approx(before[key].area, rel=0.1)


@pytest.mark.parametrize("typed", [(10, 1, 1, 1, 1, 1), (0.1, 1, 2, 1, 1, 1)])
def test_a_few_mistyped_areas_do_not_blur_what_is_learnt(typed):
    batch, share = Simulated(LONE, [1] * 6), share_within(1, valley=True)
    taught = batch.teach(share, sizes=typed).taught
    assert batch.integrate(taught)["case0", "200>90"].area == approx(AREA * share, rel=0.025)


def test_one_injection_teaches_only_what_it_plainly_needs():
    batch, slight = Simulated(LONE), share_within(1.15, valley=True)
    assert not batch.teach(slight).taught["a"].is_automatic
    assert batch.teach(slight, sizes=[1]).taught["a"].is_automatic
    assert batch.teach(share_within(0.5), bounds=(-0.5, 0.5), sizes=[1]).left_alone == {
        "a": "areas"
    }
    assert Simulated(ISOMERS).teach(1.5, sizes=[1]).taught["a"].counted


def test_a_bound_that_was_taught_at_the_foot_does_not_cut_a_long_tail_in_silence():
    taught = Simulated(LONE).teach(share_within(1.15, valley=True)).taught
    tailing = [(0, 1), (0.6, 0.5), (1.2, 0.3), (1.8, 0.15)]
    later = Simulated(LONE, [tailing, 1])
    before, after = later.integrate(), later.integrate(taught)
    assert after["case0", "200>90"].area == before["case0", "200>90"].area
    assert ["off_profile" in after[f"case{n}", "200>90"].flags for n in (0, 1)] == [True, False]


def test_a_bound_is_not_drawn_up_the_flank_to_mimic_a_small_factor():
    lesson = Simulated(LONE).teach(0.87, bounds=(-1.45, 1.45))
    assert (lesson.taught, lesson.left_alone) == ({}, {"a": "areas"})
