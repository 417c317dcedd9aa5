"""mzML, decoded by pyopenms a few megabytes at a time."""

import re
import threading
from collections.abc import Iterator
from functools import cache
from html import unescape
from pathlib import Path
from types import ModuleType
from typing import Any

from pipeline.readers import xml_stream
from pipeline.readers.content import (
    Acquired,
    Channel,
    Content,
    DamagedError,
    Polarity,
    Scan,
    make_trace,
    sorted_spectrum,
)
from pipeline.readers.mzml_elements import Element, walk

_DOCUMENT = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">'
    '<run id="run" defaultInstrumentConfigurationRef="none">'
    '<{kind}List count="{count}" defaultDataProcessingRef="none">{body}</{kind}List></run></mzML>'
)
_TARGET, _ENERGY = b"MS:1000827", b"MS:1000045"
_HOUSEKEEPING = re.compile(r"pressure|flow|temp|pump|solvent|^%|\b[A-D]$", re.I)
_ID = re.compile(rb"""\sid\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_starting = threading.Lock()


def recognises(path: Path, head: bytes) -> bool:
    return b"<mzML" in head or b"<indexedmzML" in head


def read(path: Path) -> Iterator[Content]:
    for item in walk(path):
        if isinstance(item, Acquired):
            yield item
            continue
        kind, elements = item
        wanted = [element for element in elements if is_decoded(kind, element)]
        for element, decoded in zip(wanted, _decode(kind, wanted), strict=True):
            x, y = decoded.get_peaks()
            if len(x) != element.length:
                raise DamagedError(
                    f'the {kind} "{_label(element)}" is damaged: its arrays are incomplete'
                )
            yield (
                _channel(element, x, y) if kind == "chromatogram" else _scan(element, decoded, x, y)
            )


def openms() -> ModuleType:
    """pyopenms, imported on first use, silenced, and with its parser set up by one thread only."""
    with _starting:
        return _start_openms()


@cache
def _start_openms() -> ModuleType:
    import pyopenms

    pyopenms.LogConfigHandler.getInstance().setLogLevel("NONE")
    pyopenms.MzMLFile().loadBuffer(
        _DOCUMENT.format(kind="spectrum", count=0, body=""), pyopenms.MSExperiment()
    )
    module: ModuleType = pyopenms
    return module


def _decode(kind: str, elements: list[Element]) -> list[Any]:
    if not elements:
        return []
    library = openms()
    experiment = library.MSExperiment()
    body = xml_stream.as_text(b"".join(element.xml for element in elements))
    try:
        library.MzMLFile().loadBuffer(
            _DOCUMENT.format(kind=kind, count=len(elements), body=body), experiment
        )
    except RuntimeError:
        raise DamagedError(f"the XML or the binary data of a {kind} is damaged") from None
    decoded: list[Any] = (
        experiment.getSpectra() if kind == "spectrum" else experiment.getChromatograms()
    )
    if len(decoded) != len(elements):
        raise DamagedError(f"the XML of a {kind} is damaged")
    return decoded


def _label(element: Element) -> str:
    match = _ID.search(element.head)
    label = unescape(xml_stream.as_text(match[1] or match[2] or b"")) if match else ""
    return (
        re.sub(r"_x([0-9a-fA-F]{4})_", lambda code: chr(int(code[1], 16)), label)
        if "_x" in label
        else label
    )


def _kind(element: Element) -> str | None:
    if element.has(b"MS:1000235") or element.has(b"MS:1000628"):
        return "tic"
    if element.has(b"MS:1001473") or (element.has(b"<precursor") and element.has(b"<product")):
        return "mrm"
    if element.has(b"MS:1001472") or element.has(b"MS:1000627"):
        return "sim"
    label = _label(element)
    if "Q1=" in label:
        return "mrm"
    optical = element.has(b"MS:1000812") or element.has(b"MS:1000813")
    housekeeping = (
        element.has(b"MS:1003019") or element.has(b"MS:1003020") or _HOUSEKEEPING.search(label)
    )
    return "signal" if optical or not housekeeping else None


def is_decoded(kind: str, element: Element) -> bool:
    """Pressure and flow traces and optical spectra are passed over."""
    if kind == "chromatogram":
        return _kind(element) is not None
    return not (element.has(b"MS:1000804") or b"MS:1000617" in element.xml)


def _polarity(element: Element) -> Polarity | None:
    return (
        "negative"
        if element.has(b"MS:1000129")
        else "positive"
        if element.has(b"MS:1000130")
        else None
    )


def _energy(element: Element) -> float | None:
    return abs(element.value(_ENERGY) or 0) or None


def _channel(element: Element, time: Any, intensity: Any) -> Channel:
    label, kind = _label(element), _kind(element)
    scale = element.minutes_per_openms_second(b"MS:1000595") if element.length else 1
    trace = make_trace(time * scale, intensity, f'"{label}"')
    if kind in ("tic", "signal"):
        return Channel(label, trace, "tic" if kind == "tic" else "signal")
    before_product = Element(b"", element.head.partition(b"<product")[0], 0)
    q1 = (
        before_product.value(_TARGET)
        or before_product.value(b"MS:1000744")
        or _in_label("Q1=", label)
    )
    q3 = element.value(_TARGET, b"<product") or _in_label("Q3=", label)
    polarity = _polarity(element) or ("negative" if label.startswith("- ") else None)
    if q1 and q3 and kind == "mrm":
        return Channel(
            label, trace, "mrm", q1, q3, polarity, _energy(element) or _in_label("CE=-?", label)
        )
    if q1 or q3:
        return Channel(label, trace, "sim", q1 or q3, None, polarity)
    return Channel(label, trace, "tic")


def _in_label(key: str, label: str) -> float | None:
    match = re.search(rf"{key}(\d+\.?\d*)", label)
    return float(match[1]) if match else None


def _scan(element: Element, spectrum: Any, mz: Any, intensity: Any) -> Scan:
    precursor = isolation = None
    single_stage = element.has(b"MS:1000582") or spectrum.getMSLevel() < 2
    if element.has(b"<precursor") and (element.has(b"MS:1000583") or not single_stage):
        precursor = element.value(b"MS:1000744") or element.value(_TARGET, b"<precursor")
        centre = element.value(_TARGET, b"<precursor") or precursor
        lower, upper = element.value(b"MS:1000828"), element.value(b"MS:1000829")
        isolation = (centre - lower, centre + upper) if centre and lower and upper else None
    windows = tuple(
        (w.begin, w.end) for w in spectrum.getInstrumentSettings().getScanWindows() if w.end
    )
    if precursor is None and not single_stage:  # all-ion fragmentation: nothing is isolated
        precursor, isolation = 0.0, (0.0, float("inf"))
    return Scan(
        spectrum.getRT() * element.minutes_per_openms_second(b"MS:1000016"),
        *sorted_spectrum(mz, intensity),
        precursor=precursor,
        isolation=isolation,
        polarity=_polarity(element),
        collision_energy=_energy(element),
        selected=element.has(b"MS:1000582") or element.has(b"MS:1000583"),
        profile=element.has(b"MS:1000128"),
        windows=windows,
    )
