"""Learn each compound's width, time, extent and neighbours from the batch itself."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Compound, Method
from pipeline.peaks.consensus import overlay
from pipeline.peaks.extents import clearest, measures, usual_width, with_extents
from pipeline.peaks.guides import ENOUGH_REFERENCES, Guide
from pipeline.peaks.locate import Locator
from pipeline.peaks.matrix import with_matrix_peaks
from pipeline.peaks.plan import (
    Expectation,
    Plan,
    search_reach,
    settings_of,
)
from pipeline.peaks.width import rough_width

_DEFAULT_WIDTH_MIN = {"lc": 0.1, "gc": 0.04}
_POINTS_TO_A_WIDTH = (1.8, 600)
_WIDTH_GUIDES = 2


def learn(guides: Sequence[Guide], method: Method) -> Plan:
    """The first pass starts from rough widths. A second follows if it finds them well off."""
    # Where references are enough, no case sample has a say in widths and times.
    sure = [guide for guide in guides if guide.injection.type != "sample"]
    sure = (
        sure if sum(guide.is_reference for guide in guides) >= ENOUGH_REFERENCES else list(guides)
    )
    plan = _first_guess(sure, method)
    for _ in range(3):
        before, plan = plan, _refined(plan, sure, method)
        if all(_is_settled(before[name], plan[name]) for name in plan):
            break
    return with_matrix_peaks(plan, guides, method)


def _is_settled(before: Expectation, after: Expectation) -> bool:
    return 0.75 < after.width / before.width < 1.33 and _parts(after) <= _parts(before)


def _parts(expected: Expectation) -> int:
    return sum(len(cluster.tops) for cluster in expected.clusters)


def _refined(plan: Plan, guides: Sequence[Guide], method: Method) -> Plan:
    located, found = Locator(guides, method, plan), defaultdict(list)
    for place, scene in located.scenes.items():
        for name, measure in measures(scene, place, located.chosen):
            found[name].append(measure)
    refined = {}
    for compound in method.compounds:
        expected, clear = located.plan[compound.name], clearest(found[compound.name])
        track, key = located.chosen.get(compound.name), (compound.name, compound.traces[0].label)
        peaks = [
            (guide.run.traces[key], group.time)
            for guide in guides
            if track and (group := track.groups.get(guide.place)) and key in guide.run.traces
        ]
        fused = sum(measure.fused for measure in clear) > len(clear) / 2
        single, clusters = overlay(peaks, expected.width, fused)
        width = single or usual_width(clear)
        width = 0 if settings_of(compound, method).peak_width_s else width
        width = _sampled(width or expected.width, compound, guides)
        expected = replace(expected, clusters=clusters)
        refined[compound.name] = with_extents(expected, width, clear)
    return refined


def _first_guess(guides: Sequence[Guide], method: Method) -> Plan:
    widths: dict[str, float] = {}
    for compound in method.compounds:
        settings, key = settings_of(compound, method), (compound.name, compound.traces[0].label)
        time = sum(settings.window) / 2 if settings.window else compound.rt
        ranked = sorted(
            (guide for guide in guides if key in guide.run.traces),
            key=lambda g: (
                not g.holds(compound.name),
                -(g.injection.level(compound.name) or 0),
                g.injection.type == "blank",
            ),
        )
        found: list[tuple[float, float]] = []
        for guide in ranked if not settings.peak_width_s else ():
            found += filter(
                None, [rough_width(guide.run.traces[key], time, search_reach(compound, settings))]
            )
            if sum(clarity > 10 for _, clarity in found) >= _WIDTH_GUIDES:
                break
        if settings.peak_width_s or found:
            clear = [width for width, clarity in found if clarity > 10] or [
                width for width, _ in found
            ]
            widths[compound.name] = (
                settings.peak_width_s / 60 if settings.peak_width_s else min(clear)
            )
    usual = median(widths.values()) if widths else _DEFAULT_WIDTH_MIN[method.separation]
    return {
        c.name: Expectation(_sampled(widths.get(c.name, usual), c, guides), ((0, c.rt),))
        for c in method.compounds
    }


def _sampled(width: float, compound: Compound, guides: Sequence[Guide]) -> float:
    """No narrower than the sampling can show."""
    for guide in guides:
        trace = guide.run.traces.get((compound.name, compound.traces[0].label))
        if trace and len(trace.time_min) > 1:
            interval = float(trace.time_min[-1] - trace.time_min[0]) / (len(trace.time_min) - 1)
            return min(
                max(width, _POINTS_TO_A_WIDTH[0] * interval), _POINTS_TO_A_WIDTH[1] * interval
            )
    return width
