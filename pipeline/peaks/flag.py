"""Step 6: the doubts that would change what an analyst does, about a peak or about its absence."""

from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np

from pipeline.peaks.bound import Bounds
from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.candidates import HUMP_WIDTHS, Candidate
from pipeline.peaks.detect.grid import PER_WIDTH
from pipeline.peaks.measure.noise import PEAK_TO_PEAK_SIGMAS, Noise
from pipeline.peaks.measure.shape import Shape
from pipeline.peaks.pick import Pick
from pipeline.peaks.pick.evidence import CLEAR
from pipeline.peaks.profile import Response
from pipeline.peaks.targets import Target

OF_THE_PICK = frozenset(
    "ambiguous shifted other_in_window like_neighbour unresolved".split()
    + "narrow broad hump ragged obscured noisy weak_on_curve".split()
)
"""An analyst who sets the bounds has settled these."""

_RIVAL, _SHIFTED_WIDTHS, _SHIFTED_SDS = 0.25, 1.2, 3
_FUSED, _BULGE, _GLITCH, _RAGGED = 0.15, 0.1, 0.05, 0.5  # shares of the height, or of the area
_SKIMMED = 0.1
_FEW_POINTS, _FEW_TO_A_WIDTH = 7, 1.8
_SPIKE_WIDTHS, _SPIKE_POINTS = 0.4, 3.5
_BROAD, _HUMP, _OVERLOAD = 1.7, 2.5, 3  # times the references'
_BURIED = 5  # heights of the noise, peak to peak
_SURE, _PLATEAU = 8, 30  # times the noise
_CLOSE_WIDTHS = 2.5
_GAP_STEPS, _NOISIER, _HIDES = 3, 3, 3
_COARSE_WIDTHS = 0.75  # with points so far apart, a peak may show in only one, as a spike does


@dataclass(slots=True)
class Ion:
    """One ion of a target, measured. `own` is its candidate in the group that was picked."""

    target: Target
    row: int
    own: Candidate | None
    bounds: Bounds
    shape: Shape
    noise: Noise


def flags_of_pick(target: Target, pick: Pick) -> list[str]:
    if pick.group is None:
        return []
    leader = pick.group.leader
    width = target.profile.width * max(leader.width / _BROAD, 1)
    off = abs(leader.time - pick.expected)
    raised = {
        "ambiguous": (target.profile.ambiguous or pick.rival > _RIVAL)
        and not target.settings.window,
        # A lone internal standard has nothing to be shifted from: it is what shows the drift.
        "shifted": off > max(_SHIFTED_WIDTHS * width, _SHIFTED_SDS * (pick.sd or 0))
        and not (target.is_standard and pick.sd is None),
        "other_in_window": bool(target.settings.window) and off > width,
        "like_neighbour": pick.like_neighbour,
        "unresolved": leader.inferred,
    }
    return [flag for flag, holds in raised.items() if holds]


def flags_of_peak(ion: Ion, pick: Pick, found: Detection) -> list[str]:
    shape, bounds, row, grid = ion.shape, ion.bounds, ion.row, found.grid
    usual, interval = ion.target.profile.response, grid.interval.item(row)
    buried = shape.height < _BURIED * ion.noise.peak_to_peak
    wider = shape.breadth / usual.breadth if ion.own and usual and usual.breadth else 0
    wider *= ion.target.settings.window is None  # a window may sum several peaks
    # Overload widens a large peak only.
    hump = bool(usual and wider >= _HUMP and shape.height <= _OVERLOAD * usual.height)
    roughness, height = (
        t.item(row, bounds.apex) for t in (found.back.roughness, found.back.height)
    )
    raised = {
        "saturated": shape.flat_topped or shape.top >= (ion.target.settings.saturation or np.inf),
        "ragged": roughness > _RAGGED * height,
        "glitch": abs(shape.spiked) > _GLITCH * shape.area,
        "narrow": bool(ion.own) and is_narrow(ion, found),
        "broad": wider >= _BROAD and not hump,
        "hump": hump,
        "truncated": shape.truncated,
        "fused": bounds.valley > _FUSED or _has_shoulder(ion, found),
        "skimmed": bounds.raised > _SKIMMED and any(bounds.drops),
        "uneven_baseline": bounds.bulge > _BULGE,
        "weak_on_curve": bounds.bulge > _BULGE and buried and row == ion.target.rows.start,
        "few_points": shape.points < _FEW_POINTS or shape.width < _FEW_TO_A_WIDTH * interval,
        "sn_bound": ion.noise.bound,
        "noise_estimated": not ion.noise.measured,
        "no_apex": ion.own is None,
    }
    flags = [flag for flag, holds in raised.items() if holds]
    gap = has_gap(found, row, pick.expected, (shape.start + shape.end) / 2)
    # The compound could be hidden under a peak that is weak, or is not the compound at all.
    elsewhere = (
        abs(pick.expected - (ion.own.time if ion.own else pick.expected))
        > _CLOSE_WIDTHS * ion.target.profile.width
    )
    return flags + ["gap"] * gap + (_hiding(ion, pick, found) if buried or elsewhere else [])


def flags_of_bounds(shape: Shape, found: Detection, row: int) -> list[str]:
    """What taught bounds may take in that the automatic ones did not."""
    width = found.grid.width.item(row)
    raised = {
        "glitch": abs(shape.spiked) > _GLITCH * shape.area,
        "truncated": shape.truncated,
        "gap": has_gap(found, row, shape.start + width, shape.end - width),
    }
    return [flag for flag, holds in raised.items() if holds]


def flags_of_absence(ion: Ion, pick: Pick, found: Detection, dead: Container[int]) -> list[str]:
    """Where finding no peak proves nothing."""
    grid, row, half = found.grid, ion.row, ion.target.profile.width / 2
    covered = grid.time[grid.first[row]] + half < pick.expected < grid.time[grid.last[row]] - half
    gap = row == ion.target.rows.start and (not covered or has_gap(found, row, pick.expected))
    return _hiding(ion, pick, found) + ["gap"] * gap + ["no_signal"] * (row in dead)


def flags_of_qualifiers(rows: Iterable[int], pick: Pick, found: Detection) -> list[str]:
    """For a quantifier with a peak, whose qualifiers have none in `rows`. If one of those lacks the
    points to show it, its absence proves nothing."""
    time = pick.group.leader.time if pick.group else pick.expected
    return ["gap"] * any(has_gap(found, row, time) for row in rows)


def _has_shoulder(ion: Ion, found: Detection) -> bool:
    """Another peak that is too near to be cut off, and so is counted in the area."""
    if ion.own is None or ion.target.settings.window:
        return False
    return any(
        other is not ion.own
        and ion.shape.start < other.time < ion.shape.end
        and other.height > _FUSED * ion.own.height
        and other.clarity > CLEAR
        for other in found.candidates[ion.row]
    )


def is_narrow(ion: Ion, found: Detection) -> bool:
    interval = found.grid.interval.item(ion.row)
    return ion.shape.breadth <= min(
        _SPIKE_WIDTHS * ion.target.profile.width, _SPIKE_POINTS * interval
    )


def has_gap(found: Detection, row: int, *times: float) -> bool:
    """Points are missing for a whole width or more, within a width of the times; or the trace is
    too coarse throughout to show a peak."""
    grid = found.grid
    width, interval = grid.width.item(row), grid.interval.item(row)
    coarse = _COARSE_WIDTHS * width
    least = coarse if interval > coarse else max(width, _GAP_STEPS * interval)
    if grid.longest_step.item(row) <= least:
        return False
    time = grid.time[grid.first[row] : grid.last[row] + 1]
    near = (time[:-1] < max(times) + width) & (time[1:] > min(times) - width)
    return bool((np.diff(time)[near] > least).any())


def dead_rows(targets: list[Target], found: Detection) -> Container[int]:
    """The traces that are flat where the references show noise: a quantifier that is flat
    throughout, or all of them if each is flat at its compound's time."""
    grid = found.grid
    noisy = [t.rows.start for t in targets if t.profile.response and t.profile.response.shows_noise]
    near = np.abs(grid.time - grid.for_points(grid.centre)) <= 2 * grid.for_points(grid.width)
    if noisy and not grid.raw[near].any():
        return range(len(grid.first))
    highest = np.maximum.reduceat(grid.raw, grid.first)
    return {row for row in noisy if not highest[row]}


def _hiding(ion: Ion, pick: Pick, found: Detection) -> list[str]:
    """Could the weakest reference's peak be here, and not show? Asked of the quantifier alone."""
    usual, grid, row = ion.target.profile.response, found.grid, ion.row
    if usual is None or row != ion.target.rows.start:
        return []
    column = round((pick.expected - grid.origin.item(row)) / grid.step.item(row))
    column = min(max(column, 0), grid.size.item(row) - 1)
    obscured, noisy = _is_obscured(ion, usual, column, found), _is_noisy(ion, usual, column, found)
    return ["obscured"] * obscured + ["noisy"] * noisy


def _is_obscured(ion: Ion, usual: Response, column: int, found: Detection) -> bool:
    """On a steep background, close to another peak's top, or on an overloaded detector's plateau,
    a peak has no top of its own."""
    back, cells, row = found.back, found.grid.cells, ion.row
    sure, around = (
        _SURE * back.noise.item(row),
        slice(max(column - PER_WIDTH, 0), column + PER_WIDTH + 1),
    )
    background = (cells[row, around] - back.height[row, around]).tolist()
    on_flank = back.height.item(row, column) > max(usual.least_height / 2, sure) and any(
        other is not ion.own
        and abs(other.column - column) < _CLOSE_WIDTHS * PER_WIDTH
        and other.width < HUMP_WIDTHS
        for other in found.candidates[row]
    )
    level = cells.item(row, column) - _HIDES * usual.background
    high = level > max(_HIDES * usual.least_height, _PLATEAU * back.scatter.item(row))
    return on_flank or high or max(background) - min(background) > max(usual.least_height, sure)


def _is_noisy(ion: Ion, usual: Response, column: int, found: Detection) -> bool:
    """Far noisier than the references: enough to hide their weakest, or to bring it under S/N 3."""
    back, row, noisier = found.back, ion.row, _NOISIER * usual.noise
    if back.local_noise.item(row, column) > max(usual.least_height / PEAK_TO_PEAK_SIGMAS, noisier):
        return True
    span = PEAK_TO_PEAK_SIGMAS * noisier * back.scatter.item(row) / back.white.item(row)
    return ion.noise.measured and ion.noise.peak_to_peak > max(2 * usual.least_height / 3, span)
