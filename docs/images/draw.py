"""Draw the pictures of docs/integration.md from simulated traces: python docs/images/draw.py"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace

TIME = np.arange(4.2, 5.8, 0.4 / 60)
TARGET = TruePeak(5, 3000, 5, 0.5)
METHOD = Method.model_validate(
    {"name": "pictures", "rules": "ga-t-1900", "separation": "lc", "detection": "signal"}
    | {"unit": "ng/mL", "analytes": [{"name": "target", "rt": 5}]}
)
# Each panel: the peaks that are truly there, the background, and the size of one count.
PICTURES = {
    "bounds": {
        "Sloping baseline": ([TARGET], 40 + 200 * (TIME - 4.2), 1),
        "Isomers, parted by drop lines": (
            [TruePeak(4.85, 9000), TARGET, TruePeak(5.17, 6000)],
            20,
            1,
        ),
        "A rider, skimmed": ([TruePeak(4.62, 130_000, 5, 3), TARGET], 20, 0.2),
    },
    "backgrounds": {
        "On a hump": ([TARGET, TruePeak(5.1, 12_000, 45)], 20, 1),
        "In a dip": ([TARGET], 520 - TruePeak(5.25, 27_000, 55).profile(TIME), 1),
        "On a step": ([TARGET], 270 + 250 * np.tanh(3 * (TIME - 5)), 1),
    },
    "picking": {
        "Late, beside a blip on time": ([TruePeak(5.11, 3000), TruePeak(4.97, 60, 0.8)], 20, 1),
        "On time, beside a taller isomer": ([TruePeak(5.27, 9000), TARGET], 20, 1),
        "Mostly zero, in steps of 40": ([TARGET], 1.5, 40),
    },
}


def integrate(signal: np.ndarray, rng: np.random.Generator) -> Peak:
    signals = {"standard": counted(5 * TARGET.profile(TIME) + 20, rng), "sample": signal}
    rows = [Injection(file=kind, type=kind, sample=kind) for kind in signals]
    runs = [RunTraces({("target", "signal"): Trace(TIME, y)}) for y in signals.values()]
    return integrate_batch(rows, runs, METHOD)[1]


def draw_peak(axes: Axes, signal: np.ndarray, peak: Peak) -> None:
    inside = TIME[(peak.start_min < TIME) & (peak.end_min > TIME)]
    time = np.array([peak.start_min, *inside, peak.end_min])
    baseline = np.interp(time, time[[0, -1]], [peak.baseline_start, peak.baseline_end])
    axes.fill_between(time, baseline, np.interp(time, TIME, signal), alpha=0.3)
    axes.plot(time, baseline, color="#c2500a")


def draw_replicates(rng: np.random.Generator) -> None:
    doublet = TruePeak(5, 3000, 5).profile(TIME) + TruePeak(5.1, 3600, 5).profile(TIME)
    signals = [counted(doublet * rng.normal(1, 0.06, len(TIME)) + 20, rng) for _ in range(6)]
    rows = [Injection(file=str(n), type="qc", sample=str(n)) for n in range(len(signals))]
    runs = [RunTraces({("target", "signal"): Trace(TIME, y)}) for y in signals]
    figure, peaks = (
        Figure(figsize=(11, 3), layout="constrained"),
        integrate_batch(rows, runs, METHOD),
    )
    for number, axes in enumerate(figure.subplots(1, 3)):
        axes.plot(TIME, signals[number], color="#14508c", linewidth=0.8)
        axes.axvline(5, color="grey", linestyle=":")
        axes.set(title=f"Replicate {number + 1} of 6", xlabel="min", xlim=(4.7, 5.4))
        draw_peak(axes, signals[number], peaks[number])
    figure.savefig(Path(__file__).with_name("fused.png"), dpi=90)


def main() -> None:
    draw_replicates(np.random.default_rng(1))
    rng = np.random.default_rng(0)
    for name, panels in PICTURES.items():
        figure = Figure(figsize=(11, 3), layout="constrained")
        for axes, (title, (peaks, level, step)) in zip(
            figure.subplots(1, 3), panels.items(), strict=True
        ):
            signal = counted(sum(peak.profile(TIME) for peak in peaks) + level, rng, step)
            axes.plot(TIME, signal, color="#14508c", linewidth=0.8)
            axes.axvline(5, color="grey", linestyle=":")
            axes.set(title=title, xlabel="min", ylim=(-60, min(1.05 * signal.max(), 2000)))
            if (peak := integrate(signal, rng)).area:
                draw_peak(axes, signal, peak)
                axes.plot([peak.noise_start_min, peak.noise_end_min], [-30, -30], color="black")
        figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=90)


if __name__ == "__main__":
    main()
