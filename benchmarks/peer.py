"""The peer: pyopenms' PeakPickerChromatogram and PeakIntegrator.

As a script it loads, picks and integrates every chromatogram of the mzML files in a folder:

    python -m benchmarks.peer FOLDER
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyopenms


class Peer:
    """Gaussian smoothing, trapezoid areas, and a flat baseline at the lower of the two bounds."""

    def __init__(self, smoothing_s: float = 3.0) -> None:
        self.picker = pyopenms.PeakPickerChromatogram()
        settings = self.picker.getDefaults()
        settings.setValue("use_gauss", "true")
        settings.setValue("gauss_width", float(smoothing_s))
        self.picker.setParameters(settings)
        self.integrator = pyopenms.PeakIntegrator()
        settings = self.integrator.getDefaults()
        settings.setValue("integration_type", "trapezoid")
        settings.setValue("baseline_type", "vertical_division_min")
        self.integrator.setParameters(settings)

    def integrate(
        self, chromatogram: Any, near_s: float | None = None
    ) -> tuple[float, float] | None:
        """The time in minutes and the area of the tallest peak, or of the best one near a time."""
        picked = pyopenms.MSChromatogram()
        self.picker.pickChromatogram(chromatogram, picked)
        times, heights = picked.get_peaks()
        if not len(times):
            return None
        if near_s is None:
            best = int(heights.argmax())
        else:  # the nearest peak that is not a speck, which serves the peer better than the tallest
            distance = np.abs(times - near_s)
            reach = max(distance.min(), 15, 0.03 * near_s)
            large = heights >= 0.05 * heights[distance <= reach].max()
            best = int(np.where(large, distance, np.inf).argmin())
        arrays = {array.getName(): array for array in picked.getFloatDataArrays()}
        left, right = (float(arrays[name][best]) for name in ("leftWidth", "rightWidth"))
        peak = self.integrator.integratePeak(chromatogram, left, right)
        background = self.integrator.estimateBackground(chromatogram, left, right, peak.apex_pos)
        return float(times[best]) / 60, float(peak.area - background.area)

    def integrate_trace(self, trace: Any, near_min: float) -> tuple[float, float] | None:
        chromatogram = pyopenms.MSChromatogram()
        chromatogram.set_peaks((trace.time_min * 60, trace.intensity))
        return self.integrate(chromatogram, 60 * near_min)


def main(folder: Path) -> None:
    pyopenms.LogConfigHandler.getInstance().setLogLevel("NONE")
    peer, found = Peer(), 0
    for path in sorted(folder.glob("*.mzML")):
        experiment = pyopenms.MSExperiment()
        pyopenms.MzMLFile().load(str(path), experiment)
        found += sum(peer.integrate(c) is not None for c in experiment.getChromatograms())
    print(found, "peaks")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
