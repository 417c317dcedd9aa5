"""The raw traces of a batch under review, and their integration at an analyst's word."""

from collections import OrderedDict
from collections.abc import Mapping, Sequence
from typing import Any

from pipeline.errors import InputError
from pipeline.files.hashing import is_as_recorded
from pipeline.inputs.batch import Batch
from pipeline.inputs.method import Compound
from pipeline.messages import message
from pipeline.peak_table import Peak
from pipeline.peaks.manual import Baselines, integrate_between, peaks_on_offer, with_baselines
from pipeline.report.plotted import plotted_traces
from pipeline.stages.conclude import sketched_places
from pipeline.stages.gather import IntegratedBatch
from pipeline.stages.read import open_run
from pipeline.traces import RunTraces, Trace

_MOST_BYTES = 500_000_000
_MOST_INTEGRATIONS = 2000

Bounds = tuple[float, float]


class Runs:
    """Runs stay in memory as far as there is room, so that a change to all of them reads none."""

    def __init__(self, batch: Batch, integrated: IntegratedBatch) -> None:
        self._batch, self._integrated = batch, integrated
        self.rows = {row.file: row for row in batch.injections}
        self._held, self._bytes = OrderedDict[str, RunTraces](), 0
        self._unread = list(reversed(integrated.sketches))
        self._integrations: dict[tuple[str, str, Bounds], list[Peak]] = {}
        self._expected = {(p.file, p.analyte): p.expected_rt_min for p in integrated.table.peaks}

    def compound(self, file: str, name: str) -> Compound | None:
        compounds = self._batch.method_for(self.rows[file]).compounds if file in self.rows else ()
        return next((compound for compound in compounds if compound.name == name), None)

    def quantifier(self, file: str, compound: Compound) -> Trace | None:
        if file not in self._integrated.sketches:
            return None
        return self._run(file).traces.get((compound.name, compound.traces[0].label))

    def expected(self, file: str, compound: Compound) -> float:
        """Where the injection's alignment puts a compound."""
        return self._expected.get((file, compound.name)) or self._place(file, compound)[0]

    def integrate(
        self, file: str, compound: Compound, bounds: Bounds, baselines: Baselines
    ) -> list[Peak]:
        """What a preview integrated is kept for the change that follows it."""
        key, run = (file, compound.name, bounds), self._run(file)
        if key not in self._integrations:
            if len(self._integrations) > _MOST_INTEGRATIONS:
                self._integrations.clear()
            method, width = self._batch.method_for(self.rows[file]), self._place(file, compound)[1]
            self._integrations[key] = integrate_between(run, method, compound, width, file, bounds)
        return with_baselines(self._integrations[key], run, baselines)

    def plotted(self, file: str, peaks: Sequence[Peak]) -> Mapping[str, Any]:
        places = sketched_places(self._integrated.sketches[file], peaks)
        return plotted_traces(self._run(file), peaks, places)

    def for_editing(self, file: str, compound: Compound) -> dict[str, Any]:
        """A compound's raw traces around its time, and the peaks that could be picked in them."""
        if file not in self._integrated.sketches:
            return {"traces": [], "offered": []}
        run, (time, width), traces = self._run(file), self._place(file, compound), []
        for ion in compound.traces:
            if trace := run.traces.get((compound.name, ion.label)):
                near = abs(trace.time_min - time) <= max(2.0, 25 * width)
                traces.append(
                    [ion.label, trace.time_min[near].tolist(), trace.intensity[near].tolist()]
                )
        method = self._batch.method_for(self.rows[file])
        offered = peaks_on_offer(run, method, compound, time, width)
        return {
            "traces": traces,
            "offered": [[p.rt_min, p.start_min, p.end_min] for p in offered],
            "expected": time,
            "width": width,
        }

    def read_ahead(self) -> bool:
        """Read one more run before it is asked for. False once there is none, or no room."""
        if not self._unread or self._bytes > _MOST_BYTES / 2:
            return False
        self._run(self._unread.pop())
        return True

    def _place(self, file: str, compound: Compound) -> tuple[float, float]:
        nominal = [Peak(file, compound.name, "", compound.rt)]
        return sketched_places(self._integrated.sketches.get(file, {}), nominal)[compound.name]

    def _run(self, file: str) -> RunTraces:
        if file not in self._held:
            run = self._integrated.run(file)
            if not is_as_recorded(self._integrated.runs[file], run.sha256):
                raise InputError(
                    message(
                        "{file}: the run has changed since it was processed. Run the batch again.",
                        file=file,
                    )
                )
            method = self._batch.method_for(self.rows[file])
            self._held[file] = open_run(run, method, self._integrated.cache).traces
            self._bytes += _size(self._held[file])
            while self._bytes > _MOST_BYTES and len(self._held) > 1:
                self._bytes -= _size(self._held.popitem(last=False)[1])
        self._held.move_to_end(file)
        return self._held[file]


def _size(run: RunTraces) -> int:
    spectra = (spectrum for scans in run.scans.values() for spectrum in scans.spectra)
    return 2 * (
        sum(trace.time_min.nbytes for trace in run.traces.values())
        + sum(spectrum.mz.nbytes for spectrum in spectra)
    )
