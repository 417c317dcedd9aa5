"""Integrate one injection."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan

import numpy as np

from pipeline.inputs.method import Method
from pipeline.peak_table import Peak
from pipeline.peaks import rows
from pipeline.peaks.accurate_mass import with_accurate_masses
from pipeline.peaks.candidates import Candidate
from pipeline.peaks.drift import pick_all
from pipeline.peaks.flags import OF_OWN_SHAPE, OF_THE_PICK, flags_by_row
from pipeline.peaks.footing import stand_on_feet
from pipeline.peaks.noise import measure_noise, quiet_stretch
from pipeline.peaks.obscured import is_on_steep_flank, is_silent
from pipeline.peaks.outline import outline
from pipeline.peaks.picking import Pick
from pipeline.peaks.plan import Expectation
from pipeline.peaks.scene import Scene, Subject
from pipeline.peaks.shape import measure_shape
from pipeline.traces import RunTraces

_CLEAR, _LONE_POINTS, _SURE = 30, 2.5, 6
_HALF_HEIGHT_RESOLUTION = 1.18
_OF_SHAPE = (
    *("points", "start", "end", "base_start", "base_end"),
    *("area", "height", "breadth", "width"),
)


def integrate_run(
    run: RunTraces, method: Method, plan: Mapping[str, Expectation], file: str, place: int
) -> list[Peak]:
    """A row for each ion that was acquired, in the method's order. `place` counts from 0 in the sequence."""
    scene = Scene(run, method, plan, place)
    peaks = list(Integration(scene, pick_all(scene, method)).peaks(file)) if scene.subjects else []
    return with_accurate_masses(peaks, run, method) if method.detection == "hrms" else peaks


class Integration:
    """Measures every row of a scene at once, and then writes the rows that hold a peak."""

    def __init__(self, scene: Scene, picks: Sequence[Pick]) -> None:
        self.scene, self.picks = scene, picks
        frame, back = scene.frame, scene.back
        edges = outline(scene, picks)
        stand_on_feet(scene, picks, edges)
        shape = measure_shape(
            frame, back, edges.start, edges.end, edges.levels, edges.apex, edges.drops
        )
        early, late = quiet_stretch(
            frame, back, frame.column_of(shape.start), frame.column_of(shape.end)
        )
        for subject in scene.subjects:
            if subject.settings.noise_window:
                own = slice(subject.rows.start, subject.rows.stop)
                early[own], late[own] = subject.settings.noise_window
        noise = measure_noise(frame, back, early, late)
        columns = {
            **{name: getattr(shape, name) for name in _OF_SHAPE},
            **{name: getattr(noise, name) for name in ("peak_to_peak", "rms", "measured")},
            "neighbour": edges.neighbour,
            "tailing": (shape.front + shape.tail) / np.maximum(2 * shape.front, 1e-12),
            "interval": frame.interval,
            "noise_start": rows.at(frame.time, noise.first),
            "noise_end": rows.at(frame.time, noise.last),
            "clarity": rows.at(back.height, edges.apex) / rows.at(back.jitter, edges.apex),
        }
        self._flags, self._hiding = flags_by_row(scene, edges, shape, noise)
        self._silent = ("no_signal",) * is_silent(scene)
        self._column = {name: values.tolist() for name, values in columns.items()}

    def peaks(self, file: str, forced: bool = False) -> Iterator[Peak]:
        for subject, chosen in zip(self.scene.subjects, self.picks, strict=True):
            group, name = chosen.group, subject.compound.name
            for index, (row, ion) in enumerate(zip(subject.rows, subject.ions, strict=True)):
                member = group.members[index] if group else None
                if not group or not (
                    self._holds_peak(row, member) or (forced and self._is_positive(row))
                ):
                    # A sure maximum with no area to speak of was lost to its baseline.
                    lost = bool(member and member.clarity > _SURE and not chosen.nearby)
                    flags = (
                        chosen.flags if forced else self._unseen(row, subject, lost) + self._silent
                    )
                    yield Peak(file, name, ion, flags=flags)
                elif chosen.nearby:
                    time, area = (member or group).time, self._column["area"][row]
                    yield Peak(
                        file,
                        name,
                        ion,
                        flags=("peak_nearby", *self._unseen(row, subject)),
                        nearby_rt_min=time,
                        nearby_area=area,
                    )
                else:
                    yield self._peak(
                        file, ion, row, subject, chosen, (member or group).time, member is None
                    )

    def _unseen(self, row: int, subject: Subject, lost: bool = False) -> tuple[str, ...]:
        """The flags of a quantifier that has no peak, if one could be hidden there."""
        flags = self._hiding[row]
        unflagged = row == subject.rows.start and "obscured" not in flags
        if unflagged and (lost or is_on_steep_flank(self.scene, subject)):
            return ("obscured", *flags)
        return tuple(flags)

    def _is_positive(self, row: int) -> bool:
        return bool(self._column["area"][row] > 0 and self._column["height"][row] > 0)

    def _holds_peak(self, row: int, member: Candidate | None) -> bool:
        """An ion with no maximum of its own counts only where a neighbour hides it: it then spoils
        the ratio, as it should, where leaving it out would pass for absence."""
        if not self._is_positive(row):
            return False
        if member is None:
            return bool(self._column["clarity"][row] > 6)
        # What is too narrow for the compound is a spike, unless it is clear and spans several points.
        return "narrow" not in self._flags[row] or (
            member.strength > _CLEAR
            and self._column["breadth"][row] > _LONE_POINTS * self._column["interval"][row]
        )

    def _flags_of(self, row: int, subject: Subject, chosen: Pick, hidden: bool) -> tuple[str, ...]:
        flags = self._flags[row]
        if (subject.expected.ambiguous or chosen.rivalled) and "ambiguous" not in chosen.flags:
            flags = ["ambiguous", *flags]
        if hidden:
            flags = [*(flag for flag in flags if flag not in OF_OWN_SHAPE), "no_apex"]
        if "manual" in chosen.flags:
            flags = [flag for flag in flags if flag not in OF_THE_PICK]
        return (*chosen.flags, *flags)

    def _peak(
        self,
        file: str,
        ion: str,
        row: int,
        subject: Subject,
        chosen: Pick,
        time: float,
        hidden: bool,
    ) -> Peak:
        value, settings = self._column, subject.settings
        definition = settings.sn_definition or "2H/h"
        noise, height = (
            value["rms" if definition == "rms" else "peak_to_peak"][row],
            value["height"][row],
        )
        points, measured = value["points"][row], value["measured"][row]
        width, tailing, neighbour = (
            value["width"][row],
            value["tailing"][row],
            value["neighbour"][row],
        )
        return Peak(
            file,
            subject.compound.name,
            ion,
            min(max(time, value["start"][row]), value["end"][row]),
            value["start"][row],
            value["end"][row],
            value["area"][row],
            height,
            (2 if definition == "2H/h" else 1) * height / noise,
            self._flags_of(row, subject, chosen, hidden),
            definition,
            noise,
            value["noise_start"][row] if measured else None,
            value["noise_end"][row] if measured else None,
            value["base_start"][row],
            value["base_end"][row],
            None if isnan(width) else 60 * width,
            None if isnan(tailing) else tailing,
            None if isnan(neighbour + width) else _HALF_HEIGHT_RESOLUTION * neighbour / (2 * width),
            points,
        )
