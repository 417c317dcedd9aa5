"""Simulated crowded traces with known truth: do we pick the right peak, and get its area right?

Each analyte has one to three isomers at resolution 1 to 2.5, from a tenth to ten times its size.
Widths run from 0.8 to 30 s, with 5 to 500 points across the peak. Times drift through the
sequence by up to a width and jitter from run to run; the noise is counting noise.

    python -m benchmarks.crowded
"""

from dataclasses import dataclass

import numpy as np

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace

LEVELS = (1, 2, 5, 10, 20, 50)
SAMPLES = 14
WIDTHS_APART_AT_RESOLUTION_ONE = 1.7


@dataclass
class Case:
    truth: TruePeak
    peak: Peak
    trace: Trace
    nominal: float
    present: bool


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def sequence() -> list[Injection]:
    """Samples between two halves of the calibrators."""
    rows = [
        Injection(file=f"cal{v}", type="calibrator", sample=f"cal{v}", levels={"": v})
        for v in LEVELS
    ]
    rows[3:3] = [Injection(file=f"s{i}", type="sample", sample=f"s{i}") for i in range(SAMPLES)]
    return rows


def simulate(seed: int, absent_share: float = 0.0) -> list[Case]:
    """One batch of one analyte. Half of the batches have a labelled internal standard."""
    rng = np.random.default_rng(seed)
    width, tail = log_uniform(rng, 0.8, 30), rng.choice([0, 0.4, 0.8])
    rt = max(rng.uniform(2, 8), width / 3)
    time = rt + np.arange(-12, 12, 2.5 / log_uniform(rng, 5, 500)) * width / 60
    sides = rng.choice([-1, 1], rng.integers(1, 4))
    gaps = rng.uniform(1, 2.5, len(sides)) * WIDTHS_APART_AT_RESOLUTION_ONE * (1 + 0.2 * tail**2)
    offsets = [side * gaps[: i + 1][sides[: i + 1] == side].sum() for i, side in enumerate(sides)]
    labelled, in_references = seed % 2 == 0, seed % 4 < 3
    analyte = {"name": "target", "rt": rt, "ions": ["300>200", "300>100"]}
    standard = {"name": "labelled", "rt": rt, "ions": ["305>205"]}
    method = Method.model_validate(
        {
            "name": "crowded",
            "rules": "ga-t-1900",
            "separation": "lc",
            "detection": "msms",
            "unit": "ng/mL",
        }
        | {"analytes": [analyte | ({"internal_standard": "labelled"} if labelled else {})]}
        | {"internal_standards": [standard] if labelled else []}
    )
    rows = sequence()
    background, drift = log_uniform(rng, 0.2, 50), rng.uniform(-1, 1)
    unit = log_uniform(rng, 30, 150) * np.sqrt(max(background, 1)) * width
    ratios = rng.uniform(0.2, 0.9, len(offsets) + 1)
    runs, truths = [], []
    for place, row in enumerate(rows):
        centre = rt + (drift * place / len(rows) + rng.normal(0, 0.1)) * width / 60
        area = unit * (row.level("") or log_uniform(rng, 1, 50))
        present = row.type != "sample" or rng.random() >= absent_share
        peaks = [TruePeak(centre, area * present, width, tail)]
        for offset in offsets if in_references or row.type == "sample" else ():
            peaks.append(
                TruePeak(
                    centre + offset * width / 60, area * log_uniform(rng, 0.1, 10), width, tail
                )
            )
        profiles = [peak.profile(time) for peak in peaks]
        signals = {
            ("target", "300>200"): sum(profiles),
            ("target", "300>100"): sum(r * p for r, p in zip(ratios, profiles, strict=False)),
            ("labelled", "305>205"): TruePeak(centre, 20 * unit, width, tail).profile(time),
        }
        runs.append(
            RunTraces({k: Trace(time, counted(s + background, rng)) for k, s in signals.items()})
        )
        truths.append((peaks[0], present))
    found = [peak for peak in integrate_batch(rows, runs, method) if peak.ion == "300>200"]
    return [
        Case(truth, peak, run.traces["target", "300>200"], rt, present)
        for (truth, present), peak, run in zip(truths, found, runs, strict=True)
    ]


def is_right(case: Case, time_min: float | None) -> bool:
    return (
        time_min is not None and abs(time_min - case.truth.rt_min) * 60 < 0.6 * case.truth.width_s
    )


def our_figures(cases: list[Case]) -> tuple[float, float]:
    """The share of right picks, and the median area error at S/N ≥ 10, both in percent."""
    errors = [abs(c.peak.area / c.truth.area - 1) for c in cases if (c.peak.sn or 0) >= 10]
    return 100 * np.mean([is_right(c, c.peak.rt_min) for c in cases]), 100 * np.median(errors)


def main() -> None:
    from benchmarks.peer import Peer

    cases = [case for seed in range(1000, 1400) for case in simulate(seed)]
    print(f"{len(cases)} peaks           right peak   median area error at S/N >= 10")
    print("toxpeak                {:8.2f} %  {:6.2f} %".format(*our_figures(cases)))
    for name, smoothing in (
        ("3 s", lambda _: 3.0),
        ("true width", lambda case: case.truth.width_s),
    ):
        found = [Peer(smoothing(c)).integrate_trace(c.trace, c.nominal) or (None, 0) for c in cases]
        pairs = list(zip(cases, found, strict=True))
        right = 100 * np.mean([is_right(c, time) for c, (time, _) in pairs])
        errors = [abs(area / c.truth.area - 1) for c, (_, area) in pairs if (c.peak.sn or 0) >= 10]
        print(f"pyopenms, {name:12} {right:8.2f} %  {100 * np.median(errors):6.2f} %")
    absent = [c for seed in range(2000, 2200) for c in simulate(seed, 0.5) if not c.present]
    taken = [c.peak for c in absent if c.peak.area]
    unflagged = [
        p
        for p in taken
        if p.sn >= 3 and not {"shifted", "ambiguous", "like_neighbour"} & set(p.flags)
    ]
    print(
        f"absent target: {len(taken)} of {len(absent)} got a peak, {len(unflagged)} without a flag"
    )


if __name__ == "__main__":
    main()
