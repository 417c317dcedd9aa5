"""Acquire the injections of a plan, as simulated runs or as peak tables."""

from datetime import datetime, timedelta

import numpy as np
import yaml

from benchmarks.validation_studies import write_tables
from pipeline.inputs.method_file import load_method
from pipeline.simulate.hair import Vial, mrm_channels
from pipeline.simulate.mzml import write_mzml
from pipeline.validation.run import run_study
from pipeline.validation.template import write_empty_study
from tests.bench import read_table
from tests.validation.studies import Figures

METHOD = """
{name: simulated, rules: sf-t-0166, separation: lc, detection: msms, unit: ng/mg,
 quantitation: {weighting: 1/x2},
 analytes: [{name: a, name_zh: 甲药, rt: 4, ions: ["150>91", "150>133"], internal_standard: d5}],
 internal_standards: [{name: d5, rt: 3.8, ions: ["290>198"]}],
"""
SUPPRESSION, RECOVERY = 0.9, 0.8


class Planned:
    """`days` holds each day's sheet. A row's `held` and `standard` are what is truly in its vial."""

    def __init__(self, folder, purpose="quantitative", carry_over=0.0, standard="sf-t-0063"):
        self.folder, self.carry_over, self.days = folder, carry_over, {}
        write_empty_study(folder, standard, purpose, 0.05, 5)
        (folder / "method.yaml").write_text(METHOD + "}", encoding="utf-8")
        for row in read_table(folder / "plan.csv"):
            share = {"B": SUPPRESSION, "C": SUPPRESSION * RECOVERY}.get(row.get("set"), 1)
            held = share * float(row["concentration"] or 0) / float(row.get("dilution") or 1)
            truth = {"held": held, "standard": float(row["type"] != "double_blank")}
            self.days.setdefault(f"day{row['day']}", []).append(row | truth)
        planned = {row["experiment"] for rows in self.days.values() for row in rows}
        self.study = yaml.safe_load((folder / "study.yaml").read_bytes())
        self.study |= {"unit": "ng/mg", "analyte": "", "method": "method.yaml"}
        self.study["experiments"] = {name: {} for name in sorted(planned)}
        if "linearity" in planned:
            self.study["experiments"]["linearity"]["weighting"] = "auto"

    def rows(self, **cells):
        every = [row for rows in self.days.values() for row in rows]
        return [row for row in every if cells.items() <= row.items()]

    def _sheet(self, name):
        """Writes it, and yields each row with the level that reaches the detector."""
        (self.folder / name).mkdir(exist_ok=True)
        rows, before = self.days[name], 0
        sheet = [{k: v for k, v in row.items() if k not in ("held", "standard")} for row in rows]
        write_tables(self.folder / name, {"sequence": sheet})
        for row in rows:
            yield row, row["held"] + self.carry_over * before
            before = row["held"]

    def as_peak_tables(self):
        rng = np.random.default_rng(4)
        for name in self.days:
            peaks = []
            for row, level in self._sheet(name):
                area, standard = 4e5 * level * rng.normal(1, 0.02), 2e4 * rng.normal(1, 0.01)
                for compound, ion, rt, own in (
                    ("a", "150>91", row.get("rt", 4), area),
                    ("a", "150>133", row.get("rt", 4), area / 2),
                    ("d5", "290>198", 3.8, standard * row["standard"]),
                ):
                    found = {"rt_min": rt, "area": own, "sn": max(own / 400, 3.1)} if own else {}
                    empty = dict.fromkeys(("rt_min", "area", "sn"))
                    peaks.append(
                        {"file": row["file"], "analyte": compound, "ion": ion} | empty | found
                    )
            write_tables(self.folder / name, {name: peaks})
        self.study["batches"] = [{"folder": n, "peaks": f"{n}/{n}.csv"} for n in self.days]
        return self

    def as_runs(self, hours_apart=24):
        method, rng = load_method(self.folder / "method.yaml").method, np.random.default_rng(63)
        for number, name in enumerate(self.days):
            for place, (row, level) in enumerate(self._sheet(name)):
                vial = Vial(row["file"], row["type"], levels={"a": level}, standard=row["standard"])
                began = datetime(2026, 3, 2, 8) + timedelta(
                    hours=hours_apart * number, minutes=place
                )
                path = self.folder / name / f"{row['file']}.mzML"
                write_mzml(path, mrm_channels(method, vial, rng), started=began.isoformat())
        self.study["batches"] = list(self.days)
        return self

    def run(self, lang="en"):
        (self.folder / "study.yaml").write_text(yaml.safe_dump(self.study), encoding="utf-8")
        return Figures(run_study(self.folder / "study.yaml", self.folder / "out", lang))
