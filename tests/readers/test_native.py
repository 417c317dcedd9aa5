"""The vendors' own formats, on simulated files whose content is known."""

import hashlib
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from pipeline import Channel, InputError, load_batch, make_trace, process, verify
from pipeline.files.hashing import is_as_recorded, sha256
from pipeline.files.headers import read_headers
from pipeline.readers.describe import describe, describe_against
from pipeline.readers.runs.extract import read_traces
from pipeline.readers.runs.survey import survey
from pipeline.simulate.mzml import write_mzml
from tests.bench import read_table, row
from tests.readers.native_files import (
    ACQUIRED,
    TIME,
    WRITERS,
    analyst,
    ions,
    labsolutions,
    masshunter,
    masslynx,
    xcalibur,
)
from tests.readers.samples import method

EXPERIMENT = "MethodSubtree/Method1/DeviceMethod0/Period{}/Experiment{}/ExperimentHeader"


@pytest.fixture(autouse=True)
def _no_converter(monkeypatch):
    monkeypatch.setenv("TOXPEAK_MSCONVERT", "no-such-program")


def assert_holds(channels, held):
    assert [(c.q1, c.q3) for c in channels] == [(ion.q1, ion.q3) for ion in held]
    for channel, ion in zip(channels, held, strict=True):
        np.testing.assert_allclose(channel.trace.time_min, TIME, rtol=0, atol=1e-5)
        np.testing.assert_array_equal(channel.trace.intensity, ion.values)


def conversion(path, held, time=TIME, **facts):
    channels = [
        Channel(f"SRM {n}", make_trace(time, ion.values), "mrm", ion.q1, ion.q3, **facts)
        for n, ion in enumerate(held)
    ]
    write_mzml(path, channels)
    return path


@pytest.mark.parametrize(
    ("write", "layout", "evidence"),
    [
        (masshunter, {}, "conversion"),
        (masshunter, {"types": "fi", "negative": True}, "conversion"),
        (masshunter, {"types": "ff"}, "conversion"),
        (masshunter, {"types": "dd"}, "conversion"),
        (masslynx, {"negative": True}, "conversion"),
        (masslynx, {"width": 4}, "own_totals"),
        (analyst, {}, "conversion"),
        (analyst, {"old": True}, "conversion"),
        (analyst, {"listing": "MassRange"}, "conversion"),
        (analyst, {"negative": True}, "own_totals"),
        (labsolutions, {}, "conversion"),
        (labsolutions, {"negative": True}, "own_totals"),
        (xcalibur, {"version": 63, "negative": True}, "conversion"),
        (xcalibur, {"version": 64, "own_events": False, "width": 1}, "conversion"),
        (xcalibur, {}, "vendor_library"),
        (xcalibur, {"width": 40}, "vendor_library"),  # windows overlap, but no peak is in two
        (xcalibur, {"model": "TSQ Altis"}, "own_totals"),
    ],
)
def test_each_layout_gives_what_was_written(tmp_path, write, layout, evidence):
    found = survey(write(tmp_path / "run", ions(), **layout))
    assert_holds(found.channels, ions())
    assert {c.polarity for c in found.channels} == {
        "negative" if "negative" in layout else "positive"
    }
    assert [c.collision_energy for c in found.channels] == [20, 12, 21]
    names = ["", "", ""] if "old" in layout else ["drug", "drug", "drug-d5"]
    assert [c.compound for c in found.channels] == names
    assert found.native.run.checked_against == evidence


@pytest.mark.parametrize(
    ("write", "expected"),
    [
        (masshunter, ("Calibration", "L2", 2.5, "QQQ_G6470A SN42")),
        (masslynx, (None, None, None, "XEVO-TQS SN42")),
        (analyst, (None, None, None, "QTRAP 5500 SN42")),
        (labsolutions, ("Standard", "2", 1, "LCMS-8050")),
        (xcalibur, (None, None, 2.5, "TSQ Vantage SN42")),
    ],
)
def test_the_header_with_a_chinese_name_and_the_instruments_clock(tmp_path, write, expected):
    found = describe(write(tmp_path / "run", ions(), name="空白血液样品"))
    assert (found["sample_name"], found["vial"]) == ("空白血液样品", "12")
    assert found["acquired"] == str(ACQUIRED)
    assert tuple(map(found.get, ("sample_type", "level", "dilution", "instrument"))) == expected


@pytest.mark.parametrize(
    ("write", "stored", "expected"),
    [
        (labsolutions, "41A00000", (20, "")),
        (labsolutions, "20", (None, "@FtoX@20")),
        (analyst, 1, (None, "")),
        (analyst, 10, (None, "10")),
    ],
)
def test_a_dilution_is_read_or_said_to_be_unread(tmp_path, write, stored, expected):
    (header,) = read_headers(write(tmp_path / "run", ions(), dilution=stored))
    assert (header.dilution, header.dilution_unread) == expected


def test_a_run_that_was_copied_wrongly_is_told_what_to_do(tmp_path):
    analyst(tmp_path / "batch", ions())
    masshunter(tmp_path / "twice.d" / "twice", ions())
    shutil.make_archive(tmp_path / "packed.d", "zip", tmp_path / "twice.d")
    cures = {"batch.wiff.scan": "Name the .wiff", "twice.d": "inside it", "packed.d.zip": "Unpack"}
    for name, cure in cures.items():
        with pytest.raises(InputError, match=cure):
            describe(tmp_path / name)


def test_agilent_totals_that_are_only_near_the_sums_are_no_check(tmp_path):
    """Some versions state a whole number, which is mostly within a count and at times far off."""
    held = [replace(ion, values=ion.values + 0.25) for ion in ions()]
    index = masshunter(tmp_path / "run", held) / "AcqData" / "MSScan.bin"
    data = bytearray(index.read_bytes())
    totals = np.ndarray(2 * len(TIME), "<f8", data, 180, (70,))
    totals[:] = np.floor(totals) - 9 * (np.arange(len(totals)) % 10 == 0)
    index.write_bytes(data)
    assert_holds(survey(tmp_path / "run.d").channels, held)


def test_agilent_names_from_a_method_that_numbers_its_segments_otherwise(tmp_path):
    file = masshunter(tmp_path / "run", ions()) / "AcqData" / "drugs.m" / "192_1.xml"
    file.write_bytes(file.read_bytes().replace(b"<timeSegment><index>1", b"<timeSegment><index>2"))
    found = [(c.compound, c.collision_energy) for c in survey(tmp_path / "run.d").channels]
    assert found == [(ion.compound, ion.energy) for ion in ions()]


@pytest.mark.parametrize("write", [masshunter, masslynx])
def test_names_in_any_letter_case(tmp_path, write):
    run = write(tmp_path / "run", ions())
    for path in sorted(run.rglob("*"), reverse=True):
        path.rename(path.with_name(path.name.swapcase()))
    assert_holds(survey(run).channels, ions())
    assert read_headers(run)[0].sample_name == "case 7"


def test_a_scan_file_in_another_case_is_read_and_hashed(tmp_path):
    run = analyst(tmp_path / "run", ions())
    before, alone = sha256(run), hashlib.sha256(run.read_bytes()).hexdigest()
    assert not is_as_recorded(run, alone)
    scan = (tmp_path / "run.wiff.scan").rename(tmp_path / "RUN.wiff.SCAN")
    assert_holds(survey(run).channels, ions())
    assert sha256(run) == before
    assert is_as_recorded(run, alone) != (tmp_path / "run.wiff.scan").exists()
    scan.write_bytes(scan.read_bytes() + b"\0")
    assert not is_as_recorded(run, before)
    scan.unlink()
    with pytest.raises(InputError, match=r"run\.wiff\.scan, which is missing"):
        survey(run)


@pytest.mark.parametrize(("write", "kinds"), [(masshunter, (2, 2)), (masslynx, (1, 1))])
def test_selected_ions(tmp_path, write, kinds):
    channels = survey(write(tmp_path / "run", ions(), kinds=kinds)).channels
    assert {(c.kind, c.q3, c.collision_energy) for c in channels} == {("sim", None, None)}
    assert_holds(channels, [replace(ion, q1=ion.q3, q3=None) for ion in ions()])


def test_sim_groups_that_share_a_row_are_parted_where_their_ions_change(tmp_path):
    def later_group(scan, row, points):
        return row, [(mz + 100 * (scan >= 40), value) for mz, value in points]

    channels = survey(masshunter(tmp_path / "run", ions(), kinds=(2, 2), edit=later_group)).channels
    lengths = {c.q1: len(c.trace.time_min) for c in channels}
    assert lengths == {91.1: 40, 119.1: 40, 92.1: 40, 191.1: 80, 219.1: 80, 192.1: 80}


def test_waters_values_too_large_to_store_exactly(tmp_path):
    held = ions(height=9e7)
    read = survey(masslynx(tmp_path / "run", held)).channels[0].trace.intensity
    np.testing.assert_allclose(read, held[0].values, rtol=1 / 4096)


def test_shimadzu_names_are_not_taken_from_a_method_with_other_masses(tmp_path):
    channels = survey(labsolutions(tmp_path / "run", ions(), method_shift=1)).channels
    assert_holds(channels, ions())
    assert {(c.compound, c.collision_energy) for c in channels} == {("", None)}


@pytest.mark.parametrize(
    ("write", "kinds"), [(masshunter, (256, 512)), (masslynx, (9, 6)), (labsolutions, (15, 14))]
)
def test_spectra_beside_the_transitions_are_passed_over_and_said_to_be(tmp_path, write, kinds):
    found = survey(write(tmp_path / "run", ions(), kinds=kinds))
    assert_holds(found.channels, ions()[:2])
    assert found.native.facts["has_unread_spectra"]


def triggered(scan, row, points):
    return row, points if 55 < scan < 70 else points[:1]


@pytest.mark.parametrize(
    ("write", "layout", "name"),
    [
        (masshunter, {"kinds": (1, 512)}, "no MRM or SIM"),
        (masshunter, {"types": "dq"}, "types 6 and 4"),
        (masshunter, {"edit": triggered}, "triggered MRM"),
        (masslynx, {"kinds": (0, 6)}, "no MRM or SIM"),
        (masslynx, {"width": 8}, "values of 8 bytes"),
        (analyst, {"more": {EXPERIMENT.format(1, 0): b"x"}}, "several periods"),
        (analyst, {"more": {EXPERIMENT.format(0, 1): b"x"}}, "several experiments"),
        (analyst, {"more": {EXPERIMENT.format(0, 0): bytes(180)}}, "no MRM or SIM"),
        (
            analyst,
            {"window_s": 30, "more": {"SampleSubtree/Sample1/SampleDAM/sMRMPro": b"x"}},
            "window",
        ),
        (labsolutions, {"kinds": (11, 11)}, "no MRM or SIM"),
        (xcalibur, {"version": 57}, "file version 57"),
        (xcalibur, {"packet": 21}, "packet type 21"),
        (xcalibur, {"width": 60}, "windows that overlap"),
        (xcalibur, {"also_listed": [replace(ions()[0], energy=35)]}, "several collision energies"),
    ],
)
def test_an_unknown_variant_is_refused_by_name(tmp_path, write, layout, name):
    with pytest.raises(InputError, match=rf"(?s)^run\.\w+: .*{name}.*msconvert .*run\.\w+ --mzML"):
        survey(write(tmp_path / "run", ions(), **layout))


def test_a_layout_that_does_not_fit_a_whole_file_is_left_to_the_converter(tmp_path):
    agilent = masshunter(tmp_path / "a", ions())
    schema = agilent / "AcqData" / "MSScan.xsd"
    schema.write_bytes(
        schema.read_bytes().replace(b'Dynamic" type="xs:short', b'Dynamic" type="xs:byte')
    )
    longer_rows = {"SampleSubtree/SampleTable": bytes(42) + b"\x01\x00" + bytes(34)}
    for run in (agilent, analyst(tmp_path / "b", ions(), more=longer_rows)):
        with pytest.raises(InputError, match=r"of another layout\. It needs .*msconvert"):
            survey(run)


class TestScheduledWiff:
    def scheduled(self, **times):
        """Zero outside half a minute around each time, as the instrument stores it."""
        held = [replace(ion, expected_min=times[ion.compound[-2:]]) for ion in ions()]
        for ion in held:
            ion.values = np.where(np.abs(TIME - ion.expected_min) <= 0.25, ion.values, 0)
        return held

    def test_what_was_not_measured_is_absent_and_not_zero(self, tmp_path):
        held = self.scheduled(ug=1.0, d5=1.5)
        held[2].values[:20] = 9  # recorded while nothing was due
        found = survey(analyst(tmp_path / "run", held, window_s=30))
        spans = [(c.trace.time_min[0], c.trace.time_min[-1]) for c in found.channels]
        assert spans == [(0.75, 1.25), (0.75, 1.25), (1.25, 1.75)]
        np.testing.assert_array_equal(found.channels[0].trace.intensity, held[0].values[47:80])
        assert found.native.run.checked_against == "own_totals"

    def test_a_time_of_zero_means_the_whole_run(self, tmp_path):
        held = [replace(ion, expected_min=0) for ion in ions()]
        assert_holds(survey(analyst(tmp_path / "run", held, window_s=30)).channels, held)

    def test_signal_beyond_a_window_is_never_cut_off_in_silence(self, tmp_path):
        held = self.scheduled(ug=1.0, d5=1.5)
        held[2].values = ions()[2].values
        with pytest.raises(InputError, match="a window of its own"):
            survey(analyst(tmp_path / "run", held, window_s=30))


class TestSamplesOfAWiff:
    NAMES = ("3", "blank", "QC 1", "blank", "batch-qc", "qc 1")

    @pytest.fixture
    def wiff(self, tmp_path):
        *before, (name, last) = [(name, ions(seed=n)[n % 2 :]) for n, name in enumerate(self.NAMES)]
        return analyst(tmp_path / "batch", last, name, before=before)

    @pytest.mark.parametrize(
        ("wanted", "place"),
        [("3", 0), ("#3", 2), ("2", 1), ("4", 3), ("QC 1", 2), ("qc 1", 5), ("ＢＡＴＣＨ-qc", 4)],
    )
    def test_by_name_before_number(self, wiff, wanted, place):
        found = survey(wiff, wanted)
        assert_holds(found.channels, ions(seed=place)[place % 2 :])
        assert (found.header.sample_name, found.header.vial) == (self.NAMES[place], str(12 + place))

    @pytest.mark.parametrize(
        ("wanted", "says"),
        [
            ("blank", "batch.wiff##2 or batch.wiff##4"),
            ("Qc 1", "batch.wiff##3 or batch.wiff##6"),
            ("", "holds 6 samples"),
            ("7", "no sample"),
            ("002", "no sample"),
            ("qc", "no sample"),
        ],
    )
    def test_one_that_is_not_certain_is_refused(self, wiff, wanted, says):
        with pytest.raises(InputError, match=says):
            survey(wiff, wanted)

    def named(self, tmp_path, *names):
        *before, (name, last) = [(name, ions(seed=n)) for n, name in enumerate(names)]
        return analyst(tmp_path / "named", last, name, before=before)

    def test_a_name_that_looks_like_a_number_with_its_mark(self, tmp_path):
        wiff = self.named(tmp_path, "blank", "blank", "#1", "#2")
        assert_holds(survey(wiff, "#2").channels, ions(seed=3))
        assert [header.part for header in read_headers(wiff)] == ["##1", "##2", "#1", "#2"]
        assert_holds(survey(wiff, "##2").channels, ions(seed=1))

    @pytest.mark.parametrize(
        ("names", "wanted"),
        [
            ("1 2 4", "3"),
            ("blank 1 2", "3"),
            ("01 02 04", "3"),
            ("1# 2# 4#", "3"),
            ("#1 #2 #4", "#3"),
        ],
    )
    def test_a_missing_one_of_numbered_samples_is_not_the_one_in_its_place(
        self, tmp_path, names, wanted
    ):
        wiff = self.named(tmp_path, *names.split())
        with pytest.raises(InputError, match=f'named by numbers.*"named.wiff##{wanted}"'):
            survey(wiff, wanted)
        assert_holds(survey(wiff, f"#{wanted}").channels, ions(seed=2))

    def test_case_numbers_are_not_taken_for_places(self, tmp_path):
        assert_holds(survey(self.named(tmp_path, "2401", "2402"), "2").channels, ions(seed=1))

    def test_a_slash_in_a_name_as_windows_passes_it_on(self, tmp_path, toxpeak):
        wiff = self.named(tmp_path, "blank", "10 ng/mL")
        assert_holds(survey(wiff, r"10 ng\mL").channels, ions(seed=1))
        assert toxpeak("inspect", f"{wiff}#10 ng/mL").stdout.startswith("named.wiff#10 ng/mL: ")

    def test_an_aborted_sample_does_not_cost_the_later_ones(self, tmp_path):
        nothing = [replace(ion, values=0 * TIME) for ion in ions()]
        more = {"SampleSubtree/Sample1/Idx": b""}
        wiff = analyst(tmp_path / "run", ions(), before=[("aborted", nothing)], more=more)
        assert_holds(survey(wiff, "case 7").channels, ions())
        with pytest.raises(InputError, match="has no scans"):
            survey(wiff, "aborted")

    def test_each_header_says_how_to_find_its_sample(self, wiff):
        headers = read_headers(wiff)
        assert [survey(wiff, header.part).header for header in headers] == [*headers]

    def test_inspect_lists_them(self, wiff, toxpeak):
        done = toxpeak("inspect", wiff)
        assert done.returncode == 0
        assert all(part in done.stdout for part in ("batch.wiff#QC 1", "batch.wiff##4", "SN42"))

    def test_one_sample_under_two_names_is_not_two_injections(self, wiff, bench):
        rows = [row(f"{wiff}#{part}", "standard") for part in ("QC 1", "#3")]
        bench.write(rows, bench.method({"rt": 1.0}, internal=False))
        with pytest.raises(InputError, match="the same run"):
            process(load_batch(bench.folder), bench.folder / "out")


def test_the_files_own_names_tell_two_traces_of_one_transition_apart(tmp_path):
    first, _, other = ions()
    run = analyst(tmp_path / "run", [replace(other, q1=first.q1, q3=first.q3), first])
    (trace,) = read_traces(run, method(name="Drug", rt=1.0, ions=["150.1>91.1"])).traces.values()
    np.testing.assert_array_equal(trace.intensity, first.values)


def test_a_whole_mass_finds_a_heavier_selected_ion(tmp_path):
    held = [replace(ion, q3=mz) for ion, mz in zip(ions(), (357.4, 358.4, 400), strict=True)]
    run = masslynx(tmp_path / "run", held, kinds=(1, 1))
    found = read_traces(run, method("ms", rt=1.0, ions=[357, 358])).traces.values()
    assert [trace.intensity.max() for trace in found] == [ion.values.max() for ion in held[:2]]


class TestAgainst:
    @pytest.fixture
    def run(self, tmp_path):
        return masslynx(tmp_path / "run", ions())

    def differences(self, run, held, **facts):
        found = describe_against(run, conversion(run.with_suffix(".mzML"), held, **facts))[
            "against"
        ]
        assert found["agrees"] == (not found["differences"])
        return " ".join(found["differences"])

    def test_one_count_at_one_point(self, run):
        held = ions()
        assert not self.differences(run, held)
        held[0].values[63] += 1
        said = self.differences(run, held)
        assert f"{held[0].values[63] - 1:g} at 1.00000 min here, {held[0].values[63]:g} at" in said

    def test_every_other_kind_of_difference(self, run):
        first, second, third = held = ions()
        assert "the mzML lacks it" in self.differences(run, held[:2])
        assert "only the mzML has it" in self.differences(run, [*held, replace(first, q1=300)])
        assert "lacks it" in self.differences(run, [replace(first, q3=91.11), second, third])
        assert "polarities" in self.differences(run, held, polarity="negative")
        assert "20 eV here, 35 eV" in self.differences(run, held, collision_energy=35)
        assert self.differences(run, held, time=TIME + 0.01 / 60)
        shorter = [replace(ion, values=ion.values[:-9]) for ion in held]
        assert "120 points here, 111" in self.differences(run, shorter, time=TIME[:-9])

    def test_the_command_says_both_and_its_status_tells(self, run, toxpeak, tmp_path):
        same = toxpeak("inspect", run, "--against", conversion(tmp_path / "a.mzML", ions()))
        assert (same.returncode, same.stderr) == (0, "")
        assert "Sample name: case 7" in same.stdout
        assert "3 of 3 traces agree, point for point (360 points)" in same.stdout
        other = conversion(tmp_path / "b.mzML", ions(seed=1))
        done = toxpeak("inspect", run, "--json", "--against", other)
        assert (done.returncode, json.loads(done.stdout)["against"]["traces"]) == (1, 0)

    def test_nothing_is_compared_with_itself(self, run, tmp_path):
        mzml = conversion(tmp_path / "a.mzML", ions())
        unknown = xcalibur(tmp_path / "old", ions(), version=57)
        for pair, says in [((mzml, mzml), "vendors' own"), ((run, run), "needs a conversion")]:
            with pytest.raises(InputError, match=says):
                describe_against(*pair)
        with pytest.raises(InputError, match="no native read"):
            describe_against(unknown, mzml)


def test_a_batch_gives_the_peaks_of_its_conversions_and_says_how_it_was_read(bench, tmp_path):
    rows, tables = [row(write.__name__, "standard") for write in WRITERS], []
    bench.write(rows, bench.method({"rt": 1.0}, internal=False))
    converted = shutil.copytree(bench.folder, tmp_path / "converted")
    for seed, write in enumerate(WRITERS):
        write(bench.folder / write.__name__, ions(3000 + 500 * seed, seed))
        conversion(converted / f"{write.__name__}.mzML", ions(3000 + 500 * seed, seed))
    for folder in (bench.folder, converted):
        assert not process(load_batch(folder), folder / "out").unreadable
        tables.append([float(peak["area"]) for peak in read_table(folder / "out" / "peaks.csv")])
    assert len(tables[0]) == 10
    assert tables[0] == pytest.approx(
        tables[1], rel=1e-3
    )  # Shimadzu's clock has whole milliseconds
    inputs = json.loads((bench.folder / "out" / "manifest.json").read_bytes())["inputs"]
    evidence = [item["native"]["checked_against"] for item in inputs if item["role"] == "run"]
    assert evidence == [*["conversion"] * 4, "vendor_library"]
    assert not verify(bench.folder / "out").differences
