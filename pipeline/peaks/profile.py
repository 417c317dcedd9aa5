"""What is known of a compound before an injection is integrated."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import ceil, floor
from typing import Any

from pipeline.inputs.integration_settings import IntegrationSettings
from pipeline.inputs.method import Compound, Method
from pipeline.inputs.profile_file import TaughtCompound

GAUSSIAN_EXTENT = 1.3
"""From its apex, in widths at half height, a Gaussian has 99.9 % of its area within this."""

_SEARCH_MIN, _SEARCH_SHARE, _SEARCH_WIDTHS = 0.5, 0.1, 5


@dataclass(frozen=True, slots=True)
class Cluster:
    """Fused peaks, as the references show them together. `shapes` holds a profile for each, with
    `step` minutes between points. `tops`, and the `cuts` between them, are places in those profiles."""

    step: float
    shapes: tuple[tuple[float, ...], ...]
    tops: tuple[float, ...]
    cuts: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Response:
    """The quantifier in the references: its usual and its least height, its area over its height
    (`breadth`, in minutes; zero if no peak is clear), the noise of its smoothed trace, and how far
    its baseline lies above the lowest point. It `shows_noise` if that baseline is never flat."""

    height: float
    least_height: float
    breadth: float
    noise: float
    background: float
    shows_noise: bool


@dataclass(frozen=True, slots=True)
class Profile:
    """Where and how a compound elutes. Times are in minutes; `width` is at half height.

    `times` holds its time in each injection that was learnt from, and `scatter` how far it stood
    there from where the alignment put it; None while `times` is only the method's. If it elutes
    with its internal standard, `standard_offset` is its time less the standard's. `neighbours` are
    the offsets of other peaks on its traces, and `matrix_peaks` those of them that the blank has too.
    `front` and `tail` are its extent, in widths. It is
    `ambiguous` if another peak fits the method nearly as well. `response` is None if no
    injection showed it. `taught` is what a stored profile holds of it.
    """

    width: float
    times: tuple[float, ...]
    scatter: float | None = None
    standard_offset: float | None = None
    neighbours: tuple[float, ...] = ()
    matrix_peaks: tuple[float, ...] = ()
    cluster: Cluster | None = None
    front: float = GAUSSIAN_EXTENT
    tail: float = GAUSSIAN_EXTENT
    ambiguous: bool = False
    response: Response | None = None
    taught: TaughtCompound | None = None

    def time_at(self, position: float) -> float:
        """`position` counts the injections that were learnt from; a half lies between two.

        >>> profile = Profile(0.1, (5.0, 5.5))
        >>> [profile.time_at(position) for position in (-0.5, 0, 0.5, 1.5)]
        [5.0, 5.0, 5.25, 5.5]
        """
        position = min(max(position, 0), len(self.times) - 1)
        return (self.times[floor(position)] + self.times[ceil(position)]) / 2

    def moved_by(self, offset: float) -> "Profile":
        """A first guess for the neighbour at `offset`, of which this peak is then a neighbour."""
        others = (place - offset for place in (0, *self.neighbours) if place != offset)
        times = tuple(time + offset for time in self.times)
        return replace(self, times=times, neighbours=tuple(others), standard_offset=None)


Profiles = dict[str, Profile]
"""By compound name."""


def profiles_from(stored: Mapping[str, Any]) -> Profiles:
    """Profiles that have been through JSON."""
    profiles = {}
    for name, facts in stored.items():
        own = facts | {key: tuple(facts[key]) for key in ("times", "neighbours", "matrix_peaks")}
        if c := facts["cluster"]:
            shapes = tuple(map(tuple, c["shapes"]))
            own["cluster"] = Cluster(c["step"], shapes, (*c["tops"],), (*c["cuts"],))
        if facts["response"]:
            own["response"] = Response(**facts["response"])
        profiles[name] = Profile(**own)
    return profiles


def settings_of(compound: Compound, method: Method) -> IntegrationSettings:
    return compound.integration.over(method.integration)


def search_reach(compound: Compound, settings: IntegrationSettings, width: float = 0) -> float:
    """How far from its time a compound is looked for."""
    return settings.search_min or max(
        _SEARCH_MIN, _SEARCH_SHARE * compound.rt, _SEARCH_WIDTHS * width
    )
