"""mzML, read a few megabytes at a time, through pyopenms for all but the plainest arrays."""

import re
import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from html import unescape
from pathlib import Path
from types import ModuleType
from typing import Any

from pipeline.readers.runs import xml_stream
from pipeline.readers.runs.content import (
    Channel,
    Content,
    DamagedError,
    Polarity,
    Scan,
    make_trace,
    sorted_spectrum,
)
from pipeline.readers.runs.mzml_arrays import plain_arrays
from pipeline.readers.runs.mzml_elements import TIME_ARRAY, Element, check_arrays, walk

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


def read(path: Path, short_way: bool = True) -> Iterator[Content]:
    for kind, elements in walk(path):
        wanted = [element for element in elements if is_decoded(kind, element)]
        plain = [
            plain_arrays(e, path.name) if short_way and kind == "chromatogram" else None
            for e in wanted
        ]
        rest = iter(
            _decode(
                kind, [e for e, arrays in zip(wanted, plain, strict=True) if not arrays], path.name
            )
        )
        for element, arrays in zip(wanted, plain, strict=True):
            decoded: Any = None if arrays else next(rest)
            x, y = arrays or decoded.get_peaks()
            if len(x) != element.length:
                raise DamagedError(
                    f'the {kind} "{_label(element)}" is damaged: its arrays are incomplete'
                )
            yield (
                _channel(element, x, y, not arrays)
                if kind == "chromatogram"
                else _scan(element, decoded, x, y)
            )


def _openms() -> ModuleType:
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


def _decode(kind: str, elements: list[Element], name: str) -> list[Any]:
    if not elements:
        return []
    check_arrays(elements, name)
    library = _openms()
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
        return _facts(element.head) is not None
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


def _channel(element: Element, time: Any, intensity: Any, through_openms: bool) -> Channel:
    label, *facts = _facts(element.head) or ("",)
    scale = element.minutes_per_unit(TIME_ARRAY, through_openms) if element.length else 1
    return Channel(label, make_trace(time * scale, intensity, label), *facts)


@lru_cache(maxsize=8192)  # the runs of a batch describe their chromatograms in the same words
def _facts(head: bytes) -> tuple[Any, ...] | None:
    """A chromatogram's label, kind, Q1, Q3, polarity and collision energy."""
    element = Element(head, head, 0)
    label, kind = _label(element), _kind(element)
    if kind not in ("mrm", "sim"):
        return (label, kind) if kind else None
    before_product = Element(b"", element.head.partition(b"<product")[0], 0)
    q1 = (
        before_product.value(_TARGET)
        or before_product.value(b"MS:1000744")
        or _in_label("Q1=", label)
    )
    q3 = element.value(_TARGET, b"<product") or _in_label("Q3=", label)
    polarity = _polarity(element) or ("negative" if label.startswith("- ") else None)
    if q1 and q3 and kind == "mrm":
        return label, "mrm", q1, q3, polarity, _energy(element) or _in_label("CE=-?", label)
    return (label, "sim", q1 or q3, None, polarity) if q1 or q3 else (label, "tic")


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
        spectrum.getRT() * element.minutes_per_unit(b"MS:1000016", through_openms=True),
        *sorted_spectrum(mz, intensity),
        precursor=precursor,
        isolation=isolation,
        polarity=_polarity(element),
        collision_energy=_energy(element),
        selected=element.has(b"MS:1000582") or element.has(b"MS:1000583"),
        profile=element.has(b"MS:1000128"),
        windows=windows,
    )
