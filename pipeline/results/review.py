"""Apply the review log to a batch and its peak table, before the rules see them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection
from pipeline.peak_table import Peak, PeakTable
from pipeline.records.results import Attention, Result
from pipeline.records.review_entry import LogEntry
from pipeline.records.wording import phrase
from pipeline.text import Text

_SET_ASIDE = phrase(
    "review_set_aside",
    "Review entry {number} is set aside: the run or the method's ions have changed since it was made.",
    "复核记录第 {number} 条未被采用：其后数据文件或方法中的离子已改变。",
    Text("Review this peak again.", "请重新复核该峰。"),
)


@dataclass(frozen=True, slots=True)
class Review:
    """`applied` are the entries in force. `automatic` and `unreviewed` are the table and the batch
    before them, where they made a difference."""

    log: Sequence[LogEntry] = ()
    applied: Sequence[LogEntry] = ()
    set_aside: Sequence[LogEntry] = ()
    automatic: PeakTable | None = None
    unreviewed: Batch | None = None
    marks: Mapping[tuple[str, str], LogEntry] = field(default_factory=dict)

    def mark_of(self, result: Result) -> LogEntry | None:
        """Who reviewed a result, as long as it still is what they saw."""
        mark = self.marks.get((result.sample, result.analyte))
        return mark if mark and mark.new == as_seen(result) else None

    def warnings(self) -> list[Attention]:
        return [
            Attention(1, _SET_ASIDE(number=e.number), analyte=e.analyte, file=e.file)
            for e in self.set_aside
        ]


def as_seen(result: Result) -> dict[str, object]:
    return {
        "verdict": result.verdict,
        "status": result.status,
        "amount": None if result.amount is None else float(f"{result.amount:.6g}"),
        "reasons": sorted({reason.code for reason in result.reasons}),
    }


def in_force(log: Sequence[LogEntry]) -> list[LogEntry]:
    undone = {entry.new for entry in log if entry.action == "undo"}
    return [entry for entry in log if entry.action != "undo" and entry.number not in undone]


def apply_review(
    batch: Batch, table: PeakTable, hashes: Mapping[str, str], log: Sequence[LogEntry]
) -> tuple[Batch, PeakTable, Review]:
    """`hashes` holds, by file, the hash of the run or of the imported table that it comes from."""
    rows = {injection.file: injection for injection in batch.injections}
    applied, set_aside = [], []
    peaks: dict[tuple[str, str], list[Peak]] = {}
    exclusions: dict[str, dict[str, str]] = defaultdict(dict)
    marks = {}
    for entry in in_force(log):
        if entry.action == "reviewed":
            marks[entry.sample, entry.analyte] = entry
        elif entry.file not in rows or not _still_holds(entry, rows[entry.file], batch, hashes):
            set_aside.append(entry)
        elif entry.action == "exclude":
            exclusions[entry.file][entry.analyte] = entry.reason
            applied.append(entry)
        else:
            peaks[entry.file, entry.analyte] = [
                Peak(**row | {"flags": tuple(row["flags"])}) for row in entry.new["peaks"]
            ]
            applied.append(entry)
    review = Review(
        log, applied, set_aside, table if peaks else None, batch if exclusions else None, marks
    )
    if exclusions:
        injections = (
            replace(i, exclusions={**i.exclusions, **exclusions.get(i.file, {})})
            for i in batch.injections
        )
        batch = replace(batch, injections=tuple(injections))
    return batch, _with_peaks(table, peaks) if peaks else table, review


def _still_holds(entry: LogEntry, row: Injection, batch: Batch, hashes: Mapping[str, str]) -> bool:
    if hashes.get(entry.file, "") != entry.raw_sha256:
        return False
    if entry.action == "exclude":
        return True
    compound = next((c for c in batch.method_for(row).compounds if c.name == entry.analyte), None)
    return compound is not None and [ion.label for ion in compound.traces] == entry.new["ions"]


def _with_peaks(table: PeakTable, changed: dict[tuple[str, str], list[Peak]]) -> PeakTable:
    left, peaks = dict(changed), []
    for peak in table.peaks:
        key = (peak.file, peak.analyte)
        peaks += left.pop(key, []) if key in changed else [peak]
    return replace(table, peaks=(*peaks, *(peak for rows in left.values() for peak in rows)))
