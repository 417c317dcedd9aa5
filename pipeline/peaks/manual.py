"""Integration at an analyst's word: between given bounds, or of another peak than ours."""

import numpy as np

from pipeline.inputs.method import Compound, Method
from pipeline.peak_table import Peak
from pipeline.peaks.accurate_mass import with_accurate_masses
from pipeline.peaks.integrate import Integration
from pipeline.peaks.picking import Group, Pick
from pipeline.peaks.plan import Expectation
from pipeline.peaks.scene import Scene
from pipeline.traces import RunTraces

_MOST_OFFERED = 6


def _scene(
    run: RunTraces, method: Method, compound: Compound, expected: Expectation, window: object
) -> Scene:
    """Of one compound, with `window` in place of any that the method fixes."""
    settings = compound.integration.over(method.integration).model_copy(update={"window": window})
    plain = method.model_copy(update={"integration": settings})
    return Scene(
        run,
        plain,
        {compound.name: expected},
        0,
        [compound.model_copy(update={"integration": settings})],
    )


def integrate_between(
    run: RunTraces,
    method: Method,
    compound: Compound,
    width: float,
    file: str,
    bounds: tuple[float, float],
) -> list[Peak]:
    """Baseline and noise are found as for any peak, so S/N still decides whether an ion is present."""
    span = bounds[1] - bounds[0]
    width = min(max(width, span / 20), span)
    reach = span / 2 / width
    scene = _scene(
        run,
        method,
        compound,
        Expectation(width, ((0, sum(bounds) / 2),), before=reach, after=reach),
        bounds,
    )
    if not scene.subjects:
        return []
    subject, frame = scene.subjects[0], scene.frame
    inside = [group for group in subject.groups if bounds[0] <= group.time <= bounds[1]]
    group = max(inside, key=lambda group: (-group.lead, group.leader.height), default=None)
    if group is None:
        times = frame.origin[0] + frame.columns * frame.step[0]
        within = (times >= bounds[0]) & (times <= bounds[1]) & frame.valid[0]
        group = Group(
            float(times[np.where(within, scene.back.height[0], -np.inf).argmax()]),
            [None] * len(subject.ions),
            0,
        )
    peaks = list(Integration(scene, [Pick(group, flags=("manual",))]).peaks(file, forced=True))
    return with_accurate_masses(peaks, run, method) if method.detection == "hrms" else peaks


def peaks_on_offer(
    run: RunTraces, method: Method, compound: Compound, time: float, width: float
) -> list[Peak]:
    """The quantifier's peaks nearest to `time`, each with the bounds that it would get."""
    scene = _scene(run, method, compound, Expectation(width, ((0, time),)), None)
    groups = [group for subject in scene.subjects for group in subject.groups if group.lead == 0]
    nearest = sorted(groups, key=lambda group: abs(group.time - time))[:_MOST_OFFERED]
    peaks = (
        next(Integration(scene, [Pick(group)]).peaks(""))
        for group in sorted(nearest, key=lambda group: group.time)
    )
    return [peak for peak in peaks if peak.area]
