"""The numbers of a row: levels, additions, dilutions, and the specimen's mass and volume."""

import re
from collections.abc import Sequence

from pipeline import units
from pipeline.files.decode import fold
from pipeline.files.numbers import is_missing
from pipeline.files.sheet import Row
from pipeline.inputs.injection import EVERY_ANALYTE
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.amounts import (
    converted,
    dilution_in,
    is_number,
    is_unit,
    measures,
    split_amount,
)
from pipeline.inputs.sequence.headings import HOLD_AMOUNTS, split_unit
from pipeline.inputs.sequence.table import Column, Table
from pipeline.inputs.sequence.unused import unlike_references
from pipeline.messages import message

_UNITS = {"mass": "mg", "volume": "mL"}
_UNIT_GOES_WITHOUT_SAYING = {
    words.key(heading) for heading in ("称样量", "称量质量", "样品质量", "定容体积", "初次定容体积")
}
"""The standards' own terms, which they give in mg and mL."""
_FOR_A_CONTENT = {words.key("mass_mg"), *_UNIT_GOES_WITHOUT_SAYING}
_PLAIN_MASSES = {"mass", "weight", "质量", "取样量", *_FOR_A_CONTENT}
"""Beside these, a volume that is the same in every row was typed, and is no data system's default."""


def _term(column: Column) -> str:
    return words.key(split_unit(column.heading)[0] if column.heading != "mass_mg" else "mass_mg")


def _filled(table: Table, row: Row, column: Column) -> str:
    cell = table.take(row, column)
    if cell.startswith("#"):
        table.sheet.complain(
            row,
            message(
                '{heading} holds the spreadsheet error "{cell}". Correct it.',
                heading=column.heading,
                cell=cell,
            ),
        )
    return "" if cell.startswith("#") or is_missing(cell) else cell


def _amount(
    table: Table, row: Row, column: Column, kinds: Sequence[str]
) -> tuple[float | None, str]:
    """A cell's number and its unit: its own, else the one in a `unit` column or in the heading."""
    number, own = split_amount(cell := _filled(table, row, column))
    if own and not is_unit(own) and "/" not in own:
        number, own = cell, ""
    value = table.sheet.number(row, column.place, number) if cell else None
    if not value or own:
        return value, own
    for beside in table.all("unit"):
        unit = table.peek(row, beside)
        if unit and (measures(unit) or "concentration") in kinds:
            if column.unit and converted(1, unit, column.unit) != 1:
                problem = message(
                    'the unit is {unit}, but the heading is "{heading}". Keep one.',
                    unit=unit,
                    heading=column.heading,
                )
                table.sheet.complain(row, problem)
            return value, table.take(row, beside)
    return value, column.unit


class Levels:
    """Reads the nominal levels and standard additions of rows, in the method's unit."""

    def __init__(self, table: Table, method: Method | None) -> None:
        self._table, self._unit = table, method.unit if method else ""
        self._columns = table.by_analyte("concentration")
        self._own = [column for column in self._columns if column.analyte]
        self._filled = {
            column
            for column in self._own
            if table.cells(column, table.rows) or self._strikes_some(column)
        }
        analytes = (*method.analytes, *method.assay_method.analytes) if method else ()
        named = {EVERY_ANALYTE: method.levels} if method else {}
        named |= {analyte.name: analyte.levels for analyte in analytes if analyte.levels}
        self._named = {
            analyte: {fold(name): level for name, level in levels.items()}
            for analyte, levels in named.items()
        }
        self._other_units = [
            unit
            for column in table.all("unit")
            for unit in dict.fromkeys(table.cells(column, table.controls))
            if measures(unit) == "concentration" and converted(1, unit, self._unit) != 1
        ]

    def _strikes_some(self, column: Column) -> bool:
        """A dash in some controls, where others are left empty, is meant; one in all is filler."""
        cells = [row.cells.get(column.place, "") for row in self._table.controls]
        return "" in cells and any(words.is_placeholder(cell) for cell in cells if cell)

    def nominal(self, row: Row) -> tuple[dict[str, float], frozenset[str]]:
        """A row's levels by analyte, and the analytes of which it is not a level."""
        table, kind = self._table, self._table.types[row.number]
        levels, absent = self._by_name(row), set()
        for column in (column for column in self._columns if column.place in row.cells):
            cell = row[column.place]
            struck = column in self._filled and words.is_placeholder(cell)
            if column.analyte and (struck or fold(cell) in words.NOT_A_LEVEL):
                column.used = True
                absent.add(column.analyte)
            elif (value := self._level(row, column)) is not None:
                levels[column.analyte] = value
                if value and kind in ("sample", "blank", "solvent"):
                    question = doubt.LEVEL_ON_SAMPLE if kind == "sample" else doubt.LEVEL_ON_BLANK
                    heading = self._columns[0].heading + (" …" if len(self._columns) > 1 else "")
                    table.doubts.add(question, row.number, column=heading)
        if kind in ("sample", "blank", "solvent"):
            return levels, frozenset()
        levels = levels or self.added(row)
        if not levels and words.split_type(table.text(row, "type"))[1] == "0":
            levels = {EVERY_ANALYTE: 0.0}
        for column in self._own if levels.get(EVERY_ANALYTE) else ():
            if column.analyte not in (*levels, *absent):
                values = {"column": column.heading, "analyte": column.analyte}
                table.doubts.add(doubt.LEVEL_FALLS_BACK, row.number, **values)
        return {name: v for name, v in levels.items() if name not in absent}, frozenset(absent)

    def added(self, row: Row) -> dict[str, float]:
        found = {c.analyte: self._level(row, c) for c in self._table.by_analyte("addition")}
        return {analyte: value for analyte, value in found.items() if value is not None}

    def _by_name(self, row: Row) -> dict[str, float]:
        """From the method's `levels`, by the `level` column or by a type such as `QC-L`."""
        column, kind = self._table.first("level"), self._table.text(row, "type")
        written, with_type = self._table.peek(row, column), words.split_type(kind)[1]
        numbered = with_type.isdecimal() and words.type_of(kind) not in ("calibrator", "standard")
        names = [written] if written else [kind] if numbered else [kind, with_type]
        levels = {
            analyte: known[fold(name)]
            for analyte, known in self._named.items()
            for name in reversed(names)
            if fold(name) in known
        }
        if levels and written:
            self._table.take(row, column)
        return levels

    def _level(self, row: Row, column: Column) -> float | None:
        table = self._table
        value, unit = _amount(table, row, column, ("concentration",))
        if value and value < 0:
            table.sheet.complain(
                row,
                message(
                    "{heading} is {value:g}. It cannot be negative.",
                    heading=column.heading,
                    value=value,
                ),
            )
        if not value or not self._unit:
            return value
        if not unit and self._other_units:
            problem = message(
                "the unit is empty, and other rows are in {unit}. Fill it in.",
                unit=self._other_units[0],
            )
            table.sheet.complain(row, problem)
        level = converted(value, unit or self._unit, self._unit)
        if level is None and table.types[row.number] == "standard" and unit != column.unit:
            table.doubts.add(doubt.STANDARD_IN_OTHER_UNIT, row.number, unit=unit, own=self._unit)
        elif level is None:
            problem = message(
                "the method works in {unit}, and the unit {given} cannot be converted to that. Give "
                "the levels in {unit}.",
                unit=self._unit,
                given=unit,
            )
            if unit == column.unit:
                table.complain(column, problem)
            else:
                table.sheet.complain(row, problem)
            return value
        return level


def dilution(table: Table, row: Row, role: str) -> float:
    """The factor in a row's `dilution` or `extract_dilution`."""
    column = table.first(role)
    cell = _filled(table, row, column) if column else ""
    if not column or not cell:
        return 1.0
    try:
        if column.unit:
            raise ValueError(
                message("is in {unit}. Give the factor, as 10 or 1:10", unit=column.unit)
            )
        factor = dilution_in(cell, lambda text: table.sheet.read(text) or 0)
    except ValueError as error:
        table.sheet.complain(
            row, message("{heading} {error}.", heading=column.heading, error=error)
        )
        return 1.0
    if factor <= 0:
        table.sheet.complain(
            row,
            message(
                "{heading} is {cell}. It must be above zero, or empty.",
                heading=column.heading,
                cell=cell,
            ),
        )
    elif factor < 1 and not cell.startswith(("x", "X", "×", "*")):
        values = {"value": f"{factor:.4g}", "inverse": f"{1 / factor:.4g}"}
        table.doubts.add(doubt.DILUTION_UNDER_ONE, row.number, **values)
    elif fold(cell) in ("1:1", "1:01", "01:01:00"):
        table.doubts.add(doubt.ONE_TO_ONE, row.number)
    return factor


class Specimens:
    """Reads how much was taken: a mass with the volume that it was made up to, or a volume."""

    def __init__(self, table: Table, method: Method | None) -> None:
        self._table = table
        self._on_record: Column | None = None
        self._idle = {
            column
            for column in table.columns
            if column.role in HOLD_AMOUNTS and self._is_idle(column)
        }
        self._masses = [column for column in table.all("mass_mg") if column not in self._idle]
        unweighed = [r for r in table.samples if not any(table.peek(r, c) for c in self._masses)]
        any_weighed = len(unweighed) < len(table.samples)
        typed = any_weighed and _term(self._masses[0]) in _PLAIN_MASSES
        self._columns = {
            role: next((c for c in table.all(role) if typed or c not in self._idle), None)
            for role in ("volume_ml", "final volume", "sample volume")
        }
        if method and units.mg_per_ml(method.unit) and any_weighed and not self._gives_contents():
            self._on_record = self._masses[0]
            unweighed = table.samples
        if final := self._columns["final volume"]:
            rows = unlike_references(table, final, unweighed)
            table.doubts.add(doubt.FINAL_VOLUME, *rows, column=final.heading)

    def _gives_contents(self) -> bool:
        """Whether the masses were made up to a solution, and are not a mere record of the specimen.
        A final volume that the controls have too is that of an extract."""
        table, volume, final = (
            self._table,
            self._columns["volume_ml"],
            self._columns["final volume"],
        )
        return (
            any(_term(c) in _FOR_A_CONTENT for c in (self._masses[0], final) if c)
            or bool(volume and table.cells(volume, table.samples))
            or bool(final and not table.cells(final, table.controls))
        )

    def _is_idle(self, column: Column) -> bool:
        """Data systems give no unit, and fill every row alike: a weight with 0 or 1, a volume with
        that or with what was injected."""
        table = self._table
        if column.unit or not table.cells(column, table.controls):
            return False
        cells = set(table.cells(column, table.rows))
        has_unit = any(
            measures(u) in _UNITS for c in table.all("unit") for u in table.cells(c, table.rows)
        )
        is_default = column.role != "mass_mg" or all(
            re.fullmatch(r"[01]([.,]0*)?", c) for c in cells
        )
        return (
            len(cells) == 1
            and is_default
            and not has_unit
            and is_number(min(cells))
            and not split_amount(min(cells))[1]
        )

    def read(self, row: Row) -> tuple[float | None, float | None]:
        """The row's mass in mg and volume in mL."""
        found: dict[str, float] = {}
        for column in self._masses:  # an amount that was taken may be of either kind
            if measures(column.unit) not in found and (column.unit or not found):
                found = self._quantity(row, column, "mass", "volume") | found
        unused_mass = self._on_record and found.pop("mass", 0)
        for role in ("final volume" if "mass" in found else "sample volume", "volume_ml"):
            if (volume := self._columns[role]) and "volume" not in found:
                found |= self._quantity(row, volume, "volume")
        if self._on_record and unused_mass and self._table.is_sample(row):
            self._table.doubts.add(doubt.MASS_UNUSED, row.number, column=self._on_record.heading)
        return found.get("mass"), found.get("volume")

    def _quantity(self, row: Row, column: Column, *kinds: str) -> dict[str, float]:
        table, was_used = self._table, column.used
        value, unit = _amount(table, row, column, kinds)
        is_sample = table.is_sample(row)
        is_vendors = not unit and words.key(column.heading) not in _UNIT_GOES_WITHOUT_SAYING
        idle = (0, 1) if "mass" in kinds else (0,)
        if value is None or (
            is_vendors and value in idle and (not is_sample or column in self._idle)
        ):
            column.used = was_used
            return {}
        kind = measures(unit) if unit else kinds[0]
        if kind not in kinds:
            table.complain(
                column,
                message(
                    'unit "{unit}" does not fit. Give a {kind}, as in {example}.',
                    unit=unit,
                    kind=message("mass") if kinds[0] == "mass" else message("volume"),
                    example=_UNITS[kinds[0]],
                ),
            )
            return {}
        if value <= 0:
            table.sheet.complain(
                row,
                message(
                    "{heading} is {value:g}. It must be above zero, or empty.",
                    heading=column.heading,
                    value=value,
                ),
            )
        elif is_sample and not unit and (is_vendors or (kind == "mass" and value < 1)):
            table.doubts.add(doubt.NO_UNIT, row.number, column=column.heading, unit=_UNITS[kind])
        return {kind: converted(value, unit or _UNITS[kind], _UNITS[kind]) or value}
