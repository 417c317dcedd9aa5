"""`toxpeak inspect`."""

import json
import unicodedata
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from flows.cli import console
from pipeline.errors import InputError
from pipeline.messages import in_language, joined, message, placed, restated

_MOST_ROWS, _MOST_DIFFERENCES = 200, 20
_DIFFERENT = 1
_TRACE_COLUMNS = "q1 q3 polarity collision_energy points start_min end_min max_intensity label"
_HEADER = {
    "sample_name": message("Sample name"),
    "sample_id": message("Sample id"),
    "sample_type": message("Sample type"),
    "level": message("Level"),
    "dilution": message("Dilution"),
    "vial": message("Vial"),
    "instrument": message("Instrument"),
}
_HEADINGS = _HEADER | {
    "file": message("Run"),
    "acquired": message("Acquired"),
    "q1": message("Precursor"),
    "q3": message("Product"),
    "polarity": message("Polarity"),
    "collision_energy": message("Collision energy"),
    "points": message("Points"),
    "start_min": message("Start (min)"),
    "end_min": message("End (min)"),
    "max_intensity": message("Highest intensity"),
    "label": message("Label"),
    "analyte": message("Compound"),
    "ion": message("Ion"),
    "rt_min": message("RT (min)"),
    "area": message("Area"),
    "sn": message("S/N"),
}
_POLARITIES = {"positive": message("positive"), "negative": message("negative")}
_EVIDENCE = {
    "conversion": message("Files of this variant were checked against msconvert, point for point."),
    "vendor_library": message("Files of this variant were checked against the vendor's library."),
    "own_totals": message(
        "This variant is checked only against the file's own totals. "
        "Compare a run with your own conversion: --against FILE.mzML."
    ),
}


def command(
    file: Annotated[
        Path,
        typer.Argument(
            help=message("A run, a sample as in batch.wiff#name, or a vendor's peak table.")
        ),
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help=message("Print one JSON object."))
    ] = False,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help=message("Decode an mzML file again with pymzml."))
    ] = False,
    against: Annotated[
        Path | None,
        typer.Option(
            metavar="MZML",
            help=message("Compare a native run with its conversion, point by point."),
        ),
    ] = None,
) -> None:
    """Say what a run or a vendor export holds."""
    from pipeline.readers.describe import describe, describe_against, describe_samples

    if not (as_json or cross_check or against) and (samples := describe_samples(file)):
        _print_samples(file, samples)
        return
    found = describe_against(file, against) if against else describe(file)
    if cross_check:
        found["cross_check"] = _cross_check(file, found["format"])
    if as_json:
        print(json.dumps(found, allow_nan=False))
    else:
        _print(file, found)
    if cross_check and found["cross_check"]["differences"]:
        raise InputError(
            message(
                "{file}: pyopenms and pymzml decode it differently. Convert the raw file again.",
                file=file.name,
            )
        )
    if against and not found["against"]["agrees"]:
        console.complain(
            message(
                "{file} and {mzml} differ. If both are of the same injection, do not rely on the "
                "native read for this instrument: name the mzML files in the sheet.",
                file=_name(file),
                mzml=against.name,
            )
        )
        raise typer.Exit(_DIFFERENT)


def _cross_check(file: Path, format: str) -> dict[str, Any]:
    from pipeline.readers.runs.cross_check import cross_check

    if format != "mzML":
        raise InputError(
            message(
                "{file}: --cross-check is for mzML, and this is {format}. Leave it out.",
                file=file.name,
                format=format,
            )
        )
    return asdict(cross_check(file))


def _print_samples(file: Path, samples: list[dict[str, Any]]) -> None:
    console.say(
        message(
            "{file} holds {count} samples. Inspect one by its name here to see its traces.",
            file=file.name,
            count=len(samples),
        )
    )
    _print_table(samples, ["file", *_HEADER, "acquired"], len(samples))


def _name(file: Path) -> str:
    """A sample's name may hold a slash."""
    from pipeline.readers.runs.locate import split_sample

    run, sample = split_sample(file.as_posix())
    return Path(run).name + (sample and f"#{sample}")


def _print(file: Path, found: dict[str, Any]) -> None:
    from pipeline.peak_table import OWN_TABLE

    format = message("toxpeak peak table") if found["format"] == OWN_TABLE else found["format"]
    title = [joined([_name(file), format], ": ")]
    if found.get("acquired"):
        title.append(message("acquired {time}", time=found["acquired"]))
    console.say(placed(*title))
    for name, words in _HEADER.items():
        if found.get(name):
            console.say(joined([words, _cell(found[name])], ": "))
    if native := found.get("native"):
        variant = message("Variant: {variant}.", variant=native["variant"])
        console.say(joined([variant, _EVIDENCE[native["checked_against"]]], " "))
        if native["has_unread_spectra"]:
            console.say(message("The run also holds spectra, which only msconvert reads."))
    if found.get("scans") or found.get("ms2_scans"):
        console.say(
            message(
                "{scans} single-stage scans, {ms2_scans} MS2 scans",
                scans=found["scans"],
                ms2_scans=found["ms2_scans"],
            )
        )
    if found.get("traces"):
        console.say(message("{count} traces", count=len(found["traces"])))
        traces = [t | {"polarity": _POLARITIES.get(t["polarity"])} for t in found["traces"]]
        _print_table(traces, _TRACE_COLUMNS.split())
    if found.get("peaks"):
        console.say(message("{count} peaks", count=len(found["peaks"])))
        _print_table(found["peaks"], "file analyte ion rt_min area sn".split())
    for warning in found.get("warnings", ()):
        console.say("  ! " + warning)
    if "cross_check" in found:
        _print_cross_check(found["cross_check"])
    if "against" in found:
        _print_agreement(found["against"])


def _print_cross_check(check: dict[str, Any]) -> None:
    console.say(
        message(
            "Cross-check: pymzml agrees on {agreeing} of {count} chromatograms and spectra.",
            agreeing=check["compared"] - len(check["differences"]),
            count=check["compared"],
        )
    )
    _print_differences(check["differences"])
    for label in check["unchecked"][:_MOST_DIFFERENCES]:
        console.say("  " + message("not checked, as pymzml cannot decode it: {label}", label=label))


def _print_agreement(check: dict[str, Any]) -> None:
    console.say(
        message(
            "Against {mzml}: {traces} of {count} traces agree, point for point ({points} points).",
            mzml=check["file"],
            traces=check["traces"],
            count=check["traces"] + len(check["differences"]),
            points=check["points"],
        )
    )
    if check["end_zeros"]:
        console.say(
            message(
                "{count} zeros at the ends of traces are on one side only.",
                count=check["end_zeros"],
            )
        )
    _print_differences(check["differences"])


def _print_differences(differences: list[str]) -> None:
    for difference in differences[:_MOST_DIFFERENCES]:
        console.say("  " + message("differs: {what}", what=difference))
    _print_rest(len(differences) - _MOST_DIFFERENCES)


def _cell(value: object) -> str:
    text = f"{value:.7g}" if isinstance(value, float) else str(value or "")
    return in_language(text, console.language())


def _print_table(rows: list[dict[str, Any]], columns: list[str], most: int = _MOST_ROWS) -> None:
    columns = [name for name in columns if any(row[name] not in (None, "") for row in rows)]
    shown = [[_cell(row[name]) for name in columns] for row in rows[:most]]
    heads = [_cell(restated(name, _HEADINGS[name])) for name in columns]  # English: as in --json
    widths = [max(map(_width, column)) for column in zip(heads, *shown, strict=True)]
    for line in (heads, *shown):
        cells = zip(line, widths, strict=True)
        console.say("  ".join(cell + " " * (wide - _width(cell)) for cell, wide in cells).rstrip())
    _print_rest(len(rows) - most)


def _width(text: str) -> int:
    """On a terminal, a Chinese character takes two places."""
    return sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in text)


def _print_rest(count: int) -> None:
    if count > 0:
        console.say(message("… and {count} more; --json prints all.", count=count))
