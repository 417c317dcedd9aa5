"""Write the drafts. Whatever was guessed says so."""

import glob
import json
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from pipeline.drafts.analyte_sheet import read_analytes
from pipeline.drafts.compounds import Clearest, Draft, group_ions, signal_peaks
from pipeline.errors import InputError
from pipeline.files.csv_out import write_table
from pipeline.files.hashing import sha256
from pipeline.inputs.batch import METHOD_FILES, SEQUENCE_FILES, files_named
from pipeline.inputs.injection import RUN_EXTENSIONS, stem
from pipeline.readers.runs.content import Scan
from pipeline.readers.runs.convert import convert, is_native
from pipeline.readers.runs.registry import open_run, reader_for
from pipeline.readers.runs.survey import survey

_MOST_PEAKS, _SCAN_IONS, _LEAST_SCAN_MZ = 8, 3, 50
_TYPES = {
    "solvent": r"solvent|wash|meoh|methanol|溶剂",
    "blank": r"blank|(?<![a-z])blk|空白",
    "qc": r"(?<![a-z])[lmh]?qc|质控",
    "spike": r"spike|添加|加标",
    "calibrator": r"(?<![a-z])cal|校准|标曲",
    "standard": r"(?<![a-z])std|standard|标准",
}
_HEAD = """\
# Drafted by `toxpeak init`. Lines marked GUESS come from the data or are defaults: check each one.
name: {name}
rules: ga-t-1900  # GUESS; or sf-t-0166, gb-t-39880, or a rule file of your own
separation: {separation}  # GUESS; lc or gc
detection: {detection}  # GUESS; msms, ms, hrms (with formulas) or signal
unit: ng/mL  # GUESS; the unit of the concentrations in sequence.csv
quantitation: {{model: linear, weighting: 1/x2}}  # GUESS; weighting none, 1/x or 1/x2
# dead_time: 0.6  # minutes
"""
_ONE_ION = """\
# Some compounds have fewer ions than the standard asks for, so none of them can be "detected".
# To depart from the standard, and have the report say so:
# identification: {min_ions: 1}
"""


@dataclass(slots=True)
class _Folder:
    """`runs` are in order of acquisition where all of them say when that was, else by name."""

    runs: list[Path] = field(default_factory=list)
    dated: bool = False
    clearest: Clearest = field(default_factory=Clearest)
    richest_scan_run: Path | None = None
    notes: list[str] = field(default_factory=list)


def draft_batch(folder: Path, analytes: Path | None = None) -> tuple[list[Path], list[str]]:
    """Write the method and the sheet that the folder lacks. Returns them, and notes for the user."""
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Name the folder that holds the runs.")
    kept = [*files_named(folder, METHOD_FILES)[:1], *files_named(folder, SEQUENCE_FILES)[:1]]
    if len(kept) == 2:
        raise InputError(
            f"{folder}: it already has {kept[0].name} and {kept[1].name}. Move one away to draft it anew."
        )
    found, written = _look(folder, analytes), []
    method = None if files_named(folder, METHOD_FILES) else _method_text(folder, found, analytes)
    if method:
        written.append(folder / "method.yaml")
        with written[-1].open("x", encoding="utf-8", newline="\n") as file:
            file.write(method)
    if not files_named(folder, SEQUENCE_FILES):
        written.append(folder / "sequence.csv")
        write_table(
            written[-1],
            ["file", "type", "sample", "aliquot", "concentration", "dilution", "note"],
            _sheet_rows(found),
        )
    return written, [
        *(f"{path.name} is there already, and is left as it is." for path in kept),
        *found.notes,
    ]


def _natural(path: Path) -> str:
    """`run2` before `run10`."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), path.name.casefold())


def _look(folder: Path, analytes: Path | None) -> _Folder:
    found, times, tallest = _Folder(), dict[Path, datetime | None](), 0.0
    for path in sorted(folder.iterdir(), key=_natural):
        is_table = path.suffix.lower() in (".csv", ".txt", ".tsv")
        if path == analytes or not (
            reader_for(path) or (path.name.lower().endswith(RUN_EXTENSIONS) and not is_table)
        ):
            continue
        if is_native(path) and any(folder.glob(f"{glob.escape(path.stem)}.mz[Mm][Ll]*")):
            continue  # its conversion stands for it
        try:
            with tempfile.TemporaryDirectory() as cache:
                seen = survey(convert(path, sha256(path), Path(cache)) if is_native(path) else path)
        except InputError as error:
            found.notes.append(f"Not in the sheet: {error}")
            continue
        times[path] = seen.acquired
        found.clearest.add(seen.channels)
        total = (
            sum(float(c.trace.intensity.sum()) for c in seen.channels if c.kind == "tic")
            if seen.scans
            else 0
        )
        if total > tallest and not is_native(path):
            tallest, found.richest_scan_run = total, path
    if not times:
        raise InputError(
            *found.notes[:5],
            f"{folder}: it holds no run that toxpeak can read. Copy the runs there first.",
        )
    found.dated = None not in times.values() and len(set(times.values())) == len(times)
    found.runs = (
        sorted(times, key=lambda path: times[path] or datetime.min) if found.dated else list(times)
    )
    if not found.dated:
        found.notes.append(
            "The runs do not all say when they were acquired. Put the sheet in injection order."
        )
    return found


def _compounds(found: _Folder) -> tuple[str, list[Draft], str]:
    """The detection, the compounds, and the channel if one must be named."""
    for kind, detection in (("mrm", "msms"), ("sim", "ms")):
        if found.clearest.of_kind(kind):
            return detection, group_ions(found.clearest, kind), ""
    if found.richest_scan_run:
        totals = [
            channel
            for channel in survey(found.richest_scan_run).channels
            if channel.label == "TIC of the scans"
        ]
        return (
            "ms",
            _with_scan_ions(signal_peaks(totals[0], _MOST_PEAKS), found.richest_scan_run),
            "",
        )
    signals = found.clearest.of_kind("signal")
    return (
        "signal",
        signal_peaks(signals[0], _MOST_PEAKS) if signals else [],
        signals[0].label if len(signals) > 1 else "",
    )


def _with_scan_ions(drafts: list[Draft], run: Path) -> list[Draft]:
    """Each peak's largest ions, less what a scan a little earlier holds."""
    wanted = np.array([[(draft.rt or 0) - 0.15, draft.rt or 0] for draft in drafts]).ravel()
    nearest: dict[int, tuple[float, Scan]] = {}
    for scan in (
        item for item in open_run(run)[1] if isinstance(item, Scan) and item.precursor is None
    ):
        for place, distance in enumerate(np.abs(wanted - scan.time_min).tolist()):
            if place not in nearest or distance < nearest[place][0]:
                nearest[place] = (distance, scan)
    for number, draft in enumerate(drafts):
        before, apex = (nearest[2 * number + side][1] for side in (0, 1))
        nominal = np.floor(np.concatenate([before.mz, apex.mz]) + 0.3).astype(int)
        net = np.bincount(
            nominal,
            np.concatenate([-before.intensity, apex.intensity]),
            _LEAST_SCAN_MZ + _SCAN_IONS,
        )
        draft.ions = [
            str(mz + _LEAST_SCAN_MZ) for mz in np.argsort(-net[_LEAST_SCAN_MZ:])[:_SCAN_IONS]
        ]
    return drafts


def _method_text(folder: Path, found: _Folder, analytes: Path | None) -> str:
    detection, drafts, channel = _compounds(found)
    if analytes:
        drafts = read_analytes(analytes, drafts)
        detection = (
            "hrms"
            if any("formula" in draft.more for draft in drafts) and detection == "ms"
            else detection
        )
    if not drafts:
        raise InputError(
            f"{folder}: no run shows a clear peak. Give the analytes in a spreadsheet, with --analytes."
        )
    text = _HEAD.format(
        name=_quoted(folder.resolve().name),
        separation="lc" if detection in ("msms", "hrms") else "gc",
        detection=detection,
    )
    text += (
        f"acquisition: {{channel: {_quoted(channel)}}}  # GUESS; the runs have several\n"
        if channel
        else ""
    )
    text += (
        _ONE_ION
        if any(len(draft.ions) < {"msms": 2, "ms": 3}.get(detection, 0) for draft in drafts)
        else ""
    )
    text += "\n# The first ion is the quantifier. Move each internal standard under `internal_standards`, and name\n"
    text += "# it in its analytes, as `internal_standard: diazepam-d5`.\n"
    for key, is_standard in (("analytes", False), ("internal_standards", True)):
        entries = [
            line
            for draft in drafts
            if draft.is_standard == is_standard
            for line in _entry(draft, analytes is None)
        ]
        text += "\n".join([f"{key}:", *entries, ""])
    return text


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _entry(draft: Draft, guessed: bool) -> Iterator[str]:
    yield f"  - name: {_quoted(draft.name)}" + ("  # GUESS" if guessed else "")
    doubts = "; ".join(draft.doubts or (["the tallest peak"] if guessed else []))
    yield f"    rt: {draft.rt:g}" + (f"  # GUESS: {doubts}" if doubts else "")
    if draft.ions:
        yield f"    ions: [{', '.join(map(_quoted, draft.ions))}]"
    more = {"polarity": draft.polarity or ""} | draft.more
    for key, value in more.items():
        if value and not (
            draft.is_standard and key in ("internal_standard", "lod", "loq", "cutoff")
        ):
            yield f"    {key}: {value if key in ('lod', 'loq', 'cutoff') else _quoted(value)}"


def _sheet_rows(found: _Folder) -> Iterator[Sequence[object]]:
    for path in found.runs:
        name = stem(path.name)
        kind = next(
            (kind for kind, pattern in _TYPES.items() if re.search(pattern, name, re.IGNORECASE)),
            None,
        )
        note = "GUESS: type from the file name" if kind else "GUESS: type"
        yield (
            path.name,
            kind or "sample",
            name,
            None,
            None,
            None,
            note + ("" if found.dated else ", and order"),
        )
