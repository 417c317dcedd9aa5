"""Specimens, dilutions and ways of calibrating. The quantifier gives 100 area units for each unit of level."""

from dataclasses import replace

import pytest
from pytest import approx

from pipeline import InputError
from pipeline.inputs.method_file import load_method
from pipeline.validation import fit_curve
from tests.bench import (
    LEVELS,
    aliquots,
    at,
    check,
    codes,
    curve,
    needs_attention,
    row,
    sample,
    troubles,
)

BLANK = row("blank", "blank")
SOUND = [*curve(), BLANK]
HAIR = {"unit": "ng/mg", "specimen": {"mass_mg": 20}}


def also(rows, prefix="", **cells):
    return [replace(r, file=prefix + r.file, sheet=r.sheet | cells) for r in rows]


def spikes(level, count=2, found=None):
    return [
        row(f"spike{level}-{n}", "spike", *at(found or level), concentration=level)
        for n in range(count)
    ]


class TestSpecimen:
    def test_half_the_mass_or_volume_doubles_the_amount(self, bench):
        result = bench.judge([*SOUND, *aliquots(50, 50, mass_mg=10)], **HAIR)
        assert (result.amount, needs_attention(result)) == (approx(100), False)
        assert "× 20 mg / 10 mg" in result.calculation[2].en
        rows = [*SOUND, *aliquots(50, 50, volume_ml=0.5)]
        assert bench.judge(rows, specimen={"volume_ml": 1}).amount == approx(100)

    def test_the_calibrators_own_mass_comes_before_the_methods(self, bench):
        rows = [*also(curve(), mass_mg=50), BLANK, *aliquots(50, 50, mass_mg=25)]
        assert bench.judge(rows, **HAIR).amount == approx(100)
        one = [*also(curve()[:1], mass_mg=2), *curve()[1:], BLANK, *aliquots(50, 50, mass_mg=20)]
        assert bench.judge(one, **HAIR).amount == approx(50)

    @pytest.mark.parametrize(
        ("unit", "cells"), [("ng/mg", {"mass_mg": 10}), ("ng/mL", {"volume_ml": 0.5})]
    )
    def test_one_that_cannot_be_corrected_for_is_never_ignored_in_silence(self, bench, unit, cells):
        assert "mass_unused" in codes(bench.judge([*SOUND, *aliquots(50, 50, **cells)], unit=unit))

    def test_a_dilution_that_stood_in_for_the_mass_is_questioned(self, bench):
        result = bench.judge([*SOUND, *aliquots(50, 50, mass_mg=10, dilution=2)], **HAIR)
        assert (result.status, "dilution_counted_twice" in codes(result)) == ("provisional", True)

    def test_a_method_that_takes_hairs_to_another_unit_leaves_its_mass_behind(self, tmp_path):
        (tmp_path / "m.yaml").write_text("extends: sf-t-0166\nunit: ng/mL\n", encoding="utf-8")
        assert load_method(tmp_path / "m.yaml").method.specimen.mass_mg is None
        assert load_method("sf-t-0166").method.specimen.mass_mg == 20

    def test_grams_under_mass_mg_are_questioned(self, bench):
        result = bench.judge([*SOUND, *aliquots(50, 50, mass_mg=0.02)], **HAIR)
        assert (result.status, "specimen_unlikely" in codes(result)) == ("provisional", True)

    def test_two_weighings_are_never_averaged_as_repeat_injections(self, bench):
        rows = [sample(*at(5 * mass), file=f"w{mass}", mass_mg=mass) for mass in (20, 17)]
        assert bench.judge([*SOUND, *rows], **HAIR).amount == approx(100)

    @pytest.mark.parametrize(("level", "mass"), [(8, 18), (300, 22)])
    def test_an_ordinary_difference_in_mass_excuses_no_failed_ratio(self, bench, level, mass):
        good = sample(*at(level), file="good", aliquot=1, mass_mg=20)
        bad = sample(100 * level, 80 * level, file="bad", aliquot=2, mass_mg=mass)
        assert bench.judge([*SOUND, good, bad], **HAIR).verdict == "inconclusive"

    @pytest.mark.parametrize("areas", [at(1000), (60_000, 50_000)])
    def test_a_tenth_of_the_volume_is_a_dilution(self, bench, areas):
        neat = sample(*areas, file="neat", volume_ml=1)
        rows = [*SOUND, neat, sample(*at(100), volume_ml=0.1)]
        assert bench.judge(rows, specimen={"volume_ml": 1}).amount == approx(1000)

    def test_a_mass_does_not_fit_a_level_per_volume(self, bench):
        with pytest.raises(InputError, match="corrected by volume_ml"):
            bench.judge([*SOUND, sample()], specimen={"mass_mg": 20})

    @pytest.mark.parametrize(
        ("cells", "lod", "attention"),
        [
            ({}, 2, False),
            ({"mass_mg": 19.5}, 2 * 20 / 19.5, False),
            ({"mass_mg": 19.4}, 2 * 20 / 19.4, True),
            ({"mass_mg": 40, "dilution": 2}, 2, False),
            ({"dilution": 100}, 200, True),
            ({"extract_dilution": 2, "standard": 500}, 4, True),
        ],
    )
    def test_a_negative_states_the_lod_that_applied(self, bench, cells, lod, attention):
        result = bench.judge([*SOUND, sample(**cells)], analyte={"lod": 2}, **HAIR)
        assert (result.verdict, result.lod, needs_attention(result)) == (
            "not_detected",
            approx(lod),
            attention,
        )

    def test_with_no_lod_it_states_the_lowest_control(self, bench):
        result = bench.judge([*SOUND, sample(dilution=5)])
        assert (result.lod, "raised_lod" in codes(result)) == (None, True)
        assert any("50 ng/mL" in reason.why.en for reason in result.reasons)

    @pytest.mark.parametrize(("mass", "verdict"), [(200, "detected"), (20_000, "not_detected")])
    def test_a_cutoff_is_in_the_unit_of_the_result(self, bench, mass, verdict):
        rows = [*SOUND, *aliquots(50, 50, mass_mg=mass, volume_ml=1)]  # 250 and 2.5 ng/g
        result = bench.judge(
            rows,
            analyte={"cutoff": 100 if mass == 200 else 10},
            quantitation={"content_unit": "ng/g"},
        )
        assert (result.verdict, result.unit) == (verdict, "ng/g")

    def test_a_salt_factor_converts_amount_bound_and_cutoff_but_not_the_qcs(self, bench):
        rows, salt = [*SOUND, row("qc", "qc", *at(50), concentration=50)], {"salt_factor": 0.8}
        assert bench.judge([*rows, *aliquots(50, 50)], analyte=salt).amount == approx(40)
        assert bench.judge([*rows, *aliquots(5, 5)], analyte=salt).bound == approx(8)
        assert (
            bench.judge([*rows, *aliquots(50, 50)], analyte=salt | {"cutoff": 45}).verdict
            == "not_detected"
        )


class TestRange:
    @pytest.mark.parametrize(
        ("levels", "dilution", "bound"),
        [
            ((5, 5), 1, "< 10 ng/mL"),
            ((5, 5), 10, "< 100 ng/mL"),
            ((300, 300), 2, "> 400 ng/mL"),
            ((9.9, 11), 1, ""),
        ],
    )
    def test_outside_it_the_bound_is_given(self, bench, levels, dilution, bound):
        result = bench.judge([*SOUND, *aliquots(*levels, dilution=dilution)])
        assert (result.amount, result.bound_text) == (None, bound)

    @pytest.mark.parametrize("levels", [(100, 5), (100, 400), (5, 400)])
    def test_aliquots_that_disagree_come_first(self, bench, levels):
        assert bench.judge([*SOUND, *aliquots(*levels)]).status == "repeat"


class TestDilutions:
    def rows(self, neat, diluted, factor=20, **more):
        return [
            *SOUND,
            *aliquots(neat, neat, **more),
            *also(aliquots(diluted, diluted, dilution=factor), "d-"),
        ]

    @pytest.mark.parametrize(
        ("neat", "diluted", "amount"),
        [
            (1000, 50, 1000),
            (600, 50, 1000),
            (100, 5, 100),
            (3000, 50, None),
            (100, 50, None),
            (1000, 5, None),
        ],
    )
    def test_the_one_in_range_counts_unless_the_other_contradicts_it(
        self, bench, neat, diluted, amount
    ):
        result = bench.judge(self.rows(neat, diluted))
        assert (result.verdict, result.status) == ("detected", "reported" if amount else "repeat")
        assert result.amount == (amount and approx(amount))

    @pytest.mark.parametrize(
        "overload",
        [
            {"areas": (60_000, 50_000), "flags": ("saturated", "")},
            {"areas": (60_000, 50_000)},
            {"areas": (), "flags": ("obscured", "")},
        ],
        ids=["saturated", "an imported table", "a plateau"],
    )
    def test_an_overloaded_one_does_not_veto(self, bench, overload):
        rows = [
            replace(r, standard=200, **overload) if r.file.startswith("case") else r
            for r in self.rows(0, 50)
        ]
        assert bench.judge(rows).amount == approx(1000)

    def test_a_failed_ratio_within_the_range_is_no_overload(self, bench):
        rows = [
            replace(r, areas=(10_000, 9000)) if r.file.startswith("case") else r
            for r in self.rows(0, 50, 2)
        ]
        assert bench.judge(rows).verdict == "inconclusive"

    @pytest.mark.parametrize(
        ("neat", "verdict"), [(20, "detected"), (150, "inconclusive"), (0, "not_detected")]
    )
    def test_no_peak_in_a_dilution_counts_only_where_one_was_due(self, bench, neat, verdict):
        result = bench.judge(self.rows(neat, 0))
        assert (result.verdict, needs_attention(result)) == (verdict, verdict == "inconclusive")

    def test_one_that_was_never_validated_shows_as_not_checked(self, bench):
        result = bench.judge([*SOUND, *aliquots(50, 50, dilution=1000)])
        assert (check(result, "dilution").passed, result.status) == (None, "reported")

    @pytest.mark.parametrize("internal", [True, False])
    def test_diluting_the_extract_changes_areas_and_no_ratio(self, bench, internal):
        result = bench.judge(
            [*SOUND, *aliquots(15, 15, extract_dilution=10, standard=100)], internal=internal
        )
        assert (result.amount, needs_attention(result)) == (approx(150), False)

    def test_and_so_brings_no_ratio_into_range(self, bench):
        result = bench.judge([*SOUND, *aliquots(50, 50, extract_dilution=10, standard=100)])
        assert result.bound_text == "> 200 ng/mL"

    def test_an_extracts_dilution_given_as_the_specimens_gives_no_amount(self, bench):
        result = bench.judge([*SOUND, *aliquots(15, 15, dilution=10, standard=100)])
        assert result.amount is None
        assert any(r.action and "extract_dilution" in r.action.en for r in result.reasons)


class TestSinglePoints:
    def test_the_level_whose_window_holds_the_sample_is_taken(self, bench):
        rows = [*spikes(10, 1), *spikes(100), *spikes(250), BLANK]
        for level in (55, 151, 370):
            result = bench.judge([*rows, *aliquots(level, level)])
            assert (result.amount, result.status) == (approx(level), "reported")

    def test_a_failed_level_voids_only_what_would_be_read_from_it(self, bench):
        rows = [*spikes(10), replace(spikes(10, 3)[2], areas=at(20)), *spikes(100), BLANK]
        evaluation = bench.evaluate([*rows, *aliquots(100, 100)])
        assert (evaluation.results[0].status, troubles(evaluation)) == (
            "reported",
            {"references_differ"},
        )
        assert bench.judge([*rows, *aliquots(12, 12)]).status == "repeat"

    def test_a_lone_spike_that_the_other_levels_contradict_gives_no_amount(self, bench):
        result = bench.judge(
            [*spikes(10, 1, found=25), *spikes(100), BLANK, *aliquots(25, 25)], rules="sf-t-0166"
        )
        assert (result.status, needs_attention(result)) == ("repeat", True)
        rows = [*spikes(10, 1, found=25), *spikes(100), BLANK, *aliquots(100, 100)]
        assert not bench.evaluate(rows).attention

    @pytest.mark.parametrize(("second", "status"), [(110, "reported"), (110.1, "repeat")])
    def test_a_references_injections_must_agree_as_duplicates_do(self, bench, second, status):
        twice = [
            row(f"twice{n}", "spike", *at(c), concentration=100, sample="twice")
            for n, c in enumerate((90, second))
        ]
        assert bench.judge([*twice, BLANK, *aliquots(100, 100)], rules="sf-t-0166").status == status
        in_curve = [*curve((10, 20, 50, 200)), *(replace(r, type="calibrator") for r in twice)]
        assert bench.judge([*in_curve, BLANK, *aliquots(100, 100)]).status == status


class TestCurves:
    @pytest.mark.parametrize("kind", ["spike", "working solution"])
    def test_five_levels_are_a_curve_whatever_they_are_called(self, bench, kind):
        series = [replace(r, type=kind) for r in curve(response=lambda c: at(c + 3))]
        evaluation = bench.evaluate([*series, BLANK, *aliquots(35, 35)])
        assert (evaluation.calibrations[0].mode, evaluation.results[0].amount) == (
            "curve",
            approx(32),
        )
        assert bench.evaluate([*series[1:], BLANK]).calibrations[0].mode == "single_point"

    @pytest.mark.parametrize(("found", "status"), [(45, "reported"), (25, "provisional")])
    def test_spikes_put_a_curve_in_solvent_to_the_test(self, bench, found, status):
        rows = [*(replace(r, type="working solution") for r in curve()), *spikes(50, found=found)]
        assert bench.judge([*rows, BLANK, *aliquots(35, 35)]).status == status

    @pytest.mark.parametrize("kind", ["spike", "working solution"])
    def test_such_a_curves_zero_must_be_clean_too(self, bench, kind):
        series = [replace(r, type=kind) for r in curve((0, *LEVELS), lambda c: at(c + 30))]
        assert bench.judge([*series, BLANK, *aliquots(100, 100)]).amount is None

    def test_through_the_origin(self, bench):
        # Σxy / Σx² = (1·3 + 2·5 + 4·9) / 21; the residuals are 2/3, 1/3 and −1/3, on two degrees of freedom.
        fit = fit_curve([1, 2, 4], [3, 5, 9], through_origin=True)
        assert (fit.intercept, fit.slope, fit.residual_sd) == approx((0, 49 / 21, (1 / 3) ** 0.5))
        rows = [*curve(response=lambda c: at(c + 1)), BLANK, *aliquots(50, 50)]
        slope = sum(c * (c + 1) for c in LEVELS) / sum(c * c for c in LEVELS)
        assert bench.judge(rows, quantitation={"through_origin": True}).amount == approx(50 / slope)
        own = {"quantitation": {"through_origin": True}, "analyte": {"through_origin": False}}
        assert bench.judge(rows, **own).amount == approx(49)

    def named(self):
        return [
            *also(curve(), "a", curve="A"),
            *also(curve(response=lambda c: at(c / 2)), "b", curve="B"),
            BLANK,
        ]

    @pytest.mark.parametrize(
        ("name", "amount", "attention"),
        [("A", 50, False), ("B", 100, False), ("", 100, True), ("C", None, True)],
    )
    def test_a_sample_takes_the_curve_that_it_names(self, bench, name, amount, attention):
        result = bench.judge([*self.named(), *aliquots(50, 50, curve=name)])
        assert (result.amount, needs_attention(result)) == (amount and approx(amount), attention)

    @pytest.mark.parametrize("block", [curve(), spikes(100)], ids=["curves", "single points"])
    def test_bracketing_follows_a_drift(self, bench, block):
        def drifted(gain):
            return [
                replace(r, file=f"{gain}-{r.file}", areas=tuple(gain * a for a in r.areas))
                for r in block
            ]

        early, late, last = (
            also(aliquots(c, c), name, sample=name) for c, name in ((95, "x"), (85, "y"), (80, "z"))
        )
        rows = [BLANK, *drifted(1), *early, *drifted(0.9), *late, *drifted(0.8), *last]
        results = bench.evaluate(rows, quantitation={"bracketing": True}).results
        assert [r.amount for r in results] == approx([100, 100, 100])
        assert [r.status for r in results] == ["reported", "reported", "provisional"]


class TestStandardAddition:
    """The sample's matrix halves the response, which an external curve cannot know."""

    def series(self, native, aliquot=1, additions=(0, 50, 100, 200), **more):
        return [
            sample(
                *at((native + added) / 2),
                file=f"{aliquot}+{added}{r}",
                aliquot=aliquot,
                addition=added,
                **more,
            )
            for added in additions
            for r in "ab"
        ]

    def test_the_level_is_the_intercept_over_the_slope(self, bench):
        result = bench.judge([*SOUND, *self.series(58), *self.series(62, 2)], internal=False)
        assert (result.amount, result.status) == (approx(60), "reported")

    def test_each_tube_may_be_an_aliquot_and_no_calibrator_is_needed(self, bench):
        tubes = [
            r
            for n, added in enumerate((0, 50, 100, 200))
            for r in self.series(60, n, [added], dilution=2)
        ]
        result = bench.judge([row("standard", "standard", *at(50)), BLANK, *tubes])
        assert (result.amount, result.status) == (approx(120), "provisional")

    def test_what_was_added_is_never_detected(self, bench):
        assert bench.judge([*SOUND, *self.series(0)]).verdict == "not_detected"
        assert (
            bench.judge([*SOUND, *self.series(60, additions=(50, 100))]).verdict == "inconclusive"
        )

    @pytest.mark.parametrize(("added", "verdict"), [(50, "inconclusive"), (1, "not_detected")])
    def test_no_negative_from_a_specimen_that_hides_what_was_added(self, bench, added, verdict):
        rows = [sample(addition=0), sample(file="fortified", addition=added)]
        assert bench.judge([*SOUND, *rows], analyte={"lod": 2}).verdict == verdict

    def test_an_unsound_internal_standard_gives_no_amount(self, bench):
        result = bench.judge([*SOUND, *self.series(60, standard=290)])
        assert (result.verdict, result.status) == ("detected", "not_quantified")

    def test_a_crooked_series_gives_no_amount(self, bench):
        rows = [replace(r, areas=at(40)) if "+100" in r.file else r for r in self.series(60)]
        assert bench.judge([*SOUND, *rows]).status == "repeat"

    def test_additions_that_are_small_beside_the_level_get_attention(self, bench):
        result = bench.judge([*SOUND, *self.series(300), *self.series(300, 2)])
        assert (result.status, needs_attention(result)) == ("provisional", True)

    def test_the_cutoff_applies_to_its_result(self, bench):
        assert bench.judge([*SOUND, *self.series(60)], analyte={"cutoff": 50}).verdict == "detected"
        assert (
            bench.judge([*SOUND, *self.series(40)], analyte={"cutoff": 50}).verdict
            == "not_detected"
        )
