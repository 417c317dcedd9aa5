"""What the batch has taught us about each compound."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pipeline.inputs.method import Compound, Method
from pipeline.peaks.settings import IntegrationSettings

MOST_NEIGHBOURS = 6
MOST_WINGS = (0.03, 0.08)
_BESIDE = 2
_USUAL_SHIFT = {"lc": 0.025, "gc": 0.01}
_SEARCH_MIN, _SEARCH_SHARE, _SEARCH_WIDTHS = 0.5, 0.08, 5


@dataclass(frozen=True, slots=True)
class Neighbour:
    """Another peak on a compound's trace: its offset in minutes, and its height in the references.

    One `from_samples` guides the pick like any other, but is not relied on for a negative.
    """

    offset: float
    height: float | None = None
    from_samples: bool = False


@dataclass(frozen=True, slots=True)
class Cluster:
    """Fused peaks, as the guides show them together. `shapes` holds a profile for each, with `step`
    minutes between points. `tops`, and the `cuts` between them, are places in those profiles."""

    step: float
    shapes: tuple[tuple[float, ...], ...]
    tops: tuple[float, ...]
    cuts: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Expectation:
    """Where and how a compound elutes. Times are in minutes; `width` is at half height.

    `times` pairs places in the sequence with the apex time there. `neighbours` are the
    other peaks that its references show. `before` and `after` are its extent, in widths, and
    `height` is its usual height, which tells an internal standard from a stray peak, and
    `least_height` that in its weakest guide.
    It is `ambiguous` if the guides hold another peak that fits the method nearly as well.
    `background` is how far its baseline usually lies above the lowest point of its trace, and
    `restless` that its baseline is never still. `clusters` are the fused peaks that it is one of,
    in the references and in the samples. `wings` are the shares of its height that it has left
    at the two ends of its extent. `breadth` is its area over its height; zero if no guide is clear.
    `noise` is that of its smoothed trace.
    """

    width: float
    times: tuple[tuple[int, float], ...]
    spread: float = 0.0
    neighbours: tuple[Neighbour, ...] = ()
    before: float = 1.3
    after: float = 1.3
    height: float | None = None
    ambiguous: bool = False
    background: float = 0.0
    least_height: float | None = None
    restless: bool = False
    clusters: tuple[Cluster, ...] = ()
    breadth: float = 0.0
    noise: float = 0.0
    wings: tuple[float, float] = MOST_WINGS

    def is_bracketed(self, place: int) -> bool:
        """Whether references that hold it stand before and after `place`, or right beside it."""
        first, last = self.times[0][0] - _BESIDE, self.times[-1][0] + _BESIDE
        return self.least_height is not None and first <= place <= last

    def time_at(self, place: int) -> float:
        earlier = self.times[0]
        for later in self.times:
            if later[0] >= place:
                span = later[0] - earlier[0]
                return later[1] - (later[1] - earlier[1]) * (
                    (later[0] - place) / span if span else 0
                )
            earlier = later
        return earlier[1]


Plan = dict[str, Expectation]
"""By compound name."""


def plan_from(stored: Mapping[str, Any]) -> Plan:
    """A plan that has been through JSON."""
    plan = {}
    for name, facts in stored.items():
        lists = {
            "times": tuple(map(tuple, facts["times"])),
            "wings": tuple(facts["wings"]),
            "neighbours": tuple(Neighbour(**neighbour) for neighbour in facts["neighbours"]),
            "clusters": tuple(
                Cluster(c["step"], tuple(map(tuple, c["shapes"])), (*c["tops"],), (*c["cuts"],))
                for c in facts["clusters"]
            ),
        }
        plan[name] = Expectation(**facts | lists)
    return plan


def settings_of(compound: Compound, method: Method) -> IntegrationSettings:
    return compound.integration.over(method.integration)


def search_reach(compound: Compound, settings: IntegrationSettings, width: float = 0) -> float:
    """How far from its time a compound is looked for."""
    return settings.search_min or max(
        _SEARCH_MIN, _SEARCH_SHARE * compound.rt, _SEARCH_WIDTHS * width
    )


def usual_shift(method: Method, time: float) -> float:
    """How far a compound's own peak may be expected to move between injections."""
    return _USUAL_SHIFT[method.separation] * time
