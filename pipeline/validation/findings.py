"""What an experiment finds: rows of the summary, what is still to be measured, advice and plots."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from pipeline.checks import Check, Clause
from pipeline.quantitative.regression import FitError
from pipeline.text import Text
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.words import name_of

Outcome = Literal["passed", "failed", "incomplete"]
_SHORT = Text(
    "{what}{group}: {count}, where {clause} asks for {needed}.",
    "{what}{group}：现有 {count}，{clause} 要求 {needed}。",
)
_CANNOT = Text("{what}{group}: {why}", "{what}{group}：{why}")
_NO_CURVE = Text(
    "There are too few levels, or no change in response, to fit a curve.",
    "浓度点过少或响应无变化，无法拟合曲线。",
)


@dataclass(frozen=True, slots=True)
class Row:
    """A figure, judged if it has a limit. A `design` row that fails leaves the study incomplete."""

    parameter: str
    group: str
    value: float | None
    limit: str
    passed: bool | None
    clause: Clause
    design: bool = False
    text: str = ""


@dataclass(frozen=True, slots=True)
class Series:
    label: str
    x: Sequence[float]
    y: Sequence[float]
    line: bool = False


@dataclass(frozen=True, slots=True)
class Plot:
    """`title` and the axes are keys of `words`. `rules` are horizontal lines."""

    title: str
    x: str
    y: str
    series: Sequence[Series]
    rules: Sequence[float] = ()
    log_x: bool = False


@dataclass(slots=True)
class Findings:
    """Of one experiment on one analyte."""

    experiment: str
    standard: str
    rows: list[Row] = field(default_factory=list)
    todo: list[Text] = field(default_factory=list)
    advice: list[Text] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)

    @property
    def outcome(self) -> Outcome:
        if any(row.passed is False and not row.design for row in self.rows):
            return "failed"
        return "incomplete" if self.todo or not self.rows else "passed"

    def clause(self, number: str, ours: bool = False) -> Clause:
        return Clause(self.standard, number, ours)

    def figure(
        self,
        parameter: str,
        value: float | None,
        clause: str,
        group: str = "",
        passed: bool | None = None,
    ) -> None:
        self.rows.append(Row(parameter, group, value, "", passed, self.clause(clause)))

    def choice(self, parameter: str, text: str, clause: str) -> None:
        self.rows.append(Row(parameter, "", None, "", None, self.clause(clause), text=text))

    def judge(self, check: Check, group: str = "", design: bool = False) -> bool:
        self.rows.append(
            Row(check.name, group, check.value, check.limit, check.passed, check.clause, design)
        )
        return bool(check.passed)

    def need(self, parameter: str, count: int, needed: int, clause: str, group: str = "") -> bool:
        enough = self.judge(
            Check.at_least(parameter, count, needed, self.clause(clause)), group, design=True
        )
        if not enough:
            self.todo.append(
                _SHORT.format(
                    what=name_of(parameter),
                    group=_of(group),
                    count=count,
                    clause=clause,
                    needed=needed,
                )
            )
        return enough

    def cannot(self, parameter: str, why: Text, clause: str, group: str = "") -> None:
        self.rows.append(Row(parameter, group, None, "", None, self.clause(clause)))
        self.todo.append(_CANNOT.format(what=name_of(parameter), group=_of(group), why=why))

    @contextmanager
    def attempting(self, parameter: str, clause: str, group: str = "") -> Iterator[None]:
        """A statistic that the data cannot carry is recorded as not made."""
        try:
            yield
        except (StatisticError, FitError) as error:
            self.cannot(
                parameter,
                error.why if isinstance(error, StatisticError) else _NO_CURVE,
                clause,
                group,
            )

    def final(self, parameter: str) -> float | None:
        """The figure that stands for the whole experiment, unless it failed."""
        rows = (row for row in self.rows if row.parameter == parameter and not row.group)
        return next((row.value for row in rows if row.passed is not False), None)


def _of(group: str) -> str:
    return f" ({group})" if group else ""


def worst(outcomes: Sequence[Outcome]) -> Outcome:
    return (
        "failed"
        if "failed" in outcomes
        else "incomplete"
        if "incomplete" in outcomes or not outcomes
        else "passed"
    )
