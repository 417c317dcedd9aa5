"""Read the sequence sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import get_args

from pipeline.errors import suggest
from pipeline.files.decode import fold
from pipeline.files.grid import Grid, read_grids
from pipeline.files.sheet import Row
from pipeline.files.stamps import has_clock, readings_of, settle
from pipeline.inputs.injection import Injection, InjectionType, Purpose
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.checks import check_sequence, settle_matrices, settle_standards
from pipeline.inputs.sequence.headings import REPORT_ROLES, STUDY_ROLES
from pipeline.inputs.sequence.ids import id_columns, restore_merged_cells
from pipeline.inputs.sequence.quantities import Levels, Specimens, dilution
from pipeline.inputs.sequence.samples import name_samples
from pipeline.inputs.sequence.table import Column, Table, read_table
from pipeline.inputs.sequence.unused import check_leftovers
from pipeline.messages import message
from pipeline.text import Text


@dataclass(frozen=True, slots=True)
class SequenceSheet:
    """The injections in order, the headings that nothing was taken from, and the open questions."""

    injections: tuple[Injection, ...]
    unused_columns: tuple[str, ...] = ()
    doubts: tuple[Text, ...] = ()


def read_sequence(path: Path, method: Method | None) -> SequenceSheet:
    """With no `method`, the faults that need none are still reported."""
    return sequence_from(read_grids(path), method)


def sequence_from(grids: Sequence[Grid], method: Method | None) -> SequenceSheet:
    table = read_table(grids, method)
    columns = id_columns(table)
    restore_merged_cells(table, columns.names)
    reader = _RowReader(table, method)
    injections = [injection for row in table.rows if (injection := reader.read(row))]
    injections = settle_standards(injections, table, method)
    injections = settle_matrices(name_samples(table, injections, columns))
    check_sequence(injections, table, method)
    unused = check_leftovers(table, method)
    table.sheet.raise_problems()
    doubts = table.doubts.worded()
    samples = {row.number for row in table.samples}
    # What stands outside the table may be about any sample.
    about = {d: rows if rows & table.types.keys() else samples for d, rows in doubts.items()}
    injections = [
        replace(injection, doubts=tuple(d for d, rows in about.items() if injection.row in rows))
        for injection in injections
    ]
    return SequenceSheet(tuple(injections), unused, tuple(doubts))


class _RowReader:
    """Works out once what the table as a whole says, and then turns rows into injections."""

    def __init__(self, table: Table, method: Method | None) -> None:
        self.table, self.method = table, method
        self.levels, self.specimens = Levels(table, method), Specimens(table, method)
        self.uses = Counter(table.text(row, "file") for row in table.rows)
        self.times, self.instrument = _acquired(table), _instrument(table, method)
        self.extra = {c.heading.casefold(): c for c in reversed(table.all("")) if c.heading}
        self.extra |= {
            role: column
            for role in ("type", "level", "matrix", "specimen kind", *REPORT_ROLES, *STUDY_ROLES)
            if (column := table.first(role))
        }

    def read(self, row: Row) -> Injection | None:
        """The injection, but for its sample, which `name_samples` settles."""
        table = self.table
        file, written, kind = self._file(row), table.text(row, "type"), table.types[row.number]
        if kind is None:
            table.sheet.complain(row, _no_type(row, written))
        levels, absent = self.levels.nominal(row)
        for role in REPORT_ROLES:
            table.text(row, role)
        mass, volume = self.specimens.read(row)
        injection = Injection(
            file=file,
            type=kind or "sample",
            sample="",
            aliquot=table.text(row, "aliquot").removesuffix(".0") or "1",
            levels=levels,
            dilution=dilution(table, row, "dilution"),
            mass_mg=mass,
            volume_ml=volume,
            purpose=self._purpose(row),
            exclusions=self._exclusions(row),
            extra={
                name: str(cell) for name, c in self.extra.items() if (cell := table.peek(row, c))
            },
            row=row.number,
            matrix=table.text(row, "matrix"),
            curve=table.text(row, "curve"),
            extract_dilution=dilution(table, row, "extract_dilution"),
            additions=self.levels.added(row) if kind == "sample" else {},
            double_blank=words.is_double_blank(written),
            absent=absent,
            acquired=self.times.get(row.number),
            instrument=str(table.take(row, self.instrument)),
        )
        return injection if kind and file else None

    def _file(self, row: Row) -> str:
        file = self.table.text(row, "file")
        if not file:
            self.table.sheet.complain(
                row, message("the file is empty. Name the run, or delete the row.")
            )
        suffix = Path(file).suffix.lower()
        is_batch = file and self.uses[file] > 1 and suffix in ("", ".wiff", ".wiff2")
        if is_batch and (name := self.table.text(row, "sample name")):
            return f"{file}{'' if suffix else '.wiff'}#{name}"  # a whole batch in one file
        return file

    def _purpose(self, row: Row) -> Purpose:
        """On one instrument the column has no meaning, and may be the laboratory's own."""
        written = self.table.text(row, "purpose") if self.method and self.method.assay else ""
        purpose = words.meaning_of(written, words.PURPOSES)
        if written and purpose is None:
            cure = suggest(written, get_args(Purpose))
            self.table.sheet.complain(
                row, message('purpose "{written}" is unknown. {cure}', written=written, cure=cure)
            )
        return purpose or "identification"

    def _exclusions(self, row: Row) -> dict[str, str]:
        exclusions = {}
        for analyte in dict.fromkeys(column.analyte for column in self.table.all("exclude")):
            # A form may have both "excluded?" and "reason".
            said = {
                c: self.table.take(row, c)
                for c in self.table.all("exclude")
                if c.analyte == analyte
            }
            said = {
                c: cell for c, cell in said.items() if fold(cell) not in ("", *words.NOT_EXCLUDED)
            }
            reasons = [str(cell) for cell in said.values() if fold(cell) not in words.YES]
            if reasons:
                exclusions[analyte] = "; ".join(reasons)
            for column, cell in () if reasons else said.items():
                problem = message(
                    '{heading} is "{cell}". Write the reason in its place.',
                    heading=column.heading,
                    cell=cell,
                )
                self.table.sheet.complain(row, problem)
        return exclusions


def _no_type(row: Row, written: str) -> str:
    cure = suggest(written, get_args(InjectionType))
    if len(row.cells) == 1:
        cure += " " + message('If the row is a remark, begin it with "Note:".')
    if written:
        return message('type "{written}" is unknown. {cure}', written=written, cure=cure)
    return message("the type is empty. {cure}", cure=cure)


def _instrument(table: Table, method: Method | None) -> Column | None:
    """For a method with two instruments, a column headed only so says what each run is for."""
    plain = [c for c in table.all("purpose") if re.search("(?i)instrument|仪器", c.heading)]
    one = plain if method and not method.assay else []
    return next(iter([*table.all("instrument name"), *one]), None)


def _acquired(table: Table) -> dict[int, datetime | None]:
    """By row. The date may stand in a column of its own."""
    clock, date = table.first("acquired"), table.first("acquired date")
    column = clock or date
    if column is None:
        return {}
    texts = {row.number: text for row in table.rows if (text := table.peek(row, column))}
    day = (date or table.first("day")) if clock else None
    undated = [
        row for row in table.rows if row.number in texts and not readings_of(texts[row.number])
    ]
    texts |= {row.number: f"{table.peek(row, day)} {texts[row.number]}" for row in undated}
    if any(map(has_clock, texts.values())):  # beside those, a midnight would pass for the earliest
        stamps = [readings_of(text) if has_clock(text) else () for text in texts.values()]
    else:
        stamps = [readings_of(text) for text in texts.values()]
    times = dict(zip(texts, settle(stamps), strict=True))
    column.used = any(times.values())
    if day and any(times[row.number] for row in undated):
        day.used = True
    if column.used:
        unread = [number for number, time in times.items() if time is None]
        table.doubts.add(doubt.NOT_A_TIME, *unread, column=column.heading)
    return times
