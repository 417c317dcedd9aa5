"""Days, sources, lots and storage times are compared by what they mean, however they are spelt."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from pipeline.files.decode import fold
from pipeline.validation.records import Record

_NOTHING = re.compile(
    r"[-–—/?.×]*|n[/.]?a\.?|nan|null|none|nil|unknown|same|ditto|#.*[!?]|#n/a|无|未知|不详|同上"
)
_NO = re.compile(
    r"no?|false|0(\.0)?|否|nothing|没有|not(needed|required|applicable)|无需|不需要|不适用"
)
_NO_CONTENT = re.compile(r"y|yes|true|ok|是|有|tb[adc]|todo|待定")
_NO_ADDITION = re.compile(
    r"(?:no|not|none|nothing|without|w/o)\b.*|un(?:spiked|fortified)|[不未没无]有?[添加含].*"
    r"|(?:blank|plain|matrix|空白)\s*(?:only|matrix|blood|urine|hair|基质|样品?|血液?|尿液?|毛发)?"
)
_STANDARD = r"(?:internal\s*standard|(?<![a-z])(?:istd|is)(?![a-z])|内标)"
_WITHOUT_STANDARD = re.compile(
    rf"(?:no|without|w/o|无|[不未没]有?(?:含|添?加入?))\s*{_STANDARD}|double[\s_]*blank|双空白"
)
_POOLED = re.compile("pool|mix|混合|合并")
_FILLERS = {
    "day": "day d 第 天 日",
    "run": "run batch curve r 第 批 批次 分析批",
    "source": "source donor s 来源",
    "lot": "lot l 批 批号 试剂批号",
    "cycle": "cycle c 第 次 循环 次循环",
    "series": "series 第 次 组",
    "aliquot": "aliquot 第 份 平行 平行样",
    "sample": "sample 标本 样品",
    "genotype": "genotype 型 基因型",
}
"""By column, the words that add nothing to a label: "Lot 01" is lot 1."""
_NUMERALS = {ord(sign): f" {value} " for value, sign in enumerate("一二三四五六七八九十", 1)}
_CLOCK = re.compile(
    r"t?\d{1,2}(?::\d\d){1,2}(?:\.\d+)?z?|\d{1,2}[时点](?:\d{1,2}分?)?"
    r"|(?:\s\d\d?)?(?<![a-z])[ap]\.?m\b|morning|afternoon|evening|[上中下]午|[早晚]上"
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_MONTH = f"({'|'.join(_MONTHS)})[a-z]*"
_ORDERS = ((0, 1, 2), (2, 1, 0), (2, 0, 1))  # the places of year, month and day
_EXCEL_EPOCH = date(1899, 12, 30)
_HOURS = {
    "min|mins|minute|minutes|分钟": 1 / 60,
    "h|hr|hrs|hour|hours|小时|时": 1,
    "d|day|days|天|日": 24,
    "w|wk|week|weeks|周|星期": 7 * 24,
    "mo|month|months|月|个月": 30 * 24,
    "y|yr|year|years|年": 365 * 24,
}


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def is_placeholder(text: str) -> bool:
    """Whether a cell only says that it has nothing to say: `-`, `N/A`, `无`."""
    return bool(_NOTHING.fullmatch(fold(text)))


def says_no(text: str) -> bool:
    return is_placeholder(text) or bool(_NO.fullmatch(fold(text)))


def says_nothing(text: str) -> bool:
    """Whether it is a bare yes, no or "to do", where a description is asked for."""
    return says_no(text) or bool(_NO_CONTENT.fullmatch(fold(text)))


def is_pooled(source: str) -> bool:
    return bool(_POOLED.search(_plain(source)))


def addition(text: str) -> tuple[str, bool | None]:
    """What was added to a blank, and whether the internal standard was, if the text says.

    >>> addition("no"), addition("IS"), addition("without IS"), addition("caffeine")
    (('', None), ('IS', True), ('', False), ('caffeine', None))
    """
    if _WITHOUT_STANDARD.search(_plain(text)):
        return "", False
    if re.search(_STANDARD, _plain(text)):
        return text, True
    return "" if says_no(text) or _NO_ADDITION.fullmatch(_plain(text)) else text, None


def hours(text: str) -> float | None:
    """A storage time in hours; None if it names no unit, or is a span or a date.

    >>> hours("2 d"), hours("1个月"), hours("1 d 6 h at 4 °C"), hours("0"), hours("7"), hours("2-24 h")
    (48.0, 720.0, 30.0, 0.0, None, None)
    """
    text = _plain(text)
    if re.search(r"\d\s*(?:[-–~,至到]|to)\s*\d|月\d+日", text):
        return None
    parts = [
        float(number) * factor
        for words, factor in _HOURS.items()
        for number in re.findall(rf"(\d*\.?\d+)\s*(?:{words})(?![a-z])", text)
    ]
    return sum(parts) if parts else 0.0 if re.fullmatch(r"t?0+", text) else None


def meaning(text: str, name: str = "") -> tuple[str, ...]:
    """A label's words and numbers, without case, signs, leading zeros or its column's fillers.

    >>> meaning("Lot 01", "lot") == meaning("1.0", "lot") != meaning("10", "lot")
    True
    >>> meaning("0.5") == meaning("0.05")
    False
    """
    text = re.sub(r"^(\d+)\.0+$", r"\1", _plain(text)).translate(_NUMERALS)
    parts = [
        part.lstrip("0") or "0" if part.isdecimal() else part
        for part in re.findall(r"(?<![\d.])\d+\.\d+(?![\d.])|\d+|[^\W\d_]+|\+", text)
    ]
    fillers = ("no", "号", *_FILLERS.get(name, "").split())
    return tuple([part for part in parts if part not in fillers] or parts)


def _valid(year: int, month: int, day: int) -> date | None:
    try:
        return date(year + 2000 * (year < 100), month, day)
    except (ValueError, OverflowError):
        return None


def _date(text: str, order: tuple[int, int, int], year: int) -> date | None:
    """`order` settles a date such as 01/03/24, and `year` one that names none."""
    if found := re.search(r"(\d{4})\s*[-/._年]\s*(\d{1,2})\s*[-/._月]\s*(\d{1,2})", text) or (
        re.search(r"(?<!\d)(20\d\d)(\d\d)(\d\d)(?:\d{4}|\d{6})?(?!\d)", text)
    ):
        return _valid(*map(int, found.groups()))
    if found := re.search(r"(?<!\d)(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{1,2})(?!\d)", text):
        return _valid(*(int(found[place + 1]) for place in order))
    if found := re.fullmatch(r"([3-6]\d{4})(?:[.,]\d+)?", text):
        return _EXCEL_EPOCH + timedelta(int(found[1]))
    if found := re.search(r"(\d{1,2})月(\d{1,2})", text):
        return _valid(year, int(found[1]), int(found[2]))
    if found := re.search(rf"(\d\d?)(?:st|nd|rd|th)?[ .-]*{_MONTH}[ .,-]*(\d{{2,4}})?", text):
        return _valid(int(found[3] or year), _MONTHS.index(found[2]) + 1, int(found[1]))
    if found := re.search(rf"{_MONTH}[ .-]*(\d\d?)(?:st|nd|rd|th)?[ ,-]*(\d{{4}})?", text):
        return _valid(int(found[3] or year), _MONTHS.index(found[1]) + 1, int(found[2]))
    return None


def days(labels: Iterable[str]) -> dict[str, str]:
    """By label, its day: a date in ISO form, or else the label without its time of day.

    Day and month are read in the order that makes a date of most labels, and the shortest study.

    >>> sorted(set(days(["2024-03-01 08:00", "2024年3月1日", "01/03/24", "Day 2 pm"]).values()))
    ['2', '2024-03-01']
    """
    bare = {label: _CLOCK.sub(" ", _plain(label)).strip() for label in labels}
    named = re.search(r"(?<!\d)20\d\d", " ".join(bare.values()))
    year = int(named[0]) if named else 2000

    def doubt(dates: dict[str, date | None]) -> tuple[int, int]:
        known = [day.toordinal() for day in dates.values() if day]
        return -len(known), max(known, default=0) - min(known, default=0)

    readings = ({k: _date(text, order, year) for k, text in bare.items()} for order in _ORDERS)
    found = {}
    for label, day in min(readings, key=doubt).items():
        text = bare[label]
        number = re.match(r"(?:day|d|第)[\s_-]*(\d+)", text) or re.fullmatch(r"(\d+)\s*[a-z]", text)
        found[label] = number[1] if number else label if text == _plain(label) else text
        if day:
            found[label] = day.isoformat()[5 if day.year == 2000 else 0 :]
    return found


def as_date(day: str) -> date | None:
    """The date of a day that `days` has settled, if it is one."""
    found = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", day)
    return _valid(*map(int, found.groups())) if found else None


def _time(text: str) -> Hashable:
    """One day is 24 h; but 24 h at 4 °C is not 24 h at 20 °C."""
    words = meaning(text)
    return hours(text) or words if len(words) == 2 else words


def settled(data: Mapping[str, Sequence[Record]]) -> dict[str, list[Record]]:
    """Every label in the first spelling of its meaning, so that labels can be compared as text."""
    every = [record for records in data.values() for record in records]
    spellings = {}
    for name in (*_FILLERS, "time"):
        labels = dict.fromkeys(getattr(record, name) for record in every)
        read = days(labels) if name == "day" else {label: label for label in labels}
        first: dict[Hashable, str] = {(): ""}
        spellings[name] = {
            label: first.setdefault(_time(text) if name == "time" else meaning(text, name), text)
            for label, text in read.items()
        }

    def respelt(record: Record) -> Record:
        own: dict[str, Any] = {name: by[getattr(record, name)] for name, by in spellings.items()}
        return replace(record, **own)

    return {name: list(map(respelt, records)) for name, records in data.items()}
