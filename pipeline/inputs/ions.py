"""The ions that a method names."""

import re
import unicodedata
from dataclasses import dataclass, replace

from pipeline.messages import message

_NUMBER = r"(\d+(?:\.\d*)?)"
_ION = re.compile(
    rf"(?:m/z)?\s*{_NUMBER}(?:\s*(?:->|>|→|/)\s*{_NUMBER})?(?:\s*@\s*-?{_NUMBER}\s*(?:eV|V)?)?",
    re.I,
)


@dataclass(frozen=True, slots=True)
class Ion:
    """One trace of a compound. `label` is its name in every table.

    A transition, and an accurate-mass fragment, has both `precursor` and `mz` (the product). An
    ion of a single-stage spectrum has `mz` alone. A detector signal has neither. A sum of several has
    them as its `parts`, and the masses of the first.
    """

    label: str
    mz: float | None = None
    precursor: float | None = None
    collision_energy: float | None = None
    parts: tuple["Ion", ...] = ()


SIGNAL = Ion("signal")


def parse_ion(text: str) -> Ion:
    """Read `72`, `150.1>91.1`, `150.1>91.1@25` with a collision energy in eV, or a sum of such.

    >>> parse_ion("150.0 -> 91.1 @25")
    Ion(label='150.0>91.1@25', mz=91.1, precursor=150.0, collision_energy=25.0, parts=())
    >>> parse_ion("150>91 + 150>119").label
    '150>91+150>119'
    """
    terms = unicodedata.normalize("NFKC", text).split("+")
    if len(terms) > 1 and all(term.strip() for term in terms):
        parts = tuple(map(parse_ion, terms))
        return replace(parts[0], label="+".join(part.label for part in parts), parts=parts)
    match = _ION.fullmatch("+".join(terms).strip())
    if not match or float(match[1]) == 0:
        raise ValueError(
            message(
                '"{text}" is not an ion. Write a transition as "150.1>91.1", with its collision '
                'energy as "150.1>91.1@25", and a single ion as 72',
                text=text,
            )
        )
    first, product, energy = match.groups()
    label = first + (f">{product}" if product else "") + (f"@{energy}" if energy else "")
    return Ion(
        label,
        mz=float(product or first),
        precursor=float(first) if product else None,
        collision_energy=float(energy) if energy else None,
    )
