"""The traces of the injections that an assessor asks to see: blanks, and samples at the limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from pipeline.traces import RunTraces, Trace
from pipeline.validation.batches import StudyBatch
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record

_HALF_WINDOW_MIN, _WIDTHS_SHOWN = 0.3, 2


@dataclass(slots=True)
class Chromatogram:
    """`title` is a key of `words`, and `top` the top of the scale. No `traces`: the run is gone."""

    title: str
    record: Record
    traces: dict[str, Trace] = field(default_factory=dict)
    bounds: tuple[float, float] | None = None
    top: float = 0.0


class Chromatograms:
    """Reads each run once, however many analytes are drawn from it."""

    def __init__(self, batches: Sequence[StudyBatch], cache: Path) -> None:
        self._batches, self._cache = {batch.name: batch for batch in batches if batch.runs}, cache
        self._read: dict[tuple[str, str], RunTraces | None] = {}

    def of(self, findings: Sequence[Findings]) -> list[Chromatogram]:
        """A blank is drawn on the scale of the sample at the LOD, so that the two can be compared."""
        drawn = [
            self._one(title, record, *record.injection)
            for found in findings
            for title, record in found.shown.items()
            if record.injection and record.injection[0] in self._batches
        ]
        alike = [own for own in drawn if own.title not in ("at_loq", "standard_trace")]
        top = max((own.top for own in alike), default=0)
        for own in alike:
            own.top = top
        return drawn

    def _one(self, title: str, record: Record, name: str, file: str) -> Chromatogram:
        batch, drawn = self._batches[name], Chromatogram(title, record)
        if (name, file) not in self._read:
            self._read[name, file] = batch.traces(file, self._cache)
        run, sheet = self._read[name, file], batch.outcome.batch
        method = sheet.method_for(next(row for row in sheet.injections if row.file == file))
        analyte = next((a for a in method.analytes if a.name == record.analyte), None)
        if not (run and analyte):
            return drawn
        wanted = analyte.internal_standard if title == "standard_trace" else analyte.name
        compound = next(c for c in method.compounds if c.name == wanted)
        peaks = [
            (peak.file, peak.start_min, peak.end_min)
            for peak in batch.outcome.table.peaks
            if peak.analyte == wanted and peak.area and peak.start_min and peak.end_min
        ]
        drawn.bounds = next(((start, end) for own, start, end in peaks if own == file), None)
        centre = median([(start + end) / 2 for _, start, end in peaks] or [compound.rt])
        reach = max(_HALF_WINDOW_MIN, _WIDTHS_SHOWN * median([b - a for _, a, b in peaks] or [0]))
        for ion in compound.traces:
            trace = run.traces.get((compound.name, ion.label))
            if trace and (near := abs(trace.time_min - centre) <= reach).any():
                drawn.traces[ion.label] = Trace(trace.time_min[near], trace.intensity[near])
                drawn.top = max(drawn.top, float(trace.intensity[near].max()))
        return drawn
