"""Integrate a whole batch that is already in memory."""

from collections.abc import Sequence

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.peaks.integrate import integrate_run
from pipeline.peaks.learn import learn
from pipeline.peaks.learn.references import (
    Reference,
    choose_references,
    known_content,
    position_among,
)
from pipeline.peaks.learn.stored import Taught, usable, with_taught
from pipeline.traces import RunTraces


def integrate_batch(
    injections: Sequence[Injection],
    runs: Sequence[RunTraces],
    method: Method,
    taught: Taught | None = None,
) -> list[Peak]:
    learnt = choose_references(injections, method)
    references = [Reference(injections[place], runs[place]) for place in learnt]
    taught = usable(taught or {}, method)
    profiles = with_taught(learn(references, method, taught), taught)
    return [
        peak
        for place, (row, run) in enumerate(zip(injections, runs, strict=True))
        for peak in integrate_run(
            run,
            method,
            profiles,
            row.file,
            position_among(learnt, place),
            known_content(row, method),
        )
    ]
