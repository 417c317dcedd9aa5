"""Write a study from rows, run it, and look its figures up."""

import yaml

from pipeline.validation.run import run_study
from tests.bench import read_table


class Figures:
    def __init__(self, summary):
        self.summary, self.rows = summary, read_table(summary.out / "summary.csv")

    def row(self, experiment, parameter, group="", analyte=None):
        wanted = (experiment, parameter, group)
        own = [r for r in self.rows if analyte in (None, r["analyte"])]
        return next(r for r in own if (r["experiment"], r["parameter"], r["group"]) == wanted)

    def value(self, *place, **more):
        return float(self.row(*place, **more)["value"])

    def outcome(self, experiment):
        return self.row(experiment, "outcome")["text"]


def assess(folder, standard="sf-t-0063", settings=None, **experiments):
    """Each experiment is its rows as dictionaries, or those and its options."""
    study = {"standard": standard} | (
        {"purpose": "quantitative"} if standard == "sf-t-0063" else {}
    )
    study |= (settings or {}) | {"experiments": {}}
    for name, given in experiments.items():
        rows, options = given if isinstance(given, tuple) else (given, {})
        lines = [rows[0].keys(), *(row.values() for row in rows)]
        text = "".join(",".join(map(str, line)) + "\n" for line in lines)
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        study["experiments"][name] = {"table": f"{name}.csv"} | options
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return Figures(run_study(folder / "study.yaml", folder / "out"))
