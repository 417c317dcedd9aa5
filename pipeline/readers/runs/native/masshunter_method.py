"""What the method folder of a MassHunter run says of its transitions."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from pipeline.files.native.binary import DamagedError, entries_of
from pipeline.files.native.documents import read_xml, text_of

SAME_MZ = 0.06


@dataclass(frozen=True, slots=True)
class MethodRow:
    q1: float
    q3: float
    energy: float
    compound: str
    internal_standard: bool


def method_rows(files: Mapping[str, Path]) -> dict[tuple[int, int], list[MethodRow]]:
    """By time segment and scan method. The folder is optional, and one that is unclear is not used."""
    folders = [path for name, path in files.items() if name.endswith(".m") and path.is_dir()]
    found = [file for folder in folders if (file := entries_of(folder).get("192_1.xml"))]
    if len(found) == 1:
        with suppress(DamagedError, ValueError):
            return {
                (int(text_of(segment, "index")), int(text_of(scan, "index"))): [
                    _row(element) for element in scan.iter("scanElement")
                ]
                for segment in read_xml(found[0]).iter("timeSegment")
                for scan in segment.iter("scanSegment")
            }
    return {}


def _row(element: Element) -> MethodRow:
    q1, q3, energy = (
        float(text_of(element, name) or 0) for name in ("ms1LowMz", "ms2LowMz", "collisionEnergy")
    )
    is_standard = text_of(element, "isISTD").lower() == "true"
    return MethodRow(q1, q3, abs(energy), text_of(element, "compoundName"), is_standard)


def row_for(rows: list[MethodRow], q1: float | None, mz: float, energy: float) -> MethodRow:
    """What all rows of these masses agree on. A selected ion has no `q1`."""
    near = [
        row
        for row in rows
        if abs(row.q3 - mz) <= SAME_MZ
        and (q1 is None or abs(row.q1 - q1) <= SAME_MZ)
        and (not energy or abs(row.energy - abs(energy)) < 0.5)
    ]
    energies, compounds = {row.energy for row in near}, {row.compound for row in near}
    return MethodRow(
        q1 or 0,
        mz,
        energy or (energies.pop() if len(energies) == 1 else 0),
        compounds.pop() if len(compounds) == 1 else "",
        bool(near) and all(row.internal_standard for row in near),
    )
