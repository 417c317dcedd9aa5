"""Learn each compound's profile from the batch's references, by the steps that integrate a sample."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Method
from pipeline.peaks.learn.describe import shaped, timed, wandering
from pipeline.peaks.learn.first_guess import WITH_STANDARD, first_guess
from pipeline.peaks.learn.observations import (
    Observation,
    agree,
    measure_agreed,
    observe,
    take_on_time,
)
from pipeline.peaks.learn.references import Reference, is_reference, known_content
from pipeline.peaks.learn.stored import Taught, mistaken_peaks
from pipeline.peaks.profile import Profile, Profiles
from pipeline.peaks.targets import find_targets

_MOST_SEARCHES, _LANDMARKS = 3, 12
_SAME_WIDTH = 1.5  # times


def learn(
    references: Sequence[Reference], method: Method, taught: Taught | None = None
) -> Profiles:
    """The references give times and shapes. Which peak is the compound is as it was `taught`."""
    profiles, observations = learn_untaught(references, method)
    moves = mistaken_peaks(profiles, observations, taught or {})
    return on_other_peaks(profiles, moves, references, method)


def learn_untaught(
    references: Sequence[Reference], method: Method
) -> tuple[Profiles, dict[str, list[Observation]]]:
    """Search from the method's times until the widths hold; then measure from the times that were found.

    A wrong width can hide the right peak, so what one search identified is not handed to the next.
    """
    start, found = first_guess(references, method), Profiles()
    for _ in range(_MOST_SEARCHES):
        observations = _observe_all(start, references, method)
        if moving := {n: p for n, own in observations.items() if (p := wandering(start[n], own))}:
            start |= moving
            observations = _observe_all(start, references, method)
        found |= _described(start, observations, references, searching=True)
        again = {name for name, guess in start.items() if not _holds(guess, found[name])}
        if not again:
            break
        start = _searched_again(again, start, found, method)
    observations = _observe_all(found, references, method)
    return _described(found, observations, references, searching=False), observations


def on_other_peaks(
    profiles: Profiles, moves: Mapping[str, float], references: Sequence[Reference], method: Method
) -> Profiles:
    """Learn some compounds again, each from the peak that stands so far from the one that was taken.

    An analyte whose standard moves stays on its peak, and learns its distance from the new one.
    """
    moves = {a.name: 0.0 for a in method.analytes if a.internal_standard in moves} | dict(moves)
    moved = {name: profiles[name].moved_by(move) for name, move in moves.items()}
    for _ in range(2 * bool(moves)):  # the second time with the new peaks' widths
        observations = _observe_all(profiles | moved, references, method, moves)
        described = _described(profiles | moved, observations, references, searching=True)
        moved = {name: described[name] for name in moves}
    return profiles | moved


def _searched_again(names: set[str], start: Profiles, found: Profiles, method: Method) -> Profiles:
    """Those compounds with their new widths, and enough of the others to align by."""
    paired = [name for name, guess in start.items() if guess.standard_offset is not None]
    standards = [standard.name for standard in method.internal_standards]
    names = names.union(paired, standards, [*start][:: max(len(start) // _LANDMARKS, 1)])
    return {
        name: replace(guess, width=found[name].width, cluster=found[name].cluster)
        for name, guess in start.items()
        if name in names
    }


def _holds(guess: Profile, found: Profile) -> bool:
    alike = 1 / _SAME_WIDTH < guess.width / found.width < _SAME_WIDTH
    return alike and bool(guess.cluster or not found.cluster)


def _observe_all(
    profiles: Profiles,
    references: Sequence[Reference],
    method: Method,
    settled: Container[str] = (),
) -> dict[str, list[Observation]]:
    """By compound, with the peak that its references agree on; if that is `settled`, the one on time."""
    from_samples = not any(is_reference(reference.injection) for reference in references)
    observations, injections = defaultdict[str, list[Observation]](list), []
    for number, reference in enumerate(references):
        row, run = reference.injection, reference.run
        if located := find_targets(run, method, profiles, number, known_content(row, method)):
            injections.append((observe(number, row, located[0], from_samples), located[1]))
            for observation in injections[-1][0]:
                observations[observation.target.compound.name].append(observation)
    for own in sorted(observations.values(), key=lambda own: not own[0].target.is_standard):
        if own[0].target.compound.name in settled:
            take_on_time(own)
        else:
            agree(own, observations.get(own[0].target.standard or "", []))
    for own, detection in injections:
        measure_agreed(own, detection)
    return dict(observations)


def _described(
    profiles: Profiles,
    observations: Mapping[str, Sequence[Observation]],
    references: Sequence[Reference],
    searching: bool,
) -> Profiles:
    described = profiles | {
        name: shaped(timed(profiles[name], own, searching), own, references)
        for name, own in observations.items()
    }
    for name, own in observations.items():
        if (label := own[0].target.standard or "") in observations:
            described[name] = _with_standard(name, label, described, observations)
    return described


def _with_standard(
    name: str, label: str, profiles: Profiles, observations: Mapping[str, Sequence[Observation]]
) -> Profile:
    """An analyte that elutes with its standard takes its times; and its width, so that both are
    bounded alike and their ratio holds."""
    own, standard = profiles[name], profiles[label]
    times = {s.number: s.group.leader.time for s in observations[label] if s.group}
    offsets = [
        s.group.leader.time - times[s.number]
        for s in observations[name]
        if s.group and s.number in times
    ]
    offset = median(offsets) if offsets else own.standard_offset
    if offset is None or abs(offset) > WITH_STANDARD * own.width:
        return replace(own, standard_offset=None)
    own = replace(own, standard_offset=offset, times=tuple(t + offset for t in standard.times))
    fixed = observations[name][0].target.settings.peak_width_s
    if fixed or own.cluster or abs(offset) > own.width / 2 or standard.response is None:
        return own
    if own.response and not 0.5 < own.width / standard.width < 2:
        return own
    return replace(own, width=standard.width, front=standard.front, tail=standard.tail)
