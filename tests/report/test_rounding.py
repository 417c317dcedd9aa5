"""GB/T 8170, in Python and in the pages' scripts, and figures beside their limits."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import expect

from pipeline.text import beside, figure, fixed
from tests.bench import aliquots, controls, curve, sample
from tests.report.reading import results_of, table_rows

HALVES = [
    (0.1245, 3, "0.124"),
    (0.1235, 3, "0.124"),
    (0.12451, 3, "0.125"),
    (2.675, 3, "2.68"),  # its binary form is under the half
    (2.665, 3, "2.66"),  # and this one's over it
    ((0.1 + 0.2) * 0.415, 3, "0.124"),
    (15.4546, 2, "15"),  # in one step, and not by way of 15.5
    (-0.0365, 2, "-0.036"),
    (9.995, 3, "10.0"),
    (12344.5, 3, "12344"),
]


@pytest.mark.parametrize(("value", "digits", "expected"), HALVES)
def test_a_half_goes_to_the_even_digit(value, digits, expected):
    assert figure(value, digits) == expected


@given(st.integers(-(10**7), 10**7), st.integers(0, 8), st.integers(-2, 6))
def test_decimals_are_rounded_as_exact_fractions_are(digits, scale, places):
    exact = Fraction(digits, 10**scale)
    assert Fraction(fixed(float(exact), places)) == round(exact, places)


@given(st.sampled_from([0.002, 0.99, 20, 2000]), st.floats(1e-8, 0.1), st.sampled_from([-1, 1]))
def test_a_figure_stays_on_its_side_of_a_limit(limit, distance, side):
    assert (float(beside(limit * (1 + side * distance), limit)) - limit) * side > 0


@pytest.mark.parametrize(
    ("levels", "analyte", "expected"),
    [
        ((12.4, 12.5), {}, "12.4 ng/mL"),
        ((12.3, 12.4), {}, "12.4 ng/mL"),
        ((199.96, 199.96), {}, "199.96 ng/mL"),
        ((25.045, 25.045), {"cutoff": 25.04}, "25.045 ng/mL"),
        ((25.03, 25.03), {"cutoff": 25.04}, "< 25.04 ng/mL (under the cutoff)"),
        ((25.03, 25.03), {"cutoff": 25.045}, "< 25.045 ng/mL (under the cutoff)"),
    ],
)
def test_amounts_as_they_are_reported(bench, levels, analyte, expected):
    out = results_of(bench, [*controls(), *curve(), *aliquots(*levels)], analyte=analyte)
    assert table_rows(out / "cases" / "case.html", "statements")[0][2] == expected


@pytest.mark.browser
def test_the_annex_rounds_alike_and_shows_a_near_miss_as_one(page, bench):
    # The reference's ratio is 40 %, which allows 30 to 50.
    out = results_of(bench, [*controls(), sample(100_000, 50_000.4)])
    page.goto((out / "cases" / "case.html").as_uri())
    expect(page.locator(".checks tr.failed")).to_contain_text("50.0004 %")
    shown = page.evaluate("all => all.map(([value, digits]) => figure(value, digits))", HALVES)
    assert [*map(float, shown)] == [float(expected) for *_, expected in HALVES]
