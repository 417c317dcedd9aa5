"""The compounds of a method in one injection: their traces, and the groups of peaks on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pipeline.inputs.integration_settings import IntegrationSettings
from pipeline.inputs.method import Analyte, Compound, Method
from pipeline.peaks.detect import Detection, detect
from pipeline.peaks.detect.candidates import Candidate
from pipeline.peaks.detect.fused import part_fused
from pipeline.peaks.detect.grid import SMOOTHING, Window
from pipeline.peaks.profile import Profile, search_reach, settings_of
from pipeline.traces import FWHM_SIGMAS, RunTraces

_LEAST_POINTS = 4
_TOGETHER = 0.5  # widths


@dataclass(slots=True)
class PeakGroup:
    """Candidates that elute together, one or none for each ion. `lead` is the first ion that has one."""

    members: list[Candidate | None]
    lead: int
    leader: Candidate


@dataclass(slots=True)
class Target:
    """A compound in this injection. `rows` of the grid hold its `ions`, those that were acquired.

    `time` is where the references beside this injection have it, and it is looked for within
    `reach` of that; its trace is `acquired` minutes long there. It is `added` if the injection is known to hold it.
    """

    compound: Compound
    settings: IntegrationSettings
    profile: Profile
    time: float
    reach: float
    added: bool
    ions: list[str] = field(default_factory=list)
    rows: range = range(0)
    acquired: float = 0.0
    groups: list[PeakGroup] = field(default_factory=list)

    @property
    def is_standard(self) -> bool:
        return not isinstance(self.compound, Analyte)

    @property
    def standard(self) -> str | None:
        return self.compound.internal_standard if isinstance(self.compound, Analyte) else None


def find_targets(
    run: RunTraces,
    method: Method,
    profiles: Mapping[str, Profile],
    position: float,
    added: frozenset[str] = frozenset(),
) -> tuple[list[Target], Detection] | None:
    """The compounds that have a profile and a trace at their time; None if there is none."""
    targets, windows = [], list[Window]()
    for compound in method.compounds:
        if profile := profiles.get(compound.name):
            settings = settings_of(compound, method)
            reach = search_reach(compound, settings, profile.width)
            time = profile.time_at(position)
            target = Target(compound, settings, profile, time, reach, compound.name in added)
            own = _windows(target, run, 1 if method.detection == "hrms" else None)
            target.ions, target.rows = [*own], range(len(windows), len(windows) + len(own))
            windows += own.values()
            targets += [target] * bool(own)
    if not targets:
        return None
    found = detect(windows)
    for target in targets:
        row = target.rows.start
        target.acquired = found.grid.size.item(row) * found.grid.step.item(row)
        if target.profile.cluster:
            part_fused(found.candidates[row], target.profile.cluster, found.grid, found.back, row)
        target.groups = _groups(target, found.candidates[row : target.rows.stop])
    return targets, found


def _windows(target: Target, run: RunTraces, most: int | None) -> dict[str, Window]:
    """A trace that does not cover the compound's time is left out: that ion was not acquired."""
    settings, width, time = target.settings, target.profile.width, target.time
    edges = [*(settings.window or ()), *(settings.noise_window or ())]
    reach = max([target.reach, *(abs(edge - time) for edge in edges)])
    smoothing = SMOOTHING
    if settings.smoothing_s is not None:
        smoothing = min(settings.smoothing_s / 60 / FWHM_SIGMAS / width, 2)
    return {
        ion.label: Window(trace, time, width, reach, smoothing)
        for ion in target.compound.traces[:most]
        if (trace := run.traces.get((target.compound.name, ion.label)))
        and len(trace.time_min) >= _LEAST_POINTS
        and trace.time_min[0] <= time <= trace.time_min[-1]
    }


def _groups(target: Target, by_ion: Sequence[Sequence[Candidate]]) -> list[PeakGroup]:
    """Each ion's candidates, the tallest first, join the nearest group that still lacks that ion."""
    start, end = target.settings.window or (target.time - target.reach, target.time + target.reach)
    groups: list[PeakGroup] = []
    for ion, candidates in enumerate(by_ion):
        free = groups[:]
        for own in sorted(candidates, key=lambda c: -c.height) if free else candidates:
            near = min(free, key=lambda g: abs(g.leader.time - own.time)) if free else None
            if near and _elute_together(near.leader, own, target.profile.width):
                near.members[ion] = own
                free = [group for group in free if group is not near]
            elif start <= own.time <= end and not own.part:
                members: list[Candidate | None] = [None] * len(by_ion)
                members[ion] = own
                groups.append(PeakGroup(members, ion, own))
    return groups


def _elute_together(leader: Candidate, other: Candidate, width: float) -> bool:
    """The apex of a flat top may lie anywhere on it, so tops that hold each other's apex do too."""
    if abs(leader.time - other.time) <= _TOGETHER * width * max(leader.width, 1):
        return True
    return not (leader.shoulder or other.shoulder) and (
        leader.top[0] < other.time < leader.top[1] and other.top[0] < leader.time < other.top[1]
    )
