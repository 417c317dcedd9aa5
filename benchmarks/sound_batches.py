"""Simulated batches with known truth, as a sheet and a peak table. Nothing is wrong with them yet."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

import yaml

from pipeline import Batch, Peak, PeakTable, load_batch

STANDARD_AREA = 50_000.0


@dataclass
class Vial:
    """One injection: its row of the sheet, and what the instrument saw.

    `level` is what was injected and `content` what the specimen holds. `signal`, `shares` and `shift`
    scale the analyte's area, each ion's share and the time; the internal standard has its own two.
    """

    cells: dict[str, Any]
    level: float = 0
    content: float = 0
    signal: float = 1
    shares: dict[int, float] = field(default_factory=dict)
    shift: float = 1
    standard: float = 1
    standard_shift: float = 1
    flags: tuple[str, ...] = ()
    unreadable: bool = False
    interferent: bool = False

    def __post_init__(self) -> None:
        self.file, self.type = self.cells["file"], self.cells["type"]
        self.sample = self.cells.get("sample", self.file)


@dataclass
class Design:
    """`response` is the quantifier's area for each unit of level; `shares` are the ions' ratios to it."""

    method: dict[str, Any]
    vials: list[Vial]
    response: float
    shares: tuple[float, ...]
    cutoff: float = 0


def control(file: str, kind: str, level: float = 0, **cells: Any) -> Vial:
    cells |= {"concentration": level} if level else {}
    return Vial({"file": file, "type": kind} | cells, level, level, standard=kind != "solvent")


def case(
    name: str, content: float, level: Callable[[int], dict[str, Any]], repeats: str = "ab"
) -> list[Vial]:
    """Two aliquots. `level` gives each one's cells, and under `factor` its level over the content."""
    vials = []
    for aliquot in (1, 2):
        cells = level(aliquot)
        injected = content * cells.pop("factor", 1)
        row = {"type": "sample", "sample": name, "aliquot": aliquot} | cells
        vials += [Vial({"file": f"{name}-{aliquot}{r}"} | row, injected, content) for r in repeats]
    return vials


def interferent(vials: list[Vial], rng: Random) -> list[Vial]:
    """Another compound in the analyte's place: with its ions, and its ratio or its time but not both."""
    other = (
        {"shares": {1: rng.choice([0.35, 2.2])}}
        if rng.random() < 0.5
        else {"shift": rng.choice([0.92, 1.08])}
    )
    for vial in vials:
        vars(vial).update(other, content=0, interferent=True)
    return vials


def _shuffled(cases: list[list[Vial]], rng: Random) -> list[Vial]:
    rng.shuffle(cases)
    return [vial for vials in cases for vial in vials]


def _plain(_: int) -> dict[str, Any]:
    return {}


def blood(rng: Random) -> Design:
    """GA/T 1900 by LC-MS/MS: a curve with internal standard, QCs, and perhaps an LOD and a cutoff."""
    limits = rng.choice([{}, {"lod": 3}, {"lod": 3, "cutoff": 50}])
    drug = {"name": "drug", "rt": 4.5, "ions": ["150>91", "150>119"], "internal_standard": "d5"}
    method = {"name": "blood", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    method |= {"unit": "ng/mL", "quantitation": {"weighting": rng.choice(["1/x", "1/x2"])}}
    method |= {
        "analytes": [drug | limits],
        "internal_standards": [{"name": "d5", "rt": 4.48, "ions": ["155>92"]}],
    }
    cases = [
        case("high", rng.uniform(100, 800), _plain),
        case("low", rng.uniform(15, 35), _plain),
        case("diluted", rng.uniform(2000, 8000), lambda _: {"dilution": 10, "factor": 0.1}),
        case("clean", 0, _plain),
        interferent(case("other", rng.uniform(100, 500), _plain), rng),
    ]
    vials = [
        control("blank", "blank"),
        control("standard", "standard", 100),
        *(control(f"cal{c}", "calibrator", c) for c in (10, 25, 50, 100, 500, 1000)),
        control("wash", "solvent"),
        control("qc-low", "qc", 30),
        control("qc-high", "qc", 800),
        *_shuffled(cases, rng),
        control("qc-end", "qc", 200),
    ]
    return Design(method, vials, 500, (1, 0.4), limits.get("cutoff", 0))


def hair(rng: Random) -> Design:
    """SF/T 0166: a spike and a curve, with weighed aliquots that are each injected once."""
    others = "phenmetrazine phendimetrazine amfepramone mazindol fenfluramine sibutramine".split()
    method = {"extends": "sf-t-0166", "analytes": [{"name": n, "remove": True} for n in others]}

    def weighed(usual: float) -> Callable[[int], dict[str, Any]]:
        return lambda _: {
            "mass_mg": (mass := round(usual * rng.uniform(0.97, 1.03), 1)),
            "factor": mass / 20,
        }

    cases = [
        case("high", rng.uniform(1, 4), weighed(20), "a"),
        case("scant", rng.uniform(0.2, 1), weighed(10), "a"),
        case("over", rng.uniform(7, 9), weighed(20), "a"),
        case("clean", 0, weighed(20), "a"),
        interferent(case("other", rng.uniform(0.2, 2), weighed(20), "a"), rng),
    ]
    vials = [
        control("blank", "blank"),
        control("spike", "spike", 0.05),
        *(control(f"cal{c}", "calibrator", c) for c in (0.05, 0.2, 0.5, 1, 2, 5)),
        control("wash", "solvent"),
        *_shuffled(cases, rng),
    ]
    return Design(method, vials, 100_000, (1, 0.4))


def urine(rng: Random) -> Design:
    """GA/T 1900 by GC-MS: an external single point of two spikes, each injected twice."""
    method = {"name": "urine", "rules": "ga-t-1900", "separation": "gc", "detection": "ms"}
    method |= {"unit": "ng/mL", "analytes": [{"name": "drug", "rt": 9.0, "ions": [182, 82, 303]}]}
    cases = [
        case("within", rng.uniform(60, 135), _plain),
        case("under", rng.uniform(20, 35), _plain),
        case("clean", 0, _plain),
        interferent(case("other", rng.uniform(60, 135), _plain), rng),
    ]
    vials = [
        control("blank", "blank"),
        control("standard", "standard", 100),
        control("low-spike", "spike", 10),
        *(
            control(f"spike{n}{r}", "spike", 100, sample="spike", aliquot=n)
            for n in (1, 2)
            for r in "ab"
        ),
        control("wash", "solvent"),
        *_shuffled(cases, rng),
    ]
    return Design(method, vials, 500, (1, 0.4, 0.15))


def powder(rng: Random) -> Design:
    """GB/T 39880: identified by GC-MS, and assayed by GC-FID on a curve or a single point."""
    percent, by_curve = rng.uniform(18, 26), rng.random() < 0.5
    screened = {"type": "sample", "mass_mg": 100, "volume_ml": 10}
    weighing = {"purpose": "assay", "mass_mg": 50, "volume_ml": 10}
    weighing |= {"factor": 0.05 / 4} if by_curve else {"dilution": 11, "factor": 0.05 / 11}
    standards = [control(f"fid-std{r}", "standard", 0.1, purpose="assay") for r in "ab"]
    if by_curve:
        kind = rng.choice(["calibrator", "working solution"])
        standards = [
            control(f"fid-cal{c}", kind, c, purpose="assay") for c in (0.01, 0.05, 0.1, 0.2, 0.5)
        ]
    vials = [
        control("methanol1", "solvent"),
        Vial({"file": "ms-clean", "sample": "clean"} | screened),
        control("methanol2", "solvent"),
        Vial(
            {"file": "ms-seized", "sample": "seized", "dilution": 20} | screened,
            percent / 200,
            percent,
        ),
        control("methanol3", "solvent"),
        control("ms-control", "standard", 0.002),
        control("methanol4", "solvent"),
        control("ms-standard", "standard", 0.1),
        control("fid-methanol1", "solvent", purpose="assay"),
        *standards,
        control("fid-methanol2", "solvent", purpose="assay"),
        *case("seized", percent, lambda _: dict(weighing)),
    ]
    for vial in vials:
        vial.standard *= by_curve
    return Design({"extends": "gb-t-39880"}, vials, 1_000_000, (1, 0.03, 0.025, 0.01))


DESIGNS = {design.__name__: design for design in (blood, hair, urine, powder)}


def measure(design: Design, folder: Path, rng: Random) -> tuple[Batch, PeakTable]:
    """Write the method and the sheet, read them as a user's are read, and add the instrument's noise.

    Areas scatter by 2 % and times by 0.1 %. Half of the tables have no S/N, as a vendor's may not.
    """
    (folder / "method.yaml").write_text(yaml.safe_dump(design.method), encoding="utf-8")
    with (folder / "sequence.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({key: 0 for vial in design.vials for key in vial.cells}))
        writer.writeheader()
        writer.writerows(vial.cells for vial in design.vials)
    batch, sn, peaks = load_batch(folder), rng.choice([None, 100]), list[Peak]()
    for vial in (vial for vial in design.vials if not vial.unreadable):
        method = batch.method.assay_method if "purpose" in vial.cells else batch.method
        analyte, area = method.analytes[0], vial.level * vial.signal * design.response
        shares = [share * vial.shares.get(n, 1) for n, share in enumerate(design.shares)]
        seen = [(analyte, [area * share for share in shares], vial.shift, vial.flags)]
        seen += [
            (s, [vial.standard * STANDARD_AREA] * 2, vial.standard_shift, ())
            for s in method.internal_standards
        ]
        for compound, areas, shift, flags in seen:
            time = compound.rt * shift * rng.gauss(1, 0.001)
            for ion, true in zip(compound.traces, areas, strict=False):
                found = {
                    "rt_min": time,
                    "area": true * rng.gauss(1, 0.02),
                    "sn": sn,
                    "flags": flags,
                }
                peaks.append(Peak(vial.file, compound.name, ion.label, **(found if true else {})))
    unreadable = {vial.file: "It is cut short." for vial in design.vials if vial.unreadable}
    return batch, PeakTable(tuple(peaks), unreadable=unreadable)
