"""Noise-only two-transition cases, from trace to verdict. None may be detected.

python -m benchmarks.noise_only
"""

from collections import Counter
from pathlib import Path

import numpy as np

from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.rules_file import load_rules
from pipeline.peak_table import PeakTable
from pipeline.peaks.batch import integrate_batch
from pipeline.results.evaluate import evaluate
from pipeline.simulate.shapes import TruePeak
from pipeline.traces import RunTraces, Trace

ANALYTES = 20


def noise(kind: str, size: int, scale: float, rng: np.random.Generator) -> np.ndarray:
    """Each kind has a standard deviation near 1, or less where it is mostly zero."""
    if kind == "gaussian":
        return rng.normal(50, 1, size)
    if kind == "filtered":
        return 50 + np.convolve(rng.normal(0, 1, size + 3), [0.5] * 4, "valid")
    if kind == "counting":
        mean = 0.5 + 20 * scale
        return rng.poisson(mean, size) / np.sqrt(mean)
    spikes = rng.random(size) < 0.01 + 0.15 * scale
    return spikes * (1.0 if kind == "single counts" else 1 + rng.exponential(1, size))


KINDS = ("gaussian", "filtered", "counting", "single counts", "thresholded")


def simulate(kind: str, seed: int, samples: int) -> tuple[Counter, int]:
    """The verdicts of `samples` × ANALYTES cases, and how many traces were given a peak.

    The spike has an S/N near 20, so the detection floor is low.
    """
    rng = np.random.default_rng(seed)
    analytes = [
        {"name": f"a{i}", "rt": 5.0, "ions": [f"{200 + i}>100", f"{200 + i}>80"]}
        for i in range(ANALYTES)
    ]
    head = {
        "name": "noise",
        "rules": "ga-t-1900",
        "separation": "lc",
        "detection": "msms",
        "unit": "ng/mL",
    }
    method = Method.model_validate(head | {"analytes": analytes})
    types = ["standard", "spike", "blank", *["sample"] * samples]
    rows = [Injection(file=f"r{i}", type=kind, sample=f"r{i}") for i, kind in enumerate(types)]
    setups = [(5 + np.arange(-1, 1, 0.1 / rng.uniform(3, 30)), rng.random()) for _ in analytes]
    runs = []
    for row in rows:
        traces = {}
        for analyte, (time, scale) in zip(method.analytes, setups, strict=True):
            peak = TruePeak(5.0, {"standard": 3000, "spike": 300}.get(row.type, 0), 6).profile(time)
            for ion, share in zip(analyte.ions, (1, 0.7), strict=True):
                traces[analyte.name, ion] = Trace(
                    time, share * peak + noise(kind, len(time), scale, rng)
                )
        runs.append(RunTraces(traces))
    peaks = integrate_batch(rows, runs, method)
    batch = Batch(Path(), method, load_rules("ga-t-1900"), tuple(rows))
    verdicts = Counter(
        result.verdict for result in evaluate(batch, PeakTable(tuple(peaks))).results
    )
    return verdicts, sum(bool(peak.area) for peak in peaks if peak.file not in ("r0", "r1"))


def main() -> None:
    for kind in KINDS:
        batches = [simulate(kind, seed, 20) for seed in range(5)]
        verdicts = sum((verdicts for verdicts, _ in batches), Counter())
        print(f"{kind:14} {dict(verdicts)}; traces given a peak: {sum(n for _, n in batches)}")


if __name__ == "__main__":
    main()
