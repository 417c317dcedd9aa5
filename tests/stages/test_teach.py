"""Teaching as a user does it, on simulated batches whose laboratory sums two isomers."""

import json
import re

import numpy as np
import pytest
import yaml
from pytest import approx

from flows.cli import main
from pipeline import Channel, InputError, integrate, load_batch, process
from pipeline.files.hashing import sha256
from pipeline.inputs.profile_file import read_profile
from pipeline.peaks.manual import integrate_between
from pipeline.readers.runs.extract import read_traces
from pipeline.simulate.methadone import write_methadone_batch
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.stages.gather import integrate_batch
from pipeline.stages.teach import Examples, from_results, from_table, save_to_profile, teach
from pipeline.stages.workers import Workers
from pipeline.store.folder import role_key
from pipeline.store.peak_csv import read_peaks
from pipeline.traces import Trace
from tests.bench import read_table
from tests.review.tabs import Tab

LEVELS = {"blank": 0, "spike": 1, "case1": 3, "case2": 2, "case3": 30, "negative": 0}
AREA, ISOMER = 1e5, 0.5
NAMES = {"甲: #1": 150, "b": 160, "c": 170}
SUMMED = "甲: #1"


def write_batch(folder, shift=0.0, width_s=4, **method):
    """The first compound has an isomer two widths after it."""
    folder.mkdir()
    rng, time = np.random.default_rng(len(folder.name)), np.arange(4, 6, 0.4 / 60)
    for file, level in LEVELS.items():
        channels = []
        for name, q1 in NAMES.items():
            peaks = [(0, 1), (2 * width_s / 60, ISOMER * (name == SUMMED))]
            signal = sum(
                TruePeak(5 + shift + at, AREA * level * share, width_s).profile(time)
                for at, share in peaks
            )
            for q3, share in ((91, 1), (65, 0.4)):
                trace = Trace(time, counted(share * signal + 20, rng))
                channels.append(Channel(f"{q1}>{q3}", trace, "mrm", q1, q3, "positive"))
        write_mzml(folder / f"{file}.mzML", channels)
    analytes = [{"name": n, "rt": 5, "ions": [f"{q1}>91", f"{q1}>65"]} for n, q1 in NAMES.items()]
    plain = {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    method = plain | {"unit": "ng/mL", "analytes": analytes} | method
    (folder / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    rows = (f"{file},{file if file in ('blank', 'spike') else 'sample'}\n" for file in LEVELS)
    (folder / "sequence.csv").write_text("file,type\n" + "".join(rows), encoding="utf-8")
    return folder


def write_table(path, shares, unit=1.0, files=("case1", "case2")):
    rows = (
        f"{file},{name},{NAMES[name]}>91,5.00,{AREA * LEVELS[file] * share * unit}\n"
        for file in files
        for name, share in shares.items()
    )
    path.write_text("file,analyte,ion,rt_min,area\n" + "".join(rows), encoding="utf-8")
    return path


def command(capsys, *arguments):
    """Its exit status, and all that it printed."""
    with pytest.raises(SystemExit) as stop:
        main([*map(str, arguments), "--lang", "en"])
    return stop.value.code, "".join(capsys.readouterr())


def area(peaks, name=SUMMED):
    """In the injection that taught nothing, as a share of the first isomer's."""
    return next(p.area for p in peaks if (p.file, p.analyte) == ("case3", name)) / AREA / 30


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    return write_batch(tmp_path_factory.mktemp("teach") / "batch")


@pytest.fixture
def profile(batch, tmp_path):
    table = write_table(tmp_path / "taught.csv", {SUMMED: 1 + ISOMER, "b": 1, "c": 1})
    teach(from_table(load_batch(batch), table), tmp_path / "profile.yaml")
    return tmp_path / "profile.yaml"


def test_a_table_in_minutes_teaches_the_next_batch_and_no_factor(batch, tmp_path, capsys):
    table = write_table(tmp_path / "t.csv", {SUMMED: 1 + ISOMER, "b": 1, "c": 0.5}, 1 / 60)
    profile, peaks = tmp_path / "profile.yaml", tmp_path / "peaks.csv"
    status, said = command(capsys, "teach", batch, "--peaks", table, "--out", profile)
    assert status == 0
    assert "intensity × minutes" in said
    assert "c is left alone" in said
    assert "left out: 33.3 % before, 66.7 % after (6 areas)" in said
    assert read_profile(profile).left_alone == ("c",)
    later = write_batch(tmp_path / "later", shift=0.05)
    status, said = command(capsys, "integrate", later, "--profile", profile, "--out", peaks)
    assert (status, "profile" in said.replace(str(tmp_path), "")) == (0, False)
    assert [area(read_peaks(peaks), name) for name in NAMES] == approx([1 + ISOMER, 1, 1], rel=0.02)


def test_the_method_may_name_the_profile_that_is_about_to_be_taught(tmp_path, capsys):
    batch = write_batch(tmp_path / "batch", profile="profile.yaml")
    table = write_table(tmp_path / "t.csv", {SUMMED: 1 + ISOMER}, files=["case1"])
    status, said = command(
        capsys, "teach", batch, "--peaks", table, "--out", batch / "profile.yaml"
    )
    assert (status, "One injection cannot be left out" in said) == (0, True)
    assert area(integrate(load_batch(batch)).peaks) == approx(1 + ISOMER, rel=0.02)


def test_a_run_records_its_profile_and_takes_nothing_stale_from_the_cache(batch, profile, tmp_path):
    out, stored = tmp_path / "out", profile.read_bytes()
    for given, expected in ((None, 1), (profile, 1 + ISOMER), (profile, 1 + ISOMER)):
        process(load_batch(batch, profile=given), out)
        assert area(read_peaks(out / "peaks.csv")) == approx(expected, rel=0.02)
    inputs = json.loads((out / "manifest.json").read_bytes())["inputs"]
    assert [item["sha256"] for item in inputs if item["role"] == "profile"] == [sha256(profile)]
    verdicts = [row["verdict"] for row in read_table(out / "results.csv")]
    assert sorted(verdicts) == ["detected"] * 9 + ["not_detected"] * 3
    assert profile.read_bytes() == stored
    profile.write_bytes(stored.replace(b"counted: true", b"counted: false"))
    process(load_batch(batch, profile=profile), out)
    assert area(read_peaks(out / "peaks.csv")) == approx(1, rel=0.02)


@pytest.mark.parametrize(
    ("change", "says"), [({"shift": 0.3}, "have moved"), ({"width_s": 7}, "another width")]
)
def test_a_batch_that_no_longer_fits_gets_attention(profile, tmp_path, change, says):
    later = load_batch(write_batch(tmp_path / "later", **change), profile=profile)
    attention = process(later, tmp_path / "out").attention
    assert sum(says in line and SUMMED in line for line in attention) == 1


def test_a_compound_that_the_method_lacks_is_named(batch, profile):
    profile.write_bytes(profile.read_bytes().replace(b"name: b", b"name: d"))
    (warning,) = integrate(load_batch(batch, profile=profile)).warnings
    assert "not used for d:" in warning


def corrected(batch, bounds, name=SUMMED):
    """The batch's peaks, with one compound set by hand in one injection."""
    compound = next(c for c in batch.method.compounds if c.name == name)
    run = read_traces(batch.folder / "case1.mzML", batch.method)
    by_hand = integrate_between(run, batch.method, compound, 4 / 60, "case1", bounds)
    others = (p for p in integrate(batch).peaks if (p.file, p.analyte) != ("case1", name))
    return [*others, *by_hand]


def test_a_compound_saved_from_review_joins_the_profile_whose_revision_is_kept(batch, profile):
    earlier, loaded = profile.read_bytes(), load_batch(batch)
    said = save_to_profile(loaded, corrected(loaded, (4.95, 5.25), "b"), "b", profile)
    assert "revision 2" in said.en
    assert "第 2 版" in said.zh
    assert profile.with_name("profile.revision-1.yaml").read_bytes() == earlier
    peaks = integrate(load_batch(batch, profile=profile)).peaks
    saved = next(p for p in peaks if (p.file, p.analyte) == ("case3", "b"))
    assert (saved.start_min, saved.end_min) == approx((4.95, 5.25), abs=0.015)
    assert area(peaks) == approx(1 + ISOMER, rel=0.02)


@pytest.mark.parametrize(("bounds", "share"), [((4.85, 5.3), 1 + ISOMER), ((5.07, 5.3), ISOMER)])
def test_one_correction_outweighs_the_peaks_that_were_not_touched(batch, tmp_path, bounds, share):
    loaded, profile = load_batch(batch), tmp_path / "new.yaml"
    save_to_profile(loaded, corrected(loaded, bounds), SUMMED, profile)
    assert area(integrate(load_batch(batch, profile=profile)).peaks) == approx(share, rel=0.04)


def test_bounds_that_are_no_way_of_integrating_are_not_saved(batch, tmp_path):
    loaded = load_batch(batch)
    with pytest.raises(InputError, match="b was not saved"):
        save_to_profile(loaded, corrected(loaded, (4.99, 5.01), "b"), "b", tmp_path / "new.yaml")
    assert not [*tmp_path.iterdir()]


def test_results_teach_only_with_the_runs_that_they_were_made_from(
    batch, profile, tmp_path, capsys
):
    out, again = tmp_path / "out", tmp_path / "again.yaml"
    process(load_batch(batch, profile=profile), out)
    assert command(capsys, "teach", batch, "--results", out, "--out", again)[0] == 0
    assert area(integrate(load_batch(batch, profile=again)).peaks) == approx(1 + ISOMER, rel=0.02)
    with pytest.raises(InputError, match="not the run that the results were made from"):
        teach(from_results(out, write_batch(tmp_path / "another")), again)


def test_a_correction_in_review_teaches_through_the_results(tmp_path, capsys):
    batch, out, profile = write_batch(tmp_path / "batch"), tmp_path / "out", tmp_path / "p.yaml"
    process(load_batch(batch), out)
    bounds = {"start_min": 4.85, "end_min": 5.3}
    assert (
        Tab(tmp_path).change("set_peak", file="case1", analyte=SUMMED, **bounds).status_code == 200
    )
    assert command(capsys, "teach", batch, "--results", out, "--out", profile)[0] == 0
    peaks = integrate(load_batch(write_batch(tmp_path / "later"), profile=profile)).peaks
    assert [area(peaks, name) for name in NAMES] == approx([1 + ISOMER, 1, 1], rel=0.02)


def test_the_same_lesson_makes_no_new_revision(batch, profile):
    stored = profile.read_bytes()
    teaching = teach(from_table(load_batch(batch), profile.with_name("taught.csv")), profile)
    assert (teaching.revision, profile.read_bytes()) == (1, stored)
    assert not [*profile.parent.glob("*revision*")]


def test_each_instrument_is_taught_apart(tmp_path):
    write_methadone_batch(tmp_path / "batch")
    batch, profile = load_batch(tmp_path / "batch"), tmp_path / "profile.yaml"
    table = integrate(batch)
    teach(Examples(batch, table.peaks), profile)
    stored = read_profile(profile)
    assert stored.compounds[0].ion == batch.method.analytes[0].traces[0].label
    assert stored.assay[0].ion == batch.method.assay_method.analytes[0].traces[0].label
    assert integrate(load_batch(tmp_path / "batch", profile=profile)) == table


@pytest.mark.parametrize("out", ["method.yaml", "sequence.csv", "spike.mzML", "."])
def test_nothing_but_a_profile_is_written_over(batch, tmp_path, capsys, out):
    before = {path: path.read_bytes() for path in batch.iterdir()}
    table = write_table(tmp_path / "t.csv", {"b": 1})
    assert command(capsys, "teach", batch, "--peaks", table, "--out", batch / out)[0] == 2
    assert {path: path.read_bytes() for path in batch.iterdir()} == before


def test_there_must_be_one_source_with_a_peak_in_it(batch, tmp_path, capsys):
    table, out = write_table(tmp_path / "t.csv", {"b": 1}, files=["blank"]), tmp_path / "p.yaml"
    for source, says in (
        ((), "either --peaks or --results"),
        (("--peaks", table, "--results", tmp_path), "either --peaks or --results"),
        (("--peaks", table), "no peak to learn from"),
    ):
        status, said = command(capsys, "teach", batch, *source, "--out", out)
        assert (status, says in said, out.exists()) == (2, True, False)


def test_an_unreadable_run_is_named_and_the_others_teach(tmp_path, capsys):
    batch, out = write_batch(tmp_path / "batch"), tmp_path / "p.yaml"
    (batch / "case2.mzML").write_text("<mzML", encoding="utf-8")
    table = write_table(tmp_path / "t.csv", {SUMMED: 1 + ISOMER})
    status, said = command(capsys, "teach", batch, "--peaks", table, "--out", out)
    assert (status, "case2" in said) == (3, True)
    assert read_profile(out).compounds[0].neighbours[0].counted


@pytest.mark.parametrize(
    ("pattern", "typed", "says"),
    [
        ("format: 1", "format: 2", "later toxpeak"),
        ("  rt:", "  factor: 1.2\n  rt:", '"factor" is unknown'),
        (r"end_widths: \S+", "end_widths: 0.1", "end_widths"),
        (r"  end_widths: \S+\n", "", "counted neighbour needs"),
        ("name: c", "name: b", '"b" is there twice'),
    ],
)
def test_a_faulty_profile_is_refused(batch, profile, pattern, typed, says):
    text = profile.read_text(encoding="utf-8")
    profile.write_text(re.sub(pattern, typed, text, count=1), encoding="utf-8")
    with pytest.raises(InputError, match=says):
        integrate(load_batch(batch, profile=profile))


@pytest.mark.parametrize(
    ("columns", "rows"),
    [("", [f"{3 * (1 + ISOMER) * AREA}"]), ("q1,q3,", ["150,65,7", f"150,91,{4.5 * AREA}"])],
)
def test_a_table_teaches_without_a_column_of_ions(batch, tmp_path, columns, rows):
    table, out = tmp_path / "t.csv", tmp_path / "p.yaml"
    lines = [f"file,analyte,rt_min,{columns}area", *(f"case1,{SUMMED},5,{row}" for row in rows)]
    table.write_text("\n".join(lines) + "\n", encoding="utf-8")
    teach(from_table(load_batch(batch), table), out)
    assert area(integrate(load_batch(batch, profile=out)).peaks) == approx(1 + ISOMER, rel=0.02)
    with pytest.raises(InputError, match='"ion"'):
        integrate(load_batch(batch, peaks=table))


def test_a_table_of_other_runs_is_doubted_and_takes_nothing_from_the_profile(
    batch, profile, tmp_path, capsys
):
    stored, table = profile.read_bytes(), tmp_path / "other.csv"
    write_table(table, dict.fromkeys(NAMES, 1), files=("case1", "case3"))
    swapped = re.sub("case([13])", lambda n: f"case{4 - int(n[1])}", table.read_text("utf-8"))
    table.write_text(swapped, encoding="utf-8")
    status, said = command(capsys, "teach", batch, "--peaks", table, "--out", profile)
    assert (status, said.count("is left alone")) == (0, 3)
    assert "Check that it is of these runs" in said
    assert profile.read_bytes() == stored


def test_the_profile_of_another_method_with_the_same_compounds_gets_attention(profile, tmp_path):
    hair = load_batch(write_batch(tmp_path / "hair", name="hair"), profile=profile)
    attention = process(hair, tmp_path / "out").attention
    assert sum('taught with the method "m", and this is "hair"' in line for line in attention) == 1


def test_results_can_be_verified_after_their_profile_was_taught_again(
    batch, profile, tmp_path, capsys
):
    process(load_batch(batch, profile=profile), tmp_path / "out")
    table = write_table(tmp_path / "t.csv", {SUMMED: 1})
    assert teach(from_table(load_batch(batch), table), profile).revision == 2
    assert command(capsys, "verify", tmp_path / "out")[0] == 0
    profile.with_name("profile.revision-1.yaml").unlink()
    assert command(capsys, "verify", tmp_path / "out")[0] == 1


def test_a_profile_that_is_saved_during_a_run_is_recorded_as_it_was_used(batch, profile, tmp_path):
    used, saved = sha256(profile), profile.read_bytes() + b"# saved\n"
    loaded = load_batch(batch, profile=profile)
    integrated = integrate_batch(Workers(), loaded, tmp_path, lambda: profile.write_bytes(saved))
    assert integrated.hashes[role_key("profile")] == used != sha256(profile)
