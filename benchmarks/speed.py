"""The whole `run --direct`, reports included, against a pyopenms script that only integrates.

python -m benchmarks.speed
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.batches import write_batch
from benchmarks.timing import TOXPEAK, cost

INJECTIONS, TRANSITIONS, REPEATS = 96, 160, 5


def main(scratch: Path) -> None:
    write_batch(scratch / "one", INJECTIONS, TRANSITIONS)
    ours, peers = [], []
    for repeat in range(REPEATS):  # each into a new folder, so that nothing is cached
        ours.append(
            cost(
                *TOXPEAK, "run", scratch / "one", "--direct", "--out", scratch / f"out{repeat}"
            ).seconds
        )
        peers.append(cost(sys.executable, "-m", "benchmarks.peer", scratch / "one").seconds)
    print(f"{INJECTIONS} injections: toxpeak {min(ours):.2f} s, pyopenms {min(peers):.2f} s")
    print(f"ratio {min(ours) / min(peers):.2f}")
    write_batch(scratch / "ten", 10 * INJECTIONS, TRANSITIONS)
    ten = cost(
        *TOXPEAK, "run", scratch / "ten", "--direct", "--out", scratch / "out", watch_memory=True
    )
    print(
        f"ten times the injections: {ten.seconds / min(ours):.1f} times as long, {ten.megabytes:.0f} MB at most"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
