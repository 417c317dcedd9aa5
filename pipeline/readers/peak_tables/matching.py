"""Match an export's injections, compounds and ions with those of a batch."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, suggest
from pipeline.files.decode import fold
from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection, stem
from pipeline.inputs.ions import Ion, parse_ion
from pipeline.inputs.method import Compound, Method
from pipeline.messages import message
from pipeline.peak_table import Peak, PeakTable
from pipeline.readers.peak_tables.entries import Entry, Place
from pipeline.readers.peak_tables.registry import read_export
from pipeline.readers.runs.channels import MZ_TOLERANCE

_STANDARD_MARK = re.compile(r" *[(\[](?:ISTD|IS)[)\]]$", re.IGNORECASE)
_COMPONENT = re.compile(
    r"(.+?)[ _.-]+(?:(\d)|(quan\w*|定量)|(?:qual[a-z]*|定性)[ _]?(\d?))", re.IGNORECASE
)
_ACCURATE_TOLERANCE = 0.01
Identity = tuple[str, str, str, int]


def import_peaks(path: Path, batch: Batch, needs_ion: bool = True) -> PeakTable:
    """The peak table of a batch from an export. What the method does not name is left out."""
    export = read_export(path, batch.method.peak_table, needs_ion)
    injections = _Injections(export.entries)
    matchers = {id(m): _Compounds(m) for m in (batch.method, batch.method.assay_method)}
    peaks, absent = list[Peak](), list[str]()
    for row in batch.injections:
        entries = injections.entries_of(row)
        absent += [] if entries else [row.file]
        peaks += matchers[id(batch.method_for(row))].peaks(entries, row.file)
    if len(absent) == len(batch.injections):
        cure = suggest(absent[0], list(dict.fromkeys(entry.file for entry in export.entries))[:200])
        cure = cure if len(cure) < 300 else message("Name the runs in the table as the sheet does.")
        raise InputError(
            message(
                '{file}: it has none of the sheet\'s injections, such as "{absent}". {cure}',
                file=path.name,
                absent=absent[0],
                cure=cure,
            )
        )
    names = ", ".join(list(dict.fromkeys(entry.analyte for entry in export.entries))[:10])
    cure = message(
        "The table has {names}. Use its names, or map them under peak_table.analytes in the method.",
        names=names,
    )
    if not peaks:
        raise InputError(
            message(
                "{file}: none of its compounds and ions is in the method. {cure}",
                file=path.name,
                cure=cure,
            )
        )
    found = {peak.analyte for peak in peaks}
    warnings = [
        message('{file} has no rows for the injection "{run}".', file=path.name, run=file)
        for file in absent
    ]
    warnings += [
        message(
            '{file} has no rows for "{compound}". {cure}',
            file=path.name,
            compound=c.name,
            cure=cure,
        )
        for c in batch.method.compounds
        if c.name not in found
    ]
    return PeakTable(tuple(peaks), export.format, warnings=(*export.warnings, *warnings))


class _Injections:
    """An export names an injection by data file or by sample name, and either may repeat."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries: dict[Identity, list[Entry]] = defaultdict(list)
        seen, last = Counter[tuple[object, ...]](), dict[tuple[object, ...], Place]()
        for entry in entries:
            file, sample = entry.file.casefold(), entry.sample.casefold()
            key = (
                file,
                sample,
                entry.index,
                entry.analyte,
                entry.ion,
                entry.order,
                entry.role,
            )
            # One row may hold a shared internal standard several times; that is no new injection.
            seen[key] += last.get(key) != entry.place
            last[key] = entry.place
            self._entries[file, sample, entry.index, seen[key]].append(entry)
        self._lookups: list[dict[str, list[Identity]]] = [defaultdict(list) for _ in range(5)]
        self._claimed: dict[Identity, str] = {}
        count = Counter[str]()
        for identity in self._entries:
            file, sample, index, _ = identity
            keys = (
                file,
                fold(stem(file)),
                fold(stem(sample)),
                fold(f"{stem(file)}#{index}") if index else "",
            )
            for lookup, key_ in zip(self._lookups, keys, strict=False):
                lookup[key_].append(identity)
            if fold(sample) != keys[2]:  # as `batch.wiff#24/007` names it
                self._lookups[2][fold(sample)].append(identity)
            for plain in {keys[1], keys[2]} - {""}:
                count[plain] += 1
                self._lookups[4][f"{plain}#{count[plain]}"].append(identity)

    def entries_of(self, row: Injection) -> list[Entry]:
        plain, numbered = fold(stem(row.file)), fold(re.sub(r"(?i)\.\w+(?=#\d+$)", "", row.file))
        keys = (row.file.casefold(), plain, plain, numbered, numbered)
        found = next(
            (
                lookup[key]
                for lookup, key in zip(self._lookups, keys, strict=True)
                if key and key in lookup
            ),
            [],
        )
        if len(found) > 1:
            first, second = (self._entries[identity][0] for identity in found[:2])
            raise InputError(
                message(
                    '{file}, row {row}: "{run}" has "{analyte}" here, and in or near row {other}. '
                    "If these are two "
                    'injections, call them "{run}#1" and "{run}#2" in the sheet. If they are two ions, '
                    "export the transitions too. Otherwise remove one.",
                    file=second.place.file,
                    row=second.place.row,
                    run=row.file,
                    analyte=second.analyte,
                    other=first.place.row,
                )
            )
        if found and (other := self._claimed.setdefault(found[0], row.file)) != row.file:
            place = self._entries[found[0]][0].place
            raise InputError(
                message(
                    '{file}, row {row}: this injection could be "{other}" or "{run}" of the sheet. Name the runs '
                    "in the table as the sheet does.",
                    file=place.file,
                    row=place.row,
                    other=other,
                    run=row.file,
                )
            )
        if found:
            self._check_namesakes(found[0])
        return self._entries[found[0]] if found else []

    def _check_namesakes(self, identity: Identity) -> None:
        """Injections of one name are told apart by counting, which a deleted row would upset."""
        if (*identity[:3], 2) not in self._entries:
            return
        namesakes = [rows for key, rows in self._entries.items() if key[:3] == identity[:3]]
        if len({frozenset((e.analyte, e.ion, e.order) for e in rows) for rows in namesakes}) > 1:
            raise InputError(
                message(
                    '{file}, row {row}: several injections are called "{name}", and some lack rows that others '
                    "have, so it is not certain which row is whose. Export the whole table again.",
                    file=namesakes[-1][0].place.file,
                    row=namesakes[-1][0].place.row,
                    name=namesakes[0][0].file,
                )
            )


class _Compounds:
    def __init__(self, method: Method) -> None:
        self._method = method
        self._by_name = {
            fold(name): c for c in method.compounds for name in (c.name_zh or c.name, c.name)
        }
        for ours, theirs in method.peak_table.analytes.items():
            if fold(ours) in self._by_name:
                self._by_name[fold(theirs)] = self._by_name[fold(ours)]
        accurate = method.detection == "hrms"
        self._tolerance = method.acquisition.mz_tolerance or (
            _ACCURATE_TOLERANCE if accurate else MZ_TOLERANCE
        )
        self._known: dict[tuple[object, ...], tuple[Compound, Ion] | None] = {}

    def peaks(self, entries: Sequence[Entry], file: str) -> Iterator[Peak]:
        own: dict[tuple[str, str], Entry] = {}
        borrowed: dict[tuple[str, str], Entry] = {}
        for entry in entries:
            key = (entry.analyte, entry.group, entry.ion, entry.order, entry.role)
            if key not in self._known:
                self._known[key] = self._resolve(entry)
            if match := self._known[key]:
                place = (match[0].name, match[1].label)
                first = (own if entry.role == "own" else borrowed).setdefault(place, entry)
                if entry.role == "own" and first.values != entry.values:
                    raise InputError(
                        message(
                            '{file}, row {row}: this and row {other} are both {ion} of "{compound}" in '
                            '"{run}". Remove one, '
                            "or export the transitions so that they can be told apart.",
                            file=entry.place.file,
                            row=entry.place.row,
                            other=first.place.row,
                            ion=place[1],
                            compound=place[0],
                            run=file,
                        )
                    )
        for compound in self._method.compounds:
            for ion in compound.traces:
                if found := own.get((compound.name, ion.label)) or borrowed.get(
                    (compound.name, ion.label)
                ):
                    values: dict[str, Any] = found.values | {
                        "area": max(found.values.get("area") or 0, 0) or None
                    }
                    yield Peak(file, compound.name, ion.label, flags=found.flags, **values)

    def _resolve(self, entry: Entry) -> tuple[Compound, Ion] | None:
        compound, order = self._named(entry)
        standard = self._by_name.get(fold(getattr(compound, "internal_standard", None) or ""))
        if entry.role == "standard":
            return (standard, standard.traces[0]) if standard else None
        written = _ion_or_none(entry.ion) or (None if compound else _ion_or_none(entry.analyte))
        if compound and self._method.detection == "signal":
            return None if order else (compound, compound.traces[0])
        if written is None:
            return (
                (compound, compound.traces[order])
                if compound and order < len(compound.traces)
                else None
            )
        # Skyline gives a labelled standard its analyte's name; Sciex may name a component by its ions.
        among = [compound, *([standard] if standard else [])] if compound else []
        among = among or (list(self._method.compounds) if _ion_or_none(entry.analyte) else [])
        errors = sorted(
            (
                (self._error(written, ion), c is not compound, c.name, index)
                for c in among
                for index, ion in enumerate(c.traces)
            )
        )
        if (
            not errors
            or errors[0][0] > self._tolerance + 1e-9
            or (len(errors) > 1 and errors[0][:2] == errors[1][:2])
        ):
            return None
        best = next(c for c in among if c.name == errors[0][2])
        return best, best.traces[errors[0][3]]

    def _named(self, entry: Entry) -> tuple[Compound | None, int]:
        """By its name; else as `Morphine 2` or `Morphine_Qual`, which say which ion it is."""
        exact = self._by_name.get(fold(entry.analyte)) or self._by_name.get(
            fold(_STANDARD_MARK.sub("", entry.analyte))
        )
        part = _COMPONENT.fullmatch(entry.analyte)
        if exact or not part:
            return exact or self._by_name.get(fold(entry.group)), entry.order or 0
        order = max(int(part[2]) - 1, 0) if part[2] else 0 if part[3] else int(part[4] or 1)
        return self._by_name.get(fold(part[1])) or self._by_name.get(fold(entry.group)), order

    @staticmethod
    def _error(written: Ion, ion: Ion) -> float:
        if written.collision_energy and ion.collision_energy not in (
            None,
            written.collision_energy,
        ):
            return float("inf")
        precursor = (
            abs(written.precursor - (ion.precursor or ion.mz or 0)) if written.precursor else 0
        )
        return max(precursor, abs((written.mz or 0) - (ion.mz or 0)))


def _ion_or_none(text: str) -> Ion | None:
    try:
        return parse_ion(text.replace(",", "."))
    except ValueError:
        return None
