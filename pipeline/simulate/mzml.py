"""Write chromatograms and spectra as mzML 1.1."""

import base64
import zlib
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path

from pipeline.readers.runs.content import Channel, Scan
from pipeline.traces import Array

_HEAD = """<?xml version="1.0" encoding="utf-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="2"><cv id="MS" fullName="PSI-MS" URI="psi-ms.obo"/><cv id="UO" fullName="Unit Ontology" URI="uo.obo"/>
</cvList>
<fileDescription><fileContent><userParam name="origin" value="simulated by toxpeak"/></fileContent></fileDescription>
<softwareList count="1"><software id="toxpeak" version="1">{software}</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="simulated">{instrument}
</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="simulation"><processingMethod order="0" softwareRef="toxpeak">
{processing}</processingMethod></dataProcessing></dataProcessingList>
<run id="simulated" defaultInstrumentConfigurationRef="simulated" startTimeStamp="{started}">
"""
_MINUTES = ' unitCvRef="UO" unitAccession="UO:0000031" unitName="minute"'
_KINDS = {
    "mrm": (1001473, "selected reaction monitoring chromatogram"),
    "sim": (1001472, "selected ion monitoring chromatogram"),
    "tic": (1000235, "total ion current chromatogram"),
    "signal": (1000812, "absorption chromatogram"),
}


def write_mzml(
    path: Path,
    channels: Sequence[Channel] = (),
    scans: Iterable[Scan] = (),
    scan_count: int | None = None,
    started: str = "2026-01-05T08:00:00",
) -> None:
    """With `scan_count`, the scans are written as they come and need not fit in memory."""
    if scan_count is None:
        scans = list(scans)
        scan_count = len(scans)
    head = _HEAD.format(
        software=_param(1000799, "custom unreleased software tool", "toxpeak"),
        instrument=_param(1000031, "instrument model"),
        processing=_param(1000544, "Conversion to mzML"),
        started=started,
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(head)
        file.writelines(_listed("spectrum", scan_count, map(_spectrum, range(scan_count), scans)))
        file.writelines(
            _listed(
                "chromatogram", len(channels), map(_chromatogram, range(len(channels)), channels)
            )
        )
        file.write("</run>\n</mzML>\n")


def _listed(kind: str, count: int, elements: Iterable[str]) -> Iterator[str]:
    if count:
        yield f'<{kind}List count="{count}" defaultDataProcessingRef="simulation">\n'
        yield from elements
        yield f"</{kind}List>\n"


def _param(accession: int, name: str, value: object = "", unit: str = "") -> str:
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}"{unit}/>'


def _array(values: Array, bits: int, kind: str) -> str:
    encoded = base64.b64encode(zlib.compress(values.astype(f"<f{bits // 8}").tobytes(), 1)).decode()
    precision = _param(1000523 if bits == 64 else 1000521, f"{bits}-bit float")
    return (
        f'<binaryDataArray encodedLength="{len(encoded)}">{precision}{_param(1000574, "zlib compression")}'
        f"{kind}<binary>{encoded}</binary></binaryDataArray>\n"
    )


def _arrays(x: Array, kind: str, intensity: Array) -> str:
    arrays = _array(x, 64, kind) + _array(intensity, 32, _param(1000515, "intensity array"))
    return f'<binaryDataArrayList count="2">\n{arrays}</binaryDataArrayList>\n'


def _polarity(polarity: str | None) -> str:
    return (
        _param(1000129 if polarity == "negative" else 1000130, f"{polarity} scan")
        if polarity
        else ""
    )


def _window(mz: float) -> str:
    return (
        f"<isolationWindow>{_param(1000827, 'isolation window target m/z', mz)}</isolationWindow>"
    )


def _precursor(mz: float, energy: float | None) -> str:
    activation = _param(1000133, "collision-induced dissociation")
    activation += _param(1000045, "collision energy", energy) if energy else ""
    return f"<precursor>{_window(mz)}<activation>{activation}</activation></precursor>\n"


def _chromatogram(index: int, channel: Channel) -> str:
    trace = channel.trace
    return (
        f'<chromatogram index="{index}" id="{escape(channel.label)}" defaultArrayLength="{len(trace.time_min)}">'
        + _param(*_KINDS[channel.kind])
        + _polarity(channel.polarity)
        + (_precursor(channel.q1, channel.collision_energy) if channel.q1 else "")
        + (f"<product>{_window(channel.q3)}</product>\n" if channel.q3 else "")
        + _arrays(trace.time_min, _param(1000595, "time array", unit=_MINUTES), trace.intensity)
        + "</chromatogram>\n"
    )


def _spectrum(index: int, scan: Scan) -> str:
    kind = {
        (False, False): (1000579, "MS1 spectrum"),
        (False, True): (1000582, "SIM spectrum"),
        (True, False): (1000580, "MSn spectrum"),
        (True, True): (1000583, "SRM spectrum"),
    }[bool(scan.precursor), scan.selected]
    windows = "".join(
        f"<scanWindow>{_param(1000501, 'scan window lower limit', low)}"
        f"{_param(1000500, 'scan window upper limit', high)}</scanWindow>"
        for low, high in scan.windows
    )
    precursor = _precursor(scan.precursor, scan.collision_energy) if scan.precursor else ""
    return (
        f'<spectrum index="{index}" id="scan={index + 1}" defaultArrayLength="{len(scan.mz)}">'
        + _param(*kind)
        + _param(1000511, "ms level", 2 if scan.precursor else 1)
        + (
            _param(1000128, "profile spectrum")
            if scan.profile
            else _param(1000127, "centroid spectrum")
        )
        + _polarity(scan.polarity)
        + f'<scanList count="1"><scan>{_param(1000016, "scan start time", scan.time_min, _MINUTES)}'
        + (
            f'<scanWindowList count="{len(scan.windows)}">{windows}</scanWindowList>'
            if windows
            else ""
        )
        + "</scan></scanList>\n"
        + (f'<precursorList count="1">{precursor}</precursorList>' if precursor else "")
        + _arrays(scan.mz, _param(1000514, "m/z array"), scan.intensity)
        + "</spectrum>\n"
    )
