"""Step 1: the candidate peaks of each trace, with its noise. It knows no compound."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.peaks.detect.background import Background, background
from pipeline.peaks.detect.candidates import Candidate, find_candidates
from pipeline.peaks.detect.grid import Grid, Window


@dataclass(frozen=True, slots=True)
class Detection:
    """Each part has a row for each window."""

    grid: Grid
    back: Background
    candidates: list[list[Candidate]]


def detect(windows: Sequence[Window]) -> Detection:
    grid = Grid(windows)
    back = background(grid)
    return Detection(grid, back, find_candidates(grid, back))
