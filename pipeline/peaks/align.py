"""Step 2: one smooth time warp for an injection, from all its compounds.

The warp is a shift, a stretch and a few gentle bends. It is fitted together with the question of
which peaks are the compounds' own: a peak far off the warp is taken for something else, and does
not pull. What is left over is the injection's scatter. Times are in minutes.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.peaks.detect.rows import Mask
from pipeline.traces import Array

_STEADY_WIDTHS, _STEADY_SHARE = 0.15, 0.0003
"""What a steady system scatters by, in widths and as a share of the time, until more is measured."""
_DRIFT_WIDTHS, _DRIFT_SHARE = 0.5, 0.001
"""The same for the drift of a whole injection."""
_UNSTEADY = 0.15
"""An injection that has moved is taken to scatter by this share of the move, until more is measured."""
_PRIOR_COUNT = 2  # those figures count as much as so many compounds
_MOST_SCATTER = 0.15  # of the reach
_STEADY_ODDS = 2.0  # in log odds, for an injection that has not moved at all
_MOST_FIT = 0.4
_BENDS, _BEND_SHARE = 6, 0.3
_FREEDOM = 4  # of Student's t
_ADDED, _SHARES_TRIED = 0.97, (0.05, 0.3, 0.8)
"""The chance that a trace holds its compound. A screening sample has few, and a pool nearly all."""
_SCATTERS_TRIED, _SHIFTS_TRIED, _ROUNDS = (1, 3, 9, 27), 8, 6


@dataclass(frozen=True, slots=True)
class Landmarks:
    """A line for each compound. `shifts` are its peaks' times less its own `time`, and `chances`
    how likely each is to be the compound if that is there at all, wherever it stands. It is `added`
    if it should be there. An unrelated peak could be anywhere within `reach`. `scatter` is the
    compound's own, in the references."""

    time: Array
    width: Array
    reach: Array
    scatter: Array
    added: Mask
    shifts: Array
    chances: Array

    @property
    def span(self) -> Array:
        """The time over which unrelated peaks are spread. Round an analyte that may be absent they
        crowd, as its isomers do, so that a loose fit to them proves little."""
        return self.reach * (1 + self.added)

    def scatter_at(self, scatter: Array) -> Array:
        """A scatter that fills much of the reach would fit any peaks, and so explain none."""
        return np.maximum(np.minimum(scatter, _MOST_SCATTER * self.reach), self.scatter)

    def present(self, share: float) -> Array:
        """The `chances`, where that share of the compounds that were not added is there."""
        return self.chances * np.where(self.added, _ADDED, share)[:, None]


@dataclass(frozen=True, slots=True)
class Alignment:
    """For each compound: where the *other* compounds put it, and the standard deviation of that.

    `support` counts the others that were found, and `fitted` is the warp with itself included.
    """

    expected: Array
    sd: Array
    support: Array
    fitted: Array


def align(marks: Landmarks, votes: Array) -> Alignment:
    """`votes` says how much each compound counts towards `support`."""
    steady = np.hypot(_STEADY_WIDTHS * marks.width, _STEADY_SHARE * marks.time)
    usual_drift = np.hypot(_DRIFT_WIDTHS * marks.width, _DRIFT_SHARE * marks.time)
    typical = float(np.median(usual_drift))
    basis = _basis(marks.time)
    warp, times_steady, share = _first_guess(marks, steady, typical)
    chances, most = marks.present(share), 3 * times_steady
    drift = np.hypot(typical, np.abs(warp).mean())
    for _ in range(_ROUNDS):
        scatter = marks.scatter_at(times_steady * steady)
        off = (marks.shifts - warp[:, None]) / scatter[:, None]
        own = chances * _density(off) * (marks.span / scatter)[:, None]
        own /= (1 - chances.sum(axis=1) + own.sum(axis=1))[:, None]
        pull = own * (_FREEDOM + 1) / (_FREEDOM + off**2)
        weight = pull.sum(axis=1) / scatter**2
        shift = (pull * marks.shifts).sum(axis=1) / np.maximum(pull.sum(axis=1), 1e-300)
        covariance = np.linalg.inv((basis.T * weight) @ basis + np.eye(len(basis.T)) / drift**2)
        terms = covariance @ (basis.T @ (weight * shift))
        warp = basis @ terms
        variance = ((basis @ covariance) * basis).sum(axis=1)
        rest = np.maximum(1 - variance * weight, 1e-6)  # the others' share in the warp here
        used = (1 - rest).sum()
        drift = np.sqrt((typical**2 + terms @ terms) / (1 + used))
        squares = (pull * ((marks.shifts - warp[:, None]) / steady[:, None]) ** 2).sum(axis=1)
        free = marks.scatter < 2 * times_steady * steady  # the others tell nothing of it
        count = (own.sum(axis=1) * rest)[free].sum()
        prior = 1 + np.mean((_UNSTEADY * warp / steady) ** 2)
        times_steady = np.sqrt(
            (_PRIOR_COUNT * prior + squares[free].sum()) / (_PRIOR_COUNT + count)
        )
        times_steady = min(times_steady, max(most, np.sqrt(prior)))
    found = own.sum(axis=1) * votes
    support = found.sum() - found
    # A few peaks in their places prove nothing while most are not, unless they were added.
    if found[marks.added].sum() < 0.5 and own.sum() < _MOST_FIT * marks.chances.sum():
        support *= 0
    without = shift - (shift - warp) / rest
    sd = np.sqrt((times_steady * steady) ** 2 + variance / rest)
    alone = support < 0.5
    return Alignment(
        marks.time + np.where(alone, 0, without),
        np.maximum(np.where(alone, usual_drift, sd), marks.scatter),
        support,
        marks.time + warp,
    )


def _density(off: Array) -> Array:
    """Student's t, with four degrees of freedom."""
    near = 1 / (1 + off * off / _FREEDOM)
    density: Array = 0.375 * near * near * np.sqrt(near)
    return density


def _basis(time: Array) -> Array:
    centres = np.linspace(time.min(), time.max(), _BENDS)
    length = max(centres[1] - centres[0], 0.05 * time.mean())
    bends = np.exp(-(((time[:, None] - centres) / length) ** 2))
    bends *= _BEND_SHARE / np.sqrt((bends**2).sum(axis=1, keepdims=True))
    return np.column_stack([np.ones(len(time)), time / time.mean(), bends])


def _first_guess(marks: Landmarks, steady: Array, usual_drift: float) -> tuple[Array, float, float]:
    """A warp, a scatter in times the steady one, and a share of the compounds that are there.

    No drift is tried, and the likeliest peaks' own as a shift and as a stretch. What explains most
    wins; a large drift or scatter must explain more, since among many peaks some always fit.
    """
    best = np.argsort(-marks.present(0.5), axis=None, kind="stable")[:_SHIFTS_TRIED]
    shifts, times = marks.shifts.take(best), marks.time[best // marks.shifts.shape[1]]
    moves = np.outer(shifts, np.ones(len(steady))), np.outer(shifts / times, marks.time)
    warps = np.vstack([0 * marks.time, *moves])
    likeliest = np.argsort(-marks.chances, axis=1, kind="stable")[:, :3]
    chances = np.take_along_axis(marks.chances, likeliest, axis=1)
    off = np.take_along_axis(marks.shifts, likeliest, axis=1) - warps[:, :, None]
    held = np.where(marks.added, _ADDED, np.array(_SHARES_TRIED)[:, None, None])
    cost, scores = np.log1p((warps.mean(axis=1) / usual_drift) ** 2), []
    for times_steady in _SCATTERS_TRIED:
        scatter = marks.scatter_at(times_steady * steady)
        odds = (chances * _density(off / scatter[:, None])).sum(axis=2) * marks.span / scatter
        explained = np.log1p(held * (odds - chances.sum(axis=1))).sum(axis=2)
        scores.append(explained - cost - np.log(times_steady) / 2)
    scores[0][:, 0] += _STEADY_ODDS
    tried, share, warp = np.unravel_index(np.argmax(scores), np.shape(scores))
    return warps[warp], _SCATTERS_TRIED[tried], _SHARES_TRIED[share]
