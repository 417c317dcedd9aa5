"""The whole `run --direct`, reports included, against a pyopenms script that only integrates.

Given the real data, it times `integrate` and `run --direct` on real lipid runs instead.

    python -m benchmarks.speed [../shared/data]
"""

import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import mean, median

from benchmarks.batches import write_batch
from benchmarks.timing import TOXPEAK, Cost, cost

INJECTIONS, TRANSITIONS, PAIRS, TENFOLD_RUNS = 96, 160, 9, 3


def run(batch: Path, watch_memory: bool = False) -> Cost:
    """Into a new folder, so that nothing is cached."""
    out = batch.with_name("out")
    spent = cost(*TOXPEAK, "run", batch, "--direct", "--out", out, watch_memory=watch_memory)
    shutil.rmtree(out)
    return spent


def spread(values: Sequence[float]) -> str:
    return f"{median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def compare(batch: Path, positive: float) -> None:
    """A shared machine's speed drifts, so each ratio is of two runs that follow each other."""
    write_batch(batch, INJECTIONS, TRANSITIONS, positive=positive)
    pairs = [
        (run(batch).seconds, cost(sys.executable, "-m", "benchmarks.peer", batch).seconds)
        for _ in range(PAIRS)
    ]
    ours, peers = zip(*pairs, strict=True)
    print(
        f"{INJECTIONS} injections, {positive:.0%} positive: toxpeak {spread(ours)} s, "
        f"pyopenms {spread(peers)} s, ratio {spread([own / peer for own, peer in pairs])}"
    )


def repeat_real(source: Path, folder: Path) -> None:
    """Each run is copied until there are enough; trailing line ends make the copies distinct."""
    folder.mkdir()
    (folder / "method.yaml").write_bytes((source / "method.yaml").read_bytes())
    runs = sorted(source.glob("*.mzML"))
    for n in range(INJECTIONS):
        (folder / f"run{n}.mzML").write_bytes(runs[n % len(runs)].read_bytes() + b"\n" * n)
    rows = ["file,type", *(f"run{n}.mzML,sample" for n in range(INJECTIONS))]
    (folder / "sequence.csv").write_text("\n".join(rows), encoding="utf-8")


def compare_real(data: Path, batch: Path) -> None:
    repeat_real(data / "batches" / "lipids-mrm", batch)
    rounds = [
        (
            cost(*TOXPEAK, "integrate", batch, "--out", batch.with_name("peaks.csv")).seconds,
            cost(sys.executable, "-m", "benchmarks.peer", batch).seconds,
            run(batch).seconds,
        )
        for _ in range(PAIRS)
    ]
    print(f"{INJECTIONS} lipid runs: pyopenms {spread([peer for _, peer, _ in rounds])} s")
    print(f"integrate over pyopenms: {spread([own / peer for own, peer, _ in rounds])}")
    print(f"run --direct over pyopenms: {spread([own / peer for _, peer, own in rounds])}")


def grow(small: Path, large: Path) -> None:
    write_batch(large, 10 * INJECTIONS, TRANSITIONS, positive=1)
    ratios = []
    for _ in range(TENFOLD_RUNS):
        times = [run(batch).seconds for batch in (small, small, large, small, small)]
        ratios.append(times.pop(2) / mean(times))
    megabytes = run(large, watch_memory=True).megabytes
    print(f"ten times the injections: {spread(ratios)} times as long, {megabytes:.0f} MB at most")


def main(scratch: Path) -> None:
    compare(scratch / "some", 0.3)
    compare(scratch / "all", 1)
    grow(scratch / "all", scratch / "ten")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        if len(sys.argv) > 1:
            compare_real(Path(sys.argv[1]), Path(folder, "lipids"))
        else:
            main(Path(folder))
