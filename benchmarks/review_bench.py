"""How long the review page takes to show a batch, and a change to it, in Chromium.

python -m benchmarks.review_bench [INJECTIONS [TRANSITIONS]]
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.batches import write_batch
from benchmarks.timing import TOXPEAK
from pipeline import load_batch, process

ROUNDS = 5
IDLE = "document.body.ariaBusy === 'false'"


class Stopwatch:
    """Times an action until a condition holds on the page, and counts the server's processor time."""

    def __init__(self, page: Page, server: psutil.Process) -> None:
        self.page, self.server = page, server
        self.times: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def time(self, name: str, action: Callable[[], object], done: str = IDLE) -> None:
        started, used = time.perf_counter(), sum(self.server.cpu_times()[:2])
        action()
        self.page.wait_for_function(f"() => {done}")
        seconds = time.perf_counter() - started
        self.times[name].append((seconds, sum(self.server.cpu_times()[:2]) - used))
        self.page.wait_for_function(f"() => {IDLE}")


def one_round(watch: Stopwatch, address: str, number: int, injections: int) -> None:
    page = watch.page

    def click(selector: str) -> Callable[[], object]:
        return lambda: page.dispatch_event(selector, "click")

    tiles = f"document.querySelectorAll('.tile').length === {injections}"
    watch.time("the grid opens", lambda: page.goto(address, wait_until="commit"), tiles)
    page.fill("#user", "benchmark")
    watch.time("another analyte", lambda: page.select_option("#analyte", index=number + 1))
    watch.time("another injection", click('.tile[data-file="run0004.mzML"]'))
    for scope, name in (("this", "one injection"), ("all", "all injections")):
        page.fill("#end", f"{float(page.input_value('#end')) - 0.02}")
        if scope == "this":
            watch.time(f"bounds in {name}: preview", click("#apply"))
        else:
            page.click("#apply")
            page.wait_for_function(f"() => {IDLE}")
            watch.time(f"bounds in {name}: preview", click("[name=scope][value=all]"))
        page.fill("[name=reason]", "benchmark")
        watch.time(f"bounds in {name}: shown", click("#confirm"))
    if page.locator("#steps tr").count() != 2 * number + 3:
        raise SystemExit("A change was not made.")
    watch.time("the overlay", click("#as_overlay"))


def main(scratch: Path, injections: int = 100, transitions: int = 100) -> None:
    write_batch(scratch / "batch", injections, transitions, positive=0.9)
    process(load_batch(scratch / "batch"), scratch / "out")
    command = (*TOXPEAK, "review", scratch / "out", "--no-browser", "--lang", "en")
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            print(f"{injections} injections, {transitions} transitions")
            print(f"the server starts: {time.perf_counter() - started:.2f} s")
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1440, "height": 900})
                watch = Stopwatch(page, psutil.Process(server.pid))
                for number in range(ROUNDS):
                    one_round(watch, address, number, injections)
        finally:
            server.kill()
    for name, times in watch.times.items():
        seconds, used = zip(*times, strict=True)
        print(
            f"{name}: median {median(seconds):.2f} s, first {seconds[0]:.2f} s; "
            f"the server's processor {median(used):.2f} s"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), *map(int, sys.argv[1:]))
