"""Builds simulated batches in memory, and takes them from traces to verdicts."""

from dataclasses import dataclass
from pathlib import Path
from zlib import crc32

import numpy as np

from pipeline import Batch, PeakTable, evaluate
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.rules_file import load_rules
from pipeline.peaks.batch import integrate_batch
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import RunTraces, Trace

WIDTH_S, CONTROL = 3, 10_000
WIDTH = WIDTH_S / 60


def peak(time, area=CONTROL, qualifier=0.5):
    """`qualifier` is its share in the second ion."""
    return time, area, qualifier


def method(analytes, standards=None, single=False, **more):
    """Both are {name: time}. Every analyte leans on the first standard; `more` goes to each analyte."""
    leaning = {"internal_standard": next(iter(standards))} if standards else {}
    return Method.model_validate(
        {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "msms", "unit": "x"}
        | {"identification": {"min_ions": 1} if single else {}}
        | {
            "analytes": [
                {"name": name, "rt": rt, "ions": [f"{200 + n}>90", f"{200 + n}>60"][: 2 - single]}
                | leaning
                | more
                for n, (name, rt) in enumerate(analytes.items())
            ],
            "internal_standards": [
                {"name": name, "rt": rt, "ions": [f"{400 + n}>90"]}
                for n, (name, rt) in enumerate((standards or {}).items())
            ],
        }
    )


def run(method, file, peaks, shift=0.0, stretch=1.0, gain=1.0):
    """`peaks` lists each analyte's; standards are at their times. The noise follows from the name."""
    traces = {}
    for compound in method.compounds:
        rng = np.random.default_rng(crc32(f"{file} {compound.name}".encode()))
        time = compound.rt + np.arange(-0.8, 0.8, 0.3 / 60)
        usual = [peak(compound.rt, 3 * CONTROL)] * (compound in method.internal_standards)
        for number, ion in enumerate(compound.ions):
            signal = 20 + sum(
                TruePeak(at * stretch + shift, area * share**number, WIDTH_S).profile(time)
                for at, area, share in peaks.get(compound.name, usual)
            )
            traces[compound.name, ion] = Trace(time, gain * counted(signal + 0 * time, rng))
    return RunTraces(traces)


@dataclass
class Judged:
    table: PeakTable
    evaluation: object

    def result(self, sample="case", analyte="a"):
        return next(
            r for r in self.evaluation.results if (r.sample, r.analyte) == (sample, analyte)
        )

    def verdicts(self, sample="case"):
        return {r.analyte: r.verdict for r in self.evaluation.results if r.sample == sample}

    def peaks(self, file="case"):
        return [row for row in self.table.peaks if row.file == file]


def judge(method, samples, matrix=None, in_spike=None, edit=lambda peaks: peaks):
    """A blank, one spike, and `samples`, which are runs by name. `matrix` is in both controls."""
    matrix, in_spike = matrix or {}, in_spike or {}
    spiked = {
        a.name: [peak(a.rt), *matrix.get(a.name, []), *in_spike.get(a.name, [])]
        for a in method.analytes
    }
    runs = {"blank": run(method, "blank", matrix), "spike": run(method, "spike", spiked)} | samples
    rows = [
        Injection(file=name, type=name if name in ("blank", "spike") else "sample", sample=name)
        for name in runs
    ]
    table = PeakTable(tuple(edit(integrate_batch(rows, [*runs.values()], method))))
    batch = Batch(Path(), method, load_rules("ga-t-1900"), tuple(rows))
    return Judged(table, evaluate(batch, table))


def judge_one(method, peaks, matrix=None, in_spike=None, **moved):
    return judge(method, {"case": run(method, "case", peaks, **moved)}, matrix, in_spike)
