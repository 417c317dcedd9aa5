"""Judge a reviewed batch, and mark what came out otherwise than it would have without review."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from pipeline.qualitative.reasons import NO_PEAK
from pipeline.records.results import AnalystJudgement, Calibration, CalibrationPoint, Result
from pipeline.records.review_entry import LogEntry
from pipeline.records.wording import VERDICTS, phrase
from pipeline.results.analyte import Findings
from pipeline.results.evaluate import compounds_behind, find
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.review import SET_BY_HAND, as_seen, with_peaks

_TURNED = phrase(
    SET_BY_HAND,
    'Set by hand: without the changes made in review, the verdict is "{verdict}".',
    "人工设定：未经人工修改时，结论为“{verdict}”。",
)
_MARKED_NO_PEAK = phrase(
    NO_PEAK.code, "An analyst marked it as having no peak.", "检验人已人工标记为无峰。"
)


def findings_of(reviewed: ReviewedBatch, analytes: Collection[str] | None = None) -> list[Findings]:
    """The findings for each analyte, or for the named ones, with review's part in them marked."""
    batch, review = reviewed.batch, reviewed.review
    findings = {own.calibration.analyte: own for own in find(batch, reviewed.table, analytes)}
    changes = {}
    for name in findings if review.applied else ():
        behind = {"", *compounds_behind(batch.method, name)}
        if own := [entry for entry in review.applied if entry.analyte in behind]:
            changes[name] = own
    if changes:
        table = with_peaks(reviewed.table, review.replaced)
        for automatic in find(review.unreviewed or batch, table, changes):
            name = automatic.calibration.analyte
            _mark(findings[name], automatic, changes[name])
    for (sample, analyte), entry in review.judgements.items():
        for result in findings[analyte].results if analyte in findings else ():
            if result.sample == sample and entry.old == as_judged(result, findings[analyte]):
                result.judgement = AnalystJudgement(entry.new, entry.user, entry.time, entry.reason)
    return list(findings.values())


def as_judged(result: Result, findings: Findings) -> dict[str, object]:
    """What a judgement rests on. An inconclusive result has no amount to show that its peaks changed."""
    areas = [
        area and float(f"{area:.4g}")
        for measured in findings.measurements
        if measured.file in result.files
        for area in (measured.area, measured.internal_standard_area)
    ]
    return as_seen(result) | {"areas": areas}


def _mark(findings: Findings, automatic: Findings, changes: Sequence[LogEntry]) -> None:
    name, touched = findings.calibration.analyte, {entry.file for entry in changes}
    before = {m.file: (m.identified, m.concentration) for m in automatic.measurements}
    for measured in findings.measurements:
        differs = before.get(measured.file) != (measured.identified, measured.concentration)
        measured.set_by_hand = differs or measured.file in touched
    refitted = any(entry.action == "set_curve" for entry in changes)
    findings.calibrations = [_calibration(c, touched, refitted) for c in findings.calibrations]
    findings.weighing_plans = [
        replace(plan, set_by_hand=plan not in automatic.weighing_plans)
        for plan in findings.weighing_plans
    ]
    of_peaks = {
        entry.file: entry.action
        for entry in changes
        if entry.analyte == name and entry.action in ("set_peak", "no_peak")
    }
    for result, old in zip(findings.results, automatic.results, strict=True):
        result.set_by_hand = _reported(result) != _reported(old) or not touched.isdisjoint(
            result.files
        )
        if any(of_peaks.get(file) == "no_peak" for file in result.files):
            result.reasons = tuple(
                _MARKED_NO_PEAK(why.clause) if why.code == NO_PEAK.code else why
                for why in result.reasons
            )
        if result.verdict != old.verdict:
            result.automatic_verdict = old.verdict
            result.reasons = (_TURNED(verdict=VERDICTS[old.verdict]), *result.reasons)


def _reported(result: Result) -> tuple[object, ...]:
    return result.verdict, result.status, result.amount, result.bound


def _calibration(calibration: Calibration, touched: set[str], refitted: bool) -> Calibration:
    def marked(points: Sequence[CalibrationPoint]) -> tuple[CalibrationPoint, ...]:
        return tuple(replace(p, set_by_hand=not touched.isdisjoint(p.files)) for p in points)

    points, qcs = marked(calibration.points), marked(calibration.qcs)
    by_hand = refitted or any(point.set_by_hand for point in (*points, *qcs))
    return replace(calibration, points=points, qcs=qcs, set_by_hand=by_hand)
