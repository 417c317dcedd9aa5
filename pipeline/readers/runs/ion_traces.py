"""Ion traces from full scans, gathered as the scans stream past."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.inputs.method import Compound, Method
from pipeline.readers.runs.channels import ENERGY_TOLERANCE
from pipeline.readers.runs.content import Scan, make_trace
from pipeline.traces import Array, RunTraces, Scans, Spectrum, Trace

PPM_WINDOW = 20.0
_LEAST_WINDOW = 0.004
_SATURATED_WINDOWS = 3
_ISOLATION = 0.7
_SPECTRA_WITHIN_MIN = 1.0
_NOISE_SAMPLE = 200_000


class IonTraces:
    """Keeps a few numbers from each scan, and nominal-mass spectra near each compound's time."""

    def __init__(self, method: Method) -> None:
        self._method, self._accurate = method, method.detection == "hrms"
        self._ions = [(c, ion) for c in method.compounds for ion in c.traces if ion.mz]
        self._mz = np.array([ion.mz for _, ion in self._ions], dtype=float)
        self._precursor = np.array([ion.precursor or np.nan for _, ion in self._ions])
        self._energy = np.array(
            [i.collision_energy or c.collision_energy or np.nan for c, i in self._ions]
        )
        polarities = [c.polarity or method.acquisition.polarity for c, _ in self._ions]
        self._allowed = {
            polarity: np.array(
                [polarity is None or p in (None, polarity) for p in polarities], dtype=bool
            )
            for polarity in (None, "positive", "negative")
        }
        self._single_stage = np.isnan(self._precursor)
        self._low, self._high = self._windows()
        self._points: list[tuple[float, np.ndarray, Array, Array | None]] = []
        self._scanned: list[tuple[float, float]] = []
        self._spectra: dict[str, list[tuple[float, Spectrum]]] = defaultdict(list)
        self._fragment_peaks: list[float] = []
        self._polarities: set[str] = set()
        self.has_signal = False

    def _windows(self) -> tuple[Array, Array]:
        mz, settings = self._mz, self._method.acquisition
        if self._accurate:  # wider than any limit, so that a mass error is seen and reported
            half = np.maximum(
                mz * (settings.ppm_window or PPM_WINDOW) / 1e6,
                0 if settings.ppm_window else _LEAST_WINDOW,
            )
            return mz - half, mz + half
        if settings.mz_tolerance:
            return mz - settings.mz_tolerance, mz + settings.mz_tolerance
        # A nominal mass stands for an ion that is usually a little heavier.
        shift = np.where(mz == np.round(mz), 0.2, 0)
        return mz + shift - 0.5, mz + shift + 0.5

    def add(self, scan: Scan) -> None:
        wanted = self._allowed[scan.polarity]
        if scan.precursor is None:
            wanted = wanted & self._single_stage
            self._scanned += [w for w in scan.windows if w not in self._scanned[-4:]]
            self._polarities.add(scan.polarity or "")
            if self._method.detection == "ms":
                self._keep_spectrum(scan)
        else:
            low, high = scan.isolation or (scan.precursor - _ISOLATION, scan.precursor + _ISOLATION)
            other_energy = (
                np.abs(self._energy - (scan.collision_energy or np.nan)) > ENERGY_TOLERANCE
            )
            wanted = wanted & (self._precursor >= low) & (self._precursor <= high) & ~other_energy
            if len(self._fragment_peaks) < _NOISE_SAMPLE:
                self._fragment_peaks += scan.intensity[scan.intensity > 0].tolist()
        self.has_signal = self.has_signal or bool(scan.intensity.any())
        places = np.flatnonzero(wanted)
        if len(places):
            self._points.append((scan.time_min, places, *self._measure(scan, places)))

    def _measure(self, scan: Scan, places: np.ndarray) -> tuple[Array, Array | None]:
        starts, ends = (
            scan.mz.searchsorted(self._low[places]),
            scan.mz.searchsorted(self._high[places]),
        )
        if self._accurate and scan.precursor is None:  # see `_without_strays`
            reach = _SATURATED_WINDOWS * (self._high - self._mz)[places]
            empty = starts == ends
            starts = np.where(empty, scan.mz.searchsorted(self._mz[places] - reach), starts)
            ends = np.where(empty, scan.mz.searchsorted(self._mz[places] + reach), ends)
        values, masses = np.zeros(len(places)), np.full(len(places), np.nan)
        for k in np.flatnonzero(ends > starts).tolist():
            window = scan.intensity[starts[k] : ends[k]]
            if not self._accurate:
                values[k] = window.sum()
            elif window.max() > 0:
                values[k], masses[k] = (
                    window.max(),
                    _centroid(scan, int(starts[k] + window.argmax())),
                )
        return values, masses if self._accurate else None

    def _keep_spectrum(self, scan: Scan) -> None:
        near = [
            c.name
            for c in self._method.compounds
            if abs(c.rt - scan.time_min) <= _SPECTRA_WITHIN_MIN
        ]
        if near:
            masses, place = np.unique(np.floor(scan.mz + 0.3), return_inverse=True)
            spectrum = Spectrum(masses, np.bincount(place, scan.intensity).astype(float))
            for name in near:
                self._spectra[name].append((scan.time_min, spectrum))

    def needs_polarity(self) -> Sequence[Compound]:
        """The compounds whose traces would mix positive and negative scans."""
        if not {"positive", "negative"} <= self._polarities or self._method.acquisition.polarity:
            return ()
        return [compound for compound in self._method.compounds if compound.polarity is None]

    def finish(self) -> RunTraces:
        traces = {}
        points = sorted(self._points, key=lambda point: point[0])
        if points:
            times = np.repeat([point[0] for point in points], [len(point[1]) for point in points])
            places, values = (
                np.concatenate([p[1] for p in points]),
                np.concatenate([p[2] for p in points]),
            )
            masses = (
                np.concatenate([p[3] for p in points if p[3] is not None])
                if self._accurate
                else None
            )
            for place, (compound, ion) in enumerate(self._ions):
                own = np.flatnonzero(places == place)
                own = own[np.unique(times[own], return_index=True)[1]]
                if len(own) and (ion.precursor or self._was_scanned(self._mz[place])):
                    trace = make_trace(times[own], values[own], ion.label)
                    if masses is not None:
                        trace = _without_strays(
                            trace, masses[own], self._low[place], self._high[place]
                        )
                    traces[compound.name, ion.label] = trace
        scans = {
            name: Scans(
                np.array([time for time, _ in kept]), tuple(spectrum for _, spectrum in kept)
            )
            for name, kept in self._spectra.items()
        }
        noise = float(np.quantile(self._fragment_peaks, 0.25)) if self._fragment_peaks else None
        return RunTraces(traces, scans, noise)

    def _was_scanned(self, mz: float) -> bool:
        """Some converters write each scan's observed range as its window, so any window counts."""
        return not self._scanned or any(
            low - 0.5 <= mz <= high + 0.5 for low, high in self._scanned
        )


def _without_strays(trace: Trace, mz: Array, low: float, high: float) -> Trace:
    """A saturated detector shifts the m/z at a peak's top out of the window, which would leave a hole.

    So signal from just outside counts where it rises above signal from inside on both its sides.
    """
    values, outside = trace.intensity.copy(), (mz < low) | (mz > high)
    edges = np.flatnonzero(np.diff(outside, prepend=False, append=False)).tolist()
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        sides = values[[start - 1, end]] if start and end < len(values) else np.zeros(1)
        if not 0 < sides.min() <= sides.max() < values[start:end].max():
            values[start:end] = 0
    return Trace(trace.time_min, values, np.where(values > 0, mz, np.nan))


def _centroid(scan: Scan, top: int) -> float:
    """The m/z of a profile peak, from a Gaussian through its top three points."""
    mz, y = scan.mz[max(top - 1, 0) : top + 2], scan.intensity[max(top - 1, 0) : top + 2]
    if (
        scan.profile
        and len(mz) == 3
        and 0 < y.min() < y[1] == y.max()
        and np.diff(mz).min() > 0
        and np.ptp(mz) < 0.05
    ):
        a, b, _ = np.polyfit(mz - mz[1], np.log(y), 2)
        return float(mz[1] - b / (2 * a))
    return float(scan.mz[top])
