"""mzML, read a few megabytes at a time: what its chromatograms and spectra are."""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from pipeline.files.xml_file import root_name
from pipeline.readers.runs.content import (
    Channel,
    Content,
    Polarity,
    Scan,
    make_trace,
    sorted_spectrum,
)
from pipeline.readers.runs.mzml_arrays import decode
from pipeline.readers.runs.mzml_elements import Element, attributes, term, walk
from pipeline.readers.runs.scan_kinds import OTHER_EXPERIMENT, check_times
from pipeline.traces import Array

_TARGET, _SELECTED_ION, _ENERGY = b"MS:1000827", b"MS:1000744", b"MS:1000045"
_MS_LEVEL, _FILTER = b"MS:1000511", b"MS:1000512"
_MS1, _MSN, _SIM, _SRM = b"MS:1000579", b"MS:1000580", b"MS:1000582", b"MS:1000583"
_TIMES = (b"MS:1000016", b"MS:1000826")
_OTHER_EXPERIMENTS = (
    *(b"MS:1000325", b"MS:1000326", b"MS:1000803"),  # neutral gain and loss, and their offset
    *(b"MS:1000341", b"MS:1000581", b"MS:1001474"),  # precursor ions, and consecutive reactions
)
_OPTICAL_SPECTRA = (b"MS:1000804", b"MS:1000805", b"MS:1000806")
_HOUSEKEEPING = re.compile(r"pressure|flow|temp|pump|solvent|^%|\b[A-D]$", re.I)
_SCAN_WINDOW = re.compile(rb"<scanWindow[\s>].*?</scanWindow>", re.DOTALL)


def recognises(path: Path, head: bytes) -> bool:
    return root_name(head) in ("mzML", "indexedmzML")


def read(path: Path, short_way: bool = True) -> Iterator[Content]:
    timeless = timed = 0
    for kind, elements in walk(path):
        wanted = [element for element in elements if is_decoded(kind, element)]
        if kind == "spectrum":
            timed += len(wanted)
            timeless += sum(not _time_term(e) and _is_of_ions(e) for e in elements if e.length)
        for element, arrays in zip(wanted, decode(kind, wanted, path.name, short_way), strict=True):
            yield (_channel if kind == "chromatogram" else _scan)(element, *arrays)
    check_times(timeless, timed)


def is_decoded(kind: str, element: Element) -> bool:
    """Pressure and flow traces are passed over, and spectra that no trace can be made of."""
    if kind == "chromatogram":
        return _facts(element.head) is not None
    return bool(_time_term(element)) and _is_of_ions(element)


def _time_term(element: Element) -> bytes:
    return next((accession for accession in _TIMES if element.text(accession)), b"")


def _is_of_ions(element: Element) -> bool:
    """Whether a spectrum holds ions, or the products of a single stage of fragmentation."""
    return not (
        element.has(*_OPTICAL_SPECTRA, *_OTHER_EXPERIMENTS)
        or any(term(b"MS:1000617") in params for params, _ in element.arrays)  # wavelengths
        or (element.value(_MS_LEVEL) or 0) > 2
        or OTHER_EXPERIMENT.search(element.text(_FILTER))
    )


def _label(element: Element) -> str:
    label = attributes(element.head[: element.head.find(b">")]).get("id", "")
    return re.sub(r"_x([0-9a-fA-F]{4})_", lambda code: chr(int(code[1], 16)), label)


def _kind(element: Element, label: str) -> str | None:
    if element.has(b"MS:1000235", b"MS:1000628"):
        return "tic"
    if element.has(*_OTHER_EXPERIMENTS) or (element.value(_MS_LEVEL) or 0) > 2:
        return None
    if element.has(b"MS:1001473") or (
        b"<precursor" in element.head and b"<product" in element.head
    ):
        return "mrm"
    if element.has(b"MS:1001472", b"MS:1000627"):
        return "sim"
    if "Q1=" in label:
        return "mrm"
    optical = element.has(b"MS:1000812", b"MS:1000813")
    housekeeping = element.has(b"MS:1003019", b"MS:1003020") or _HOUSEKEEPING.search(label)
    return "signal" if optical or not housekeeping else None


def _polarity(element: Element) -> Polarity | None:
    if element.has(b"MS:1000129"):
        return "negative"
    return "positive" if element.has(b"MS:1000130") else None


def _energy(element: Element) -> float | None:
    return abs(element.value(_ENERGY) or 0) or None


def _channel(element: Element, time: Array, intensity: Array) -> Channel:
    label, *facts = _facts(element.head) or ("",)
    return Channel(label, make_trace(time, intensity, label), *facts)


@lru_cache(maxsize=8192)  # the runs of a batch describe their chromatograms in the same words
def _facts(head: bytes) -> tuple[Any, ...] | None:
    """A chromatogram's label, kind, Q1, Q3, polarity, collision energy and compound."""
    element = Element(head, head, 0)
    label = _label(element)
    kind = _kind(element, label)
    if kind not in ("mrm", "sim"):
        return (label, kind) if kind else None
    before_product = Element(b"", head.partition(b"<product")[0], 0)
    q1 = (
        before_product.value(_TARGET)
        or before_product.value(_SELECTED_ION)
        or _in_label("Q1=", label)
    )
    q3 = element.within(b"product").value(_TARGET) or _in_label("Q3=", label)
    polarity = _polarity(element) or ("negative" if label.startswith("- ") else None)
    named = re.search(r"\bname=(.+)", label)
    compound = named[1].strip() if named else ""
    if q1 and q3 and kind == "mrm":
        energy = _energy(element) or _in_label("CE=-?", label)
        return label, "mrm", q1, q3, polarity, energy, compound
    return (label, "sim", q1 or q3, None, polarity, None, compound) if q1 or q3 else (label, "tic")


def _in_label(key: str, label: str) -> float | None:
    match = re.search(rf"{key}(\d+\.?\d*)", label)
    return float(match[1]) if match else None


def _scan(element: Element, mz: Array, intensity: Array) -> Scan:
    precursor = isolation = None
    selection = element.within(b"precursor")
    implied = element.has(_MSN, _SRM) or (selection.head and not element.has(_MS1))
    level = element.value(_MS_LEVEL) or (2 if implied else 1)
    single_stage = element.has(_SIM) or level < 2
    if element.has(_SRM) or not single_stage:
        precursor = selection.value(_SELECTED_ION) or selection.value(_TARGET)
        centre = selection.value(_TARGET) or precursor
        lower, upper = selection.value(b"MS:1000828"), selection.value(b"MS:1000829")
        isolation = (centre - lower, centre + upper) if centre and lower and upper else None
    if precursor is None and not single_stage:  # all-ion fragmentation: nothing is isolated
        precursor, isolation = 0.0, (0.0, float("inf"))
    time = _time_term(element)
    return Scan(
        float(element.text(time)) * element.minutes_per_unit(time),
        *sorted_spectrum(mz, intensity),
        precursor=precursor,
        isolation=isolation,
        polarity=_polarity(element),
        collision_energy=_energy(element),
        selected=element.has(_SIM, _SRM),
        profile=element.has(b"MS:1000128"),
        windows=tuple(filter(None, map(_window, _SCAN_WINDOW.findall(element.head)))),
    )


@lru_cache(maxsize=256)
def _window(xml: bytes) -> tuple[float, float] | None:
    low, high = map(Element(xml, xml, 0).value, (b"MS:1000501", b"MS:1000500"))
    return (low or 0.0, high) if high else None
