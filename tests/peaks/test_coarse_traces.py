"""A trace with too few points to show a peak proves no absence."""

import pytest

from pipeline.traces import RunTraces, Trace
from tests.peaks.simulated import judge, method, peak, run

METHOD, APEX = method({"a": 5}, {"s": 5.4}), 160  # ten points lie in a width
QUANTIFIER, QUALIFIER = "200>90", "200>60"


def thinned(peaks, step, off_apex=0, ions=(QUANTIFIER, QUALIFIER)):
    kept = slice((APEX + off_apex) % step, None, step)
    return RunTraces(
        {
            key: Trace(own.time_min[kept], own.intensity[kept]) if key[1] in ions else own
            for key, own in run(METHOD, "case", {"a": peaks}).traces.items()
        }
    )


@pytest.mark.parametrize("ions", [(QUANTIFIER, QUALIFIER), (QUANTIFIER,), (QUALIFIER,)])
def test_a_coarse_trace_of_a_true_peak_gives_no_negative(ions):
    samples = {
        f"{step} {off} {area}": thinned([peak(5, area)], step, off, ions)
        for step in (5, 7, 8, 10, 20, 70, 110)
        for off in (0, step // 2)
        for area in (3000, 100_000)
    }
    judged = judge(METHOD, samples)
    assert [name for name in samples if judged.result(name).verdict == "not_detected"] == []


def test_a_negative_stands_where_the_quantifier_has_points_enough():
    samples = {"sparse": thinned([], 5), "qualifier": thinned([], 70, ions=[QUALIFIER])}
    judged = judge(METHOD, samples)
    assert [judged.result(name).verdict for name in samples] == ["not_detected"] * 2
