"""Numbers as people and their spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from math import isfinite

from pipeline.messages import message

_MISSING = re.compile(
    r"|[-–—/]+|n/?[.]?[adf][.]?|nan|null|none|nopeak|notfound|notidentified|notdetected|未检出|无|<multiple>|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_STYLES = {
    ".": re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[, ']\d{{3}})+|\d+|(?=\.\d))(?:\.\d*)?{_EXPONENT}"),
    ",": re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[. ']\d{{3}})+|\d+|(?=,\d))(?:,\d+)?{_EXPONENT}"),
}
_PLAIN = re.compile(rf"-?\d+(?:\.(?!\d{{3}}$)\d+)?{_EXPONENT}", re.ASCII)


class Exact(str):
    """A workbook cell that holds a number. Its text is Python's, whatever the user's locale."""

    __slots__ = ()


class Formatted(Exact):
    """A number that its format shows as more than its digits: `1/10`, `42%`, `2024-007`."""

    value: float

    @classmethod
    def of(cls, text: str, value: float) -> "Formatted":
        cell = cls(text)
        cell.value = value
        return cell


class NumberStyle:
    """Reads the numbers of one file. `cells` are those that may show its decimal sign.

    >>> NumberStyle(["0,5"]).read("1,234"), NumberStyle(["0.5"]).read("1,234")
    (1.234, 1234.0)
    """

    def __init__(self, cells: Iterable[str], delimiter: str = ",") -> None:
        self._delimiter = delimiter
        self._signs: set[str] = set()
        for cell in cells:
            if ("," in cell or "." in cell or not cell.isascii()) and not isinstance(cell, Exact):
                readings = _readings(cell)
                if len(readings) == 1:
                    self._signs.update(readings)

    def read(self, cell: str) -> float | None:
        """The cell's number, or None for a missing-value mark. ValueError says what else it is."""
        if isinstance(cell, Formatted):
            return _finite(float(cell.value), cell)
        if isinstance(cell, Exact) or _PLAIN.fullmatch(cell):
            return _finite(float(cell), cell)
        if is_missing(cell):
            return None
        readings = _readings(cell)
        if not readings:
            raise ValueError(
                message('"{cell}" is not a number. Write digits only, or leave it empty', cell=cell)
            )
        if len(set(readings.values())) == 1:
            return _finite(next(iter(readings.values())), cell)
        if len(self._signs) == 1:
            return readings[next(iter(self._signs))]
        if not self._signs and self._delimiter != ";" and abs(readings["."]) < abs(readings[","]):
            return readings["."]
        small, large = sorted(readings.values(), key=abs)
        raise ValueError(
            message(
                '"{cell}" could mean {small:g} or {large:.0f}, and the file does not settle it. Write '
                "it without a thousands separator, or with a fourth decimal",
                cell=cell,
                small=small,
                large=large,
            )
        )


def is_missing(cell: str) -> bool:
    """Whether a cell is empty or one of the marks for no value: `N/A`, `-----`, `#DIV/0!`."""
    return bool(_MISSING.fullmatch(cell.replace(" ", "")))


def _readings(cell: str) -> dict[str, float]:
    """The value of a cell under each decimal sign with which it is a number. `42%` is 42."""
    cell = cell.removesuffix("%").rstrip()
    if not cell.isascii():
        if re.search("[²³¹⁰-⁹]", cell):
            return {}
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    return {
        sign: float(re.sub(rf"[^\d{sign}eE+-]", "", cell).replace(",", "."))
        for sign, style in _STYLES.items()
        if style.fullmatch(cell)
    }


def _finite(value: float, cell: str) -> float:
    if not isfinite(value) or abs(value) > 1e100:
        raise ValueError(
            message('"{cell}" is too large to be a measurement. Correct it', cell=cell)
        )
    return value
