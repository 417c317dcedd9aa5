"""Calibrate by single points: one line through the origin for each level."""

from collections import defaultdict

from pipeline.checks import Check
from pipeline.qualitative.flag_reasons import DISTORTING
from pipeline.qualitative.references import DAMAGING, doubts_about
from pipeline.qualitative.screening import Screened, Screening
from pipeline.quantitative import reasons
from pipeline.quantitative.calibration import Calibrated, Line, judge_repeats, point_of
from pipeline.quantitative.replicates import relative_difference
from pipeline.records.fit import Fit
from pipeline.records.wording import INJECTION_TYPES
from pipeline.text import beside


def fit_points(calibrated: Calibrated, groups: list[list[Screened]]) -> None:
    """Highest level first. A level that fails voids only the amounts that would be read from it."""
    calibrated.points = [point_of(calibrated, group) for group in groups]
    levels = defaultdict(list)
    for group, point in zip(groups, calibrated.points, strict=True):
        if not point.excluded:
            levels[point.nominal].append(group)
    lines = {
        level: _fit_level(calibrated, level, levels[level])
        for level in sorted(levels, reverse=True)
    }
    for level, line in lines.items():
        if line and len(levels[level]) == 1 and len(calibrated.lines) > 1:
            _compare_levels(calibrated, line)
    if all(line.failures for line in calibrated.lines):
        calibrated.failures += calibrated.faults
        calibrated.failures += [why for line in calibrated.lines for why in line.failures]


def _fit_level(calibrated: Calibrated, level: float, groups: list[list[Screened]]) -> Line | None:
    screening = calibrated.screening
    rule, injections = screening.rules.single_point, [i for group in groups for i in group]
    unsound = [i for i in injections if not _is_sound(i, screening)]
    faults = [reasons.POINT_FAILED(rule.cite, file=i.file) for i in unsound]
    check = Check.at_most("single_point_faults", len(unsound), 0, rule.cite, detail=f"{level:g}")
    response = calibrated.response(injections)
    if not response:
        calibrated.add(check)
        calibrated.faults += faults
        return None
    low, high = (level * percent / 100 for percent in rule.window_pct)
    fit = Fit("linear", "none", 0, response / level, 0, 1, None, None, len(injections), low, high)
    # No other level vouches for a single point's area, so every doubt about it counts.
    doubts = doubts_about([i.seen for i in injections], rule.cite, DISTORTING | DAMAGING)
    line = Line(fit, faults, doubts, responses=[i.seen.response or 0 for i in injections])
    if any(i.seen.standard and i.standard.notes for i in injections) and not faults:
        line.notes.append(
            reasons.POINT_STANDARD(screening.rules.internal_standard.cite, level=f"{level:g}")
        )
    calibrated.lines.append(line)
    calibrated.add(check, line)
    line.failures += judge_repeats(calibrated, injections, line)
    count = len(groups) if injections[0].seen.injection.type == rule.type else 0
    check = Check.at_least(
        "single_point_preparations", count, rule.preparations, rule.cite, detail=f"{level:g}"
    )
    if not calibrated.add(check, line).passed:
        control = INJECTION_TYPES[rule.type]
        line.shortfalls.append(
            reasons.FEW_PREPARATIONS(
                rule.cite,
                level=f"{level:g}",
                count=count,
                control=control,
                needed=rule.preparations,
            )
        )
    return line


def _compare_levels(calibrated: Calibrated, line: Line) -> None:
    """A level that was prepared once has only the other levels to vouch for it."""
    rule, others = (
        calibrated.screening.rules.duplicates,
        [n for n in calibrated.lines if n is not line],
    )
    rd = min(relative_difference([line.fit.slope, other.fit.slope]) for other in others)
    check = Check.at_most("levels_agree", rd, rule.percent, rule.cite, "%")
    if not calibrated.add(check, line).passed:
        line.failures.append(reasons.LEVELS_DIFFER(rule.cite, rd=beside(rd, rule.percent)))


def _is_sound(injection: Screened, screening: Screening) -> bool:
    """A reference that the others contradict is no single point either."""
    seen, references = injection.seen, screening.references
    rejected = seen in references.showing and seen not in references.sound
    return bool(seen.response and seen.present[0]) and not (
        rejected or seen.mistaken or (seen.standard and injection.standard.unsound)
    )
