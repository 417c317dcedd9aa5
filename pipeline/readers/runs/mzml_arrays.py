"""A short way for the usual chromatogram: two arrays of floats, plain or zlib-compressed.

Handing these to pyopenms, and importing it, took longer than integrating them. Spectra, numpress
and integers still go through it, and the tests hold the two ways against each other.
"""

from functools import lru_cache

import numpy as np

from pipeline.readers.runs import xml_stream
from pipeline.readers.runs.content import DamagedError
from pipeline.readers.runs.mzml_elements import TIME_ARRAY, Element
from pipeline.traces import Array

_INTENSITY_ARRAY = b"MS:1000515"


@lru_cache(maxsize=256)
def _layout(params: bytes) -> tuple[bytes, str, bool] | None:
    """What an array holds, its number type and whether it is compressed; None for the unusual."""
    role = next((role for role in (TIME_ARRAY, _INTENSITY_ARRAY) if role in params), b"")
    types = [
        kind for term, kind in ((b"MS:1000521", "<f4"), (b"MS:1000523", "<f8")) if term in params
    ]
    zipped = b"MS:1000574" in params
    plain = (
        len(types) == 1 and zipped != (b"MS:1000576" in params) and params.count(b"<cvParam") == 3
    )
    return (role, types[0], zipped) if plain else None if role else (b"", "", False)


def plain_arrays(element: Element, name: str) -> tuple[Array, Array] | None:
    """Times, in the file's own unit, and intensities; None if pyopenms must decode them."""
    layouts = [_layout(params[params.find(b"<cvParam") :]) for params, _ in element.arrays]
    found = {}
    for layout, (_, encoded) in zip(layouts, element.arrays, strict=True):
        if layout is None:
            return None
        role, kind, zipped = layout
        if role:
            found[role] = (_times if role == TIME_ARRAY else _decoded)(encoded, kind, zipped, name)
            if len(found[role]) != element.length:
                raise DamagedError("a chromatogram is damaged: its arrays are incomplete")
    return (found[TIME_ARRAY], found[_INTENSITY_ARRAY]) if len(found) == 2 else None


def _decoded(encoded: bytes, kind: str, zipped: bool, name: str) -> Array:
    return np.frombuffer(xml_stream.unpack(encoded, zipped, name), kind).astype(float, copy=False)


_times = lru_cache(maxsize=1)(_decoded)  # the transitions of one compound often share their times
