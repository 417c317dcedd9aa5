"""A reason before its particulars are filled in."""

from dataclasses import dataclass

from pipeline.checks import Clause
from pipeline.results.records import Reason
from pipeline.text import Text


@dataclass(frozen=True, slots=True)
class Phrase:
    code: str
    why: Text
    action: Text | None = None

    def __call__(self, clause: Clause | None = None, /, **values: object) -> Reason:
        if not values:
            return Reason(self.code, self.why, self.action, clause)
        action = self.action.format(**values) if self.action else None
        return Reason(self.code, self.why.format(**values), action, clause)


def phrase(code: str, en: str, zh: str, action: Text | None = None) -> Phrase:
    return Phrase(code, Text(en, zh), action)


INJECTION_TYPES = {
    "sample": Text("sample", "检材"),
    "blank": Text("blank", "空白"),
    "solvent": Text("solvent blank", "溶剂空白"),
    "spike": Text("spike", "添加样品"),
    "standard": Text("standard solution", "标准溶液"),
    "calibrator": Text("calibrator", "校准样品"),
    "qc": Text("QC", "质控样"),
}
