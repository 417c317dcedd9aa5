"""What each results folder holds, and which of several results of one batch counts."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.manifest import SEAL
from pipeline.messages import as_message, as_text, message
from pipeline.store.folder import HISTORY
from pipeline.text import Text
from pipeline.trends.folders import TABLES, Folder
from pipeline.trends.stored import StoredBatch, fingerprint


@dataclass(slots=True)
class Entry:
    """A results folder, as far as is needed to place it among the others.

    `runs` has a fingerprint of each injection's data, and `stamps` one of its name and time, where
    all have a time. In both, the first `cases` are of case samples. `panel` names the analytes,
    and `sheet` stands for where the sheet was. Times are ISO text. Of several results of one batch,
    that with the highest `rank` counts. Results from `before_instruments` were written by a release
    that recorded none.
    """

    name: str
    state: str
    problem: Text | None = None
    seal: str = ""
    acquired: str = ""
    ended: str = ""
    first_processed: str = ""
    rank: list[str | int] = field(default_factory=list)
    panel: str = ""
    sheet: int = 0
    imported: bool = False
    before_instruments: bool = False
    cases: int = 0
    runs: list[int] = field(default_factory=list)
    stamps: list[int] = field(default_factory=list)

    @property
    def anchors(self) -> list[int]:
        """The few fingerprints by which other results of the batch are looked for."""
        count = min(max(self.cases, 1), 3)
        return self.runs[:count] + self.stamps[:count]

    @property
    def identity(self) -> tuple[object, ...]:
        """What tells the batch from others, whatever its folder and however it was processed."""
        if self.imported:
            return self.acquired, *sorted(self.stamps or self.runs)
        return tuple(sorted(self.runs))


@dataclass(frozen=True, slots=True)
class Counted:
    """A batch. `time` places it on the charts: when it was acquired, else first processed."""

    entry: Entry
    time: str


@dataclass(frozen=True, slots=True)
class Selection:
    """`batches` are in order of time. The others say, by folder, why it does not count."""

    batches: list[Counted]
    replaced: dict[str, str]
    unusable: dict[str, str]


def catalogue(folders: Sequence[Folder], known: Mapping[str, Entry]) -> dict[str, Entry]:
    """Only folders that have changed are read. One that is being written keeps its entry."""
    entries = {}
    for folder in folders:
        old = known.get(folder.name)
        holds = old and (old.state == folder.state if folder.state else not old.problem)
        entries[folder.name] = old if old and holds else _entry(folder)
    return entries


def _entry(folder: Folder) -> Entry:
    entry = Entry(folder.name, folder.state)
    try:
        if folder.problem:
            raise InputError(folder.problem)
        batch = StoredBatch(folder)
        _describe(batch, entry)
        for table in TABLES:
            batch.content(table)
    except InputError as error:
        entry.problem = as_text(str(error))
    except OSError as error:
        entry.state = ""  # so that it is tried again
        entry.problem = as_text(message("it cannot be read: {error}. Try again.", error=error))
    return entry


def _describe(batch: StoredBatch, entry: Entry) -> None:
    manifest = batch.manifest
    is_case = {row["file"]: row["type"] == "sample" for row in manifest["sequence"]}
    files = sorted(batch.runs, key=is_case.__getitem__, reverse=True)
    entry.seal, entry.imported = manifest[SEAL], bool(batch.peak_table)
    entry.cases = sum(is_case[file] for file in files)
    entry.runs = [batch.runs[file] for file in files] or [fingerprint(entry.seal)]
    entry.stamps = [batch.stamps[file] for file in files if batch.stamps]
    entry.before_instruments = "instrument" not in manifest["sequence"][0]
    if times := sorted(filter(None, batch.times)):
        entry.acquired, entry.ended = times[0].isoformat(), times[-1].isoformat()
    entry.panel = "\n".join(analyte["name"] for analyte in manifest["method"]["analytes"])
    sheet = (item["path"] for item in manifest["inputs"] if item["role"] == "sequence")
    entry.sheet = fingerprint(manifest["batch_folder"], *sheet)
    entry.first_processed = _first_processed(batch)
    in_place = Path(manifest["results_folder"]) == batch.path
    written = (batch.path / "results.csv").stat().st_mtime_ns if in_place else 0
    standing = len(manifest.get("reopened", ())), batch.signatures
    entry.rank = [*standing, manifest["created"], manifest["review"]["entries"], written]


def _first_processed(batch: StoredBatch) -> str:
    """A review writes the results again, and must not move the batch on a chart."""
    stamps = (re.search(r"\d{8}T\d{6}Z", path.name) for path in batch.path.glob(f"{HISTORY}/*"))
    times = [datetime.fromisoformat(stamp[0]) for stamp in stamps if stamp]
    return min([batch.processed, *times]).replace(tzinfo=None).isoformat()


def select(entries: Iterable[Entry]) -> Selection:
    """Each batch once. Damaged results still replace earlier ones, whose verdicts may be outdated."""
    entries = list(entries)
    unusable = {entry.name: as_message(entry.problem) for entry in entries if entry.problem}
    ranked = sorted((entry for entry in entries if entry.runs), key=_precedence, reverse=True)
    anchors = {entry.name: entry.anchors for entry in ranked}
    every_anchor = set[int]().union(*anchors.values())
    holders, replaced = defaultdict[int, list[Entry]](list), dict[str, str]()
    kept = dict[str, Counted]()
    for entry in ranked:
        rivals = (rival for anchor in anchors[entry.name] for rival in holders[anchor])
        when = entry.acquired or entry.first_processed
        if later := next((rival for rival in rivals if _replaces(rival, entry)), None):
            replaced[entry.name] = later.name
            if not later.acquired:
                kept[later.name] = Counted(later, min(when, kept[later.name].time))
            continue
        kept[entry.name] = Counted(entry, when)
        for anchor in every_anchor.intersection(entry.runs + entry.stamps):
            holders[anchor].append(entry)
    batches = [counted for counted in kept.values() if not counted.entry.problem]
    at_once = Counter(counted.time for counted in batches)
    batches.sort(key=lambda b: (b.time, _natural(b.entry.name) if at_once[b.time] > 1 else ""))
    return Selection(batches, replaced, unusable)


def _precedence(entry: Entry) -> tuple[object, ...]:
    """Signed results come before drafts, unless those were reopened from them; then the latest.

    Of copies, an intact one counts, then the one where it was written, then the shortest name.
    """
    return (*entry.rank[:-1], not entry.problem, entry.rank[-1], -len(entry.name), entry.name)


def _replaces(later: Entry, earlier: Entry) -> bool:
    """Whether both are results of one batch. From another sheet, the later must hold every case.

    Batches that only share their calibrators, or evaluate other analytes in the same runs, are two.
    """
    if later.acquired and earlier.acquired:
        first, second = sorted((later, earlier), key=lambda entry: entry.acquired)
        if first.ended[:10] < second.acquired[:10]:
            return False
    if set(later.panel.split("\n")).isdisjoint(earlier.panel.split("\n")):
        return False

    def covers(ours: list[int], theirs: list[int]) -> bool:
        held, cases = set(ours), set(theirs[: earlier.cases])
        if later.sheet == earlier.sheet and held & cases:  # the sheet was corrected
            return True
        return bool(ours and theirs) and held >= cases and (held >= {*theirs} or held <= {*theirs})

    # A table that was exported again has other bytes; only its names and times are the same.
    by_stamps = later.imported or earlier.imported
    return covers(later.runs, earlier.runs) or (by_stamps and covers(later.stamps, earlier.stamps))


def _natural(name: str) -> str:
    """`b9` comes before `b10`."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
