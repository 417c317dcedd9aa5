"""Guess a batch's compounds from its runs: ions that share a precursor and elute together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pipeline.peaks.detect import detect
from pipeline.peaks.detect.grid import Window
from pipeline.peaks.detect.width import rough_width
from pipeline.readers.runs.content import Channel
from pipeline.traces import Trace

_SAME_MZ = 0.35
_CLEAR = 10
_OTHER_PEAK_SHARE = 0.1


@dataclass(slots=True)
class Draft:
    """A compound as it will be written. `doubts` become comments."""

    name: str
    rt: float | None
    ions: list[str] = field(default_factory=list)
    polarity: str | None = None
    is_standard: bool = False
    more: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Sighted:
    """A channel's clear peaks as (time, height), tallest first, in the run where it is clearest."""

    channel: Channel
    width: float
    peaks: list[tuple[float, float]]


def sight(channel: Channel) -> Sighted:
    trace = channel.trace
    top = (
        float(trace.time_min[np.convolve(trace.intensity, [1, 1, 1], "same").argmax()])
        if len(trace.time_min) > 6
        else None
    )
    rough = rough_width(trace, top, 0.5) if top is not None else None
    if top is None or rough is None or rough[1] < _CLEAR / 2:
        return Sighted(channel, 0.1, [])
    return Sighted(channel, rough[0], _peaks(trace, rough[0]))


def _peaks(trace: Trace, width: float) -> list[tuple[float, float]]:
    """A window spans some hundred widths, so a long trace takes several."""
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
        and abs(candidate.time - centre) <= (centres[1] - centres[0]) / 2
    ]
    found.sort(key=lambda peak: -peak[1])
    return [peak for peak in found if peak[1] >= _OTHER_PEAK_SHARE * found[0][1]]


class Clearest:
    """Keeps, of each channel, only the run in which it is tallest."""

    def __init__(self) -> None:
        self._best: dict[tuple[object, ...], tuple[float, Channel]] = {}
        self._heights: dict[tuple[object, ...], list[float]] = defaultdict(list)
        self._last_run: Sequence[Channel] = ()

    def add(self, channels: Sequence[Channel]) -> None:
        self._last_run = channels
        for c in (channel for channel in channels if len(channel.trace.time_min) > 1):
            key = _key(c)
            height = float(
                np.convolve(c.trace.intensity, [1, 1, 1], "same").max() / 3
                - np.median(c.trace.intensity)
            )
            self._heights[key].append(height)
            if key not in self._best or height > self._best[key][0]:
                self._best[key] = (height, c)

    def of_kind(self, kind: str) -> list[Channel]:
        return [channel for _, channel in self._best.values() if channel.kind == kind]

    def telling_word(self, channel: Channel, time: float) -> str:
        """Where a run records one transition twice at a time: the word of its label that the other lacks."""
        twins = [
            other
            for other in self._last_run
            if other.label != channel.label
            and _same_ion(other, channel)
            and (other.collision_energy, other.polarity)
            == (channel.collision_energy, channel.polarity)
            and len(other.trace.time_min)
            and other.trace.time_min[0] <= time <= other.trace.time_min[-1]
        ]
        own = [
            word
            for word in channel.label.split()
            if all(word not in twin.label.split() for twin in twins)
        ]
        return own[-1] if twins and own else ""

    def is_steady(self, channel: Channel) -> bool:
        """Alike in most runs, as an internal standard is."""
        heights = self._heights[_key(channel)]
        low, high = np.quantile(heights, [0.2, 0.9])
        return len(heights) >= 5 and bool(low > 0.4 * high)


def _key(c: Channel) -> tuple[object, ...]:
    start = round(float(c.trace.time_min[0]) * 2 + 0.25)
    return (
        c.kind,
        c.q1 and round(c.q1, 3),
        c.q3 and round(c.q3, 3),
        c.polarity,
        c.collision_energy,
        c.q1 and start,
        not c.q1 and c.label,
    )


def group_ions(clearest: Clearest, kind: str) -> list[Draft]:
    """Transitions by precursor and time; selected ions by time alone."""
    sighted = sorted(
        map(sight, clearest.of_kind(kind)), key=lambda s: -(s.peaks[0][1] if s.peaks else 0)
    )
    groups: list[list[Sighted]] = []
    for ion in sighted:
        group = next((group for group in groups if _belongs(ion, group)), None)
        if group is None:
            groups.append(group := [])
        group.append(ion)
    drafts = sorted(
        (_draft(group, sighted, clearest) for group in groups), key=lambda draft: draft.rt or 0
    )
    uses: dict[str, int] = defaultdict(int)
    for draft in drafts:
        uses[draft.name] += 1
        draft.name += f"-{uses[draft.name]}" if uses[draft.name] > 1 else ""
    return drafts


def _same_ion(a: Channel, b: Channel) -> bool:
    return abs((a.q1 or 0) - (b.q1 or 0)) <= _SAME_MZ and abs((a.q3 or 0) - (b.q3 or 0)) <= _SAME_MZ


def _belongs(ion: Sighted, group: Sequence[Sighted]) -> bool:
    lead, own = group[0], ion.channel
    if own.polarity != lead.channel.polarity or (
        own.kind == "mrm" and abs((own.q1 or 0) - (lead.channel.q1 or 0)) > _SAME_MZ
    ):
        return False
    if any(
        _same_ion(own, other.channel) and own.collision_energy == other.channel.collision_energy
        for other in group
    ):
        return False
    time = lead.peaks[0][0] if lead.peaks else float(np.median(lead.channel.trace.time_min))
    if not ion.peaks:
        return own.kind == "mrm" and bool(own.trace.time_min[0] <= time <= own.trace.time_min[-1])
    return any(abs(other - time) <= 0.7 * max(lead.width, ion.width) for other, _ in ion.peaks)


def _draft(group: Sequence[Sighted], every: Sequence[Sighted], clearest: Clearest) -> Draft:
    lead, channel = group[0], group[0].channel
    time = lead.peaks[0][0] if lead.peaks else float(np.median(channel.trace.time_min))
    draft = Draft(f"compound-{channel.q1:g}", round(max(time, 0.001), 3))
    for ion in (sighted.channel for sighted in group):
        rivals = [
            other.channel
            for other in every
            if other.channel is not ion and _same_ion(ion, other.channel)
        ]
        label = f"{ion.q1:.7g}>{ion.q3:.7g}" if ion.q3 else f"{ion.q1:.7g}"
        other_energy = ion.collision_energy and any(
            rival.collision_energy != ion.collision_energy for rival in rivals
        )
        draft.ions.append(f"{label}@{ion.collision_energy:g}" if other_energy else label)
        draft.polarity = (
            ion.polarity
            if any(rival.polarity != ion.polarity for rival in rivals)
            else draft.polarity
        )
        draft.more["channel"] = draft.more.get("channel") or clearest.telling_word(ion, time)
    if not lead.peaks:
        draft.doubts.append("no clear peak in any run: the time is only the middle of the trace")
    elif clearest.is_steady(channel):
        draft.doubts.append("alike in most runs: an internal standard?")
    if len(lead.peaks) > 1:
        draft.doubts.append(
            "other peaks at " + ", ".join(f"{other:.2f}" for other, _ in lead.peaks[1:5]) + " min"
        )
    return draft


def signal_peaks(channel: Channel, most: int) -> list[Draft]:
    """The tallest peaks of a detector signal or a TIC, in order of time."""
    times = sorted(time for time, _ in sight(channel).peaks[:most] if time > 0)
    return [Draft(f"peak-{time:.3f}", round(time, 3)) for time in times]
