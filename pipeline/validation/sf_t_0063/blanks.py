"""8.1 and 8.2: selectivity and carry-over. Both hold a blank against the lowest calibrator."""

from collections.abc import Sequence

from pipeline.checks import Check
from pipeline.text import Text
from pipeline.validation.findings import Findings
from pipeline.validation.records import Record, distinct, grouped
from pipeline.validation.sf_t_0063 import STANDARD
from pipeline.validation.study import CarryOver

_SOURCES, _REPEATS = 10, 3
_LIMIT_PCT = 10  # A.2 accepts carry-over under this; 8.1 gives no figure, and we use the same
_NO_REFERENCE = Text(
    "There is no lowest calibrator to compare with. Add `linearity`, or a percent_of_loq column.",
    "没有可供比较的最低校准点，请加入 linearity 实验或 percent_of_loq 列。",
)
_INTERFERENCE = Text(
    "Remove the interference, or show that accuracy and precision at the LOQ hold with it (8.1 c).",
    "请消除干扰，或证明存在干扰时定量限处的准确度和精密度仍可接受（8.1 c）。",
)
_MEASURE = Text(
    "Carry-over remains, and is controlled by: {measure}", "延迟效应未能消除，控制措施：{measure}"
)
_NO_MEASURE = Text(
    "Remove the carry-over, or state how it is controlled under `control_measure` (8.2 b).",
    "请消除延迟效应，或在 control_measure 中注明控制措施（8.2 b）。",
)


def _largest_share(blanks: Sequence[Record], lowest_response: float | None) -> float | None:
    shares = []
    for blank in blanks:
        if blank.percent_of_loq is None and blank.response and not lowest_response:
            return None
        computed = 100 * (blank.response or 0) / (lowest_response or 1)
        shares.append(computed if blank.percent_of_loq is None else blank.percent_of_loq)
    return max(shares)


def selectivity(records: Sequence[Record], lowest_response: float | None) -> Findings:
    found = Findings("selectivity", STANDARD)
    for source, blanks in grouped(records, lambda record: record.source).items():
        share = _largest_share(blanks, lowest_response)
        if share is None:
            found.cannot("interference_pct", _NO_REFERENCE, "8.1", source)
        else:
            found.judge(
                Check.at_most(
                    "interference_pct", share, _LIMIT_PCT, found.clause("8.1", ours=True)
                ),
                source,
            )
    found.advice += [_INTERFERENCE] if found.outcome == "failed" else []
    found.need("sources", distinct(records, "source"), _SOURCES, "8.1 a")
    found.need(
        "with_additions",
        sum(bool(record.added or record.is_area) for record in records),
        1,
        "8.1 b",
    )
    return found


def carry_over(
    records: Sequence[Record], lowest_response: float | None, options: CarryOver
) -> Findings:
    found = Findings("carry_over", STANDARD)
    share = _largest_share(records, lowest_response) if records else None
    if records and share is None:
        found.cannot("interference_pct", _NO_REFERENCE, "8.2")
    elif share is not None:
        check = Check.at_most("interference_pct", share, _LIMIT_PCT, found.clause("A.2"))
        if options.control_measure and not check.passed:
            found.figure("interference_pct", share, "8.2 b")
            found.advice.append(_MEASURE.format(measure=options.control_measure))
        elif not found.judge(check):
            found.advice.append(_NO_MEASURE)
    found.need("replicates", len(records), _REPEATS, "8.2 a")
    return found
