"""An experiment's records from processed batches, by the types and extra columns of their sheets."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pipeline.errors import InputError, suggest
from pipeline.files.decode import fold
from pipeline.inputs.injection import Injection
from pipeline.results.outcome import Outcome
from pipeline.results.records import Measurement
from pipeline.validation import columns
from pipeline.validation.from_table import EXCLUDED, LEFT_OUT, Notes
from pipeline.validation.records import Record

_BLANKS, _SPIKED = ("blank", "solvent"), ("qc", "spike")
_LABELS = ("run", "day", "source", "added", "cycle", "series", "time", "lot", "genotype")


@dataclass(frozen=True, slots=True)
class _Seen:
    """`follows_top` is set right after a calibrator of the highest level."""

    row: Injection
    follows_top: bool

    def has(self, name: str) -> bool:
        return name in self.row.extra

    @property
    def plain(self) -> bool:
        return not (self.has("set") or self.has("condition")) and self.row.dilution == 1


_BELONGS: dict[str, Callable[[_Seen], bool]] = {
    "selectivity": lambda s: s.row.type == "blank" and s.has("source"),
    "carry_over": lambda s: s.row.type in _BLANKS and s.follows_top,
    "linearity": lambda s: s.row.type in ("calibrator", "blank"),
    "accuracy_precision": lambda s: s.row.type == "qc" and s.plain,
    "signal_to_noise": lambda s: s.row.type == "spike" and s.has("source") and s.plain,
    "matrix_effect": lambda s: s.has("set"),
    "stability": lambda s: s.has("condition"),
    "dilution": lambda s: s.row.type == "qc" and s.row.dilution > 1,
    "lob_lod": lambda s: s.row.type in ("blank", *_SPIKED) and s.has("lot"),
    "probit": lambda s: s.row.type in ("blank", *_SPIKED) and s.has("lot"),
    "lob_claim": lambda s: s.row.type == "blank",
}


def records_from_batches(
    outcomes: Sequence[tuple[str, Outcome]], experiment: str
) -> tuple[list[Record], Notes]:
    """Each outcome comes with its batch's name. An `experiment` column overrides the rules above."""
    records, notes = [], Notes()
    for name, outcome in outcomes:
        for seen, measurement in _measurements(outcome):
            row, analyte = seen.row, measurement.analyte
            named = fold(row.extra.get("experiment", ""))
            belongs = _BELONGS.get(experiment, lambda s: s.row.type in _SPIKED)
            if not (fold(experiment) in named if named else belongs(seen)):
                continue
            if (
                row.type not in _BLANKS
                and row.level(analyte) is None
                and "concentration" in columns.NEEDS[experiment][0]
            ):
                continue  # it holds other analytes only
            place = f"{name}, {row.file}"
            values = _values(outcome, row, measurement, experiment, place)
            if reason := row.exclusion(analyte):
                notes.append((analyte, EXCLUDED.format(place=place, reason=reason)))
            elif all(
                values.get(measured) is None for measured in columns.NEEDS[experiment][1].split()
            ):
                notes.append((analyte, LEFT_OUT.format(place=place)))
            else:
                batch = {"run": row.extra.get("day", name), "day": name}
                labels: dict[str, Any] = batch | {
                    label: row.extra[label] for label in _LABELS if label in row.extra
                }
                records.append(
                    Record(place=place, analyte=analyte, sample=row.sample, **values | labels)
                )
    return records, notes


def _measurements(outcome: Outcome) -> Iterator[tuple[_Seen, Measurement]]:
    rows = outcome.batch.injections
    before = dict(zip((row.file for row in rows[1:]), rows, strict=False))
    by_file = {row.file: row for row in rows}
    tops = {
        analyte.name: max(
            (row.level(analyte.name) or 0 for row in rows if row.type == "calibrator"), default=0
        )
        for analyte in outcome.batch.method.analytes
    }
    for measurement in outcome.evaluation.measurements:
        previous, top = before.get(measurement.file), tops[measurement.analyte]
        follows_top = bool(previous and top and (previous.level(measurement.analyte) or 0) >= top)
        yield _Seen(by_file[measurement.file], follows_top), measurement


def _values(
    outcome: Outcome, row: Injection, m: Measurement, experiment: str, place: str
) -> dict[str, Any]:
    """An analyte that was looked for and not found counts as zero; one never acquired, as missing."""
    values: dict[str, Any] = {
        "concentration": row.level(m.analyte) or 0.0,
        "dilution": row.dilution,
    }
    values["kind"] = "blank" if row.type in _BLANKS else "low"
    for name in ("set", "condition"):
        if experiment in columns.CHOSEN_IN[name]:
            written, choices = row.extra.get(name, ""), columns.CHOICES[name]
            if fold(written) not in choices:
                raise InputError(
                    f'{place}: {name} "{written}" is unknown. {suggest(written, set(choices.values()))}'
                )
            values[name] = choices[fold(written)]
    checks = {
        name: [c.value for c in m.checks if c.name == name]
        for name in ("ions_present", "signal_to_noise", "blank_interference")
    }
    if None in checks["ions_present"]:
        return values
    ions = next(
        len(a.traces) for a in outcome.batch.method_for(row).analytes if a.name == m.analyte
    )
    ratios = checks["signal_to_noise"]
    absent = (
        0.0
        if m.area is None and (experiment != "linearity" or not values["concentration"])
        else None
    )
    is_blank_check = experiment in ("selectivity", "carry_over")
    return values | {
        "area": None
        if is_blank_check or experiment in ("linearity", "stability")
        else m.area or 0.0,
        "is_area": m.internal_standard_area or 0.0,
        "added": "internal standard" if m.internal_standard_area else "",
        "response": None
        if is_blank_check
        else m.response or (0.0 if row.type in _BLANKS else absent),
        "result": absent if m.concentration is None else m.concentration,
        "percent_of_loq": next(iter(checks["blank_interference"]), None),
        "sn": None
        if None in ratios
        else min(filter(None, ratios), default=0.0) * (len(ratios) >= ions),
        "identified": m.identified,
        "positives": None if m.identified is None else float(m.identified),
        "total": 1.0,
    }
