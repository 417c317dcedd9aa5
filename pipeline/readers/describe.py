"""What a file holds, as plain data: a run's traces, or an export's peaks."""

import tempfile
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.readers.peak_tables.registry import Export, NotAnExportError, read_export
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.convert import convert, is_native
from pipeline.readers.runs.locate import split_sample
from pipeline.readers.runs.registry import reader_for
from pipeline.readers.runs.survey import Survey, survey

_MAY_HOLD_PEAKS = ("Shimadzu LabSolutions text", "time-intensity table")


def describe(path: Path) -> dict[str, Any]:
    """A LabSolutions export may hold both; it then has both `traces` and `peaks`."""
    file, sample = split_sample(str(path))
    if is_native(Path(file)):
        with tempfile.TemporaryDirectory() as cache:
            converted = convert(Path(file), sha256(Path(file)), Path(cache), sample)
            return _run(survey(converted)) | {"format": "native, through msconvert"}
    reader = reader_for(path)
    if (reader and reader.format not in _MAY_HOLD_PEAKS) or not path.is_file():
        return _run(survey(path))
    try:
        found = _export(read_export(path))
    except InputError as error:
        if reader is None and (
            isinstance(error, NotAnExportError) or "not a text file" in str(error)
        ):
            raise InputError(
                f"{path.name}: this is neither a run nor a peak table that toxpeak knows. Export a run as mzML, "
                "mzXML, netCDF or text; for a table, map its columns under peak_table in the method."
            ) from None
        if reader is None or not (isinstance(error, NotAnExportError) or _has_traces(path)):
            raise
        return _run(survey(path))
    with suppress(InputError):
        return (_run(survey(path)) | {"peaks": found["peaks"]}) if reader else found
    return found


def _has_traces(path: Path) -> bool:
    with suppress(InputError):
        return bool(survey(path))
    return False


def _run(found: Survey) -> dict[str, Any]:
    return {
        "format": found.format,
        "acquired": found.acquired.isoformat(" ") if found.acquired else None,
        "scans": found.scans,
        "ms2_scans": found.ms2_scans,
        "traces": [_trace(channel) for channel in found.channels],
    }


def _trace(channel: Channel) -> dict[str, Any]:
    time, intensity, is_mrm = channel.trace.time_min, channel.trace.intensity, channel.kind == "mrm"
    return {
        "label": channel.label,
        "kind": channel.kind,
        "q1": channel.q1 if is_mrm else None,
        "q3": channel.q3 if is_mrm else None,
        "mz": channel.q1 if channel.kind == "sim" else None,
        "polarity": channel.polarity,
        "collision_energy": channel.collision_energy,
        "points": len(time),
        "start_min": float(time[0]) if len(time) else None,
        "end_min": float(time[-1]) if len(time) else None,
        "max_intensity": float(intensity.max()) if len(time) else None,
    }


def _export(export: Export) -> dict[str, Any]:
    """An injection goes by its data file, unless one file holds several samples."""
    own = [entry for entry in export.entries if entry.role == "own"]
    samples = defaultdict(set)
    for entry in own:
        samples[entry.file].add(entry.sample)
    numbers = ("rt_min", "start_min", "end_min", "area", "height", "sn")
    peaks = [
        {
            "file": entry.sample if len(samples[entry.file]) > 1 else entry.file,
            "analyte": entry.analyte,
            "ion": entry.ion,
        }
        | {name: entry.values.get(name) for name in numbers}
        | {"flags": ";".join(entry.flags), "qualifier": bool(entry.order), "sample": entry.sample}
        for entry in own
    ]
    return {"format": export.format, "peaks": peaks}
