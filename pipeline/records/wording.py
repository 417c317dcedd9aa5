"""A reason before its particulars are filled in."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from pipeline.checks import Clause
from pipeline.records.results import Reason
from pipeline.text import Text


@dataclass(frozen=True, slots=True, eq=False)
class Phrase:
    code: str
    why: Text
    action: Text | None = None

    def __call__(self, clause: Clause | None = None, /, **values: Hashable) -> Reason:
        return _filled(self, clause, **values)


@lru_cache(maxsize=1024, typed=True)  # most results of a batch have their reasons in common
def _filled(phrase: Phrase, clause: Clause | None, /, **values: Hashable) -> Reason:
    if not values:
        return Reason(phrase.code, phrase.why, phrase.action, clause)
    action = phrase.action.format(**values) if phrase.action else None
    return Reason(phrase.code, phrase.why.format(**values), action, clause)


def phrase(code: str, en: str, zh: str, action: Text | None = None) -> Phrase:
    return Phrase(code, Text(en, zh), action)


def sheet_doubt(question: Text) -> Reason:
    """A question that reading the sheet left open."""
    return Reason("sheet_doubt", question, Text("Check the sheet.", "请核对序列表。"))


INJECTION_TYPES = {
    "sample": Text("sample", "检材"),
    "blank": Text("blank", "空白"),
    "solvent": Text("solvent blank", "溶剂空白"),
    "spike": Text("spike", "添加样品"),
    "standard": Text("standard solution", "标准溶液"),
    "calibrator": Text("calibrator", "校准样品"),
    "qc": Text("QC", "质控样"),
}


VERDICTS = {
    "detected": Text("detected", "检出"),
    "not_detected": Text("not detected", "未检出"),
    "inconclusive": Text("inconclusive", "无法判定"),
}
