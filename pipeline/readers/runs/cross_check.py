"""Decode an mzML file a second time, with pymzml, and compare."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pipeline.files.xml_file import as_text
from pipeline.messages import message
from pipeline.readers.runs import mzml
from pipeline.readers.runs.binary_arrays import unpack
from pipeline.readers.runs.content import Channel, Scan, make_trace, minutes_per, sorted_spectrum
from pipeline.readers.runs.mzml_elements import Element, walk
from pipeline.readers.runs.registry import open_run
from pipeline.traces import Array

_PRECISION = 1e-6  # pyopenms holds intensities in single precision


@dataclass(frozen=True, slots=True)
class Comparison:
    """`differences` names what the decoders disagree on, and `unchecked` what pymzml could not read."""

    compared: int
    differences: tuple[str, ...]
    unchecked: tuple[str, ...]


def cross_check(path: Path) -> Comparison:
    compared, differences, unchecked = 0, [], []
    ours = (item for item in open_run(path)[1] if isinstance(item, Channel | Scan))
    for item, (kind, element) in zip(ours, _elements(path), strict=True):
        if isinstance(item, Channel):
            label, first = item.label, (item.trace.time_min, item.trace.intensity)
        else:
            label, first = (
                message("the spectrum at {time_min:.4f} min", time_min=item.time_min),
                (item.mz, item.intensity),
            )
        try:
            second = _decode(kind, element)
        except Exception as error:  # pymzml raises on some valid files
            unchecked.append(label + f" ({type(error).__name__})")
            continue
        compared += 1
        if not all(map(_agree, first, second)):
            differences.append(label)
    return Comparison(compared, tuple(differences), tuple(unchecked))


def _elements(path: Path) -> Iterator[tuple[str, Element]]:
    for kind, elements in walk(path):
        yield from ((kind, element) for element in elements if mzml.is_decoded(kind, element))


def _agree(first: Array, second: Array) -> bool:
    return first.shape == second.shape and np.allclose(first, second, rtol=_PRECISION, atol=1e-9)


def _decode(kind: str, element: Element) -> tuple[Array, Array]:
    """Each array on its own: pymzml finds arrays by name, and names vary where accessions do not."""
    node = ElementTree.fromstring(as_text(element.xml))
    arrays, minutes = {}, 1.0
    for array in node.iter("binaryDataArray"):
        params = {param.get("accession"): param for param in array.iter("cvParam")}
        role = next(
            (key for key in ("MS:1000514", "MS:1000515", "MS:1000595") if key in params), None
        )
        if role:
            arrays[role] = _pymzml_array(
                array.findtext("binary") or "", set(params), element.length
            )
        if role == "MS:1000595":
            minutes = minutes_per(params[role].get("unitName", "")) or float("nan")
    if kind == "spectrum":
        return sorted_spectrum(arrays.get("MS:1000514", []), arrays.get("MS:1000515", []))
    trace = make_trace(arrays["MS:1000595"] * minutes, arrays["MS:1000515"])
    return trace.time_min, trace.intensity


_TYPES = {
    "MS:1000521": "32-bit float",
    "MS:1000523": "64-bit float",
    "MS:1000519": "32-bit integer",
    "MS:1000522": "64-bit integer",
}
_ZLIB = {"MS:1000574", "MS:1002746", "MS:1002747", "MS:1002748", "MS:1003088"}
_NUMPRESS = {
    "decode_linear": {"MS:1002312", "MS:1002746"},
    "decode_pic": {"MS:1002313", "MS:1002747"},
    "decode_slof": {"MS:1002314", "MS:1002748"},
}


def _pymzml_array(encoded: str, accessions: set[Any], length: int) -> Array:
    from pymzml.ms_numpress import MSNumpress
    from pymzml.spec import Spectrum

    if not encoded.strip():
        return np.empty(0)
    zipped = bool(accessions & _ZLIB)
    for decoder, terms in _NUMPRESS.items():
        if accessions & terms:
            codec = MSNumpress(bytearray(unpack(encoded.encode(), zipped, "mzML")))
            # pymzml's own decode_pic loses its place; the reader behind its decode_linear does not.
            is_pic = decoder == "decode_pic"
            values = codec._decode_ints_from_bytearray(0) if is_pic else getattr(codec, decoder)()
            return np.asarray(values, dtype=float)
    kind = next((name for key, name in _TYPES.items() if key in accessions), "64-bit float")
    steps = ["zlib compression"] if zipped else []
    return np.asarray(Spectrum()._decode(encoded.encode(), length, kind, steps), dtype=float)
