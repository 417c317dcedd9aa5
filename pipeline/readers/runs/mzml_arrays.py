"""The arrays of mzML elements: numbers that are plain or zlib-compressed here, the rest by pyopenms.

Handing an element to pyopenms, and importing it, took longer than integrating it, and it reads
neither integers nor truncated floats. The tests hold the two ways against each other.
"""

import re
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from types import ModuleType

import numpy as np

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.xml_file import as_text
from pipeline.messages import message
from pipeline.readers.runs.binary_arrays import unpack
from pipeline.readers.runs.content import DamagedError
from pipeline.readers.runs.mzml_elements import (
    INTENSITY_ARRAY,
    MZ_ARRAY,
    TIME_ARRAY,
    Element,
    attributes,
)
from pipeline.traces import Array

_TYPES = {
    **{"MS:1000520": "<f2", "MS:1000521": "<f4", "MS:1000523": "<f8"},
    **{"MS:1000519": "<i4", "MS:1000522": "<i8"},
}
_NUMPRESS = {f"MS:100{number}" for number in (2312, 2313, 2314, 2746, 2747, 2748)}
_TRUNCATED = "MS:1003088"
_ZLIB = {"MS:1000574", _TRUNCATED, "MS:1002746", "MS:1002747", "MS:1002748"}
_COMPRESSIONS = {"MS:1000576", *_ZLIB, *_NUMPRESS}
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/= \t\r\n"
_DOCUMENT = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">'
    '<run id="run" defaultInstrumentConfigurationRef="none">'
    '<{kind}List count="{count}" defaultDataProcessingRef="none">{body}</{kind}List></run></mzML>'
)
_NONE = np.empty(0)
_starting = threading.Lock()


@dataclass(frozen=True, slots=True)
class _Layout:
    """`role` is empty for an array that is not read. `foreign` names a compression not known here."""

    role: bytes
    type: str
    zipped: bool
    numpress: bool
    for_openms: bool
    foreign: str


@lru_cache(maxsize=256)
def _layout(params: bytes) -> _Layout:
    said = [attributes(tag) for tag in re.findall(rb"<cvParam[^>]*", params)]
    terms = {param.get("accession", ""): param.get("name", "") for param in said}
    roles = [role for role in (TIME_ARRAY, MZ_ARRAY, INTENSITY_ARRAY) if role.decode() in terms]
    types = [_TYPES[accession] for accession in terms if accession in _TYPES]
    foreign = [n for a, n in terms.items() if "compression" in n and a not in _COMPRESSIONS]
    zipped, numpress = bool(_ZLIB & terms.keys()), bool(_NUMPRESS & terms.keys())
    if roles and not foreign and (len(roles) > 1 or (len(types) != 1 and not numpress)):
        raise DamagedError(message("a binary array does not say what kind of numbers it holds"))
    return _Layout(
        roles[0] if roles else b"",
        types[0] if types else "",
        zipped,
        numpress,
        types in (["<f4"], ["<f8"]) and _TRUNCATED not in terms and not foreign,
        foreign[0] if foreign and roles else "",
    )


def _layouts(element: Element) -> list[_Layout]:
    return [_layout(params[params.find(b"<cvParam") :]) for params, _ in element.arrays]


def decode(
    kind: str, elements: Sequence[Element], name: str, short_way: bool = True
) -> list[tuple[Array, Array]]:
    """Each one's m/z values, or its times in minutes, and its intensities."""
    own = [_decode_here(kind, element, name, short_way) for element in elements]
    left = [element for element, arrays in zip(elements, own, strict=True) if not arrays]
    rest = map(_complete, left, _through_openms(kind, left, name))
    return [arrays or next(rest) for arrays in own]


def _complete(element: Element, arrays: tuple[Array, Array]) -> tuple[Array, Array]:
    if not len(arrays[0]) == len(arrays[1]) == element.length:
        raise DamagedError(message("the arrays of a spectrum or chromatogram are incomplete"))
    return arrays


def _decode_here(
    kind: str, element: Element, name: str, short_way: bool
) -> tuple[Array, Array] | None:
    if not element.length and not any(encoded.strip() for _, encoded in element.arrays):
        return np.empty(0), np.empty(0)
    layouts = _layouts(element)
    for layout in layouts:
        if layout.foreign:
            raise InputError(
                message(
                    '{file}: its arrays are packed with "{compression}", which toxpeak does not '
                    "read. Convert the raw file again, with zlib.",
                    file=name,
                    compression=layout.foreign,
                )
            )
    if not short_way and all(layout.for_openms and layout.role for layout in layouts):
        return None
    found = {}
    for layout, (_, encoded) in zip(layouts, element.arrays, strict=True):
        if layout.role and layout.numpress:
            return None
        if layout.role:
            numbers = _times if layout.role == TIME_ARRAY else _numbers
            found[layout.role] = numbers(encoded, layout.zipped, layout.type, name)
    x = found.get(TIME_ARRAY if kind == "chromatogram" else MZ_ARRAY, _NONE)
    if kind == "chromatogram" and len(x):
        x = x * element.minutes_per_unit(TIME_ARRAY)
    return _complete(element, (x, found.get(INTENSITY_ARRAY, _NONE)))


def _numbers(encoded: bytes, zipped: bool, type: str, name: str) -> Array:
    return np.frombuffer(unpack(encoded, zipped, name), type).astype(float)


_times = lru_cache(maxsize=1)(_numbers)  # the transitions of one compound often share their times


def _through_openms(kind: str, elements: list[Element], name: str) -> list[tuple[Array, Array]]:
    if not elements:
        return []
    _check_arrays(elements, name)
    with _starting:  # its parser must be set up by one thread only
        library = _openms()
    experiment = library.MSExperiment()
    body = as_text(b"".join(element.xml for element in elements))
    try:
        library.MzMLFile().loadBuffer(
            _DOCUMENT.format(kind=kind, count=len(elements), body=body), experiment
        )
        decoded = experiment.getSpectra() if kind == "spectrum" else experiment.getChromatograms()
    except RuntimeError:
        decoded = []
    if len(decoded) != len(elements):
        raise DamagedError(message("a spectrum or chromatogram is damaged"))
    arrays = [item.get_peaks() for item in decoded]
    if kind == "spectrum":
        return arrays
    return [
        (time * element.minutes_per_unit(TIME_ARRAY, through_openms=True), intensity)
        for element, (time, intensity) in zip(elements, arrays, strict=True)
    ]


@cache
def _openms() -> ModuleType:
    """Imported on first use, and silenced."""
    import pyopenms

    pyopenms.LogConfigHandler.getInstance().setLogLevel("NONE")
    pyopenms.MzMLFile().loadBuffer(
        _DOCUMENT.format(kind="spectrum", count=0, body=""), pyopenms.MSExperiment()
    )
    module: ModuleType = pyopenms
    return module


def _check_arrays(elements: Sequence[Element], name: str) -> None:
    """Refuse what is not base64, which pyopenms would decode to nonsense without a word.

    Arrays that are repetitive enough to expand a thousandfold are unpacked first, within limits.
    """
    packed = unpacked = 0
    for element in elements:
        for layout, (_, encoded) in zip(_layouts(element), element.arrays, strict=True):
            if encoded.translate(None, _BASE64):
                raise DamagedError(message("a binary array is damaged"))
            packed, middle = packed + len(encoded), len(encoded) // 2
            if layout.zipped and middle > 2048 and len(set(encoded[middle : middle + 256])) < 32:
                unpacked += len(unpack(encoded, True, name))
                limits.check_expansion(name, packed, unpacked, limits.ARRAY_BYTES)
