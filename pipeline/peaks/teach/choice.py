"""Choose the bounds and the baseline that reproduce a laboratory's areas, if any sensible ones do.

Many settings fit a few areas. Among them the choice goes to the one that is nearest to the table's
own bounds, simplest, and most like what fits the laboratory's other compounds.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import log

import numpy as np

from pipeline.inputs.profile_file import Baseline
from pipeline.peaks.profile import GAUSSIAN_EXTENT
from pipeline.peaks.teach.examples import BASELINES, WIDTHS, Limit, Trials
from pipeline.traces import Array

AGREES = 0.1
"""Two areas agree if ours is within this share of theirs."""

_MOST_ERROR = 0.25  # one wild example counts for no more
_GOOD_ENOUGH, _LEAST_GAIN, _STANDARD_ERRORS = 0.03, 0.75, 2
_NOISE_IN_AREA = 2.5  # over S/N: by so much two programs' areas of one peak may differ
_MOSTLY = 0.6
_LEAST_UNSEEN_WIDTHS = 1  # a Gaussian has a sixteenth of its height here
_MOST_MISS = 0.5  # widths
_FLANK_STEEPNESS = 0.05  # of the height, over half a width
# What a setting costs, in the units of a relative error of area:
_PER_WIDTH_MISSED, _PER_COUNTED, _PER_UNUSUAL = 0.03, 0.02, 0.005
_PER_STEEPNESS, _PER_WIDTH_REACHED = 0.05, 0.001

Index = tuple[int, int, int]
"""Of a baseline, a start and an end."""
AUTOMATIC: Index = (0, 0, 0)


@dataclass(frozen=True, slots=True)
class Setting:
    baseline: Baseline
    start: Limit
    end: Limit


@dataclass(frozen=True, slots=True)
class Fit:
    """`ratios` are the trials' areas over the laboratory's."""

    trials: Trials
    ratios: Array

    @property
    def errors(self) -> Array:
        """Squared."""
        errors: Array = np.minimum(np.abs(np.log(self.ratios)), _MOST_ERROR) ** 2
        return errors


def usual_setting(fits: Iterable[Fit]) -> Index:
    """The one setting, with no neighbour counted, that fits a laboratory's compounds best."""
    plain = slice(len(WIDTHS) + 1)
    total = np.zeros((len(BASELINES), plain.stop, plain.stop))
    for fit in fits:
        cost = np.sqrt(fit.errors.mean(axis=0)) + _cost_of_bounds(fit.trials)
        total += np.minimum(cost[:, plain, plain], AGREES)
    return _least(total)


def choose(fit: Fit, usual: Index, count: int, by_hand: bool) -> Setting | None:
    """None if no setting reproduces most of the compound's `count` examples.

    The automatic setting stays unless another is clearly better, or the bounds were set `by_hand`.
    One example cannot tell a rule from an accident, so it teaches only what is plainly needed: its
    area must disagree, and no bound may cut into the peak.
    """
    trials, errors = fit.trials, fit.errors
    # An area that no setting comes near is mistyped or another peak's, and would only blur the choice.
    errors = errors[errors.min(axis=(1, 2, 3)) < _MOST_ERROR**2]
    if not len(errors):
        return None
    lone = len(errors) == 1 and not by_hand
    cost = _cost_of_bounds(trials, may_cut=not lone) + _cost_of_novelty(trials, usual)
    best = _least(np.sqrt(errors.mean(axis=0)) + cost)
    agreeing = (np.abs(fit.ratios - 1) <= AGREES).sum(axis=0)
    if not by_hand:
        after = _expected_errors(errors, cost, best)
        better = _is_clearly_better(after, errors[:, *AUTOMATIC], trials.sn)
        if not better or agreeing[best] < agreeing[AUTOMATIC] + lone:
            best = AUTOMATIC
    if agreeing[best] < _MOSTLY * count:
        return None
    return Setting(BASELINES[best[0]], trials.starts[best[1]], trials.ends[best[2]])


def _expected_errors(errors: Array, cost: Array, best: Index) -> Array:
    """Of each example, under the setting that the others choose. That is too harsh where they are
    few, so its error under the `best` setting counts too, as one among them."""
    total, count = errors.sum(axis=0), len(errors)
    of_others = (total - errors).clip(0) / max(count - 1, 1)
    left_out = np.sqrt(
        [own[_least(np.sqrt(rest) + cost)] for own, rest in zip(errors, of_others, strict=True)]
    )
    expected: Array = (((count - 1) * left_out + np.sqrt(errors[:, *best])) / count) ** 2
    return expected


def _is_clearly_better(after: Array, before: Array, sn: float) -> bool:
    """Both are squared errors. Among thousands of settings some fit the noise of weak peaks. So
    there must be more to mend than noise explains, and the gain must be steady."""
    least = max(_GOOD_ENOUGH, _NOISE_IN_AREA / sn / np.sqrt(len(before)))
    gains = np.sqrt(before) - np.sqrt(after)
    steady = gains.mean() > _STANDARD_ERRORS * gains.std() / np.sqrt(len(gains))
    return bool(steady and before.mean() > max(least**2, after.mean() / _LEAST_GAIN**2))


def _cost_of_bounds(trials: Trials, may_cut: bool = True) -> Array:
    """A bound that cuts into the peak would be a factor on its area in disguise. So it must be the
    table's own where that gives bounds, and lie at the foot of the peak where it does not."""
    costs = []
    sides = zip((trials.starts, trials.ends), trials.misses, trials.steepness, strict=True)
    for limits, misses, steepness in sides:
        reach = np.array([limit.widths or GAUSSIAN_EXTENT for limit in limits])
        cuts = reach < _LEAST_UNSEEN_WIDTHS
        given = misses[~np.isnan(misses[:, 0])]
        if len(given):
            miss = np.median(given, axis=0)
            on_flank = cuts | (steepness > _FLANK_STEEPNESS)
            barred = miss > miss.min() + np.where(on_flank, _MOST_MISS / 4, _MOST_MISS)
            barred |= cuts & (not may_cut)
            costs.append(np.where(barred, np.inf, _PER_WIDTH_MISSED * miss))
        else:
            costs.append(np.where(cuts, np.inf, _PER_STEEPNESS * steepness))
        costs[-1] += _PER_WIDTH_REACHED * reach
    cost: Array = costs[0][:, None] + costs[1]
    return cost


def _cost_of_novelty(trials: Trials, usual: Index) -> Array:
    start, end = _novelty(trials.starts, usual[1]), _novelty(trials.ends, usual[2])
    baseline = _PER_UNUSUAL * (np.arange(len(BASELINES)) != usual[0])
    cost: Array = baseline[:, None, None] + start[:, None] + end
    return cost


def _novelty(limits: Sequence[Limit], usual: int) -> Array:
    widths = limits[usual].widths
    unlike = [
        min(abs(log(limit.widths / widths)), 1)
        if limit.widths and widths
        else float(limit.widths != widths)
        for limit in limits
    ]
    counted = [len(limit.counted) for limit in limits]
    return _PER_UNUSUAL * np.array(unlike) + _PER_COUNTED * np.array(counted)


def _least(table: Array) -> Index:
    baseline, start, end = map(int, np.unravel_index(table.argmin(), table.shape))
    return baseline, start, end
