"""The numbers of a study's table: in its unit, as percents, or "not detected"."""

import re
from dataclasses import dataclass, field

from pipeline import units
from pipeline.files.decode import fold
from pipeline.files.numbers import Exact
from pipeline.files.sheet import Row, Sheet
from pipeline.messages import joined, message
from pipeline.validation import columns

_NOT_DETECTED = re.compile(
    r"n[./]?[df]\.?|not?(detected|found|peak|signal)|undetected|neg\.?|negative|(<|below|低于)(lod|检出限)"
    r"|未检出|未检测到|未见|未出峰|无峰|阴性"
)
_WITH_UNIT = re.compile(r"([-+−]?[\d.,' ]*\d(?:[eE][-+]?\d+)?)\s*((?:[^\W\d]|%).*)")
_SN_BOUND = re.compile(
    r"<[123](?:\.0)?|(?:>=?|≥)(\d+)"
)  # each is taken at the least that it may be
_FACTOR = re.compile(r"(?:1\s*[:/]|[x×])\s*([\d.,]+)|([\d.,]+)\s*(?:[x×倍]|-?fold)")
_PREFIXES = {"k": 1e3, "": 1.0, "d": 0.1, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_QUANTITY = re.compile(r"([kdmunpf]?)(g|mol|iu|u)/([kdmunpf]?)(g|l)")
_SIGNAL = re.compile(r"(counts?|cps|[mu]?(au|v)|pa)([·*.](s|sec|min))?")
_SCALES = re.compile(
    r"/[dmu]?l$|/[kmu]?g$|[-−]1$|^[kmunp]?g$|[·*.](s|sec|min)$|[x×*]10|^10|1e|[%‰千万]|fraction|thousand"
)
_MAY_BE_NEGATIVE = ("result", "mean", "response", "percent_of_loq")


def is_not_detected(cell: str) -> bool:
    """
    >>> [is_not_detected(cell) for cell in ("N.D.", "未检出", "<LOD", "N/A", "<LOQ")]
    [True, True, True, False, False]
    """
    return bool(_NOT_DETECTED.fullmatch(fold(cell)))


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name and unit.

    >>> split_heading("result (µg/mL)"), split_heading("浓度/(ng/mL)"), split_heading("result, ng/mL")
    (('result', 'µg/mL'), ('浓度', 'ng/mL'), ('result', 'ng/mL'))
    """
    if found := re.fullmatch(r"(.+?)[\s/]*[(\[](.*)[)\]]", heading):
        return found[1], found[2].strip()
    found = re.fullmatch(r"(.+?)(?:\s+in\s+|[\s,/_]+)(%|[^\s,/_]+/[^\s/]+)", heading)
    return (found[1], found[2]) if found and units.is_concentration(found[2]) else (heading, "")


def conversion(unit: str, wanted: str) -> float | None:
    """One `unit` in the `wanted` one; None where they measure different things.

    >>> round(conversion("µg/mL", "ng/mL")), conversion("ng/mg", "ng/mL")
    (1000, None)
    """
    if units.plain(unit) == units.plain(wanted):
        return 1.0
    given, own = (
        _QUANTITY.fullmatch(re.sub("[·.](.+)[-−]1$", r"/\1", units.plain(u)))
        for u in (unit, wanted)
    )
    if not (given and own) or given.group(2, 4) != own.group(2, 4):
        return None
    return _PREFIXES[given[1]] / _PREFIXES[given[3]] * _PREFIXES[own[3]] / _PREFIXES[own[1]]


def _unit_of(heading: str) -> str:
    """Brackets may also hold a word or an ion, which changes no number: `area (m/z 238)`."""
    text = split_heading(heading)[1]
    return text if units.is_concentration(text) or _SCALES.search(units.plain(text)) else ""


@dataclass(slots=True)
class StudyUnits:
    """What a study's tables share. With no `level` stated, the first unit that is met stands."""

    level: str = ""
    signals: dict[str, str] = field(default_factory=dict)


class NumberReader:
    """Reads one table's numbers, and complains to the sheet of what cannot be honoured."""

    def __init__(self, sheet: Sheet, study: StudyUnits) -> None:
        self._sheet, self._study = sheet, study
        self._units = {
            name: _unit_of(heading)
            for name, heading in sheet.headings.items()
            if name in columns.NUMBERS
        }
        typed = (_WITH_UNIT.fullmatch(row[name]) for row in sheet.rows for name in self._units)
        sheet.expect_numbers(columns.NUMBERS, [found[1] for found in typed if found])

    def read(self, row: Row, name: str) -> float | None:
        """None for an empty cell, and zero for "not detected"."""
        cell = row[name]
        if name == "sn" and (bound := _SN_BOUND.fullmatch(fold(cell))):
            return float(bound[1] or 0)
        if is_not_detected(cell) and name in (*columns.MEASURED, "is_area"):
            return 0.0
        text, unit = self._parted(cell, name)
        number = self._sheet.number(row, name, text)
        if number is None:
            return None
        if number < 0 and name not in _MAY_BE_NEGATIVE:
            self._sheet.complain(
                row, message("{name} is {cell}. It cannot be negative.", name=name, cell=cell)
            )
        stated = [unit, self._units[name], row["unit"] if name in columns.LEVELS else ""]
        if name == "concentration" and any(stated[:2]):
            stated.pop()  # a unit column is about the result
        scales = {self._scale(name, each) for each in stated if each} or {1.0}
        if None in scales or len({f"{scale:.9g}" for scale in scales}) > 1:
            self._refuse(row, name, joined(dict.fromkeys(filter(None, stated)), " and "))
            return None
        scale = scales.pop() or 1.0
        return number if scale == 1 and not unit else float(f"{number * scale:.12g}")

    @staticmethod
    def _parted(cell: str, name: str) -> tuple[str, str]:
        if name == "dilution" and (factor := _FACTOR.fullmatch(cell.lower())):
            return factor[1] or factor[2], ""
        found = _WITH_UNIT.fullmatch(cell)
        if not found or re.fullmatch(r"[eE][-+]?\d+", found[2]):
            return cell, ""
        return cell if isinstance(cell, Exact) else found[1], found[2]

    def _scale(self, name: str, unit: str) -> float | None:
        if name in columns.PERCENTS:
            return 1.0 if unit == "%" else None
        if name in columns.LEVELS:
            if not self._study.level and (units.is_concentration(unit) or "/" in unit):
                self._study.level = unit
            return conversion(unit, self._study.level)
        if name not in columns.SIGNALS or not _SIGNAL.fullmatch(units.plain(unit)):
            return None
        kind = "area" if name == "is_area" else name
        first = self._study.signals.setdefault(kind, unit)
        return 1.0 if units.plain(first) == units.plain(unit) else None

    def _refuse(self, row: Row, name: str, unit: str) -> None:
        if name in columns.LEVELS:
            cure = message(
                "Give it in one unit that converts to {level}.",
                level=self._study.level or message("the study’s"),
            )
        elif name in columns.PERCENTS:
            cure = message("Give it in percent.")
        else:
            cure = message("Give plain numbers, on one scale in all the study's tables.")
        problem = message(
            '"{heading}" is given in {unit}. {cure}',
            heading=self._sheet.headings[name],
            unit=unit,
            cure=cure,
        )
        if not any(known.endswith(problem) for known in self._sheet.problems):
            self._sheet.complain(row, problem)
