"""When each injection of a study's batches was made, and which are only copies of others."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import datetime, time

from pipeline.inputs.injection import Injection
from pipeline.validation import labels
from pipeline.validation.batches import StudyBatch


@dataclass(frozen=True, slots=True)
class Occasion:
    """`before` is the injection just before. `copy_of` names the batch that holds this run already."""

    day: str
    run: str
    before: Injection | None
    copy_of: str = ""


def occasions(batches: Sequence[StudyBatch]) -> dict[tuple[str, str], Occasion]:
    """By batch name and file. The same run is one injection, in whichever batches it stands."""
    found, runs = {}, dict[str, tuple[str, str]]()
    earlier: dict[str, set[Hashable]] = {}
    for batch in batches:
        rows, peaks = batch.outcome.batch.injections, _peaks(batch)
        # A peak table has no hash for each run, and a run that is converted again has a new one.
        figures = set(peaks.values())
        copied = (
            name for name, known in earlier.items() if 2 * len(known & figures) > len(figures)
        )
        original = next(copied, "")
        earlier[batch.name] = figures
        stamps = _stamps(rows)
        ordered = sorted(rows, key=lambda row: stamps[row.file]) if stamps else list(rows)
        days = _days(batch.name, rows, stamps)
        parts = {row.file: row.extra.get("run") or row.extra.get("day", "") for row in rows}
        several = len(set(parts.values()) - {""}) > 1
        for place, row in enumerate(ordered):
            own, content = (batch.name, row.file), batch.outcome.hashes.get(row.file)
            first = (
                runs.setdefault(f"{content}{row.file.partition('#')[2]}", own) if content else own
            )
            copy_of = "" if first == own else first[0]
            if original and (row.file not in peaks or peaks[row.file] in earlier[original]):
                copy_of = original
            same = (other for other in ordered[:place][::-1] if other.purpose == row.purpose)
            run = f"{batch.name} ({parts[row.file]})" if several else batch.name
            found[own] = Occasion(days[row.file], run, next(same, None), copy_of)
    return found


def _peaks(batch: StudyBatch) -> dict[str, Hashable]:
    """By file, the figures of its peaks; an injection with none has no entry."""
    figures = defaultdict(list)
    for peak in batch.outcome.table.peaks:
        if peak.area:
            figures[peak.file].append((peak.analyte, peak.ion, f"{peak.area:.6g}"))
    return {file: tuple(own) for file, own in figures.items()}


def _stamps(rows: Sequence[Injection]) -> dict[str, datetime]:
    """Runs that all began at one instant were stamped by a converter, and not by an instrument."""
    stamps = {row.file: row.acquired for row in rows if row.acquired}
    instants = set(stamps.values())
    if len(stamps) > 1 and len(instants) == 1 and instants.pop().time() != time():
        return {}
    latest = min(stamps.values(), default=None)
    # An injection that has no stamp keeps its place behind the row above it.
    return {row.file: (latest := stamps.get(row.file, latest)) for row in rows if latest}


def _days(name: str, rows: Sequence[Injection], stamps: dict[str, datetime]) -> dict[str, str]:
    """A batch, or a `day` of its sheet, has the date on which it began, if that is known."""
    read = labels.days(row.extra.get("day", "") for row in rows)
    by_day = defaultdict(list)
    for row in rows:
        by_day[labels.meaning(read[row.extra.get("day", "")], "day")].append(row)
    days: dict[str, str] = {}
    for own in by_day.values():
        began = min(stamps[row.file] for row in own).date().isoformat() if stamps else ""
        days |= dict.fromkeys((row.file for row in own), began or own[0].extra.get("day") or name)
    return days
