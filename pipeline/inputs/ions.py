"""The ions that a method names."""

import re
import unicodedata
from dataclasses import dataclass

_NUMBER = r"(\d+(?:\.\d*)?)"
_ION = re.compile(
    rf"(?:m/z)?\s*{_NUMBER}(?:\s*(?:->|>|→|/)\s*{_NUMBER})?(?:\s*@\s*-?{_NUMBER}\s*(?:eV|V)?)?",
    re.I,
)


@dataclass(frozen=True, slots=True)
class Ion:
    """One trace of a compound. `label` is its name in every table.

    A transition, and an accurate-mass fragment, has both `precursor` and `mz` (the product). An
    ion of a single-stage spectrum has `mz` alone. A detector signal has neither.
    """

    label: str
    mz: float | None = None
    precursor: float | None = None
    collision_energy: float | None = None


SIGNAL = Ion("signal")


def parse_ion(text: str) -> Ion:
    """Read `72`, `150.1>91.1`, or `150.1>91.1@25` with a collision energy in eV.

    >>> parse_ion("150.0 -> 91.1 @25")
    Ion(label='150.0>91.1@25', mz=91.1, precursor=150.0, collision_energy=25.0)
    """
    match = _ION.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not match or float(match[1]) == 0:
        raise ValueError(
            f'"{text}" is not an ion. Write a transition as "150.1>91.1", '
            'with its collision energy as "150.1>91.1@25", and a single ion as 72'
        )
    first, product, energy = match.groups()
    label = first + (f">{product}" if product else "") + (f"@{energy}" if energy else "")
    return Ion(
        label,
        mz=float(product or first),
        precursor=float(first) if product else None,
        collision_energy=float(energy) if energy else None,
    )
