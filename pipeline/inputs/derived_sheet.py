"""The sheet of a batch that has none, from its runs' headers and the method's `naming`.

The rows go through the reader of a typed sheet, and so through all of its checks.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.files.decode import fold
from pipeline.files.grid import Grid
from pipeline.inputs.folder_runs import FolderRun, runs_in, stray_runs
from pipeline.inputs.injection import Injection, stem
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import SequenceSheet, words
from pipeline.inputs.sequence.doubts import Doubts
from pipeline.inputs.sequence.rows import sequence_from
from pipeline.messages import joined, message
from pipeline.text import Text

DERIVED_SHEET = "sequence_derived.csv"
_RUN_NAME = "note: name in the run"
_FIRST_ROW = 2

_NO_TIME = Text(
    "the run does not say when it was acquired, so its place in the sequence is only that of its "
    "file's name. Give the order of injection in a sheet.",
    "数据文件未记录采集时间，其进样顺序仅按文件名排列。请用序列表给出进样顺序。",
)
_SAME_TIME = Text(
    "these runs state the same time of acquisition, so their order is only that of their files' "
    "names. If one is a copy of another, remove it; otherwise give the order in a sheet.",
    "这些数据文件的采集时间相同，其进样顺序仅按文件名排列。若为同一次进样的副本请删除其一，否则请用序列表给出进样顺序。",
)
_SEVERAL_VIALS = Text(
    'these runs count as repeat injections of "{name}", but came from different vials. If they are '
    "different aliquots or specimens, say so in their names or in a sheet.",
    "这些进样被视为“{name}”的重复进样，但取自不同的样品瓶。若为不同的平行样或检材，请在样品名称或序列表中注明。",
)
_OTHER_TYPE = Text(
    'the run\'s header calls it "{word}", and `naming` made it a case sample. Correct the patterns.',
    "数据文件头中的样品类型为“{word}”，而 `naming` 将其定为检材。请更正命名规则。",
)
_DILUTION_UNREAD = Text(
    "the run's header states a dilution that toxpeak cannot read, and 1 was used. Give it in "
    "`naming` or in a sheet.",
    "数据文件头中记有稀释倍数，但 toxpeak 无法读取，已按 1 处理。请在 `naming` 或序列表中给出。",
)
_OTHER_DILUTION = Text(
    "the run's header gives a dilution of {factor}, and the one from `naming` was used. Correct one.",
    "数据文件头中的稀释倍数为 {factor}，实际采用的是 `naming` 给出的值。请更正其中之一。",
)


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
    fitted = [_cells(run, method) for run in runs]
    if unfit := [run for run, cells in zip(runs, fitted, strict=True) if not cells]:
        raise InputError(*map(_no_pattern, unfit))
    _name_by_file(runs, fitted)
    columns = list(dict.fromkeys(column for cells in fitted for column in cells))
    rows = [[cells.get(column, "") for column in columns] for cells in fitted]
    try:
        sheet = sequence_from([Grid(DERIVED_SHEET, [columns, *rows])], method)
    except InputError as error:
        raise InputError(*error.problems, *_rows_named(str(error), runs)) from None
    by_row = dict(enumerate(runs, _FIRST_ROW))
    doubts = _doubts(sheet.injections, by_row).worded()
    injections = tuple(
        replace(
            row,
            acquired=by_row[row.row].acquired,
            extra={**row.extra, _RUN_NAME: by_row[row.row].name},
            doubts=(*row.doubts, *(doubt for doubt, about in doubts.items() if row.row in about)),
        )
        for row in sheet.injections
    )
    return SequenceSheet(injections, sheet.unused_columns, (*sheet.doubts, *doubts))


def _cells(run: FolderRun, method: Method) -> dict[str, str]:
    """By the first pattern that fits. The header fills in a dilution and a level that it leaves."""
    cells = next(filter(None, (rule.cells(run.name) for rule in method.naming or ())), None)
    if cells is None:
        return {}
    if cells["type"] in ("sample", "qc") and run.header.dilution not in (None, 1):
        cells.setdefault("dilution", repr(run.header.dilution))
    has_level = any(column.startswith(("concentration", "level")) for column in cells)
    if cells["type"] in ("calibrator", "qc") and run.header.level and not has_level:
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


def _doubts(injections: Sequence[Injection], runs: dict[int, FolderRun]) -> Doubts:
    doubts, repeats = Doubts(DERIVED_SHEET), defaultdict(list)
    doubts.add(_NO_TIME, *(number for number, run in runs.items() if not run.acquired))
    times = Counter(run.acquired for run in runs.values() if run.acquired)
    doubts.add(
        _SAME_TIME, *(n for n, run in runs.items() if run.acquired and times[run.acquired] > 1)
    )
    for row in (row for row in injections if row.type in ("sample", "qc")):
        if runs[row.row].header.dilution_unread and row.dilution * row.extract_dilution == 1:
            doubts.add(_DILUTION_UNREAD, row.row)
    for row in (row for row in injections if row.type == "sample"):
        header = runs[row.row].header
        repeats[row.sample, row.aliquot, row.purpose].append(row.row)
        if words.type_of(header.sample_type) not in (None, "sample"):
            doubts.add(_OTHER_TYPE, row.row, word=header.sample_type)
        if header.dilution not in (None, 1, row.dilution * row.extract_dilution):
            doubts.add(_OTHER_DILUTION, row.row, factor=f"{header.dilution:g}")
    for (name, *_), numbers in repeats.items():
        group = [runs[number] for number in numbers]
        if may_be_several_specimens(name, group):
            raise InputError(
                message(
                    '{files}: `naming` makes the one sample "{name}" of these runs, but they may '
                    "be of different specimens. Give the batch a sheet; `toxpeak init` drafts one.",
                    files=joined([run.file for run in group], ", "),
                    name=name,
                )
            )
        if len({run.header.vial for run in group} - {""}) > 1:
            doubts.add(_SEVERAL_VIALS, *numbers, name=name)
    return doubts


def may_be_several_specimens(name: str, runs: Sequence[FolderRun]) -> bool:
    """Whether runs of one name have a name that is nobody's, or ids of their own. One vial holds
    one specimen, whatever they are called."""
    vials = {run.header.vial for run in runs}
    if len(runs) < 2 or (len(vials) == 1 and vials != {""}):
        return False
    ids = {fold(run.header.sample_id) for run in runs} - {""}
    return (
        len(ids) > 1
        or bool(words.type_of(name) and not words.split_type(name)[1])
        or bool(words.matrix_of(name))
    )


def holds_closing_injection(folder: Path, method: Method) -> bool | None:
    """Whether the latest run is one that `naming` marks as `last`. None if it marks none."""
    rules = method.naming or ()
    if not any(rule.last for rule in rules):
        return None
    runs = runs_in(folder)
    latest = [run for run in runs if run.acquired][-1:] or runs[-1:]
    return any(next((r.last for r in rules if r.cells(run.name)), False) for run in latest)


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
        **{"file": row.file, "type": row.type, "sample": row.sample, "aliquot": row.aliquot},
        **amounts,
        "dilution": row.dilution,
        "extract_dilution": row.extract_dilution if row.extract_dilution != 1 else None,
        "purpose": row.purpose if row.purpose != "identification" else None,
        **{column: getattr(row, column) for column in same},
        "acquired": row.acquired and row.acquired.isoformat(" "),
        **{column: cell for column, cell in row.extra.items() if column != "type"},
    }
