"""Find the settings by which a laboratory integrates, from its peaks in some of a batch's injections."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Literal

import numpy as np

from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Method
from pipeline.inputs.profile_file import Neighbour, TaughtCompound
from pipeline.peak_table import Peak
from pipeline.peaks.integrate import integrate_picked
from pipeline.peaks.learn import learn_untaught, on_other_peaks
from pipeline.peaks.learn.references import (
    Reference,
    choose_references,
    known_content,
    position_among,
)
from pipeline.peaks.learn.stored import Taught, mistaken_peaks, with_taught
from pipeline.peaks.profile import Profiles, settings_of
from pipeline.peaks.taught import SAME_PLACE, Outline, Picked, heights_at_bounds
from pipeline.peaks.teach.area_unit import area_between_bounds
from pipeline.peaks.teach.choice import AGREES, Fit, Setting, choose, usual_setting
from pipeline.peaks.teach.examples import Example, neighbours_of, try_settings
from pipeline.traces import RunTraces

Obstacle = Literal["window", "no_peak", "other_peak", "areas"]
"""Why a compound is left alone: the method fixes its window; we find no peak where the table has
one; we cannot be brought to take the table's peak; no setting reproduces its areas."""

_FOLDS = 3


@dataclass(frozen=True, slots=True)
class Lesson:
    """What was learnt. `moved` names the compounds whose peak is another than we would take."""

    taught: dict[str, TaughtCompound] = field(default_factory=dict)
    left_alone: dict[str, Obstacle] = field(default_factory=dict)
    moved: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Agreement:
    """Of `count` areas, how many we match `before` teaching and `after`."""

    count: int = 0
    before: int = 0
    after: int = 0

    def __add__(self, other: "Agreement") -> "Agreement":
        return Agreement(
            self.count + other.count, self.before + other.before, self.after + other.after
        )


class Teacher:
    """One instrument's injections, and a laboratory's quantifier peaks in some of them.

    `runs` are by file, and hold those and the batch's references.
    """

    def __init__(
        self,
        injections: Sequence[Injection],
        runs: Mapping[str, RunTraces],
        method: Method,
        theirs: Sequence[Peak],
    ) -> None:
        self._runs, self._method, self._theirs = runs, method, theirs
        learnt, shown = choose_references(injections, method), {peak.file for peak in theirs}
        self._facts = {
            row.file: (position_among(learnt, place), known_content(row, method))
            for place, row in enumerate(injections)
            if row.file in shown
        }
        self._references = [
            Reference(injections[n], runs.get(injections[n].file, RunTraces({}))) for n in learnt
        ]
        self._profiles, self._observations = learn_untaught(self._references, method)
        self._untaught = self._integrate(self._profiles, self._facts)

    @property
    def files(self) -> list[str]:
        return [*self._facts]

    def ratios(self) -> dict[str, list[float]]:
        """By compound, their areas over ours; over what lies between their bounds, if they give any."""
        ratios = defaultdict[str, list[float]](list)
        for name, examples in self._examples(self._untaught).items():
            for example in examples:
                theirs = example.theirs
                trace = self._runs[theirs.file].traces.get((name, theirs.ion))
                area = area_between_bounds(theirs, trace) if trace else None
                if not area and example.ours and example.is_same_peak:
                    area = example.ours.rows[0].area
                ratios[name] += [(theirs.area or 0) / area] if area else []
        return ratios

    def teach(self, unit: float, files: Collection[str] | None = None) -> Lesson:
        """From the peaks in `files`, or in all. `unit` is what `area_unit` found."""
        picked = {file: self._untaught[file] for file in files or self._facts}
        moves, profiles = dict(self._moves(picked)), self._profiles
        if moves:
            profiles = on_other_peaks(profiles, moves, self._references, self._method)
            picked = self._integrate(profiles, picked)
        examples, lesson, fits, near = self._examples(picked), Lesson(), {}, {}
        for name, own in examples.items():
            if same := [(e.theirs, e.ours) for e in own if e.ours and e.is_same_peak]:
                near[name] = neighbours_of([ours for _, ours in same])
                if name in moves:
                    near[name] = self._with_former_peak(name, moves[name], near[name], profiles)
                trials = try_settings(same, near[name])
                areas = np.array([(theirs.area or 0) / unit for theirs, _ in same])
                fits[name] = Fit(trials, trials.areas / areas[:, None, None, None])
        usual = usual_setting(fits.values())
        for compound in (c for c in self._method.compounds if c.name in examples):
            name = compound.name
            # Programs integrate noise, so a peak of theirs where we have none is not held against it.
            found = [e for e in examples[name] if e.ours]
            by_hand = all("manual" in e.theirs.flags for e in found)
            if name in fits and (setting := choose(fits[name], usual, len(found), by_hand)):
                lesson.taught[name] = _described(found, profiles, near[name], setting)
            elif settings_of(compound, self._method).window:
                lesson.left_alone[name] = "window"
            else:
                mostly = 2 * sum(e.is_same_peak for e in found) > len(found)
                lesson.left_alone[name] = (
                    "areas" if mostly else "other_peak" if found else "no_peak"
                )
        # A later batch knows only what the profile holds, so that must be enough to find the peak.
        followed = mistaken_peaks(self._profiles, self._observations, lesson.taught)
        for name in [n for n in lesson.taught if (n in moves) != (n in followed)]:
            del lesson.taught[name]
            lesson.left_alone[name] = "other_peak"
        return Lesson(lesson.taught, lesson.left_alone, frozenset(lesson.taught.keys() & moves))

    def agreement_when_left_out(self, unit: float) -> Agreement:
        """Each injection is judged by a profile that was taught without it. One alone cannot be."""
        files, total = self.files, Agreement()
        for fold in range(min(_FOLDS, len(files))) if len(files) > 1 else ():
            left_out = files[fold::_FOLDS]
            lesson = self.teach(unit, [file for file in files if file not in left_out])
            total += self.agreement(lesson.taught, unit, left_out)
        return total

    def agreement(self, taught: Taught, unit: float, files: Collection[str]) -> Agreement:
        """Those injections are integrated as a batch with that profile would be."""
        moves = mistaken_peaks(self._profiles, self._observations, taught)
        profiles = on_other_peaks(self._profiles, moves, self._references, self._method)
        after = self._integrate(with_taught(profiles, taught), files)
        theirs = [peak for peak in self._theirs if peak.file in files]

        def agreeing(picked: Mapping[str, Mapping[str, Picked]]) -> int:
            return sum(
                abs((ours.rows[0].area or 0) * unit / (peak.area or 1) - 1) <= AGREES
                for peak in theirs
                if (ours := picked[peak.file].get(peak.analyte))
            )

        return Agreement(len(theirs), agreeing(self._untaught), agreeing(after))

    def _integrate(
        self, profiles: Profiles, files: Collection[str]
    ) -> dict[str, dict[str, Picked]]:
        return {
            file: integrate_picked(
                self._runs[file], self._method, profiles, file, *self._facts[file]
            )[1]
            for file in files
        }

    def _examples(self, picked: Mapping[str, Mapping[str, Picked]]) -> dict[str, list[Example]]:
        examples = defaultdict(list)
        for peak in self._theirs:
            if peak.file in picked:
                examples[peak.analyte].append(Example(peak, picked[peak.file].get(peak.analyte)))
        return examples

    def _moves(self, picked: Mapping[str, Mapping[str, Picked]]) -> Iterator[tuple[str, float]]:
        """Where they mostly took one of the references' neighbours, the offset of that."""
        for name, examples in self._examples(picked).items():
            profile = self._profiles[name]
            offsets = [
                e.theirs.rt_min
                - (
                    e.ours.group.leader.time
                    if e.ours
                    else profile.time_at(self._facts[e.theirs.file][0])
                )
                for e in examples
                if e.theirs.rt_min and not e.is_same_peak
            ]
            if 2 * len(offsets) > len(examples) and profile.neighbours:
                offset = median(offsets)
                place = min(profile.neighbours, key=lambda place: abs(place - offset))
                if abs(place - offset) < min(2 * SAME_PLACE * profile.width, abs(offset)):
                    yield name, place

    def _with_former_peak(
        self, name: str, move: float, near: Sequence[Neighbour], profiles: Profiles
    ) -> list[Neighbour]:
        """The peak that we took is a neighbour, in the proportion that the references show."""
        former, own = self._profiles[name].response, profiles[name].response
        reach = SAME_PLACE * profiles[name].width
        same = [n for n in near if abs(n.offset_min + move) < reach]
        if not (former and own):
            return [*near]
        height = float(f"{former.height / own.height:.2g}")
        return sorted(
            [
                *(n for n in near if n not in same),
                Neighbour(offset_min=round(-move, 4), height=height),
            ],
            key=lambda neighbour: neighbour.offset_min,
        )


def _described(
    examples: Sequence[Example], profiles: Profiles, near: Sequence[Neighbour], setting: Setting
) -> TaughtCompound:
    theirs, counted = examples[0].theirs, setting.start.counted + setting.end.counted
    peaks = [e.ours for e in examples if e.ours and e.is_same_peak]
    way = TaughtCompound(
        name=theirs.analyte,
        ion=theirs.ion,
        rt=round(median(peak.group.leader.time for peak in peaks), 3),
        width_s=float(f"{60 * profiles[theirs.analyte].width:.3g}"),
        neighbours=tuple(n.model_copy(update={"counted": n in counted}) for n in near),
        start_widths=setting.start.widths,
        end_widths=setting.end.widths,
        baseline=setting.baseline,
    )
    heights = [heights_at_bounds(Outline(p, way.neighbours, way.counted), way) for p in peaks]
    start, end = (None if None in own else round(max(own), 2) for own in zip(*heights, strict=True))
    return way.model_copy(update={"start_height": start, "end_height": end})
