"""How often the control rules report a stable QC, and how soon a shifted one, on simulated histories.

python -m benchmarks.control_rules [HISTORIES]
"""

import sys
from itertools import product

import numpy as np

from pipeline.trends.westgard import BASELINE_BATCHES, VIOLATIONS, Limits, estimate, judge

STABLE, SHIFTED = 60, 3


def rates(
    histories: int, stated: bool, levels: int, replicates: int, shared: float = 0.5
) -> tuple[float, float, float]:
    """In percent: violations of one stable QC, of any level, and shifts that are reported in time.

    After the baseline come 60 stable batches, and then the first level alone shifts by 3 SD. The
    replicates of a batch have the share `shared` of their variance in common. The levels are
    independent, which gives the most batches with a violation.
    """
    random, count = np.random.default_rng(0), BASELINE_BATCHES + STABLE + SHIFTED
    batch, totals = np.arange(count).repeat(replicates), np.zeros(3)
    for _ in range(histories):
        violated = np.zeros((levels, count), bool)
        for level in range(levels):
            z = shared**0.5 * random.normal(size=count)[batch]
            z += (1 - shared) ** 0.5 * random.normal(size=len(batch))
            z += (level == 0) * random.choice((-3, 3)) * (batch >= count - SHIFTED)
            values = 50 + 2 * z
            limits = Limits(50, 2) if stated else estimate(values[batch < BASELINE_BATCHES])
            baseline = 0 if stated else BASELINE_BATCHES
            marks = judge(limits.z(values), batch, np.full(count, levels), baseline)
            violated[level] = marks & sum(VIOLATIONS)
        stable = violated[:, BASELINE_BATCHES:-SHIFTED]
        totals += stable.mean(), stable.any(axis=0).mean(), violated[0, -SHIFTED:].any()
    one, any_level, reported = 100 * totals / histories
    return one, any_level, reported


def main(histories: int = 10_000) -> None:
    designs = ((1, 1), (2, 1), (3, 1), (4, 1), (1, 2), (3, 2))
    for (levels, replicates), stated in product(designs, (True, False)):
        one, any_level, reported = rates(histories, stated, levels, replicates)
        print(
            f"{levels} × {replicates}, {'stated' if stated else 'estimated'}: "
            f"stable QC {one:.2f} %, any level {any_level:.2f} %, shift {reported:.1f} %",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
