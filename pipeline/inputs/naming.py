"""A method's `naming`: patterns that turn a run's name into its row of the sheet."""

import re
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    NonNegativeFloat,
    PositiveFloat,
    field_validator,
    model_validator,
)

from pipeline.errors import suggest
from pipeline.files.decode import narrow
from pipeline.inputs.injection import InjectionType
from pipeline.inputs.schema import AnySpelling, Name, Section
from pipeline.messages import message

NUMBER = r"(?<!\d)(?<!\d[.,p])(?:\d+(?:[.,p]\d+)?|(?<![^\W_])\.\d+)(?![.,p]?\d)"
"""A whole number in a name, never a part of one. File names write 0.5 as 0p5 too."""
UNIT = r"[pnuµμm]?g[-_/ ]?(?:ml|[uµμd]?l|mg|kg|g)(?![a-z])|pp[mb](?![a-z])"

_NUMERIC = ("concentration", "addition", "dilution", "extract_dilution", "mass_mg", "volume_ml")
_COLUMNS = (
    *("sample", "aliquot", "level", "case_number", "client", "matrix", "curve", "purpose"),
    *("type", "acquired", "vial", *_NUMERIC),
    *("report_number", "experiment", "run", "day", "source", "lot", "set", "condition", "cycle"),
)
_WILD = re.compile(r"(\*+|\{[^{}]*\})")


def _in_quotes(value: object) -> object:
    if isinstance(value, dict | list):
        raise ValueError(message('Put the pattern in quotation marks, as in "{p}"', p="{sample}"))
    return value


class NamingRule(Section):
    """`concentration` and `dilution` hold where the name gives none. `last` closes a sequence."""

    match: Annotated[Name, BeforeValidator(_in_quotes)]
    type: Annotated[Literal[InjectionType, "double_blank"] | None, AnySpelling] = None
    concentration: NonNegativeFloat | None = None
    dilution: PositiveFloat | None = None
    last: bool = False

    @field_validator("match")
    @classmethod
    def _names_columns(cls, pattern: str) -> str:
        if re.search("[{}]", _WILD.sub("", narrow(pattern))):
            raise ValueError(message("A brace is not closed. Put a column's name between two"))
        columns = _columns_in(pattern)
        for column in columns:
            name, colon, _ = column.partition(":")
            if name not in _COLUMNS or (colon and name not in ("concentration", "addition")):
                problem = message('A name cannot fill the column "{column}".', column=column)
                raise ValueError(problem + " " + suggest(column, _COLUMNS))
            if columns.count(column) > 1:
                raise ValueError(message('It fills "{column}" twice. Keep one', column=column))
        return pattern

    @model_validator(mode="after")
    def _has_a_type(self) -> Self:
        if not self.type and "type" not in _columns_in(self.match):
            raise ValueError(message("It gives its runs no `type`. Add one"))
        return self

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """A column takes as much as it can and `*` as little, so an id is never cut short."""
        columns, parts = enumerate(_columns_in(self.match)), list[str]()
        for place, part in enumerate(_WILD.split(narrow(self.match))):
            if not place % 2:
                parts += map(_literally, re.findall(r"\s+|.", part))
            elif part.startswith("*"):
                parts.append("(.*?)")
            else:
                number, column = next(columns)
                text = rf"{NUMBER})\s*" if _is_numeric(column) else ".+)"
                parts.append(f"(?P<column{number}>{text}")
        return re.compile("".join(parts), re.IGNORECASE | re.DOTALL)

    def cells(self, name: str) -> dict[str, str] | None:
        """The row that a run of this name has; None if the pattern does not fit.

        >>> rule = NamingRule(match="*{concentration}ug/mL*", type="qc")
        >>> rule.cells("Check 12.5 µg/ml"), rule.cells("many ug/mL")
        ({'type': 'qc', 'concentration': '12.5 µg/ml'}, None)
        """
        name = narrow(name).strip()
        found = self._pattern.fullmatch(name)
        if not found:
            return None
        fixed = {"concentration": self.concentration, "dilution": self.dilution}
        cells = {"type": str(self.type)}
        cells |= {column: repr(value) for column, value in fixed.items() if value is not None}
        for number, column in enumerate(_columns_in(self.match)):
            group = f"column{number}"
            cells[column] = found[group].strip()
            if _is_numeric(column):
                unit = re.match(rf"(?i)[\s_]*({UNIT})", name[found.end(group) :])
                has_unit = unit and column.startswith(("concentration", "addition"))
                cells[column] = amount_in_name(found[group], unit[1] if unit and has_unit else "")
        return cells

    def passed_over(self, name: str) -> str:
        """What the pattern's stars stand for in a name that it fits.

        >>> NamingRule(match="*BLK*", type="blank").passed_over("Oblkova")
        'O ova'
        """
        found, columns = self._pattern.fullmatch(narrow(name).strip()), self._pattern.groupindex
        texts = enumerate(found.groups() if found else (), 1)
        return " ".join(text for group, text in texts if group not in columns.values())


def amount_in_name(number: str, unit: str) -> str:
    """As a sheet's cell. A file's name cannot hold a slash.

    >>> amount_in_name("0p5", "ngmL"), amount_in_name("2", "ug_kg"), amount_in_name(".5", "")
    ('0.5 ng/mL', '2 ug/kg', '0.5')
    """
    unit = re.sub(r"(?i)^([pnuµμm]?g)[-_/ ]?", r"\1/", unit)
    return f"{re.sub(r'^[.]', '0.', number.lower().replace('p', '.'))} {unit}".strip()


def _columns_in(pattern: str) -> list[str]:
    named = (part[1:-1].partition(":") for part in _WILD.findall(narrow(pattern)) if part[0] == "{")
    return [name.strip().lower() + colon + analyte.strip() for name, colon, analyte in named]


def _is_numeric(column: str) -> bool:
    return column.partition(":")[0] in _NUMERIC


def _literally(sign: str) -> str:
    return r"\s+" if sign.isspace() else "[uµμ]" if sign in "uUµμ" else re.escape(sign)
