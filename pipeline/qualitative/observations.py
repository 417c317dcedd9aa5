"""The peak table, arranged by analyte and injection."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.checks import Check, at_least
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Compound
from pipeline.peak_table import Peak, PeakTable
from pipeline.qualitative.flag_reasons import BLIND


@dataclass(slots=True, eq=False)
class Observation:
    """One compound in one injection. `peaks` follow the method's ions; None was not acquired.

    `standard` is the same injection's observation of the internal standard. `mistaken` says that
    the run is also another row's, and so may not be this one's at all.
    """

    injection: Injection
    compound: Compound
    peaks: list[Peak | None]
    present: list[bool]
    unreadable: bool
    area: float | None
    rt_min: float | None
    standard: "Observation | None" = None
    response: float | None = None
    mistaken: bool = False

    @property
    def dilution(self) -> float:
        """What the response must be multiplied by. Diluting an extract changes no area ratio."""
        row = self.injection
        return row.dilution if self.standard else row.dilution * row.extract_dilution

    @property
    def level(self) -> float | None:
        """The nominal level that the response stands for."""
        level = self.injection.level(self.compound.name)
        return None if level is None else level / self.dilution

    @property
    def is_blank(self) -> bool:
        """A blank or solvent; also any other control of level 0."""
        kind = self.injection.type
        return kind in ("blank", "solvent") or (kind != "sample" and self.level == 0)

    @property
    def fortified(self) -> bool:
        """Whether standard addition put the compound into this aliquot."""
        return bool(self.injection.additions and self.injection.added(self.compound.name))

    @property
    def overloaded(self) -> bool:
        for peak in self.peaks:
            if peak and peak.flags and "saturated" in peak.flags:
                return True
        return self.obscured

    @property
    def standard_area(self) -> float | None:
        """The internal standard's area, if it is more than noise."""
        return self.standard.area if self.standard and self.standard.present[0] else None

    @property
    def obscured(self) -> bool:
        """Whether a far larger signal may hide the quantifier."""
        return bool(self.peaks[0] and "obscured" in self.peaks[0].flags)

    @property
    def blind(self) -> str:
        """The flag that says why finding nothing in this run means nothing; else empty."""
        flags = self.peaks[0].flags if self.peaks[0] else ()
        return next((flag for flag in BLIND if flag in flags), "") if flags else ""

    def own(self, checks: list[Check]) -> list[Check]:
        """Mark checks as made on this observation."""
        injection, name = self.injection, self.compound.name
        for check in checks:
            check.sample, check.file, check.analyte = injection.sample, injection.file, name
        return checks


class Observer:
    """Looks compounds up in the peak table, for the injections of one instrument."""

    def __init__(self, table: PeakTable, injections: Sequence[Injection], min_sn: float) -> None:
        self._peaks = {(peak.file, peak.analyte, peak.ion): peak for peak in table.peaks}
        self._unreadable, self._injections, self._min_sn = table.unreadable, injections, min_sn
        self._standards: dict[str, list[Observation]] = {}
        self._mistaken = _mistaken(injections)

    def standard(self, compound: Compound) -> list[Observation]:
        if compound.name not in self._standards:
            self._standards[compound.name] = self.analyte(compound, None)
        return self._standards[compound.name]

    def analyte(self, compound: Compound, standard: Compound | None) -> list[Observation]:
        """One observation for each injection, in sequence order."""
        ions = [ion.label for ion in compound.traces]
        observations = [self._observe(injection, compound, ions) for injection in self._injections]
        if standard:
            for observation, other in zip(observations, self.standard(standard), strict=True):
                observation.standard = other
                area, divisor = observation.area, observation.standard_area
                observation.response = area / divisor if area and divisor else None
        return observations

    def _observe(self, injection: Injection, compound: Compound, ions: list[str]) -> Observation:
        file = injection.file
        peaks = [self._peaks.get((file, compound.name, ion)) for ion in ions]
        first = peaks[0]
        area = first.area if first and first.area and first.area > 0 else None
        return Observation(
            injection,
            compound,
            peaks,
            [self._is_present(peak) for peak in peaks],
            file in self._unreadable,
            area,
            first.rt_min if first and area else None,
            response=area,
            mistaken=file in self._mistaken,
        )

    def _is_present(self, peak: Peak | None) -> bool:
        if peak is None or peak.area is None or not peak.area > 0:
            return False
        return peak.sn is None or at_least(peak.sn, self._min_sn)


def _mistaken(injections: Sequence[Injection]) -> set[str]:
    """The rows that share a run. Two controls that are meant to hold the same are spared."""
    contents = {row.file: (row.type, row.levels) for row in injections}
    return {
        row.file
        for row in injections
        for other in row.same_run_as
        if row.type == "sample" or contents.get(other) != contents[row.file]
    }
