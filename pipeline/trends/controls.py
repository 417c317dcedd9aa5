"""The rows of `controls.parquet`: what a batch says of the method's health."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.inputs.injection import EVERY_ANALYTE
from pipeline.trends.stored import CONTEXT, Row, StoredBatch

CONTROLS = pa.schema(
    CONTEXT
    | dict.fromkeys(("analyte", "kind", "control", "matrix", "file"), pa.string())
    | {"level": pa.float64(), "value": pa.float64(), "unit": pa.string(), "status": pa.string()}
    | {"injection": pa.int64()}
)
KINDS = ("qc", "internal_standard", "slope", "retention_time", "blank", "corrected")
STATUSES = ("", "passed", "failed", "excluded", "no_peak", "no_value")
"""Of a QC. With no value it is `failed` if the batch had a calibration, and else `no_value`."""

_REFERENCES = ("calibrator", "spike", "standard", "qc")
_Measured = list[tuple[Row, Row]]
"""An analyte's control injections, each as its row of the sheet and its measurement."""


def controls_of(batch: StoredBatch) -> pa.Table:
    """A row for each QC injection and analyte, and one for each other figure of an analyte."""
    sheet: dict[str, Row] = {
        row["file"]: row | {"injection": batch.injection_id(row)}
        for row in batch.injections
        if row["type"] != "sample"
    }
    measurements = batch.table("measurements")
    of_controls = pc.is_in(measurements["file"], pa.array(list(sheet), pa.string()))
    measured = defaultdict[tuple[str, str], _Measured](list)
    for found in measurements.filter(of_controls).to_pylist():
        row = sheet[found["file"]]
        measured[found["analyte"], row["purpose"]].append((row, found))
    points = defaultdict[str, list[Row]](list)
    for point in batch.table("calibration_points").to_pylist():
        points[point["analyte"]] += [point] if point["role"] == "qc" else []
    unit, rows = batch.manifest["method"]["unit"], list[Row]()
    for (analyte, purpose), own in measured.items():
        if purpose != "preanalysis":
            rows += _qcs(analyte, own, points[analyte], unit)
            rows += _figures(analyte, own)
    rows += [*_slopes(batch), *_corrections(batch)]
    shared = {"batch": batch.name, "method": batch.method}
    return pa.Table.from_pylist([row | shared for row in rows], CONTROLS)


def _row(at: Row, analyte: str, kind: str, value: float | None, unit: str, **more: Any) -> Row:
    """`at` is the injection that gives the row its instrument and time."""
    row = {"instrument": at["instrument"], "acquired": at["acquired"], "analyte": analyte}
    row |= {"kind": kind, "control": kind, "value": value, "unit": unit}
    row |= {"matrix": "", "file": "", "status": "", "injection": 0} | more
    if at["purpose"] == "assay":
        row["control"] += " (assay)"
    return row


def _level(row: Row, analyte: str) -> float | None:
    if analyte in row.get("absent", ()):
        return None
    return row["levels"].get(analyte, row["levels"].get(EVERY_ANALYTE))


def _is_excluded(row: Row, analyte: str) -> bool:
    return analyte in row["exclusions"] or EVERY_ANALYTE in row["exclusions"]


def _qcs(analyte: str, measured: _Measured, points: list[Row], unit: str) -> Iterator[Row]:
    for row, found in measured:
        if row["type"] != "qc" or not (level := _level(row, analyte)):
            continue
        point = next((p for p in points if f";{row['file']};" in f";{p['files']};"), {})
        if point.get("excluded") or _is_excluded(row, analyte):
            status = "excluded"
        elif not found["area"] and found["identified"] is not None:
            status = "no_peak"
        elif point.get("passed") is False:
            status = "failed"
        elif found["concentration"] is None:
            status = "no_value"
        else:
            status = "passed" if point.get("passed") else ""
        facts = {"level": level, "matrix": row["matrix"].casefold(), "status": status}
        facts |= {"file": row["file"], "injection": row["injection"]}
        name = f"QC {level:.12g} {facts['matrix']}".strip()
        yield _row(row, analyte, "qc", found["concentration"], unit, control=name, **facts)


def _figures(analyte: str, measured: _Measured) -> Iterator[Row]:
    """The references' median internal-standard area and time, and the highest blank."""
    first, references, blanks = measured[0][0], list[tuple[float, Row]](), list[float]()
    for row, found in measured:
        level = _level(row, analyte)
        if _is_excluded(row, analyte) or found["identified"] is None:
            continue
        if row["type"] in ("blank", "solvent") or level == 0:
            blanks.append(found["area"] or 0)
        elif row["type"] in _REFERENCES:
            references.append((level or 0, found))
    for kind, column, unit in (
        ("internal_standard", "is_area", ""),
        ("retention_time", "rt_min", "min"),
    ):
        if values := [found[column] for _, found in references if found[column]]:
            yield _row(first, analyte, kind, median(values), unit)
    shown = [(level, found["area"]) for level, found in references if found["area"]]
    if blanks and shown:
        lowest = min(shown)[0]
        area = median(area for level, area in shown if level == lowest)
        yield _row(first, analyte, "blank", 100 * max(blanks) / area, "%")


def _slopes(batch: StoredBatch) -> Iterator[Row]:
    at = batch.quantifying
    for curve in batch.table("calibration", ("analyte", "slope", "passed")).to_pylist():
        if curve["slope"] is not None:
            status = "failed" if curve["passed"] is False else ""
            yield _row(at, curve["analyte"], "slope", curve["slope"], "", status=status)


def _corrections(batch: StoredBatch) -> Iterator[Row]:
    """The share of peaks that were set or removed by hand, here or in the vendor's program.

    A compound in an injection is one peak. The row with no analyte is of all compounds.
    """
    peaks = batch.table("peaks", ("file", "analyte", "area", "flags"))
    by_hand = pc.match_substring_regex(peaks["flags"], r"(^|;)(vendor_)?manual(;|$)")
    compounds = (
        peaks.append_column("by_hand", by_hand)
        .filter(pc.or_(by_hand, peaks["area"].is_valid()))
        .group_by(["analyte", "file"], use_threads=False)
        .aggregate([("by_hand", "any")])
    )
    corrected = defaultdict[str, list[bool]](list)
    for name, changed in zip(
        compounds["analyte"].to_pylist(), compounds["by_hand_any"].to_pylist(), strict=True
    ):
        corrected[name].append(changed)
        corrected[""].append(changed)
    at = batch.injections[0] | {"purpose": "identification"}
    for name in ("", *(analyte["name"] for analyte in batch.manifest["method"]["analytes"])):
        if own := corrected[name]:
            yield _row(at, name, "corrected", 100 * sum(own) / len(own), "%")
