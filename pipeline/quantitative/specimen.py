"""From the level in what was injected to the amount in the specimen."""

from collections.abc import Iterable
from math import isclose
from statistics import median

from pipeline import units
from pipeline.inputs.injection import Injection
from pipeline.inputs.method import Analyte, Method
from pipeline.quantitative import reasons
from pipeline.records.results import Reason
from pipeline.text import short

_SLIP_OF_THE_UNIT = 100
"""A specimen so many times off the calibrators' was more likely written in g for mg, or µL for mL."""


class Specimens:
    """How much specimen each row stands for, beside the calibrators and beside the method.

    A level per mass is corrected for the mass, and any other for the volume. But a mass with a
    volume, in a method that works in mass per volume, is a weighing made up to a solution: it gives
    a content, in the method's `content_unit`.
    """

    def __init__(self, method: Method, analyte: Analyte, rows: Iterable[Injection]) -> None:
        self._method, self.salt_factor = method, analyte.salt_factor or 1
        self._by_mass, self._mg_per_ml = (
            units.is_per_mass(method.unit),
            units.mg_per_ml(method.unit),
        )
        stated = method.specimen.mass_mg if self._by_mass else method.specimen.volume_ml
        sizes = [self._size(row) or stated for row in rows if row.type in ("spike", "calibrator")]
        known = [size for size in sizes if size]
        self._calibrated = median(known) if 2 * len(known) > len(sizes) else stated
        self._nominal = stated or self._calibrated

    def correction(self, row: Injection) -> float:
        """The calibrators' specimen over this row's."""
        return self._calibrated / size if self._calibrated and (size := self._size(row)) else 1

    def shortage(self, row: Injection) -> float:
        """The method's specimen, for which its LOD holds, over this row's."""
        size = self._size(row)
        return self._nominal / size if size and self._nominal else 1

    def reporting(self, row: Injection) -> tuple[float, str]:
        """What turns a concentration into the reported value, and that value's unit."""
        if self._mg_per_ml and row.mass_mg and row.volume_ml:
            unit = self._method.quantitation.content_unit
            share = self._mg_per_ml * row.volume_ml / row.mass_mg
            return share * units.PER_MASS_FRACTION[unit] * self.salt_factor, unit
        return self.salt_factor, self._method.unit

    def steps(self, row: Injection) -> str:
        """The factors of `correction` and `reporting`, for a calculation that is written out."""
        text, unit = "", "mg" if self._by_mass else "mL"
        if self.correction(row) != 1:
            text += f" × {self._calibrated:g} {unit} / {self._size(row):g} {unit}"
        if self.reporting(row)[1] != self._method.unit:
            text += f" × {row.volume_ml:g} mL / {row.mass_mg:g} mg"
        return text + (f" × {self.salt_factor:g}" if self.salt_factor != 1 else "")

    def doubts(self, row: Injection) -> list[Reason]:
        """A mass or volume that nothing could be done with, that is unlikely, or that a dilution may repeat."""
        if not (row.mass_mg or row.volume_ml):
            return []
        if self._size(row) and not self._calibrated:
            return [reasons.NO_NOMINAL_SPECIMEN(key="mass_mg" if self._by_mass else "volume_ml")]
        if self._size(row):
            if not 1 / _SLIP_OF_THE_UNIT < self.correction(row) < _SLIP_OF_THE_UNIT:
                return [reasons.SPECIMEN_UNLIKELY(factor=short(self.correction(row)))]
            twice = row.dilution != 1 and isclose(row.dilution, self.correction(row), rel_tol=0.05)
            return [reasons.CORRECTED_TWICE(dilution=f"{row.dilution:g}")] if twice else []
        if self.reporting(row)[1] == self._method.unit:
            return [reasons.SPECIMEN_UNUSED(unit=self._method.unit)]
        return []

    def _size(self, row: Injection) -> float | None:
        return row.mass_mg if self._by_mass else None if row.mass_mg else row.volume_ml
