"""A compound's profile, from the peak that its references agree on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import isnan, sqrt
from statistics import fmean, median

import numpy as np

from pipeline.peaks.detect.candidates import SMOOTHED
from pipeline.peaks.learn.first_guess import sampled
from pipeline.peaks.learn.observations import Observation
from pipeline.peaks.learn.overlay import overlay
from pipeline.peaks.learn.references import Reference
from pipeline.peaks.pick.evidence import CLEAR
from pipeline.peaks.profile import GAUSSIAN_EXTENT, Profile, Response

_FOOT = 1.2  # from the half-width at 5 % of the height to where a Gaussian has 99.9 % of its area
_MOST_FRONT, _MOST_TAIL = 2, 3  # widths
_FAR_WIDTHS, _MOSTLY = 1.5, 0.7
_STRONG = 30  # times the noise
_MEAN_DEVIATION_TO_SD = 1.25
_SAME_WIDTHS, _MOST_NEIGHBOURS = 0.6, 6


def timed(profile: Profile, observations: Sequence[Observation], searching: bool) -> Profile:
    """Each reference's warp is kept, and the compound's steady offset from it is added.

    While `searching`, the warp may have followed a wrong peak, so only the other compounds make it.
    """
    telling = [s for s in observations if s.counts]  # a blank shows no time
    if not telling:
        return profile
    warp = {s.number: s.expected if searching else s.fitted for s in telling}
    found = [(s, s.group.leader.time) for s in observations if s.group]
    offset = median([time - warp[s.number] for s, time in found] or [0])
    scatter = profile.scatter
    if len(found) > 1 and not searching:
        scatter = _sd([time - s.expected for s, time in found])
    elif searching and len(found) == 1 and abs(offset) > _FAR_WIDTHS * profile.width:
        scatter = abs(offset) / 2  # either the method or the one reference is mistaken
    times = np.interp(range(len(profile.times)), [*warp], [*warp.values()]) + offset
    ambiguous = profile.ambiguous or any(s.rivalled for s in observations)
    return replace(profile, times=tuple(times.tolist()), scatter=scatter, ambiguous=ambiguous)


def wandering(profile: Profile, observations: Sequence[Observation]) -> Profile | None:
    """With more scatter, if nearly every reference has just one peak and that moves more than thought."""
    counted = [s for s in observations if s.counts]
    offsets = [offset for s in counted if (offset := s.lone_offset()) is not None]
    if len(offsets) < max(2, _MOSTLY * len(counted)):
        return None
    moves = _sd(offsets) > max(profile.width / 2, 2 * counted[0].sd)
    return replace(profile, scatter=_sd(offsets)) if moves else None


def _sd(values: Sequence[float]) -> float:
    middle, count = median(values), len(values)
    deviation = fmean(abs(value - middle) for value in values)
    return _MEAN_DEVIATION_TO_SD * deviation * sqrt(count / (count - 1))


def shaped(
    profile: Profile, observations: Sequence[Observation], references: Sequence[Reference]
) -> Profile:
    """Width, extent, neighbours and response. The clearest peaks count, unless they are overloaded."""
    measured = [s.measured for s in observations if s.measured and s.measured.shape.height > 0]
    if not measured:
        return profile
    target = observations[0].target
    least = min(_STRONG, max(m.shape.height / m.noise for m in measured) / 2)
    clear = [m for m in measured if m.shape.height / m.noise >= least]
    clear = [m for m in clear if not m.shape.flat_topped] or clear
    peaks = [
        (
            references[s.number].run.traces[target.compound.name, s.target.ions[0]],
            s.group.leader.time,
        )
        for s in observations
        if s.group
    ]
    heights = [s.group.leader.height * SMOOTHED for s in observations if s.group]
    single, cluster = overlay(peaks, profile.width, 2 * sum(m.fused for m in clear) > len(clear))
    # A neighbour under a peak makes it look wider than it is, and least so near its top.
    width = single or _median(
        min(m.shape.width, m.top_width) if m.fused else m.shape.width for m in clear
    )
    width = profile.width if target.settings.peak_width_s or not width else width
    width = sampled(width, target.compound, references)
    front, tail = _median(m.shape.front for m in clear), _median(m.shape.tail for m in clear)
    breadth = _median(m.shape.breadth for m in clear if m.shape.height > _STRONG / 2 * m.noise)
    neighbours, blanks = (
        _neighbours(observations, len(peaks), width),
        [s for s in observations if s.level == 0],
    )
    return replace(
        profile,
        width=width,
        neighbours=neighbours,
        matrix_peaks=tuple(at for at in neighbours if any(b.height_at(at) for b in blanks)),
        cluster=cluster or profile.cluster,
        front=min(max(_FOOT * front / width, GAUSSIAN_EXTENT), _MOST_FRONT),
        tail=min(max(_FOOT * tail / width, GAUSSIAN_EXTENT), _MOST_TAIL),
        response=Response(
            median(heights),
            min(heights),
            breadth and max(breadth, width),
            _median(m.noise for m in clear),
            _median(m.background for m in clear),
            all(m.shows_noise for m in clear),
        ),
    )


def _neighbours(observations: Sequence[Observation], count: int, width: float) -> tuple[float, ...]:
    """The offsets of the nearest other peaks that at least half of `count` references show clearly."""
    seen = sorted(
        other.leader.time - s.group.leader.time
        for s in observations
        if s.group
        for other in s.target.groups
        if other is not s.group
        and not s.target.settings.window
        and other.lead == 0
        and other.leader.clarity > CLEAR / 2
    )
    gaps = np.flatnonzero(np.diff(seen) > _SAME_WIDTHS * width) + 1
    places = [place.tolist() for place in np.split(np.array(seen), gaps)]
    offsets = [median(place) for place in places if 2 * len(place) >= count]
    return tuple(sorted(offsets, key=abs)[:_MOST_NEIGHBOURS])


def _median(values: Iterable[float]) -> float:
    return float(median([value for value in values if not isnan(value)] or [0]))
