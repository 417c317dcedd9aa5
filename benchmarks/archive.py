"""How reprocessing scales with the archive, and what the cache saves when only the rules change.

python -m benchmarks.archive
"""

import shutil
import tempfile
from pathlib import Path

from benchmarks.batches import write_batch
from benchmarks.timing import TOXPEAK, Cost, cost

INJECTIONS, TRANSITIONS = 30, 40


def reprocess(archive: Path, *options: object) -> Cost:
    out = archive.with_name(f"{archive.name}-out")
    return cost(
        *TOXPEAK, "reprocess", archive, "--direct", "--out", out, *options, watch_memory=True
    )


def main(scratch: Path) -> None:
    write_batch(scratch / "batch", INJECTIONS, TRANSITIONS)
    costs = {}
    for count in (10, 100):
        for number in range(count):
            shutil.copytree(scratch / "batch", scratch / f"archive{count}" / f"batch{number}")
        costs[count] = first = reprocess(scratch / f"archive{count}")
        print(f"{count} batches: {first.seconds:.1f} s, {first.megabytes:.0f} MB")
    print(f"ratio {costs[100].seconds / costs[10].seconds:.1f}")
    size = sum(path.stat().st_size for path in (scratch / "archive100-out").rglob("*"))
    injections = 100 * INJECTIONS
    print(
        f"an injection: {1000 * costs[100].seconds / injections:.0f} ms, {size / injections / 1000:.0f} kB"
    )
    rules = scratch / "rules.yaml"
    rules.write_text("extends: ga-t-1900\nretention: {tolerance_pct: 2}\n", encoding="utf-8")
    again = reprocess(scratch / "archive100", "--rules", rules)
    print(
        f"rules only: {again.seconds:.1f} s, {costs[100].seconds / again.seconds:.1f} times faster"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
