"""mzXML."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from pipeline.files.xml_file import MalformedXmlError, elements, root_name
from pipeline.messages import message
from pipeline.readers.runs.binary_arrays import unpack
from pipeline.readers.runs.content import Content, DamagedError, Polarity, Scan, sorted_spectrum
from pipeline.readers.runs.scan_kinds import OTHER_EXPERIMENT, check_times
from pipeline.traces import Array

_DURATION = re.compile(
    r"(-?)P(?:0+Y)?(?:0+M(?=.*[DT]))?(?:(\d+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.eE+-]+)S)?"
)
_POLARITIES: dict[str, Polarity] = {"+": "positive", "-": "negative"}
_TYPES = {"32": "f4", "64": "f8"}
_TRUE = ("1", "true")


def recognises(path: Path, head: bytes) -> bool:
    return root_name(head) in ("mzXML", "msRun")


def read(path: Path) -> Iterator[Content]:
    centroided, timeless, timed = False, 0, 0
    try:
        for node in elements(path, ("dataProcessing", "scan", "offset")):
            facts = {key: value.strip() for key, value in node.items()}
            if node.tag == "dataProcessing":
                centroided = centroided or facts.get("centroided", "").lower() in _TRUE
            elif node.tag == "scan" and _is_of_ions(facts):
                timed += "retentionTime" in facts
                timeless += "retentionTime" not in facts
                if "retentionTime" in facts:
                    yield _scan(node, facts, centroided, path.name)
    except MalformedXmlError as error:
        raise DamagedError(*error.args) from None
    check_times(timeless, timed)


def _is_of_ions(facts: dict[str, str]) -> bool:
    kind = f"{facts.get('scanType', '')} {facts.get('filterLine', '')}"
    return int(facts.get("msLevel", 1)) in (1, 2) and not OTHER_EXPERIMENT.search(kind)


def _scan(node: Element, facts: dict[str, str], centroided: bool, name: str) -> Scan:
    kind, selection = facts.get("scanType", "").upper(), node.find("precursorMz")
    precursor = isolation = None
    if kind != "SIM" and (int(facts.get("msLevel", 1)) == 2 or kind in ("SRM", "MRM")):
        if selection is not None and (precursor := float(selection.text or 0)):
            half = float(selection.get("windowWideness", 0)) / 2
            isolation = (precursor - half, precursor + half) if half else None
        else:  # all-ion fragmentation: nothing is isolated
            precursor, isolation = 0.0, (0.0, float("inf"))
    has_window = facts.get("startMz") and facts.get("endMz")
    return Scan(
        _minutes(facts),
        *sorted_spectrum(*_peaks(node, facts, name)),
        precursor=precursor,
        isolation=isolation,
        polarity=_POLARITIES.get(facts.get("polarity", "")),
        collision_energy=abs(float(facts.get("collisionEnergy") or 0)) or None,
        selected=kind in ("SIM", "SRM", "MRM"),
        profile=facts.get("centroided", str(centroided)).lower() not in _TRUE,
        windows=((float(facts["startMz"]), float(facts["endMz"])),) if has_window else (),
    )


def _minutes(facts: dict[str, str]) -> float:
    duration = _DURATION.fullmatch(facts["retentionTime"])
    if not (duration and any(duration.groups()[1:])):
        scan = facts.get("num", "")
        raise DamagedError(message("the time of scan {scan} cannot be read", scan=scan))
    days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
    return (1440 * days + 60 * hours + minutes + seconds / 60) * (-1 if duration[1] else 1)


def _peaks(node: Element, facts: dict[str, str], name: str) -> tuple[Array, Array]:
    """They come as pairs, or as one list of m/z values and one of intensities."""
    count = int(facts["peaksCount"])
    lists = {peaks.get("contentType", "m/z-int").strip(): peaks for peaks in node.findall("peaks")}
    mz = intensity = np.empty(0)
    if count and "m/z-int" in lists:
        pairs = _numbers(lists["m/z-int"], name)
        mz, intensity = pairs[::2], pairs[1::2]
    elif count and {"m/z", "intensity"} <= lists.keys():
        mz, intensity = _numbers(lists["m/z"], name), _numbers(lists["intensity"], name)
    if not len(mz) == len(intensity) == count:
        problem = message(
            "scan {scan} does not hold the {count} peaks that it says",
            scan=facts.get("num", ""),
            count=count,
        )
        raise DamagedError(problem)
    return mz, intensity


def _numbers(peaks: Element, name: str) -> Array:
    zipped = peaks.get("compressionType", "").strip() == "zlib"
    order = "<" if peaks.get("byteOrder", "").startswith("little") else ">"
    data = unpack((peaks.text or "").encode(), zipped, name)
    return np.frombuffer(data, order + _TYPES[peaks.get("precision", "32").strip()]).astype(float)
