"""Amounts as a sheet writes them: numbers with units, and dilutions."""

import re
from collections.abc import Callable

from pipeline import units
from pipeline.files.decode import fold
from pipeline.files.numbers import Exact, Formatted
from pipeline.messages import message

_SPELLINGS = {
    **{"千克": "kg", "毫克": "mg", "微克": "ug", "纳克": "ng", "克": "g", "mcg": "ug"},
    **{"毫升": "ml", "微升": "ul", "升": "l", "cc": "ml", "−": "-"},
    **{"milligram": "mg", "gram": "g", "gs": "g", "millilitre": "ml", "milliliter": "ml"},
}
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_PARTS_PER = {"ppm": ("mg/l", "mg/kg"), "ppb": ("ug/l", "ug/kg")}
_NUMBER = r"[\d.,]*\d(?:[eE][+-]?\d+)?"
_UNDILUTED = (
    "neat",
    "undiluted",
    "nodilution",
    "no",
    "原液",
    "原样",
    "不稀释",
    "未稀释",
    "无稀释",
    "否",
)


def _spelt(unit: str) -> str:
    unit = units.plain(unit)
    for written, symbol in _SPELLINGS.items():
        unit = unit.replace(written, symbol)
    return re.sub(r"[·.•⋅*]?(ml|ul|dl|l|mg|kg|g)\^?-1$", r"/\1", unit)


def _size(unit: str) -> tuple[str, float] | None:
    """What a unit measures, and how large it is."""
    top, slash, bottom = _spelt(unit).partition("/")
    if slash:
        above, below = _size(top), _size(bottom)
        return (f"{above[0]}/{below[0]}", above[1] / below[1]) if above and below else None
    if top.endswith("mol") and top[:-3] in _PREFIXES:
        return "moles", _PREFIXES[top[:-3]]
    if top in ("mm", "um", "nm", "pm"):
        return "moles/volume", _PREFIXES[top[0]] / 1000
    if top == "%":
        return "mass/mass", 0.01
    if mass := units.milligrams(top):
        return "mass", mass
    return ("volume", volume) if (volume := units.millilitres(top)) else None


def measures(unit: str) -> str:
    """`mass`, `volume` or `concentration`; empty for what is not a unit.

    >>> measures("克"), measures("µL"), measures("ng·mL⁻¹"), measures("ppb"), measures("市局")
    ('mass', 'volume', 'concentration', 'concentration', '')
    """
    kind = (_size(unit) or ("",))[0]
    if kind in ("mass", "volume"):
        return kind
    is_level = "/" in kind or _spelt(unit) in _PARTS_PER or units.is_concentration(_spelt(unit))
    return "concentration" if is_level else ""


def is_unit(text: str) -> bool:
    return bool(measures(text)) and not re.search(r"[()\[\]]", text)


def converted(value: float, unit: str, to: str) -> float | None:
    """None where the units measure different things.

    >>> converted(0.05, "µg/mL", "ng/mL"), converted(0.02, "g", "mg"), converted(1, "ng/mL", "ng/mg")
    (50.0, 20.0, None)
    """
    if _spelt(unit) == _spelt(to):
        return value
    wanted = _size(to)
    for given in map(_size, _PARTS_PER.get(_spelt(unit), (unit,))):
        if given and wanted and given[0] == wanted[0]:
            return value if given == wanted else float(f"{value * given[1] / wanted[1]:.13g}")
    return None


def split_amount(cell: str) -> tuple[str, str]:
    """A cell's number and the text after it.

    >>> split_amount("0,5 mL"), split_amount("42%"), split_amount("1e3")
    (('0,5', 'mL'), ('42', '%'), ('1e3', ''))
    """
    parts = re.fullmatch(rf"([+-]?(?:\d+[ '])*{_NUMBER})\s*((?![eE][+-]?\d)[^\d\s.,'’].*)", cell)
    if not parts:
        return cell, ""
    if isinstance(cell, Formatted):
        return cell, "" if parts[2].startswith("/") else parts[2]
    return parts[1], parts[2]


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit, or a dilution."""
    number, unit = split_amount(cell)
    plain = re.fullmatch(rf"[+-]?{_NUMBER}", number) and (not unit or is_unit(unit))
    return bool(plain or isinstance(cell, Exact) or _dilution_parts(cell))


def _dilution_parts(cell: str) -> tuple[str, str, str] | None:
    """The sign, and the numbers before and after it. A spreadsheet makes a time of 1:10."""
    text = re.sub(
        r"^(?:稀释|dil(?:uted|ution)?\.?)|(?:稀释|dil(?:uted|ution)?\.?)$", "", fold(cell)
    )
    text = re.sub(r"^df[=:]?(?=\d)(.*)", r"x\1", text).removesuffix("(v/v)")
    text = re.sub(r"^0?(\d:\d\d)(?::00)?(?:am)?$", r"\1", text.replace("∶", ":"))
    if ratio := re.fullmatch(rf"({_NUMBER})([:/+→]|in|比)({_NUMBER})", text):
        return "+" if ratio[2] == "+" else ":", ratio[1], ratio[3]
    factor = re.fullmatch(rf"[x×✕*]({_NUMBER})|({_NUMBER})(?:[x×✕倍]|-?fold|times)", text)
    return ("×", "1", factor[1] or factor[2]) if factor else None


def dilution_in(cell: str, number: Callable[[str], float]) -> float:
    """The factor that a cell means. `number` reads digits; a ValueError says what is wrong.

    >>> [dilution_in(cell, float) for cell in ("1:10", "1/10", "×10", "10倍", "1+9", "2:5", "neat")]
    [10.0, 10.0, 10.0, 10.0, 10.0, 2.5, 1.0]
    """
    if fold(cell) in _UNDILUTED:
        return 1.0
    parts = _dilution_parts(cell)
    if parts is None:
        if re.fullmatch(r"(?i)\d{4}-\d\d-\d\d|\d+-[a-z]{3}|[a-z]{3}-\d+|\d+月\d+日", cell):
            raise ValueError(
                message(
                    '"{cell}" is a date, which a spreadsheet makes of 1/10. Write the factor, as 10',
                    cell=cell,
                )
            )
        if cell.endswith("%") or not is_number(cell) or split_amount(cell)[1]:
            raise ValueError(
                message(
                    '"{cell}" is not understood. Write the factor as 10, 1:10 or ×10', cell=cell
                )
            )
        return number(cell)
    sign, *texts = parts
    part, whole = (number(Exact(text) if isinstance(cell, Exact) else text) for text in texts)
    if part <= 0 or (sign == ":" and part > whole):
        raise ValueError(
            message(
                '"{cell}" can be read in two ways. Write the factor as 10, 1:10 or ×10', cell=cell
            )
        )
    return (whole + part if sign == "+" else whole) / part


def says_dilution(remark: str) -> bool:
    """Whether free text, or the name of a run, states a dilution.

    >>> [says_dilution(t) for t in ("稀释10倍后进样", "re-run, 1:5 dil.", "S1_dil10", "DF=5", "S1 10x")]
    [True, True, True, True, True]
    >>> [says_dilution(t) for t in ("dilute_shoot_2.m", "2x tubes", "1x", "X10", "24-0311X")]
    [False, False, False, False, False]
    """
    number = r"(?!1(?![\d.]))\d+(?:\.\d+)?"
    times = rf"{number}\s*(?:[x×倍]|-?fold)"
    factor = rf"(?:1\s*[:/]\s*\d+|[x×]\s*{number}|{times}|[两二三四五十百千]+倍)"
    word = r"(?:(?<![a-z])dil(?:ut[a-z]+|n)?(?![a-z])|稀释)"
    forms = (
        rf"(?i:{word}.{{0,8}}?{factor}|{factor}.{{0,3}}{word}|{word}{number}|^{times}$)",
        rf"(?i:\bdf\s*[=:]\s*{number})|^[x×]\s*{number}$|[-_ ](?!0){times}$",
    )
    return bool(re.search("|".join(forms), remark))
