"""An unexpected peak beside a negative is one question about the analyte, not one for each sample."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.records.results import Reason, Result
from pipeline.text import Text

CODE = "unexpected_peak"
IN_GENERAL = Text(
    "An unexpected peak lies in the retention window of a negative.",
    "阴性检材的保留时间窗口内有非预期色谱峰。",
)
_WHY = Text(
    "An unexpected peak lies in the retention window of {count} negative(s): {samples}.",
    "{count} 份阴性检材的保留时间窗口内有非预期色谱峰：{samples}。",
)


def raise_once(results: Sequence[Result]) -> list[Reason]:
    """Each negative still names its peak. What to do about it is taken from them, and returned once."""
    samples, first = [], None
    for result in results:
        found = [why for why in result.reasons if why.code == CODE and why.action]
        if found and result.verdict == "not_detected":
            first = first or found[0]
            samples.append(result.sample)
            result.reasons = tuple(
                replace(why, action=None) if why in found else why for why in result.reasons
            )
    if first is None:
        return []
    listed = Text(", ".join(samples), "、".join(samples))
    return [replace(first, why=_WHY.format(count=len(samples), samples=listed))]
