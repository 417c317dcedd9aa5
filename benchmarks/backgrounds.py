"""Simulated peaks on backgrounds that are not straight: is the area right, or else flagged?

Each sample has a background of its own, from a twentieth to twice the height of its peak. Its peak
is 0.85 to 1.3 times as wide as the calibrators', and may tail more.

    python -m benchmarks.backgrounds
"""

from collections.abc import Callable

import numpy as np

from benchmarks.crowded import Case, log_uniform, sequence
from pipeline.inputs.method import Method
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import Array, RunTraces, Trace

ION = "300>200"
WARNINGS = {
    "ambiguous",
    "broad",
    "fused",
    "hump",
    "uneven_baseline",
    "skimmed",
    "truncated",
    "unresolved",
}


def _hump(x: Array, rng: np.random.Generator) -> Array:
    """Four to fifteen times as wide as the peak, with its top anywhere near."""
    return 0.5 ** (4 * (x / log_uniform(rng, 4, 15) - rng.uniform(-0.8, 0.8)) ** 2)


def _step(x: Array, rng: np.random.Generator) -> Array:
    return 0.5 + np.tanh(rng.choice([-1, 1]) * (x - rng.uniform(-6, 6)) / rng.uniform(2, 6)) / 2


def _waves(x: Array, rng: np.random.Generator) -> Array:
    phases = [x / log_uniform(rng, 10, 40) + rng.random() for _ in range(3)]
    return 0.5 + np.sin(2 * np.pi * np.array(phases)).mean(axis=0) / 2


BACKGROUNDS: dict[str, Callable[[Array, np.random.Generator], Array]] = {
    "flat": lambda x, _: np.ones(len(x)),
    "hump": _hump,
    "dip": lambda x, rng: 1 - _hump(x, rng),
    "step": _step,
    "waves": _waves,
}
"""From 0 to 1, over the distance from the peak in its widths."""


def simulate(seed: int, background: str) -> list[Case]:
    """The samples of one batch."""
    rng = np.random.default_rng(seed)
    width, tail, rt = log_uniform(rng, 2, 10), rng.choice([0, 0.5, 1]), rng.uniform(4, 9)
    x = np.arange(-14, 14, 1 / log_uniform(rng, 4, 20))
    time, level, unit = rt + x * width / 60, log_uniform(rng, 1, 50), log_uniform(rng, 200, 2000)
    method = Method.model_validate(
        {"name": "backgrounds", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
        | {"unit": "ng/mL", "analytes": [{"name": "target", "rt": rt, "ions": [ION]}]}
    )
    rows = sequence()
    truths, traces = [], []
    for row in rows:
        centre = rt + rng.normal(0, 0.1) * width / 60
        area = unit * width * (row.level("") or log_uniform(rng, 1, 50))
        truth, under = TruePeak(centre, area, width, tail), np.zeros(len(x))
        if row.type == "sample":
            own = width * log_uniform(rng, 0.85, 1.3), tail + rng.choice([0, 0, 0.5])
            truth = TruePeak(centre, area, *own)
            under = BACKGROUNDS[background](x, rng) * log_uniform(rng, 0.05, 2) * area / width
        truths.append(truth)
        traces.append(Trace(time, counted(truth.profile(time) + under + level, rng)))
    peaks = integrate_batch(rows, [RunTraces({("target", ION): t}) for t in traces], method)
    return [
        Case(truth, peak, trace, rt, True)
        for row, truth, peak, trace in zip(rows, truths, peaks, traces, strict=True)
        if row.type == "sample"
    ]


def our_figures(cases: list[Case]) -> tuple[float, float]:
    """In percent: the areas within 10 %, and those off by more than 20 % with no flag to say so."""
    errors = np.array([abs((c.peak.area or 0) / c.truth.area - 1) for c in cases])
    unflagged = np.array([not WARNINGS & set(c.peak.flags) for c in cases])
    return 100 * np.mean(errors <= 0.1), 100 * np.mean((errors > 0.2) & unflagged)


def main() -> None:
    from benchmarks.peer import Peer

    print("background   within 10 %: toxpeak  pyopenms   off by 20 % and not flagged")
    for background in BACKGROUNDS:
        cases = [case for seed in range(1000, 1100) for case in simulate(seed, background)]
        found = [Peer(c.truth.width_s).integrate_trace(c.trace, c.nominal) for c in cases]
        errors = [(f or (0, 0))[1] / c.truth.area - 1 for c, f in zip(cases, found, strict=True)]
        good, silent = our_figures(cases)
        print(
            f"{background:10} {good:20.1f} {100 * np.mean(np.abs(errors) <= 0.1):9.1f} {silent:12.1f}"
        )


if __name__ == "__main__":
    main()
