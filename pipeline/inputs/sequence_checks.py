"""What can only be told from a sequence sheet as a whole."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline import units
from pipeline.files.decode import fold
from pipeline.files.sheet import Row, Sheet
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.sequence_words import AMBIGUOUS_STANDARD, VENDOR_SAMPLE_TYPES

_LEVELS_OF_A_CURVE = 3


def settle_standards(
    injections: list[Injection], sheet: Sheet, method: Method | None
) -> list[Injection]:
    """Our `standard` is a working solution; in Sciex's and Waters' lists it is a calibrator."""
    doubtful = [i for i in injections if fold(i.extra["type"]) in AMBIGUOUS_STANDARD]
    if not doubtful or any(injection.type == "calibrator" for injection in injections):
        return injections
    vendors = any(fold(injection.extra["type"]) in VENDOR_SAMPLE_TYPES for injection in injections)
    series = (
        len({tuple(sorted(i.levels.items())) for i in doubtful if i.levels}) >= _LEVELS_OF_A_CURVE
    )
    if vendors and series:
        return [replace(i, type="calibrator") if i in doubtful else i for i in injections]
    if vendors or (series and method and method.quantitation.mode == "curve"):
        _complain(
            sheet,
            doubtful[0],
            f'type "{doubtful[0].extra["type"]}" could mean a calibrator or a working solution, and '
            'the sheet does not settle it. Write "calibrator" or "working solution".',
        )
    return injections


def check_sequence(injections: Sequence[Injection], sheet: Sheet, method: Method | None) -> None:
    first_row: dict[str, int] = {}
    for injection in injections:
        first = first_row.setdefault(injection.file.casefold(), injection.row)
        if first != injection.row:
            problem = (
                f'"{injection.file}" is in row {first} too. One run is one injection: remove one.'
            )
            _complain(sheet, injection, problem)
        faulty = any(p.startswith(f"{sheet.name}, row {injection.row}:") for p in sheet.problems)
        named_level = method is None and "level" in injection.extra
        if injection.type in ("calibrator", "qc") and not (
            injection.levels or injection.exclusions or faulty or named_level
        ):
            _complain(sheet, injection, _no_level(injection))
    if method and units.mg_per_ml(method.unit):
        _check_weighings(injections, sheet)


def _no_level(injection: Injection) -> str:
    level = injection.extra.get("level")
    cure = f', or give level "{level}" its value under `levels` in the method' if level else ""
    return f"this {injection.type} has no concentration. Fill in a `concentration` column{cure}."


def _check_weighings(injections: Sequence[Injection], sheet: Sheet) -> None:
    by_sample = defaultdict(list)
    for injection in injections:
        if injection.type == "sample":
            by_sample[injection.sample, injection.purpose].append(injection)
    for rows in by_sample.values():
        if all(row.mass_mg is None for row in rows):
            continue
        weighings: dict[str, Injection] = {}
        for row in rows:
            first = weighings.setdefault(row.aliquot, row)
            if row.mass_mg is None or row.volume_ml is None:
                _complain(sheet, row, "a content needs mass_mg and volume_ml. Fill in both.")
            elif first.mass_mg and (first.mass_mg, first.volume_ml) != (row.mass_mg, row.volume_ml):
                problem = (
                    f"row {first.row} is the same aliquot, with another mass or volume. "
                    "Give each weighing its own `aliquot`."
                )
                _complain(sheet, row, problem)


def _complain(sheet: Sheet, injection: Injection, problem: str) -> None:
    sheet.complain(Row(injection.row, {}), problem)
