"""Simulated LC-MS/MS runs, and the demo's hair batch. No real case or measurement is behind them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.files.csv_out import write_table
from pipeline.inputs.method import Compound, Method
from pipeline.inputs.method_file import load_method
from pipeline.readers.runs.content import Channel
from pipeline.simulate.laboratory import write_laboratory
from pipeline.simulate.mzml import write_mzml
from pipeline.simulate.shapes import TruePeak, counted
from pipeline.traces import Trace

HAIR_METHOD = """\
# A simulated batch. A laboratory extends the built-in method and gives its own retention times.
# 模拟批次。实验室在内置方法的基础上给出自己的保留时间。
extends: sf-t-0166
name: simulated-hair
analytes:
  - {name: phentermine, rt: 4.52}
  - {name: sibutramine, rt: 11.94}
"""
_AREA_PER_NG_MG = 400_000
_STANDARD_AREA = 20_000


@dataclass(frozen=True, slots=True)
class Vial:
    """What is truly in an injection: `levels` by analyte, and a share of the internal standard.

    `intruders` are areas that co-elute on one ion only, by (compound, ion).
    """

    file: str
    type: str
    sample: str = ""
    aliquot: str = ""
    levels: Mapping[str, float] = field(default_factory=dict)
    standard: float = 1.0
    intruders: Mapping[tuple[str, str], float] = field(default_factory=dict)


def mrm_channels(
    method: Method, vial: Vial, rng: np.random.Generator, drift: float = 0.0
) -> list[Channel]:
    """Scheduled MRM: 5-second peaks with a slight tail, on counting noise."""
    injected = rng.normal(1, 0.04)
    channels = []
    for number, compound in enumerate(method.compounds):
        is_standard = compound in method.internal_standards
        level = vial.levels.get(compound.name, 0) * _AREA_PER_NG_MG * _sensitivity(compound)
        area = (
            _STANDARD_AREA * vial.standard if is_standard else level * rng.normal(1, 0.015)
        ) * injected
        time = compound.rt + np.arange(-0.75, 0.75, 0.5 / 60)
        apex = compound.rt * (1 + drift) + rng.normal(0, 0.002)
        for place, ion in enumerate(compound.traces):
            share = 1 if place == 0 else 0.25 + 0.07 * (number % 7)
            total = area * share + vial.intruders.get((compound.name, ion.label), 0)
            trace = Trace(
                time, counted(TruePeak(apex, total, 5, 0.6).profile(time) + 40, rng, step=4)
            )
            channels.append(
                Channel(
                    f"SRM SIC Q1={ion.precursor} Q3={ion.mz}",
                    trace,
                    "mrm",
                    ion.precursor,
                    ion.mz,
                    "positive",
                )
            )
    return channels


def _sensitivity(compound: Compound) -> float:
    """A compound with a lower LOQ gives more signal."""
    return 0.05 / (getattr(compound, "loq", None) or 0.05)


def start_time(place: int) -> str:
    return (datetime(2026, 1, 5, 8) + timedelta(minutes=15 * place)).isoformat()


def _hair_vials(method: Method) -> list[Vial]:
    spans = {analyte.name: analyte.range or (0.05, 5.0) for analyte in method.analytes}

    def at(share: float) -> dict[str, float]:
        return {
            name: float(f"{low * (high / low) ** share:.2g}") for name, (low, high) in spans.items()
        }

    def case(
        sample: str, first: dict[str, float], second: dict[str, float], **more: Any
    ) -> list[Vial]:
        both = enumerate((first, second), 1)
        return [
            Vial(f"{sample}-{n}", "sample", sample, str(n), levels, **more) for n, levels in both
        ]

    positive = {"sibutramine": 0.12, "fenfluramine": 0.31}
    return [
        Vial("blank", "blank"),
        Vial("spike", "spike", levels=dict.fromkeys(spans, 0.05)),
        *(Vial(f"cal-{step + 1}", "calibrator", levels=at(step / 5)) for step in range(6)),
        Vial("wash-1", "solvent", standard=0),
        Vial("qc-low", "qc", levels=at(0.25)),
        *case("H01-positive", positive, positive),
        *case("H02-negative", {}, {}),
        # Methamphetamine shares 150>91 with phentermine.
        *case("H03-interference", {}, {}, intruders={("phentermine", "150.0>91.1"): 150_000}),
        *case("H04-lost-standard", {}, {}, standard=0),
        *case("H05-duplicates", {"mazindol": 0.8}, {"mazindol": 1.15}),
        *case("H06-over-range", {"amfepramone": 8.0}, {"amfepramone": 8.0}),
        Vial("wash-2", "solvent", standard=0),
        Vial("qc-high", "qc", levels=at(0.9)),
    ]


def write_hair_batch(folder: Path, seed: int = 166) -> None:
    """Six hair samples under SF/T 0166; each one's name says what it shows."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "method.yaml").write_text(HAIR_METHOD, encoding="utf-8", newline="\n")
    method, rng = load_method(folder / "method.yaml").method, np.random.default_rng(seed)
    vials, names = _hair_vials(method), [analyte.name for analyte in method.analytes]
    for place, vial in enumerate(vials):
        channels = mrm_channels(method, vial, rng, drift=0.003 * place / len(vials))
        write_mzml(folder / f"{vial.file}.mzML", channels, started=start_time(place))
    write_laboratory(folder)
    write_table(
        folder / "sequence.csv",
        ["file", "type", "sample", "aliquot", *(f"concentration:{name}" for name in names)],
        (
            [
                f"{v.file}.mzML",
                v.type,
                v.sample,
                v.aliquot,
                *(None if v.type == "sample" else v.levels.get(n) for n in names),
            ]
            for v in vials
        ),
    )
