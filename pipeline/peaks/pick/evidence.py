"""What speaks for a group of peaks being the compound. Ion ratios play no part."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from importlib.resources import files

import numpy as np

from pipeline.peaks.detect.rows import Mask
from pipeline.peaks.targets import Target
from pipeline.traces import Array

CLEAR = 10
"""From this many times its noise, a candidate is surely a peak of something."""

_CLEAREST, _SMALLEST, _FAINT = 30, 0.01, 0.15
_SAME_PLACE = 0.35  # widths


@dataclass(slots=True)
class Evidence:
    """The terms of the pick score. Each has a line for each target, and a column for each group."""

    time: Array
    """The log density of its distance from where the alignment puts the compound."""
    coelution: Array
    """From 0 to 1: the labelled standard has a peak there too; or for a standard, its analyte."""
    ions_missing: Array
    """The share of the compound's ions that have no peak there."""
    width: Array
    """The absolute log of its width over the usual one, up to 1."""
    shoulder: Array
    """1 if it has no maximum of its own."""
    clarity: Array
    """The log of its height over the noise, up to 30."""
    size: Array
    """The log of its height over that of the tallest peak in reach, down to a hundredth."""
    standard_size: Array
    """`size` once more for an internal standard, which is seldom the small peak on its trace."""
    neighbours: Array
    """The share of the references' neighbours that stand beside it as they do there."""
    added: Array
    """1 if the injection is known to hold the compound."""
    constant: Array
    """1. "Absent" has none of the terms, and so a score of 0."""

    def log_odds(self, weights: Mapping[str, float]) -> Array:
        return np.sum([weights[term] * getattr(self, term) for term in TERMS], axis=0)


TERMS = tuple(field.name for field in fields(Evidence))


@cache
def fitted_weights() -> dict[str, float]:
    """As `benchmarks/fit_pick.py` wrote them."""
    return json.loads(files("configs").joinpath("pick_weights.json").read_bytes())["weights"]


class Groups:
    """The targets' groups as tables. Where a target has fewer than the most, they are not `real`."""

    def __init__(self, targets: Sequence[Target]) -> None:
        counts = np.array([len(target.groups) for target in targets])
        self.real: Mask = np.arange(max(counts.max(), 1)) < counts[:, None]
        table = np.ones((*self.real.shape, 8))
        table[self.real] = [
            (
                c.time,
                c.height,
                c.clarity,
                c.width,
                c.shoulder,
                g.members.count(None) / len(t.ions),
                *c.top,
            )
            for t in targets
            for g in t.groups
            for c in (g.leader,)
        ] or np.empty((0, 8))
        columns = table.transpose(2, 0, 1)
        self.time, self.height, self.clarity, self.width, self.shoulder, self.missing = columns[:6]
        self.usual_width = np.array([[target.profile.width] for target in targets])
        # Overload flattens a large peak, and its true time may then be anywhere on its top.
        usual = [[t.profile.response.height if t.profile.response else 0] for t in targets]
        large = (self.height >= np.array(usual) / 2) & (self.shoulder == 0)
        self.earliest = np.where(
            large, np.minimum(columns[6] + self.usual_width / 2, self.time), self.time
        )
        self.latest = np.where(
            large, np.maximum(columns[7] - self.usual_width / 2, self.time), self.time
        )
        least = [[t.profile.response.least_height if t.profile.response else 0] for t in targets]
        self.faint = self.height < _FAINT * np.array(least)
        self.sureness = self.real * self.clarity**4 / (self.clarity**4 + (CLEAR / 2) ** 4)
        self.neighbours = _padded([target.profile.neighbours for target in targets])
        self.matrix_peaks = _padded([target.profile.matrix_peaks for target in targets])

    def standing_at(self, times: Array, lines: Sequence[int] | slice, weight: Array) -> Array:
        """For a table of times: the greatest weight among the groups of `lines` that stand there."""
        apart = (times[:, :, None] - self.time[lines][:, None]) / self.usual_width[lines][:, None]
        near = np.maximum(1 - (apart / (2 * _SAME_PLACE)) ** 2, 0)
        standing: Array = (near * weight[lines][:, None]).max(axis=2)
        return standing


def _padded(offsets: Sequence[tuple[float, ...]]) -> Array:
    most = max(1, *map(len, offsets))
    return np.array([own + (np.inf,) * (most - len(own)) for own in offsets])


def timeless_evidence(targets: Sequence[Target], groups: Groups) -> Evidence:
    """All but `time` and `coelution`, which need the other compounds."""
    tallest = np.where(groups.real, groups.height, 0).max(axis=1, keepdims=True)
    size = np.log((groups.height / np.maximum(tallest, 1e-300)).clip(_SMALLEST, 1))
    known = np.isfinite(groups.neighbours)
    seen = np.zeros(groups.real.shape)
    for offsets, lines in zip(groups.neighbours.T, known.T, strict=True):
        own = np.flatnonzero(lines).tolist()
        seen[own] += groups.standing_at(groups.time[own] + offsets[own, None], own, groups.sureness)
    return Evidence(
        time=np.zeros(seen.shape),
        coelution=np.zeros(seen.shape),
        ions_missing=groups.missing,
        width=np.abs(np.log(groups.width)).clip(max=1) * (1 - groups.shoulder),
        shoulder=groups.shoulder,
        clarity=np.log(groups.clarity.clip(1, _CLEAREST)),
        size=size,
        standard_size=size * [[target.is_standard] for target in targets],
        neighbours=seen / np.maximum(known.sum(axis=1, keepdims=True), 1),
        added=np.array([[target.added] for target in targets]) * np.ones(seen.shape),
        constant=np.ones(seen.shape),
    )
