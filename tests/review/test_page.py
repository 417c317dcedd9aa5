"""The review page in a browser, on simulated batches."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from pipeline import integrate, load_batch, process, verify
from pipeline.simulate.hair import write_hair_batch
from pipeline.store.signatures import LockedError
from tests.bench import read_table
from tests.processes import TOXPEAK, running, wait_for
from tests.review.tabs import PASSPHRASE, stored

pytestmark = pytest.mark.browser


@contextmanager
def serving(page, folder):
    log, options = folder / "log", ("--no-browser", "--keys", folder / "keys")
    with running(*TOXPEAK, "review", folder / "out", *options, log=log):
        found = wait_for(lambda: re.search(r"http://\S+", log.read_text(encoding="utf-8")), log)
        expect.set_options(timeout=60_000)
        page.set_default_timeout(60_000)
        page.goto(found[0])
        be(page, "analyst 1")
        yield page


@pytest.fixture
def review(page, hair):
    with serving(page, hair):
        yield page


def idle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def be(page, name):
    page.fill("#user", name)
    page.keyboard.press("Enter")
    idle(page)


def show(page, analyte, file):
    page.select_option("#analyte", analyte)
    idle(page)
    page.click(f'.tile[data-file="{file}"] b')
    expect(page.locator("#headline")).to_contain_text(f"{analyte} · {file}")
    idle(page)


def confirm(page, **fields):
    for name, text in fields.items():
        page.fill(f"#asking [name={name}]", text)
    idle(page)
    page.click("#confirm")
    expect(page.locator("#asking")).to_be_hidden()
    idle(page)


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=6)
    page.mouse.up()


def lines(page):
    """The middles of the start, the end and the baseline."""
    boxes = [line.bounding_box() for line in page.locator("#editor .shapelayer .shape-group").all()]
    return [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes]


def test_a_turned_verdict_is_confirmed_and_a_reason_serves_one_action(review, hair):
    show(review, "sibutramine", "H01-positive-1.mzML")
    verdict = review.locator("#headline [data-verdict]")
    expect(verdict).to_have_attribute("data-verdict", "detected")
    expect(review.locator("#editor .js-fill[d]")).to_have_count(2)
    start, end, _ = lines(review)
    drag(review, end, ((start[0] + end[0]) / 2, end[1]))
    expect(review.locator("#effect")).to_contain_text("Amounts that change (1)")
    review.keyboard.press("Escape")
    review.keyboard.press("x")
    expect(review.locator("#asking .turned")).to_contain_text("Inconclusive")
    review.fill("[name=reason]", "<b>a test</b>")
    review.keyboard.press("Enter")
    idle(review)
    assert not (hair / "out/review/log.jsonl").exists()
    review.check("[name=turn]")
    confirm(review)
    expect(verdict).to_have_attribute("data-verdict", "inconclusive")
    expect(review.locator("#why")).to_contain_text("Set by hand")
    expect(review.locator("#steps")).to_contain_text("<b>a test</b>")
    expect(review.locator("#undo")).to_contain_text(
        "Marked as no peak · H01-positive-1.mzML · sibutramine"
    )

    # A list that has the focus does not take the key, and the dialog does not take it as a reason.
    review.focus("#analyte")
    review.keyboard.press("e")
    expect(review.locator("[name=reason]")).to_have_value("")
    review.keyboard.press("Escape")
    review.focus("#file")
    review.keyboard.press("r")
    expect(review.locator("#steps")).to_contain_text("Marked as reviewed")

    be(review, "analyst 2")
    expect(review.locator("#undo")).to_be_disabled()
    review.locator("#steps button").last.click()
    expect(review.locator("#asking")).to_contain_text("a change made by analyst 1")
    review.keyboard.press("Escape")

    show(review, "sibutramine", "cal-3.mzML")
    expect(verdict).to_have_count(0)
    expect(review.locator("#evidence")).to_be_empty()
    area = float(stored(hair / "out", "peaks", file="cal-3.mzML")["area"])
    expect(review.locator("#figures")).to_contain_text(f"{area:.0f}")
    base = lines(review)[2]
    drag(review, base, (base[0], base[1] - 15))
    confirm(review, reason="a raised baseline")
    expect(review.locator("#figures")).to_contain_text("baseline set by hand")
    review.click("#write")
    expect(review.locator("#write")).to_be_disabled()
    assert float(stored(hair / "out", "peaks", file="cal-3.mzML")["area"]) < 0.9 * area


def test_a_compound_is_corrected_over_the_batch_and_the_next_batch_follows(review, hair):
    show(review, "sibutramine", "cal-4.mzML")
    box = review.locator('.tile[data-file="cal-4.mzML"] svg').bounding_box()
    whole, y = review.text_content("#range"), box["y"] + 20
    drag(review, (box["x"] + 0.25 * box["width"], y), (box["x"] + 0.75 * box["width"], y))
    expect(review.locator("#range")).not_to_have_text(whole)
    idle(review)

    def times(plot):
        return review.evaluate(f"document.getElementById('{plot}').layout.xaxis.range")

    zoomed, apex = (
        times("editor"),
        float(stored(hair / "out", "peaks", file="cal-4.mzML")["rt_min"]),
    )
    review.fill("#start", f"{apex - 0.1}")
    review.fill("#end", f"{apex + 0.04}")
    review.click("#apply")
    review.check("[name=scope][value=all]")
    confirm(review, reason="our tails end early")
    with_peak = [r for r in read_table(hair / "out/peaks.csv") if r["analyte"] == "sibutramine"]
    expect(review.locator(".tile .hand")).to_have_count(
        len({r["file"] for r in with_peak if r["area"]})
    )
    plate = [f"20200426_plate2_QC3_{well}.mzML" for well in ("A1", "B1")]
    names = review.evaluate("shortNames", ["H03-interference-1.mzML", *plate])
    assert names == ["H03-inter…ce-1", "…plate2_QC3_A1", "…plate2_QC3_B1"]
    review.click("#as_overlay")
    idle(review)
    assert times("overlay") == times("editor") == zoomed

    review.click("#profile")
    confirm(review)
    expect(review.locator("#message")).to_contain_text("revision 1")
    write_hair_batch(hair / "next", seed=7)
    plain, taught = (
        {
            (p.file, p.analyte): p
            for p in reversed(integrate(load_batch(hair / "next", profile=profile)).peaks)
        }
        for profile in (None, hair / "batch/profile.yaml")
    )
    for file in ("cal-2.mzML", "H01-positive-2.mzML", "qc-high.mzML"):
        old, new = plain[file, "sibutramine"], taught[file, "sibutramine"]
        assert old.end_min - old.rt_min > 0.1
        assert new.end_min - new.rt_min == pytest.approx(0.04, abs=0.015)
    assert taught["cal-2.mzML", "fenfluramine"].area == pytest.approx(
        plain["cal-2.mzML", "fenfluramine"].area
    )


def test_results_are_judged_signed_by_two_and_then_locked(review, hair):
    review.click("[data-filter=inconclusive]")
    review.locator("#queue button", has_text="H04-lost-standard").first.click()
    review.click("#mark_all")
    confirm(review, reason="to be extracted again")
    expect(review.locator("[data-filter=done]")).to_have_text("Done 1")
    review.keyboard.press("k")
    expect(review.locator("#headline")).to_contain_text("phentermine · H03-interference-1.mzML")
    review.click("#judge")
    review.check("[name=verdict][value=not_detected]")
    confirm(review, reason="methamphetamine co-elutes")
    expect(review.locator("#why")).to_contain_text("Judgement of analyst 1: Not detected")
    expect(review.locator("#headline [data-verdict=inconclusive]")).to_be_visible()

    for name, state in (("analyst 1", "awaiting_reviewer"), ("reviewer 1", "signed")):
        be(review, name)
        review.click("#sign")
        confirm(review, passphrase=PASSPHRASE, again=PASSPHRASE)
        expect(review.locator("#state")).to_have_attribute("data-state", state)
    for name in ("apply", "no_peak", "exclude", "reviewed", "weighting"):
        expect(review.locator(f"#{name}")).to_be_disabled()
    review.keyboard.press("x")
    idle(review)
    expect(review.locator("#asking")).to_be_hidden()
    assert not verify(hair / "out", keys=hair / "keys").differences
    with pytest.raises(LockedError):
        process(load_batch(hair / "batch"), hair / "out")

    review.click("#batch_results summary")
    expect(review.locator("#overview")).to_contain_text("H03-interference")

    review.click("#reopen")
    confirm(review, reason="a second look")
    expect(review.locator("#signatures")).to_contain_text("Reopened by reviewer 1")
    expect(review.locator("#no_peak")).to_be_enabled()
