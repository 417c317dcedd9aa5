"""Apply the review log to a batch and its peak table, before the rules see them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import EVERY_ANALYTE, Injection
from pipeline.inputs.method import Analyte, Method
from pipeline.peak_table import Peak, PeakTable
from pipeline.records.results import Attention, Result
from pipeline.records.review_entry import LogEntry
from pipeline.records.signature import Signature
from pipeline.records.wording import phrase
from pipeline.text import Text

SET_BY_HAND = "set_by_hand"
"""The code of the reason that says so."""

State = Literal["draft", "awaiting_reviewer", "signed"]

_SET_ASIDE = phrase(
    "review_set_aside",
    "Review entry {number} is set aside: the run, the method or the sheet has changed since it was made.",
    "复核记录第 {number} 条未被采用：其后数据文件、方法或序列表已改变。",
    Text("Review it again.", "请重新复核。"),
)
_OF_PEAKS, _OF_ROWS = ("set_peak", "no_peak"), ("exclude", "include")


@dataclass(frozen=True, slots=True)
class Review:
    """`applied` are the changes in force. `automatic` and `unreviewed` are the table and the batch
    before them, where they made a difference, and `replaced` holds the automatic rows of the peaks
    that were changed. `marks` and `judgements` are by sample and analyte. `signatures` are those
    that stand, the analyst's first."""

    log: Sequence[LogEntry] = ()
    applied: Sequence[LogEntry] = ()
    set_aside: Sequence[LogEntry] = ()
    automatic: PeakTable | None = None
    unreviewed: Batch | None = None
    marks: Mapping[tuple[str, str], LogEntry] = field(default_factory=dict)
    judgements: Mapping[tuple[str, str], LogEntry] = field(default_factory=dict)
    replaced: Sequence[Peak] = ()
    signatures: Sequence[Signature] = ()

    @property
    def state(self) -> State:
        states: tuple[State, ...] = ("draft", "awaiting_reviewer", "signed")
        return states[min(len(self.signatures), 2)]

    @property
    def reopenings(self) -> list[LogEntry]:
        """Each time that signatures were withdrawn: by whom, when and why."""
        return [entry for entry in self.log if entry.action == "reopen"]

    def mark_of(self, result: Result) -> LogEntry | None:
        """Who reviewed a result, as long as it still is what they saw."""
        mark = self.marks.get((result.sample, result.analyte))
        return mark if mark and mark.new == as_seen(result) else None

    def settles(self, result: Result) -> bool:
        return bool(result.judgement or (self.marks and self.mark_of(result)))

    def changes_for(self, sample: str, rows: Mapping[str, Injection]) -> list[LogEntry]:
        """The changes that a case's report may show: none is about another case. `rows` is by file."""
        return [
            entry
            for entry in self.applied
            if (row := rows.get(entry.file)) is None or row.type != "sample" or row.sample == sample
        ]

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
        "reasons": sorted({reason.code for reason in result.reasons} - {SET_BY_HAND}),
    }


def curve_settings(method: Method, name: str) -> dict[str, str]:
    """The model and the weighting that an analyte is quantified with."""
    analyte = next(a for a in (*method.assay_method.analytes, *method.analytes) if a.name == name)
    return {
        "model": analyte.model or method.quantitation.model,
        "weighting": analyte.weighting or method.quantitation.weighting,
    }


def why_excluded(row: Injection, analyte: str) -> str:
    """Empty if it counts. For every analyte, all of its reasons."""
    if analyte == EVERY_ANALYTE:
        return "; ".join(dict.fromkeys(row.exclusions.values()))
    return row.exclusion(analyte) or ""


def in_force(log: Sequence[LogEntry]) -> list[LogEntry]:
    """What could still be undone."""
    undone = {entry.new for entry in log if entry.action == "undo"}
    return [e for e in log if e.action not in ("undo", "reopen") and e.number not in undone]


def apply_review(
    batch: Batch, table: PeakTable, hashes: Mapping[str, str], log: Sequence[LogEntry]
) -> tuple[Batch, PeakTable, Review]:
    """`hashes` holds, by file, the hash of the run or of the imported table that it comes from."""
    rows = {injection.file: injection for injection in batch.injections}
    applied, set_aside, marks, judgements = [], [], {}, {}
    for entry in in_force(log):
        if entry.action == "reviewed":
            marks[entry.sample, entry.analyte] = entry
        elif entry.action == "judge":
            judgements[entry.sample, entry.analyte] = entry
        elif _still_holds(entry, rows.get(entry.file), batch, hashes):
            applied.append(entry)
        else:
            set_aside.append(entry)
    changed, peaks = batch, {(e.file, e.analyte): e for e in applied if e.action in _OF_PEAKS}
    if of_rows := [entry for entry in applied if entry.action in _OF_ROWS]:
        changed = replace(changed, injections=_with_exclusions(batch, of_rows))
    if curves := {entry.analyte: entry.new for entry in applied if entry.action == "set_curve"}:
        changed = replace(changed, method=_with_curves(batch.method, curves))
    unreviewed = None if changed is batch else batch
    review = Review(log, applied, set_aside, None, unreviewed, marks, judgements)
    if not peaks:
        return changed, table, review
    replaced = [peak for peak in table.peaks if (peak.file, peak.analyte) in peaks]
    by_hand = [
        Peak(**row | {"flags": tuple(row["flags"])})
        for entry in peaks.values()
        for row in entry.new["peaks"]
    ]
    return changed, with_peaks(table, by_hand), replace(review, automatic=table, replaced=replaced)


def _still_holds(
    entry: LogEntry, row: Injection | None, batch: Batch, hashes: Mapping[str, str]
) -> bool:
    if entry.action == "set_curve":
        return any(analyte.name == entry.analyte for analyte in batch.method.analytes)
    if row is None or hashes.get(entry.file, "") != entry.raw_sha256:
        return False
    if entry.action == "include":  # it cannot answer a reason that the sheet gave only later
        return why_excluded(row, entry.analyte) in ("", entry.new)
    if entry.action == "exclude":
        return True
    compound = next((c for c in batch.method_for(row).compounds if c.name == entry.analyte), None)
    return compound is not None and [ion.label for ion in compound.traces] == entry.new["ions"]


def _with_exclusions(batch: Batch, entries: Sequence[LogEntry]) -> tuple[Injection, ...]:
    rows = {row.file: row for row in batch.injections}
    for entry in entries:
        reasons = dict(rows[entry.file].exclusions)
        if entry.action == "exclude":
            reasons[entry.analyte] = entry.reason
        elif entry.analyte == EVERY_ANALYTE:
            reasons.clear()
        else:
            if for_all := reasons.pop(EVERY_ANALYTE, None):  # it stays out for the others
                reasons = {analyte.name: for_all for analyte in batch.method.analytes} | reasons
            reasons.pop(entry.analyte, None)
        rows[entry.file] = replace(rows[entry.file], exclusions=reasons)
    return tuple(rows.values())


def _with_curves(method: Method, curves: Mapping[str, Mapping[str, str]]) -> Method:
    def changed(analytes: Sequence[Analyte]) -> tuple[Analyte, ...]:
        return tuple(a.model_copy(update=curves.get(a.name)) for a in analytes)

    # Built anew: a copy would keep the assay's method that the old one has cached.
    fields = {name: getattr(method, name) for name in Method.model_fields}
    if method.assay:
        fields["assay"] = method.assay.model_copy(
            update={"analytes": changed(method.assay.analytes)}
        )
    return Method.model_validate(fields | {"analytes": changed(method.analytes)})


def with_peaks(table: PeakTable, others: Sequence[Peak]) -> PeakTable:
    """`others` take the place of the table's rows for the same injection and compound."""
    left, peaks = dict[tuple[str, str], list[Peak]](), []
    for peak in others:
        left.setdefault((peak.file, peak.analyte), []).append(peak)
    changed = set(left)
    for peak in table.peaks:
        key = (peak.file, peak.analyte)
        peaks += left.pop(key, []) if key in changed else [peak]
    return replace(table, peaks=(*peaks, *(peak for rows in left.values() for peak in rows)))
