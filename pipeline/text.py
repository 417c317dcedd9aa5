"""Text for people, in both report languages, and figures rounded by GB/T 8170.

That standard rounds a decimal value in one step, and a half goes to the even digit. A float is taken
as the decimal of its first twelve digits, so that neither its binary form nor the last bits of a
calculation decide a half.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal
from functools import lru_cache
from math import isclose, isfinite
from typing import Literal

Language = Literal["en", "zh"]
_DIGITS = 12
_HALF_EVEN = Context(prec=400, rounding=ROUND_HALF_EVEN)  # room for any float, written out


@dataclass(frozen=True, slots=True)
class Text:
    """One phrase in English and in Chinese."""

    en: str
    zh: str

    def get(self, lang: Language) -> str:
        return self.zh if lang == "zh" else self.en

    def format(self, **values: object) -> "Text":
        """Fill the `{fields}` of both languages. A `Text` value goes in in the same language."""
        if Text not in map(type, values.values()):
            return Text(self.en.format_map(values), self.zh.format_map(values))
        return Text(self._filled("en", values), self._filled("zh", values))

    def _filled(self, lang: Language, values: dict[str, object]) -> str:
        return self.get(lang).format_map(
            {key: v.get(lang) if isinstance(v, Text) else v for key, v in values.items()}
        )


def rounded(value: float, places: int) -> Decimal:
    """To `places` decimals; to tens or hundreds if that is negative.

    >>> [f"{rounded(*pair):f}" for pair in ((2.675, 2), (2.665, 2), (1250, -2), (-0.04, 1))]
    ['2.68', '2.66', '1200', '0.0']
    """
    exact = Decimal(f"{value:.{_DIGITS}g}")
    return _HALF_EVEN.plus(_HALF_EVEN.quantize(exact, Decimal(1).scaleb(-places)))


def places_for(value: float, digits: int) -> int:
    """The decimals that leave `digits` significant figures, once it is rounded.

    >>> places_for(0.1234, 3), places_for(0.9996, 3), places_for(1234, 3)
    (3, 2, -1)
    """
    text = f"{value * (1 + 10**-_DIGITS):.{digits - 1}e}"  # 9.995 goes up, whatever its last bit
    return digits - 1 - int(text.partition("e")[2])


def figure(value: float, digits: int = 3) -> str:
    """A number for people: `digits` significant figures, but a whole number is never shortened.

    >>> figure(0.0499996), figure(12345.6), figure(-2.5), figure(0.1245), figure(0.1235)
    ('0.0500', '12346', '-2.50', '0.124', '0.124')
    """
    if value == 0 or not isfinite(value):
        return f"{value:g}"
    text = "%#.*g" % (digits, value)  # noqa: UP031 (three times as fast)
    if "e" not in text and ("%.12g" % value)[-1] != "5":  # noqa: UP031
        return text.removesuffix(".")
    places = places_for(value, digits)
    if places > digits + 5:
        return f"{float(rounded(value, places)):.{digits - 1}e}"
    return f"{rounded(value, max(places, 0)):f}"


def fixed(value: float, places: int, limits: Iterable[float] = ()) -> str:
    """With `places` decimals, and more where it would else land on one of `limits` or beyond it.

    >>> fixed(15.04, 1), fixed(15.04, 1, [-15, 15]), fixed(15.000000000001, 1, [15])
    ('15.0', '15.04', '15.0')
    """
    if not isfinite(value):
        return f"{value:g}"
    shown = rounded(value, places)
    for limit in limits:
        while not _same_side(float(shown), value, limit):
            places += 1
            shown = rounded(value, places)
    return f"{shown:f}"


def beside(value: float, *limits: float, digits: int = 3) -> str:
    """A `figure` that is read against `limits`, and so is never rounded onto or across one.

    >>> beside(20.04, 20), beside(19.96, 20), beside(25.04, 20), beside(20.0, 20)
    ('20.04', '19.96', '25.0', '20.0')
    """
    text = figure(value, digits)
    shown = float(text)
    for limit in limits:
        if not _same_side(shown, value, limit):
            return fixed(value, max(places_for(value, digits), 0), limits)
    return text


@lru_cache(maxsize=4096)
def limits_in(limit: str) -> tuple[float, ...]:
    """The figures of a check's limit.

    >>> limits_in("±2.5"), limits_in("37.5–62.5"), limits_in("≥ 1e-05")
    ((-2.5, 2.5), (37.5, 62.5), (1e-05,))
    """
    found = [*map(float, re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", limit, re.ASCII))]
    return (-found[0], *found) if found and limit.startswith("±") else tuple(found)


def _same_side(shown: float, value: float, limit: float) -> bool:
    """A value that the checks take to be on its limit may be shown on it."""
    if isclose(value, limit, rel_tol=1e-9):
        return isclose(shown, limit, rel_tol=2e-9)
    return shown < limit if value < limit else not shown <= limit


def term(value: float, digits: int = 5) -> str:
    """A figure to be added in a formula, with one sign before it.

    >>> f"(y {term(-0.014964)}) and (y {term(2)})"
    '(y − 0.014964) and (y + 2.0000)'
    """
    return f"{'−' if value < 0 else '+'} {figure(abs(value), digits)}"


@lru_cache(maxsize=1024)  # most results of a batch have their limits in common
def short(value: float, *limits: float) -> str:
    """A limit for people, without trailing zeros: as it was stated, or else to three figures.
    It has more where it would else land on one of the other `limits`, or beyond it.

    >>> short(0.05), short(0.0512821), short(0.1225), short(2000.0), short(2e-8)
    ('0.05', '0.0513', '0.1225', '2000', '2.00e-08')
    >>> short(0.0512821, 0.0513), short(25.045, 25.045)
    ('0.05128', '25.045')
    """
    text = figure(value, 4)
    if "e" in text or not isclose(float(text), value):
        text = beside(value, *limits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
