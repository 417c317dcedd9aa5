"""Match a method's ions with a run's chromatograms."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.errors import InputError, UnreadableRunError
from pipeline.files.decode import fold
from pipeline.inputs.ions import Ion
from pipeline.inputs.method import Acquisition, Compound
from pipeline.messages import message
from pipeline.readers.runs.content import Channel
from pipeline.traces import Trace

MZ_TOLERANCE = 0.35
ENERGY_TOLERANCE = 0.51
_ABOVE_NOMINAL = 0.7
"""A whole mass stands for a selected ion that is usually a little heavier."""
_GAP_STEPS = 20
_REACH_MIN = 1.0


def margin(trace: Trace, time: float) -> float:
    """How far inside the trace `time` lies, in minutes; negative outside it."""
    return min(time - trace.time_min.item(0), trace.time_min.item(-1) - time)


def stretches(trace: Trace) -> list[Trace]:
    """A trace that was acquired in several time windows, window by window."""
    steps = trace.time_min[1:] - trace.time_min[:-1]
    if len(steps) < 3 or steps.item(steps.argmax()) < max(_GAP_STEPS * steps.item(0), 0.05):
        return [trace]
    cuts = np.flatnonzero(steps > max(_GAP_STEPS * float(np.median(steps)), 0.05)) + 1
    parts = zip(np.split(trace.time_min, cuts), np.split(trace.intensity, cuts), strict=True)
    return [Trace(time, intensity) for time, intensity in parts]


class ChannelFinder:
    """Finds the transitions, or the selected ions, of one run."""

    def __init__(self, channels: Sequence[Channel], settings: Acquisition, run: str) -> None:
        self._channels = sorted(
            (c for c in channels if len(c.trace.time_min) > 1), key=lambda c: c.q1 or 0
        )
        self._q1 = [channel.q1 or 0 for channel in self._channels]
        self._settings, self._run = settings, run
        self._tolerance = (settings.mz_tolerance or MZ_TOLERANCE) + 1e-9

    def traces(self, compound: Compound) -> dict[str, Trace]:
        """The compound's traces by ion label. An ion that was not acquired near its time has none."""
        found = {ion.label: c for ion in compound.traces if (c := self._find(compound, ion))}
        sources = {(c.label, c.q1, c.q3, c.collision_energy) for c in found.values()}
        if len(sources) < len(found):
            raise InputError(
                message(
                    '{run}: two ions of "{compound}" match one and the same trace, which cannot confirm '
                    "itself. Correct the ions, or set a smaller acquisition.mz_tolerance.",
                    run=self._run,
                    compound=compound.name,
                )
            )
        return {label: channel.trace for label, channel in found.items()}

    def _find(self, compound: Compound, ion: Ion) -> Channel | None:
        q1, tolerance = ion.precursor or ion.mz or 0, self._tolerance
        polarity = compound.polarity or self._settings.polarity
        energy = ion.collision_energy or compound.collision_energy
        nominal = ion.precursor is None and q1 == round(q1) and not self._settings.mz_tolerance
        above = _ABOVE_NOMINAL if nominal else tolerance
        near = self._channels[
            bisect_left(self._q1, q1 - tolerance) : bisect_right(self._q1, q1 + above)
        ]
        candidates = [
            channel if part is channel.trace else replace(channel, trace=part)
            for channel in near
            if (ion.precursor is None or abs((channel.q3 or 0) - (ion.mz or 0)) <= tolerance)
            and (polarity is None or channel.polarity in (None, polarity))
            and not (
                energy
                and channel.collision_energy
                and abs(channel.collision_energy - energy) > ENERGY_TOLERANCE
            )
            for part in stretches(channel.trace)
            if len(part.time_min) > 1 and margin(part, compound.rt) > -_REACH_MIN
        ]
        if len(candidates) > 1:
            candidates = self._narrow(candidates, compound, ion)
        if len(candidates) > 1:  # the instrument's own method may say whose each trace is
            candidates = [
                c for c in candidates if fold(c.compound) == fold(compound.name)
            ] or candidates
        if len(candidates) > 1:
            raise InputError(self._ambiguity(candidates, compound, ion))
        return candidates[0] if candidates else None

    def _narrow(self, candidates: list[Channel], compound: Compound, ion: Ion) -> list[Channel]:
        """By name, by time window, by a clearly nearer m/z, and last by a better-centred window."""

        def error(channel: Channel) -> float:
            product = abs((channel.q3 or 0) - (ion.mz or 0)) if ion.precursor else 0
            return abs((channel.q1 or 0) - (ion.precursor or ion.mz or 0)) + product

        def inside(channel: Channel) -> float:
            return margin(channel.trace, compound.rt)

        if compound.channel:
            words = set(compound.channel.casefold().split())
            named = [c for c in candidates if words <= set(c.label.casefold().split())]
            candidates = (
                named
                or [c for c in candidates if fold(compound.channel) in fold(c.label)]
                or candidates
            )
        candidates = [c for c in candidates if inside(c) >= 0] or [max(candidates, key=inside)]
        least = min(map(error, candidates))
        candidates = [c for c in candidates if error(c) <= 3 * least + 2e-4]
        if len({(c.collision_energy, c.polarity) for c in candidates}) > 1:
            return candidates
        best = max(candidates, key=inside)
        rivals = [
            c for c in candidates if inside(c) > 0.8 * inside(best) or error(c) < error(best) - 2e-4
        ]
        copies = all(np.array_equal(c.trace.intensity, best.trace.intensity) for c in rivals)
        return [best] if copies else rivals

    def _ambiguity(self, candidates: list[Channel], compound: Compound, ion: Ion) -> str:
        listed = "; ".join(
            f'"{c.label}"' + (f" ({c.collision_energy:g} eV)" if c.collision_energy else "")
            for c in candidates
        )
        energies = {c.collision_energy for c in candidates} - {None}
        if len(energies) > 1:
            cure = message(
                'Name the collision energy, as in "{label}@{energy:g}".',
                label=ion.label,
                energy=min(filter(None, energies)),
            )
        elif len({c.polarity for c in candidates}) > 1:
            cure = message("Give the compound a `polarity`.")
        else:
            cure = message(
                "Give the compound a `channel` with a part of the label that tells them apart."
            )
        return message(
            '{run}: {label} of "{compound}" is ambiguous; it matches {listed}. {cure}',
            run=self._run,
            label=ion.label,
            compound=compound.name,
            listed=listed,
            cure=cure,
        )


def choose_signal(channels: Sequence[Channel], name: str | None, run: str) -> Trace:
    """The named channel, or the only detector signal there is."""
    usable = [channel for channel in channels if len(channel.trace.time_min) > 1]
    if name:
        exact = [channel for channel in usable if fold(channel.label) == fold(name)]
        chosen = exact or [channel for channel in usable if fold(name) in fold(channel.label)]
    else:
        chosen = [channel for channel in usable if channel.kind == "signal"]
    if len(chosen) == 1:
        return chosen[0].trace
    labels = ", ".join(f'"{channel.label}"' for channel in (chosen or usable)[:10]) or message(
        "none"
    )
    cure = message(
        "Set acquisition.channel in the method to one of its channels: {labels}.", labels=labels
    )
    if chosen:
        raise InputError(
            message("{run}: it has several detector signals. {cure}", run=run, cure=cure)
        )
    lack = message('no channel "{name}"', name=name) if name else message("no detector signal")
    raise UnreadableRunError(message("{run}: it has {lack}. {cure}", run=run, lack=lack, cure=cure))
