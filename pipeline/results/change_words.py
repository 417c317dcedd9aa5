"""What was done in review, put into words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pipeline.records.review_entry import LogEntry
from pipeline.records.wording import INJECTION_TYPES, VERDICTS
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.review import curve_settings
from pipeline.text import Text, figure

MODELS = {"linear": Text("linear", "线性"), "quadratic": Text("quadratic", "二次")}
WEIGHTINGS = {
    "none": Text("unweighted", "不加权"),
    "1/x": Text("weighted 1/x", "权重 1/x"),
    "1/x2": Text("weighted 1/x²", "权重 1/x²"),
}
ACTIONS = {
    "set_peak": Text("Bounds set", "设定积分起止点"),
    "no_peak": Text("Marked as no peak", "标记无峰"),
    "exclude": Text("Excluded", "剔除"),
    "include": Text("Put back", "恢复"),
    "set_curve": Text("Curve changed", "更改校准曲线"),
    "reviewed": Text("Marked as reviewed", "标记已复核"),
    "judge": Text("Analyst's judgement", "人工判定"),
    "undo": Text("Undone", "撤销"),
    "reopen": Text("Reopened", "撤回签名"),
}
_FROM_TO = Text("{old} → {new}", "{old} → {new}")
_NO_PEAK = Text("no peak", "无峰")
_AREA = Text("{bounds}area {area}{baseline}", "{bounds}峰面积 {area}{baseline}")
_BASELINE = Text(", baseline set by hand", "，手动设定基线")
_CURVE = Text("{model}, {weighting}", "{model}，{weighting}")
_JUDGED = Text("Analyst's judgement: {verdict}", "人工判定：{verdict}")
_OTHER_CURVE = Text(
    "The curve of {analyte} was set by hand ({new}); the method's is {old}. Reason: {reason}",
    "{analyte}的校准曲线经人工改为“{new}”，方法规定为“{old}”。理由：{reason}",
)
_PUT_BACK = Text(
    "The {control} {file}, which the sheet excludes, was put back{whose}: {reason}",
    "序列表中剔除的{control} {file} 已{whose}恢复：{reason}",
)
_FOR = Text(" for {analyte}", "对{analyte}")


def change_text(entry: LogEntry) -> Text:
    """An entry, from its old value to its new one where it has both."""
    if entry.action in ("set_peak", "no_peak"):
        return _FROM_TO.format(old=_peak(entry.old["peaks"]), new=_peak(entry.new["peaks"]))
    if entry.action == "set_curve":
        return _FROM_TO.format(old=_curve(entry.old), new=_curve(entry.new))
    if entry.action == "judge":
        return _JUDGED.format(verdict=VERDICTS[entry.new])
    return ACTIONS[entry.action]


def _peak(rows: Sequence[Mapping[str, Any]]) -> Text:
    if not (rows and rows[0]["area"]):
        return _NO_PEAK
    start, end = rows[0]["start_min"], rows[0]["end_min"]
    return _AREA.format(
        bounds=f"{start:.3f}–{end:.3f} min, " if start and end else "",
        area=figure(rows[0]["area"], 4),
        baseline=_BASELINE if any("manual_baseline" in row["flags"] for row in rows) else "",
    )


def _curve(settings: Mapping[str, str]) -> Text:
    return _CURVE.format(
        model=MODELS[settings["model"]], weighting=WEIGHTINGS[settings["weighting"]]
    )


def review_departures(reviewed: ReviewedBatch) -> Iterator[Text]:
    """Where review overrode the method or the sheet. Exclusions are named with the sheet's own."""
    batch, before = reviewed.batch, reviewed.review.unreviewed
    if before is None:
        return
    titles = {analyte.name: analyte.title for analyte in batch.method.analytes}
    rows = {
        old.file: (old, new) for old, new in zip(before.injections, batch.injections, strict=True)
    }
    for entry in {(e.action, e.file, e.analyte): e for e in reviewed.review.applied}.values():
        title = titles.get(entry.analyte, entry.analyte)
        if entry.action == "set_curve":
            if entry.new != (own := curve_settings(before.method, entry.analyte)):
                new, old = _curve(entry.new), _curve(own)
                yield _OTHER_CURVE.format(analyte=title, new=new, old=old, reason=entry.reason)
        elif entry.action == "include":
            was, now = rows[entry.file]
            names = [entry.analyte] if entry.analyte else titles
            if was.type != "sample" and any(
                was.exclusion(n) and not now.exclusion(n) for n in names
            ):
                yield _PUT_BACK.format(
                    control=INJECTION_TYPES[was.type],
                    file=entry.file,
                    whose=_FOR.format(analyte=title) if entry.analyte else "",
                    reason=entry.reason,
                )
