"""Reading a native run, beside pyopenms loading that run's mzML.

python -m benchmarks.native ../shared/data

Each `native/vendor/set/` folder there holds one native run and its conversions. Both sides are
timed in one process with their libraries imported, as the least processor time of several readings.
As in a batch, the instrument's method is then parsed only once.
"""

import os
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from pipeline.readers.describe import describe_against
from pipeline.readers.runs.convert import is_native
from pipeline.readers.runs.vendor_files import read_natively

REPEATS = 25


def conversions(folder: Path) -> Iterator[tuple[Path, Path]]:
    for run in sorted(filter(is_native, folder.glob("*/*/*"))):
        yield from ((run, mzml) for mzml in sorted(run.parent.glob("*.mzML")))


def least_ms(*works: Callable[[], object]) -> list[float]:
    """They take turns, so that a busy spell of the machine falls on both."""

    def once(work: Callable[[], object]) -> float:
        started = time.process_time()
        work()
        return 1000 * (time.process_time() - started)

    rounds = [[once(work) for work in works] for _ in range(REPEATS)]
    return [*map(min, zip(*rounds, strict=True))]


def load(mzml: Path) -> None:
    import pyopenms

    pyopenms.LogConfigHandler.getInstance().setLogLevel("NONE")
    pyopenms.MzMLFile().load(str(mzml), pyopenms.MSExperiment())


def main(folder: Path) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"  # pyopenms' waiting threads would count as its time
    ratios = []
    for run, mzml in conversions(folder):
        sample = describe_against(run, mzml)["sample_name"] if run.suffix == ".wiff" else ""
        native = partial(read_natively, run, sample)
        try:
            ours, peer = least_ms(native, partial(load, mzml))
        except RuntimeError:
            print(f"{least_ms(native)[0]:5.1f} ms, pyopenms cannot load it  {mzml.name}")
            continue
        ratios.append(ours / peer)
        print(f"{ours:5.1f} ms, pyopenms {peer:5.1f} ms, {ratios[-1]:.2f}  {mzml.name}")
    median = sorted(ratios)[len(ratios) // 2]
    print(f"{len(ratios)} runs: median {median:.2f} of pyopenms' time, at most {max(ratios):.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1], "native"))
