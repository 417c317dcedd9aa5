"""What Prefect adds to a run, beside an empty flow on Prefect's own temporary server.

python -m benchmarks.start_up
"""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import TOXPEAK, cost
from pipeline.simulate.hair import write_hair_batch

EMPTY_FLOW = "import prefect; prefect.flow(name='empty')(lambda: None)()"


def main(scratch: Path) -> None:
    os.environ.pop("PREFECT_API_URL", None)
    os.environ.update(DO_NOT_TRACK="1", PREFECT_SERVER_ANALYTICS_ENABLED="false")
    os.environ.update(
        PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS="300", PREFECT_LOGGING_LEVEL="ERROR"
    )
    write_hair_batch(scratch / "batch")
    run = (*TOXPEAK, "run", scratch / "batch", "--out")
    direct = cost(*run, scratch / "direct", "--direct").seconds
    print(f"--direct: {direct:.1f} s")
    for start in ("first", "later"):
        os.environ["PREFECT_HOME"] = str(scratch / "ours")
        added = cost(*run, scratch / start).seconds - direct
        os.environ["PREFECT_HOME"] = str(scratch / "peer")
        peer = cost(sys.executable, "-c", EMPTY_FLOW).seconds
        print(
            f"{start} start: Prefect adds {added:.1f} s; empty flow {peer:.1f} s; ratio {added / peer:.2f}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
