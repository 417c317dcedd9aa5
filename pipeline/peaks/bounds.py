"""Where a peak starts and ends, and the baseline under it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.peaks import rows
from pipeline.peaks.background import Background
from pipeline.peaks.frame import PER_WIDTH, Frame
from pipeline.peaks.rows import Index, Mask
from pipeline.traces import Array

_FARTHEST = 16 * PER_WIDTH
_LOOK_AHEAD = PER_WIDTH
_FLAT_SHARE = 0.0004
_QUIET_REACH = 5
_RESTING_SHARE = 0.01
_STEP_SHARE = 0.02
_RESOLVED_SHARE = 0.008
_PLATEAU_SHARE = 0.05
_STEADY, _HUMP_SHARE = 0.8, 0.1


@dataclass(frozen=True, slots=True)
class Side:
    """One side of the peaks, as distances from their apexes in grid columns.

    At `foot` the trace stops falling, and past `limit` it dips under the baseline.
    `anchor` is the nearest stretch of baseline, past any fused
    neighbours, and `level` the smoothed trace there; `open` is set where the window ends first.
    `on_hump` is set where the peak ends on the flank of a broad hump, which is then its baseline.
    """

    foot: Index
    limit: Index
    anchor: Array
    level: Array
    open: Mask
    on_hump: Mask


def resting_level(frame: Frame, back: Background, height: Array) -> Array:
    """The level of each row's lower flat stretches; NaN where it has none."""
    spread = rows.spread(back.smooth, _QUIET_REACH)
    flat = frame.valid & (spread < np.maximum(4 * back.noise, _RESTING_SHARE * height)[:, None])
    return np.where(flat.sum(axis=1) >= 3, rows.quantile(back.smooth, flat, 0.4), np.nan)


def walk(
    frame: Frame,
    back: Background,
    apex: Index,
    height: Array,
    direction: int,
    least: Index,
    resting: Array,
) -> Side:
    """Follow each row outwards from `apex`. Baseline is looked for from `least` columns on."""
    room = np.minimum(apex if direction < 0 else frame.size - 1 - apex, _FARTHEST)
    steps = np.arange(int(room.max()) + 2 * _QUIET_REACH + 1)
    outward = rows.at(back.smooth, apex[:, None] + direction * np.minimum(steps, room[:, None]))
    inside = steps <= room[:, None]
    flat = np.maximum(back.noise, _FLAT_SHARE * height)[:, None]
    top = outward[:, :1]

    ahead = rows.rolling(outward, _LOOK_AHEAD // 2, np.minimum)
    falling = np.zeros(outward.shape, dtype=bool)
    falling[:, : -_LOOK_AHEAD // 2] = (
        outward[:, : -_LOOK_AHEAD // 2] - ahead[:, _LOOK_AHEAD // 2 :] > flat
    )
    off_the_top = (top - outward > 0.5 * height[:, None]) & (steps >= PER_WIDTH // 2)
    foot = np.minimum(rows.first(off_the_top & ~falling, room), room)

    spread = rows.spread(outward, _QUIET_REACH)
    start = np.minimum(np.maximum(foot, least), room)[:, None]
    quiet = (
        (spread < np.maximum(4 * back.noise[:, None], 2 * flat))
        & inside
        & (steps >= start + _QUIET_REACH)
    )
    quiet &= (
        outward
        <= rows.at(outward, foot)[:, None]
        + np.maximum(4 * back.noise, _STEP_SHARE * height)[:, None]
    )
    lowest = np.where(inside & (steps >= foot[:, None]), outward, np.inf).argmin(axis=1)
    found = quiet.any(axis=1)
    anchor = np.where(found, quiet.argmax(axis=1), lowest)
    calm_until = rows.first(~quiet & (steps > anchor[:, None]), room)
    farthest = np.where(
        found, np.minimum(calm_until, anchor + 2 * PER_WIDTH) + _QUIET_REACH, anchor
    )
    stretch = (
        inside & (steps >= (anchor - found * _QUIET_REACH)[:, None]) & (steps <= farthest[:, None])
    )
    # The lowest of many noisy points lies under the baseline.
    level = rows.mean(outward, stretch) + np.where(found | (lowest == room), 0, back.noise)
    # Optical detectors also dip under their baseline, and the bottom of a dip is no anchor.
    level = np.where(found, level, np.fmax(level, resting))
    centre = rows.mean(np.broadcast_to(steps.astype(float), outward.shape), stretch)
    dips = rows.at(outward, foot) < level - np.maximum(4 * back.noise, _RESTING_SHARE * height)
    limit = np.where(
        dips, np.maximum(rows.first(outward <= level[:, None], room), PER_WIDTH // 2), _FARTHEST
    )
    hump = _hump_from(outward, np.maximum(least, PER_WIDTH), foot, flat)
    foot = np.minimum(np.minimum(foot, limit), hump)
    return Side(foot, limit, centre, level, ~found & (room < _FARTHEST), hump < _FARTHEST)


def _hump_from(outward: Array, least: Index, foot: Index, flat: Array) -> Index:
    """Where the peak is over and the trace still falls steadily. A tail would be levelling out."""
    lag, steps = 2 * PER_WIDTH, np.arange(outward.shape[1] - 4 * PER_WIDTH)
    if foot.max() < 5 * PER_WIDTH or not len(steps):
        return np.full(len(foot), _FARTHEST)
    # A row of fused peaks can fall as steadily from one to the next, but rises between them.
    flank = outward[:, PER_WIDTH // 2 :]
    rise = flank - np.minimum.accumulate(flank, axis=1)
    rises = rise > 6 * flat + _STEP_SHARE * np.ptp(outward, axis=1, keepdims=True)
    foot = np.minimum(foot, rows.first(rises, foot) + PER_WIDTH // 2)
    here, near, far = (outward[:, k * lag : k * lag + len(steps)] for k in range(3))
    steady = (here - near > 4 * flat) & (near - far > _STEADY * (here - near))
    over = here - near < 0.5 * (outward[:, :1] - here)
    # The far end of a long tail falls steadily too, but lies low.
    high = here - outward.min(axis=1, keepdims=True) > _HUMP_SHARE * (outward[:, :1] - here)
    return rows.first(
        steady & over & high & (steps >= least[:, None]) & (steps + 2 * lag <= foot[:, None]),
        _FARTHEST,
    )


def baseline(
    frame: Frame,
    back: Background,
    apex: Index,
    sides: tuple[Side, Side],
    start: Array,
    end: Array,
    depth: Array,
    fused: Sequence[Mask],
) -> tuple[Array, Array]:
    """The baseline's height above the frame's floor at the columns `start` and `end`.

    It is the line between the anchors, so fused peaks are parted by a drop line. It never passes
    over the trace at a bound. It joins the trace at both bounds of a peak on a hump,
    at a valley so low that the peak counts as resolved, and where the trace stays high and level.
    `depth` lowers it into the noise, in standard deviations. `fused` tells, for each side, where
    the bound is a valley.
    """
    before, after = sides
    height = rows.at(back.height, apex)
    margin = np.maximum(3 * back.noise, _STEP_SHARE * height)
    # Where the window cuts a peak, the trace there is no baseline: the other side's level holds.
    early = np.where(before.open & (before.level > after.level + margin), after.level, before.level)
    late = np.where(after.open & (after.level > before.level + margin), before.level, after.level)
    gradient = (late - early) / np.maximum(before.anchor + after.anchor, 1)
    levels = []
    for direction, column, touching in zip((-1, 1), (start, end), fused, strict=True):
        line = early + gradient * (column - (apex - before.anchor))
        trace = rows.at(back.smooth, np.minimum(np.rint(column).astype(np.intp), frame.size - 1))
        resolved = (trace - line > 4 * back.white) & (trace - line < _RESOLVED_SHARE * height)
        # A valley rises again within a width or two. What stays high and level is background,
        # unless it is as high as the top.
        beyond = np.rint(column).astype(np.intp)[:, None] + direction * np.arange(2 * PER_WIDTH)
        spread = np.ptp(rows.at(back.smooth, beyond), axis=1)
        in_window = (beyond[:, -1] >= 0) & (beyond[:, -1] < frame.size)
        plateau = rows.at(back.smooth, apex) - trace < _PLATEAU_SHARE * (trace - line)
        resolved |= in_window & ~touching & ~plateau & (trace - line > 2 * spread + 4 * back.white)
        level = np.where(
            resolved | before.on_hump | after.on_hump,
            trace,
            np.minimum(line, trace + 2 * np.minimum(back.noise, 1.5 * back.white)),
        )
        levels.append(np.maximum(level + back.slope * column - depth * back.scatter, 0))
    return levels[0], levels[1]
