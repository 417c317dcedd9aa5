"""Pick all compounds of one injection: internal standards first, then analytes in their wake."""

from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Analyte, Method
from pipeline.peaks.picking import Pick, Target, closeness, pick
from pipeline.peaks.plan import search_reach, usual_shift
from pipeline.peaks.scene import Scene, Subject

_APART_WIDTHS = 1.25
_WITNESSES = 3


def co_elute(first: float, second: float, width: float) -> bool:
    """Whether two times are as near as those of a compound and its labelled analogue."""
    return abs(first - second) <= max(1.5 * width, 0.012 * first)


def pick_all(scene: Scene, method: Method) -> list[Pick]:
    """One pick for each of the scene's subjects."""
    picks: dict[str, Pick] = {}
    standards = {s.compound.name: s for s in scene.subjects if not isinstance(s.compound, Analyte)}
    common = _common_drift(scene, method)
    shifts = {}
    for name, subject in standards.items():
        reach = search_reach(subject.compound, subject.settings, subject.expected.width)
        target = replace(
            _target(subject, method, common or 0),
            reach=reach,
            usual=reach,
            height=subject.expected.height,
        )
        picks[name] = chosen = _pick(subject, target)
        if chosen.group and not chosen.nearby and chosen.group.leader.strength > 10:
            shifts[name] = chosen.group.time - subject.time
    witnessed = common is not None or bool(shifts)
    if common is None:
        common = median(shifts.values()) if shifts else 0.0
    for subject in scene.subjects:
        if isinstance(subject.compound, Analyte):
            name = subject.compound.internal_standard or ""
            twin = name in shifts and co_elute(
                subject.time, standards[name].time, subject.expected.width
            )
            target = _target(subject, method, shifts[name] if twin else common, twin)
            target.adrift = not (witnessed or subject.expected.is_bracketed(scene.place))
            picks[subject.compound.name] = chosen = _pick(subject, target)
            if (
                twin
                and chosen.group
                and target.distance(chosen.group.time) > _APART_WIDTHS * target.width
            ):
                chosen.flags += ("apart_from_standard",) * ("shifted" in chosen.flags)
    return [picks[subject.compound.name] for subject in scene.subjects]


def _pick(subject: Subject, target: Target) -> Pick:
    window = subject.settings.window
    if window is None:
        subject.drift = target.drift
        return pick(subject.groups, target)
    inside = [group for group in subject.groups if window[0] <= group.time <= window[1]]
    return Pick(max(inside, key=lambda group: (-group.lead, group.leader.height), default=None))


def _target(subject: Subject, method: Method, drift: float, twin: bool = False) -> Target:
    expected, usual = subject.expected, usual_shift(method, subject.time)
    scale = (
        max(0.3 * expected.width, 0.04 * usual)
        if twin
        else max(0.4 * expected.width, 0.1 * usual, abs(drift) / 3)
    )
    scale = max(scale, expected.spread)
    close = closeness(expected.width, scale)
    usual = subject.settings.search_min or max(close, usual)
    # A compound does not leave its labelled standard.
    reach = min(close, usual) if twin else usual
    return Target(subject.time, expected.width, scale, reach, usual, expected.neighbours, drift)


def _common_drift(scene: Scene, method: Method) -> float | None:
    """The median shift of the compounds whose trace leaves no choice, if there are enough of them."""
    shifts = []
    for subject in scene.subjects:
        reach = max(3 * subject.expected.width, 2 * usual_shift(method, subject.time))
        clear = [g for g in subject.groups if g.is_sure and abs(g.time - subject.time) <= reach]
        offsets = sorted(
            [0.0, *(n.offset for n in subject.expected.neighbours if abs(n.offset) <= reach)]
        )
        if len(clear) == len(offsets):
            each = [
                g.time - subject.time - o
                for g, o in zip(sorted(clear, key=lambda g: g.time), offsets, strict=True)
            ]
            shifts += [median(each)] if max(each) - min(each) < 0.5 * subject.expected.width else []
    return median(shifts) if len(shifts) >= _WITNESSES else None
