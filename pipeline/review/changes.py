"""From what a page asks for to entries of the log, or to the reason why it is refused."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

from pipeline.errors import InputError
from pipeline.inputs.method import Compound
from pipeline.messages import message
from pipeline.peak_table import Peak, by_compound, peak_values
from pipeline.records.results import Result
from pipeline.records.review_entry import LogEntry
from pipeline.results.analyte import Findings
from pipeline.results.by_hand import as_judged
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.review import as_seen, curve_settings, in_force, why_excluded
from pipeline.review.requests import Change
from pipeline.review.runs import Bounds, Runs
from pipeline.store.signatures import person

_LEAST_POINTS = 3
_PEAK_FIELDS = tuple(Peak.__dataclass_fields__)


@dataclass(frozen=True, slots=True)
class Draft:
    """`left` says, by file, why an injection that was asked for stays as it is."""

    entries: list[LogEntry]
    left: dict[str, str] = field(default_factory=dict)


def steps(log: Sequence[LogEntry]) -> dict[int, list[LogEntry]]:
    """The actions that could still be undone, earliest first."""
    found: dict[int, list[LogEntry]] = {}
    for entry in in_force(log):
        found.setdefault(entry.step or entry.number, []).append(entry)
    return found


def _unknown() -> InputError:
    return InputError(
        message("The batch has no such injection, sample or analyte. Reload the page.")
    )


@dataclass(frozen=True, slots=True)
class Drafter:
    """`origin` gives the hash of what an injection's peaks were made from."""

    reviewed: ReviewedBatch
    findings: Mapping[str, Findings]
    runs: Runs
    origin: Callable[[str], str]

    def draft(self, change: Change) -> Draft:
        entry = LogEntry(
            user=change.user, reason=change.reason, action=change.action, analyte=change.analyte
        )
        match change.action:
            case "set_peak" | "no_peak":
                return self._peaks(entry, change)
            case "exclude" | "include":
                return Draft([self._exclusion(self._in(entry, change.file))])
            case "set_curve":
                return Draft([self._curve(entry, change)])
            case "reviewed":
                places = dict.fromkeys(((change.sample, change.analyte), *change.results))
                return Draft([self._mark(entry, *place) for place in places])
            case "judge":
                return Draft([self._judgement(entry, change)])
            case "undo":
                return Draft(self._undoing(entry, change.step))
            case "reopen":
                return Draft([self._reopening(entry)])

    def _in(self, entry: LogEntry, file: str) -> LogEntry:
        if file not in self.runs.rows:
            raise _unknown()
        sample = self.runs.rows[file].sample
        return replace(entry, file=file, sample=sample, raw_sha256=self.origin(file))

    def _mark(self, entry: LogEntry, sample: str, analyte: str) -> LogEntry:
        seen = as_seen(self._result(sample, analyte))
        return replace(entry, sample=sample, analyte=analyte, new=seen)

    def _result(self, sample: str, analyte: str) -> Result:
        for result in self._findings(analyte).results:
            if result.sample == sample:
                return result
        raise _unknown()

    def _findings(self, analyte: str) -> Findings:
        if analyte not in self.findings:
            raise _unknown()
        return self.findings[analyte]

    def _judgement(self, entry: LogEntry, change: Change) -> LogEntry:
        result = self._result(change.sample, change.analyte)
        if result.verdict != "inconclusive" or change.verdict is None:
            raise InputError(
                message("Only an inconclusive result can be judged, as detected or not detected.")
            )
        if result.judgement:
            raise InputError(
                message(
                    "{name} has judged this result. Undo that first.", name=result.judgement.user
                )
            )
        seen = as_judged(result, self.findings[change.analyte])
        return replace(entry, sample=change.sample, old=seen, new=change.verdict)

    def _curve(self, entry: LogEntry, change: Change) -> LogEntry:
        if not any(
            c.mode == "curve" and c.points for c in self._findings(entry.analyte).calibrations
        ):
            raise InputError(message("This analyte is not quantified on a curve."))
        old = curve_settings(self.reviewed.batch.method, entry.analyte)
        new = old | change.model_dump(include=set(old), exclude_none=True)
        if new == old:
            raise InputError(message("The curve has this model and weighting already."))
        return replace(entry, old=old, new=new)

    def _exclusion(self, entry: LogEntry) -> LogEntry:
        if entry.analyte:
            self._findings(entry.analyte)
        row = next(row for row in self.reviewed.batch.injections if row.file == entry.file)
        if entry.action == "exclude":
            if row.exclusion(entry.analyte):
                raise InputError(message("This injection is already excluded."))
            return replace(entry, new=entry.reason)
        if not (old := why_excluded(row, entry.analyte)):
            raise InputError(message("This injection is not excluded."))
        return replace(entry, old=old, new=why_excluded(self.runs.rows[entry.file], entry.analyte))

    def _undoing(self, entry: LogEntry, step: int | None) -> list[LogEntry]:
        open_steps = steps(self.reviewed.review.log)
        if step is None:
            own = (
                n for n, done in open_steps.items() if person(done[0].user) == person(entry.user)
            )
            step = max(own, default=0)
        if step not in open_steps:
            raise InputError(
                message(
                    "There is nothing of yours to undo. "
                    "To undo another person's change, choose it in the list of changes."
                )
            )
        return [
            replace(
                entry, file=e.file, sample=e.sample, analyte=e.analyte, old=e.action, new=e.number
            )
            for e in open_steps[step]
        ]

    def _reopening(self, entry: LogEntry) -> LogEntry:
        if not (signatures := self.reviewed.review.signatures):
            raise InputError(message("The results are not signed, so there is nothing to reopen."))
        return replace(entry, analyte="", old=[*map(asdict, signatures)])

    def _peaks(self, entry: LogEntry, change: Change) -> Draft:
        """A fault in the injection shown refuses the change. Another injection is left, and named."""
        present: dict[str, list[Peak]] = {}
        for peak in by_compound(self.reviewed.table.peaks)[change.analyte]:
            present.setdefault(peak.file, []).append(peak)
        draft = Draft([])
        for file in dict.fromkeys((change.file, *change.files)):
            located = self._in(entry, file)
            try:
                draft.entries.append(self._peak(located, change, present.get(file, [])))
            except InputError as error:
                if file == change.file:
                    raise
                draft.left[file] = str(error)
        return draft

    def _peak(self, entry: LogEntry, change: Change, old: Sequence[Peak]) -> LogEntry:
        compound = self.runs.compound(entry.file, change.analyte)
        if compound is None and entry.file == change.file:
            raise _unknown()
        if not (compound and old):
            raise InputError(
                message(
                    "The compound was not acquired in this injection: it has no peak to change."
                )
            )
        new = list[Peak]()
        if change.action == "set_peak":
            new = self._integrated(entry.file, compound, change, bool(old[0].area))
        new = new or [Peak(peak.file, peak.analyte, peak.ion, flags=("manual",)) for peak in old]
        ions = [ion.label for ion in compound.traces]
        return replace(entry, old={"peaks": _rows(old)}, new={"ions": ions, "peaks": _rows(new)})

    def _integrated(
        self, file: str, compound: Compound, change: Change, had_peak: bool
    ) -> list[Peak]:
        """Empty where the bounds take away the peak of another injection than the one shown."""
        shown = file == change.file
        bounds = self._bounds(file, compound, change)
        new = self.runs.integrate(file, compound, bounds, change.baselines if shown else {})
        new = new if new and new[0].area else []
        if shown and not new:
            raise InputError(
                message(
                    "Nothing lies above the baseline between these bounds. "
                    'Move them, or mark "No peak".'
                )
            )
        if shown or had_peak:
            return new
        if all((peak.sn or 0) < self.reviewed.batch.rules.presence.min_sn for peak in new):
            raise InputError(message("No peak, and only noise between these bounds."))
        if not change.new_peaks:
            raise InputError(
                message("No peak, but signal between these bounds. Look at each of these.")
            )
        return new

    def _bounds(self, file: str, compound: Compound, change: Change) -> Bounds:
        start, end, trace = change.start_min, change.end_min, self.runs.quantifier(file, compound)
        if not trace:
            raise InputError(
                message("There is no trace to set bounds on. Process the raw files to get one.")
            )
        if start is None or end is None or start >= end:
            raise InputError(message("The start must lie before the end. Set them again."))
        if self._on_assay(file) != self._on_assay(change.file):
            raise InputError(message("It ran on the other instrument."))
        if change.follow_drift:
            drift = self.runs.expected(file, compound) - self.runs.expected(change.file, compound)
            start, end = start + drift, end + drift
        first, last = trace.time_min.item(0), trace.time_min.item(-1)
        if start < first or end > last:
            raise InputError(
                message(
                    "The trace runs from {first:.3f} to {last:.3f} min. Set the bounds within it.",
                    first=first,
                    last=last,
                )
            )
        if ((trace.time_min >= start) & (trace.time_min <= end)).sum() < _LEAST_POINTS:
            raise InputError(message("Fewer than three points lie between the bounds. Widen them."))
        return start, end

    def _on_assay(self, file: str) -> bool:
        return self.runs.rows[file].purpose != "identification"


def _rows(peaks: Iterable[Peak]) -> list[dict[str, object]]:
    return [dict(zip(_PEAK_FIELDS, peak_values(peak), strict=True)) for peak in peaks]
