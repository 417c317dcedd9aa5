"""ANDI netCDF, for mass spectrometry (ASTM E2077) and for chromatography (ASTM E1947)."""

import mmap
import warnings
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.messages import message
from pipeline.readers.runs.content import (
    Channel,
    Content,
    DamagedError,
    Scan,
    make_trace,
    minutes_per,
    sorted_spectrum,
)
from pipeline.traces import Array

Masked = np.ma.MaskedArray[Any, Any]

_NULL = -9999
_FLOAT_FILL, _INT_FILL = 9.9692099683868690e36, -2147483647
"""What netCDF leaves where nothing was written."""
_MOST_SIM_IONS = 60


def recognises(path: Path, head: bytes) -> bool:
    return head[:4] in (b"CDF\x01", b"CDF\x02")


def read(path: Path) -> Iterator[Content]:
    from scipy.io import netcdf_file

    file = netcdf_file(path, mmap=True)
    try:
        if "mass_values" in file.variables:
            yield from _scans(file)
        elif "ordinate_values" in file.variables:
            yield _chromatogram(file)
        else:
            raise DamagedError(message("this netCDF file holds neither spectra nor a chromatogram"))
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about views of the file that a traceback may hold
            file.close()


def _text(owner: Any, name: str) -> str:
    value = getattr(owner, name, b"")
    return value.decode("latin-1").strip("\x00 ") if isinstance(value, bytes) else ""


def _values(file: Any, name: str, part: slice = slice(None)) -> Masked:
    if name not in file.variables:
        raise DamagedError(message("it lacks the variable {name}", name=name))
    variable = file.variables[name]
    values = np.array(np.atleast_1d(variable.data)[part], dtype=float)
    scale, offset, fill = (
        float(getattr(variable, key, _NULL)) for key in ("scale_factor", "add_offset", "_FillValue")
    )
    unwritten = (
        (values == _NULL) | (values == fill) | (values == _FLOAT_FILL) | (values == _INT_FILL)
    )
    values = values * (1 if scale in (0, _NULL) else scale) + (0 if offset == _NULL else offset)
    return np.ma.masked_array(values, unwritten)


def _written(x: Masked, y: Masked) -> tuple[Array, Array]:
    """The points of which both values were written. The others were not measured, and are not zero."""
    if x.shape != y.shape:
        raise DamagedError(message("its variables differ in length"))
    kept = ~(x.mask | y.mask)
    return x.data[kept], y.data[kept]


def _chromatogram(file: Any) -> Channel:
    intensity = _values(file, "ordinate_values")
    time = _values(file, "raw_data_retention") if "raw_data_retention" in file.variables else None
    if time is None or len(time) != len(intensity) or len(np.unique(time.compressed())) < 2:
        delay = (
            _values(file, "actual_delay_time").filled(0)[0]
            if "actual_delay_time" in file.variables
            else 0
        )
        step = _values(file, "actual_sampling_interval").filled(0)[0]
        if not step > 0:
            raise DamagedError(message("it gives neither times nor a sampling interval"))
        time = np.ma.masked_array(delay + step * np.arange(len(intensity)), False)
    unit = _text(file, "retention_unit") or _text(file, "retention_units")
    minutes = minutes_per(unit) or 1 / 60  # the standard's default
    times, values = _written(time, intensity)
    if not len(values):
        raise DamagedError(message("none of its points holds a value"))
    return Channel(_text(file, "detector_name") or "signal", make_trace(times * minutes, values))


def _scans(file: Any) -> Iterator[Scan]:
    times = _values(file, "scan_acquisition_time")
    times = times * (minutes_per(_text(file.variables["scan_acquisition_time"], "units")) or 1 / 60)
    starts, counts = (
        _values(file, name).filled(0).astype(int) for name in ("scan_index", "point_count")
    )
    parts = [slice(start, start + count) for start, count in zip(starts, counts, strict=True)]
    total = file.variables["mass_values"].shape[0]
    if any(part.start < part.stop > total or part.stop < part.start for part in parts):
        raise DamagedError(message("its scan index points outside its data"))
    selected = _is_sim(file, parts)
    profile = "continuum" in _text(file, "experiment_type").lower()
    for number, (time, part) in enumerate(zip(times, parts, strict=True)):
        mz, intensity = _written(
            _values(file, "mass_values", part), _values(file, "intensity_values", part)
        )
        if time is not np.ma.masked and (len(mz) or part.start == part.stop):
            spectrum = sorted_spectrum(mz, intensity)
            yield Scan(float(time), *spectrum, selected=selected, profile=profile)
        if number % 256 == 0 and hasattr(mmap, "MADV_DONTNEED"):
            file._mm.madvise(mmap.MADV_DONTNEED)  # pages already read would count as memory in use


def _is_sim(file: Any, parts: list[slice]) -> bool:
    """The file's own label is often wrong. In SIM, one scan after another lists the same few ions."""
    if len(parts) < 2 or max(part.stop - part.start for part in parts) > _MOST_SIM_IONS:
        return False
    masses = [_values(file, "mass_values", part).tobytes() for part in parts]
    return sum(bool(a) and a == b for a, b in pairwise(masses)) > 0.9 * (len(parts) - 1)
