"""`toxpeak inspect`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from flows.cli import console
from pipeline.errors import InputError

_MOST_ROWS = 200


def command(
    file: Annotated[Path, typer.Argument(help="A run, or a vendor's peak table.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Decode an mzML file again with pymzml.")
    ] = False,
) -> None:
    """Say what a run or a vendor export holds."""
    from pipeline.readers.describe import describe

    found = describe(file)
    if cross_check:
        from pipeline.readers.runs.cross_check import cross_check as compare

        if found["format"] != "mzML":
            raise InputError(
                f"{file.name}: --cross-check is for mzML, and this is {found['format']}. Leave it out."
            )
        found["cross_check"] = asdict(compare(file))
    if as_json:
        print(json.dumps(found, allow_nan=False))
    else:
        _print(file, found)
    if cross_check and found["cross_check"]["differences"]:
        raise InputError(
            f"{file.name}: pyopenms and pymzml decode it differently. Convert the raw file again."
        )


def _print(file: Path, found: dict[str, Any]) -> None:
    console.say(
        f"{file.name}: {found['format']}"
        + (f", acquired {found['acquired']}" if found.get("acquired") else "")
    )
    if found.get("scans") or found.get("ms2_scans"):
        console.say(f"{found['scans']} single-stage scans, {found['ms2_scans']} MS2 scans")
    for name, columns in (
        ("traces", "q1 q3 polarity collision_energy points start_min end_min max_intensity label"),
        ("peaks", "file analyte ion rt_min area sn"),
    ):
        if found.get(name):
            console.say(f"{len(found[name])} {name}")
            _print_table(found[name], columns.split())
    if check := found.get("cross_check"):
        agreeing = check["compared"] - len(check["differences"])
        console.say(
            f"Cross-check: pymzml agrees on {agreeing} of {check['compared']} chromatograms and spectra."
        )
        for label in check["differences"][:20]:
            console.say(f"  differs: {label}")
        for label in check["unchecked"][:20]:
            console.say(f"  not checked, as pymzml cannot decode it: {label}")


def _print_table(rows: list[dict[str, Any]], columns: list[str]) -> None:
    columns = [name for name in columns if any(row[name] not in (None, "") for row in rows)]
    shown = [
        [f"{v:.7g}" if isinstance(v := row[name], float) else str(v or "") for name in columns]
        for row in rows[:_MOST_ROWS]
    ]
    widths = [max(map(len, column)) for column in zip(columns, *shown, strict=True)]
    for line in (columns, *shown):
        console.say(
            "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        )
    if len(rows) > _MOST_ROWS:
        console.say(f"… and {len(rows) - _MOST_ROWS} more; --json prints all.")
