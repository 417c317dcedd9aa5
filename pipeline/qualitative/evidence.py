"""What one condition of a verdict comes to."""

from dataclasses import dataclass, field

from pipeline.checks import Check
from pipeline.records.results import Reason


@dataclass(slots=True)
class Evidence:
    """Checks, with the reasons why they stand against a conclusion and the controls behind them.

    `notes` go with the conclusion and do not bar it; one with an action raises attention.
    """

    checks: list[Check] = field(default_factory=list)
    against: list[Reason] = field(default_factory=list)
    controls: list[str] = field(default_factory=list)
    notes: list[Reason] = field(default_factory=list)

    def add(self, other: "Evidence") -> None:
        self.checks += other.checks
        self.against += other.against
        self.controls += other.controls
        self.notes += other.notes
