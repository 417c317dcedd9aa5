"""The two kinds of design requirement. Each is stated once: it writes the plan and checks the study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pipeline.checks import at_least, at_most
from pipeline.validation.records import Group, Record, cells, grouped

Span = tuple[float, float]
"""A range of levels, from its lowest to its highest."""
PlanRow = dict[str, object]


@dataclass(frozen=True, slots=True)
class Count:
    """At least `least` different values `of` a column, or results if none is named, in every cell.

    `per` names the columns that make a cell. Only records `where` a condition holds are counted,
    and only values whose records are `holding` another count. No more than `daily` results of one
    day count. `ours` marks a figure that is our reading, and is not printed in the clause.
    """

    name: str
    clause: str
    least: int
    of: str = ""
    per: tuple[str, ...] = ()
    where: Callable[[Record], bool] = lambda _: True
    holding: "Count | None" = None
    daily: int = 0
    ours: bool = False

    @property
    def each(self) -> range:
        """For a plan: 1, 2, … `least`."""
        return range(1, self.least + 1)

    def found(
        self, records: Sequence[Record], stated: Mapping[str, int | None]
    ) -> dict[Group, int]:
        """The count in every cell. `stated` says how many values a column has that the data lack."""
        counted = [record for record in records if self.where(record)]
        unlabelled = {
            name: size
            for name, size in stated.items()
            if size and not any(getattr(record, name) for record in counted)
        }
        found = {cell: self._in(own, unlabelled) for cell, own in cells(counted, *self.per).items()}
        # A lot or batch of which nothing counts is a cell too.
        seen = cells(counted, *self.per[:1])
        found |= {cell: 0 for cell in cells(records, *self.per[:1]) if cell not in seen}
        return found or {(): 0}

    def met(self, records: Sequence[Record]) -> bool:
        return min(self.found(records, {}).values()) >= self.least

    def _in(self, cell: Sequence[Record], unlabelled: Mapping[str, int]) -> int:
        results = sum(record.results for record in cell)
        if self.of in unlabelled:
            return min(unlabelled[self.of], results)
        if self.of:
            values = grouped(cell, lambda record: getattr(record, self.of))
            values.pop("", None)
            return sum(not self.holding or self.holding.met(own) for own in values.values())
        for name in self.per:
            results //= unlabelled.get(name, 1)
        if not self.daily:
            return results
        if "day" in unlabelled:
            return min(results, self.daily * unlabelled["day"])
        days = grouped(cell, lambda record: record.day).values()
        return sum(min(sum(record.results for record in day), self.daily) for day in days)


@dataclass(frozen=True, slots=True)
class Level:
    """A level that must be there. Given the range's ends, `window` is where it may lie, both ends
    included, and `aim` is where a plan puts it. The standards give words; the windows are ours."""

    name: str
    clause: str
    window: Callable[[float, float], Span]
    aim: Callable[[float, float], float]

    def holds(self, level: float, span: Span) -> bool:
        low, high = self.window(*span)
        return at_least(level, low) and at_most(level, high)

    def planned(self, span: Span) -> float:
        """The aim, in round figures if those lie in the window."""
        aim = self.aim(*span)
        return rounded(aim) if self.holds(rounded(aim), span) else aim


def rounded(level: float) -> float:
    return float(f"{level:.2g}")
