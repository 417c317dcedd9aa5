"""The review page in a browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.bench import read_table
from tests.processes import TOXPEAK, running, wait_for

pytestmark = pytest.mark.browser


@pytest.fixture
def review(page, hair):
    log = hair / "log"
    with running(*TOXPEAK, "review", hair / "out", "--no-browser", log=log):
        address = wait_for(lambda: re.search(r"http://\S+", log.read_text(encoding="utf-8")), log)[
            0
        ]
        expect.set_options(timeout=60_000)
        page.goto(address)
        page.fill("#user", "analyst 1")
        page.fill("#reason", "<b>a test</b>")
        page.keyboard.press("Enter")
        idle(page)
        yield page


def idle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def test_a_dragged_bound_changes_the_verdict_and_is_kept(review, hair, toxpeak):
    before = read_table(hair / "out/peaks.csv")
    review.locator("#queue button", has_text="H01-positive · sibutramine").click()
    expect(review.locator("#headline")).to_contain_text("H01-positive · sibutramine")
    expect(review.locator("#headline")).to_have_attribute("data-verdict", "detected")
    idle(review)
    # The end of the peak is dragged to just after its start, which leaves hardly any of it.
    start, end = (
        line.bounding_box() for line in review.locator("#editor .shapelayer .shape-group").all()
    )
    y = end["y"] + end["height"] / 2
    review.mouse.move(end["x"] + end["width"] / 2, y)
    review.mouse.down()
    review.mouse.move(start["x"] + (end["x"] - start["x"]) / 8, y, steps=8)
    review.mouse.up()
    expect(review.locator("#headline")).to_have_attribute("data-verdict", "inconclusive")
    expect(review.locator("#changes")).to_contain_text("<b>a test</b>")

    assert toxpeak("run", "batch", "--direct", "--out", "out", cwd=hair).returncode == 0
    after = read_table(hair / "out/peaks.csv")
    changed = [new for old, new in zip(before, after, strict=True) if old != new]
    assert {(row["file"], row["analyte"]) for row in changed} == {
        ("H01-positive-1.mzML", "sibutramine")
    }
    assert all("manual" in row["flags"] for row in changed)


def test_the_keyboard_steps_through_the_queue_and_marks(review):
    entries = review.locator("#queue button")
    review.keyboard.press("j")
    expect(entries.nth(1)).to_have_attribute("aria-current", "true")
    review.keyboard.press("r")
    expect(entries.nth(1)).to_contain_text("✓")
    review.keyboard.press("u")
    expect(entries.nth(1)).not_to_contain_text("✓")
    review.click("#write")
    expect(review.locator("#write")).to_be_disabled()
