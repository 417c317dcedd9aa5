"""The peak table, which stands between signals and standards."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from pandas import DataFrame

from pipeline.text import Text

OWN_TABLE = "toxpeak peak table"
"""What `imported_from` says of a table in our own format."""
MAPPED_TABLE = Text("another program", "其他软件")
"""What it says, in English, of a table that was read by the method's mapping of columns."""

TEXT_COLUMNS = ("file", "analyte", "ion", "sn_definition", "raw_signals")


# Not frozen, which would make each of a million rows five times as slow to build.
@dataclass(slots=True)
class Peak:
    """One ion of one compound in one injection.

    With no `area` the ion was looked for and no peak was found; an ion that was not acquired has
    no row at all. Area is baseline-subtracted intensity × seconds. The baseline is the straight
    line from `baseline_start` at `start_min` to `baseline_end` at `end_min`. `mz` is the measured
    accurate mass. `expected_*` say where the injection's alignment puts the compound, how far it
    can be off that (None if nothing shows the drift), and its usual width. `raw_signals` lists
    what a second look at the trace found, as `write_signals` spells it; the rules weigh that before
    they say "not detected". With no peak, `nearby_*` repeat the largest unknown one of them.
    """

    file: str
    analyte: str
    ion: str
    rt_min: float | None = None
    start_min: float | None = None
    end_min: float | None = None
    area: float | None = None
    height: float | None = None
    sn: float | None = None
    flags: tuple[str, ...] = ()
    sn_definition: str = ""
    noise: float | None = None
    noise_start_min: float | None = None
    noise_end_min: float | None = None
    baseline_start: float | None = None
    baseline_end: float | None = None
    width_s: float | None = None
    tailing: float | None = None
    resolution: float | None = None
    points: int | None = None
    mz: float | None = None
    nearby_rt_min: float | None = None
    nearby_area: float | None = None
    expected_rt_min: float | None = None
    expected_sd_min: float | None = None
    expected_width_s: float | None = None
    raw_signals: str = ""

    def __reduce__(self) -> tuple[Any, ...]:
        return Peak, peak_values(self)


peak_values = attrgetter(*[column.name for column in fields(Peak)])


class RawSignal(NamedTuple):
    """A rise of the raw trace. It is a `neighbour` if the references show one there."""

    time: float
    area: float
    neighbour: bool


def write_signals(signals: Iterable[RawSignal]) -> str:
    """An empty text is kept for a trace that was not looked at again.

    >>> write_signals([RawSignal(5.12, 340, False), RawSignal(5.3, 12500, True)])
    '340 at 5.1200 / 1.25e+04 at 5.3000 neighbour'
    """
    words = (f"{s.area:.3g} at {s.time:.4f}{' neighbour' * s.neighbour}" for s in signals)
    return " / ".join(words) or "none"


def read_signals(text: str) -> list[RawSignal]:
    """Raises ValueError for what `write_signals` did not write."""
    parts = [part.split() for part in text.split("/")] if text not in ("", "none") else []
    return [RawSignal(float(time), float(area), bool(rest)) for area, _, time, *rest in parts]


def by_compound(peaks: Iterable[Peak]) -> defaultdict[str, list[Peak]]:
    groups = defaultdict(list)
    for peak in peaks:
        groups[peak.analyte].append(peak)
    return groups


@dataclass(frozen=True, slots=True)
class PeakTable:
    """A batch's peaks, in sequence and method order, quantifier first.

    `imported_from` names the program whose table this is, and is empty when we integrated the runs.
    `unreadable` says, by file, why an injection has no rows. `warnings` are for the user.
    """

    peaks: tuple[Peak, ...]
    imported_from: str = ""
    unreadable: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def to_frame(self) -> "DataFrame":
        """One row a peak, with the columns of `peaks.csv`. The other fields go in its `attrs`."""
        from pipeline.peak_frame import to_frame

        return to_frame(self, Peak)

    @classmethod
    def from_frame(cls, frame: "DataFrame") -> "PeakTable":
        """The reverse of `to_frame`. It needs `file`, `analyte`, `ion`, `rt_min` and `area`."""
        from pipeline.peak_frame import from_frame

        return from_frame(frame, cls, Peak, OWN_TABLE)
