"""High-resolution evidence: the precursor's measured m/z, and its fragments in MS2 spectra."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.traces import Array, RunTraces, Trace

_ENOUGH_SCANS = 5
_CLEAR = 5


def with_accurate_masses(precursors: Sequence[Peak], run: RunTraces, method: Method) -> list[Peak]:
    """Each precursor's row, followed by a row for each fragment that MS2 could have shown."""
    ions = {compound.name: compound.traces for compound in method.compounds}
    peaks = []
    for peak in precursors:
        trace = run.traces[peak.analyte, peak.ion]
        inside = _within(trace, peak)
        peaks.append(replace(peak, mz=_measured_mz(trace, inside, peak)) if peak.area else peak)
        for ion in ions[peak.analyte][1:]:
            fragment = run.traces.get((peak.analyte, ion.label))
            if fragment and (not peak.area or _within(fragment, peak).any()):
                peaks.append(_fragment(fragment, ion.label, peak, run.fragment_noise))
    return peaks


def _within(trace: Trace, peak: Peak) -> np.ndarray:
    return (trace.time_min >= (peak.start_min or 0)) & (trace.time_min <= (peak.end_min or 0))


def _measured_mz(trace: Trace, inside: np.ndarray, peak: Peak) -> float | None:
    """The median over the scans that stand well clear of the background.

    A mean weighted by intensity would follow the top of the peak, where saturation shifts the m/z.
    """
    if trace.mz is None or not peak.height:
        return None
    level = max(peak.baseline_start or 0, peak.baseline_end or 0, peak.noise or 0)
    least = min(max(_CLEAR * level, peak.height / 100), trace.intensity[inside].max() / 2)
    clear = inside & (trace.intensity >= least) & ~np.isnan(trace.mz)
    return float(np.median(trace.mz[clear])) if clear.any() else None


def _fragment(trace: Trace, ion: str, precursor: Peak, noise: float | None) -> Peak:
    """A few data-dependent scans make no chromatogram: the area then takes the precursor's shape.

    What the same fragment shows away from the peak is background, and adds to its noise.
    """
    nothing, inside = Peak(precursor.file, precursor.analyte, ion), _within(trace, precursor)
    if not (precursor.area and precursor.height and noise):
        return nothing
    near = np.abs(trace.time_min - (precursor.rt_min or 0)) < 1
    outside: Array = trace.intensity[near & ~inside]
    level = float(np.median(outside)) if len(outside) >= _ENOUGH_SCANS else 0.0
    if len(outside) >= _ENOUGH_SCANS:
        noise = max(noise, 3 * float(np.median(np.abs(outside - level))))
    time, above = trace.time_min[inside], trace.intensity[inside] - level
    height, sampled = (
        float(above.max()),
        len(time) >= _ENOUGH_SCANS and np.ptp(time) * 60 > (precursor.width_s or 0),
    )
    area = (
        60 * float(np.trapezoid(above, time))
        if sampled
        else height * precursor.area / precursor.height
    )
    if height <= 0 or area <= 0:
        return nothing
    peak = replace(
        nothing,
        # The time of a triggered scan says when the instrument chose to look, not when the ion came.
        rt_min=float(time[above.argmax()]) if sampled else precursor.rt_min,
        start_min=precursor.start_min,
        end_min=precursor.end_min,
        area=area,
        height=height,
        sn=height / noise,
        flags=() if sampled else ("from_spectrum",),
        sn_definition="spectrum",
        noise=noise,
        baseline_start=level,
        baseline_end=level,
        points=len(time),
    )
    return replace(peak, mz=_measured_mz(trace, inside, peak))
