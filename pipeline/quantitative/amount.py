"""A sample's amount, with all that led to it."""

from dataclasses import dataclass, field

from pipeline.checks import Check
from pipeline.quantitative.determination import Determination
from pipeline.records.results import Reason, Status, UncertaintyBudget
from pipeline.text import Text


@dataclass(slots=True)
class Amount:
    """`determinations` are those that count; they are there whenever a level could be read.

    Outside the range, `bound` is the value that the amount lies beyond.
    """

    unit: str
    status: Status = "not_quantified"
    value: float | None = None
    reasons: list[Reason] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    calibration_checks: list[Check] = field(default_factory=list)
    calculation: list[Text] = field(default_factory=list)
    determinations: list[Determination] = field(default_factory=list)
    uncertainty: UncertaintyBudget | None = None
    bound: float | None = None

    def end(self, status: Status, *why: Reason) -> "Amount":
        self.status = status
        self.reasons += why
        return self

    def check(self, check: Check) -> bool:
        self.checks.append(check)
        return bool(check.passed)
