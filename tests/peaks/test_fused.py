"""Simulated peaks that are too close for one injection to part them with certainty."""

import numpy as np
import pytest
import yaml
from pytest import approx

from benchmarks import replicates
from pipeline import Channel, load_batch, process
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.store.peak_csv import read_peaks
from pipeline.traces import RunTraces, Trace
from tests.peaks.test_batch_evidence import HEAD

TIME = np.arange(4.2, 5.8, 0.8 / 60)
IONS = {"300>200": 1, "300>100": 0.4}
METHOD = HEAD | {"analytes": [{"name": "a", "rt": 5, "ions": list(IONS)}]}
TARGET = TruePeak(5, 10_000, 5).profile(TIME)


def isomer(widths, area):
    return TruePeak(5 + widths * 5 / 60, area, 5).profile(TIME)


def runs_of(signals):
    rng = np.random.default_rng(0)

    def trace(signal):
        return Trace(TIME, counted(signal * rng.normal(1, 0.06, len(TIME)) + 20, rng))

    return [{ion: trace(share * signal) for ion, share in IONS.items()} for signal in signals]


def integrate(references, samples):
    """The samples' quantifier and qualifier peaks."""
    kinds = ["qc"] * len(references) + ["sample"] * len(samples)
    rows = [Injection(file=str(n), type=kind, sample=str(n)) for n, kind in enumerate(kinds)]
    runs = [
        RunTraces({("a", ion): trace for ion, trace in run.items()})
        for run in runs_of([*references, *samples])
    ]
    peaks = integrate_batch(rows, runs, Method.model_validate(METHOD))[2 * len(references) :]
    return peaks[::2], peaks[1::2]


@pytest.mark.parametrize("at", [-1.2, 1.2])
def test_a_doublet_that_the_references_show_is_parted_in_every_injection(at):
    doublet = TARGET + isomer(at, 10_000)
    peaks, qualifiers = integrate([doublet] * 6, [doublet] * 15)
    assert [peak.area for peak in peaks] == approx([10_000] * 15, rel=0.12)
    for peak, qualifier in zip(peaks, qualifiers, strict=True):
        assert (peak.start_min, peak.end_min) == (qualifier.start_min, qualifier.end_min)


@pytest.mark.parametrize("at", [-1.2, 1.2])
def test_the_pattern_invents_no_peak_and_cuts_no_lone_one(at):
    other = isomer(at, 10_000)
    (absent, alone), _ = integrate([TARGET + other] * 6, [other, TARGET])
    assert absent.area is None or "like_neighbour" in absent.flags
    assert alone.area == approx(10_000, rel=0.05)


@pytest.mark.parametrize("at", [-1.2, 1.2])
def test_a_taller_twin_is_not_taken_for_the_peak_at_the_methods_time(at):
    doublet = TARGET + isomer(at, 12_000)
    peaks, _ = integrate([doublet] * 6, [doublet] * 3)
    assert [peak.rt_min for peak in peaks] == approx([5] * 3, abs=0.02)


@pytest.mark.parametrize("at", [-1.2, 1.2])
def test_a_doublet_that_only_a_sample_has_is_flagged(at):
    peaks, _ = integrate([TARGET] * 6, [TARGET + isomer(at, 10_000)] * 15)
    assert all({"fused", "broad"} & set(peak.flags) for peak in peaks)


def test_a_peak_that_only_the_pattern_shows_is_flagged():
    shoulder = TARGET + isomer(-1.2, 25_000)
    peaks, _ = integrate([shoulder] * 6, [shoulder] * 15)
    assert [peak.area for peak in peaks] == approx([10_000] * 15, rel=0.35)
    assert any("unresolved" in peak.flags for peak in peaks)


@pytest.mark.parametrize(
    "signal",
    [np.minimum(TARGET, 0.6 * TARGET.max()), TruePeak(5, 10_000, 5, 5).profile(TIME)],
    ids=["flat top", "long tail"],
)
def test_one_peak_of_an_odd_shape_is_not_parted(signal):
    peaks, _ = integrate([signal] * 6, [signal] * 6)
    assert [peak.area for peak in peaks] == approx([np.trapezoid(signal, 60 * TIME)] * 6, rel=0.08)


def test_replicates_are_nearly_as_repeatable_as_with_an_ideal_drop_line():
    every = [replicates.simulate(seed) for seed in range(30)]
    ours = np.array([replicates.rsd_pct(series.ours) for series in every])
    assert np.median(ours) < 1.4 * np.median([replicates.rsd_pct(s.ideal) for s in every])
    assert np.mean(ours > 10) <= 0.1


def test_the_pattern_reaches_injections_that_are_integrated_from_the_stored_plan(tmp_path):
    runs = runs_of([TARGET + isomer(1.2, 10_000)] * 20)
    for number, run in enumerate(runs):
        channels = [Channel(i, t, "mrm", 300, float(i[4:]), "positive") for i, t in run.items()]
        write_mzml(tmp_path / f"{number}.mzML", channels)
    rows = [f"{n}.mzML,{'standard' if n < 6 else 'sample'}" for n in range(len(runs))]
    (tmp_path / "sequence.csv").write_text("\n".join(["file,type", *rows]), encoding="utf-8")
    (tmp_path / "method.yaml").write_text(yaml.safe_dump(METHOD), encoding="utf-8")
    process(load_batch(tmp_path), tmp_path / "out")
    areas = [peak.area for peak in read_peaks(tmp_path / "out" / "peaks.csv")[::2]]
    assert areas == approx([10_000] * 20, rel=0.12)
