"""References, blanks and controls that are not what they should be. The quantifier gives 100 for each ng/mL."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from pytest import approx

from pipeline import evaluate
from pipeline.records.results import Reason
from pipeline.text import Text
from tests.bench import (
    RT,
    aliquots,
    at,
    check,
    codes,
    curve,
    needs_attention,
    row,
    sample,
    troubles,
    without,
)

BLANK, WASH = row("blank", "blank"), row("wash", "solvent", standard=None)


def spike(level=10, file="spike", **more):
    return row(file, "spike", *at(level), concentration=level, **more)


def qc(file, found, level=50, **more):
    return row(file, "qc", *(at(found) if found else ()), concentration=level, **more)


def changed(rows, file, **changes):
    return [replace(r, **changes) if r.file == file else r for r in rows]


def with_rows(bench, rows, changes, **settings):
    """Evaluate with what only the runs themselves can say put on the rows, by file."""
    batch, table = bench.write(rows, bench.method(**settings))
    injections = tuple(replace(i, **changes.get(i.file, {})) for i in batch.injections)
    return evaluate(replace(batch, injections=injections), table)


class TestReferences:
    def test_one_with_a_wrong_ratio_identifies_no_interferent(self, bench):
        rows = [*changed(curve(), "cal50", areas=(5000, 4500)), BLANK]
        assert bench.judge([*rows, sample(5000, 4500)]).verdict == "inconclusive"
        true = bench.judge([*rows, *aliquots(50, 50)])
        assert (true.verdict, true.amount) == ("detected", approx(50))
        assert "reference_rejected" in codes(true)
        assert check(true, "reference_ratio").passed is False

    def test_where_the_named_type_is_off_time_the_others_stand_in(self, bench):
        rows = [spike(rt=RT * 0.93), *curve(), BLANK]
        positive = bench.judge([*rows, *aliquots(50, 50)], rules="sf-t-0166")
        assert (positive.verdict, needs_attention(positive)) == ("detected", True)
        assert (
            bench.judge([*rows, sample(*at(10), rt=RT * 0.93)], rules="sf-t-0166").verdict
            == "inconclusive"
        )

    @pytest.mark.parametrize("fault", [{"rt": RT * 1.03}, {"areas": (1000, 700)}])
    @pytest.mark.parametrize("case", [sample(*at(10)), sample()], ids=["positive", "negative"])
    def test_of_two_that_disagree_neither_is_one(self, bench, fault, case):
        rows = [row("standard", "standard", *at(10)), replace(spike(), **fault), BLANK, case]
        assert "no_reference" in codes(bench.judge(rows))

    def test_of_three_that_all_disagree_not_even_the_middle_one_is(self, bench):
        rows = [spike(file=f"s{n}", rt=RT * (1 + n / 25)) for n in (-1, 0, 1)]
        assert bench.judge([*rows, BLANK, sample(*at(10))]).verdict == "inconclusive"

    @pytest.mark.parametrize("sn", [4, 100])
    def test_of_two_that_differ_in_a_ratio_neither_is_however_weak_one_may_be(self, bench, sn):
        rows = [row("standard", "standard", *at(100)), replace(spike(sn=sn), areas=(1000, 700))]
        assert "no_reference" in codes(bench.judge([*rows, BLANK, sample(*at(100))]))

    def test_a_drift_that_the_internal_standard_shares_is_no_fault_under_relative_retention(
        self, bench
    ):
        (bench.folder / "sop.yaml").write_text(
            "extends: ga-t-1900\nretention: {relative: true}\n", encoding="utf-8"
        )
        rows = changed(curve(), "cal200", rt=RT * 1.04, standard_rt=5.2)
        assert not troubles(bench.evaluate([*rows, BLANK], rules="sop.yaml"))
        assert "reference_rejected" in troubles(bench.evaluate([*rows, BLANK]))

    def test_a_standard_that_shows_nothing_is_named(self, bench):
        rows = [row("standard", "standard", concentration=10), *curve(), BLANK, sample()]
        evaluation = bench.evaluate(rows)
        assert "reference_rejected" in troubles(evaluation)
        assert needs_attention(evaluation.results[0])

    @pytest.mark.parametrize("flag", ["gap", "glitch", "saturated", "truncated"])
    @pytest.mark.parametrize("file", ["cal200", "standard"])
    def test_what_rests_on_a_damaged_one_is_provisional(self, bench, flag, file):
        rows = changed([row("standard", "standard", *at(50)), *curve()], file, flags=(flag, ""))
        result = bench.judge([*rows, BLANK, *aliquots(50, 50)])
        assert (result.status, needs_attention(result)) == ("provisional", True)

    def test_a_negative_on_a_damaged_control_gets_attention(self, bench):
        result = bench.judge([spike(flags=("", "gap")), BLANK, sample()])
        assert (result.verdict, needs_attention(result)) == ("not_detected", True)

    def test_a_level_that_is_not_this_analytes_is_no_part_of_its_curve(self, bench):
        other = row("cal5", "calibrator", **{"concentration": 5, "concentration:drug": "absent"})
        own = [replace(r, sheet={"concentration:drug": r.sheet["concentration"]}) for r in curve()]
        evaluation = bench.evaluate([other, *own, BLANK, sample()])
        assert (evaluation.results[0].verdict, evaluation.attention) == ("not_detected", ())


class TestFloor:
    def test_it_follows_the_weakest_reference_and_not_a_high_spike(self, bench):
        rows = [replace(r, sn=None) for r in (*curve(), spike(200), BLANK, *aliquots(15, 15))]
        assert bench.judge(rows).amount == approx(15)

    def test_an_lod_does_not_lift_it_over_a_reference(self, bench):
        rows = [spike(sn=None), BLANK, sample(*at(11), sn=None)]
        result = bench.judge(rows, analyte={"lod": 25})
        assert (result.verdict, "under_lod" in codes(result)) == ("detected", True)

    @pytest.mark.parametrize(("sn", "verdict"), [(100, "detected"), (None, "not_detected")])
    def test_a_full_match_under_it_raises_attention(self, bench, sn, verdict):
        result = bench.judge([spike(), BLANK, sample(*at(2), sn=sn)])
        assert (result.verdict, needs_attention(result)) == (verdict, True)

    def test_noise_that_a_vendor_integrated_does_not(self, bench):
        result = bench.judge([spike(), BLANK, sample(50, 60, sn=None)])
        assert (result.verdict, needs_attention(result)) == ("not_detected", False)


class TestBlanks:
    @pytest.mark.parametrize(("lod", "raised"), [(None, {"blank_under_floor"}), (2, set())])
    def test_a_match_under_the_floor_is_raised_unless_an_lod_makes_it_a_trace(
        self, bench, lod, raised
    ):
        rows = [*curve(), row("blank", "blank", *at(0.5), sn=None), sample(*at(100))]
        assert troubles(bench.evaluate(rows, analyte={"lod": lod})) == raised

    @pytest.mark.parametrize(
        ("level", "limits", "verdict"),
        [
            (0.5, {"lod": 2}, "detected"),
            (0.5, {}, "inconclusive"),
            (0.5, {"lod": 0.5}, "inconclusive"),
            (1.1, {"lod": 2}, "inconclusive"),
        ],
    )
    def test_a_trace_under_both_the_lod_and_a_tenth_is_a_note(self, bench, level, limits, verdict):
        result = bench.judge(
            [row("blank", "blank", *at(level)), spike(), sample(*at(10))], analyte=limits
        )
        assert result.verdict == verdict
        assert ("blank_trace" in codes(result)) is (verdict == "detected")

    @pytest.mark.parametrize(
        ("level", "verdict"), [(0.9, "not_detected"), (1.05, "inconclusive"), (1.9, "detected")]
    )
    def test_the_same_trace_in_a_sample_is_no_detection(self, bench, level, verdict):
        rows = [row("blank", "blank", *at(0.9)), spike(), WASH, sample(*at(level))]
        assert bench.judge(rows, analyte={"lod": 1}).verdict == verdict

    @pytest.mark.parametrize("kind", ["calibrator", "qc"])
    def test_a_level_of_zero_is_a_blank(self, bench, kind):
        clean = bench.judge([row("zero", kind, concentration=0), *curve(), *aliquots(50, 50)])
        assert clean.status == "reported"
        dirty = bench.evaluate(
            [row("zero", kind, *at(30), concentration=0), *curve(), BLANK, *aliquots(50, 50)]
        )
        assert (dirty.results[0].verdict, dirty.calibrations[0].passed) == ("inconclusive", False)

    @pytest.mark.parametrize("standard", [None, 100])
    def test_without_internal_standard(self, bench, standard):
        rows = [row("blank", "blank", standard=standard), spike(), sample(*at(10))]
        assert "blank_without_standard" in codes(bench.judge(rows, rules="sf-t-0166"))
        second = bench.evaluate([row("good", "blank"), *rows], rules="sf-t-0166")
        assert (second.results[0].verdict, troubles(second)) == (
            "detected",
            {"blank_without_standard"},
        )
        elsewhere = bench.evaluate(rows)
        assert elsewhere.results[0].verdict == "detected"
        assert any("lacks an internal standard" in text.en for text in elsewhere.departures)

    def test_a_double_blank_is_meant_so(self, bench):
        rows = [row("double", "double_blank", standard=None), spike(), sample(*at(10))]
        evaluation = bench.evaluate(rows)
        assert evaluation.results[0].verdict == "detected"
        assert not any("lacks an internal" in text.en for text in evaluation.departures)
        assert not bench.evaluate([BLANK, *rows], rules="sf-t-0166").attention
        assert bench.judge(rows, rules="sf-t-0166").verdict == "inconclusive"

    def test_an_excluded_one_is_a_departure(self, bench):
        rows = [row("first", "blank", *at(50), exclude="contaminated"), BLANK, spike(), sample()]
        said = [text.en for text in bench.evaluate(rows).departures]
        assert "The blank first was excluded: contaminated" in said


class TestStretches:
    def verdicts(self, bench, *rows):
        results = bench.evaluate([*curve(), BLANK, *rows]).results
        return [(result.verdict, needs_attention(result)) for result in results]

    def test_a_dead_qc_taints_the_samples_between_the_sound_controls_about_it(self, bench):
        a, b, c, d = (row(name, "sample") for name in "abcd")
        rows = [a, qc("q1", 50), b, qc("q2", 0), c, qc("q3", 50), d, row("e", "sample", *at(50))]
        clear, barred = ("not_detected", False), ("inconclusive", True)
        assert self.verdicts(bench, *rows) == [clear, barred, barred, clear, ("detected", True)]

    def test_a_qc_with_another_peak_in_it_is_dead_too(self, bench):
        assert self.verdicts(bench, sample(), qc("q", 50, rt=RT * 1.1)) == [("inconclusive", True)]

    def test_a_qc_that_reads_low_puts_its_negatives_in_question(self, bench):
        assert self.verdicts(bench, sample(), qc("q", 10)) == [("not_detected", True)]
        assert self.verdicts(bench, sample(), qc("q", 70)) == [("not_detected", False)]

    def test_repeat_injections_of_a_qc_do_not_average_a_drift_away(self, bench):
        first, last = qc("q1", 60, sample="QC"), qc("q2", 40, sample="QC")
        assert bench.judge([*curve(), BLANK, first, *aliquots(50, 50), last]).status == "repeat"

    @pytest.mark.parametrize(
        "controls",
        [
            [qc("q1", 50), qc("q2", 50), qc("q3", 70)],
            [qc("q1", 50), replace(qc("q2", 50), areas=(5000, 4000))],
            [row("again", "calibrator", *at(26), concentration=20)],
        ],
        ids=["a QC's amount", "a QC's ratio", "a calibrator"],
    )
    def test_any_failure_gets_attention_though_the_shares_hold(self, bench, controls):
        evaluation = bench.evaluate(
            [*curve(), *controls, BLANK, *aliquots(50, 50)], quantitation={"weighting": "1/x"}
        )
        (result,) = evaluation.results
        assert (result.status, needs_attention(result)) == ("reported", True)
        assert troubles(evaluation)


class TestInternalStandard:
    @pytest.mark.parametrize(("share", "raised"), [(0.49, True), (0.5, False), (1.51, True)])
    @pytest.mark.parametrize("kind", ["calibrator", "qc"])
    def test_a_control_has_the_window_of_a_sample(self, bench, kind, share, raised):
        control = row("odd", kind, *at(50 * share), standard=1000 * share, concentration=50)
        found = troubles(bench.evaluate([*curve(), control, BLANK]))
        assert found == ({"control_internal_standard"} if raised else set())

    @pytest.mark.parametrize(
        ("percent", "has_amount", "attention"),
        [
            *[(29.9, False, True), (30, True, True), (49.9, True, True), (50, True, False)],
            *[(150, True, False), (150.1, True, True), (180, True, True), (180.1, False, True)],
        ],
    )
    def test_its_area(self, bench, percent, has_amount, attention):
        result = bench.judge(
            [*curve(), BLANK, *aliquots(percent / 2, percent / 2, standard=10 * percent)]
        )
        assert (result.verdict, needs_attention(result)) == ("detected", attention)
        assert result.amount == (approx(50) if has_amount else None)

    def test_too_much_of_it_gives_no_negative_by_cutoff(self, bench):
        rows = [*curve(), BLANK, *aliquots(150, 150, standard=5000)]
        assert bench.judge(rows, analyte={"cutoff": 100}).verdict == "inconclusive"

    def test_matrix_references_set_the_scale_and_their_median_bears_one_outlier(self, bench):
        solution = row("standard", "standard", *at(200), concentration=50, standard=4000)
        assert not bench.evaluate([solution, *curve(), BLANK, sample()]).attention
        rows = changed(curve(), "cal200", areas=at(4000), standard=20_000)
        evaluation = bench.evaluate([*rows, BLANK, sample()])
        assert evaluation.results[0].verdict == "not_detected"
        assert troubles(evaluation) == {"control_internal_standard"}

    def test_one_references_wrong_time_is_not_held_against_the_samples(self, bench):
        rows = changed(curve(), "cal10", standard_rt=5.5)
        assert bench.judge([*rows, BLANK, sample()]).verdict == "not_detected"


class TestOrder:
    def test_only_an_on_time_peak_is_carried_over(self, bench):
        rows = [spike(), BLANK, row("before", "sample", *at(5000), rt=RT * 1.2), sample(*at(10))]
        assert bench.judge(rows).verdict == "detected"
        assert "carry_over" in codes(bench.judge(changed(rows, "before", flags=("saturated", ""))))

    def test_carry_over_does_not_bar_a_negative_by_cutoff(self, bench):
        rows = [*curve(), BLANK, row("before", "sample", *at(5000)), sample(*at(12))]
        assert bench.judge(rows, analyte={"cutoff": 50}).verdict == "not_detected"
        assert bench.judge(rows, analyte={"cutoff": 11}).verdict == "inconclusive"

    @pytest.mark.parametrize(
        ("minutes", "verdict"),
        [
            ((0, 1, 3, 2), "inconclusive"),
            ((0, 1, 2, 3), "detected"),
            ((0, 0, 0, 0), "detected"),
            ((0, None, 3, 2), "inconclusive"),
        ],
    )
    def test_time_stamps_come_before_the_sheet(self, bench, minutes, verdict):
        rows = [spike(), BLANK, sample(*at(10)), row("high", "sample", *at(5000))]
        stamps = {
            r.file: {"acquired": datetime(2025, 1, 1) + timedelta(minutes=minute)}
            for r, minute in zip(rows, minutes, strict=True)
            if minute is not None
        }
        evaluation = with_rows(bench, rows, stamps)
        assert evaluation.results[0].verdict == verdict
        assert any("time stamps" in text.en for text in evaluation.departures) is (
            verdict != "detected"
        )

    @pytest.mark.parametrize("twin", ["other", "blank"])
    def test_one_run_in_two_rows(self, bench, twin):
        rows = [spike(), BLANK, sample(), row("other", "sample")]
        evaluation = with_rows(
            bench, rows, {"case": {"same_run_as": (twin,)}, twin: {"same_run_as": ("case",)}}
        )
        assert [result.verdict for result in evaluation.results] == ["inconclusive"] * 2
        assert "same_run" in troubles(evaluation)
        assert not any(twin in reason.why.en.split() for reason in evaluation.results[0].reasons)


def test_repeat_injections_of_a_qc_do_not_hide_in_their_mean(bench):
    repeats = [qc("qc-a", 50, sample="QC"), qc("qc-b", 63, sample="QC")]
    assert troubles(bench.evaluate([*curve(), *repeats, BLANK])) == {"references_differ"}


def test_a_standard_in_solvent_does_not_calibrate_for_a_misspelt_curve(bench):
    own = [replace(r, sheet=r.sheet | {"curve": "A"}) for r in curve()]
    standard = row("standard", "standard", *at(100), concentration=100)
    result = bench.judge([standard, *own, BLANK, sample(*at(100), curve="A1")])
    assert (result.amount, "no_own_controls" in codes(result)) == (None, True)


class TestSeveralMatrices:
    def rows(self):
        blood = [replace(r, sheet=r.sheet | {"matrix": "blood"}) for r in (*curve(), BLANK)]
        urine = [
            replace(r, file=f"u-{r.file}", standard=250, sheet=r.sheet | {"matrix": "urine"})
            for r in (*curve(response=lambda c: at(c / 8)), BLANK, qc("qc", 50 / 8))
        ]
        return [*blood, *urine, WASH]

    def test_each_has_its_own_curve_and_internal_standard(self, bench):
        assert bench.judge([*self.rows(), *aliquots(50, 50, matrix="blood")]).amount == approx(50)
        evaluation = bench.evaluate([*self.rows(), *aliquots(10, 10, matrix="urine", standard=250)])
        assert (evaluation.results[0].amount, evaluation.attention) == (approx(80), ())
        assert {c.name: len(c.qcs) for c in evaluation.calibrations} == {"blood": 0, "urine": 1}
        assert [m.file for m in evaluation.measurements].count("wash") == 1

    def test_each_has_its_own_blanks(self, bench):
        rows = changed(self.rows(), "u-blank", areas=at(5))
        assert bench.judge([*rows, sample(matrix="blood")]).verdict == "not_detected"
        assert bench.judge([*rows, sample(matrix="urine", standard=250)]).verdict == "inconclusive"
        lacking = without(self.rows(), "u-blank")
        assert "blank_missing" in codes(
            bench.judge([*lacking, sample(matrix="urine", standard=250)])
        )

    @pytest.mark.parametrize("matrix", ["liver", ""])
    def test_a_sample_borrows_no_other_matrixs_controls(self, bench, matrix):
        result = bench.judge([*self.rows(), *aliquots(50, 50, matrix=matrix)])
        assert (result.verdict, "no_own_controls" in codes(result)) == ("inconclusive", True)

    def test_controls_that_name_none_serve_all(self, bench):
        cases = [row(m, "sample", *at(50), matrix=m) for m in ("blood", "urine")]
        evaluation = bench.evaluate([*curve(), BLANK, *cases])
        assert [result.amount for result in evaluation.results] == approx([50, 50])
        assert len(evaluation.calibrations) == 1


def test_an_unexpected_peak_beside_negatives_is_raised_once(bench, monkeypatch):
    why = Reason(
        "unexpected_peak", Text("A peak at 4.1 min.", "4.1 min 处有峰。"), Text("Look.", "请查看。")
    )
    monkeypatch.setattr(
        "pipeline.qualitative.screening.weigh_assignment",
        lambda match, *_: match.reasons.append(why),
    )
    evaluation = bench.evaluate([spike(), BLANK, row("a", "sample"), row("b", "sample")])
    assert all("unexpected_peak" in codes(r) and not needs_attention(r) for r in evaluation.results)
    assert [(item.analyte, item.sample) for item in evaluation.attention] == [("drug", "")]


def test_a_question_about_a_row_goes_with_its_samples_results(bench):
    rows, question = [spike(), BLANK, sample()], Text("Is it 1:10?", "是否为 1:10？")
    assert "sheet_doubt" in codes(
        with_rows(bench, rows, {"case": {"doubts": (question,)}}).results[0]
    )
    batch, table = bench.write(rows, bench.method())
    assert troubles(evaluate(replace(batch, sheet_doubts=(question,)), table)) == {"sheet_doubt"}
