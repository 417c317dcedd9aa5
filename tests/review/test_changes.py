"""Each kind of change, and how the results show it. The batches are simulated."""

import numpy as np
import pytest

from pipeline import load_batch, process, verify
from pipeline.simulate.methadone import write_methadone_batch
from tests.bench import aliquots, at, controls, curve, read_table, row
from tests.review.tabs import BOTH, PEAK, Tab, stored


def opened(bench, rows, **settings):
    peaks = bench.write_with_peaks(rows, **settings)
    process(load_batch(bench.folder, peaks=peaks), bench.folder.parent / "out")
    return Tab(bench.folder.parent)


def test_a_turned_verdict_is_previewed_and_then_marked_in_every_table(hair):
    tab, out = Tab(hair), hair / "out"
    ((old, new),) = tab.preview("no_peak", **BOTH)["turned"]
    assert (old["verdict"], new["verdict"]) == ("detected", "not_detected")
    assert tab.result().verdict == "detected"
    assert not (out / "review/log.jsonl").exists()

    tab.make("no_peak", **BOTH)
    tab.post("write")
    written = stored(out)
    assert (written["verdict"], written["automatic_verdict"]) == ("not_detected", "detected")
    assert written["reasons"].startswith("Set by hand")
    assert "No peak at the reference's time" not in written["reasons"]
    for table in ("measurements", "checks"):
        assert stored(out, table, file=PEAK["file"])["set_by_hand"] == "true"
        assert stored(out, table, file="H02-negative-1.mzML")["set_by_hand"] == "false"
    marked = [r for r in read_table(out / "results.csv") if r["set_by_hand"] == "true"]
    assert marked == [written]
    process(load_batch(hair / "batch"), out, workers=1)
    assert stored(out) == written


def test_a_verdict_that_a_control_turned_is_marked_too(bench):
    rows = [*controls(), *curve(), *aliquots(50, 50)]
    rows[0] = row("blank", "blank", *at(10))
    tab = opened(bench, rows)
    tab.make("no_peak", file="blank", analyte="drug")
    result = tab.result("case", "drug")
    assert (result.automatic_verdict, result.verdict) == ("inconclusive", "detected")


def test_bounds_go_to_all_injections_follow_their_drift_and_are_undone_at_once(hair):
    tab = Tab(hair)
    files = [file for file, _ in tab.state["injections"]]
    apex = tab.peak("spike.mzML").rt_min
    asked = {"file": "spike.mzML", "analyte": "sibutramine", "files": files}
    asked |= {"start_min": apex - 0.04, "end_min": apex + 0.04}
    before = {file: tab.peak(file) for file in files}
    ((_, left),) = tab.preview("set_peak", **asked)["left"]
    tab.make("set_peak", **asked)
    assert set(left) == {file for file in files if not before[file].area}
    for file in set(files) - set(left):
        peak = tab.peak(file)
        # The peaks drift by 0.035 min over the batch.
        assert (peak.start_min + peak.end_min) / 2 == pytest.approx(before[file].rt_min, abs=0.015)
        assert 0.5 < peak.area / before[file].area < 0.85
    # Calibrators and samples lose the same share, so the simulated level is still found.
    assert tab.result().amount == pytest.approx(0.12, rel=0.12)
    tab.make("undo")
    assert {file: tab.peak(file) for file in files} == before

    tab.make("set_peak", **asked | {"files": ["qc-high.mzML"], "follow_drift": False})
    assert tab.peak("qc-high.mzML").start_min == pytest.approx(apex - 0.04, abs=0.005)
    assert tab.peak("cal-1.mzML") == before["cal-1.mzML"]


def test_bounds_for_many_make_no_new_peak_unless_that_is_asked(hair):
    tab, other = Tab(hair), BOTH["files"][0]
    peak = tab.peak()
    asked = BOTH | {"start_min": peak.start_min, "end_min": peak.end_min, "user": "analyst 2"}
    tab.make("no_peak", file=other, analyte="sibutramine")
    seen = tab.preview("set_peak", **asked)
    ((why, files),) = seen["left"]
    assert ("Look at" in why, files, seen["turned"], seen["replaces"]) == (True, [other], [], [])
    seen = tab.preview("set_peak", **asked, new_peaks=True)
    assert (seen["turned"][0][1]["verdict"], seen["replaces"]) == ("detected", ["analyst 1"])


def test_bounds_on_a_flank_make_no_peak_of_it(hair):
    tab = Tab(hair)
    apex = tab.peak().rt_min
    for start, end in ((-0.08, -0.02), (0.01, 0.04), (0.06, 0.15)):
        bounds = {"start_min": apex + start, "end_min": apex + end}
        ((_, new),) = tab.preview("set_peak", **BOTH, **bounds)["turned"]
        assert new["verdict"] == "inconclusive"
        assert any("flank" in reason for reason in new["reasons"])
    assert not tab.preview("set_peak", **BOTH, start_min=apex - 0.03, end_min=apex + 0.1)["turned"]


def test_a_weighing_plan_is_marked_when_review_changed_it(tmp_path):
    write_methadone_batch(tmp_path / "batch")
    process(load_batch(tmp_path / "batch"), tmp_path / "out")
    assert stored(tmp_path / "out", "weighing_plan", analyte="methadone")["set_by_hand"] == "false"
    tab = Tab(tmp_path)
    rows = tab.session.reviewed.batch.injections
    file = next(r.file for r in rows if (r.sample, r.purpose) == ("M01", "preanalysis"))
    peak = tab.peak(file, "methadone")
    early = {"start_min": peak.start_min, "end_min": (2 * peak.rt_min + peak.end_min) / 3}
    tab.make("set_peak", file=file, analyte="methadone", **early)
    tab.post("write")
    plans = read_table(tmp_path / "out/weighing_plan.csv")
    assert [(plan["sample"], plan["set_by_hand"]) for plan in plans] == [("M01", "true")]


def test_a_baseline_set_by_hand_gives_the_area_above_it(hair):
    tab = Tab(hair)
    old = tab.peak()
    bounds = {"start_min": old.start_min, "end_min": old.end_min}
    tab.make("set_peak", **PEAK, **bounds, baselines={old.ion: [-100, 300]})
    raw = tab.client.get("/api/traces", params={"file": old.file, "compound": old.analyte}).json()
    time, signal = map(np.array, raw["traces"][0][1:])
    inside = (time > old.start_min - 1e-6) & (time < old.end_min + 1e-6)
    expected = np.trapezoid(signal[inside] - 100, 60 * time[inside])
    assert tab.peak().area == pytest.approx(expected)
    assert "manual_baseline" in tab.peak().flags
    refused = tab.change("set_peak", **PEAK, **bounds, baselines={old.ion: [1e9, 1e9]})
    assert "Nothing lies above the baseline" in refused.json()["error"]


def test_a_curve_gets_another_model_and_weighting_as_a_departure(bench):
    def bent(level):
        return at(level * (1 - level / 2000))

    cases = [row(f"case{n}", "sample", *bent(80), sample="case", aliquot=n) for n in (1, 2)]
    tab, out = (
        opened(bench, [*controls(), *curve(response=bent), *cases]),
        bench.folder.parent / "out",
    )
    assert tab.result("case", "drug").amount != pytest.approx(80, rel=0.01)
    tab.make("set_curve", analyte="drug", model="quadratic")
    tab.make("set_curve", analyte="drug", weighting="1/x")
    assert tab.change("set_curve", analyte="drug", weighting="1/x").status_code == 422
    tab.post("write")
    for _ in range(2):
        fitted = stored(out, "calibration", analyte="drug")
        assert [fitted[key] for key in ("model", "weighting", "set_by_hand")] == [
            "quadratic",
            "1/x",
            "true",
        ]
        assert float(stored(out, sample="case", analyte="drug")["amount"]) == pytest.approx(80)
        summary = process(load_batch(bench.folder, peaks=bench.folder / "table.csv"), out)
    assert any("quadratic, weighted 1/x" in line for line in summary.departures)
    again = Tab(out.parent)
    again.make("undo")
    again.make("undo")
    assert again.session.outcome.evaluation.calibrations[0].fits[0].model == "linear"


def test_a_calibrator_that_the_sheet_excludes_is_put_back(bench):
    points = [*curve(), row("cal400", "calibrator", *at(400), concentration=400, exclude="spilt")]
    tab = opened(bench, [*controls(), *points, *aliquots(300, 300)])
    assert tab.result("case", "drug").status == "above_range"
    tab.make("include", file="cal400", analyte="drug")
    assert tab.result("case", "drug").amount == pytest.approx(300)
    assert any("was put back" in text.en for text in tab.session.outcome.evaluation.departures)
    assert tab.change("include", file="cal400", analyte="drug").status_code == 422
    sheet = bench.folder / "sequence.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b"spilt", b"the wrong stock"))
    batch, out = load_batch(bench.folder, peaks=bench.folder / "table.csv"), tab.session.folder
    assert any("set aside" in line for line in process(batch, out).attention)
    assert stored(out, sample="case", analyte="drug")["status"] == "above_range"


def test_an_injection_put_back_for_one_analyte_stays_out_for_the_others(hair):
    tab = Tab(hair)
    tab.make("exclude", file="cal-6.mzML")
    tab.make("include", file="cal-6.mzML", analyte="sibutramine")
    calibrations = tab.session.outcome.evaluation.calibrations
    assert [c.analyte for c in calibrations if not c.points[-1].excluded] == ["sibutramine"]


def test_undo_takes_another_persons_change_only_when_it_is_named(hair):
    tab = Tab(hair)
    tab.make("exclude", file="cal-6.mzML", user="Li Ming")
    tab.make("no_peak", **PEAK, user="analyst 2")
    tab.make("undo", user="li ming")
    assert "nothing of yours" in tab.change("undo", user="Li Ming").json()["error"]
    (theirs,) = tab.state["steps"]
    assert (theirs["user"], tab.peak().area) == ("analyst 2", None)
    tab.make("undo", user="Li Ming", step=theirs["step"])
    assert tab.peak().area


def test_a_judgement_stands_beside_the_verdict_until_its_evidence_changes(hair):
    tab, place = Tab(hair), {"sample": "H03-interference", "analyte": "phentermine"}
    for refused in ({"sample": "H02-negative"}, {"reason": ""}, {"verdict": None}):
        assert tab.change("judge", **place | {"verdict": "detected"} | refused).status_code == 422
    tab.make("judge", **place, verdict="not_detected", reason="=methamphetamine")
    process(load_batch(hair / "batch"), hair / "out")
    written = stored(hair / "out", **place)
    assert [written[key] for key in ("verdict", "judgement", "judged_by", "justification")] == [
        *("inconclusive", "not_detected", "analyst 1", "'=methamphetamine")
    ]
    tab = Tab(hair)
    peak = tab.peak("H03-interference-1.mzML", "phentermine")
    narrower = {"start_min": peak.rt_min - 0.05, "end_min": peak.rt_min + 0.05}
    tab.make("set_peak", file=peak.file, analyte="phentermine", **narrower)
    assert (tab.result(**place).verdict, tab.result(**place).judgement) == ("inconclusive", None)


def test_the_queue_has_one_entry_for_each_cause(hair):
    tab = Tab(hair)
    causes = [c for c in tab.state["causes"] if c["kind"] == "inconclusive"]
    samples = [{place[0] for place in cause["places"]} for cause in causes]
    assert samples == [{"H03-interference"}, {"H04-lost-standard"}]
    assert len(causes[1]["places"]) == len(load_batch(hair / "batch").method.analytes)

    results = [place[:2] for place in causes[1]["places"]]
    asked = {"sample": results[0][0], "analyte": results[0][1], "results": results}
    assert tab.change("reviewed", **asked, reason="").status_code == 422
    tab.make("reviewed", **asked)
    assert sorted(place[:2] for place in tab.state["queue"] if place[3]) == sorted(results)
    tab.make("undo")
    assert not any(place[3] for place in tab.state["queue"])


def test_an_interference_is_one_cause_whatever_its_figures(bench):
    cases = [row(f"s{n}", "sample", 5000, 300 + 100 * n, sample=f"s{n}") for n in range(4)]
    causes = opened(bench, [*controls(), *curve(), *cases]).state["causes"]
    assert [len(cause["places"]) for cause in causes if "ion ratio" in cause["why"]] == [4]


def test_results_still_verify_after_their_profile_is_saved_to(hair):
    profile, tab = hair / "batch/profile.yaml", Tab(hair)
    assert tab.post("profile", compound="mazindol", path="profile.yaml").status_code == 200
    process(load_batch(hair / "batch", profile=profile), hair / "out")
    tab = Tab(hair)
    saved = tab.post("profile", compound="sibutramine", path=tab.state["profile"])
    assert "revision 2" in saved.json()["saved"]
    assert not verify(hair / "out").differences
    assert Tab(hair).state["profile"] == str(profile)
