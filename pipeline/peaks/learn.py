"""Learn each compound's width, time, extent and neighbours from the batch itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import isnan
from statistics import median

import numpy as np

from pipeline.inputs.method import Analyte, Compound, Method
from pipeline.peaks.drift import co_elute
from pipeline.peaks.guides import Guide
from pipeline.peaks.outline import outline
from pipeline.peaks.picking import Pick, lateness
from pipeline.peaks.plan import Expectation, Neighbour, Plan, search_reach, settings_of, usual_shift
from pipeline.peaks.scene import Scene, Subject
from pipeline.peaks.shape import measure_shape
from pipeline.peaks.tracks import Sighting, Track, follow, merit
from pipeline.peaks.width import rough_width

_DEFAULT_WIDTH_MIN = {"lc": 0.1, "gc": 0.04}
_POINTS_TO_A_WIDTH = (1.8, 600)
_WIDTH_GUIDES = 2
_TOSS_UP = 0.7
_FOOT = 1.2  # from the half-width at 5 % of the height to where a Gaussian has 99.9 % of its area


def learn(guides: Sequence[Guide], method: Method) -> Plan:
    """The first pass starts from rough widths. A second follows if it finds them well off."""
    plan = _first_guess(guides, method)
    for _ in range(3):
        before, plan = plan, _Pass(guides, method, plan).run()
        if all(0.75 < plan[name].width / before[name].width < 1.33 for name in plan):
            break
    return plan


def _first_guess(guides: Sequence[Guide], method: Method) -> Plan:
    widths: dict[str, float] = {}
    for compound in method.compounds:
        settings, key = settings_of(compound, method), (compound.name, compound.traces[0].label)
        time = sum(settings.window) / 2 if settings.window else compound.rt
        ranked = sorted(
            (guide for guide in guides if key in guide.run.traces),
            key=lambda g: (
                not g.holds(compound.name),
                -(g.injection.level(compound.name) or 0),
                g.injection.type == "blank",
            ),
        )
        found: list[tuple[float, float]] = []
        for guide in ranked if not settings.peak_width_s else ():
            found += filter(
                None, [rough_width(guide.run.traces[key], time, search_reach(compound, settings))]
            )
            if sum(clarity > 10 for _, clarity in found) >= _WIDTH_GUIDES:
                break
        if settings.peak_width_s or found:
            clear = [width for width, clarity in found if clarity > 10] or [
                width for width, _ in found
            ]
            widths[compound.name] = (
                settings.peak_width_s / 60 if settings.peak_width_s else min(clear)
            )
    usual = median(widths.values()) if widths else _DEFAULT_WIDTH_MIN[method.separation]
    return {
        c.name: Expectation(_sampled(widths.get(c.name, usual), c, guides), ((0, c.rt),))
        for c in method.compounds
    }


def _sampled(width: float, compound: Compound, guides: Sequence[Guide]) -> float:
    """No narrower than the sampling can show."""
    for guide in guides:
        trace = guide.run.traces.get((compound.name, compound.traces[0].label))
        if trace and len(trace.time_min) > 1:
            interval = float(trace.time_min[-1] - trace.time_min[0]) / (len(trace.time_min) - 1)
            return min(
                max(width, _POINTS_TO_A_WIDTH[0] * interval), _POINTS_TO_A_WIDTH[1] * interval
            )
    return width


class _Pass:
    def __init__(self, guides: Sequence[Guide], method: Method, plan: Plan) -> None:
        self.guides, self.method, self.plan = guides, method, dict(plan)
        self.scenes = {guide.place: Scene(guide.run, method, plan, guide.place) for guide in guides}
        self.subjects = {
            place: {subject.compound.name: subject for subject in scene.subjects}
            for place, scene in self.scenes.items()
        }
        self.chosen: dict[str, Track] = {}
        self.drifts = {place: self._drift(scene) for place, scene in self.scenes.items()}

    def run(self) -> Plan:
        for compound in (*self.method.internal_standards, *self.method.analytes):
            self._locate(compound)
        self._measure()
        return self.plan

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
        reach = reach if holding else max(usual, 2 * expected.width)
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
            return merit(track, near, levels, blank) - cost(track.time) + 3 * fits

        own = [
            t
            for t in near
            if is_plausible(t)
            and not is_anothers(t)
            and any(group.lead == 0 for group in t.groups.values())
        ]
        scores = [score(track) for track in own]
        if not own:
            return None, False
        ranked = sorted(scores, reverse=True)
        return own[scores.index(ranked[0])], len(own) > 1 and ranked[0] - ranked[1] < _TOSS_UP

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

    def _measure(self) -> None:
        """Widths, extents and backgrounds, from the clearest of the peaks that were chosen."""
        found: dict[str, list[tuple[float, ...]]] = {name: [] for name in self.chosen}
        for place, scene in self.scenes.items():
            picks = [self._pick(subject, place) for subject in scene.subjects]
            if not any(chosen.group for chosen in picks):
                continue
            edges = outline(scene, picks)
            shape = measure_shape(
                scene.frame, scene.back, edges.start, edges.end, edges.levels, edges.apex
            )
            for subject, chosen in zip(scene.subjects, picks, strict=True):
                if (
                    chosen.group
                    and not shape.flat_topped[row := subject.rows.start + chosen.group.lead]
                ):
                    feet = (_FOOT * float(side[row]) for side in (shape.front, shape.tail))
                    base = float(edges.levels[0][row] + edges.levels[1][row]) / 2
                    found[subject.compound.name].append(
                        (chosen.group.leader.strength, float(shape.width[row]), *feet, base)
                    )
        for compound in self.method.compounds:
            facts = sorted(found.get(compound.name, ()), reverse=True)
            facts = [fact for fact in facts if fact[0] >= min(30, facts[0][0] / 2)]
            expected = self.plan[compound.name]
            width, before, after, under = (_median(f[i] for f in facts) for i in (1, 2, 3, 4))
            if settings_of(compound, self.method).peak_width_s or not width:
                width = expected.width
            width = _sampled(width, compound, self.guides)
            before, after = (
                min(max((foot or 0) / width, 1.3), most) for foot, most in ((before, 2), (after, 3))
            )
            self.plan[compound.name] = replace(
                expected, width=width, before=before, after=after, background=under or 0.0
            )

    def _pick(self, subject: Subject, place: int) -> Pick:
        track = self.chosen.get(subject.compound.name)
        return Pick(track.groups.get(place) if track else None)


def _median(values: Iterable[float]) -> float | None:
    known = [value for value in values if not isnan(value)]
    return float(median(known)) if known else None


def _has_peak(tracks: Sequence[Track], time: float, width: float) -> bool:
    return any(abs(track.time - time) < 0.7 * width for track in tracks)


def _neighbours(own: Track, tracks: Sequence[Track], guides: int) -> list[Neighbour]:
    """The other peaks that most guides show."""
    found = []
    for track in sorted(tracks, key=lambda track: -track.height):
        shared = [
            group.time - own.groups[place].time
            for place, group in track.groups.items()
            if place in own.groups
        ]
        clear = any(group.leader.strength > 10 for group in track.groups.values())
        if track is not own and clear and shared and len(shared) >= guides / 3:
            found.append(Neighbour(median(shared), track.height))
    return found[:6]


def _smoothed(times: Mapping[int, float]) -> tuple[tuple[int, float], ...]:
    """A straight drift through the sequence where the guides show one, else their median."""
    places, values = np.array(sorted(times)), np.array([times[place] for place in sorted(times)])
    line = np.full(len(places), float(np.median(values)))
    if len(places) > 1:
        fitted = np.polyval(np.polyfit(places, values, 1), places)
        line = fitted if np.std(values - fitted) < 0.7 * np.std(values) else line
    return tuple(zip(places.tolist(), line.tolist(), strict=True))
