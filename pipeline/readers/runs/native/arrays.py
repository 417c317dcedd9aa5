"""Records and values as arrays, taken from bytes whose offsets and counts are not to be trusted."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pipeline.files.native.binary import Part, cut_short


def record_layout(size: int, fields: Mapping[str, tuple[int, DTypeLike]]) -> np.dtype[Any]:
    """A record of `size` bytes, from the offset and type of each field that is needed."""
    offsets, formats = zip(*fields.values(), strict=True)
    return np.dtype({"names": [*fields], "offsets": offsets, "formats": formats, "itemsize": size})


def records_in(part: Part, layout: DTypeLike, start: int = 0) -> NDArray[Any]:
    """The records from `start`, which must fill the rest exactly."""
    if not 0 <= start <= len(part) or (len(part) - start) % np.dtype(layout).itemsize:
        raise cut_short(part.name)
    return np.frombuffer(memoryview(part.data)[start:], layout)


def values_at(part: Part, kind: DTypeLike, offsets: NDArray[Any]) -> NDArray[Any]:
    """The value at each of these byte offsets, aligned or not."""
    if not offsets.size:
        return np.empty(offsets.shape, kind)
    places = len(part) - np.dtype(kind).itemsize + 1
    if offsets.min() < 0 or offsets.max() >= places:
        raise cut_short(part.name)
    return np.ndarray((places,), kind, part.data, strides=(1,))[offsets]
