"""A flow that processes a batch and posts its results to a laboratory system.

python -m lab_extensions.send BATCH URL
"""

import csv
import json
import sys
from pathlib import Path
from urllib.request import Request, urlopen

from flows import batch_flow, prefect_session  # before prefect, so that its analytics are off

# isort: split
from prefect import flow, task


@task(retries=3, retry_delay_seconds=10)
def send(results: Path, url: str) -> None:
    with results.open(encoding="utf-8-sig", newline="") as file:
        body = json.dumps(list(csv.DictReader(file))).encode()
    urlopen(Request(url, body, {"Content-Type": "application/json"}), timeout=30).close()


@flow
def process_and_send(batch: str, url: str) -> None:
    send(batch_flow(batch).out / "results.csv", url)


if __name__ == "__main__":
    with prefect_session():
        process_and_send(sys.argv[1], sys.argv[2])
