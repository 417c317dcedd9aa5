"""Builds a batch and its peak table from a few figures, so that a test reads like a worksheet."""

import csv
from dataclasses import dataclass, field

import yaml

from pipeline import Peak, PeakTable, evaluate, load_batch

RT, STANDARD_RT, STANDARD_AREA = 4.0, 5.0, 1000.0
LEVELS = (10, 20, 50, 100, 200)
TRANSITIONS = ["150>91", "150>119"]


@dataclass
class Row:
    """One injection. `areas` follow the method's ions: None is no peak, "absent" not acquired."""

    file: str
    type: str
    areas: tuple = ()
    rt: float = RT
    sn: object = 100
    standard: float | None = STANDARD_AREA
    standard_rt: float = STANDARD_RT
    mz: tuple = ()
    flags: tuple = ()
    unreadable: bool = False
    sheet: dict = field(default_factory=dict)


def row(file, kind, *areas, **more):
    own = {key: more.pop(key) for key in list(more) if key in Row.__dataclass_fields__}
    return Row(file, kind, areas, **own, sheet=more)


def sample(*areas, file="case", **more):
    return row(file, "sample", *areas, **{"sample": "case"} | more)


def controls(*areas, **more):
    """A clean blank, a standard, a spike at level 10 and a clean solvent."""
    areas = areas or (900, 360)
    return [
        row("blank", "blank"),
        row("standard", "standard", *areas, concentration=10, **more),
        row("spike", "spike", *areas, concentration=10, **more),
        row("wash", "solvent", standard=None),
    ]


def at(level):
    """The two ions' areas at a level."""
    return 100 * level, 40 * level


def curve(levels=LEVELS, response=at):
    return [row(f"cal{c}", "calibrator", *response(c), concentration=c) for c in levels]


def aliquots(*levels, injections=2, **more):
    return [
        sample(*at(level), file=f"case{n}{'abcdef'[i]}", aliquot=n, **more)
        for n, level in enumerate(levels, 1)
        for i in range(injections)
    ]


def without(rows, *files):
    return [r for r in rows if r.file not in files]


class Bench:
    def __init__(self, folder):
        self.folder = folder

    def method(self, analyte=None, internal=True, **settings):
        drug = {"name": "drug", "rt": RT, "ions": TRANSITIONS} | (analyte or {})
        method = {"name": "bench", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
        method |= {"unit": "ng/mL", "analytes": [drug]} | settings
        if internal:
            ions = {"msms": ["155>92"], "ms": [77], "hrms": [155.1594], "signal": []}
            drug["internal_standard"] = "drug-d5"
            method["internal_standards"] = [
                {"name": "drug-d5", "rt": STANDARD_RT, "ions": ions[method["detection"]]}
            ]
        return method

    def write(self, rows, method):
        (self.folder / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
        lines = [{"file": r.file, "type": r.type} | r.sheet for r in rows]
        with (self.folder / "sequence.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({key: 0 for line in lines for key in line}))
            writer.writeheader()
            writer.writerows(lines)
        batch = load_batch(self.folder)
        peaks = [
            peak
            for r, injection in zip(rows, batch.injections, strict=True)
            if not r.unreadable
            for peak in _peaks(r, batch.method_for(injection))
        ]
        unreadable = {r.file: "It is cut short." for r in rows if r.unreadable}
        return batch, PeakTable(tuple(peaks), unreadable=unreadable)

    def evaluate(self, rows, method=None, **settings):
        return evaluate(*self.write(rows, method or self.method(**settings)))

    def judge(self, rows, method=None, **settings):
        """The result of the sample called `case`."""
        results = self.evaluate(rows, method, **settings).results
        return next(result for result in results if result.sample == "case")

    def write_with_peaks(self, rows, **settings):
        """The batch's files, and the path of its peak table."""
        _, table = self.write(rows, self.method(**settings))
        columns = ["file", "analyte", "ion", "rt_min", "area", "sn"]
        with (self.folder / "table.csv").open("w", encoding="utf-8", newline="") as file:
            lines = [[getattr(peak, name) for name in columns] for peak in table.peaks]
            csv.writer(file).writerows([columns, *lines])
        return self.folder / "table.csv"


def _peaks(r, method):
    for place, ion in enumerate(method.analytes[0].traces):
        area = r.areas[place] if place < len(r.areas) else None
        sn = r.sn[place] if isinstance(r.sn, tuple) else r.sn
        found = {"rt_min": r.rt, "area": area, "sn": sn, "mz": r.mz[place] if r.mz else None}
        found["flags"] = tuple(r.flags[place].split()) if r.flags else ()
        if area != "absent":
            found = found if area else {"flags": found["flags"]}
            yield Peak(r.file, method.analytes[0].name, ion.label, **found)
    for compound in method.internal_standards:
        found = {"rt_min": r.standard_rt, "area": r.standard, "sn": 100} if r.standard else {}
        yield Peak(r.file, compound.name, compound.traces[0].label, **found)


def codes(result):
    return {reason.code for reason in result.reasons}


def needs_attention(result):
    return any(reason.action for reason in result.reasons)


def troubles(evaluation):
    """The codes of what needs attention and is about no single sample."""
    return {item.reason.code for item in evaluation.attention if not item.sample}


def check(result, name):
    """A result's first check of that name."""
    return next(check for check in result.checks if check.name == name)


def read_table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
