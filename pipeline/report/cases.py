"""Which samples make one case, what its files are called, and what it may not say of the others."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pipeline.files.hashing import of_text
from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection, stem

CASES = "cases"
"""The folder of the case reports."""

_WINDOWS_DEVICE = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")
_NO_NUMBER = re.compile(
    r"(?i)[\W_0]*|n[./ ]?a\.?|none|null|unknown|tbd|pending|暂?无|未知|不详|待定|待补"
)
_ORDINARY_TEXT = re.compile(r".|[\d.]{1,4}")
"""A name that a sentence may hold without meaning the sample."""


@dataclass(frozen=True, slots=True)
class Case:
    """`specimens` holds each sample's injections. `name` is that of its files, less the extension."""

    name: str
    number: str
    client: str
    specimens: Mapping[str, Sequence[Injection]]

    @property
    def rows(self) -> list[Injection]:
        return [row for rows in self.specimens.values() for row in rows]

    @property
    def title(self) -> str:
        return self.number or next(iter(self.specimens))


def cases_of(batch: Batch) -> list[Case]:
    """Samples are one case if they have one case number, unless different clients gave that number.
    A sample without one is a case of its own."""
    rows: dict[str, list[Injection]] = defaultdict(list)
    for row in batch.injections:
        if row.type == "sample":
            rows[row.sample].append(row)
    numbers = {sample: _number(own) for sample, own in rows.items()}
    clients = {
        sample: next((r.client for r in own if r.client), "") for sample, own in rows.items()
    }
    named: dict[str, set[str]] = defaultdict(set)
    for sample, number in numbers.items():
        named[number].update(filter(None, [clients[sample]]))
    groups: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for sample, number in numbers.items():
        client = clients[sample] if len(named[number]) > 1 else ""
        alone = not number or (len(named[number]) > 1 and not client)
        groups[number, client, sample if alone else ""].append(sample)
    names = _file_names(rows, [key for key in groups if key[0]])
    return [
        Case(
            names[key if key[0] else key[2]],
            key[0],
            next(filter(None, map(clients.get, samples)), ""),
            {sample: rows[sample] for sample in samples},
        )
        for key, samples in groups.items()
    ]


def _number(rows: Sequence[Injection]) -> str:
    """A dash or 无 in the cell is not a number that several samples have in common."""
    return next((r.case_number for r in rows if not _NO_NUMBER.fullmatch(r.case_number)), "")


def _file_names(samples: Iterable[str], cases: Sequence[tuple[str, str, str]]) -> dict[object, str]:
    """Names that every system accepts, and that differ even where letter case does not count.
    A sample's does not depend on the cases'."""
    names: dict[object, str] = {}
    uses: Counter[str] = Counter()
    for wanted in ([(s, s, s) for s in samples], [(key, key[0], "\n".join(key)) for key in cases]):
        plain = [_plain(title) for _, title, _ in wanted]
        uses.update(map(str.casefold, plain))
        for (key, title, whole), name in zip(wanted, plain, strict=True):
            fits = name == title and uses[name.casefold()] == 1
            fits = fits and not _WINDOWS_DEVICE.fullmatch(name)
            names[key] = name if fits else f"{name or 'sample'}~{of_text(whole)[:8]}"
    return names


def _plain(title: str) -> str:
    """A locale such as GBK cannot spell every character in a file's name."""
    encoding = sys.getfilesystemencoding()
    spelt = title.encode(encoding, "replace").decode(encoding)
    return re.sub(r"[^\w-]+", "_", spelt)[:60].strip("_-")


class OtherCases:
    """An analyst's reason may name any sample of the batch, and a case report only its own."""

    def __init__(self, cases: Sequence[Case], placeholder: str) -> None:
        self._cases, self._placeholder = cases, placeholder

    def withheld(self, text: str, sample: str) -> str:
        """`text` for the report that `sample` is in."""
        if not (text and self._owners):
            return text

        def kept(found: re.Match[str]) -> str:
            is_own = sample in self._owners.get(found[0].lower(), ())
            return found[0] if is_own else self._placeholder

        return self._names.sub(kept, text)

    @cached_property
    def _owners(self) -> dict[str, set[str]]:
        owners = defaultdict[str, set[str]](set)
        for case in self._cases:
            names = [name for r in case.rows for name in (r.sample, r.file, stem(r.file))]
            for name in filter(None, (case.number, *names)):
                if not _ORDINARY_TEXT.fullmatch(name):
                    owners[name.lower()].update(case.specimens)
        return owners

    @cached_property
    def _names(self) -> re.Pattern[str]:
        longest_first = "|".join(map(re.escape, sorted(self._owners, key=len, reverse=True)))
        return re.compile(f"(?i)(?<![a-z0-9])(?:{longest_first})(?![a-z0-9])")
