"""Hold what a batch's references show against a stored profile."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median

from pipeline.inputs.method import Method
from pipeline.inputs.profile_file import Neighbour, StoredProfile, TaughtCompound
from pipeline.messages import joined, message
from pipeline.peaks.learn.observations import Observation
from pipeline.peaks.profile import Profile, Profiles
from pipeline.peaks.taught import SAME_PLACE, TALL

Taught = Mapping[str, TaughtCompound]

_ALIKE_HEIGHTS, _ALIKE_ON_TIME = 3, 10  # times
_MOVED_SHARE, _MOVED_WIDTHS, _OTHER_WIDTH = 0.025, 2, 1.5
_MOST_NAMED = 8


def usable(taught: Taught, method: Method) -> Taught:
    """What was taught on one quantifier says nothing of another."""
    ions = {compound.name: compound.traces[0].label for compound in method.compounds}
    return {name: way for name, way in taught.items() if ions.get(name) == way.ion}


def with_taught(profiles: Profiles, taught: Taught) -> Profiles:
    return {name: replace(profile, taught=taught.get(name)) for name, profile in profiles.items()}


def mistaken_peaks(
    profiles: Profiles, observations: Mapping[str, Sequence[Observation]], taught: Taught
) -> dict[str, float]:
    """The compounds for which the references took a neighbour, each with the way to its own peak.

    Time alone never says so, since a batch may drift by just the distance between two peaks. The
    taught neighbours must stand better round the other peak, and the two must be in about their
    taught proportion: roughly so, if the other is also nearer to the taught time.
    """
    moves = {}
    for name, way in taught.items():
        seen = [o for o in observations.get(name, ()) if o.group]
        if not seen:
            continue
        profile, reach = profiles[name], SAME_PLACE * profiles[name].width
        off = way.rt - median(profile.times)
        best = _fitting(way.neighbours, 0, seen, reach)
        for place in profile.neighbours:
            taken = [n for n in way.neighbours if abs(place + n.offset_min) < reach]
            size = _height(place, seen, reach)
            most = _ALIKE_ON_TIME if abs(off - place) < abs(off) else _ALIKE_HEIGHTS
            alike = any(1 / most < n.height * size < most for n in taken)
            fitting = _fitting(way.neighbours, place, seen, reach)
            if alike and fitting > best:
                moves[name], best = place, fitting
    return moves


def _height(place: float, seen: Sequence[Observation], reach: float) -> float:
    """Of what usually stands so far from the references' peak, in heights of that."""
    return median(
        max(
            (
                other.leader.height / max(o.group.leader.height, 1e-300)
                for other in o.target.groups
                if other.lead == 0 and abs(other.leader.time - o.group.leader.time - place) < reach
            ),
            default=0,
        )
        for o in seen
        if o.group
    )


def _fitting(
    neighbours: Sequence[Neighbour], place: float, seen: Sequence[Observation], reach: float
) -> float:
    """How well the neighbours stand round a place. A tall one counts for more than a ripple."""
    own, total = _height(place, seen, reach), 0.0
    for neighbour in neighbours if own else ():
        height = _height(place + neighbour.offset_min, seen, reach) / own
        total += (
            min(height, neighbour.height, 1)
            * min(height, neighbour.height)
            / (max(height, neighbour.height))
        )
    return total


def _has_changed_sides(way: TaughtCompound, profile: Profile) -> bool:
    """A tall neighbour is gone, and another stands just as far away on the other side. The two
    peaks may have been taken for each other."""
    reach, taught = SAME_PLACE * profile.width, [n.offset_min for n in way.neighbours]

    def among(offset: float, others: Sequence[float]) -> bool:
        return any(abs(offset - other) < reach for other in others)

    return any(
        among(-n.offset_min, profile.neighbours)
        and not (among(n.offset_min, profile.neighbours) or among(-n.offset_min, taught))
        for n in way.neighbours
        if n.height > TALL and not n.counted
    )


def of_another_method(stored: StoredProfile, method: Method) -> Iterator[str]:
    """Two methods may share their compounds, ions and times, and still be integrated differently."""
    if stored.method != method.name:
        yield message(
            'The profile was taught with the method "{taught}", and this is "{method}". Use this '
            "method's own profile; if the method was only renamed, correct method: in the profile.",
            taught=stored.method,
            method=method.name,
        )


def misfits(profiles: Profiles, taught: Taught, method: Method) -> Iterator[str]:
    """A warning for each way in which a batch no longer fits its profile."""
    fitting = usable(taught, method)
    moved, reshaped, swapped = list[str](), list[str](), list[str]()
    for name, way in fitting.items():
        profile = profiles.get(name)
        if profile is None or profile.response is None:
            continue
        time, width_s = median(profile.times), 60 * profile.width
        if abs(time - way.rt) > max(_MOVED_SHARE * way.rt, _MOVED_WIDTHS * way.width_s / 60):
            moved.append(f"{name} ({way.rt:.2f} → {time:.2f} min)")
        if not 1 / _OTHER_WIDTH < width_s / way.width_s < _OTHER_WIDTH:
            reshaped.append(f"{name} ({way.width_s:.1f} → {width_s:.1f} s)")
        if _has_changed_sides(way, profile):
            swapped.append(name)
    if swapped:
        yield message(
            "The batch no longer fits its profile, since these peaks have their neighbour on the "
            "other side: {names}. Check that the right peak was taken.",
            names=_named(swapped),
        )
    if moved:
        yield message(
            "The batch no longer fits its profile, since these peaks have moved: {names}. "
            "Look at them, and teach again if they are right.",
            names=_named(moved),
        )
    if reshaped:
        yield message(
            "The batch no longer fits its profile, since these peaks have another width: {names}. "
            "Look at them, and teach again if they are right.",
            names=_named(reshaped),
        )
    if unused := [name for name in taught if name not in fitting]:
        yield message(
            "The profile was not used for {names}: the method lacks the compound, or has another "
            "quantifier. Teach again with this method.",
            names=_named(unused),
        )


def _named(names: Sequence[str]) -> str:
    rest = [f"… (+{len(names) - _MOST_NAMED})"] * (len(names) > _MOST_NAMED)
    return joined([*names[:_MOST_NAMED], *rest])
