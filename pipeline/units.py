"""The few unit conversions that content and controls need."""

import unicodedata
from functools import lru_cache

_MILLIGRAMS = {"kg": 1e6, "g": 1e3, "mg": 1.0, "ug": 1e-3, "ng": 1e-6, "pg": 1e-9}
_MILLILITRES = {"l": 1e3, "dl": 100.0, "ml": 1.0, "ul": 1e-3}
PER_MASS_FRACTION = {"%": 100.0, "mg/g": 1e3, "ug/g": 1e6, "ng/mg": 1e6, "ng/g": 1e9}


def plain(unit: str) -> str:
    """One spelling of a unit.

    >>> plain("µg / mL")
    'ug/ml'
    """
    return unicodedata.normalize("NFKC", unit).replace("μ", "u").replace(" ", "").lower()


def milligrams(unit: str) -> float | None:
    return _MILLIGRAMS.get(plain(unit))


def millilitres(unit: str) -> float | None:
    return _MILLILITRES.get(plain(unit))


@lru_cache(maxsize=64)
def mg_per_ml(unit: str) -> float | None:
    """One `unit` in mg/mL; None if it is not a mass per volume.

    >>> mg_per_ml("mg/L"), mg_per_ml("ng/mg")
    (0.001, None)
    """
    top, _, bottom = plain(unit).partition("/")
    mass, volume = milligrams(top), millilitres(bottom)
    return mass / volume if mass and volume else None


def is_per_mass(unit: str) -> bool:
    """Whether a level in `unit` is per mass of specimen.

    >>> is_per_mass("ng/mg"), is_per_mass("nmol/g"), is_per_mass("%"), is_per_mass("ng/mL")
    (True, True, True, False)
    """
    return plain(unit) == "%" or plain(unit).partition("/")[2] in _MILLIGRAMS


def is_concentration(unit: str) -> bool:
    """Whether text in a heading's brackets is a unit of concentration, and not an analyte's name."""
    top, slash, _ = plain(unit).partition("/")
    if slash:
        return top in _MILLIGRAMS or top.endswith("mol")
    return top in ("%", "m", "mm", "um", "nm", "pm", "ppm", "ppb")


def same(first: str, second: str) -> bool:
    a, b = mg_per_ml(first), mg_per_ml(second)
    return plain(first) == plain(second) or bool(a and b and abs(a / b - 1) < 1e-9)
