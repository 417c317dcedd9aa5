"""Look at a batch's signals: how they were detected, and which compounds they show."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from pipeline.drafts import spectra
from pipeline.drafts.compounds import SAME_MZ, Draft, group_ions, signal_peaks
from pipeline.drafts.recorded_ions import RecordedIon, recorded_ions
from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.inputs.folder_runs import FolderRun
from pipeline.readers.runs.content import Channel, Scan
from pipeline.readers.runs.convert import convert, is_native
from pipeline.readers.runs.registry import open_run
from pipeline.readers.runs.survey import Survey, survey

_MOST_PEAKS = 8
_CONVERTED_MZ = 0.06
_GC = re.compile(r"(?i)gc|fid|npd|ecd|\bisq|597\d|\bg?70[01]\d|qp20")
_LC = re.compile(r"(?i)lc|uv|dad|vwd|pda|acq|xevo|qtrap|tsq|waters|sciex|\bg?6[14]\d\d")


@dataclass
class Signals:
    """`surveys` are by the run's number. `references` are the runs that should hold every compound."""

    runs: Sequence[FolderRun]
    references: Sequence[int] = ()
    surveys: dict[int, Survey] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def look_at(self, number: int) -> None:
        run = self.runs[number]
        try:
            self.surveys[number] = seen = survey(run.path, run.part)
        except InputError as error:
            self.problems += error.problems
            return
        with suppress(InputError):  # a conversion has lost the compounds' names
            if run.original:
                named = survey(run.original.path, run.original.part).channels
                seen.channels = [_named_as(channel, named) for channel in seen.channels]

    @property
    def compound_names(self) -> set[str]:
        return {channel.compound for seen in self.surveys.values() for channel in seen.channels}

    @cached_property
    def _ions(self) -> list[RecordedIon]:
        return recorded_ions(
            {number: seen.channels for number, seen in self.surveys.items()}, self.references
        )

    def _of_kind(self, kind: str) -> list[RecordedIon]:
        return [ion for ion in self._ions if ion.channel.kind == kind]

    @cached_property
    def _totals(self) -> RecordedIon | None:
        """The TIC of the full spectra."""
        for label in ("TIC of the scans", "TIC of the MS2 scans"):
            for ion in (ion for ion in self._ions if ion.channel.label == label):
                return ion
        return None

    def scans(self) -> Iterator[Scan]:
        """Those of the run that shows the compounds best."""
        number = self._totals.clearest if self._totals else min(self.surveys)
        run = self.runs[number]
        if self.surveys[number].native:
            return
        with tempfile.TemporaryDirectory() as cache:
            path = run.path
            path = convert(path, sha256(path), Path(cache), run.part) if is_native(path) else path
            yield from (item for item in open_run(path)[1] if isinstance(item, Scan))

    @cached_property
    def _instruments(self) -> str:
        return " ".join({self.runs[number].header.instrument for number in self.surveys})

    @cached_property
    def detection(self) -> str:
        if self._of_kind("mrm") and not self._totals:
            return "msms"
        if not (self._totals or self._of_kind("sim")):
            return "signal"
        if spectra.is_accurate(self._instruments, self.scans()):
            return "hrms"
        single_stage = self._of_kind("sim") or any(seen.scans for seen in self.surveys.values())
        return "ms" if single_stage and not self._of_kind("mrm") else "msms"

    @property
    def separation(self) -> str:
        formats = {seen.format for seen in self.surveys.values()}
        said = " ".join(
            [self._instruments, *formats, *(i.channel.label for i in self._of_kind("signal"))]
        )
        if _GC.search(said):
            return "gc"
        return "lc" if _LC.search(said) or self.detection in ("msms", "hrms") else "gc"

    @property
    def channel(self) -> str:
        """The detector signal that was drafted from, where there are several."""
        signals = self._of_kind("signal") if self.detection == "signal" else []
        return signals[0].channel.label if len(signals) > 1 else ""

    def compounds(self) -> list[Draft]:
        if self.detection == "hrms":
            return spectra.accurate_compounds(
                self.scans, _MOST_PEAKS
            ) or spectra.product_ion_compounds(self.scans, accurate=True)
        if ions := self._of_kind("mrm") or self._of_kind("sim"):
            return group_ions(ions)
        if self.detection == "msms":
            return spectra.product_ion_compounds(self.scans, accurate=False)
        if self._totals:
            drafts = signal_peaks(self._totals, _MOST_PEAKS)
            spectra.add_nominal_ions(drafts, self.scans)
            return [draft for draft in drafts if draft.ions]
        signals = self._of_kind("signal")
        return signal_peaks(signals[0], _MOST_PEAKS) if signals else []

    def time_of(self, masses: Sequence[tuple[float | None, float]]) -> float | None:
        """The time of a compound with these ions, each as its precursor, if any, and its m/z."""
        for precursor, mz in masses:
            q1, q3 = (precursor, mz) if precursor else (mz, 0)
            found = [i for i in self._ions if i.channel.q1 and _off(i.channel, q1, q3) <= SAME_MZ]
            if found := [ion for ion in found if ion.seen.peaks]:
                return round(min(found, key=lambda i: (_off(i.channel, q1, q3), -i.height)).time, 3)
        if self.detection == "hrms" and masses:
            return spectra.time_of([masses[0][0] or masses[0][1]], 0.01, self.scans)
        if self.detection == "ms" and masses:
            return spectra.time_of([mz for _, mz in masses], 0.5, self.scans)
        return None


def _off(channel: Channel, q1: float, q3: float) -> float:
    return max(abs((channel.q1 or 0) - q1), abs((channel.q3 or 0) - q3))


def _named_as(channel: Channel, originals: Sequence[Channel]) -> Channel:
    """Only where the masses and the time window leave one name."""
    times = channel.trace.time_min
    names = {
        (other.compound, other.internal_standard)
        for other in (originals if channel.q1 and len(times) else ())
        if _off(other, channel.q1 or 0, channel.q3 or 0) < _CONVERTED_MZ
        and len(other.trace.time_min)
        and abs(other.trace.time_min[0] - times[0]) < 0.1
    }
    if len(names) != 1:
        return channel
    name, is_standard = names.pop()
    return replace(channel, compound=name or channel.compound, internal_standard=is_standard)
