"""An experiment's records from a plain table."""

from pathlib import Path
from typing import Any

from pipeline.errors import InputError, suggest
from pipeline.files.decode import fold
from pipeline.files.sheet import Row, Sheet, by_aliases, read_sheet
from pipeline.text import Text
from pipeline.validation import columns
from pipeline.validation.records import Record

LEFT_OUT = Text("{place} has no result and is left out.", "{place} 没有测定值，未予采用。")
EXCLUDED = Text("{place} is excluded: {reason}", "{place} 已剔除：{reason}")
_namer = by_aliases(
    {
        name: filter(None, words.split("|"))
        for name, words in (columns.TEXT | columns.NUMBERS).items()
    }
)
_NEVER_NEGATIVE = (
    "concentration",
    "sn",
    "dilution",
    "positives",
    "total",
    "sd",
    "cv",
    "n",
    "area",
    "is_area",
)

Notes = list[tuple[str, Text]]
"""Remarks on rows, each with its analyte."""


def records_from_table(path: Path, experiment: str, analyte: str) -> tuple[list[Record], Notes]:
    """Text where a number belongs is refused: leaving `<LOD` out, or taking it for 0, would both bias."""
    required, measured = (names.split() for names in columns.NEEDS[experiment])
    try:
        sheet = read_sheet(path, _namer, required or measured[:1])
    except InputError:
        if required:
            raise
        sheet = _with_any(path, measured)
    if not sheet.headings.keys() & set(measured):
        raise InputError(
            f'{sheet.name}: there is no column "{measured[0]}". Add it, or one of: {", ".join(measured)}.'
        )
    sheet.expect_numbers(columns.NUMBERS)
    records, notes = [], Notes()
    for row in sheet.rows:
        values = _values(sheet, row, experiment)
        place, name = f"{sheet.name}, row {row.number}", values.pop("analyte", "") or analyte
        if "analyte" in sheet.headings and not row["analyte"] and not analyte:
            sheet.complain(row, "the analyte is empty. Fill it in.")
        if fold(reason := values.pop("exclude", "")) not in ("", "no", "0", "false", "否"):
            notes.append((name, EXCLUDED.format(place=place, reason=reason)))
        elif not _has_result(values, measured, experiment):
            notes.append((name, LEFT_OUT.format(place=place)))
        else:
            for column in (column for column in required if values.get(column) in (None, "")):
                sheet.complain(row, f"{sheet.headings[column]} is empty or unusable. Fill it in.")
            records.append(Record(place=place, analyte=name, **values))
    sheet.raise_problems()
    return records, notes


def _with_any(path: Path, measured: list[str]) -> Sheet:
    for name in measured[:0:-1]:
        try:
            return read_sheet(path, _namer, [name])
        except InputError:
            continue
    return read_sheet(path, _namer, measured[:1])


def _values(sheet: Sheet, row: Row, experiment: str) -> dict[str, Any]:
    values: dict[str, Any] = {name: row[name] for name in columns.TEXT if row[name]}
    for name in values.keys() & {"run", "day", "lot", "cycle", "series"}:
        values[name] = values[name].removesuffix(".0")
    for name, choices in columns.CHOICES.items():
        written = values.pop(name, "")
        if written and experiment in columns.CHOSEN_IN[name]:
            if fold(written) not in choices:
                sheet.complain(
                    row,
                    f'{name} "{written}" is unknown. {suggest(written, dict.fromkeys(choices.values()))}',
                )
            choice = choices.get(fold(written), written)
            values[name] = choice == "yes" if name == "identified" else choice
    for name in columns.NUMBERS:
        number = sheet.number(row, name) if row[name] else None
        if number is not None and number < 0 and name in _NEVER_NEGATIVE:
            sheet.complain(row, f"{name} is {row[name]}. It cannot be negative.")
        values |= {} if number is None else {name: number}
    area, standard = values.get("area"), values.get("is_area")
    if "response" not in values and area is not None:
        if standard:
            values["response"] = area / standard
        elif "is_area" not in sheet.headings or area == 0:
            values["response"] = area
    return values


def _has_result(values: dict[str, Any], measured: list[str], experiment: str) -> bool:
    """An area whose internal standard is missing is no response; a blank needs none to be counted."""
    if experiment == "linearity" and values.get("concentration") == 0:
        return any(name in values for name in measured)
    usable = [name for name in measured if name != "area" or experiment == "matrix_effect"]
    return any(name in values for name in usable)
