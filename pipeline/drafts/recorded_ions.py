"""Each recorded ion across a batch's runs: where its peak is, and whether two ions are one compound's."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pipeline.peaks.detect import detect
from pipeline.peaks.detect.grid import Window
from pipeline.peaks.detect.width import rough_width
from pipeline.readers.runs.content import Channel
from pipeline.traces import Array, Trace

_CLEAR = 10
_OTHER_PEAK_SHARE, _LEAST_SHARE = 0.1, 0.02
_APART_WIDTHS = 0.25
_WINDOW_SLACK = 0.2
_RATIO_FACTOR, _MOST_OTHER_RATIOS = 1.4, 0.25


@dataclass(frozen=True, slots=True)
class Sighting:
    """A trace's clear peaks as (time, height), tallest first. `width` is at half height."""

    width: float
    peaks: list[tuple[float, float]]


def _smoothed(trace: Trace) -> Array:
    return np.convolve(trace.intensity, [0.25, 0.5, 0.25], "same")


def sight(trace: Trace) -> Sighting:
    if len(trace.time_min) <= 6:
        return Sighting(0.1, [])
    rough = rough_width(trace, float(trace.time_min[_smoothed(trace).argmax()]), 0.5)
    if rough is None or rough[1] < _CLEAR / 2:
        return Sighting(0.1, [])
    return Sighting(rough[0], _peaks(trace, rough[0]))


def _peaks(trace: Trace, width: float) -> list[tuple[float, float]]:
    """A window spans some hundred widths, so a long trace takes several, which overlap."""
    first, last, stride = float(trace.time_min[0]), float(trace.time_min[-1]), 60 * width
    centres = np.linspace(first, last, int((last - first) / stride) + 2)[:400]
    detected = detect([Window(trace, float(centre), width, stride) for centre in centres])
    found = [
        (candidate.time, candidate.height)
        for centre, noise, candidates in zip(
            centres, detected.back.noise, detected.candidates, strict=True
        )
        for candidate in candidates
        if candidate.height > _CLEAR * noise
        and not candidate.part
        and abs(candidate.time - centre) <= (centres[1] - centres[0]) / 2 + width
    ]
    found.sort(key=lambda peak: -peak[1])
    return [
        (time, height)
        for place, (time, height) in enumerate(found)
        if height >= _OTHER_PEAK_SHARE * found[0][1]
        and all(abs(time - other) > width / 2 for other, _ in found[:place])
    ]


def top_near(trace: Trace, time: float, reach: float) -> tuple[float, float]:
    """The time and the height above the trace's floor of its top within `reach` of `time`.

    The time is the centre of the top's upper half, which noise moves less than the highest point.
    """
    near = np.flatnonzero(np.abs(trace.time_min - time) <= reach)
    if not len(near):
        return time, 0.0
    above = _smoothed(trace) - np.quantile(trace.intensity, 0.25)
    top = near[above[near].argmax()]
    if above[top] <= 0:
        return time, 0.0
    low = np.flatnonzero(above < above[top] / 2)
    upper = slice(low[low < top].max(initial=-1) + 1, low[low > top].min(initial=len(above)))
    centre = np.average(trace.time_min[upper], weights=above[upper] - above[top] / 2)
    return float(centre), float(above[top])


@dataclass(eq=False)
class RecordedIon:
    """One channel, with its trace in each run that has it, by the run's number.

    It is judged in the `references`, since a case sample's tallest peak is often something else.
    """

    channel: Channel
    traces: dict[int, Trace] = field(default_factory=dict)
    references: Collection[int] = ()

    @cached_property
    def clearest(self) -> int:
        def rise(run: int) -> float:
            return float(_smoothed(self.traces[run]).max() - np.median(self.traces[run].intensity))

        best = max(self.traces.keys() & self.references, key=rise, default=None)
        if best is not None and sight(self.traces[best]).peaks:
            return best
        return max(self.traces, key=rise)

    @cached_property
    def seen(self) -> Sighting:
        return sight(self.traces[self.clearest])

    @property
    def height(self) -> float:
        return self.seen.peaks[0][1] if self.seen.peaks else 0

    @property
    def time(self) -> float:
        """Of its tallest peak; with none, the middle of its trace."""
        peaks = self.seen.peaks
        return peaks[0][0] if peaks else float(np.median(self.traces[self.clearest].time_min))

    def least_height(self, run: int) -> float:
        """Under this, a peak in that run is too uncertain to be compared."""
        noise = np.median(np.abs(np.diff(self.traces[run].intensity)))
        return max(_CLEAR * float(noise), _LEAST_SHARE * self.height)

    def covers(self, time: float) -> bool:
        times = self.traces[self.clearest].time_min
        return bool(times[0] <= time <= times[-1])

    def recorded_with(self, other: "RecordedIon") -> bool:
        """Whether the two share a time window, as an instrument's method gives one compound's ions."""
        for run in self.traces.keys() & other.traces.keys():
            first, second = (ion.traces[run].time_min[[0, -1]] for ion in (self, other))
            if np.abs(first - second).max() <= _WINDOW_SLACK * (first[1] - first[0]):
                return True
        return False

    def heights(self, time: float, width: float) -> dict[int, float]:
        return {run: top_near(trace, time, 2 * width)[1] for run, trace in self.traces.items()}


def recorded_ions(
    runs: dict[int, Sequence[Channel]], references: Collection[int]
) -> list[RecordedIon]:
    """A transition that a run records twice is two ions, by their order."""
    ions: dict[object, RecordedIon] = {}
    for run, channels in runs.items():
        uses: Counter[object] = Counter()
        for c in (channel for channel in channels if len(channel.trace.time_min) > 2):
            masses = (round(c.q1, 3), round(c.q3 or 0, 3)) if c.q1 else c.label
            key = (c.kind, masses, c.polarity, c.collision_energy)
            uses[key] += 1
            ions.setdefault((key, uses[key]), RecordedIon(c, {}, references)).traces[run] = c.trace
    return list(ions.values())


def follows(ion: RecordedIon, lead: RecordedIon) -> bool:
    """Whether `ion` peaks where `lead` does, and keeps its proportion to it from run to run.

    Isomers that share a precursor differ in one or the other, as do an analyte and its standard.
    """
    if not lead.seen.peaks or lead.clearest not in ion.traces:
        return not ion.seen.peaks and ion.covers(lead.time)
    width = lead.seen.width
    if not any(
        seen.peaks and abs(seen.peaks[0][0] - lead.time) <= width
        for seen in (ion.seen, sight(ion.traces[lead.clearest]))
    ):
        return False
    tops = []
    for run in sorted(lead.traces.keys() & ion.traces.keys()):
        time, height = top_near(lead.traces[run], lead.time, 2 * width)
        own_time, own_height = top_near(ion.traces[run], time, width)
        if (
            run == lead.clearest
            or height > lead.least_height(run)
            or own_height > ion.least_height(run)
        ):
            tops.append((own_time - time, np.log((own_height + 1e-9) / (height + 1e-9))))
    delays, ratios = np.array(tops).T
    cycle = float(np.median(np.diff(lead.traces[lead.clearest].time_min)))
    if abs(np.median(delays)) > max(_APART_WIDTHS * width, cycle / 2):
        return False
    others = np.abs(ratios - np.median(ratios)) > np.log(_RATIO_FACTOR)
    return bool(others.mean() <= _MOST_OTHER_RATIOS)
