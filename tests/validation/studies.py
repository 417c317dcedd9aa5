"""Write a study from rows, run it, and look its figures up."""

import yaml

from benchmarks.validation_studies import Method, filled_tables, findings_of, write_tables
from pipeline.validation.findings import outcome_of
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

    def first_page(self):
        page = (self.summary.out / "report.html").read_text(encoding="utf-8")
        return page.split('class="page"')[0]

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


class Sound:
    """The tables of `new-study`, filled by a sound simulated method, for a test to spoil."""

    def __init__(self, folder, standard="sf-t-0063", purpose="quantitative", **method):
        self.folder = folder
        self.tables = filled_tables(folder, standard, purpose, Method(**{"cv": 0.02} | method), 0)
        self.study = yaml.safe_load((folder / "study.yaml").read_bytes())

    def rows(self, experiment, **cells):
        """Those whose cells are as given. Numbers are compared as numbers; a tuple gives alternatives."""

        def fits(row, name, wanted):
            options = wanted if isinstance(wanted, tuple) else (wanted,)
            cell = row.get(name, "")
            return any(
                cell == o if isinstance(o, str) else cell != "" and float(cell) == o
                for o in options
            )

        found = [
            r for r in self.tables[experiment] if all(fits(r, *cell) for cell in cells.items())
        ]
        assert found, cells
        return found

    def drop(self, experiment, first=None, **cells):
        gone = set(map(id, self.rows(experiment, **cells)[:first]))
        self.tables[experiment] = [row for row in self.tables[experiment] if id(row) not in gone]
        return self

    def change(self, experiment, changes, first=None, **cells):
        """A change is a value, or a function of the row."""
        for row in self.rows(experiment, **cells)[:first]:
            row |= {name: new(row) if callable(new) else new for name, new in changes.items()}
        return self

    def move(self, experiment, levels, **cells):
        """To other levels, with what was measured in proportion."""
        for row in self.rows(experiment, concentration=tuple(levels), **cells):
            old = float(row["concentration"])
            row |= {
                name: row[name] * levels[old] / old
                for name in row.keys() & {"area", "response", "result"}
            }
            row["concentration"] = levels[old]
        return self

    def add(self, experiment, changes, **cells):
        """A copy of a row, changed."""
        self.tables[experiment].append(self.rows(experiment, **cells)[0] | changes)
        return self

    def rename(self, experiment, **headings):
        """None removes a column."""
        self.tables[experiment] = [
            {
                headings.get(name, name): cell
                for name, cell in row.items()
                if headings.get(name, name)
            }
            for row in self.tables[experiment]
        ]
        return self

    def options(self, experiment, **options):
        self.study["experiments"][experiment] |= options
        return self

    def only(self, experiment, rows, **options):
        self.tables = {experiment: rows}
        self.study["experiments"] = {experiment: {"table": f"{experiment}.csv"} | options}
        return self

    def write(self):
        write_tables(self.folder, self.tables)
        (self.folder / "study.yaml").write_text(yaml.safe_dump(self.study), encoding="utf-8")
        return self.folder / "study.yaml"

    def findings(self):
        return {found.experiment: found for found in findings_of(self.write().parent)}

    def verdict(self):
        """The outcome, and the parameters that did not pass or could not be computed."""
        findings = list(self.findings().values())
        rows = [row for found in findings for row in found.rows]
        short = {r.parameter for r in rows if r.passed is False or (r.value is None and not r.text)}
        return outcome_of(findings), short

    def run(self, lang="en"):
        return Figures(run_study(self.write(), self.folder / "out", lang))
