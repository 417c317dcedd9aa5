"""Our areas, by our own bounds, against those of the vendors' FID and UV integrators.

Peaks are selected from the vendor's table and the trace alone, so one that we miss counts against us:

- the vendor's area is that of a plain trapezoid between its bounds, within 2 %;
- well resolved: at both bounds, and for a width at half height beyond them, the trace stays within
  5 % of the peak's height of one level;
- S/N (2H/h) is at least 50, with h from the quietest stretch of five widths within twenty.

    python -m benchmarks.vendor_areas ../shared/data
"""

import csv
import sys
from dataclasses import dataclass
from itertools import groupby
from math import log10
from pathlib import Path
from statistics import median

import numpy as np
from scipy.signal import detrend

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.peaks.batch import integrate_batch
from pipeline.readers.runs.extract import read_traces
from pipeline.traces import Trace

LEAST_SN = 50


@dataclass
class Comparison:
    row: dict[str, str]
    peak: Peak
    trace: Trace
    ratio: float


def is_selected(row: dict[str, str], trace: Trace, scale: float) -> bool:
    if not (row["start_min"] and abs(float(row["check_area_ratio"] or 0) / scale - 1) <= 0.02):
        return False
    y = trace.intensity
    first, last = trace.time_min.searchsorted([float(row["start_min"]), float(row["end_min"])])
    above = y[first:last] - np.linspace(y[first], y[last - 1], last - first)
    height, width = above.max(), max((above > above.max() / 2).sum(), 2)
    feet = np.concatenate([y[max(first - width, 0) : first + 1], y[last - 1 : last + width]])
    starts = range(max(first - 20 * width, 0), min(last + 20 * width, len(y)) - 5 * width, width)
    noise = min((np.ptp(detrend(y[start : start + 5 * width])) for start in starts), default=np.inf)
    return np.ptp(feet) <= 0.05 * height and 2 * height >= LEAST_SN * noise


def compare_run(path: Path, rows: list[dict[str, str]]) -> list[Comparison]:
    """The method gets the vendor's retention times, and nothing else."""
    analytes = [{"name": str(i), "rt": float(row["rt_min"])} for i, row in enumerate(rows)]
    head = {
        "name": "vendor",
        "rules": "ga-t-1900",
        "separation": "gc",
        "detection": "signal",
        "unit": "mg/L",
    }
    method = Method.model_validate(head | {"analytes": analytes})
    run = read_traces(path, method)
    peaks = integrate_batch([Injection(file=path.name, type="standard", sample="s")], [run], method)
    checks = [
        float(row["check_area_ratio"]) for row in rows if float(row["check_area_ratio"] or 0) > 0
    ]
    scale = 10.0 ** round(log10(median(checks))) if checks else 1.0  # the vendor's unit of area
    return [
        Comparison(
            row,
            peak,
            run.traces[peak.analyte, peak.ion],
            (peak.area or 0) / scale / float(row["area"]),
        )
        for peak in peaks
        if is_selected(row := rows[int(peak.analyte)], run.traces[peak.analyte, peak.ion], scale)
    ]


def compare(data: Path) -> list[Comparison]:
    found = []
    for table in sorted(data.glob("vendor-integrated/*/reference.csv")):
        with table.open(encoding="utf-8") as file:
            for name, rows in groupby(csv.DictReader(file), key=lambda row: row["file"]):
                found += compare_run(table.parent / name, list(rows))
    return found


def main(data: Path) -> None:
    found = compare(data)
    within = sum(abs(comparison.ratio - 1) <= 0.02 for comparison in found)
    print(
        f"{within} of {len(found)} peaks ({100 * within / len(found):.1f} %) within 2 % of the vendor"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
