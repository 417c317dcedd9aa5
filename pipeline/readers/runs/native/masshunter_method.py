"""What the method folder of a MassHunter run says of its transitions."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from xml.etree.ElementTree import Element

from pipeline.files.native.binary import Folder, Part
from pipeline.files.native.documents import document_at, parse_xml, text_of

SAME_MZ = 0.06


@dataclass(frozen=True, slots=True)
class MethodRow:
    q1: float
    q3: float
    energy: float
    compound: str
    internal_standard: bool


def method_rows(files: Folder) -> Mapping[tuple[int, int], list[MethodRow]]:
    """By time segment and scan method. The folder is optional, and one that is unclear is not used."""
    found = [file for folder in files.methods() if (file := folder.get("192_1.xml"))]
    with suppress(ValueError):
        return _rows_in(document_at(found[0])) if len(found) == 1 else {}
    return {}


@lru_cache(maxsize=2)  # the runs of a batch have the same one
def _rows_in(method: Part) -> Mapping[tuple[int, int], list[MethodRow]]:
    return {
        (int(text_of(segment, "index")), int(text_of(scan, "index"))): [
            _row(element) for element in scan.iter("scanElement")
        ]
        for segment in parse_xml(method).iter("timeSegment")
        for scan in segment.iter("scanSegment")
    }


def _row(element: Element) -> MethodRow:
    q1, q3, energy = (
        float(text_of(element, name) or 0) for name in ("ms1LowMz", "ms2LowMz", "collisionEnergy")
    )
    is_standard = text_of(element, "isISTD").lower() == "true"
    return MethodRow(q1, q3, abs(energy), text_of(element, "compoundName"), is_standard)


def row_for(
    method: Mapping[tuple[int, int], list[MethodRow]],
    place: tuple[int, int],
    q1: float | None,
    mz: float,
    energy: float,
) -> MethodRow:
    """What all rows of these masses agree on. A selected ion has no `q1`.

    A method of several time segments may number them otherwise than the run. Then all rows count.
    """

    def fitting(rows: Iterable[MethodRow]) -> list[MethodRow]:
        return [
            row
            for row in rows
            if abs(row.q3 - mz) <= SAME_MZ
            and (q1 is None or abs(row.q1 - q1) <= SAME_MZ)
            and (not energy or abs(row.energy - abs(energy)) < 0.5)
        ]

    near = fitting(method.get(place, ())) or fitting(chain(*method.values()))
    energies, compounds = {row.energy for row in near}, {row.compound for row in near}
    return MethodRow(
        q1 or 0,
        mz,
        energy or (energies.pop() if len(energies) == 1 else 0),
        compounds.pop() if len(compounds) == 1 else "",
        bool(near) and all(row.internal_standard for row in near),
    )
