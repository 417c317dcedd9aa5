"""Step 5: area, height, S/N and shape, from the raw points."""

from collections.abc import Sequence

import numpy as np

from pipeline.peaks.bound import Bounds
from pipeline.peaks.detect import Detection
from pipeline.peaks.measure.noise import Noise, measure_noise, quiet_stretch
from pipeline.peaks.measure.shape import Shape, measure_shape
from pipeline.peaks.targets import Target


def measure(
    targets: Sequence[Target], bounds: Sequence[Bounds], found: Detection
) -> list[tuple[Shape, Noise]]:
    """For each row of the grid."""
    grid, back = found.grid, found.back
    shapes = measure_shape(grid, back, bounds)
    start, end = np.array([(b.start, b.end) for b in bounds]).T
    early, late = quiet_stretch(grid, back, grid.column_of(start), grid.column_of(end))
    for target in targets:
        if target.settings.noise_window:
            early[target.rows], late[target.rows] = target.settings.noise_window
    return list(zip(shapes, measure_noise(grid, back, early, late), strict=True))
