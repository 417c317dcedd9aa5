"""`run` as a flow, against a server that is already running, over `run --direct`.

Given the real data, it uses crowded lipid runs; else simulated ones.

    python -m benchmarks.flow [../shared/data]
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.batches import write_batch
from benchmarks.speed import INJECTIONS, TRANSITIONS, repeat_real, run, spread
from benchmarks.timing import TOXPEAK, cost
from flows import prefect_session

PAIRS = 5


def through_prefect(batch: Path) -> float:
    out = batch.with_name("out")
    seconds = cost(*TOXPEAK, "run", batch, "--out", out).seconds
    shutil.rmtree(out)
    return seconds


def main(scratch: Path, data: Path | None) -> None:
    batch = scratch / "batch"
    if data:
        repeat_real(data / "batches" / "lipids-mrm", batch)
    else:
        write_batch(batch, INJECTIONS, TRANSITIONS)
    os.environ["PREFECT_HOME"] = str(scratch / "prefect")
    with prefect_session():
        from prefect.settings import get_current_settings

        os.environ["PREFECT_API_URL"] = str(get_current_settings().api.url)
        through_prefect(batch)  # the server's first flow run is slower
        pairs = [(through_prefect(batch), run(batch).seconds) for _ in range(PAIRS)]
    flows, directs = zip(*pairs, strict=True)
    print(f"{INJECTIONS} runs: flow {spread(flows)} s, --direct {spread(directs)} s")
    print(f"flow over --direct: {spread([flow / direct for flow, direct in pairs])}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), Path(sys.argv[1]) if len(sys.argv) > 1 else None)
