"""Compare a native read with a conversion of the same run, point by point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.messages import message
from pipeline.readers.runs.channels import ENERGY_TOLERANCE
from pipeline.readers.runs.content import Channel
from pipeline.traces import Trace

_SINGLE_PRECISION = 1e-6
_SAME_TIME_MIN = 0.1 / 60_000


@dataclass(frozen=True, slots=True)
class Agreement:
    """`traces` and `points` count what agrees. `end_zeros` are zeros at a trace's ends that only one
    side has, since converters differ in writing them.
    """

    traces: int
    points: int
    end_zeros: int
    differences: tuple[str, ...]


def compare(
    native: Sequence[Channel], converted: Sequence[Channel], mz_tolerance: float
) -> Agreement:
    """Each side's every transition and selected ion must have its twin on the other."""
    theirs = [c for c in converted if c.kind in ("mrm", "sim") and len(c.trace.time_min)]
    masses = np.array([(c.q1, c.q3 or 0) for c in theirs], dtype=float).reshape(-1, 2)
    free, copies, unmatched = set(range(len(theirs))), set[int](), []
    traces = points = end_zeros = 0
    for ours in native:
        distance = np.abs(masses - (ours.q1 or 0, ours.q3 or 0)).max(axis=1)
        near = sorted(np.flatnonzero(distance <= mz_tolerance).tolist(), key=distance.__getitem__)
        alike = [n for n in near if not _difference(ours, theirs[n])]
        copies |= set(alike)  # msconvert lists each transition of some Agilent runs twice
        twin = next((n for n in alike if n in free), None)
        if twin is None:
            unmatched.append((ours, near))
            continue
        free.remove(twin)
        shared = len(_shared(ours.trace, theirs[twin].trace).time_min)
        traces, points = traces + 1, points + shared
        end_zeros += len(ours.trace.time_min) + len(theirs[twin].trace.time_min) - 2 * shared
    differences, free = [], free - copies
    for ours, near in unmatched:
        twin = next((n for n in near if n in free), None)
        free -= {twin}
        cause = message("the mzML lacks it") if twin is None else _difference(ours, theirs[twin])
        differences.append(message("{trace}: {cause}", trace=ours.label, cause=cause))
    for place in sorted(free):
        cause = message("only the mzML has it")
        differences.append(message("{trace}: {cause}", trace=theirs[place].label, cause=cause))
    return Agreement(traces, points, end_zeros, tuple(differences))


def _shared(trace: Trace, other: Trace) -> Trace:
    """Without the zeros before the other's first point and after its last."""
    slack = _SAME_TIME_MIN + _SINGLE_PRECISION * other.time_min[-1]
    within = (trace.time_min >= other.time_min[0] - slack) & (
        trace.time_min <= other.time_min[-1] + slack
    )
    kept = within | (trace.intensity != 0)
    return Trace(trace.time_min[kept], trace.intensity[kept])


def _difference(ours: Channel, theirs: Channel) -> str:
    """The first one, if any. What only one side states is no difference."""
    if theirs.polarity not in (None, ours.polarity):
        return message("the polarities differ")
    energies = ours.collision_energy, theirs.collision_energy
    if energies[0] and energies[1] and abs(energies[0] - energies[1]) > ENERGY_TOLERANCE:
        return message(
            "{ours:g} eV here, {theirs:g} eV in the mzML", ours=energies[0], theirs=energies[1]
        )
    a, b = _shared(ours.trace, theirs.trace), _shared(theirs.trace, ours.trace)
    if len(a.time_min) != len(b.time_min) or not len(a.time_min):
        return message(
            "{ours} points here, {theirs} in the mzML",
            ours=len(ours.trace.time_min),
            theirs=len(theirs.trace.time_min),
        )
    same = np.isclose(a.time_min, b.time_min, _SINGLE_PRECISION, _SAME_TIME_MIN)
    same &= np.isclose(a.intensity, b.intensity, _SINGLE_PRECISION, 0)
    if same.all():
        return ""
    first = same.argmin()
    return message(
        "{ours:.8g} at {time:.5f} min here, {theirs:.8g} at {other:.5f} min in the mzML",
        ours=float(a.intensity[first]),
        time=float(a.time_min[first]),
        theirs=float(b.intensity[first]),
        other=float(b.time_min[first]),
    )
