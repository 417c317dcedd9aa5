"""Give a method the limits that a study established, as far as the study's purpose covers them."""

import csv
from copy import deepcopy
from pathlib import Path
from typing import Any

from pipeline import units
from pipeline.errors import InputError
from pipeline.files.csv_out import as_typed
from pipeline.files.decode import fold
from pipeline.files.hashing import sha256
from pipeline.files.manifest import read_manifest
from pipeline.inputs.method_ions import entries
from pipeline.messages import message, placed

Row = dict[str, str]
_OUTCOMES = ("incomplete", "detection_only")


def apply_limits(data: dict[str, Any], home: Path, method: str) -> tuple[dict[str, Any], Path]:
    """The method's data with the study's figures in place of its own, and the summary that they are from."""
    named, place = home / data["validation"].replace("\\", "/"), placed(method, "validation")
    path = named / "summary.csv" if named.is_dir() else named
    if not path.is_file() or path.name != "summary.csv":
        raise InputError(
            message(
                "{place}: there is no summary.csv at {named}. Name the folder that `toxpeak validate` wrote.",
                place=place,
                named=named,
            )
        )
    if read_manifest(path.parent)["outputs"].get(path.name) != sha256(path):
        raise InputError(
            message(
                "{place}: {path} has changed since it was written. Validate again.",
                place=place,
                path=path,
            )
        )
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for unit in {
        row["unit"]
        for row in rows
        if row["unit"] and not units.same(as_typed(row["unit"]), str(data.get("unit")))
    }:
        raise InputError(
            message(
                "{place}: the study is in {unit}, and the method in {own}. Use one unit.",
                place=place,
                unit=unit,
                own=data.get("unit"),
            )
        )
    data, problems, outcomes = deepcopy(data), [], set()
    analytes = entries(data["assay"] if isinstance(data.get("assay"), dict) else data, "analytes")
    for analyte in analytes:
        names = {fold(str(analyte.get("name"))), *([""] if len(analytes) == 1 else [])}
        own = [row for row in rows if fold(as_typed(row["analyte"])) in names]
        outcome = next((row["text"] for row in own if row["experiment"] == "study"), "absent")
        if outcome in ("absent", "failed"):
            cause = (
                message("is not in the study")
                if outcome == "absent"
                else message("failed the study")
            )
            problems.append(
                message(
                    '{place}: "{name}" {cause}. Validate it, or give its limits by hand.',
                    place=place,
                    name=analyte.get("name"),
                    cause=cause,
                )
            )
        analyte |= _limits(own)
        outcomes |= {outcome, "passed" if _validates_amounts(own) else "detection_only"}
    if problems:
        raise InputError(*problems)
    weakest = next((name for name in _OUTCOMES if name in outcomes), "passed")
    return data | {"validation_outcome": weakest}, path


def _validates_amounts(rows: list[Row]) -> bool:
    """Only a quantitative study under SF/T 0063 has the LOQ among its experiments."""
    return any(row["experiment"] == "loq" for row in rows)


def _limits(rows: list[Row]) -> dict[str, Any]:
    """Where several procedures gave a limit, the largest."""

    def values(parameter: str, final: bool = True) -> list[float]:
        return [
            float(r["value"])
            for r in rows
            if r["parameter"] == parameter and r["value"] and bool(r["group"]) != final
        ]

    amounts = _validates_amounts(rows)
    names = ("lod", "loq", "validated_dilution") if amounts else ("lod", "loq")
    limits: dict[str, Any] = {name: max(values(name)) for name in names if values(name)}
    if amounts and values("range_low") and values("range_high"):
        limits["range"] = [values("range_low")[0], values("range_high")[0]]
        limits["segments"] = list(
            zip(values("range_low", False), values("range_high", False), strict=True)
        )
    return limits
