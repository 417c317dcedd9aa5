"""An experiment's data, whether it came from a table or from batches."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """One result. `concentration` is the nominal level, and `result` the one that was found.

    `percent_of_loq` is a blank's response in percent of the lowest calibrator's.
    """

    place: str
    analyte: str = ""
    run: str = ""
    day: str = ""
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
    identified: bool | None = None
    concentration: float = 0.0
    response: float | None = None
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

    @property
    def occasion(self) -> str:
        """The batch or day that it was measured in."""
        return self.run or self.day


def grouped(records: Iterable[Record], key: Callable[[Record], Key]) -> dict[Key, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return dict(groups)


def by_level(records: Iterable[Record]) -> dict[float, list[Record]]:
    return dict(sorted(grouped(records, lambda record: record.concentration).items()))


def distinct(records: Iterable[Record], column: str) -> int:
    """How many different values a text column has; an empty cell is none."""
    return len({getattr(record, column) for record in records} - {""})


def column(records: Iterable[Record], name: str) -> list[float]:
    return [value for record in records if (value := getattr(record, name)) is not None]
