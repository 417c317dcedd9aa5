"""One side of a peak, read outwards from its apex. Distances are in columns of the grid."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from pipeline.peaks.detect import Detection
from pipeline.peaks.detect.candidates import HUMP_WIDTHS, SMOOTHED, Candidate
from pipeline.peaks.detect.grid import PER_WIDTH
from pipeline.peaks.profile import GAUSSIAN_EXTENT
from pipeline.peaks.targets import PeakGroup, Target

_END_FALL, _BASELINE_FALL = 0.01, 0.0005  # shares of the height, lost over the next width
_OFF_THE_TOP, _STEADY, _FURTHEST_END = 0.3, 0.8, 1.4
_FARTHEST, _PAST_LEVEL, _STRETCH = (widths * PER_WIDTH for widths in (16, 4, 3))
_LEAST_TOP, _LEAST_SHOULDER, _LEAST_CLARITY, _CLEAR = 0.006, 0.03, 4, 12
_OWN_SHOULDER_WIDTHS = 2
_DIP_TIMES, _PARENT, _ON_A_TAIL = 4, 1.5, 0.25
_IN_NOISE, _MOST_RIDER = 6, 0.2
_MOST_NOISE = 6  # times what the scatter of the raw points explains
_WIDE_FEET = 1.15 * SMOOTHED  # real peaks have wider feet than a Gaussian


@dataclass(slots=True)
class Flank:
    """`y` is the smoothed trace, from the column `apex` to the `side` −1 or 1. `width` is the peak's.

    `extent` is how far the references' peaks reach, widened as this one is. Beyond the `valley`
    stands a `neighbour`; with none, the valley is the end of the trace.
    """

    y: list[float]
    apex: int
    side: int
    height: float
    width: float
    noise: float
    extent: float
    valley: float
    neighbour: float = inf

    def at(self, distance: float) -> float:
        y, inner = self.y, int(distance)
        if not 0 <= inner < len(y) - 1:
            return y[-1 if inner > 0 else 0]
        return y[inner] + (distance - inner) * (y[inner + 1] - y[inner])

    def own_share(self, distance: float) -> float:
        """The most that the peak can have left of its height there."""
        return 0.5 ** (2 * distance * GAUSSIAN_EXTENT / self.extent / _WIDE_FEET) ** 2

    def neighbours_share(self, distance: float) -> float:
        return 0.5 ** (2 * (self.neighbour - distance) / self.width / _WIDE_FEET) ** 2

    def drops_at(self, distance: float) -> bool:
        return self.neighbour < inf and abs(distance - self.valley) <= PER_WIDTH / 2

    def stays_off_baseline(self, distance: float, other_side: float) -> bool:
        """The trace levels out there only because the window ends, or high on a taller peak's tail."""
        high = self.at(distance) - other_side > _ON_A_TAIL * (self.y[0] - other_side)
        on_a_tail = high and self.drops_at(distance) and self.at(self.neighbour) > self.y[0]
        return on_a_tail or distance >= len(self.y) - 1 - PER_WIDTH / 3

    def end(self) -> float:
        """Where the trace stops falling; not far outside the extent, and never past the valley.

        A weak peak's tail is lost in the noise, so it ends no sooner than the references' do.
        """
        fall = _END_FALL * self.height
        level = self._level_from(max(fall, self.noise), int(self.valley))
        in_noise = self.y[level] - min(self.y[: 2 * _PAST_LEVEL]) < _IN_NOISE * self.noise + fall
        least = self.extent if in_noise else min(GAUSSIAN_EXTENT * self.width, self.extent)
        end = min(max(level, least), _FURTHEST_END * self.extent)
        end = self._rider_before(int(min(end, self.valley))) or end
        return self.valley if end >= self.valley - PER_WIDTH / 2 else end

    def _rider_before(self, stop: int) -> int | None:
        """A tail falls ever more gently. Where a low one falls faster again, a small neighbour lies on it."""
        y, span = self.y, round(self.width * 2 / 3)
        low, least = (
            y[0] - (1 - _MOST_RIDER) * self.height,
            _END_FALL * self.height + 2 * self.noise,
        )
        for at in range(int(self.width), min(stop, len(y) - 2 * span)):
            if (
                y[at] < low
                and y[at + span] - y[at + 2 * span] > max(y[at] - y[at + span], 0) + least
            ):
                return at + span // 2
        return None

    def baseline_points(self) -> list[tuple[float, float]]:
        """The distances and levels that a baseline could rest on: the first level stretch, the way
        down to it, and any lower trough between other peaks a little further out."""
        y, last, margin = self.y, len(self.y) - 1, 2 * self.noise
        level = self._level_from(max(_BASELINE_FALL * self.height, self.noise), last)
        end, stop, lowest = level, min(level + _STRETCH, last), y[level]
        while end < stop and -2 * margin <= y[end + 1] - lowest <= 2 * margin:
            end += 1
        points = [((level + end) / 2, sum(y[level : end + 1]) / (end + 1 - level))]
        way_down = range(int(min(self.extent, self.valley)) + 1, level, PER_WIDTH)
        points += [(at, y[at] + margin) for at in way_down]
        beyond = y[level : level + _PAST_LEVEL + 1]
        trough = beyond.index(min(beyond))
        if beyond[trough] + margin < points[0][1]:
            rise = max(beyond[: trough + 1]) - lowest
            # What lies far lower, with no peak on the way, is a dip or the foot of a hump.
            if level + trough > self.neighbour or rise > max(
                margin, (lowest - beyond[trough]) / _DIP_TIMES
            ):
                points.append((level + trough, beyond[trough] + margin))
        return points

    def _level_from(self, fall: float, stop: int) -> int:
        """Where the trace loses less than `fall` in a width, or falls on as steadily as a background."""
        y, span = self.y[: stop + 1], round(self.width)
        off_the_top, start = y[0] - _OFF_THE_TOP * self.height, span // 2
        while start < stop and y[start] > off_the_top:
            start += 1
        for at in range(start, stop):
            drop = y[at] - min(y[at : at + span + 1])
            if drop <= fall:
                return at
            if at >= self.extent and at + 3 * span <= stop and 3 * drop < y[0] - y[at]:
                near, middle, far = y[at + span : at + 3 * span + 1 : span]
                if near - middle > _STEADY * drop < middle - far:
                    return at
        return stop


def flanks_of(
    target: Target,
    group: PeakGroup,
    ion: int,
    found: Detection,
    is_counted: Callable[[Candidate], bool] = lambda _: False,
) -> list[Flank]:
    """The front and the tail of one ion of a group. A peak that `is_counted` is no neighbour."""
    grid, back, row, own = found.grid, found.back, target.rows[ion], group.members[ion]
    size, scale = grid.size.item(row), 1 if group.leader.shoulder else max(group.leader.width, 1)
    apex = round((group.leader.time - grid.origin.item(row)) / grid.step.item(row))
    apex = min(max(apex, 0), size - 1)
    # In a window full of peaks they pass for noise, and their flanks would pass for baseline.
    noise = min(back.noise.item(row), _MOST_NOISE * back.white.item(row))
    height, pair = max(back.height.item(row, apex), noise), []
    for side, extent in ((-1, target.profile.front), (1, target.profile.tail)):
        y = back.smooth[row, :size][apex::side][: int(_FARTHEST * scale)].tolist()
        reach = PER_WIDTH * extent * scale
        flank = Flank(y, apex, side, height, PER_WIDTH * scale, noise, reach, len(y) - 1)
        inner = own
        for other in found.candidates[row][::side]:
            distance = side * (other.column - apex)
            if other is own or not 2 < distance < len(y):
                continue
            if is_counted(other):
                inner = other
                continue
            # Analysts leave a shoulder with its peak, unless the batch shows that it is another.
            near = distance < _OWN_SHOULDER_WIDTHS * flank.width and not target.profile.cluster
            if is_neighbour(other, height) and not (
                near and other.shoulder and other.height < height
            ):
                cut = (other if side > 0 else inner or other).cut_before
                clear = min(other.clarity, own.clarity if own else 0) > _CLEAR
                cells = grid.cells[row, :size][apex::side][: distance + 1].tolist() if clear else y
                flank.valley = side * (cut - apex) if cut else _valley(y, cells, distance)
                flank.neighbour = distance
                break
        pair.append(flank)
    return pair


def is_neighbour(other: Candidate, height: float) -> bool:
    """Not a ripple, a part of the peak's own top, or the top of a low hump."""
    least = _LEAST_SHOULDER if other.shoulder else _LEAST_TOP
    is_peak = not other.part and (
        other.shoulder or other.width < HUMP_WIDTHS or other.height > _PARENT * height
    )
    return is_peak and other.height > least * height and other.clarity > _LEAST_CLARITY


def _valley(smooth: list[float], y: list[float], outer: int) -> float:
    """The lowest place before the peak at `outer`; smoothing pushes it aside, so `y` has the last
    word. A shoulder has none, and parts where the trace is most hollow beside it."""
    lowest = min(range(1, outer), key=smooth.__getitem__)
    if 2 < lowest < outer - 1:
        lowest = min(range(max(lowest - 2, 1), min(lowest + 3, outer)), key=y.__getitem__)
        left, middle, right = y[lowest - 1 : lowest + 2]
        if middle > min(left, right):
            return lowest
        return lowest + (left - right) / max(2 * (left + right - 2 * middle), 1e-300)
    beside = range(2, outer - 1)
    beside = beside[:PER_WIDTH] if smooth[outer] > smooth[0] else beside[-PER_WIDTH:]
    return max(beside or [lowest], key=lambda at: smooth[at + 1] + smooth[at - 1] - 2 * smooth[at])
