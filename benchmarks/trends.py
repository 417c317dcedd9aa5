"""What it costs to add one batch to the trends, and to find a case, beside a full rebuild.

python -m benchmarks.trends [BATCHES [ANALYTES]]

One simulated batch is processed. The others are its results with their own dates, sample ids and
QC values. Each job runs in a process of its own, and is timed after its imports, as under `watch`.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from importlib import import_module
from pathlib import Path

import numpy as np
import yaml

from benchmarks.timing import TOXPEAK, cost
from pipeline import load_batch, process
from pipeline.files.hashing import of_text, sha256
from pipeline.files.manifest import SEAL, read_manifest, seal
from pipeline.memory import tune_memory

SAMPLES, LEVELS, QCS = 30, (10, 20, 50, 100, 200), (15, 60, 160)
START = datetime(2020, 1, 1, 8)


def write_template(folder: Path, analytes: int) -> Path:
    names = [f"drug {n + 1}" for n in range(analytes)]
    compounds = [
        {"name": name, "rt": 2 + n / 20, "ions": [f"{150 + n}>91", f"{150 + n}>119"]}
        for n, name in enumerate(names)
    ]
    method = {"name": "simulated", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    method |= {"unit": "ng/mL", "analytes": [c | {"internal_standard": "d5"} for c in compounds]}
    method["internal_standards"] = [{"name": "d5", "rt": 5, "ions": ["155>92"]}]
    rows = [("blank", "blank", ""), *((f"cal{c}", "calibrator", c) for c in LEVELS)]
    rows += [(f"qc{c}{n}", "qc", c) for n in "ab" for c in QCS]
    rows += [(f"CASE-{n:02d}", "sample", "") for n in range(SAMPLES)]
    peaks = [("file", "analyte", "ion", "rt_min", "area", "sn")]
    for place, (file, kind, level) in enumerate(rows):
        peaks.append((file, "d5", "155>92", 5, 1000, 100))
        for n, compound in enumerate(compounds):
            found = level or 30 * (kind == "sample" and (place + n) % 10 == 0)
            for ion, share in zip(compound["ions"], (100, 40), strict=True):
                figures = (compound["rt"], share * found, 100) if found else ("", "", "")
                peaks.append((file, compound["name"], ion, *figures))
    folder.mkdir()
    (folder / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    for name, lines in (("sequence", [("file", "type", "concentration"), *rows]), ("table", peaks)):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(lines)
    return process(load_batch(folder, peaks=folder / "table.csv"), folder / "out").out


def write_like(template: Path, root: Path, number: int) -> None:
    when, random = START + timedelta(days=number), np.random.default_rng(number)
    out, manifest = root / str(when.year) / f"batch{number}", read_manifest(template)
    out.mkdir(parents=True)
    for name in ("peaks", "checks", "calibration", "calibration_points"):
        os.link(template / f"{name}.csv", out / f"{name}.csv")
    results = (template / "results.csv").read_bytes()
    (out / "results.csv").write_bytes(results.replace(b"CASE", b"C%05d" % number))
    with (template / "measurements.csv").open(encoding="utf-8", newline="") as file:
        heading, *lines = csv.reader(file)
    for line in (line for line in lines if not line[0].startswith("CASE")):
        for column in map(heading.index, ("concentration", "is_area")):
            line[column] = line[column] and float(line[column]) * random.normal(1, 0.04)
    with (out / "measurements.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([heading, *lines])
    for place, row in enumerate(manifest["sequence"]):
        row["sample"] = row["sample"].replace("CASE", f"C{number:05d}")
        row["acquired"] = (when + timedelta(minutes=10 * place)).isoformat()
    for item in manifest["inputs"]:
        item["sha256"] = of_text(f"{item['sha256']} {number}")
    manifest["outputs"] = {path.name: sha256(path) for path in out.iterdir()}
    manifest[SEAL] = seal(manifest)
    (out / "manifest.json").write_text(json.dumps(manifest, indent=1), encoding="utf-8")


def job(name: str, root: Path, out: Path) -> None:
    for module in ("filelock", "pandas", "pyarrow.acero"):  # the job would import them midway
        import_module(module)
    from pipeline.trends.cases import find_case
    from pipeline.trends.update import update_trends

    tune_memory()
    started = time.perf_counter(), time.process_time()
    if name == "find":
        assert not find_case(out, "C00007-03").empty
    else:
        assert update_trends(root, out, rebuild=name == "rebuild").changed
    print(time.perf_counter() - started[0], time.process_time() - started[1])


def seconds(name: str, root: Path, out: Path) -> np.ndarray:
    """On the clock, and of the processor."""
    command = [sys.executable, "-m", "benchmarks.trends", "job", name, root, out]
    return np.array(subprocess.check_output(command).split(), float)


def main(scratch: Path, batches: int = 2000, analytes: int = 20) -> None:
    template, root, out = write_template(scratch / "batch", analytes), scratch / "r", scratch / "t"
    command, written = (*TOXPEAK, "trends", root, "--out", out, "--direct"), 0

    def grow(count: int) -> None:
        nonlocal written
        for number in range(written, count):
            write_like(template, root, number)
        written = count

    for count in (batches // 10, batches):
        grow(count)
        shutil.rmtree(out, ignore_errors=True)
        whole = cost(*command, watch_memory=True)
        grow(count + 1)
        one = cost(*command, watch_memory=True)
        print(
            f"{count} batches, the command with its start-up: rebuild {whole.seconds:.1f} s, "
            f"{whole.megabytes:.0f} MB; add one {one.seconds:.2f} s, {one.megabytes:.0f} MB"
        )
    rebuild = seconds("rebuild", root, out)
    print(f"rebuild: {rebuild[0]:.1f} s ({rebuild[1]:.1f} s of processor time)")
    for name in ("add", "find"):
        times = []
        for _ in range(3):
            grow(written + (name == "add"))
            times.append(seconds(name, root, out))
        taken = np.median(times, axis=0)
        clock, processor = rebuild / taken
        print(
            f"{name}: {taken[0]:.3f} s, 1/{clock:.0f} of that (1/{processor:.0f} by processor time)"
        )
    for path in sorted(out.glob("[!.]*")):
        print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    if sys.argv[1:2] == ["job"]:
        job(sys.argv[2], *map(Path, sys.argv[3:]))
    else:
        with tempfile.TemporaryDirectory() as folder:
            main(Path(folder), *map(int, sys.argv[1:]))
