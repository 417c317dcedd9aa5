"""The part of each trace that a report draws, packed small."""

from binascii import b2a_base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pipeline.peak_table import Peak, by_compound
from pipeline.peaks.measure.spectra import peak_spectrum
from pipeline.traces import Array, RunTraces

_WIDTHS_SHOWN = 6
_MOST_POINTS = 400
_TIME_STEPS, _INTENSITY_STEPS = 65535, 255
"""A plot is at least as high as each of its traces, so no point is off by 0.2 % of its height."""
_DECIMALS_OF_A_MINUTE = 5
_UNSEEN = 0.0005  # of a plot's width
_SPECTRUM_PEAKS = 80


def plotted_traces(
    run: RunTraces, peaks: Sequence[Peak], places: Mapping[str, tuple[float, float]]
) -> dict[str, Any]:
    """By compound: `traces` by ion, and its `spectrum`. `places` gives its expected time and width.

    A trace is [first time, last time, lowest, highest, intensities, times], the last two being base64
    of 8-bit and of 16-bit shares of those two scales. Times that are evenly spaced are left out.
    """
    plotted: dict[str, Any] = {}
    keys, times, values = [], [], []
    for name, own in by_compound(peaks).items():
        centre, width = places[name]
        marks = [
            t
            for p in own
            for t in (p.start_min, p.end_min, p.noise_start_min, p.noise_end_min, p.nearby_rt_min)
            if t
        ]
        shown = (
            min([centre - _WIDTHS_SHOWN * width, *marks]) - width,
            max([centre + _WIDTHS_SHOWN * width, *marks]) + width,
        )
        plotted[name] = {
            "traces": {},
            "spectrum": _spectrum(run, own[0]),
            "expected": centre,
            "width": width,
        }
        for peak in own:
            trace = run.traces.get((name, peak.ion))
            first, last = trace.time_min.searchsorted(shown).tolist() if trace else (0, 0)
            if trace and last > first:
                kept = _thinned(trace.intensity, first, last)
                keys.append((name, peak.ion))
                times.append(trace.time_min[kept])
                values.append(trace.intensity[kept])
    for (name, ion), packed in zip(keys, _packed(times, values) if keys else (), strict=True):
        plotted[name]["traces"][ion] = packed
    return plotted


def _thinned(intensity: Array, first: int, last: int) -> Any:
    """Keeps each stretch's lowest and highest point, so that noise looks as large as it is."""
    if last - first <= _MOST_POINTS:
        return slice(first, last)
    size = -(-2 * (last - first) // _MOST_POINTS)
    starts = np.arange(first, last - size + 1, size)
    table = intensity[first : first + size * len(starts)].reshape(-1, size)
    return np.unique([starts + table.argmin(axis=1), starts + table.argmax(axis=1)])


def _packed(times: list[Array], values: list[Array]) -> list[list[Any]]:
    counts = np.array([len(time) for time in times])
    starts = np.cumsum(counts) - counts
    shares, scales = [], []
    for arrays, steps, kind in ((times, _TIME_STEPS, "<u2"), (values, _INTENSITY_STEPS, "u1")):
        flat = np.concatenate(arrays)
        low, high = np.minimum.reduceat(flat, starts), np.maximum.reduceat(flat, starts)
        factor = steps / np.maximum(high - low, 1e-30)
        shares.append(((flat - low.repeat(counts)) * factor.repeat(counts) + 0.5).astype(kind))
        scales += [low.tolist(), high.tolist()]
    scales[:2] = np.round(scales[:2], _DECIMALS_OF_A_MINUTE).tolist()
    step = _TIME_STEPS / np.maximum(counts - 1, 1)
    even = (np.arange(len(shares[0])) - starts.repeat(counts)) * step.repeat(counts)
    uneven = np.maximum.reduceat(np.abs(shares[0] - even), starts) > _UNSEEN * _TIME_STEPS
    x, y = (share.tobytes() for share in shares)
    spans = zip(starts.tolist(), (starts + counts).tolist(), uneven.tolist(), strict=True)
    return [
        [*scale, _as_text(y[first:last]), _as_text(x[2 * first : 2 * last]) if needs_times else ""]
        for *scale, (first, last, needs_times) in zip(*scales, spans, strict=True)
    ]


def _as_text(data: bytes) -> str:
    return b2a_base64(data, newline=False).decode()


def _spectrum(run: RunTraces, peak: Peak) -> list[list[float]] | None:
    """The largest ions as [m/z, percent of the base peak]."""
    scans = run.scans.get(peak.analyte)
    if not (scans and peak.rt_min and peak.start_min is not None and peak.end_min):
        return None
    spectrum = peak_spectrum(scans, peak.rt_min, peak.start_min, peak.end_min)
    if spectrum is None:
        return None
    largest = np.sort(np.argsort(-spectrum.intensity, kind="stable")[:_SPECTRUM_PEAKS])
    share = np.round(100 * spectrum.intensity[largest] / spectrum.intensity.max(), 2)
    return [list(pair) for pair in zip(spectrum.mz[largest].tolist(), share.tolist(), strict=True)]
