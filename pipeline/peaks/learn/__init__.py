"""Learn each compound's profile from the batch's references, by the steps that integrate a sample."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Method
from pipeline.peaks.learn.describe import shaped, timed
from pipeline.peaks.learn.first_guess import WITH_STANDARD, first_guess
from pipeline.peaks.learn.references import Reference, is_reference, known_content
from pipeline.peaks.learn.sightings import Sighting, agree, measure_agreed, sight
from pipeline.peaks.profile import Profile, Profiles
from pipeline.peaks.targets import find_targets

_MOST_PASSES = 3
_SAME_WIDTH = 1.5  # times


def learn(references: Sequence[Reference], method: Method) -> Profiles:
    """The first pass starts from the method's times; the next from what it found, until widths hold."""
    profiles = _refined(first_guess(references, method), references, method, first_pass=True)
    for _ in range(_MOST_PASSES - 1):
        before, profiles = profiles, _refined(profiles, references, method, first_pass=False)
        if all(_are_alike(profile, before[name]) for name, profile in profiles.items()):
            break
    return profiles


def _are_alike(one: Profile, other: Profile) -> bool:
    return 1 / _SAME_WIDTH < one.width / other.width < _SAME_WIDTH


def _refined(
    profiles: Profiles, references: Sequence[Reference], method: Method, first_pass: bool
) -> Profiles:
    from_samples = not any(is_reference(reference.injection) for reference in references)
    sightings, injections = defaultdict[str, list[Sighting]](list), []
    for number, reference in enumerate(references):
        row = reference.injection
        if located := find_targets(
            reference.run, method, profiles, number, known_content(row, method)
        ):
            own = sight(number, row, located[0], from_samples)
            injections.append((own, located[1]))
            for sighting in own:
                sightings[sighting.target.compound.name].append(sighting)
    ambiguous = {}
    for name, own in sorted(sightings.items(), key=lambda item: not item[1][0].target.is_standard):
        ambiguous[name] = agree(own, sightings.get(own[0].target.standard or "", []))
    for own, found in injections:
        measure_agreed(own, found)
    refined = dict(profiles)
    for name, own in sightings.items():
        profile = shaped(timed(profiles[name], own, first_pass), own, references)
        refined[name] = replace(profile, ambiguous=profile.ambiguous or ambiguous[name])
    for analyte in method.analytes:
        if analyte.name in sightings and (label := analyte.internal_standard or "") in sightings:
            refined[analyte.name] = _with_standard(analyte.name, label, refined, sightings)
    return refined


def _with_standard(
    name: str, label: str, profiles: Profiles, sightings: Mapping[str, Sequence[Sighting]]
) -> Profile:
    """An analyte that elutes with its standard takes its times; and its width, so that both are
    bounded alike and their ratio holds."""
    own, standard = profiles[name], profiles[label]
    times = {s.number: s.group.leader.time for s in sightings[label] if s.group}
    offsets = [
        s.group.leader.time - times[s.number]
        for s in sightings[name]
        if s.group and s.number in times
    ]
    offset = median(offsets) if offsets else own.standard_offset
    if offset is None or abs(offset) > WITH_STANDARD * own.width:
        return replace(own, standard_offset=None)
    own = replace(own, standard_offset=offset, times=tuple(t + offset for t in standard.times))
    fixed = sightings[name][0].target.settings.peak_width_s
    if fixed or own.cluster or abs(offset) > own.width / 2 or standard.response is None:
        return own
    if own.response and not 0.5 < own.width / standard.width < 2:
        return own
    return replace(own, width=standard.width, front=standard.front, tail=standard.tail)
