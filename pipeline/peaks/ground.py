"""Read the background beyond a peak's two feet: is it a hump, a dip or a step?

On those the nearest quiet stretch is no baseline. A tail leaves the drawn baseline too, but on one
side only, and falling; a neighbour does, but is not smooth.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.peaks.frame import PER_WIDTH
from pipeline.peaks.rows import Index
from pipeline.traces import Array

STRETCH = 2 * PER_WIDTH + 1
"""The columns that are read beyond each foot."""

OFF_SHARE, OFF_NOISES = 0.015, 3.0
_OTHER_SIDE, _WINGS, _LASTING, _STAYS = 0.15, 2, 0.35, 0.7
_ROUGH_NOISES, _ROUGH_SHARE = 2.5, 0.06
_UNEVEN = 0.1
_LEAST_SPAN = 2.3  # widths
_THREE = np.full(3, 1 / 3)
_STEPS = np.arange(STRETCH)
_POWERS = np.vander(_STEPS.astype(float), 3, increasing=True)
_TO_PARABOLA = np.linalg.pinv(_POWERS)


@dataclass(frozen=True, slots=True)
class Line:
    """A baseline through two points. `start` and `end` are columns of the grid."""

    start: float
    end: float
    early: float
    late: float

    def at(self, columns: Array | Index) -> Array:
        share = (columns - self.start) / max(self.end - self.start, 1e-9)
        return self.early + (self.late - self.early) * share

    def under(self, trace: Array) -> Array:
        """The heights of the trace above it."""
        columns = np.arange(max(round(self.start), 0), min(round(self.end) + 1, len(trace)))
        heights: Array = trace[columns] - self.at(columns)
        return heights


@dataclass(frozen=True, slots=True)
class Ground:
    """`line` joins the background at the peak's feet.

    It is `uneven` where even that line does not give the area within a tenth.
    """

    line: Line
    uneven: bool


def width_of(heights: Array, top: float) -> float:
    """The columns above half of `top`. Those near that level count in part."""
    return float(np.clip(4 * heights / top - 1.5, 0, 1).sum())


def read_ground(
    trace: Array, jitter: Array, feet: tuple[int, int], drawn: Line, wings: tuple[float, float]
) -> Ground | None:
    """Weigh the line that was `drawn` against the trace beyond the `feet`. None if it should stay.

    `wings` are the shares of its height that the compound itself has left there.
    """
    first, last = feet
    beyond = np.array([first - _STEPS, last + _STEPS])
    if beyond[0, -1] < 0 or beyond[1, -1] >= len(trace):
        return None
    parabolas = trace[beyond] @ _TO_PARABOLA.T
    fitted = parabolas @ _POWERS.T
    line = Line(first, last, *fitted[:, 0].tolist())
    own = line.under(trace)
    area, height = own.sum(), own.max()
    if area <= 0 or _LEAST_SPAN * width_of(own, height) > last - first:
        return None
    noise, rough = jitter[beyond[:, 3:]].mean(axis=1), (trace[beyond] - fitted).std(axis=1)
    least = OFF_SHARE * height + OFF_NOISES * np.maximum(noise, rough / 1.5)
    off = fitted - drawn.at(beyond)
    cuts_through = np.convolve(drawn.under(trace), _THREE, "same").min() < -least.max()
    if not (cuts_through or _is_background(off, least, _WINGS * height * np.array(wings))):
        return None
    if (rough > _ROUGH_NOISES * noise + _ROUGH_SHARE * np.abs(off[:, 0]).max()).any():
        return None
    # The area between the line and the cubic that continues the background's two slopes.
    bulge = abs(parabolas[:, 1].sum()) * (last - first) ** 2 / 12
    uneven = bool(bulge > _UNEVEN * area + noise.mean() * (last - first))
    return Ground(_tangent(line, own, least), uneven)


def _tangent(line: Line, own: Array, least: Array) -> Line:
    """A foot moves in to where the trace lies furthest under the line, if it does so clearly."""
    heights, top = np.convolve(own, _THREE, "same"), int(own.argmax())
    feet, under = np.array([line.start, line.end], dtype=float), np.zeros(2)
    for side, low in enumerate((heights[: top + 1].argmin(), top + heights[top:].argmin())):
        if heights[low] < -least[side]:
            feet[side], under[side] = line.start + low, heights[low]
    return Line(*feet.tolist(), *(line.at(feet) + under).tolist())


def _is_background(off: Array, least: Array, wings: Array) -> bool:
    """`off` is how far each side lies above the drawn line, from its foot outwards."""
    at_foot, inner, outer = (
        off[:, 0],
        off[:, :PER_WIDTH].mean(axis=1),
        off[:, -PER_WIDTH:].mean(axis=1),
    )
    sunk = at_foot < -least
    rising = (at_foot > least + wings) & (outer > inner) & (off.min(axis=1) > _STAYS * at_foot)
    apart = np.maximum((off - wings[:, None]).max(axis=1), -off.min(axis=1))
    on_both_sides = (apart > np.maximum(least, _OTHER_SIDE * np.abs(at_foot).max())).all()
    lasting = (np.abs(off[:, PER_WIDTH]) > _LASTING * np.abs(at_foot)).any()
    return bool(sunk.any() or rising.any() or (on_both_sides and lasting))
