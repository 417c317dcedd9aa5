"""What an experiment finds: rows of the summary, what is still to be measured, advice and plots."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from pipeline.checks import Check, Clause
from pipeline.quantitative.regression import FitError
from pipeline.text import Text
from pipeline.validation.design import Count, Level, Span
from pipeline.validation.records import Group, Record, by_level, cells, column
from pipeline.validation.statistics.values import StatisticError
from pipeline.validation.words import in_brackets, in_words, listed, name_of, number

Outcome = Literal["passed", "failed", "incomplete"]
_SHORT = Text(
    "{what}: {counts}, where {clause} asks for {needed}.",
    "{what}：现有 {counts}，{clause} 要求 {needed}。",
)
_COUNT = Text("{count}{group}", "{count}{group}")
_NO_LEVEL = Text(
    "{what}{group}: {clause} asks for one at {window}, and the levels are {levels}.",
    "{what}{group}：{clause} 要求其位于 {window}，现有浓度为 {levels}。",
)
_UNMET = Text(
    "{what}{group}: {value}, limit {limit} ({clause}). {cure}",
    "{what}{group}：{value}，限值 {limit}（{clause}）。{cure}",
)
_CANNOT = Text("{what}{group}: {why}", "{what}{group}：{why}")
_NO_CURVE = Text(
    "There are too few levels, or no change in response, to fit a curve.",
    "浓度点过少或响应无变化，无法拟合曲线。",
)
_COPY = Text(
    "The results of {copy} are those of {original}, figure for figure. Enter what was measured there.",
    "{copy} 的结果与 {original} 逐一相同，请填写实际测得的数据。",
)
_BEYOND_CHANCE = 5  # so many different figures do not recur by chance


@dataclass(frozen=True, slots=True)
class Row:
    """A figure, judged if it has a limit. A `design` row that fails leaves the study incomplete."""

    parameter: str
    group: Group
    value: float | None
    limit: str
    passed: bool | None
    clause: Clause
    design: bool = False
    text: str = ""

    def stated(self, unit: str = "", cure: Text | str = "") -> Text:
        """The figure beside its limit, in one line."""
        line = _UNMET.format(
            what=name_of(self.parameter),
            group=in_brackets(self.group, unit),
            value=number(self.value, self.parameter, self.limit),
            limit=self.limit,
            clause=self.clause.number,
            cure=cure,
        )
        return Text(line.en.strip(), line.zh)


@dataclass(frozen=True, slots=True)
class Series:
    label: Group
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


@dataclass(frozen=True, slots=True)
class Listing:
    """Individual results for the report: the values of one column, cell by cell."""

    column: str
    cells: Mapping[Group, Sequence[Record]]


@dataclass(slots=True)
class Findings:
    """Of one experiment on one analyte.

    `conditions` limit the method's use or say what was not shown, on the report's first page.
    `shown` names the injections whose chromatograms the report draws, by a key of `words`.
    """

    experiment: str
    standard: str
    rows: list[Row] = field(default_factory=list)
    todo: list[Text] = field(default_factory=list)
    advice: list[Text] = field(default_factory=list)
    conditions: list[Text] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    shown: dict[str, Record] = field(default_factory=dict)

    @property
    def failures(self) -> list[Row]:
        return [row for row in self.rows if row.passed is False and not row.design]

    @property
    def outcome(self) -> Outcome:
        if self.failures:
            return "failed"
        return "incomplete" if self.todo or not self.rows else "passed"

    def clause(self, number: str, ours: bool = False) -> Clause:
        return Clause(self.standard, number, ours)

    def figure(
        self,
        parameter: str,
        value: float | None,
        clause: str,
        group: Group = (),
        passed: bool | None = None,
    ) -> None:
        self.rows.append(Row(parameter, group, value, "", passed, self.clause(clause)))

    def choice(self, parameter: str, text: str, clause: str) -> None:
        self.rows.append(Row(parameter, (), None, "", None, self.clause(clause), text=text))

    def judge(self, check: Check, group: Group = (), design: bool = False) -> bool:
        self.rows.append(
            Row(check.name, group, check.value, check.limit, check.passed, check.clause, design)
        )
        return bool(check.passed)

    def expect(self, check: Check, cure: Text, group: Group = ()) -> bool:
        """A condition of the design: where it is not met, there is more to do."""
        if not self.judge(check, group, design=True):
            self.todo.append(self.rows[-1].stated(cure=cure))
        return bool(check.passed)

    def require(
        self,
        counts: Sequence[Count],
        records: Sequence[Record],
        group: Group = (),
        stated: Mapping[str, int | None] | None = None,
    ) -> bool:
        """Each count's row gives its smallest cell. `stated` is as for `Count.found`."""
        before = len(self.todo)
        for count in counts:
            found = count.found(records, stated or {})
            clause = self.clause(count.clause, count.ours)
            fewest = Check.at_least(count.name, min(found.values()), count.least, clause)
            if not self.judge(fewest, group, design=True):
                short = [
                    _COUNT.format(count=n, group=in_brackets((*group, *cell)))
                    for cell, n in found.items()
                    if n < count.least
                ]
                self.todo.append(
                    _SHORT.format(
                        what=name_of(count.name),
                        counts=listed(short),
                        clause=count.clause,
                        needed=count.least,
                    )
                )
        return len(self.todo) == before

    def require_levels(
        self, wanted: Sequence[Level], records: Sequence[Record], span: Span, group: Group = ()
    ) -> None:
        levels = list(by_level(records))
        for level in wanted:
            there = min((each for each in levels if level.holds(each, span)), default=None)
            low, high = level.window(*span)
            window = "–".join(dict.fromkeys((f"{low:.4g}", f"{high:.4g}")))
            clause = self.clause(level.clause, ours=low != high)
            if not self.judge(Check(level.name, clause, there, window, bool(there)), group, True):
                self.todo.append(
                    _NO_LEVEL.format(
                        what=name_of(level.name),
                        group=in_brackets(group),
                        clause=level.clause,
                        window=window,
                        levels=", ".join(f"{each:g}" for each in levels) or "–",
                    )
                )

    def refuse_copies(self, name: str, records: Sequence[Record], by: str) -> None:
        """A day, batch or lot that was pasted from another is no further one."""
        first: dict[tuple[float, ...], Group] = {}
        for group, own in cells(records, by).items():
            figures = tuple(sorted(column(own, name)))
            original = first.setdefault(figures, group)
            if original != group and len(set(figures)) >= _BEYOND_CHANCE:
                self.todo.append(_COPY.format(copy=in_words(group), original=in_words(original)))

    def cannot(self, parameter: str, why: Text, clause: str, group: Group = ()) -> None:
        self.rows.append(Row(parameter, group, None, "", None, self.clause(clause)))
        self.todo.append(_CANNOT.format(what=name_of(parameter), group=in_brackets(group), why=why))

    @contextmanager
    def attempting(self, parameter: str, clause: str, group: Group = ()) -> Iterator[None]:
        """A statistic that the data cannot carry is recorded as not made."""
        try:
            yield
        except (StatisticError, FitError) as error:
            why = error.why if isinstance(error, StatisticError) else _NO_CURVE
            self.cannot(parameter, why, clause, group)

    def list_results(self, name: str, records: Sequence[Record], *by: str) -> None:
        if given := [record for record in records if getattr(record, name) is not None]:
            self.listings.append(Listing(name, cells(given, *by)))

    def final(self, parameter: str) -> float | None:
        """The figure that stands for the whole experiment, unless it failed."""
        rows = (row for row in self.rows if row.parameter == parameter and not row.group)
        return next((row.value for row in rows if row.passed is not False), None)


def worst(outcomes: Sequence[Outcome]) -> Outcome:
    if "failed" in outcomes:
        return "failed"
    return "incomplete" if "incomplete" in outcomes or not outcomes else "passed"


def outcome_of(findings: Sequence[Findings]) -> Outcome:
    return worst([found.outcome for found in findings])
