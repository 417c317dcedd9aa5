"""Find each compound in the guides: its times along the sequence, and its neighbours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from pipeline.inputs.method import Analyte, Compound, Method
from pipeline.peaks.drift import co_elute
from pipeline.peaks.guides import Guide
from pipeline.peaks.picking import lateness
from pipeline.peaks.plan import (
    MOST_NEIGHBOURS,
    Neighbour,
    Plan,
    search_reach,
    settings_of,
    usual_shift,
)
from pipeline.peaks.scene import Scene
from pipeline.peaks.tracks import Sighting, Track, follow, merit, smallness

_TOSS_UP = 0.7
_CLEAR = 50
_SPECK = 0.1
_ROUNDED_MIN = 0.06  # a method's time may be given to one decimal


class Locator:
    """`chosen` holds each compound's track, and `plan` its times and neighbours."""

    def __init__(self, guides: Sequence[Guide], method: Method, plan: Plan) -> None:
        self.guides, self.method, self.plan = guides, method, dict(plan)
        self.scenes = {guide.place: Scene(guide.run, method, plan, guide.place) for guide in guides}
        self.subjects = {
            place: {subject.compound.name: subject for subject in scene.subjects}
            for place, scene in self.scenes.items()
        }
        self.chosen: dict[str, Track] = {}
        self.drifts = {place: self._drift(scene) for place, scene in self.scenes.items()}
        for compound in (*method.internal_standards, *method.analytes):
            self._locate(compound)

    def _drift(self, scene: Scene) -> float | None:
        """How far a guide is from the method's times, by the compounds with one outstanding peak."""
        shifts = []
        for subject in scene.subjects:
            reach = search_reach(subject.compound, subject.settings, subject.expected.width)
            near = [
                g
                for g in subject.groups
                if g.merit > -3 and abs(g.time - subject.compound.rt) <= reach
            ]
            near.sort(key=lambda group: -group.leader.height)
            if near and (len(near) == 1 or near[1].leader.height < 0.04 * near[0].leader.height):
                shifts.append(near[0].time - subject.compound.rt)
        return median(shifts) if len(shifts) >= 3 else None

    def _drift_for(self, compound: Compound, place: int) -> tuple[float, bool]:
        """The guide's drift as this compound feels it, and whether a labelled twin vouches for it."""
        standards = {s.name: s for s in self.method.internal_standards if s.name in self.chosen}
        shifts = {
            name: self.chosen[name].groups[place].time - standard.rt
            for name, standard in standards.items()
            if place in self.chosen[name].groups and isinstance(compound, Analyte)
        }
        own = getattr(compound, "internal_standard", None) or ""
        if own in shifts and co_elute(
            compound.rt, standards[own].rt, self.plan[compound.name].width
        ):
            return shifts[own], True
        common = self.drifts[place]
        return (median(shifts.values() or [0.0]) if common is None else common), False

    def _locate(self, compound: Compound) -> None:
        name, expected = compound.name, self.plan[compound.name]
        seen = [guide for guide in self.guides if name in self.subjects[guide.place]]
        is_analyte = isinstance(compound, Analyte)
        holding = [
            g for g in seen if g.holds(name) or (not is_analyte and g.injection.type != "solvent")
        ]
        unknown = [guide for guide in seen if guide.injection.type == "sample"]
        drifts = {
            guide.place: self._drift_for(compound, guide.place)
            for guide in holding or unknown or seen
        }
        if not drifts:
            return
        levels = {
            g.place: g.injection.level(name) if is_analyte else None
            for g in seen
            if g.place in drifts
        }
        sightings = [
            Sighting(p, self.subjects[p][name].groups, drifts[p][0], levels[p]) for p in drifts
        ]
        usual, twin = usual_shift(self.method, compound.rt), all(own for _, own in drifts.values())
        tracks = follow(
            sightings, expected.width, max(0.5 * expected.width, (0.1 if twin else 0.3) * usual)
        )
        reach = search_reach(compound, settings_of(compound, self.method), expected.width)
        reach = reach if holding else max(usual, 2 * expected.width, _ROUNDED_MIN)
        best, ambiguous = self._best_track(
            compound, tracks, levels, reach, median(d for d, _ in drifts.values()), twin
        )
        if best is None:
            times = tuple(
                (place, compound.rt + drift) for place, (drift, _) in sorted(drifts.items())
            )
            self.plan[name] = replace(
                expected, times=times, neighbours=tuple(map(Neighbour, self._sharing(compound)))
            )
            return
        self.chosen[name] = best
        ambiguous |= _has_bump_on_time(sightings, best, compound.rt, expected.width)
        times = _smoothed({place: group.time for place, group in best.groups.items()})
        residuals = [group.time - dict(times)[place] for place, group in best.groups.items()]
        neighbours = _neighbours(best, tracks, len(drifts)) if holding else []
        neighbours += [
            Neighbour(o)
            for o in self._sharing(compound)
            if all(abs(o - n.offset) > expected.width for n in neighbours)
        ]
        self.plan[name] = replace(
            expected,
            times=times,
            spread=0.0 if twin else float(np.sqrt(np.mean(np.square(residuals)))),
            neighbours=tuple(neighbours),
            height=median(group.leader.height for group in best.groups.values()),
            ambiguous=ambiguous,
            least_height=best.height_at_lowest(levels) if holding else None,
        )

    def _sharing(self, compound: Compound) -> tuple[float, ...]:
        """The offsets of the method's other compounds on the same trace."""
        own, width = compound.traces[0], self.plan[compound.name].width
        return tuple(
            other.rt - compound.rt
            for other in self.method.compounds
            if 0.8 * width < abs(other.rt - compound.rt) < 2
            and any(
                abs((ion.mz or 0) - (own.mz or 0))
                + abs((ion.precursor or 0) - (own.precursor or 0))
                < (0.005 if self.method.detection == "hrms" else 0.3)
                for ion in other.traces
            )
            and other.channel == compound.channel
        )

    def _best_track(
        self,
        compound: Compound,
        tracks: Sequence[Track],
        levels: Mapping[int, float | None],
        reach: float,
        drift: float,
        twin: bool,
    ) -> tuple[Track | None, bool]:
        """And whether the next best is nearly as good."""
        width, sharing = self.plan[compound.name].width, self._sharing(compound)
        # A method's times are rounded, and were measured on another day.
        scale = max(
            0.5 * width, (0.1 if twin else 0.25) * usual_shift(self.method, compound.rt), 0.005
        )
        near = [
            t
            for t in tracks
            if min(abs(t.time - compound.rt), abs(t.time + drift - compound.rt)) <= reach
        ]

        def cost(time: float) -> float:
            return min(
                lateness(time - compound.rt, scale),
                lateness(time + drift - compound.rt, scale) + (4 if twin else 1.5),
            )

        def is_anothers(track: Track) -> bool:
            """Nearer to another compound's time, with no peak further on for that compound."""
            return any(
                cost(track.time - offset) < cost(track.time)
                and not _has_peak(tracks, track.time + offset, width)
                for offset in sharing
            )

        def is_plausible(track: Track) -> bool:
            """Far from the method's time, only a peak that its ions or its solitude vouch for."""
            off = min(abs(track.time - compound.rt), abs(track.time + drift - compound.rt))
            if off <= max(4 * width, 2 * usual_shift(self.method, compound.rt), 0.1):
                return True
            confirmed = len(compound.traces) > 1 and any(g.complete for g in track.groups.values())
            return confirmed or all(
                other is track or other.height < 0.1 * track.height for other in near
            )

        def score(track: Track) -> float:
            fits = sum(_has_peak(tracks, track.time + offset, width) for offset in sharing)
            blank = self._height_in_blank(compound, track.time + drift)
            return merit(track, levels, blank) - cost(track.time) + 3 * fits

        own = [
            t
            for t in near
            if is_plausible(t)
            and not is_anothers(t)
            and any(group.lead == 0 for group in t.groups.values())
        ]
        if not own:
            return None, False
        scores = [(score(track), smallness(track, near), track) for track in own]
        top, cost_of_size, best = max(scores, key=lambda scored: scored[0] - scored[1])
        # A clear peak that lost only for being small may well be the compound.
        return best, any(
            top - cost_of_size - other + (0 if track.strength > _CLEAR else small) < _TOSS_UP
            for other, small, track in scores
            if track is not best
        )

    def _height_in_blank(self, compound: Compound, time: float) -> float:
        blanks = [
            g.place
            for g in self.guides
            if g.injection.type == "blank" and isinstance(compound, Analyte)
        ]
        subjects = [
            self.subjects[place][compound.name]
            for place in blanks
            if compound.name in self.subjects[place]
        ]
        near = [
            g
            for s in subjects
            for g in s.groups
            if abs(g.time - time) < 0.7 * s.expected.width and g.lead == 0
        ]
        return max((group.leader.height for group in near), default=0.0)


def _has_peak(tracks: Sequence[Track], time: float, width: float) -> bool:
    return any(abs(track.time - time) < 0.7 * width for track in tracks)


def _has_bump_on_time(
    sightings: Sequence[Sighting], best: Track, time: float, width: float
) -> bool:
    """The chosen peak is off the method's time, and most guides show a bump right on it."""
    bumps = sum(
        any(g.unresolved and abs(g.time - s.drift - time) < 0.5 * width for g in s.groups)
        for s in sightings
    )
    return abs(best.time - time) > width and bumps >= max(len(sightings) / 2, 2)


def _neighbours(own: Track, tracks: Sequence[Track], guides: int) -> list[Neighbour]:
    """The other peaks that the guides show. Specks may be noise, and must be in nearly all."""
    found = []
    for track in sorted(tracks, key=lambda track: -track.height):
        shared = [
            group.time - own.groups[place].time
            for place, group in track.groups.items()
            if place in own.groups
        ]
        clear = any(group.leader.strength > 10 for group in track.groups.values())
        share = 1 / 3 if track.height > _SPECK * own.least_height else 0.8
        if track is not own and clear and shared and len(shared) >= share * guides:
            found.append(Neighbour(median(shared), track.height))
    return found[:MOST_NEIGHBOURS]


def _smoothed(times: Mapping[int, float]) -> tuple[tuple[int, float], ...]:
    """A straight drift through the sequence where the guides show one, else their median."""
    places, values = np.array(sorted(times)), np.array([times[place] for place in sorted(times)])
    line = np.full(len(places), float(np.median(values)))
    if len(places) > 1:
        fitted = np.polyval(np.polyfit(places, values, 1), places)
        line = fitted if np.std(values - fitted) < 0.7 * np.std(values) else line
    return tuple(zip(places.tolist(), line.tolist(), strict=True))
