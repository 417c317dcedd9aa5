"""A workbook's number as its format shows it, but never rounded."""

import re
from fractions import Fraction
from functools import lru_cache

from pipeline.files.decode import narrow
from pipeline.files.numbers import Exact, Formatted

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(?i:(general)|G/通用格式)|(.)')
_DIGIT, _PERCENT = "\x00", "\x01"


def as_shown(value: float, number_format: str) -> Exact:
    """A percent is as many hundredths as it shows, as it is in a CSV saved from the workbook.

    >>> as_shown(7, "000"), as_shown(0.1, "# ?/10"), as_shown(0.42, "0%"), as_shown(10, '"1:"0')
    ('007', '1/10', '42%', '1:10')
    >>> as_shown(2024007, "0000-000"), as_shown(1.256, "0.00_ "), as_shown(1.1, "0.00")
    ('2024-007', '1.256', '1.10')
    """
    before, digits, after = _parts(number_format)
    if _PERCENT in before + after:
        value = float(f"{100 * value:.15g}")
    if value < 0 or value >= 1e15 or "E" in digits.upper():
        digits = ""
    if "/" in digits and 0 < value < 1:
        return Formatted.of(str(Fraction(value).limit_denominator(10**6)), value)
    plain, shown = _plain(value), _laid_out(value, digits)
    text = f"{before}{shown}{after}".replace(_PERCENT, "%").strip()
    return Exact(text) if text.lstrip("0") == plain.lstrip("0") else Formatted.of(text, value)


@lru_cache(maxsize=256)
def _parts(number_format: str) -> tuple[str, str, str]:
    """The text before the digits, their layout, and the text after them, for positive numbers."""
    shown, layout = "", ""
    for token in _TOKEN.finditer(number_format):
        quoted, escaped, _, sign = token.groups()
        if sign == ";":
            break
        if (
            (sign and (sign in "0#?" or (layout and sign in ".,/Ee+")))
            or "通用" in token[0]
            or token[3]
        ):
            shown, layout = shown + _DIGIT, layout + (sign or "#")
        elif sign == "%":
            shown += _PERCENT
        elif sign != "@":
            shown += quoted or escaped or sign or ""
    if not layout:
        return "", "", ""
    first, last, signs = shown.index(_DIGIT), shown.rindex(_DIGIT) + 1, iter(layout)
    digits = "".join(next(signs) if mark == _DIGIT else mark for mark in shown[first:last])
    return narrow(shown[:first]), digits, "" if "/" in digits else narrow(shown[last:])


def _plain(value: float) -> str:
    return str(int(value)) if value == int(value) and abs(value) < 1e15 else repr(float(value))


def _laid_out(value: float, digits: str) -> str:
    text = _plain(value)
    if value != int(value):
        places = digits.partition(".")[2].count("0")
        return f"{value:.{places}f}" if float(f"{value:.{places}f}") == value else text
    if not re.fullmatch(r"0[^.,/#?]*", digits):
        return text
    text = text.zfill(digits.count("0"))
    spare = len(text) - digits.count("0")
    rest = iter(text[spare:])
    return text[:spare] + "".join(next(rest) if mark == "0" else mark for mark in digits)
