"""Several transitions added up to one ion's trace."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from pipeline.inputs.method import Compound, Method
from pipeline.traces import RunTraces, Trace

C = TypeVar("C", bound=Compound)


def with_single_ions(method: Method) -> Method:
    """The method as a run is read for it: each part of a sum is an ion of its own."""

    def parted(compound: C) -> C:
        ions = [part.label for ion in compound.traces for part in ion.parts or [ion]]
        return type(compound).model_validate(compound.model_dump() | {"ions": ions})

    analytes, standards = map(parted, method.analytes), map(parted, method.internal_standards)
    return method.model_copy(update={"analytes": (*analytes,), "internal_standards": (*standards,)})


def summed(run: RunTraces, method: Method) -> RunTraces:
    """A sum that lacks a part was not acquired: the rest would pass for a smaller peak."""
    traces: dict[tuple[str, str], Trace] = {}
    for compound in method.compounds:
        for ion in compound.traces:
            keys = [(compound.name, part.label) for part in ion.parts or [ion]]
            if all(key in run.traces for key in keys):
                total = _added([run.traces[key] for key in keys])
                traces |= {(compound.name, ion.label): total} if len(total.time_min) > 1 else {}
    return replace(run, traces=traces)


def _added(parts: Sequence[Trace]) -> Trace:
    """At the times of the first, as far as all were acquired. An instrument takes them in turn."""
    time = parts[0].time_min
    time = time[
        (time >= max(p.time_min[0] for p in parts)) & (time <= min(p.time_min[-1] for p in parts))
    ]
    return Trace(time, np.sum([np.interp(time, p.time_min, p.intensity) for p in parts], axis=0))
