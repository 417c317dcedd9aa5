"""One injection, laid out for the integrator: every compound's traces and candidate peaks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.inputs.method import Compound, Method
from pipeline.peaks.background import background
from pipeline.peaks.candidates import Candidate, find_candidates
from pipeline.peaks.frame import SMOOTHING, Frame, Lane
from pipeline.peaks.fused import part_fused
from pipeline.peaks.picking import Group, groups_of
from pipeline.peaks.plan import Expectation, search_reach, settings_of
from pipeline.peaks.settings import IntegrationSettings
from pipeline.traces import FWHM_SIGMAS, Array, RunTraces

_LEAST_POINTS = 4


@dataclass(slots=True)
class Subject:
    """A compound in this injection. `rows` of the frame hold its `ions`, those that were acquired.

    `time` is where the batch expects it. Picking sets `drift`, by which this injection differs.
    """

    compound: Compound
    settings: IntegrationSettings
    expected: Expectation
    time: float
    ions: list[str]
    rows: range
    groups: list[Group]
    drift: float = 0.0


class Scene:
    """A trace that does not cover its compound's time is left out: that ion was not acquired."""

    def __init__(
        self,
        run: RunTraces,
        method: Method,
        plan: Mapping[str, Expectation],
        place: int,
        compounds: Sequence[Compound] | None = None,
    ) -> None:
        self.place = place
        self.subjects: list[Subject] = []
        lanes: list[Lane] = []
        for compound in compounds or method.compounds:
            expected, settings = plan[compound.name], settings_of(compound, method)
            time = sum(settings.window) / 2 if settings.window else expected.time_at(place)
            reach = search_reach(compound, settings, expected.width)
            for window in filter(None, (settings.window, settings.noise_window)):
                reach = max(reach, *(abs(edge - time) for edge in window))
            smoothing = SMOOTHING
            if settings.smoothing_s is not None:
                smoothing = min(settings.smoothing_s / 60 / FWHM_SIGMAS / expected.width, 2)
            ions = []
            for ion in compound.traces[: 1 if method.detection == "hrms" else None]:
                trace = run.traces.get((compound.name, ion.label))
                if (
                    trace
                    and len(trace.time_min) >= _LEAST_POINTS
                    and trace.time_min[0] <= time <= trace.time_min[-1]
                ):
                    ions.append(ion.label)
                    lanes.append(Lane(trace, time, expected.width, reach, smoothing))
            if ions:
                rows = range(len(lanes) - len(ions), len(lanes))
                self.subjects.append(Subject(compound, settings, expected, time, ions, rows, []))
        self._ions = np.array([len(subject.ions) for subject in self.subjects], dtype=np.intp)
        self.candidates: list[list[Candidate]] = []
        if lanes:
            self.frame = Frame(lanes)
            self.back = background(self.frame)
            self.candidates = find_candidates(self.frame, self.back)
        for subject in self.subjects:
            if subject.expected.clusters:
                row = subject.rows.start
                part_fused(
                    self.candidates[row], subject.expected.clusters, self.frame, self.back, row
                )
            by_ion = self.candidates[subject.rows.start : subject.rows.stop]
            subject.groups = groups_of(by_ion, subject.expected.width)

    def by_row(self, values: Sequence[float]) -> Array:
        """From one value for each subject."""
        return np.repeat(np.array(values, dtype=float), self._ions)
