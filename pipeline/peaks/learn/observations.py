"""Which peak of the references is the compound: the one that they agree on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.inputs.injection import Injection
from pipeline.peaks.bound import bound_all
from pipeline.peaks.detect import Detection
from pipeline.peaks.measure.shape import Shape, measure_shape
from pipeline.peaks.pick import Pick, Picker
from pipeline.peaks.pick.evidence import CLEAR
from pipeline.peaks.targets import PeakGroup, Target

_SAME_WIDTHS, _SAME_SDS = 0.6, 2.5
_IN_BLANK, _FAR_LOWER = 0.5, 4
_NEARLY = 1.0  # in log odds
_SMALL = 0.2
_MEASURED = 4  # of the tallest; enough for a median, though one or two be overloaded
_FUSED = 0.05
_NOISE_MAXIMA = 0.2  # the share of points that are maxima; white noise has a third


@dataclass(frozen=True, slots=True)
class Measured:
    """The agreed peak in one reference. `top_width` is its width as its top suggests.

    The last three are as in `Response`.
    """

    shape: Shape
    fused: bool
    top_width: float
    noise: float
    background: float
    shows_noise: bool


@dataclass(slots=True)
class Observation:
    """A compound in one injection that is learnt from, the `number`th.

    `offsets` are its groups' times less the `expected` one, and `scores` their log odds.
    `level` is its nominal level, 0 in a blank. It `counts` unless it is known to lack the compound.
    """

    number: int
    target: Target
    expected: float
    sd: float
    fitted: float
    offsets: list[float]
    scores: list[float]
    level: float | None
    counts: bool
    group: PeakGroup | None = None
    rivalled: bool = False
    clearest: bool = False
    measured: Measured | None = None

    def near(self, offset: float) -> int | None:
        """The best of its groups that stand there."""
        reach = max(_SAME_WIDTHS * self.target.profile.width, _SAME_SDS * self.sd)
        near = [
            (score - ((own - offset) / reach) ** 2, number)
            for number, (own, score) in enumerate(zip(self.offsets, self.scores, strict=True))
            if abs(own - offset) <= reach and score > -np.inf
        ]
        return max(near)[1] if near else None

    def lone_offset(self) -> float | None:
        """That of its one clear peak, if all others are small beside it."""
        peaks = [(group.leader.height, n) for n, group in enumerate(self.target.groups)]
        (other, _), (height, number) = sorted([(0, 0), (0, 0), *peaks])[-2:]
        lone = other < _SMALL * height and self.target.groups[number].leader.clarity > CLEAR
        return self.offsets[number] if lone else None

    def height_at(self, offset: float) -> float:
        reach = _SAME_WIDTHS * self.target.profile.width
        pairs = zip(self.offsets, self.target.groups, strict=True)
        return max((g.leader.height for own, g in pairs if abs(own - offset) <= reach), default=0)


def observe(
    number: int, row: Injection, targets: Sequence[Target], from_samples: bool
) -> list[Observation]:
    """Align and score one injection. With no reference, a batch learns `from_samples`."""
    picker, observations = Picker(targets), []
    offsets = (picker.groups.time - picker.expected[:, None]).tolist()
    scores = np.where(picker.eligible, picker.scores, -np.inf).tolist()
    for line, target in enumerate(targets):
        count, level = len(target.groups), None
        if not target.is_standard and (target.added or row.type == "blank"):
            level = (row.level(target.compound.name) or 1) * target.added
        expected, sd, fitted = (
            table.item(line) for table in (picker.expected, picker.sd, picker.fitted)
        )
        counts = target.added or (from_samples and row.type == "sample")
        groups = offsets[line][:count], scores[line][:count]
        observations.append(
            Observation(number, target, expected, sd, fitted, *groups, level, counts)
        )
    return observations


def agree(observations: Sequence[Observation], of_standard: Sequence[Observation]) -> None:
    """Set each observation's `group`, `rivalled` if another peak fits nearly as well, and `clearest`
    in those that are worth measuring.

    One that followed a peak of its standard which the references have since rejected has no vote.
    """
    profile = observations[0].target.profile
    labels = {s.number: s.group.leader.time for s in of_standard if s.group}
    counted = [
        s
        for s in observations
        if s.counts
        and (
            profile.standard_offset is None
            or s.number not in labels
            or abs(s.expected - profile.standard_offset - labels[s.number]) < profile.width
        )
    ]
    votes: dict[float, float] = {}
    for observation in counted:
        for score, offset in sorted(zip(observation.scores, observation.offsets, strict=True))[
            :-3:-1
        ]:
            if score > 0 and all(abs(offset - other) > profile.width / 3 for other in votes):
                numbers = [(s, s.near(offset)) for s in counted]
                votes[offset] = sum(max(s.scores[n], 0) for s, n in numbers if n is not None)
    growing = {o: vote for o, vote in votes.items() if _grows(o, observations)}
    if growing and max(growing.values()) > max(votes.values()) / 3:
        votes = growing
    if not votes:
        return
    best_offset = max(votes, key=lambda offset: votes[offset])
    rivals = {o: vote for o, vote in votes.items() if o != best_offset}
    for observation in counted:
        number = observation.near(best_offset)
        observation.group = None if number is None else observation.target.groups[number]
    found = [s for s in counted if s.group]
    rivalled = any(
        vote > votes[best_offset] - _NEARLY * len(found)
        and 2 * sum(s.near(o) not in (None, s.near(best_offset)) for s in found) > len(found)
        for o, vote in rivals.items()
    )
    for observation in found:
        observation.rivalled = rivalled
    _mark_clearest(found)


def take_on_time(observations: Sequence[Observation]) -> None:
    """As `agree`, where it is settled that the compound is the peak at its profile's times."""
    for own in (own for own in observations if own.counts):
        target = own.target
        offsets = [abs(group.leader.time - target.time) for group in target.groups]
        if offsets and min(offsets) < max(target.profile.width, _SAME_SDS * own.sd):
            own.group = target.groups[offsets.index(min(offsets))]
    _mark_clearest([own for own in observations if own.group])


def _mark_clearest(found: list[Observation]) -> None:
    found.sort(key=lambda s: s.group.leader.height if s.group else 0, reverse=True)
    for observation in found[:_MEASURED]:
        observation.clearest = True


def _grows(offset: float, observations: Sequence[Observation]) -> bool:
    """Not if it is about as tall in the blank, or at a far lower level, as at the highest."""
    known = sorted((s for s in observations if s.level is not None), key=lambda s: s.level or 0)
    if not known or _FAR_LOWER * (known[0].level or 0) >= (known[-1].level or 0):
        return True
    return known[0].height_at(offset) < _IN_BLANK * known[-1].height_at(offset)


def measure_agreed(observations: Sequence[Observation], found: Detection) -> None:
    """Set `measured`, for the compounds of one injection."""
    grid, targets = found.grid, [s.target for s in observations]
    bounds = bound_all(
        targets, [Pick(s.group if s.clearest else None, s.expected) for s in observations], found
    )
    shapes = measure_shape(grid, found.back, bounds)
    is_maximum = (grid.raw > np.roll(grid.raw, 1)) & (grid.raw > np.roll(grid.raw, -1))
    maxima, zeros = (
        np.add.reduceat(mask, grid.first, dtype=float) / grid.count
        for mask in (is_maximum, grid.raw == 0)
    )
    shows_noise = ((maxima > _NOISE_MAXIMA) & (zeros < _NOISE_MAXIMA / 2)).tolist()
    for observation in observations:
        if observation.group and observation.clearest:
            row = observation.target.rows.start + observation.group.lead
            own, noise = bounds[row], found.back.noise.item(row)
            observation.measured = Measured(
                shapes[row],
                own.valley > _FUSED,
                observation.group.leader.width * grid.width.item(row),
                noise,
                sum(own.levels) / 2,
                shows_noise[row],
            )
