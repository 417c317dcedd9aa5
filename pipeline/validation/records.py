"""An experiment's data, whether it came from a table or from batches."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose
from statistics import fmean
from typing import Any, Literal, TypeVar

from pipeline.text import Text

Key = TypeVar("Key", bound=Hashable)
Measure = Literal["ratio", "area", "response"]
Group = tuple[tuple[str, str], ...]
"""A cell of a design, as pairs of column and value: level 30 on day 1."""

_ALIQUOT = "day run concentration dilution source set condition series cycle time sample aliquot"


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """One result. `concentration` is the nominal level, and `result` the one that was found.

    What was looked for and `not_detected` is a result of zero. A record with no result at all says
    why in `missing`. `measure` says what `response` is: a ratio to the internal standard, a plain
    area, or a response of which the table does not say. `percent_of_loq` is a blank's response in
    percent of the lowest calibrator's, and `after` the level of the injection just before it.
    `standard_added` is None where nobody said whether the internal standard was added.
    `injection` is the batch and file, for a record that comes from a batch.
    """

    place: Text
    analyte: str = ""
    run: str = ""
    day: str = ""
    matrix: str = ""
    source: str = ""
    added: str = ""
    set: str = ""
    condition: str = ""
    cycle: str = ""
    series: str = ""
    time: str = ""
    lot: str = ""
    genotype: str = ""
    kind: str = ""
    sample: str = ""
    aliquot: str = ""
    identified: bool | None = None
    standard_added: bool | None = None
    concentration: float = 0.0
    after: float | None = None
    response: float | None = None
    measure: Measure = "response"
    area: float | None = None
    is_area: float | None = None
    result: float | None = None
    percent_of_loq: float | None = None
    sn: float | None = None
    dilution: float | None = None
    positives: float | None = None
    total: float | None = None
    mean: float | None = None
    sd: float | None = None
    cv: float | None = None
    n: float | None = None
    not_detected: bool = False
    missing: Text | None = None
    excluded: str = ""
    injection: tuple[str, str] | None = None

    @property
    def occasion(self) -> str:
        """The batch or day that it was measured in."""
        return self.run or self.day

    @property
    def level(self) -> float | None:
        """The nominal level, if there is one."""
        return self.concentration or None

    @property
    def specimen(self) -> str:
        """Which sample it is: by its name, else by its level, else by the mean that stands for it."""
        return self.sample or (f"{level:.10g}" if (level := self.level or self.mean) else "")

    @property
    def results(self) -> int:
        """How many results it stands for: a row of counts, or of a mean and SD, stands for many."""
        if self.total is not None:
            return int(self.total)
        return int(self.n or 0) if self.result is None and self.mean is not None else 1


Data = Mapping[str, Sequence[Record]]
"""Records by experiment."""


def grouped(records: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return dict(groups)


def at(**labels: str | float | None) -> Group:
    """A cell by its labels. An empty label is left out.

    >>> at(concentration=30.0, day="1", source="")
    (('concentration', '30'), ('day', '1'))
    """
    return tuple(
        (name, value if isinstance(value, str) else f"{value:.10g}")
        for name, value in labels.items()
        if value not in ("", None)
    )


def cells(records: Iterable[Record], *columns: str) -> dict[Group, list[Record]]:
    """The records by their values in `columns`."""
    return grouped(records, lambda record: at(**{name: getattr(record, name) for name in columns}))


def by_level(records: Iterable[Record]) -> dict[float, list[Record]]:
    return dict(sorted(grouped(records, lambda record: record.concentration).items()))


def at_level(level: float | None, records: Iterable[Record]) -> list[Record]:
    return [record for record in records if level and isclose(record.concentration, level)]


def in_order(records: Iterable[Record]) -> list[Record]:
    """By level, and otherwise as they came."""
    return sorted(records, key=lambda record: record.concentration)


def distinct(records: Iterable[Record], name: str) -> int:
    """How many different values a column has; an empty cell is none."""
    return len({getattr(record, name) for record in records} - {""})


def column(records: Iterable[Record], name: str) -> list[float]:
    return [value for record in records if (value := getattr(record, name)) is not None]


def one_per_aliquot(records: Sequence[Record]) -> list[Record]:
    """Repeat injections of one aliquot are one result, their mean."""

    def aliquot(record: Record) -> Hashable:
        named = tuple(getattr(record, name) for name in _ALIQUOT.split())
        return named if record.aliquot else id(record)

    merged = []
    for repeats in grouped(records, aliquot).values():
        means: dict[str, Any] = {
            name: fmean(values)
            for name in ("response", "area", "is_area", "result")
            if (values := column(repeats, name))
        }
        lost = any(record.not_detected for record in repeats)
        merged.append(replace(repeats[0], **means, not_detected=lost))
    return merged
