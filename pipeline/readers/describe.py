"""What a file holds, as plain data: a run's traces, or an export's peaks."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pipeline.errors import InputError
from pipeline.files.headers import RunHeader, read_headers
from pipeline.files.native.wiff_samples import by_number
from pipeline.files.stamps import settle
from pipeline.messages import joined, message
from pipeline.readers.peak_tables.registry import Export, NotAnExportError, read_export
from pipeline.readers.runs.against import compare
from pipeline.readers.runs.content import Channel
from pipeline.readers.runs.convert import is_native
from pipeline.readers.runs.locate import split_sample
from pipeline.readers.runs.registry import miscopied, reader_for
from pipeline.readers.runs.survey import Survey, survey
from pipeline.readers.runs.vendor_files import read_natively

_MAY_HOLD_PEAKS = ("Shimadzu LabSolutions text", "time-intensity table")


def describe(path: Path) -> dict[str, Any]:
    """A LabSolutions export may hold both; it then has both `traces` and `peaks`."""
    file, sample = split_sample(str(path))
    if sample or is_native(Path(file)):
        return _run(survey(Path(file), sample))
    reader = reader_for(path)
    if (reader and reader.format not in _MAY_HOLD_PEAKS) or not path.is_file() or miscopied(path):
        return _run(survey(path))
    try:
        found = _export(read_export(path))
    except InputError as error:
        if reader is None and (
            isinstance(error, NotAnExportError) or "not a text file" in str(error)
        ):
            raise InputError(
                message(
                    "{file}: this is neither a run nor a peak table that toxpeak knows. Export a run as "
                    "mzML, mzXML, netCDF or text; for a table, map its columns under peak_table in the "
                    "method.",
                    file=path.name,
                )
            ) from None
        if reader is None or not (isinstance(error, NotAnExportError) or _has_traces(path)):
            raise
        return _run(survey(path))
    with suppress(InputError):
        return (
            (_run(survey(path)) | {key: found[key] for key in ("peaks", "warnings")})
            if reader
            else found
        )
    return found


def describe_samples(path: Path) -> list[dict[str, Any]]:
    """The headers of a file of several injections, each with the `file` that names it in a sheet."""
    headers = read_headers(path)
    return [{"file": f"{path.name}#{h.part}"} | _header(h) for h in headers if len(headers) > 1]


def describe_against(path: Path, mzml: Path) -> dict[str, Any]:
    """A native run, and `against` it a conversion. That may tell which sample of a `.wiff` it is of."""
    file, sample = split_sample(str(path))
    run, conversion = Path(file), survey(mzml)
    if conversion.format not in ("mzML", "mzXML"):
        raise InputError(
            message(
                "{file}: --against needs a conversion. Name the run's mzML file.", file=mzml.name
            )
        )
    if run.exists() and not is_native(run):
        raise InputError(
            message(
                "{file}: --against is for the vendors' own triple-quadrupole files. Leave it out.",
                file=run.name,
            )
        )
    numbers = {m[1] for c in conversion.channels if (m := re.search(r" sample=(\d+)", c.label))}
    if not sample and len(numbers) == 1 and len(headers := read_headers(run)) > 1:
        sample = by_number(int(numbers.pop()), [header.sample_name for header in headers])
    if run.exists() and isinstance(why := read_natively(run, sample), str):
        raise InputError(joined([why, message("So there is no native read to compare.")], " "))
    found = survey(run, sample)
    assert found.native
    agreement = compare(found.channels, conversion.channels, found.native.format.mz_agreement)
    facts = {"file": mzml.name, "agrees": not agreement.differences} | asdict(agreement)
    return _run(found) | {"against": facts}


def _has_traces(path: Path) -> bool:
    with suppress(InputError):
        return bool(survey(path))
    return False


def _run(found: Survey) -> dict[str, Any]:
    return {
        "format": found.format,
        **_header(found.header),
        **({"native": found.native.facts} if found.native else {}),
        "scans": found.scans,
        "ms2_scans": found.ms2_scans,
        "traces": [_trace(channel) for channel in found.channels],
    }


def _header(header: RunHeader) -> dict[str, Any]:
    names = ("sample_name", "sample_id", "sample_type", "level", "dilution", "vial", "instrument")
    acquired = settle([header.acquired])[0]
    return {name: getattr(header, name) or None for name in names} | {
        "acquired": acquired.isoformat(" ") if acquired else None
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
        "compound": channel.compound or None,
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
    return {"format": export.format, "peaks": peaks, "warnings": [*export.warnings]}
