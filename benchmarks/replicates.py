"""Simulated replicate injections of partly fused peaks: how repeatable are the areas?

Each analyte has one to three isomers at resolution 0.6 to 1.25, from a twelfth to three times its
size. The yardstick is a drop line half-way between the true times, which no integrator can know.

    python -m benchmarks.replicates
"""

from dataclasses import dataclass

import numpy as np

from benchmarks.crowded import log_uniform
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import Array, RunTraces, Trace

INJECTIONS, ION = 21, "300>200"


@dataclass
class Series:
    """Areas are shares of the true one; a missed peak is 0."""

    ours: Array
    ideal: Array
    traces: list[Trace]
    nominal: float
    width_s: float


def simulate(seed: int) -> Series:
    """In every second batch, a third of the injections are QCs. The others have no reference."""
    rng = np.random.default_rng(seed)
    width_s, tail, rt = log_uniform(rng, 3, 8), rng.choice([0, 0.5, 1]), rng.uniform(3, 10)
    width = width_s / 60
    time = rt + np.arange(-8, 8, 1 / log_uniform(rng, 3, 12)) * width
    sides = rng.choice([-1, 1], rng.integers(1, 4))
    gaps = rng.uniform(1.05, 2.1, len(sides))
    offsets = [side * gaps[: i + 1][sides[: i + 1] == side].sum() for i, side in enumerate(sides)]
    sizes = [log_uniform(rng, 0.08, 3) for _ in offsets]
    nominal = rt + rng.normal(0, 0.15) * width
    background, area = log_uniform(rng, 0.5, 50), log_uniform(rng, 100, 10_000) * width_s
    flicker = log_uniform(rng, 0.02, 0.08)
    first = max([offset / 2 for offset in offsets if offset < 0] + [-2])
    last = min([offset / 2 for offset in offsets if offset > 0] + [3])
    traces, ideal = [], []
    for _ in range(INJECTIONS):
        centre = rt + rng.normal(0, 0.12) * width
        signal = TruePeak(centre, area, width_s, tail).profile(time)
        for offset, size in zip(offsets, sizes, strict=True):
            other = area * size * rng.lognormal(0, 0.06)
            signal += TruePeak(centre + offset * width, other, width_s, tail).profile(time)
        counts = counted(signal * (1 + rng.normal(0, flicker, len(time))) + background, rng)
        traces.append(Trace(time, counts))
        between = centre + np.linspace(first, last, 200) * width
        ideal.append(60 * np.trapezoid(np.interp(between, time, counts) - background, between))
    method = Method.model_validate(
        {"name": "replicates", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
        | {"unit": "ng/mL", "analytes": [{"name": "target", "rt": nominal, "ions": [ION]}]}
    )
    kinds = ["qc" if seed % 2 and place % 3 == 0 else "sample" for place in range(INJECTIONS)]
    rows = [Injection(file=str(n), type=kind, sample=str(n)) for n, kind in enumerate(kinds)]
    peaks = integrate_batch(rows, [RunTraces({("target", ION): t}) for t in traces], method)
    ours = np.array([peak.area or 0 for peak in peaks])
    return Series(ours / area, np.array(ideal) / area, traces, nominal, width_s)


def rsd_pct(areas: Array) -> float:
    return float(100 * areas.std() / areas.mean()) if areas.any() else 100


def by_peer(series: Series) -> Array:
    """With its smoothing set to the true width."""
    from benchmarks.peer import Peer

    peer = Peer(series.width_s)
    return np.array([(peer.integrate_trace(t, series.nominal) or (0, 0))[1] for t in series.traces])


def main() -> None:
    every = [simulate(seed) for seed in range(1000, 1240)]
    areas = {
        "toxpeak": [series.ours for series in every],
        "pyopenms": [by_peer(series) for series in every],
        "ideal drop line": [series.ideal for series in every],
    }
    print(f"{len(every)} analytes      median RSD   RSD over 10 %")
    for name, own in areas.items():
        rsd = np.array([rsd_pct(each) for each in own])
        print(f"{name:16} {np.median(rsd):8.1f} % {100 * np.mean(rsd > 10):11.1f} %")


if __name__ == "__main__":
    main()
