"""The background-subtracted mass spectrum of a peak."""

import numpy as np

from pipeline.traces import Array, Scans, Spectrum

_SCANS_AVERAGED = 3


def peak_spectrum(
    scans: Scans, apex_min: float, start_min: float, end_min: float
) -> Spectrum | None:
    """The mean of the scans at the apex, less the background interpolated from both bounds."""
    times = scans.time_min
    if not len(times) or not times.min() <= apex_min <= times.max():
        return None
    size = int(max(spectrum.mz.max(initial=0) for spectrum in scans.spectra)) + 1

    def mean_near(time: float, allowed: np.ndarray) -> Array:
        places = np.argsort(np.where(allowed, np.abs(times - time), np.inf), kind="stable")[
            :_SCANS_AVERAGED
        ]
        total = np.zeros(size)
        for place in places[allowed[places]]:
            total[scans.spectra[place].mz.astype(int)] += scans.spectra[place].intensity
        return total / max(int(allowed[places].sum()), 1)

    share = (apex_min - start_min) / max(end_min - start_min, 1e-9)
    background = (1 - share) * mean_near(start_min, times <= start_min) + share * mean_near(
        end_min, times >= end_min
    )
    net = mean_near(apex_min, np.ones(len(times), dtype=bool)) - background
    kept = np.flatnonzero(net > 0)
    return Spectrum(kept.astype(float), net[kept]) if len(kept) else None
