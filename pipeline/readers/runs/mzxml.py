"""mzXML."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pipeline.readers.runs import xml_stream
from pipeline.readers.runs.content import Content, DamagedError, Polarity, Scan, sorted_spectrum

_PRECURSOR = re.compile(rb"<precursorMz([^>]*)>\s*([^<\s]+)")
_PEAKS = re.compile(rb"<peaks([^>]*?)(?:/>|>([^<]*)</peaks>)")
_DURATION = re.compile(r"-?PT?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.eE+-]+)S)?")
_POLARITIES: dict[str, Polarity] = {"+": "positive", "-": "negative"}


def recognises(path: Path, head: bytes) -> bool:
    return b"<mzXML" in head


def read(path: Path) -> Iterator[Content]:
    piece, centroided = b"", None
    for piece in xml_stream.pieces(path, (b"</peaks>",)):
        header, *scans = re.split(rb"<scan\s", piece)
        centroided = b'centroided="1"' in header if centroided is None else centroided
        for xml in scans:
            yield _scan(xml, centroided, path.name)
    if b"</mzXML>" not in piece:
        raise DamagedError("it is cut short: the closing </mzXML> is missing")


def _scan(xml: bytes, centroided: bool, name: str) -> Scan:
    facts, peaks = xml_stream.attributes(xml[: xml.find(b">")]), _PEAKS.search(xml)
    duration = _DURATION.fullmatch(facts.get("retentionTime", ""))
    if not (peaks and duration and any(duration.groups())):
        raise DamagedError(f"scan {facts.get('num', '')} has no peaks or no retention time")
    hours, minutes, seconds = (float(part or 0) for part in duration.groups())
    packing, count = xml_stream.attributes(peaks[1]), int(facts["peaksCount"])
    data = xml_stream.unpack(peaks[2] or b"", packing.get("compressionType") == "zlib", name)
    pairs = np.frombuffer(data, ">f8" if packing.get("precision") == "64" else ">f4")[: 2 * count]
    if len(pairs) != 2 * count:
        raise DamagedError(f"scan {facts.get('num', '')} holds fewer peaks than it says")
    kind = facts.get("scanType", "").upper()
    selection = (
        _PRECURSOR.search(xml) if facts.get("msLevel") != "1" or kind in ("SRM", "MRM") else None
    )
    precursor = float(selection[2]) if selection and kind != "SIM" else None
    half = (
        float(xml_stream.attributes(selection[1]).get("windowWideness", 0)) / 2 if selection else 0
    )
    return Scan(
        60 * hours + minutes + seconds / 60,
        *sorted_spectrum(pairs[::2], pairs[1::2]),
        precursor=precursor,
        isolation=(precursor - half, precursor + half) if precursor and half else None,
        polarity=_POLARITIES.get(facts.get("polarity", "")),
        collision_energy=abs(float(facts.get("collisionEnergy", 0))) or None,
        selected=kind in ("SIM", "SRM", "MRM"),
        profile=facts.get("centroided", "1" if centroided else "0") == "0",
        windows=((float(facts["startMz"]), float(facts["endMz"])),)
        if {"startMz", "endMz"} <= facts.keys()
        else (),
    )
