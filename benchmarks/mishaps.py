"""Simulated samples that something has gone wrong in, from trace to verdict. None may be wrong.

The references are clean. Half of the samples hold the analyte, at one to six times the lowest control's level.

    python -m benchmarks.mishaps
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.backgrounds import BACKGROUNDS
from benchmarks.crowded import log_uniform
from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.rules_file import load_rules
from pipeline.peak_table import PeakTable
from pipeline.peaks.batch import integrate_batch
from pipeline.results.evaluate import evaluate
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import Array, RunTraces, Trace

RT, WIDTH_S, CONTROL_AREA, SAMPLES = 5.0, 5.0, 5000, 8
IONS, SHARES = ("300>200", "300>100"), np.array([[1], [0.5]])
METHOD = Method.model_validate(
    {"name": "mishaps", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    | {"unit": "ng/mL", "analytes": [{"name": "target", "rt": RT, "ions": IONS}]}
)


@dataclass
class Run:
    """`x` is the distance from the analyte's time in widths. `y` has a row for each ion; a point
    that is NaN was not acquired. `height` is that of its peak, or of the lowest control's."""

    x: Array
    y: Array
    height: float
    rng: np.random.Generator

    def size(self, least: float, most: float) -> float:
        return self.height * log_uniform(self.rng, least, most)

    def near(self, widths: float) -> float:
        return self.rng.uniform(-widths, widths)


def spike(run: Run) -> None:
    ions = slice(run.rng.integers(1, 3))
    run.y[ions, np.abs(run.x - run.near(2.5)).argmin()] += run.size(0.3, 20) * SHARES[ions, 0]


def gap(run: Run) -> None:
    run.y[:, np.abs(run.x - run.near(2)) < log_uniform(run.rng, 0.2, 3)] = np.nan


def burst(run: Run) -> None:
    """Spikes that strike both ions in the analyte's own ratio."""
    envelope = np.exp(-0.5 * ((run.x - run.near(3)) / log_uniform(run.rng, 0.5, 4)) ** 2)
    run.y += SHARES * run.size(0.05, 1) * envelope * run.rng.exponential(1, len(run.x)) ** 2 / 2


def ripple(run: Run) -> None:
    phase = run.x / log_uniform(run.rng, 0.5, 4) + run.rng.random()
    run.y += SHARES * run.size(0.02, 0.5) * (1 + np.sin(2 * np.pi * phase))


def forest(run: Run) -> None:
    """A dozen other peaks, none within the retention tolerance."""
    for place in run.rng.choice([-1, 1], 12) * run.rng.uniform(1.7, 11, 12):
        shares = np.array([[1], [log_uniform(run.rng, 0.05, 2)]])
        run.y += shares * run.size(0.03, 3) * 0.5 ** (4 * (run.x - place) ** 2)


def background(name: str, run: Run) -> None:
    """In the analyte's own ratio."""
    run.y += SHARES * run.size(0.1, 4) * BACKGROUNDS[name](run.x, run.rng)


MISHAPS: dict[str, Callable[[Run], None]] = {
    **{mishap.__name__: mishap for mishap in (spike, gap, burst, ripple, forest)},
    **{name: partial(background, name) for name in BACKGROUNDS if name != "flat"},
}


def simulate(seed: int, mishap: str) -> Counter[tuple[bool, str]]:
    """The samples of one batch, counted by whether they hold the analyte and by their verdict."""
    rng = np.random.default_rng(seed)
    time = RT + np.arange(-12, 12, 1 / log_uniform(rng, 4, 15)) * WIDTH_S / 60
    tail, areas = rng.choice([0, 0.5, 1]), {"standard": 10.0, "spike": 1.0, "blank": 0.0}
    rows = [Injection(file=kind, type=kind, sample=kind) for kind in areas]
    areas |= {f"s{n}": n % 2 * log_uniform(rng, 1, 6) for n in range(SAMPLES)}
    rows += [Injection(file=f"s{n}", type="sample", sample=f"s{n}") for n in range(SAMPLES)]
    runs = []
    for row in rows:
        centre, level = RT + rng.normal(0, 0.1) * WIDTH_S / 60, areas[row.file]
        signal = SHARES * TruePeak(centre, level * CONTROL_AREA, WIDTH_S, tail).profile(time) + 20
        run = Run(
            (time - centre) * 60 / WIDTH_S, signal, max(level, 1) * CONTROL_AREA / WIDTH_S, rng
        )
        if row.type == "sample":
            MISHAPS[mishap](run)
        kept = ~np.isnan(run.y[0])
        traces = [Trace(time[kept], counted(y[kept], rng)) for y in run.y]
        runs.append(RunTraces({("target", i): t for i, t in zip(IONS, traces, strict=True)}))
    table = PeakTable(tuple(integrate_batch(rows, runs, METHOD)))
    results = evaluate(Batch(Path(), METHOD, load_rules("ga-t-1900"), tuple(rows)), table).results
    return Counter((areas[result.sample] > 0, result.verdict) for result in results)


def main() -> None:
    print(
        "         present: detected  inconclusive  WRONG   absent: not detected  inconclusive  WRONG"
    )
    for mishap in MISHAPS:
        n = sum((simulate(seed, mishap) for seed in range(1000, 1100)), Counter[tuple[bool, str]]())
        print(
            f"{mishap:8} {n[True, 'detected']:17} {n[True, 'inconclusive']:13} {n[True, 'not_detected']:6}"
            f" {n[False, 'not_detected']:22} {n[False, 'inconclusive']:13} {n[False, 'detected']:6}"
        )


if __name__ == "__main__":
    main()
