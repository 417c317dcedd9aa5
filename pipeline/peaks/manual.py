"""Integration at an analyst's word: between given bounds, or of another peak than ours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipeline.inputs.method import Compound, Method
from pipeline.peak_table import Peak
from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.candidates import Candidate
from pipeline.peaks.integrate import rows_of
from pipeline.peaks.measure.accurate_mass import with_accurate_masses
from pipeline.peaks.pick import Pick
from pipeline.peaks.profile import Profile
from pipeline.peaks.targets import PeakGroup, Target, find_targets
from pipeline.traces import RunTraces, Trace

_MOST_OFFERED = 6

Baselines = Mapping[str, tuple[float, float]]
"""By ion, the baseline's level at the start and at the end."""


def _find(
    run: RunTraces, method: Method, compound: Compound, profile: Profile, window: object
) -> tuple[list[Target], Detection] | None:
    """One compound, with `window` in place of any that the method fixes."""
    settings = compound.integration.over(method.integration).model_copy(update={"window": window})
    alone = (compound.model_copy(update={"integration": settings}),)
    own = {"integration": settings, "analytes": alone, "internal_standards": ()}
    return find_targets(run, method.model_copy(update=own), {compound.name: profile}, 0)


def integrate_between(
    run: RunTraces,
    method: Method,
    compound: Compound,
    width: float,
    file: str,
    bounds: tuple[float, float],
) -> list[Peak]:
    """Baseline and noise are found as for any peak, so S/N still decides whether an ion is present.

    Bounds settle the doubts about which peak it is, but cannot make a peak of another's flank.
    """
    span, middle = bounds[1] - bounds[0], sum(bounds) / 2
    profile = Profile(min(max(width, span / 20), span), (middle,))
    located = _find(run, method, compound, profile, bounds)
    if located is None:
        return []
    (target,), found = located
    group = max(target.groups, key=lambda group: (-group.lead, group.leader.height), default=None)
    has_top = group is not None and group.lead == 0
    if group is None:
        times = found.grid.origin[0] + found.grid.columns * found.grid.step[0]
        within = (times >= bounds[0]) & (times <= bounds[1]) & found.grid.valid[0]
        column = int(np.where(within, found.back.height[0], -np.inf).argmax())
        highest = Candidate(
            column, times.item(column), found.back.height.item(0, column), 0, 1, False
        )
        group = PeakGroup([None] * len(target.ions), 0, highest)
    (peaks,) = rows_of(file, [target], [Pick(group, group.leader.time)], found, manual=True)
    if peaks[0].area and not has_top and _is_flank(peaks[0], run):
        peaks[0].flags += ("unresolved",)
    return with_accurate_masses(peaks, run, method) if method.detection == "hrms" else peaks


def _is_flank(peak: Peak, run: RunTraces) -> bool:
    """The signal is as high at a bound as anywhere between them, give or take half of its noise."""
    trace = run.traces[peak.analyte, peak.ion]
    bounds = (peak.start_min or 0, peak.end_min or 0)
    inside = trace.intensity[(trace.time_min >= bounds[0]) & (trace.time_min <= bounds[1])]
    at_a_bound = np.interp(bounds, trace.time_min, trace.intensity).max()
    return bool(inside.max(initial=at_a_bound) - at_a_bound <= (peak.noise or 0) / 2)


def with_baselines(peaks: Sequence[Peak], run: RunTraces, baselines: Baselines) -> list[Peak]:
    """The peaks over straight baselines that an analyst drew. Bounds and noise stay as they are."""
    return [
        _over(peak, run.traces[peak.analyte, peak.ion], baselines[peak.ion])
        if peak.ion in baselines
        else peak
        for peak in peaks
    ]


def _over(peak: Peak, trace: Trace, levels: tuple[float, float]) -> Peak:
    start, end = peak.start_min, peak.end_min
    if start is None or end is None or not (peak.height and peak.sn and peak.rt_min):
        return peak
    inside = trace.time_min[(trace.time_min > start) & (trace.time_min < end)]
    time = np.concatenate([[start], inside, [end]])
    above = np.interp(time, trace.time_min, trace.intensity) - np.interp(time, (start, end), levels)
    area, flags = 60 * float(np.trapezoid(above, time)), (*peak.flags, "manual_baseline")
    lift = np.subtract(levels, (peak.baseline_start or 0, peak.baseline_end or 0))
    height = peak.height - float(np.interp(peak.rt_min, (start, end), lift))
    if area <= 0 or height <= 0:
        return Peak(peak.file, peak.analyte, peak.ion, flags=("manual", "manual_baseline"))
    # The shape was measured over the other baseline.
    plain = replace(peak, width_s=None, tailing=None, resolution=None, flags=flags)
    return replace(
        plain,
        area=area,
        height=height,
        sn=peak.sn * height / peak.height,
        baseline_start=levels[0],
        baseline_end=levels[1],
    )


def peaks_on_offer(
    run: RunTraces, method: Method, compound: Compound, time: float, width: float
) -> list[Peak]:
    """The quantifier's peaks nearest to `time`, each with the bounds that it would get."""
    located = _find(run, method, compound, Profile(width, (time,)), None)
    if located is None:
        return []
    targets, found = located
    groups = [group for group in targets[0].groups if group.lead == 0]
    nearest = sorted(groups, key=lambda group: abs(group.leader.time - time))[:_MOST_OFFERED]
    peaks = (
        next(rows_of("", targets, [Pick(group, time)], found))[0]
        for group in sorted(nearest, key=lambda group: group.leader.time)
    )
    return [peak for peak in peaks if peak.area]
