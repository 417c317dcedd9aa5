"""Integrate a whole batch that is already in memory."""

from collections.abc import Sequence

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.peaks.guides import Guide, choose_guides
from pipeline.peaks.integrate import integrate_run
from pipeline.peaks.learn import learn
from pipeline.traces import RunTraces


def integrate_batch(
    injections: Sequence[Injection], runs: Sequence[RunTraces], method: Method
) -> list[Peak]:
    guides = [
        Guide(place, injections[place], runs[place]) for place in choose_guides(injections, method)
    ]
    plan = learn(guides, method)
    return [
        peak
        for place, (injection, run) in enumerate(zip(injections, runs, strict=True))
        for peak in integrate_run(run, method, plan, injection.file, place)
    ]
