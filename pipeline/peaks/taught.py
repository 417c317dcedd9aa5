"""Bound a peak as its profile was taught, once it has been found, measured and flagged without.

Only bounds, baseline and area change. Whether there is a peak, its height, its S/N and its doubts
stay those of the automatic bounds, so that no profile can make a peak, lose one or silence a flag.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from pipeline.inputs.profile_file import Baseline, Neighbour, TaughtCompound
from pipeline.peak_table import Peak
from pipeline.peaks import flag
from pipeline.peaks.bound import Bounds, baseline_depth, common_baseline, without_intruders
from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.candidates import SMOOTHED, Candidate
from pipeline.peaks.detect.grid import PER_WIDTH
from pipeline.peaks.detect.rows import Mask
from pipeline.peaks.flank import flanks_of, is_neighbour
from pipeline.peaks.measure.shape import Shape, measure_shape
from pipeline.peaks.pick import Pick
from pipeline.peaks.targets import PeakGroup, Target
from pipeline.traces import Array

SAME_PLACE = 0.75
"""Peaks within so many widths of each other are taken for the same."""
TALL = 0.2
"""A neighbour with this share of the peak's height is no ripple, and should be seen again."""

_OWN_WIDTH_CLARITY = 30  # from here on a peak's own width counts for more than the references'
_NARROWEST = 0.5  # of the references' width
_OUTGROWN, _SLIGHT = 3, 0.05
_MOST_CHANGE, _CLEAR_SN, _STRONG_SN = 2, 10, 30
_DEEPER, _ON_FLANK = 2, 0.1  # times as high as was taught, and a share of the height more
_DIP_NOISES, _DIP_SHARE = 3, 0.01  # so far a trace may dip under its baseline


@dataclass(frozen=True, slots=True)
class Picked:
    """A compound's peak in one injection. `rows` hold its ions' automatic results."""

    target: Target
    group: PeakGroup
    found: Detection
    rows: Sequence[Peak]

    @property
    def width(self) -> float:
        """Its own where it is clear; a weak peak's is mostly noise, and the references' stands in."""
        leader, usual = self.group.leader, self.target.profile.width
        if leader.shoulder:
            return usual
        own = sqrt(max(1 + SMOOTHED**2 * (leader.width**2 - 1), _NARROWEST**2))
        trust = leader.clarity**2 / (leader.clarity**2 + _OWN_WIDTH_CLARITY**2)
        return usual * (1 + trust * (own - 1))

    def neighbours(self) -> list[tuple[float, float]]:
        """The other peaks of its leading ion: the offset and the relative height of each."""
        leader = self.group.leader
        return [
            (other.time - leader.time, other.height / max(leader.height, 1e-300))
            for other in self.found.candidates[self.target.rows[self.group.lead]]
            if other is not leader and is_neighbour(other, leader.height)
        ]

    def stands_at(self, offset: float, neighbour: Neighbour) -> bool:
        return abs(offset - neighbour.offset_min) < SAME_PLACE * self.target.profile.width

    def counts(self, offset: float, neighbour: Neighbour) -> bool:
        """With a neighbour that is counted goes all that elutes between the two."""
        return 0 < offset / neighbour.offset_min < 1 or self.stands_at(offset, neighbour)

    def fits(self, counted: Sequence[Neighbour]) -> bool:
        """Not if what would be counted is far taller than it was, and so may be another substance;
        nor if a tall neighbour seems to have moved out of the count."""
        seen = self.neighbours() if counted else []
        outgrown = any(
            height > _OUTGROWN * max(usual) + _SLIGHT
            for offset, height in seen
            if (usual := [n.height for n in counted if self.counts(offset, n)])
        )
        return not outgrown and not any(
            1 < offset / n.offset_min < 2 and height > n.height / _OUTGROWN
            for n in counted
            if n.height > TALL and not any(self.counts(offset, n) for offset, _ in seen)
            for offset, height in seen
        )


def picked_peaks(
    targets: Sequence[Target], picks: Sequence[Pick], found: Detection, peaks: Sequence[Peak]
) -> dict[str, Picked]:
    """By compound, those with a peak in the quantifier. A method's fixed window is its own word."""
    rows, picked = {(peak.analyte, peak.ion): peak for peak in peaks}, {}
    for target, pick in zip(targets, picks, strict=True):
        own = [rows[target.compound.name, ion] for ion in target.ions]
        if pick.group and own[0].area and not target.settings.window:
            picked[target.compound.name] = Picked(target, pick.group, found, own)
    return picked


class Outline:
    """Where a peak's bounds and baselines lie under any setting, given its `known` neighbours."""

    def __init__(
        self, peak: Picked, known: Sequence[Neighbour], counted: Sequence[Neighbour]
    ) -> None:
        target, group, found = peak.target, peak.group, peak.found

        def is_counted(other: Candidate) -> bool:
            return any(peak.counts(other.time - group.leader.time, n) for n in counted)

        self._peak, self._width, self._counted = peak, peak.width, counted
        self._flanks = [
            flanks_of(target, group, ion, found, is_counted) for ion in range(len(target.ions))
        ]
        grid, self._by_strangers = found.grid, list[float]()
        for row, pair in zip(target.rows, self._flanks, strict=True):
            step = grid.step.item(row)
            self._by_strangers += [
                grid.origin.item(row) + step * (flank.apex + flank.side * flank.valley)
                for flank in pair
                if flank.neighbour < inf
                and not any(peak.stands_at(flank.side * flank.neighbour * step, n) for n in known)
            ]

    def apex(self, ion: int) -> int:
        return self._flanks[ion][0].apex

    def bound(self, side: int, widths: float | None) -> float:
        """The time of the start (0) or the end (1). It never passes the valley before a neighbour.

        Outside its automatic bounds a weak peak has only noise to gain, so it keeps near them.
        """
        peak, sign = self._peak, 2 * side - 1
        automatic = (peak.rows[0].end_min if side else peak.rows[0].start_min) or 0.0
        if widths is None:
            return automatic
        grid, row = peak.found.grid, peak.target.rows[peak.group.lead]
        step = grid.step.item(row)
        centre = grid.origin.item(row) + self.apex(peak.group.lead) * step
        reach = (widths * self._width + sign * (peak.group.leader.time - centre)) / step
        reach = min(reach, self._flanks[peak.group.lead][side].valley)
        time = centre + sign * step * without_intruders(self._flanks, side, reach)
        if sign * (time - automatic) <= 0 or any(sign * n.offset_min > 0 for n in self._counted):
            return time
        return automatic + (time - automatic) * min((peak.rows[0].sn or 0) / _STRONG_SN, 1) ** 2

    def drawn_in(self, kind: Baseline, start: Array, end: Array) -> tuple[Array, Array]:
        """The bounds for a kind of baseline. The two arrays broadcast.

        A line from valley to valley may not cut through the trace. Where one end lies so high that
        it would, the other is drawn in to where the line touches the foot of the peak.
        """
        if kind != "valley":
            return start, end
        return np.maximum(start, self._tangent(0, end)), np.minimum(end, self._tangent(1, start))

    def _tangent(self, side: int, other_end: Array) -> Array:
        lead, grid, back = self._peak.group.lead, self._peak.found.grid, self._peak.found.back
        row, flank = self._peak.target.rows[lead], self._flanks[lead][side]
        columns = flank.apex + flank.side * np.arange(int(flank.valley) + 1)
        times = grid.origin[row] + columns * grid.step[row]
        trace = back.smooth[row, columns] + back.slope[row] * columns
        trace += _DIP_NOISES * flank.noise + _DIP_SHARE * flank.height
        fall = self._level(lead, "valley", other_end)[..., None] - trace
        steepest = (fall / np.maximum(np.abs(other_end[..., None] - times), 1e-12)).argmax(axis=-1)
        return np.where(steepest < len(times) - 1, times[steepest], flank.side * inf)

    def levels(self, ion: int, kind: Baseline, start: Array, end: Array) -> tuple[Array, Array]:
        """The baseline at both bounds, over the grid's floor."""
        early, late = self._level(ion, kind, start), self._level(ion, kind, end)
        return (np.minimum(early, late),) * 2 if kind == "horizontal" else (early, late)

    def _level(self, ion: int, kind: Baseline, times: Array) -> Array:
        peak, grid, back = self._peak, self._peak.found.grid, self._peak.found.back
        row, own = peak.target.rows[ion], peak.rows[ion]
        columns, size = (times - grid.origin[row]) / grid.step[row], grid.size[row]
        slope = back.slope[row] * columns

        def at(table: Array) -> Array:
            return np.interp(columns, grid.columns[:size], table[row, :size])

        # Smoothing steadies a weak peak's baseline. It also lifts a peak's foot, which is undone.
        blur = (grid.smoothing[row] * PER_WIDTH) ** 2
        trace = (at(back.smooth) + blur / 2 * at(back.bend) + slope).clip(0)
        # The automatic baseline was drawn for the peak without its neighbours.
        if kind != "drop" and own.area and not self._counted:
            ends = [own.start_min or 0, own.end_min or 0]
            line = np.interp(times, ends, [own.baseline_start or 0, own.baseline_end or 0])
            line -= grid.floor[row]
        else:
            common = common_baseline(self._flanks[ion])
            line = common.level + common.slope * (columns - self.apex(ion)) + slope
            line -= baseline_depth(peak.target.settings) * back.scatter[row]
        level: Array = np.minimum(line, trace + 2 * back.noise[row]).clip(0)
        if kind in ("automatic", "drop"):
            return level
        # What was taught says nothing of the valley before a peak that was not there.
        strange = (np.abs(times[..., None] - self._by_strangers) < grid.step[row]).any(axis=-1)
        return np.where(strange, level, trace)

    def height_at(self, time: float) -> float:
        """The share of its height that the quantifier has there, beyond what noise explains.
        At the automatic bounds, as at the valley before a neighbour, nothing is cut off."""
        own, back, row = self._peak.rows[0], self._peak.found.back, self._peak.target.rows.start
        if min(time - (own.start_min or 0), (own.end_min or 0) - time) < self._width / 4:
            return 0.0
        trace, line = (self._level(0, kind, np.array([time])) for kind in ("valley", "automatic"))
        above = (trace - line).item() - _DIP_NOISES * back.noise.item(row)
        return min(max(above / (own.height or 1), 0.0), 1.0)

    def steepness(self, times: Array) -> Array:
        """The share of the peak's height by which the quantifier changes over half a width there."""
        grid, back, row = self._peak.found.grid, self._peak.found.back, self._peak.target.rows.start
        on_grid = grid.origin[row] + grid.columns * grid.step[row]
        early, late = (
            np.interp(times + side * self._width / 4, on_grid, back.smooth[row]) for side in (-1, 1)
        )
        steepness: Array = np.abs(late - early) / self._flanks[0][0].height
        return steepness


def follow_profile(picked: Mapping[str, Picked], found: Detection) -> None:
    """Amend the rows of the compounds that were taught. A peak that does not fit is only flagged."""
    taught = [
        (peak, way)
        for peak in picked.values()
        if (way := peak.target.profile.taught) and not way.is_automatic
    ]
    if not taught:
        return
    bounds = [Bounds(PER_WIDTH, time, time) for time in found.grid.centre.tolist()]
    outlines = [Outline(peak, way.neighbours, way.counted) for peak, way in taught]
    for (peak, way), outline in zip(taught, outlines, strict=True):
        bounds[peak.target.rows.start : peak.target.rows.stop] = _bounds(outline, way, peak)
    shapes = measure_shape(found.grid, found.back, bounds)
    for (peak, way), outline in zip(taught, outlines, strict=True):
        own = zip(peak.target.rows, peak.rows, strict=True)
        measured = [(row, result, shapes[row]) for row, result in own if result.area]
        fits = peak.fits(way.counted) and not _cuts_deeper(outline, way)
        fits &= all(
            is_plausible(shape.area / (result.area or 1), way.counted)
            or (result is not peak.rows[0] and (result.sn or 0) < _CLEAR_SN and shape.area > 0)
            for _, result, shape in measured
        )
        for row, result, shape in measured:
            if fits:
                _amend(result, shape, flag.flags_of_bounds(shape, found, row))
            else:
                result.flags += ("off_profile",)


def is_plausible(change: float | Array, counted: Sequence[Neighbour]) -> bool | Mask:
    """`change` is the taught area over the automatic one. No convention makes more of a difference."""
    most = _MOST_CHANGE * (1 + _OUTGROWN * sum(neighbour.height for neighbour in counted))
    return (change > 1 / _MOST_CHANGE) & (change < most)


def heights_at_bounds(outline: Outline, way: TaughtCompound) -> list[float | None]:
    """At the start and the end. None for a bound that is automatic."""
    return [
        outline.height_at(outline.bound(side, widths)) if widths else None
        for side, widths in enumerate((way.start_widths, way.end_widths))
    ]


def _cuts_deeper(outline: Outline, way: TaughtCompound) -> bool:
    """A bound that was taught at the foot of a peak may fall on the flank of one that tails or is split."""
    pairs = zip(heights_at_bounds(outline, way), (way.start_height, way.end_height), strict=True)
    return any(now and then is not None and now > _DEEPER * then + _ON_FLANK for now, then in pairs)


def _bounds(outline: Outline, way: TaughtCompound, peak: Picked) -> list[Bounds]:
    start, end = outline.drawn_in(
        way.baseline,
        np.array([outline.bound(0, way.start_widths)]),
        np.array([outline.bound(1, way.end_widths)]),
    )
    every = []
    for ion in range(len(peak.rows)):
        early, late = outline.levels(ion, way.baseline, start, end)
        levels = early.item(), late.item()
        # As drop lines are, these bounds are kept between the raw points.
        every.append(Bounds(outline.apex(ion), start.item(), end.item(), levels, (True, True)))
    return every


def _amend(peak: Peak, shape: Shape, doubts: Sequence[str]) -> None:
    peak.start_min, peak.end_min, peak.points = shape.start, shape.end, shape.points
    peak.baseline_start, peak.baseline_end = shape.base_start, shape.base_end
    peak.area, peak.flags = shape.area, tuple(dict.fromkeys((*peak.flags, *doubts)))
