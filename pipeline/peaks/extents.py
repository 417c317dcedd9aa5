"""Learn each compound's width, extent and background from the peaks that were chosen in the guides."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isnan
from statistics import median

import numpy as np

from pipeline.peaks.footing import feet_of
from pipeline.peaks.frame import PER_WIDTH
from pipeline.peaks.outline import outline
from pipeline.peaks.picking import Pick
from pipeline.peaks.plan import MOST_WINGS, Expectation
from pipeline.peaks.scene import Scene
from pipeline.peaks.shape import measure_shape
from pipeline.peaks.tracks import Track
from pipeline.traces import Array

_FOOT = 1.2  # from the half-width at 5 % of the height to where a Gaussian has 99.9 % of its area
_LEAST_EXTENT, _MOST_BEFORE, _MOST_AFTER = 1.3, 2, 3
_CLEAR = 30
_WING_GUIDES = 2
_RESTLESS = 0.2  # the share of points that are maxima; white noise has a third


@dataclass(frozen=True, slots=True)
class Measure:
    """One guide's peak. Times are in minutes, and NaN where a neighbour hides them.

    `profile` holds times from its apex, and the shares of its height that the trace has there.
    """

    strength: float
    height: float
    width: float
    breadth: float
    before: float
    after: float
    background: float
    noise: float
    restless: bool
    fused: bool
    profile: tuple[Array, Array]


def measures(
    scene: Scene, place: int, chosen: Mapping[str, Track]
) -> Iterator[tuple[str, Measure]]:
    tracks = [chosen.get(subject.compound.name) for subject in scene.subjects]
    picks = [Pick(track.groups.get(place) if track else None) for track in tracks]
    if not any(pick.group for pick in picks):
        return
    frame, edges = scene.frame, outline(scene, picks, skimming=False)  # a skim needs the width
    shape = measure_shape(
        frame, scene.back, edges.start, edges.end, edges.levels, edges.apex, edges.drops
    )
    # A neighbour under a peak makes it look wider than it is.
    widths = np.minimum(shape.width, np.where(edges.fused, frame.width, np.inf))
    raw = frame.raw
    maxima = ((raw[:, 1:-1] > raw[:, :-2]) & (raw[:, 1:-1] > raw[:, 2:])).sum(axis=1)
    restless = (maxima > _RESTLESS * frame.count) & ((raw == 0).sum(axis=1) < frame.count / 10)
    for subject, pick in zip(scene.subjects, picks, strict=True):
        if pick.group and not shape.flat_topped[row := subject.rows.start + pick.group.lead]:
            apex, size = edges.apex[row], frame.size[row]
            level = (edges.levels[0][row] + edges.levels[1][row]) / 2
            height = max(shape.height[row], 1e-30)
            heights = frame.grid[row, :size] - level
            times = (frame.columns[:size] - apex) * frame.step[row]
            measure = Measure(
                pick.group.leader.strength,
                float(height),
                float(widths[row]),
                float(shape.breadth[row]),
                _FOOT * float(shape.front[row]),
                _FOOT * float(shape.tail[row]),
                float(level),
                float(scene.back.noise[row]),
                bool(restless[row]),
                bool(edges.fused[row]),
                (times, heights / height),
            )
            yield subject.compound.name, measure


def clearest(found: Sequence[Measure]) -> list[Measure]:
    least = min(_CLEAR, max((measure.strength for measure in found), default=0) / 2)
    return [measure for measure in found if measure.strength >= least]


def usual_width(found: Sequence[Measure]) -> float:
    """Zero if none could be measured."""
    return _median(measure.width for measure in found)


def with_extents(expected: Expectation, width: float, found: Sequence[Measure]) -> Expectation:
    before, after = _median(m.before for m in found), _median(m.after for m in found)
    before = min(max(before / width, _LEAST_EXTENT), _MOST_BEFORE)
    after = min(max(after / width, _LEAST_EXTENT), _MOST_AFTER)
    feet = feet_of(np.array([before, after])) * width / PER_WIDTH
    # A background is a smaller share of a larger peak; the compound's own wings are not.
    tallest = sorted(found, key=lambda measure: -measure.height)[:_WING_GUIDES]
    levels = [np.interp(feet, *measure.profile) for measure in tallest]
    wings = np.min([np.array(MOST_WINGS), *levels], axis=0).clip(0)
    breadth = _median(m.breadth for m in found if m.strength > _CLEAR / 2)
    return replace(
        expected,
        width=width,
        breadth=breadth and max(breadth, width),
        before=before,
        after=after,
        wings=(float(wings[0]), float(wings[1])),
        background=_median(measure.background for measure in found),
        noise=_median(measure.noise for measure in found),
        restless=bool(found) and all(measure.restless for measure in found),
    )


def _median(values: Iterable[float]) -> float:
    return float(median([value for value in values if not isnan(value)] or [0]))
