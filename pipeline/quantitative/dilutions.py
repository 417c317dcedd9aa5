"""Which of a sample's determinations count, where it was run at several dilutions."""

from collections.abc import Sequence
from math import inf
from statistics import fmean

from pipeline.checks import Check, Clause
from pipeline.qualitative.verdict import is_another_dilution
from pipeline.quantitative.determination import Determination
from pipeline.quantitative.replicates import relative_difference


def choose(sound: Sequence[Determination]) -> list[Determination]:
    """One for each aliquot: in range if one is, undistorted if one is, and else the least diluted.

    An aliquot that is out of range is left out, where its dilution explains why and another's is within.
    """
    within = [d.weakness for d in sound if not d.outside and not d.overloaded]
    if len(within) == len(sound) == len({d.row.aliquot for d in sound}):
        return list(sound)
    chosen: dict[str, Determination] = {}
    for d in sorted(sound, key=_rank):
        others = [own for own in within if is_another_dilution(own / d.weakness)]
        too_strong = d.outside == "above_range" or d.overloaded
        if too_strong and max(others, default=0) > d.weakness:
            continue
        if d.outside == "below_range" and min(others, default=inf) < d.weakness:
            continue
        chosen.setdefault(d.row.aliquot, d)
    return [d for d in sound if chosen.get(d.row.aliquot) is d]


def _rank(d: Determination) -> tuple[int, bool, float]:
    """Of those above the range, the most diluted says most."""
    side = {None: 0, "above_range": 1, "below_range": 2}[d.outside]
    return side, d.overloaded, -d.weakness if side == 1 else d.weakness


def contradiction(
    other: Determination, kept: Sequence[Determination], limit_pct: float, cite: Clause
) -> Check | None:
    """The RD between what a set-aside determination allows and what the kept ones do.

    Out of range or overloaded, a determination still says that the amount is over or under a figure.
    """
    own = [d for d in kept if d.row.aliquot == other.row.aliquot] or kept
    allowed = other.allows()
    if allowed == (0, inf):
        return None
    low, high = (fmean(ends) for ends in zip(*(d.allows() for d in own), strict=True))
    gap = (min(high, allowed[1]), max(low, allowed[0]))
    rd = relative_difference(gap) if gap[0] < gap[1] else 0.0
    check = Check.at_most("dilutions_agree", rd, limit_pct, cite, "%")
    check.file = other.row.file
    return check
