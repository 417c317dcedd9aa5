"""8.1 and 8.2: selectivity and carry-over. Both hold a blank against the lowest calibrator."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from pipeline.checks import Check, at_least
from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.labels import says_nothing
from pipeline.validation.records import Record, at, cells, column
from pipeline.validation.sf_t_0063 import STANDARD, design
from pipeline.validation.sf_t_0063.qcs import judge_at_loq
from pipeline.validation.study import CarryOver, Selectivity
from pipeline.validation.words import listed

LIMIT_PCT = 10  # A.2 accepts carry-over under this; 8.1 gives no figure, and we use the same
_STANDARD_LIMIT_PCT = 5
_ADDED_FROM = 0.5  # of the calibrators' internal standard, where nobody said whether it was added
_LARGEST_RATIO = 100  # a lowest calibrator's "response" above this is an area
_NO_REFERENCE = Text(
    "No lowest calibrator was measured in the same way: an area is never divided by a ratio. "
    "Give blanks and calibrators the same columns, or give percent_of_loq.",
    "没有以同一方式测量的最低校准点（峰面积不能与峰面积比相除）。请使空白与校准点采用相同的列，或给出 percent_of_loq。",
)
_NO_STANDARD = Text(
    "No calibrator gives an internal standard area to compare with.",
    "校准点没有可供比较的内标峰面积。",
)
_INTERFERENCE = Text(
    "Remove the interference. If it is minor, set `minor_interference` and measure LOQ QCs in that source (8.1 c).",
    "请消除干扰；若干扰较小，可设置 minor_interference，并用该来源的基质测定定量限质控样（8.1 c）。",
)
_MINOR = Text(
    "Source {source} interferes; accuracy and precision at the LOQ were tested in it (8.1 c).",
    "来源 {source} 存在干扰，已用该基质考察定量限处的准确度和精密度（8.1 c）。",
)
_TRACE_UNSEEN = Text(
    "The table gives no `is_area` of a blank without internal standard, so that trace was not judged.",
    "表中没有未加内标的空白样的 is_area，未评价内标通道的干扰。",
)
_MEASURE = Text(
    "Carry-over remains, and is controlled by: {measure}", "延迟效应未能消除，控制措施：{measure}"
)
_OVER_LOD = Text(
    "A blank responds like a level of {held}, which reaches the LOD of {lod}: so small a signal proves nothing.",
    "有空白样的响应相当于浓度 {held}，已达到检出限 {lod}，该水平的信号不能作为检出依据。",
)
_NO_MEASURE = Text(
    "Remove the carry-over, or state how it is controlled under `control_measure` (8.2 b).",
    "请消除延迟效应，或在 control_measure 中注明控制措施（8.2 b）。",
)
_NOT_AFTER_HIGH = Text(
    "Not counted, for want of a sample of {high} or more just before: {places}.",
    "下列空白的前一针不是浓度不低于 {high} 的样品，不计入重复次数：{places}。",
)
_AFTER_UNKNOWN = Text(
    "The study does not say what the blanks followed (8.2 a). Give `preceding_level`, or `high`.",
    "未注明空白样前一针的浓度（8.2 a），请给出 preceding_level 或 high。",
)


def _standard_area(blanks: Sequence[Record], lowest: Sequence[Record]) -> float:
    """The internal standard's usual area: in the calibrators, or else in the blanks that got it."""
    got_it = [blank for blank in blanks if blank.standard_added]
    own, other = ([*filter(None, column(records, "is_area"))] for records in (lowest, got_it))
    return fmean(own or other or [0])


def _with_standard_settled(blanks: Sequence[Record], lowest: Sequence[Record]) -> list[Record]:
    """Where nobody said whether a blank got the internal standard, its area says."""
    usual = _standard_area(blanks, lowest)
    return [
        replace(blank, standard_added=blank.is_area > 0 and blank.is_area >= _ADDED_FROM * usual)
        if blank.standard_added is None and blank.is_area is not None
        else blank
        for blank in blanks
    ]


def with_shares(blanks: Sequence[Record], lowest: Sequence[Record]) -> list[Record]:
    """Each blank with its `percent_of_loq`, where that can be known."""
    return [
        replace(blank, percent_of_loq=_share(blank, lowest))
        for blank in _with_standard_settled(blanks, lowest)
    ]


def _share(blank: Record, lowest: Sequence[Record]) -> float | None:
    """As it is stated or as the blank's signal shows it, whichever is more."""
    shares = [blank.percent_of_loq, _share_of_signal(blank, lowest)]
    return max((share for share in shares if share is not None), default=None)


def _share_of_signal(blank: Record, lowest: Sequence[Record]) -> float | None:
    """Ratio against ratio, or else area against area; in the blank's own batch if it has the level."""
    if not (blank.area or blank.response):
        return 0.0
    own = [record for record in lowest if record.occasion == blank.occasion] or lowest
    if blank.measure != "response":
        own = [
            replace(r, measure="area", area=r.response)
            if r.measure == "response" and (r.response or 0) > _LARGEST_RATIO
            else r
            for r in own
        ]
    ratios = column((record for record in own if record.measure != "area"), "response")
    by_ratio = blank.measure != "area" and (blank.standard_added is not False or not blank.area)
    pairs = [(blank.response if by_ratio else None, ratios), (blank.area, column(own, "area"))]
    for value, references in pairs:
        if value is not None and references and fmean(references) > 0:
            return 100 * value / fmean(references)
    return None


def _with_a_share(found: Findings, blanks: Sequence[Record], clause: str) -> list[Record]:
    known = [blank for blank in blanks if blank.percent_of_loq is not None]
    if len(known) < len(blanks):
        found.cannot("interference_pct", _NO_REFERENCE, clause)
    return known


def _worst(blanks: Sequence[Record]) -> Record:
    return max(blanks, key=lambda blank: blank.percent_of_loq or 0)


def selectivity(
    records: Sequence[Record],
    lowest: Sequence[Record],
    options: Selectivity,
    loq_qcs: Sequence[Record],
) -> Findings:
    """`lowest` are the calibrators or spikes at the LOQ, and `loq_qcs` the QCs there."""
    found, blanks = Findings("selectivity", STANDARD), with_shares(records, lowest)
    clause = found.clause("8.1", ours=True)
    for group, own in cells(_with_a_share(found, blanks, "8.1"), "source").items():
        worst = _worst(own)
        check = Check.at_most("interference_pct", worst.percent_of_loq or 0, LIMIT_PCT, clause)
        if check.passed or not options.minor_interference:
            found.judge(check, group)
            continue
        found.figure("interference_pct", check.value, "8.1 c", group)
        qcs = [qc for qc in loq_qcs if qc.source == worst.source]
        if found.require([replace(design.QCS_A_DAY, clause="8.1 c", per=())], qcs, group):
            judge_at_loq(found, qcs, "8.1 c", group)
            found.conditions.append(_MINOR.format(source=worst.source))
    found.advice += [_INTERFERENCE] if found.failures else []
    _judge_standard_trace(found, blanks, lowest)
    found.require([design.BLANK_SOURCES, design.WITH_ADDITIONS], blanks)
    found.list_results("percent_of_loq", blanks)
    found.shown |= {"blank_matrix": _worst(blanks)} if blanks else {}
    return found


def _judge_standard_trace(
    found: Findings, blanks: Sequence[Record], lowest: Sequence[Record]
) -> None:
    """A blank without internal standard must be empty on that trace too."""
    usual = _standard_area(blanks, lowest)
    plain = [b for b in blanks if b.standard_added is False and b.is_area is not None]
    if any(blank.injection and blank.is_area is not None for blank in blanks):
        found.require([design.WITHOUT_STANDARD], blanks)
    elif usual and not plain:
        found.conditions.append(_TRACE_UNSEEN)
    if not plain:
        return
    found.shown["standard_trace"] = worst = max(plain, key=lambda blank: blank.is_area or 0)
    if worst.is_area and not usual:
        found.cannot("standard_interference_pct", _NO_STANDARD, "8.1")
        return
    share, clause = 100 * (worst.is_area or 0) / (usual or 1), found.clause("8.1", ours=True)
    found.judge(
        Check.at_most("standard_interference_pct", share, _STANDARD_LIMIT_PCT, clause),
        at(source=worst.source if share else ""),
    )


def warn_of_lod(found: Findings, level: float, lod: float | None) -> None:
    """A tenth of the lowest calibrator may still be more than a very low LOD."""
    shares = [row.value or 0 for row in found.rows if row.parameter == "interference_pct"]
    if lod and at_least(held := level * max(shares, default=0) / 100, lod):
        found.conditions.append(_OVER_LOD.format(held=f"{held:.3g}", lod=f"{lod:.3g}"))


def carry_over(
    records: Sequence[Record], lowest: Sequence[Record], options: CarryOver, high: float
) -> Findings:
    """Every blank is judged, but only one that follows a level of `high` or more counts.

    Where the study does not say what its blanks followed, all count, and the report says so.
    """
    found, blanks = Findings("carry_over", STANDARD), with_shares(records, lowest)
    if known := _with_a_share(found, blanks, "8.2"):
        share = _worst(known).percent_of_loq or 0
        check = Check.at_most("interference_pct", share, LIMIT_PCT, found.clause("A.2"))
        if not (check.passed or says_nothing(options.control_measure or "")):
            found.figure("interference_pct", share, "8.2 b")
            found.conditions.append(_MEASURE.format(measure=options.control_measure))
        elif not found.judge(check):
            found.advice.append(_NO_MEASURE)
    if not column(blanks, "after"):
        blanks = [replace(blank, after=blank.level or options.high) for blank in blanks]
    counted, told = blanks, column(blanks, "after")
    if told:
        counted = [blank for blank in blanks if blank.after and at_least(blank.after, high)]
    elif blanks:
        found.conditions.append(_AFTER_UNKNOWN)
    if not found.require([design.BLANKS_AFTER_HIGH], counted):
        places = listed([blank.place for blank in blanks if blank not in counted])
        found.todo += [_NOT_AFTER_HIGH.format(high=f"{high:g}", places=places)] if places.en else []
    elif told:
        levels = sorted(column(counted, "after"))
        found.figure("preceding_level", levels[-design.BLANKS_AFTER_HIGH.least], "8.2 a")
    found.list_results("percent_of_loq", blanks, "after")
    found.shown |= {"carry_over_blank": _worst(counted)} if counted else {}
    return found
