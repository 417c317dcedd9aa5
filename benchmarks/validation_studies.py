"""Fill the tables of `new-study` with a simulated method, and count the outcomes over many seeds.

A sound method should pass, and a spoilt one never.

python -m benchmarks.validation_studies
"""

import csv
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from pipeline.files.csv_out import write_table
from pipeline.validation.assess import assess
from pipeline.validation.batches import directly
from pipeline.validation.findings import Findings, outcome_of
from pipeline.validation.gather import gather
from pipeline.validation.study import Purpose, load_study
from pipeline.validation.template import write_empty_study

SEEDS = 200
Row = dict[str, object]


@dataclass(frozen=True)
class Method:
    """Every prepared sample scatters by `cv`. At `low` the S/N is 25.

    `bend` is the share of the response that is lost at `high`, and `decay` that lost in storage.
    """

    low: float = 10
    high: float = 1000
    cv: float = 0.05
    bias: float = 0
    bend: float = 0
    decay: float = 0
    carry_over_pct: float = 0

    def measure(self, experiment: str, row: Row, rng: np.random.Generator) -> Row:
        level = float(row.get("concentration") or 0)
        held = level * max(rng.normal(1, self.cv), 0.01)
        if experiment in ("selectivity", "carry_over"):
            carried = self.carry_over_pct * (experiment == "carry_over")
            return {"percent_of_loq": rng.uniform(0, 3) + carried * rng.normal(1, self.cv)}
        if experiment == "linearity":
            standard = 50_000 * rng.normal(1, self.cv) * bool(level or row["added"])
            ratio = 4 * held / self.high * (1 - self.bend * level / self.high)
            return {"area": ratio * standard, "is_area": standard}
        if experiment == "signal_to_noise":
            sn = 25 * level / self.low * rng.normal(1, 0.1)
            return {"sn": sn, "identified": "yes", "result": held}
        if experiment == "matrix_effect":
            return {"area": 200 * held * {"A": 1, "B": 0.9, "C": 0.75}[row["set"]]}
        if experiment == "stability":
            return {"response": held / 250 * (1 - self.decay * (row["condition"] != "fresh"))}
        if experiment in ("lob_lod", "loq_total_error"):  # near the blank, noise adds to the CV
            held += rng.normal(0, 0.04 * self.low)
        return {"result": held * (1 + self.bias)}


def filled_tables(
    folder: Path, standard: str, purpose: Purpose, method: Method, seed: int
) -> dict[str, list[Row]]:
    """Write an empty study, with its optional experiments switched on. Returns its tables, filled."""
    study, _, *paths = write_empty_study(folder, standard, purpose, method.low, method.high)
    lines = study.read_text(encoding="utf-8").splitlines(keepends=True)
    study.write_text(
        "".join(line.replace("  # ", "  ", line.startswith("  # ")) for line in lines),
        encoding="utf-8",
    )
    rng, tables = np.random.default_rng(seed), {}
    for path in paths:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        tables[path.stem] = [row | method.measure(path.stem, row, rng) for row in rows]
    return tables


def write_tables(folder: Path, tables: dict[str, list[Row]]) -> None:
    for name, rows in tables.items():
        columns = list(dict.fromkeys(key for row in rows for key in row))
        write_table(folder / f"{name}.csv", columns, ([r.get(c) for c in columns] for r in rows))


def findings_of(folder: Path) -> list[Findings]:
    """As `toxpeak validate` finds them, without drawing the report."""
    study = load_study(path := folder / "study.yaml")
    (findings,) = assess(study, gather(study, path, folder, directly).records).values()
    return findings


def outcomes(
    standard: str, purpose: Purpose, method: Method, seeds: int, weighting: str = "auto"
) -> tuple[Counter, Counter]:
    """How often the study had each outcome, and which experiment was the first not to pass."""
    counts, causes = Counter(), Counter()
    for seed in range(seeds):
        with TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_tables(folder, filled_tables(folder, standard, purpose, method, seed))
            text = (folder / "study.yaml").read_text(encoding="utf-8")
            text = text.replace("weighting: auto", f"weighting: {weighting}")
            (folder / "study.yaml").write_text(text, encoding="utf-8")
            findings = findings_of(folder)
        counts[outcome_of(findings)] += 1
        short = [found.experiment for found in findings if found.outcome != "passed"]
        narrowed = any(row.parameter == "r" and row.group for f in findings for row in f.rows)
        causes.update(["lack of fit"] if narrowed and short else short[:1])
    return counts, causes


def main() -> None:
    quantitative = ("sf-t-0063", "quantitative")
    studies = {
        "sound, quantitative": (*quantitative, Method(), SEEDS),
        "sound, quantitative, unweighted": (*quantitative, Method(), SEEDS, "none"),
        "sound, qualitative": ("sf-t-0063", "qualitative", Method(), SEEDS),
        "sound, screening": ("sf-t-0063", "screening", Method(), SEEDS),
        "sound, WS/T 514": ("ws-t-514", "quantitative", Method(), SEEDS),
        "bias of 20 %": (*quantitative, Method(bias=0.2), SEEDS),
        "CV of 20 %": (*quantitative, Method(cv=0.2), SEEDS),
        "25 % lost at the top level": (*quantitative, Method(bend=0.25), SEEDS),
        "20 % lost in storage": (*quantitative, Method(decay=0.2), SEEDS),
        "carry-over of 15 %": (*quantitative, Method(carry_over_pct=15), SEEDS),
    }
    for name, arguments in studies.items():
        counts, causes = outcomes(*arguments)
        print(f"{name:34}{dict(counts.most_common())}  {dict(causes.most_common(3))}", flush=True)
        if name.startswith("sound") and "unweighted" not in name:
            assert counts["passed"] >= 0.9 * SEEDS


if __name__ == "__main__":
    main()
