"""The theoretical m/z of an ion, from its molecular formula and adduct."""

import re
from collections import Counter

from pipeline.messages import message

ELECTRON = 0.000548579909
# Masses of the most abundant isotopes, and of those used as labels, in u.
_MASSES = {
    "H": 1.00782503223, "D": 2.01410177812, "Li": 7.0160034366, "B": 11.00930536, "C": 12.0,
    "N": 14.00307400443, "O": 15.99491461957, "F": 18.99840316273, "Na": 22.989769282,
    "Si": 27.97692653465, "P": 30.97376199842, "S": 31.9720711744, "Cl": 34.968852682,
    "K": 38.9637064864, "As": 74.92159457, "Se": 79.9165218, "Br": 78.9183376, "I": 126.9044719,
    "Sn": 119.90220163, "Hg": 201.9706434, "[2H]": 2.01410177812, "[13C]": 13.00335483507,
    "[15N]": 15.00010889888, "[18O]": 17.99915961286, "[37Cl]": 36.965902602, "[81Br]": 80.9162897,
}  # fmt: skip
_ATOM = re.compile(r"(\[\d+[A-Z][a-z]?\]|[A-Z][a-z]?)(\d*)")
_ADDUCT = re.compile(r"\[(\d?)M((?:[+-]\d?[A-Z][A-Za-z0-9]*)*)\]([1-9]?)([+-])[.•]?")


def monoisotopic_mass(formula: str) -> float:
    """The mass of a formula such as `C16H8D5ClN2O` or `[13C]6H12O6`."""
    formula = formula.replace(" ", "")
    atoms = Counter[str]()
    for symbol, count in _ATOM.findall(formula):
        atoms[symbol] += int(count or 1)
    if not atoms or _ATOM.sub("", formula) or not atoms.keys() <= _MASSES.keys():
        raise ValueError(
            message(
                '"{formula}" is not a formula that toxpeak knows. Write it without brackets, as in '
                "C17H19NO3, from these symbols: {symbols}",
                formula=formula,
                symbols=" ".join(_MASSES),
            )
        )
    return sum(_MASSES[symbol] * count for symbol, count in atoms.items())


def adduct_mz(formula: str, adduct: str) -> float:
    """The m/z of `adduct`, with the electron's mass accounted for.

    >>> round(adduct_mz("C8H10N4O2", "[M+H]+"), 4)
    195.0877
    """
    match = _ADDUCT.fullmatch(adduct.replace(" ", "").replace("−", "-"))
    if not match:
        raise ValueError(
            message(
                '"{adduct}" is not an adduct. Write "[M+H]+", "[M+NH4]+" or "[M-H]-"', adduct=adduct
            )
        )
    molecules, changes, charges, sign = match.groups()
    mass = int(molecules or 1) * monoisotopic_mass(formula)
    for change, count, group in re.findall(r"([+-])(\d?)([A-Za-z0-9]+)", changes):
        mass += int(change + (count or "1")) * monoisotopic_mass(group)
    charge = int(sign + (charges or "1"))
    return (mass - charge * ELECTRON) / abs(charge)
