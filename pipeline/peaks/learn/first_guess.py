"""Profiles from the method's times and rough widths, before any peak has been picked."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Compound, Method
from pipeline.peaks.detect.width import rough_width
from pipeline.peaks.learn.references import Reference, is_reference
from pipeline.peaks.profile import Profile, Profiles, search_reach, settings_of

_DEFAULT_WIDTH_MIN = {"lc": 0.1, "gc": 0.04}
_POINTS_TO_A_WIDTH = (1.8, 600)
_CLEAR, _WIDEST = 10, 2.5
WITH_STANDARD = 2
"""Within so many widths of its internal standard, an analyte is taken to move with it."""


def first_guess(references: Sequence[Reference], method: Method) -> Profiles:
    widths, times, given = {}, {}, set()
    for compound in method.compounds:
        name, settings = compound.name, settings_of(compound, method)
        times[name], window = compound.rt, settings.window
        if window and not window[0] <= compound.rt <= window[1]:
            times[name] = sum(window) / 2
        if settings.peak_width_s:
            widths[name] = settings.peak_width_s / 60
            given.add(name)
            continue
        found = []
        for reference in sorted(references, key=lambda r: _usefulness(r, name), reverse=True):
            trace = reference.run.traces.get((name, compound.traces[0].label))
            rough = trace and rough_width(trace, times[name], search_reach(compound, settings))
            found += [rough] if rough else []
            if rough and rough[1] > _CLEAR:
                break
        if found:
            widths[name] = max(found, key=lambda rough: rough[1])[0]
    usual = median(widths.values()) if widths else _DEFAULT_WIDTH_MIN[method.separation]
    # Too wide a guess smooths the right peak away. One that is too narrow is soon corrected.
    widths |= {
        name: min(width, _WIDEST * usual) for name, width in widths.items() if name not in given
    }
    profiles = {
        c.name: Profile(
            sampled(widths.get(c.name, usual), c, references),
            (times[c.name],) * max(len(references), 1),
        )
        for c in method.compounds
    }
    for analyte in method.analytes:
        if analyte.internal_standard in profiles:
            own, label = profiles[analyte.name], profiles[analyte.internal_standard]
            offset = own.times[0] - label.times[0]
            if abs(offset) <= WITH_STANDARD * max(own.width, label.width):
                profiles[analyte.name] = replace(own, standard_offset=offset)
    return profiles


def _usefulness(reference: Reference, name: str) -> tuple[bool, bool, float]:
    row = reference.injection
    return row.type not in ("blank", "solvent"), is_reference(row), row.level(name) or 0


def sampled(width: float, compound: Compound, references: Sequence[Reference]) -> float:
    """No narrower than the sampling can show."""
    for reference in references:
        trace = reference.run.traces.get((compound.name, compound.traces[0].label))
        if trace and len(trace.time_min) > 1:
            interval = float(trace.time_min[-1] - trace.time_min[0]) / (len(trace.time_min) - 1)
            least, most = (points * interval for points in _POINTS_TO_A_WIDTH)
            return min(max(width, least), most)
    return width
