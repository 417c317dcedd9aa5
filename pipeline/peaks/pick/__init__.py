"""Step 3: which group of peaks is the compound, if any. One score decides; "absent" scores 0."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import log

import numpy as np

from pipeline.peaks.align import Landmarks, align
from pipeline.peaks.detect.rows import Mask
from pipeline.peaks.pick.evidence import CLEAR, Groups, fitted_weights, timeless_evidence
from pipeline.peaks.targets import PeakGroup, Target
from pipeline.traces import Array

_STEADY_WIDTHS, _NEARLY_TALLEST = 0.45, log(0.5)
_FAINT_WIDTHS = 1.5
_ON_TIME_SDS, _APART = 4, 2
_APEX_WIDTHS = 0.3  # how well an apex marks a peak's time
_FREEDOM = 3  # of Student's t
_ENOUGH_ANALYTES = 3.5
_STANDARD_VOTES, _SHOWN = 2, 1.5  # one internal standard shows the drift, as do two analytes


@dataclass(slots=True)
class Pick:
    """`group` is None for "absent". `rival` is the chance that another group is the compound.

    `expected` is where this injection's alignment puts it, and `sd` how far it can be off that;
    None if nothing shows the injection's drift. A group is `like_neighbour` if it stands where the
    references have a neighbour, and that neighbour is not seen beside it.
    """

    group: PeakGroup | None
    expected: float
    sd: float | None = None
    rival: float = 0.0
    like_neighbour: bool = False


class Picker:
    """Aligns one injection and scores its groups. Internal standards are picked first."""

    def __init__(
        self, targets: Sequence[Target], weights: Mapping[str, float] | None = None
    ) -> None:
        self.targets, self._weights = targets, weights or fitted_weights()
        self.groups = Groups(targets)
        self.evidence = timeless_evidence(targets, self.groups)
        lines = {target.compound.name: line for line, target in enumerate(targets)}
        pairs = [
            (line, lines[t.standard], t.profile.standard_offset)
            for line, t in enumerate(targets)
            if t.standard in lines and t.profile.standard_offset is not None
        ]
        self._labelled, self._labels = [p[0] for p in pairs], [p[1] for p in pairs]
        self._offsets = np.array([p[2] for p in pairs])
        self._is_standard = np.array([target.is_standard for target in targets])
        # Whatever elutes in a fixed window is the compound, by the method's own word.
        self._is_free = np.array([target.settings.window is None for target in targets])
        if pairs:
            self._note_coelution()
        self._align()
        self._score()
        if pairs:
            self._follow_labels()
            self._score()

    def picks(self) -> list[Pick]:
        best, rival = (
            self.chances.argmax(axis=1),
            self.chances.sum(axis=1) - self.chances.max(axis=1),
        )
        like = self._like_neighbour[np.arange(len(best)), best]
        like |= self._claimed_twice(self.groups.time[np.arange(len(best)), best])
        facts = (self._found, best, self.expected, self.sd, self.shown, rival, like)
        return [
            Pick(target.groups[number] if found else None, time, sd if shown else None, *doubts)
            for target, found, number, time, sd, shown, *doubts in zip(
                self.targets, *(fact.tolist() for fact in facts), strict=True
            )
        ]

    def _claimed_twice(self, times: Array) -> Mask:
        """Isomers share a trace, and one peak cannot be both of them."""
        twice, width = np.zeros(len(times), dtype=bool), self.groups.usual_width[:, 0]
        by_ion = defaultdict(list)
        for line in np.flatnonzero(self._found).tolist():
            by_ion[self.targets[line].ions[0]].append(line)
        for lines in by_ion.values():
            for one, other in combinations(lines, 2):
                apart = abs(self.targets[one].time - self.targets[other].time)
                if abs(times[one] - times[other]) < width[one] / 2 < apart:
                    twice[[one, other]] = True
        return twice

    def _timeless_chances(self) -> Array:
        """How likely each group is to be its compound, wherever it stands."""
        odds = np.exp(self.evidence.log_odds(self._weights)) * self.groups.real
        shares: Array = self.groups.sureness * odds / np.maximum(odds.sum(axis=1), 1e-300)[:, None]
        return shares

    def _note_coelution(self) -> None:
        groups, chances, offsets = self.groups, self._timeless_chances(), self._offsets[:, None]
        chances /= np.maximum(chances.max(axis=1, keepdims=True), 1 / 3)
        for own, others, sign in (
            (self._labelled, self._labels, -1),
            (self._labels, self._labelled, 1),
        ):
            standing = groups.standing_at(groups.time[own] + sign * offsets, others, chances)
            np.maximum.at(self.evidence.coelution, own, standing)

    def _align(self) -> None:
        facts = [
            (t.time, min(t.reach, t.acquired / 2), t.profile.scatter or 0, t.added)
            for t in self.targets
        ]
        time, reach, self._own_scatter, added = np.array(facts).T
        chances = self._timeless_chances() * (1 - self.groups.missing) ** 2
        chances[self._labelled] = 0  # its standard speaks for it
        chances[self.groups.faint & (added == 0)[:, None]] = 0
        width, shifts = self.groups.usual_width[:, 0], self.groups.time - time[:, None]
        # What stands just where the references have a neighbour is no sign of drift.
        apart = np.abs(shifts[:, :, None] - self.groups.neighbours[:, None]).min(axis=2)
        chances[
            (apart < _APEX_WIDTHS * width[:, None])
            & (self.evidence.neighbours < 0.5)
            & (added == 0)[:, None]
        ] = 0
        # Internal standards first: a few peaks that may be anything must not argue with them.
        likely, unknown = chances.sum(axis=1), added == 0
        if likely[self._is_standard].sum() > 0.5 and likely[unknown].sum() < _ENOUGH_ANALYTES:
            chances[unknown] = 0
        marks = Landmarks(time, width, reach, self._own_scatter, ~unknown, shifts, chances)
        aligned = align(marks, np.where(self._is_standard, _STANDARD_VOTES, 1))
        self.expected, self.sd, self.fitted = aligned.expected, aligned.sd, aligned.fitted
        self.shown = (aligned.support >= _SHOWN) & self._is_free

    def _follow_labels(self) -> None:
        """A compound that elutes with its standard is expected where that was found."""
        for own, label, offset in zip(self._labelled, self._labels, self._offsets, strict=True):
            best = self.chances[label].argmax()
            sure = self.groups.sureness[label, best] > 0.5
            if self._found[label] and sure:
                self.expected[own] = self.fitted[own] = self.groups.time[label, best] + offset
                width = self.groups.usual_width[own, 0] * max(self.groups.width[label, best], 1)
                self.sd[own] = max(self._own_scatter[own], _APEX_WIDTHS * width / 2)
                self.shown[own] = self._is_free[own]

    def _score(self) -> None:
        groups, expected = self.groups, self.expected[:, None]
        off = expected.clip(groups.earliest, groups.latest) - expected
        scale = np.hypot(self.sd[:, None], _APEX_WIDTHS * groups.usual_width)
        self.evidence.time = np.log(groups.usual_width / scale) - (_FREEDOM + 1) / 2 * np.log1p(
            (off / scale) ** 2 / _FREEDOM
        )
        self.scores = np.where(groups.real, self.evidence.log_odds(self._weights), -np.inf)

        self._choose(off, scale)

    def _choose(self, off: Array, scale: Array) -> None:
        """The best score wins, within three rules that no weight can outvote."""
        groups, sd, shown = self.groups, self.sd[:, None], self.shown[:, None]
        added, clear = self.evidence.added > 0, groups.clarity > CLEAR
        steady = shown & (sd < _STEADY_WIDTHS * groups.usual_width) & ~added

        # 1. A neighbour of the references is known by its place, in an injection that holds its
        # times well. With no drift shown only a matrix peak is, since that would have moved too.
        like_neighbour, like_matrix = (
            (np.abs(off[:, :, None] - offsets[:, None]).min(axis=2) < np.abs(off) / 2)
            & (np.abs(off) > groups.usual_width)
            & (self.evidence.neighbours < 0.5)
            & ~added
            for offsets in (groups.neighbours, groups.matrix_peaks)
        )
        self._like_neighbour = like_neighbour & (~shown | (np.abs(off) > _APART * scale))
        self.eligible = groups.real & ~((steady & self._like_neighbour) | (~shown & like_matrix))
        # Nor is a faint peak, far under the weakest reference, a reason to think that it has drifted.
        self.eligible &= shown | ~(
            groups.faint & (np.abs(off) > _FAINT_WIDTHS * groups.usual_width)
        )

        # 2. A clear peak on time is not absent, and does not lose to one that is shown to be off
        # time. An internal standard is spared the last: it is seldom the small peak on its trace.
        on_time = self.eligible & (np.abs(off) <= np.maximum(groups.usual_width, _ON_TIME_SDS * sd))
        holds = (on_time & (clear | (self.scores > 0))).any(axis=1, keepdims=True)
        self.eligible &= on_time | self._is_standard[:, None] | ~(holds & shown)

        # 3. Nor is the tallest clear peak absent, unless the injection holds its times well.
        tallest = clear & (self.evidence.size > _NEARLY_TALLEST) & (groups.missing < 0.5)
        taken = holds | (self.scores > 0) | (tallest & ~steady)
        self._found = (self.eligible & taken).any(axis=1)
        odds = np.exp(np.where(self.eligible, self.scores, -np.inf))
        self.chances = odds / np.maximum(odds.sum(axis=1, keepdims=True), 1e-300)
