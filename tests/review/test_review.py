"""The review server's requests, and what becomes of a change."""

import json
import shutil

import pytest

from pipeline import InputError, load_batch, process, verify
from pipeline.inputs.method import Method
from pipeline.operations.archive import Request, find_batches, redo
from pipeline.results.evaluate import compounds_behind
from tests.processes import ROOT, tables
from tests.review.tabs import PEAK, Tab, stored


def test_a_change_is_judged_logged_and_can_be_undone(hair):
    tab, before = Tab(hair), tables(hair / "out")
    assert tab.change("no_peak", **PEAK).status_code == 200
    assert tab.result().verdict == "inconclusive"
    tab.change("undo")
    tab.client.post("/api/write")
    assert tables(hair / "out") == before
    first, second = map(json.loads, (hair / "out/review/log.jsonl").read_bytes().splitlines())
    assert (first["user"], first["reason"], second["previous"]) == (
        "analyst 1",
        "a test",
        first["hash"],
    )
    assert first["old"]["peaks"][0]["area"] > 0
    assert first["new"]["peaks"][0]["area"] is None


def test_a_change_survives_a_new_run_and_reprocessing_with_the_automatic_result_beside_it(
    hair, tmp_path
):
    automatic = (hair / "out/peaks.csv").read_bytes()
    Tab(hair).change("no_peak", **PEAK)
    process(load_batch(hair / "batch"), hair / "out")
    assert stored(hair / "out")["verdict"] == "inconclusive"
    assert (hair / "out/peaks_automatic.csv").read_bytes() == automatic
    (archived,) = find_batches(hair, tmp_path / "again")
    assert stored(redo(archived, Request(tmp_path / "again")).out)["verdict"] == "inconclusive"


def test_a_change_to_a_run_that_has_changed_is_set_aside(hair):
    Tab(hair).change("no_peak", **PEAK)
    run = hair / "batch" / PEAK["file"]
    run.write_bytes(run.read_bytes() + b"\n")
    summary = process(load_batch(hair / "batch"), hair / "out")
    assert stored(hair / "out")["verdict"] == "detected"
    assert any("set aside" in line for line in summary.attention)


def test_excluding_a_calibrator_changes_the_curve(hair):
    tab = Tab(hair)
    for number in (5, 6):
        tab.change("exclude", file=f"cal-{number}.mzML", analyte="sibutramine")
    assert tab.result().status != "reported"
    assert tab.result(analyte="fenfluramine").status == "reported"


def test_a_change_to_the_internal_standard_reaches_its_analytes(hair):
    tab = Tab(hair)
    tab.change("no_peak", file="H02-negative-1.mzML", analyte="diazepam-d5")
    assert tab.result("H02-negative").verdict == "inconclusive"


@pytest.mark.parametrize(
    ("own", "external", "expected"),
    [("s", False, "as"), (None, False, "ast"), ("s", True, "ast")],
)
def test_an_analyte_is_judged_again_for_every_standard_that_it_depends_on(own, external, expected):
    def compound(name, **more):
        return {"name": name, "rt": 5, "ions": [f"{ord(name)}>50"], **more}

    method = Method.model_validate(
        {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms", "unit": "x"}
        | {"analytes": [compound("a", internal_standard=own), compound("b")]}
        | {"internal_standards": [compound("s"), compound("t")]}
        | {"quantitation": {"external_single_point": external}}
    )
    assert compounds_behind(method, "a") == set(expected)


def test_a_review_mark_lapses_when_the_result_changes(hair):
    tab = Tab(hair)
    tab.change("reviewed", sample="H01-positive", analyte="sibutramine")
    assert tab.session.outcome.review.mark_of(tab.result()).user == "analyst 1"
    tab.change("no_peak", **PEAK)
    assert tab.session.outcome.review.mark_of(tab.result()) is None


def test_refused_changes_leave_no_trace(hair):
    tab = Tab(hair)
    for details, words in (
        ({"start_min": 12.1, "end_min": 11.8}, "start must lie before"),
        ({"start_min": 12, "end_min": 12}, "start must lie before"),
        ({"start_min": 12, "end_min": 12.001}, "Fewer than three points"),
        ({"start_min": 1, "end_min": 12}, "Set the bounds within"),
        ({"start_min": 11.8, "end_min": 12.1, "user": " "}, "name and a reason"),
        ({"start_min": 11.8, "end_min": 12.1, "reason": ""}, "name and a reason"),
        ({"start_min": 11.8, "end_min": 12.1, "file": "other"}, "no such injection"),
    ):
        answer = tab.change("set_peak", **PEAK | details)
        assert answer.status_code == 422
        assert words in answer.json()["error"]
    assert not (hair / "out/review/log.jsonl").exists()


@pytest.mark.parametrize("one_server", [True, False])
def test_two_tabs_cannot_overwrite_each_other(hair, one_server):
    first = Tab(hair)
    second = Tab(hair, first.session if one_server else None)
    assert first.change("no_peak", **PEAK).status_code == 200
    assert second.change("set_peak", **PEAK, start_min=11.8, end_min=12.1).status_code == 409


def test_it_needs_the_token_and_its_own_address(hair):
    client = Tab(hair).client
    assert client.get("/", headers={"Origin": "http://127.0.0.1:8000"}).status_code == 200
    for header in (
        {"X-Token": ""},
        {"X-Token": "guess"},
        {"Host": "lab.example"},
        {"Origin": "http://lab.example"},
    ):
        assert client.get("/", headers=header).status_code == 403
        assert client.post("/api/write", headers=header).status_code == 403


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda lines: [lines[0].replace(b"a test", b"other"), *lines[1:]], "entry 1 has changed"),
        (lambda lines: lines[1:], "entry 1 does not follow"),
        (lambda lines: lines[:-1], "results were made with 2"),
    ],
)
def test_verify_checks_the_chain(hair, tamper, words):
    tab, log = Tab(hair), hair / "out/review/log.jsonl"
    tab.change("no_peak", **PEAK)
    tab.change("undo")
    tab.client.post("/api/write")
    assert not verify(hair / "out").differences
    log.write_bytes(b"".join(tamper(log.read_bytes().splitlines(keepends=True))))
    assert words in verify(hair / "out").differences[0]
    with pytest.raises(InputError, match=words):
        process(load_batch(hair / "batch"), hair / "out")


def test_the_released_routes_answer_as_they_did(hair):
    tab = Tab(hair)
    assert {"revision", "unwritten", "overview", "record", "injections"} <= set(tab.state)
    assert ["H01-positive", "sibutramine", "detected", False] in tab.state["queue"]
    raw = tab.client.get("/api/traces", params={"file": PEAK["file"], "compound": "sibutramine"})
    assert raw.json()["offered"][0][0] == pytest.approx(11.94, abs=0.05)
    data = tab.client.get("/api/data", params={"key": "analyte:sibutramine"}).json()
    assert data["results"][0]["verdict"] == "detected"
    assert "H01-positive" in tab.client.get("/cases/H01-positive.html").text
    assert tab.client.get("/plotly.js").status_code == 200


def test_a_released_log_is_added_to_in_the_new_format(tmp_path):
    folder = shutil.copytree(ROOT / "tests/project/format_1", tmp_path / "stored")
    tab, log = Tab(folder), folder / "out/review/log.jsonl"
    before = log.read_bytes()
    assert [step["step"] for step in tab.state["steps"]] == [1, 2, 5]
    tab.make("undo", step=2)
    tab.post("write")
    assert log.read_bytes().startswith(before)
    assert json.loads(log.read_bytes().splitlines()[-1])["format"] == 2
    assert stored(folder / "out", sample="rejected", analyte="a")["verdict"] == "detected"
    assert not verify(folder / "out").differences
