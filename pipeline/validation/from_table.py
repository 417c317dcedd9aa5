"""An experiment's records from a plain table."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, suggest
from pipeline.files.decode import fold
from pipeline.files.sheet import Row, Sheet, by_aliases, read_sheet
from pipeline.messages import as_text, joined, message
from pipeline.text import Text
from pipeline.validation import columns, labels
from pipeline.validation.records import Measure, Record
from pipeline.validation.table_numbers import (
    NumberReader,
    StudyUnits,
    is_not_detected,
    split_heading,
)

NO_RESULT = Text("no result", "没有测定值")
NO_STANDARD = Text("no internal standard area", "没有内标峰面积")
_PLACE = Text("{name}, row {row}", "{name} 第 {row} 行")
_ALIASES = {
    name: [*filter(None, words.split("|"))]
    for name, words in (columns.TEXT | columns.NUMBERS).items()
}
_by_name = by_aliases(_ALIASES)
_OF_BLANKS = ("selectivity", "carry_over")


def _namer(headings: Sequence[str]) -> list[str]:
    return _by_name([h if fold(h) == "area(is)" else split_heading(h)[0] for h in headings])


def records_from_table(
    path: Path, experiment: str, analyte: str, study: StudyUnits | None = None
) -> tuple[list[Record], list[str]]:
    """One record for every row, in the study's units: a row with no result is marked, not dropped.

    Beside them, the headings of the columns that were not used.
    """
    required, measured = (names.split() for names in columns.NEEDS[experiment])
    try:
        sheet = read_sheet(path, _namer, required or measured[:1])
    except InputError:
        if required:
            raise
        sheet = _with_any(path, measured)
    if not sheet.headings.keys() & set(measured):
        others = (
            message(", or one of: {columns}", columns=joined(measured[1:])) if measured[1:] else ""
        )
        raise InputError(
            message(
                '{file}: there is no column "{column}". Add it{others}.',
                file=sheet.name,
                column=measured[0],
                others=others,
            )
        )
    reader = NumberReader(sheet, study or StudyUnits())
    rows = [
        _words(sheet, row, experiment) | _numbers(reader, row, experiment) for row in sheet.rows
    ]
    measure, records = _measure(sheet, rows), []
    for row, values in zip(sheet.rows, rows, strict=True):
        if "analyte" in sheet.headings and not row["analyte"] and not analyte:
            sheet.complain(row, message("the analyte is empty. Fill it in."))
        _derive_response(values, measure)
        missing = _missing(values, experiment)
        if not (missing or values["excluded"]):
            _check_row(sheet, row, values, required)
        place = _PLACE.format(name=as_text(sheet.name), row=row.number)
        values |= {"analyte": row["analyte"] or analyte, "measure": measure, "missing": missing}
        records.append(Record(place=place, **values))
    sheet.raise_problems()
    unused = columns.unused_in(experiment)
    return records, [
        t for name, t in sheet.headings.items() if name in unused or name not in _ALIASES
    ]


def _with_any(path: Path, measured: list[str]) -> Sheet:
    for name in measured[:0:-1]:
        try:
            return read_sheet(path, _namer, [name])
        except InputError:
            continue
    return read_sheet(path, _namer, measured[:1])


def _words(sheet: Sheet, row: Row, experiment: str) -> dict[str, Any]:
    values: dict[str, Any] = {
        name: re.sub(r"^(\d+)\.0$", r"\1", row[name])
        for name in columns.TEXT
        if not labels.is_placeholder(row[name])
    }
    values.pop("unit", None)
    values["day"] = values.pop("date", values.get("day", ""))
    values["added"], values["standard_added"] = labels.addition(row["added"])
    reason = values.pop("exclude", "")
    values["excluded"] = "" if labels.says_no(reason) else reason
    if "time" in values and labels.hours(values["time"]) is None:
        heading, unit = split_heading(sheet.headings["time"])
        unit = unit or "".join(re.findall(r"(hours|days|(?<=time)[hd])$", fold(heading)))
        values["time"] = f"{values['time']} {unit}".strip()
    for name, choices in columns.CHOICES.items():
        written = values.pop(name, "")
        if written and experiment in columns.CHOSEN_IN[name]:
            word = "no" if name == "identified" and is_not_detected(written) else fold(written)
            if word not in choices:
                cure = suggest(written, dict.fromkeys(choices.values()))
                sheet.complain(
                    row,
                    message(
                        '{name} "{written}" is unknown. {cure}',
                        name=name,
                        written=written,
                        cure=cure,
                    ),
                )
            choice = choices.get(word, written)
            values[name] = choice == "yes" if name == "identified" else choice
    return values


def _numbers(reader: NumberReader, row: Row, experiment: str) -> dict[str, Any]:
    read = {name: reader.read(row, name) for name in columns.numbers_of(experiment) if row[name]}
    values: dict[str, Any] = {name: value for name, value in read.items() if value is not None}
    if "preceding_level" in values:
        values["after"] = values.pop("preceding_level")
    if any(is_not_detected(row[name]) for name in columns.MEASURED):
        values = {"sn": 0.0} | values | {"not_detected": True, "identified": False}
    return values


def _measure(sheet: Sheet, rows: Sequence[dict[str, Any]]) -> Measure:
    """One table has one kind of response, so that no row's area stands beside another's ratio."""
    if any(values.get("is_area") for values in rows):
        return "ratio"
    if any(values.get("response") for values in rows):
        return "ratio" if re.search("ratio|比", fold(sheet.headings["response"])) else "response"
    return "area"


def _derive_response(values: dict[str, Any], measure: Measure) -> None:
    area, standard = values.get("area"), values.get("is_area")
    if "response" in values or area is None:
        return
    if standard:
        values["response"] = area / standard
    elif measure == "area" or area == 0:
        values["response"] = area


def _missing(values: dict[str, Any], experiment: str) -> Text | None:
    """An area without its internal standard is no response; but a blank's area speaks for itself."""
    if experiment == "signal_to_noise" and values.get("identified") is False:
        values.setdefault("sn", 0.0)
    present = values.keys() & set(columns.NEEDS[experiment][1].split())
    is_blank = experiment in _OF_BLANKS or values.get("concentration") == 0
    if present == {"area"} and not (is_blank or experiment == "matrix_effect"):
        return NO_STANDARD
    return None if present else NO_RESULT


def _check_row(sheet: Sheet, row: Row, values: dict[str, Any], required: list[str]) -> None:
    for name in required:
        if values.get(name) in (None, ""):
            sheet.complain(
                row,
                message(
                    "{heading} is empty or unusable. Fill it in.", heading=sheet.headings[name]
                ),
            )
    if "result" not in values and values.keys() & {"sd", "cv"} and "mean" not in values:
        sheet.complain(
            row, message("an SD or CV needs its mean. Add a `mean` column, and fill it in.")
        )
    counts = [values.get(name, 0) for name in ("positives", "total", "n")]
    if any(count % 1 for count in counts) or counts[0] > values.get("total", counts[0]):
        sheet.complain(
            row,
            message("counts must be whole, with no more positives than the total. Correct them."),
        )
