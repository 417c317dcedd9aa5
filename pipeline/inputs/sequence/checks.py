"""What can only be told from a sequence sheet as a whole."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline import units
from pipeline.files.decode import fold
from pipeline.files.sheet import Row, Sheet
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import doubts as doubt
from pipeline.inputs.sequence import words
from pipeline.inputs.sequence.table import Table
from pipeline.messages import message

_LEVELS_OF_A_SERIES, _LEVELS_OF_A_CURVE = 3, 5


def settle_standards(
    injections: list[Injection], table: Table, method: Method | None
) -> list[Injection]:
    """Our `standard` is a working solution. In Sciex's and Waters' lists it is a calibrator, and so
    are `Std 1`, `Std 2`, `Std 3`… at different levels."""
    written = {i.row: words.split_type(i.extra["type"]) for i in injections}
    doubtful = [i for i in injections if fold(written[i.row][0]) in words.AMBIGUOUS_STANDARD]
    if not doubtful or any(injection.type == "calibrator" for injection in injections):
        return injections
    vendors = any(fold(word) in words.VENDOR_SAMPLE_TYPES for word, _ in written.values())
    mode = method.quantitation.mode if method else None
    numbered = [i for i in doubtful if written[i.row][1] and mode != "single_point"]
    for series in (numbered, doubtful if vendors else []):
        if _count_levels(series) >= _LEVELS_OF_A_SERIES:
            rows = {injection.row for injection in series}
            return [replace(i, type="calibrator") if i.row in rows else i for i in injections]
    too_short = _LEVELS_OF_A_SERIES <= _count_levels(doubtful) < _LEVELS_OF_A_CURVE
    if vendors or (too_short and mode == "curve"):
        _complain(
            table.sheet,
            doubtful[0],
            message(
                'type "{word}" could mean a calibrator or a working solution, and the sheet does not '
                'settle it. Write "calibrator" or "working solution".',
                word=doubtful[0].extra["type"],
            ),
        )
    return injections


def _count_levels(injections: Sequence[Injection]) -> int:
    return len({tuple(sorted(i.levels.items())) for i in injections if i.levels})


def settle_matrices(injections: Sequence[Injection]) -> list[Injection]:
    """One spelling for each matrix and curve. Heart blood and blank blood are the calibrators'
    blood, unless the calibrators themselves are of several bloods. A solvent is no matrix."""
    by_authority = sorted(injections, key=lambda i: i.type not in ("calibrator", "spike"))
    matrices = {fold(i.matrix): i.matrix for i in reversed(by_authority)}
    curves = {fold(i.curve): i.curve for i in reversed(by_authority)}
    calibrated = defaultdict(set)
    for injection in injections:
        if injection.type in ("calibrator", "spike"):
            calibrated[words.matrix_of(injection.matrix)].add(matrices[fold(injection.matrix)])
    for folded, spelling in matrices.items():
        kind = words.matrix_of(spelling)
        if kind == words.SOLVENT:
            matrices[folded] = ""
        elif kind and len(calibrated[kind]) == 1:
            (matrices[folded],) = calibrated[kind]
    return [
        replace(i, matrix=matrices[fold(i.matrix)], curve=curves[fold(i.curve)]) for i in injections
    ]


def check_sequence(injections: Sequence[Injection], table: Table, method: Method | None) -> None:
    sheet = table.sheet
    first_row: dict[str, int] = {}
    for injection in injections:
        first = first_row.setdefault(injection.file.casefold(), injection.row)
        if first != injection.row:
            problem = message(
                '"{file}" is in row {first} too. One run is one injection: remove one.',
                file=injection.file,
                first=first,
            )
            _complain(sheet, injection, problem)
        faulty = any(p.startswith(f"{sheet.name}, row {injection.row}:") for p in sheet.problems)
        named_level = method is None and "level" in injection.extra
        if injection.type in ("calibrator", "qc") and not (
            injection.levels or injection.absent or injection.exclusions or faulty or named_level
        ):
            _complain(sheet, injection, _no_level(injection))
    by_sample = defaultdict(list)
    for injection in injections:
        if injection.type == "sample":
            by_sample[injection.sample, injection.purpose].append(injection)
    for rows in by_sample.values():
        _question_gaps(rows, table)
        if method and units.mg_per_ml(method.unit) and any(row.mass_mg for row in rows):
            _check_weighings(rows, sheet)


def _question_gaps(rows: Sequence[Injection], table: Table) -> None:
    """What was merged over a sample's rows is left in the first of them only."""
    for role in ("dilution", "extract_dilution"):
        column, diluted = table.first(role), {i.aliquot for i in rows if getattr(i, role) != 1}
        for above, below in pairwise(rows) if column else ():
            empty = column and not table.row(below)[column.place]
            if empty and getattr(above, role) != 1 and below.aliquot not in diluted:
                table.doubts.add(doubt.DILUTION_MISSING, below.row)
    for amount in ("mass_mg", "volume_ml"):
        lacking = [row.row for row in rows if getattr(row, amount) is None]
        if len(lacking) < len(rows):
            table.doubts.add(doubt.AMOUNT_MISSING, *lacking, name=rows[0].sample)


def _no_level(injection: Injection) -> str:
    level = injection.extra.get("level")
    cure = (
        message(', or give level "{level}" its value under `levels` in the method', level=level)
        if level
        else ""
    )
    return message(
        "this {type} has no concentration. Fill in a `concentration` column{cure}.",
        type=injection.type,
        cure=cure,
    )


def _check_weighings(rows: Sequence[Injection], sheet: Sheet) -> None:
    weighings: dict[str, Injection] = {}
    for row in rows:
        first = weighings.setdefault(row.aliquot, row)
        if row.mass_mg is None or row.volume_ml is None:
            _complain(sheet, row, message("a content needs mass_mg and volume_ml. Fill in both."))
        elif first.mass_mg and (first.mass_mg, first.volume_ml) != (row.mass_mg, row.volume_ml):
            problem = message(
                "row {row} is the same aliquot, with another mass or volume. Give each weighing its "
                "own `aliquot`.",
                row=first.row,
            )
            _complain(sheet, row, problem)


def _complain(sheet: Sheet, injection: Injection, problem: str) -> None:
    sheet.complain(Row(injection.row, {}), problem)
