"""Read the sequence sheet."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import get_args

from pipeline import units
from pipeline.errors import InputError, suggest
from pipeline.files.decode import fold
from pipeline.files.sheet import Row, Sheet, by_aliases, read_sheet, unit_of, without_unit
from pipeline.inputs import sequence_words as words
from pipeline.inputs.injection import EVERY_ANALYTE, Injection, InjectionType, Purpose, stem
from pipeline.inputs.method import Method
from pipeline.inputs.sequence_checks import check_sequence, settle_standards

_by_name = by_aliases(words.COLUMNS)
_CHANGES_A_RESULT = (
    "concentration",
    "dilution",
    "aliquot",
    "mass_mg",
    "volume_ml",
    "exclude",
    "sample",
)


def read_sequence(path: Path, method: Method | None) -> tuple[Injection, ...]:
    """The injections, in order. With no `method`, the faults that need none are still reported."""
    sheet = read_sheet(path, _name_columns, ("file", "type"))
    if not sheet.rows:
        raise InputError(
            f"{sheet.name}: there are no rows under the header. Add one per injection."
        )
    reader = _RowReader(sheet, method)
    injections = [injection for row in sheet.rows if (injection := reader.read(row))]
    injections = settle_standards(injections, sheet, method)
    check_sequence(injections, sheet, method)
    sheet.raise_problems()
    return tuple(injections)


def _name_columns(headings: Sequence[str]) -> list[str]:
    """Our names, and `concentration:<analyte>` however it is spelt."""
    names = []
    for heading in headings:
        parts = re.fullmatch(r"([^:(]+?)\s*(?::\s*(.+)|\((.+)\))", heading)
        kind = _by_name([parts[1]])[0] if parts else ""
        analyte = parts and (parts[2] or ("" if units.is_concentration(parts[3]) else parts[3]))
        names.append(
            f"{kind}:{analyte}" if kind in ("concentration", "exclude") and analyte else ""
        )
    plain = _by_name(["" if name else h for name, h in zip(names, headings, strict=True)])
    return [name or other for name, other in zip(names, plain, strict=True)]


class _RowReader:
    """Works out once what the header says, and then turns rows into injections."""

    def __init__(self, sheet: Sheet, method: Method | None) -> None:
        self.sheet, self.method = sheet, method
        self.levels = self._by_analyte("concentration")
        self.exclusions = self._by_analyte("exclude")
        self.scales = {column: self._level_scale(column) for column in self.levels}
        self.scales["mass_mg"] = self._scale("mass_mg", units.milligrams)
        self.scales["volume_ml"] = self._scale("volume_ml", units.millilitres)
        self.scales["dilution"] = 1.0
        sheet.expect_numbers(self.scales)
        self.name_columns = ["sample", *filter(self._tells_apart, ("sample id", "sample name"))]
        self.uses = Counter(row["file"] for row in sheet.rows)
        self._refuse_misspelt_headings()

    def read(self, row: Row) -> Injection | None:
        kind = words.TYPES.get(fold(row["type"]))
        if not row["file"]:
            self.sheet.complain(row, "the file is empty. Name the run, or delete the row.")
        if kind is None:
            found = f'type "{row["type"]}" is unknown' if row["type"] else "the type is empty"
            self.sheet.complain(row, f"{found}. {suggest(row['type'], get_args(InjectionType))}")
        file = row["file"]
        suffix = Path(file).suffix.lower()
        if self.uses[file] > 1 and row["sample name"] and suffix in ("", ".wiff", ".wiff2"):
            file += f"{'' if suffix else '.wiff'}#{row['sample name']}"  # a whole batch in one file
        injection = Injection(
            file=file,
            type=kind or "sample",
            sample=next(filter(None, (row[column] for column in self.name_columns)), stem(file)),
            aliquot=row["aliquot"].removesuffix(".0") or "1",
            levels=self._levels(row),
            dilution=self._positive(row, "dilution") or 1.0,
            mass_mg=self._positive(row, "mass_mg"),
            volume_ml=self._positive(row, "volume_ml"),
            purpose=self._purpose(row),
            exclusions=self._exclusions(row),
            extra={name: cell for name, cell in row.cells.items() if name not in self.scales},
            row=row.number,
        )
        return injection if kind and file else None

    def _complain(self, column: str, problem: str) -> None:
        self.sheet.problems.append(
            f'{self.sheet.name}, column "{self.sheet.headings[column]}": {problem}'
        )

    def _by_analyte(self, kind: str) -> dict[str, str]:
        """The columns of one kind, each with the analyte that it is about."""
        columns = {kind: EVERY_ANALYTE} if kind in self.sheet.headings else {}
        compounds = (
            (*self.method.compounds, *self.method.assay_method.compounds) if self.method else ()
        )
        known = {fold(name): c.name for c in compounds for name in (c.name_zh or c.name, c.name)}
        for column in self.sheet.headings:
            if column.startswith(f"{kind}:"):
                written = column.removeprefix(f"{kind}:")
                bare = without_unit(written) if units.is_concentration(unit_of(written)) else ""
                name = known.get(fold(written)) or known.get(bare)
                if name is None and self.method:
                    cure = suggest(written, known.values())
                    self._complain(column, f'the method has no analyte "{written}". {cure}')
                elif name in columns.values():
                    self._complain(column, f"another column is about {name} too. Keep one.")
                columns[column] = name or written
        return columns

    def _level_scale(self, column: str) -> float:
        unit = unit_of(self.sheet.headings[column])
        if (
            not self.method
            or not units.is_concentration(unit)
            or units.same(unit, self.method.unit)
        ):
            return 1.0
        self._complain(
            column, f"the method works in {self.method.unit}. Give the levels in that unit."
        )
        return 1.0

    def _scale(self, column: str, convert: Callable[[str], float | None]) -> float:
        unit = unit_of(self.sheet.headings.get(column, ""))
        scale = convert(unit) if unit else 1.0
        if scale is None:
            self._complain(column, f'unit "{unit}" does not fit. Head the column {column}.')
        return scale or 1.0

    def _tells_apart(self, column: str) -> bool:
        """Xcalibur fills Sample ID with one value for every row, blanks and standards included."""
        rows = self.sheet.rows
        return len({row[column] for row in rows}) > 1 or len({row["type"] for row in rows}) == 1

    def _refuse_misspelt_headings(self) -> None:
        for column in self.sheet.headings:
            if column in words.COLUMNS or column in self.levels or column in self.exclusions:
                continue
            word, colon, _ = column.partition(":")
            absent = [
                name for name in _CHANGES_A_RESULT if colon or name not in self.sheet.headings
            ]
            for near in get_close_matches(word, absent, n=1, cutoff=0.84):
                self._complain(
                    column, f'it would be ignored. Did you mean "{near}"? If not, rename it.'
                )

    def _number(self, row: Row, column: str, unit: str = "") -> float | None:
        text = row[column]
        if text.startswith("#"):
            self.sheet.complain(row, f'{column} holds the spreadsheet error "{text}". Correct it.')
        typed = re.fullmatch(r"(.*\d)\s*([^\d\s.,].*)", text)
        if typed and any(units.same(typed[2], allowed) for allowed in unit.split()):
            text = typed[1]
        value = self.sheet.number(row, column, text)
        return None if value is None else value * self.scales[column]

    def _positive(self, row: Row, column: str) -> float | None:
        unit = {"dilution": "x × 倍", "mass_mg": "mg", "volume_ml": "ml"}[column]
        value = self._number(row, column, unit if self.scales[column] == 1 else "")
        if value is not None and value <= 0:
            self.sheet.complain(row, f"{column} is {row[column]}. It must be above zero, or empty.")
        return value

    def _levels(self, row: Row) -> dict[str, float]:
        levels: dict[str, float] = {}
        if self.method and row["level"]:
            tables = {
                a.name: a.levels
                for a in (*self.method.analytes, *self.method.assay_method.analytes)
                if a.levels
            }
            for name, table in ({EVERY_ANALYTE: self.method.levels} | tables).items():
                by_name = {fold(key): level for key, level in table.items()}
                if fold(row["level"]) in by_name:
                    levels[name] = by_name[fold(row["level"])]
        for column, analyte in self.levels.items():
            value = self._number(row, column, self.method.unit if self.method else "")
            if value is not None and value < 0:
                self.sheet.complain(row, f"{column} is {row[column]}. It cannot be negative.")
            if value is not None:
                levels[analyte] = value
        return levels

    def _purpose(self, row: Row) -> Purpose:
        """On one instrument the column has no meaning, and may be the laboratory's own."""
        if not (self.method and self.method.assay and row["purpose"]):
            return "identification"
        purpose = words.PURPOSES.get(fold(row["purpose"]))
        if purpose is None:
            cure = suggest(row["purpose"], get_args(Purpose))
            self.sheet.complain(row, f'purpose "{row["purpose"]}" is unknown. {cure}')
        return purpose or "identification"

    def _exclusions(self, row: Row) -> dict[str, str]:
        exclusions = {}
        for column, analyte in self.exclusions.items():
            word = fold(row[column])
            if word in ("1", "x", "y", "yes", "true", "是", "√"):
                self.sheet.complain(
                    row, f'{column} is "{row[column]}". Write the reason in its place.'
                )
            elif word not in ("", "0", "-", "n", "no", "false", "否", "n/a", "na"):
                exclusions[analyte] = row[column]
        return exclusions
