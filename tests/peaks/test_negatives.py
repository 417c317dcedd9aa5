"""The second look at the raw signal, and unexpected peaks. The batches are simulated."""

import ast
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from pipeline import Peak
from pipeline.peaks import flag, raw_signal
from pipeline.peaks.pick import Pick, Picker
from pipeline.traces import Trace
from tests.bench import check, codes
from tests.peaks.simulated import CONTROL, WIDTH, judge, judge_one, method, peak, run

LABELLED, SINGLE = (method({"a": 6}, {"a-d3": 6}, single) for single in (False, True))
ALONE = method({"a": 6})
OFF = 6 + 2.4 * WIDTH  # 2 % late: inside the standard's window


@pytest.mark.parametrize(
    ("area", "verdict"), [(CONTROL, "inconclusive"), (CONTROL / 10, "not_detected")]
)
def test_a_picker_that_sees_nothing_gives_no_negative_above_the_floor(monkeypatch, area, verdict):
    sighted = Picker.picks

    def blind(self):
        pairs = zip(self.targets, sighted(self), strict=True)
        return [own if t.added else Pick(None, own.expected, own.sd) for t, own in pairs]

    monkeypatch.setattr(Picker, "picks", blind)
    monkeypatch.setattr(flag, "flags_of_absence", lambda *_: [])
    result = judge_one(LABELLED, {"a": [peak(6, area)]}).result()
    assert result.verdict == verdict
    assert check(result, "raw_signal").passed is (verdict == "not_detected")


def test_the_second_look_shares_no_code_with_the_picker():
    tree = ast.parse(Path(raw_signal.__file__).read_text(encoding="utf-8"))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if "pipeline" in name} == {
        "pipeline.peak_table",
        "pipeline.traces",
    }


def test_an_unexpected_peak_with_the_right_ratios_is_inconclusive():
    result = judge_one(LABELLED, {"a": [peak(OFF)]}).result()
    assert (result.verdict, "unexpected_match" in codes(result)) == ("inconclusive", True)


@pytest.mark.parametrize(("chosen", "qualifier"), [(LABELLED, 1.5), (SINGLE, 0.5)])
def test_any_other_leaves_the_negative_and_is_raised_once(chosen, qualifier):
    samples = {name: run(chosen, name, {"a": [peak(OFF, qualifier=qualifier)]}) for name in "xyz"}
    judged = judge(chosen, samples)
    for name in samples:
        result = judged.result(name)
        assert (result.verdict, "unexpected_peak" in codes(result)) == ("not_detected", True)
    assert [item.reason.code for item in judged.evaluation.attention] == ["unexpected_peak"]


def test_where_nothing_shows_the_drift_no_peak_is_unexpected():
    assert judge_one(ALONE, {"a": [peak(OFF)]}).result().verdict == "detected"


def test_a_neighbour_that_the_references_show_is_no_doubt():
    judged = judge_one(LABELLED, {"a": [peak(OFF)]}, in_spike={"a": [peak(OFF)]})
    assert (judged.result().verdict, judged.evaluation.attention) == ("not_detected", ())


@pytest.mark.parametrize("chosen", [LABELLED, ALONE])
@pytest.mark.parametrize("size", [0.01, 1, 3])
def test_an_analyte_that_drifts_with_its_neighbour_into_that_ones_place_is_found(chosen, size):
    other = {"a": [peak(OFF, size * CONTROL, 0)]}
    judged = judge_one(chosen, {"a": [peak(6), *other["a"]]}, other, shift=OFF - 6)
    assert judged.result().verdict == "detected"
    assert judged.peaks()[0].area == approx(CONTROL, rel=0.05)


def test_one_that_drifts_there_alone_is_no_negative():
    matrix = {"a": [peak(OFF, qualifier=0)]}
    assert judge_one(ALONE, {"a": [peak(OFF)]}, matrix).result().verdict == "inconclusive"
    assert judge_one(ALONE, matrix, matrix).result().verdict == "not_detected"


def test_one_peak_is_not_two_isomers():
    pair = method({"a": 6, "b": 6.25}, ions=["200>90", "200>60"])
    in_spike = {"a": [peak(6.25)], "b": [peak(6)]}
    verdicts = judge_one(pair, {"a": [peak(6.125)], "b": [peak(6.125)]}, None, in_spike).verdicts()
    assert verdicts == {"a": "inconclusive", "b": "inconclusive"}


def test_a_trace_that_ends_before_the_aligned_time_is_no_negative():
    late = run(LABELLED, "case", {"a": [peak(6)]}, shift=0.13)
    for ion in LABELLED.analytes[0].ions:
        whole = late.traces["a", ion]
        kept = whole.time_min < 6.02
        late.traces["a", ion] = Trace(whole.time_min[kept], whole.intensity[kept])
    assert judge(LABELLED, {"case": late}).result().verdict == "inconclusive"


@pytest.mark.parametrize(("early", "late"), [(1.1, 0.9), (0.9, 1.1), (0.2, 1.8), (0, 2)])
def test_a_fixed_window_sums_its_isomers(early, late):
    summing = method({"a": 6}, {"a-d3": 6}, integration={"window": [5.85, 6.35]})
    peaks = {"a": [peak(6, early * CONTROL), peak(6.2, late * CONTROL)]}
    judged = judge_one(summing, peaks, in_spike={"a": [peak(6.2)]})
    assert judged.peaks()[0].area == approx(2 * CONTROL, rel=0.03)
    assert judged.result().verdict == ("detected" if early else "inconclusive")


def test_the_nearby_peak_of_an_older_table_is_still_weighed():
    def as_before(peaks):
        older = {"nearby_rt_min": 6.1, "flags": ("peak_nearby",)}
        return [
            replace(Peak(p.file, p.analyte, p.ion), nearby_area=CONTROL, **older)
            if (p.file, p.analyte) == ("case", "a")
            else p
            for p in peaks
        ]

    judged = judge(LABELLED, {"case": run(LABELLED, "case", {})}, edit=as_before)
    assert judged.result().verdict == "inconclusive"
