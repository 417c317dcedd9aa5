"""An experiment's records from processed batches, by the types and extra columns of their sheets."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pipeline.errors import InputError, suggest
from pipeline.files.decode import fold
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Analyte
from pipeline.messages import message, placed
from pipeline.records.results import Measurement
from pipeline.text import Text
from pipeline.validation import columns, labels
from pipeline.validation.batches import StudyBatch
from pipeline.validation.from_table import NO_STANDARD
from pipeline.validation.occasions import Occasion
from pipeline.validation.records import Record
from pipeline.validation.sf_t_0063.assess import SPIKED

_BLANKS, _SPIKED = ("blank", "solvent"), ("qc", "spike")
_LABELS = ("source", "cycle", "series", "time", "lot", "genotype")
_UNSEEN = Text(
    "it could not be read or judged: see the batch's report", "无法读取或判断，见该批次的报告"
)
_NO_CURVE = Text(
    "its batch has no calibration, other than by itself", "所在批次没有独立于该样品的校准"
)


@dataclass(frozen=True, slots=True)
class _Seen:
    """One analyte in one injection. `after` is the level that was injected just before.

    An injection that `calibrates` its batch cannot show how accurate that calibration is.
    """

    row: Injection
    analyte: Analyte
    measurement: Measurement
    after: float
    calibrates: bool

    def has(self, name: str) -> bool:
        return not labels.is_placeholder(self.row.extra.get(name, ""))

    @property
    def plain(self) -> bool:
        return not (self.has("set") or self.has("condition")) and self.row.dilution == 1

    @property
    def without_standard(self) -> bool:
        unseen = self.analyte.internal_standard and not self.measurement.internal_standard_area
        return self.row.type == "blank" and bool(self.row.double_blank or unseen)

    def checks(self, name: str) -> list[float | None]:
        return [check.value for check in self.measurement.checks if check.name == name]


_BELONGS: dict[str, Callable[[_Seen], bool]] = {
    "selectivity": lambda s: s.row.type == "blank" and (s.has("source") or not s.after),
    "carry_over": lambda s: s.row.type in _BLANKS and s.after > 0,
    "linearity": lambda s: s.row.type in ("calibrator", "blank"),
    "accuracy_precision": lambda s: s.row.type == "qc" and s.plain,
    "signal_to_noise": lambda s: s.row.type == "spike" and s.plain,
    "matrix_effect": lambda s: s.has("set"),
    "stability": lambda s: s.has("condition"),
    "dilution": lambda s: s.row.type in _SPIKED and s.row.dilution > 1,
    "reference_materials": lambda s: False,
    "lob_lod": lambda s: s.row.type in ("blank", *_SPIKED) and s.has("lot"),
    "probit": lambda s: s.row.type in ("blank", *_SPIKED) and s.has("lot"),
    "lob_claim": lambda s: s.row.type == "blank",
}


def records_from_batches(
    batches: Sequence[StudyBatch], occasions: Mapping[tuple[str, str], Occasion], experiment: str
) -> list[Record]:
    """An `experiment` column overrides the rules above. A copy of a run is no record."""
    records = []
    for batch in batches:
        for seen in _measurements(batch, occasions):
            row, place = seen.row, placed(batch.name, seen.row.file)
            occasion = occasions[batch.name, row.file]
            if occasion.copy_of or not _belongs(seen, experiment, place):
                continue
            values = _labels(row, experiment, place) | _results(seen, experiment)
            records.append(
                Record(
                    place=Text(f"{batch.name}, {row.file}", f"{batch.name} 的 {row.file}"),
                    injection=(batch.name, row.file),
                    analyte=seen.analyte.name,
                    day=occasion.day,
                    run=occasion.run,
                    concentration=row.level(seen.analyte.name) or 0.0,
                    after=None if row.level(seen.analyte.name) else seen.after,
                    excluded=row.exclusion(seen.analyte.name) or "",
                    **values,
                )
            )
    return records


def _belongs(seen: _Seen, experiment: str, place: str) -> bool:
    row, level = seen.row, seen.row.level(seen.analyte.name)
    if experiment == SPIKED:
        return row.type in ("calibrator", "spike") and seen.plain and bool(level)
    # Whatever a blank was injected for, it shows what is carried over, or the standard's trace.
    if experiment == "carry_over" and _BELONGS[experiment](seen):
        return True
    if experiment == "selectivity" and seen.without_standard and not seen.after:
        return True
    if row.type not in _BLANKS and (
        (level and experiment in ("selectivity", "carry_over"))
        or (level is None and "concentration" in columns.NEEDS[experiment][0])
        or (level == 0 and experiment in ("accuracy_precision", "signal_to_noise"))
    ):
        return False  # it is a high sample before a blank, or holds other analytes only
    if not seen.has("experiment"):
        return _BELONGS.get(experiment, lambda s: s.row.type in _SPIKED)(seen)
    return experiment in _named(row.extra["experiment"], place)


def _named(written: str, place: str) -> list[str]:
    """A misspelt experiment would drop its row in silence."""
    letters = re.sub(r"[\W_]", "", fold(written))
    named = [name for name in columns.NEEDS if fold(name) in letters]
    if sum(len(fold(name)) for name in named) != len(letters) and not labels.says_no(written):
        cure = suggest(written, columns.NEEDS)
        raise InputError(
            message(
                '{place}: experiment "{written}" is unknown. {cure}',
                place=place,
                written=written,
                cure=cure,
            )
        )
    return named


def _measurements(
    batch: StudyBatch, occasions: Mapping[tuple[str, str], Occasion]
) -> Iterator[_Seen]:
    sheet = batch.outcome.batch
    rows = {row.file: row for row in sheet.injections}
    measured = {(m.file, m.analyte): m for m in batch.outcome.evaluation.measurements}
    points = {
        (file, calibration.analyte)
        for calibration in batch.outcome.evaluation.calibrations
        for point in calibration.points
        for file in point.files
    }
    for (file, name), measurement in measured.items():
        row, before = rows[file], occasions[batch.name, file].before
        analyte = next(a for a in sheet.method_for(row).analytes if a.name == name)
        earlier = measured.get((before.file, name)) if before else None
        after = 0.0
        if before and earlier and earlier.area and before.type not in _BLANKS:
            level = before.level(name) or earlier.concentration or 0
            after = level / (before.dilution * before.extract_dilution)
        yield _Seen(row, analyte, measurement, after, (file, name) in points)


def _labels(row: Injection, experiment: str, place: str) -> dict[str, Any]:
    values: dict[str, Any] = {
        name: text for name in _LABELS if not labels.is_placeholder(text := row.extra.get(name, ""))
    }
    values["added"], said = labels.addition(row.extra.get("added", ""))
    values["standard_added"] = False if row.double_blank else said
    values |= {"sample": row.sample, "aliquot": row.aliquot, "dilution": row.dilution}
    values["matrix"] = row.matrix
    if experiment in (*columns.CHOSEN_IN["kind"], "precision_profile", "loq_cv"):
        values["kind"] = "blank" if row.type in _BLANKS else "low"
    for name in ("set", "condition"):
        if experiment in columns.CHOSEN_IN[name]:
            written, choices = row.extra.get(name, ""), columns.CHOICES[name]
            if fold(written) not in choices:
                cure = suggest(written, dict.fromkeys(choices.values()))
                raise InputError(
                    message(
                        '{place}: {name} "{written}" is unknown. {cure}',
                        place=place,
                        name=name,
                        written=written,
                        cure=cure,
                    )
                )
            values[name] = choices[fold(written)]
    return values


def _results(seen: _Seen, experiment: str) -> dict[str, Any]:
    """An analyte that was looked for and not found is a result of zero; one that could not be
    looked for has none. A blank's peak at another time than the analyte's is not the analyte's."""
    m, has_standard = seen.measurement, bool(seen.analyte.internal_standard)
    interference = seen.checks("blank_interference") if seen.row.type in _BLANKS else []
    if None in seen.checks("ions_present") or (
        not m.area and (None in interference or m.identified is None)
    ):
        return {"missing": _UNSEEN}
    values: dict[str, Any] = {
        "is_area": (m.internal_standard_area or 0.0) if has_standard else None,
        "measure": "ratio" if has_standard else "area",
        "identified": m.identified,
    }
    if experiment == "probit":
        hit = None if m.identified is None else float(m.identified)
        return values | {
            "positives": hit,
            "total": 1.0,
            "missing": _UNSEEN if hit is None else None,
        }
    if not m.area or (
        interference == [0] and experiment in ("selectivity", "carry_over", "linearity")
    ):
        return (
            values
            | dict.fromkeys(("area", "response", "result", "sn"), 0.0)
            | {"not_detected": True}
        )
    result = None if seen.calibrates else m.concentration
    values |= {"area": m.area, "response": m.response, "result": result, "sn": _sn(seen)}
    needed = columns.NEEDS.get(experiment, ("", "area"))[1].split()
    if experiment in ("linearity", "stability") and seen.row.type not in _BLANKS:
        needed = ["response"]
    if all(values.get(name) is None for name in needed):
        values["missing"] = (
            NO_STANDARD if m.response is None else _NO_CURVE if "result" in needed else _UNSEEN
        )
    return values


def _sn(seen: _Seen) -> float | None:
    """That of the weakest ion, unless the analyte is identified without it."""
    ratios = seen.checks("signal_to_noise")
    if None in ratios:
        return None
    every_ion = seen.measurement.identified or len(ratios) >= len(seen.analyte.traces)
    return min(filter(None, ratios), default=0.0) if every_ion else 0.0
