"""The acquisition method that a Sciex `.wiff` keeps for each of its samples."""

import re
from dataclasses import dataclass

from pipeline.files.native.binary import Part, UnknownVariantError, cut_short, or_unknown
from pipeline.files.native.compound_file import CompoundFile
from pipeline.files.native.wiff_samples import WiffSample
from pipeline.messages import message
from pipeline.readers.runs.native.run import Transition, no_transitions, polarity_of

_MRM = 4

Row = tuple[float, float, float, float, str]
"""Q1, Q3, the dwell or expected time, the collision energy and the compound."""


@dataclass(frozen=True, slots=True)
class AnalystMethod:
    """A scheduled method has a full `window_min`, around each transition's `expected_min`."""

    transitions: list[Transition]
    expected_min: list[float]
    window_min: float | None


def read_method(wiff: CompoundFile, sample: WiffSample) -> AnalystMethod:
    experiment = _only_experiment(wiff, f"MethodSubtree/Method{sample.method}")
    header = wiff.stream(f"{experiment}/ExperimentHeader")
    if header.number("H", 122) != _MRM:
        raise no_transitions()
    polarity = polarity_of(header.number("H", 86))
    rows = _rows(wiff, experiment, header.number("I", 176))
    # Analyst gives negative ions negative voltages, which bears the polarity out.
    if any(row[3] < 0 if polarity == "positive" else row[3] > 0 for row in rows):
        raise UnknownVariantError(message("collision energies that contradict the polarity"))
    place = f"sample={sample.number} period=1 experiment=1 transition="
    transitions = [
        Transition(q1, q3, polarity, f"{place}{number}", energy, compound)
        for number, (q1, q3, _, energy, compound) in enumerate(rows)
    ]
    window = _window_min(wiff, experiment)
    if window and any("smrm" in name for name in wiff.names_in(f"{sample.storage}/SampleDAM")):
        raise own_windows()
    return AnalystMethod(transitions, [row[2] for row in rows], window)


def own_windows() -> UnknownVariantError:
    return UnknownVariantError(message("scheduled MRM with a window of its own for a transition"))


def _only_experiment(wiff: CompoundFile, method: str) -> str:
    def count(storage: str, word: str) -> int:
        return sum(bool(re.fullmatch(rf"{word}\d+", name)) for name in wiff.names_in(storage))

    device = f"{method}/DeviceMethod0"
    if not count(device, "period"):
        raise UnknownVariantError(message("a method of another layout"))
    if count(device, "period") > 1:
        raise UnknownVariantError(message("a method of several periods"))
    if count(f"{device}/Period0", "experiment") > 1:
        raise UnknownVariantError(
            message("a method of several experiments, as for polarity switching or triggered scans")
        )
    return f"{device}/Period0/Experiment0"


def _rows(wiff: CompoundFile, experiment: str, count: int) -> list[Row]:
    if not count:
        raise no_transitions()
    for name in ("MassRangeEx", "MassRange"):
        if wiff.has(f"{experiment}/{name}/{name}"):
            listed = wiff.stream(f"{experiment}/{name}/{name}")
            with or_unknown(message("a method of another layout")):
                return _listed_rows(listed, count)
    if not wiff.has(f"{experiment}/MassRange0"):
        raise UnknownVariantError(message("a method of another layout"))
    if wiff.has(f"{experiment}/MassRange{count}"):
        raise cut_short("ExperimentHeader")
    return [_stored_row(wiff, f"{experiment}/MassRange{number}") for number in range(count)]


def _listed_rows(part: Part, count: int) -> list[Row]:
    rows, place, parameters = [], 40, part.number("I", 36)
    for _ in range(count):
        q1, q3, x = part.unpack("f4xff", place)
        compound, place = part.utf16(place + 20, "H", 1)
        energy = 0.0
        for _ in range(parameters):
            key, place = part.utf16(place, "H", 1)
            energy = part.number("f", place) if key == "CE" else energy
            place += 12
        rows.append((q1, q3, x, energy, compound))
    if place != len(part):
        raise cut_short(part.name)
    return rows


def _stored_row(wiff: CompoundFile, storage: str) -> Row:
    q1, q3, x = wiff.stream(f"{storage}/MassRange").unpack("d8xdd", 36)
    energy = 0.0
    for name in wiff.names_in(f"{storage}/CompoundDepParams"):
        if name.startswith("parameter"):
            part = wiff.stream(f"{storage}/CompoundDepParams/{name}/ParameterData")
            key, place = part.utf16(34, "H", 1)
            energy = part.number("f", place) if key == "CE" else energy
    return q1, q3, x, energy, ""


def _window_min(wiff: CompoundFile, experiment: str) -> float | None:
    if not wiff.has(f"{experiment}/sMRM"):
        return None
    scheduled, seconds = wiff.stream(f"{experiment}/sMRM").unpack("2I", 36)
    if scheduled > 1 or (scheduled and not seconds):
        raise UnknownVariantError(message("a method of another layout"))
    return seconds / 60 if scheduled else None
