"""Which samples make one case, what its files are called, and what it may not say of the others."""

import re
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse

from pipeline.files.decode import fold, narrow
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
    A sample without one is a case of its own, and so is one whose rows contradict each other."""
    rows: dict[str, list[Injection]] = defaultdict(list)
    for row in batch.injections:
        if row.type == "sample":
            rows[row.sample].append(row)
    numbers, clients, named = {}, {}, defaultdict[str, set[str]](set)
    for sample, own in rows.items():
        # A dash or 无 in the cell is not a number that several samples have in common.
        given = _spellings(r.case_number for r in own if not _NO_NUMBER.fullmatch(r.case_number))
        numbers[sample] = given[0] if len(given) == 1 else ""
        clients[sample] = _spellings(row.client for row in own)
        named[numbers[sample]].update(map(fold, clients[sample]))
    groups: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for sample, number in numbers.items():
        contested = len(named[number]) > 1
        alone = not number or (contested and len(clients[sample]) != 1)
        client = fold(clients[sample][0]) if contested and not alone else ""
        groups[number, client, sample if alone else ""].append(sample)
    names, cases = _file_names(rows, [key for key in groups if key[0]]), []
    for key, samples in groups.items():
        given = _spellings(client for sample in samples for client in clients[sample])
        name, client = names[key if key[0] else key[2]], given[0] if len(given) == 1 else ""
        cases.append(Case(name, key[0], client, {sample: rows[sample] for sample in samples}))
    return cases


def _spellings(cells: Iterable[str]) -> list[str]:
    """The first of each different thing that the cells say."""
    first: dict[str, str] = {}
    for cell in filter(None, cells):
        first.setdefault(fold(cell), cell)
    return list(first.values())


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

        # A reason may be typed in full-width letters and brackets. Both forms are as long.
        text = unicodedata.normalize("NFC", text)
        for found in reversed([*self._names.finditer(narrow(text))]):
            if sample not in self._owners.get(found[0].lower(), ()):
                text = text[: found.start()] + self._placeholder + text[found.end() :]
        return text

    @cached_property
    def _owners(self) -> dict[str, set[str]]:
        owners = defaultdict[str, set[str]](set)
        for case in self._cases:
            for r in case.rows:
                facts = (r.case_number, r.client, r.extra.get("report_number", ""))
                for name in (
                    r.sample,
                    r.file,
                    stem(r.file),
                    *filterfalse(_NO_NUMBER.fullmatch, facts),
                ):
                    if not _ORDINARY_TEXT.fullmatch(name):
                        owners[narrow(name).lower()].update(case.specimens)
        return owners

    @cached_property
    def _names(self) -> re.Pattern[str]:
        longest_first = "|".join(map(re.escape, sorted(self._owners, key=len, reverse=True)))
        return re.compile(f"(?i)(?<![a-z0-9])(?:{longest_first})(?![a-z0-9])")
