"""Integrate one injection: the six steps in their order, and the rows of the peak table."""

from collections.abc import Iterator, Mapping, Sequence
from math import isfinite

from pipeline.inputs.method import Method
from pipeline.peak_table import Peak, write_signals
from pipeline.peaks import flag
from pipeline.peaks.bound import bound_all
from pipeline.peaks.detect import Detection
from pipeline.peaks.flag import Ion
from pipeline.peaks.measure import measure
from pipeline.peaks.measure.accurate_mass import with_accurate_masses
from pipeline.peaks.pick import Pick, Picker
from pipeline.peaks.profile import Profile
from pipeline.peaks.raw_signal import Look, raw_signals
from pipeline.peaks.targets import Target, find_targets
from pipeline.peaks.taught import Picked, follow_profile, picked_peaks
from pipeline.traces import RunTraces

_HIDDEN_CLARITY, _NARROW_CLARITY, _LONE_POINTS = 6, 30, 2.5
_PLAIN_SHARE, _PLAIN_SN = 0.005, 20
_DOUBTS = flag.OF_THE_PICK | {"no_apex"}
_HALF_HEIGHT_RESOLUTION = 1.18


def integrate_run(
    run: RunTraces,
    method: Method,
    profiles: Mapping[str, Profile],
    file: str,
    position: float,
    added: frozenset[str],
) -> list[Peak]:
    """A row for each ion that was acquired, in the method's order.

    `position` is the injection's among the references, and `added` what it is known to hold.
    """
    return integrate_picked(run, method, profiles, file, position, added)[0]


def integrate_picked(
    run: RunTraces,
    method: Method,
    profiles: Mapping[str, Profile],
    file: str,
    position: float,
    added: frozenset[str],
) -> tuple[list[Peak], dict[str, Picked]]:
    """The rows of `integrate_run`, and by compound the peaks that they were made from."""
    located = find_targets(run, method, profiles, position, added)
    if located is None:
        return [], {}
    targets, found = located
    picks = Picker(targets).picks()
    rows = list(rows_of(file, targets, picks, found))
    _look_again(run, targets, picks, rows)
    peaks = [peak for own in rows for peak in own]
    if method.detection == "hrms":
        peaks = with_accurate_masses(peaks, run, method)
    picked = picked_peaks(targets, picks, found, peaks)
    follow_profile(picked, found)
    return peaks, picked


def _look_again(
    run: RunTraces, targets: Sequence[Target], picks: Sequence[Pick], rows: Sequence[list[Peak]]
) -> None:
    """Note the raw signals of each analyte that could come out negative."""
    looks, owners = [], []
    for target, pick, own in zip(targets, picks, rows, strict=True):
        if not (target.added or target.is_standard or _is_plain(target, own)):
            profile = target.profile
            known = profile.matrix_peaks if pick.sd is None else profile.neighbours
            traces = [run.traces[peak.analyte, peak.ion] for peak in own]
            times = (target.time, pick.expected)
            looks.append(Look(traces, times, profile.width, known, pick.sd is not None))
            owners.append(own)
    for own, by_ion in zip(owners, raw_signals(looks), strict=True):
        unknown = [(s.area, n) for n, s in enumerate(by_ion[0]) if not s.neighbour]
        for peak, signals in zip(own, by_ion, strict=True):
            peak.raw_signals = write_signals(signals)
            if unknown and not own[0].area:
                peak.nearby_rt_min, peak.nearby_area, _ = signals[max(unknown)[1]]


def _is_plain(target: Target, rows: Sequence[Peak]) -> bool:
    """Strong in every ion and on the references' time, it will not come out negative."""
    off = abs((rows[0].rt_min or 0) / target.time - 1)
    return off < _PLAIN_SHARE and all(
        (peak.sn or 0) >= _PLAIN_SN and not _DOUBTS.intersection(peak.flags) for peak in rows
    )


def rows_of(
    file: str, targets: list[Target], picks: Sequence[Pick], found: Detection, manual: bool = False
) -> Iterator[list[Peak]]:
    """Bound, measure and flag what was picked. Gives each target's rows."""
    bounds = bound_all(targets, picks, found)
    measured = measure(targets, bounds, found)
    dead = flag.dead_rows(targets, found)
    for target, pick in zip(targets, picks, strict=True):
        of_pick, peaks = flag.flags_of_pick(target, pick), []
        for number, (row, label) in enumerate(zip(target.rows, target.ions, strict=True)):
            own = pick.group.members[number] if pick.group else None
            ion = Ion(target, row, own, bounds[row], *measured[row])
            peak = Peak(file, target.compound.name, label)
            positive = ion.shape.area > 0 and ion.shape.height > 0
            if pick.group and positive and (manual or _is_peak(ion, found)):
                _fill_in(peak, ion, (own or pick.group.leader).time)
                flags = of_pick + flag.flags_of_peak(ion, pick, found)
            else:
                flags = [] if manual else flag.flags_of_absence(ion, pick, found, dead)
            if manual:
                flags = ["manual", *(name for name in flags if name not in flag.OF_THE_PICK)]
            else:
                peak.expected_rt_min, peak.expected_sd_min = pick.expected, pick.sd
                peak.expected_width_s = 60 * target.profile.width
            peak.flags = tuple(dict.fromkeys(flags))
            peaks.append(peak)
        if peaks[0].area and "gap" not in peaks[0].flags:
            empty = [row for row, own in zip(target.rows, peaks, strict=True) if not own.area]
            peaks[0].flags += tuple(flag.flags_of_qualifiers(empty, pick, found))
        yield peaks


def _is_peak(ion: Ion, found: Detection) -> bool:
    """An ion with no maximum of its own counts only where a neighbour hides it: it then spoils the
    ratio, as it should, where leaving it out would pass for absence."""
    back, place = found.back, (ion.row, ion.bounds.apex)
    if ion.own is None:
        return bool(back.height[place] > _HIDDEN_CLARITY * back.local_noise[place])
    # What is too narrow for the compound is a spike, unless it is clear and spans several points.
    return not flag.is_narrow(ion, found) or bool(
        ion.own.height > _NARROW_CLARITY * back.noise[ion.row]
        and ion.shape.breadth > _LONE_POINTS * found.grid.interval[ion.row]
    )


def _fill_in(peak: Peak, ion: Ion, time: float) -> None:
    shape, noise = ion.shape, ion.noise
    peak.rt_min = min(max(time, shape.start), shape.end)
    peak.start_min, peak.end_min, peak.points = shape.start, shape.end, shape.points
    peak.baseline_start, peak.baseline_end = shape.base_start, shape.base_end
    peak.area, peak.height = shape.area, shape.height
    peak.sn_definition = ion.target.settings.sn_definition or "2H/h"
    peak.noise = noise.rms if peak.sn_definition == "rms" else noise.peak_to_peak
    peak.sn = (2 if peak.sn_definition == "2H/h" else 1) * shape.height / peak.noise
    if noise.measured:
        peak.noise_start_min, peak.noise_end_min = noise.start, noise.end
    peak.width_s = _known(60 * shape.width)
    peak.tailing = _known((shape.front + shape.tail) / max(2 * shape.front, 1e-12))
    peak.resolution = _known(
        _HALF_HEIGHT_RESOLUTION * ion.bounds.neighbour / max(2 * shape.width, 1e-12)
    )


def _known(value: float) -> float | None:
    return value if isfinite(value) else None
