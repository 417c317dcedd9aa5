"""The whole `run --direct`, reports included, against a pyopenms script that only integrates.

python -m benchmarks.speed
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.batches import write_batch
from benchmarks.timing import TOXPEAK, cost

INJECTIONS, TRANSITIONS, REPEATS = 96, 160, 5


def compare(batch: Path, positive: float) -> float:
    """Prints the ratio, and gives our time."""
    write_batch(batch, INJECTIONS, TRANSITIONS, positive=positive)
    ours, peers = [], []
    for repeat in range(REPEATS):  # each into a new folder, so that nothing is cached
        out = batch.with_name(f"{batch.name}-out{repeat}")
        ours.append(cost(*TOXPEAK, "run", batch, "--direct", "--out", out).seconds)
        peers.append(cost(sys.executable, "-m", "benchmarks.peer", batch).seconds)
    print(
        f"{INJECTIONS} injections, {positive:.0%} positive: toxpeak {min(ours):.2f} s, "
        f"pyopenms {min(peers):.2f} s, ratio {min(ours) / min(peers):.2f}"
    )
    return min(ours)


def main(scratch: Path) -> None:
    compare(scratch / "some", 0.3)
    seconds = compare(scratch / "all", 1)
    write_batch(scratch / "ten", 10 * INJECTIONS, TRANSITIONS, positive=1)
    ten = cost(
        *TOXPEAK, "run", scratch / "ten", "--direct", "--out", scratch / "out", watch_memory=True
    )
    print(
        f"ten times the injections: {ten.seconds / seconds:.1f} times as long, {ten.megabytes:.0f} MB at most"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
