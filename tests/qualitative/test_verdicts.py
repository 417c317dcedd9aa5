"""Each row of the verdict table in docs/rules.md."""

from dataclasses import replace

import pytest

from pipeline import evaluate
from tests.bench import RT, check, codes, controls, row, sample, without

POSITIVE = (900, 360)
CURVE = [row(f"cal{c}", "calibrator", 90 * c, 36 * c, concentration=c) for c in (2, 5, 10, 20, 50)]


def test_all_criteria_and_controls_met(bench):
    result = bench.judge([*controls(), sample(*POSITIVE)])
    assert result.verdict == "detected"
    assert all(c.clause.standard and c.clause.number for c in result.checks)


def test_under_the_lod_is_detected_and_flagged(bench):
    result = bench.judge([*controls(), sample(90, 36)], analyte={"lod": 2})
    assert result.verdict == "detected"
    assert "under_lod" in codes(result)


@pytest.mark.parametrize(
    ("level", "verdict"), [(7.99, "not_detected"), (8, "detected"), (8.01, "detected")]
)
def test_cutoff(bench, level, verdict):
    result = bench.judge(
        [*CURVE, *controls(), sample(90 * level, 36 * level)], analyte={"cutoff": 8}
    )
    assert result.verdict == verdict
    assert ("under_cutoff" in codes(result)) is (verdict == "not_detected")


def test_a_cutoff_is_not_decided_by_a_failed_curve(bench):
    curve = [replace(r, areas=(900 + r.areas[0] % 7, 360)) for r in CURVE]
    rows = [*curve, *controls(), sample(90, 36)]
    assert bench.judge(rows, analyte={"cutoff": 8}).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("case", "verdict", "code"),
    [
        (sample(900, 700), "inconclusive", "ion_ratio"),
        (sample(900, None), "inconclusive", "qualifier_missing"),
        (sample(900, 360, sn=(2, 50)), "inconclusive", "noisy"),
        (sample(*POSITIVE, rt=RT * 1.04), "inconclusive", "near_time"),
        (sample(), "not_detected", "no_peak"),
        (sample(100, None), "not_detected", "under_floor"),
        (sample(*POSITIVE, rt=RT * 1.2), "not_detected", "off_time"),
        (sample(standard=None), "inconclusive", "internal_standard"),
        (sample(standard_rt=5.5), "inconclusive", "internal_standard"),
        (sample(standard=200), "inconclusive", "internal_standard"),
        (sample(900, "absent"), "inconclusive", "not_acquired"),
        (sample("absent", "absent"), "inconclusive", "not_acquired"),
        (sample(unreadable=True), "inconclusive", "unreadable"),
    ],
)
@pytest.mark.parametrize("rules", ["ga-t-1900", "sf-t-0166"])
def test_what_the_sample_shows(bench, rules, case, verdict, code):
    result = bench.judge([*controls(), case], rules=rules)
    assert (result.verdict, result.amount, result.status) == (verdict, None, "not_quantified")
    assert code in codes(result)
    needs_action = verdict == "inconclusive" or code == "off_time"
    assert any(reason.action for reason in result.reasons) is needs_action


def instead(new):
    return [new if old.file == new.file else old for old in controls()]


@pytest.mark.parametrize(
    ("rows", "positive", "negative"),
    [
        (without(controls(), "blank"), "inconclusive", "inconclusive"),
        (instead(row("blank", "blank", 20, 8)), "inconclusive", "inconclusive"),
        (instead(row("blank", "blank", unreadable=True)), "inconclusive", "inconclusive"),
        (instead(row("blank", "blank", 500, rt=RT * 1.2)), "detected", "not_detected"),
        (without(controls(), "spike"), "detected", "inconclusive"),
        (instead(row("spike", "spike", 900, None)), "detected", "inconclusive"),
        (without(controls(), "standard"), "detected", "not_detected"),
        (without(controls(), "standard", "spike"), "inconclusive", "inconclusive"),
        ([*CURVE, *without(controls(), "spike")], "detected", "not_detected"),
    ],
    ids=[
        "no blank",
        "analyte in the blank",
        "blank unreadable",
        "blank with a peak elsewhere",
        "a standard is no lowest control",
        "spike fails",
        "the spike stands in as reference",
        "no reference",
        "the lowest calibrator is the control",
    ],
)
def test_what_the_controls_allow(bench, rows, positive, negative):
    assert bench.judge([*rows, sample(*POSITIVE)]).verdict == positive
    assert bench.judge([*rows, sample()]).verdict == negative


def test_sf_t_0166_needs_no_blank_for_a_negative_but_an_internal_standard(bench):
    rows = [*without(controls(), "blank"), sample()]
    assert bench.judge(rows, rules="sf-t-0166").verdict == "not_detected"
    assert bench.judge(rows, rules="sf-t-0166", internal=False).verdict == "inconclusive"


def test_the_lowest_nominal_calibrator_is_the_control_even_if_it_shows_nothing(bench):
    rows = [replace(CURVE[0], areas=()), *CURVE[1:], *without(controls(), "spike"), sample()]
    assert "control_failed" in codes(bench.judge(rows))


def test_a_blank_speaks_for_the_whole_batch_and_a_solvent_up_to_the_next(bench):
    late = row("late", "blank", 400)
    assert bench.judge([*controls(), sample(*POSITIVE), late]).verdict == "inconclusive"
    dirty, other = row("dirty", "solvent", 400, standard=None), row("other", "sample")
    assert bench.judge([*controls(), dirty, other, sample(*POSITIVE)]).verdict == "inconclusive"
    assert bench.judge([dirty, *controls(), sample(*POSITIVE)]).verdict == "detected"


@pytest.mark.parametrize("aliquot", ["1", "2"])
def test_injections_or_aliquots_that_disagree(bench, aliquot):
    rows = [*controls(), sample(*POSITIVE, aliquot="1"), sample(file="again", aliquot=aliquot)]
    result = bench.judge(rows)
    assert result.verdict == "inconclusive"
    assert "disagree" in codes(result)


def test_the_reference_of_the_batch_counts_and_not_the_methods_time(bench):
    rows = controls(rt=4.4)
    assert bench.judge([*rows, sample(*POSITIVE, rt=4.4)]).verdict == "detected"
    assert bench.judge([*rows, sample(*POSITIVE, rt=RT)]).verdict == "not_detected"


def test_the_reference_nearest_in_response_is_taken(bench):
    rows = [row("high", "standard", 9000, 4400), *controls(), sample(8000, 4500)]
    result = bench.judge(rows)
    assert result.verdict == "detected"
    assert check(result, "retention_time").detail.endswith("high")


@pytest.mark.parametrize(("area", "verdict"), [(300, "detected"), (299, "not_detected")])
def test_without_sn_the_response_must_reach_the_floor(bench, area, verdict):
    evaluation = bench.evaluate([*controls(sn=None), sample(area, 0.4 * area, sn=None)])
    assert evaluation.results[0].verdict == verdict
    assert any("lacks S/N" in text.en for text in evaluation.departures)


def test_an_unknown_peak_that_the_integrator_declined_still_bars_a_negative(bench):
    batch, table = bench.write([*controls(), sample()], bench.method())
    peaks = [
        replace(p, nearby_rt_min=RT * 1.02, nearby_area=900)
        if (p.file, p.analyte) == ("case", "drug")
        else p
        for p in table.peaks
    ]
    assert evaluate(batch, replace(table, peaks=tuple(peaks))).results[0].verdict == "inconclusive"


@pytest.mark.parametrize(
    ("flags", "verdict"),
    [
        (("no_apex", ""), "inconclusive"),
        (("", "no_apex"), "inconclusive"),
        (("", "hump"), "inconclusive"),
        (("weak_on_curve", ""), "inconclusive"),
        (("broad", "broad"), "detected"),
        (("manual", "manual no_apex"), "detected"),
    ],
)
def test_signal_that_is_no_peak_does_not_identify(bench, flags, verdict):
    assert bench.judge([*controls(), sample(900, 360, flags=flags)]).verdict == verdict


@pytest.mark.parametrize(
    ("flag", "verdict"), [("shifted", "not_detected"), ("shifted other_on_time", "inconclusive")]
)
def test_a_pick_off_time_is_no_negative_while_another_peak_is_on_time(bench, flag, verdict):
    case = sample(900, 360, rt=4.4, flags=(flag, flag))
    assert bench.judge([*controls(), case]).verdict == verdict


@pytest.mark.parametrize("flag", ["", "ragged", "hump", "no_apex", "weak_on_curve", "narrow"])
def test_doubt_about_a_blanks_peak_does_not_clear_the_blank(bench, flag):
    blank = row("blank", "blank", 45, 18, flags=(flag, ""))  # 5 % of the spike, and identified
    result = bench.judge([blank, *without(controls(), "blank"), sample(900, 360)])
    assert result.verdict == "inconclusive"
    assert "blank_interferes" in codes(result)


@pytest.mark.parametrize(
    ("also", "verdict"),
    [("", "not_detected"), ("obscured", "inconclusive"), ("gap", "inconclusive")],
)
def test_a_doubtful_peak_under_the_floor_is_checked_like_any_negative(bench, also, verdict):
    case = sample(45, 18, flags=(f"ragged {also}", ""))  # 5 % of the spike
    assert bench.judge([*controls(), case]).verdict == verdict
