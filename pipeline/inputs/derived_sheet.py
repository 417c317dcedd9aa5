"""The sheet of a batch that has none, from its runs' headers and the method's `naming`.

The rows go through the reader of a typed sheet, and so through all of its checks.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.files.decode import fold
from pipeline.files.grid import Grid
from pipeline.files.headers.record import stamp
from pipeline.inputs.folder_runs import FolderRun, in_order, runs_in, stray_runs
from pipeline.inputs.injection import Injection, stem
from pipeline.inputs.method import Method
from pipeline.inputs.naming import NamingRule
from pipeline.inputs.naming_doubts import NamedRun, question_naming
from pipeline.inputs.sequence import SequenceSheet, words
from pipeline.inputs.sequence.doubts import Doubts
from pipeline.inputs.sequence.rows import sequence_from
from pipeline.messages import message

DERIVED_SHEET = "sequence_derived.csv"
_RUN_NAME = "note: name in the run"
_FIRST_ROW = 2


def derive_sheet(folder: Path, method: Method) -> SequenceSheet:
    runs = runs_in(folder)
    if strays := stray_runs(folder, runs):
        raise InputError(*strays)
    if not runs:
        raise InputError(
            message(
                "{folder}: there is neither a sheet nor a run. Copy the runs there, or name a "
                "sheet with --sequence.",
                folder=folder,
            )
        )
    runs = in_order([_dated_by_name(run, method) for run in runs])
    rules = [rule for run in runs if (rule := _rule_for(run, method))]
    if len(rules) < len(runs):
        raise InputError(*(_no_pattern(run) for run in runs if not _rule_for(run, method)))
    fitted = [_cells(run, rule) for run, rule in zip(runs, rules, strict=True)]
    _name_by_file(runs, fitted)
    columns = list(dict.fromkeys(column for cells in fitted for column in cells))
    rows = [[cells.get(column, "") for column in columns] for cells in fitted]
    try:
        sheet = sequence_from([Grid(DERIVED_SHEET, [columns, *rows])], method)
    except InputError as error:
        raise InputError(*error.problems, *_rows_named(str(error), runs)) from None
    named = []
    for row in sheet.injections:
        run, rule = runs[row.row - _FIRST_ROW], rules[row.row - _FIRST_ROW]
        extra = {**row.extra, _RUN_NAME: run.name}
        row = replace(row, acquired=run.acquired, extra=extra)
        named.append(NamedRun(run, row, rule.passed_over(run.name)))
    question_naming(asked := Doubts(DERIVED_SHEET), named, method)
    doubts = asked.worded()
    injections = tuple(
        replace(row, doubts=(*row.doubts, *(d for d, about in doubts.items() if row.row in about)))
        for row in (one.row for one in named)
    )
    return SequenceSheet(injections, sheet.unused_columns, (*sheet.doubts, *doubts))


def _rule_for(run: FolderRun, method: Method) -> NamingRule | None:
    return next((rule for rule in method.naming or () if rule.cells(run.name)), None)


def _dated_by_name(run: FolderRun, method: Method) -> FolderRun:
    rule = None if run.header.acquired else _rule_for(run, method)
    written = (rule.cells(run.name) or {}).get("acquired") if rule else None
    return replace(run, header=replace(run.header, acquired=stamp(written))) if written else run


def _cells(run: FolderRun, rule: NamingRule) -> dict[str, str]:
    """The header fills in a dilution and a level that the pattern leaves."""
    cells = rule.cells(run.name) or {}
    kind = words.type_of(cells["type"])
    if kind in ("sample", "qc") and run.header.dilution not in (None, 1):
        cells.setdefault("dilution", repr(run.header.dilution))
    has_level = any(column.startswith(("concentration", "level")) for column in cells)
    if kind in ("calibrator", "qc") and run.header.level and not has_level:
        cells["level"] = run.header.level
    return cells | {"file": run.file}


def _no_pattern(run: FolderRun) -> str:
    return message(
        '{file}: no pattern under `naming` fits its name, "{name}". Add a pattern to the method, '
        "or move the run out of the batch.",
        file=run.file,
        name=run.name,
    )


def _name_by_file(runs: Sequence[FolderRun], rows: Sequence[dict[str, str]]) -> None:
    """Where the pattern names no sample, each run is a sample of its own."""
    names = [row.get("sample") or stem(run.file) for run, row in zip(runs, rows, strict=True)]
    uses = Counter(map(fold, names))
    for run, row, name in zip(runs, rows, names, strict=True):
        row.setdefault("sample", name if uses[fold(name)] == 1 else run.file)


def _rows_named(problems: str, runs: Sequence[FolderRun]) -> Iterator[str]:
    """The sheet that the problems speak of was never written."""
    for number in sorted({int(number) for number in re.findall(r"\brow (\d+)", problems)}):
        for run in runs[number - _FIRST_ROW :][:1] if number >= _FIRST_ROW else ():
            yield message(
                'Row {row} is what `naming` made of {file}, "{name}". Correct the pattern.',
                row=number,
                file=run.file,
                name=run.name,
            )


def holds_closing_injection(folder: Path, method: Method) -> bool | None:
    """Whether the latest run is one that `naming` marks as `last`. None if it marks none."""
    if not any(rule.last for rule in method.naming or ()):
        return None
    runs = runs_in(folder)
    latest = [run for run in runs if run.acquired][-1:] or runs[-1:]
    return any(rule.last for run in latest if (rule := _rule_for(run, method)))


def write_sheet(path: Path, injections: Sequence[Injection]) -> None:
    """A sheet that reads as these rows again."""
    rows = [_written(injection) for injection in injections]
    filled = dict.fromkeys(c for row in rows for c, cell in row.items() if cell not in (None, ""))
    columns = sorted(filled, key=lambda column: (column == _RUN_NAME, column == "acquired"))
    write_table(path, columns, ([row.get(column) for column in columns] for row in rows))


def _written(row: Injection) -> dict[str, object]:
    amounts = {
        f"{column}:{analyte}".removesuffix(":"): value
        for column, values in (("concentration", row.levels), ("addition", row.additions))
        for analyte, value in values.items()
    }
    same = ("case_number", "client", "matrix", "curve", "mass_mg", "volume_ml")
    return {
        **{"file": row.file, "type": "double_blank" if row.double_blank else row.type},
        **{"sample": row.sample, "aliquot": row.aliquot},
        **amounts,
        "dilution": row.dilution,
        "extract_dilution": row.extract_dilution if row.extract_dilution != 1 else None,
        "purpose": row.purpose if row.purpose != "identification" else None,
        **{column: getattr(row, column) for column in same},
        "acquired": row.acquired and row.acquired.isoformat(" "),
        **{column: cell for column, cell in row.extra.items() if column != "type"},
    }
