"""The samples of a Sciex `.wiff`, and which of them a sheet means."""

import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pipeline.errors import UnreadableRunError, suggest
from pipeline.files.decode import narrow
from pipeline.files.native.binary import Part, UnknownVariantError, cut_short, or_unknown
from pipeline.files.native.compound_file import CompoundFile, open_compound_file
from pipeline.messages import joined, message

_TABLE = "SampleSubtree/SampleTable"
_ROW = struct.Struct("<4xH12xI4xH2x")


@dataclass(frozen=True, slots=True)
class WiffSample:
    """`start` is the instrument's clock, in seconds since 1970.

    `factor` is a number that may be the dilution. It was 1 in every file seen.
    """

    number: int
    name: str
    vial: str
    start: int
    method: int
    factor: float

    @property
    def storage(self) -> str:
        return f"SampleSubtree/Sample{self.number}"


def samples_of(wiff: CompoundFile) -> list[WiffSample]:
    if not wiff.has(_TABLE):
        raise UnknownVariantError(message("a .wiff with no list of samples"))
    table, unknown = wiff.stream(_TABLE), message("a list of samples of another layout")
    if not any(table.data[32:]):
        raise cut_short(table.name)
    with or_unknown(unknown):
        rows = [*_ROW.iter_unpack(table.bytes_at(44, _ROW.size * table.number("H", 42)))]
        if len(table) != 44 + _ROW.size * len({number for number, _, _ in rows}):
            raise cut_short(table.name)
    samples = []
    for number, start, method in rows:
        stream = f"SampleSubtree/Sample{number}/SampleDABE/DATA"
        facts = wiff.stream(stream) if wiff.has(stream) else None  # an aborted sample may lack it
        with or_unknown(unknown):
            name, vial, factor = _facts_in(facts) if facts else ("", "", 1)
        samples.append(WiffSample(number, name, vial, start, method, factor))
    return samples


def _facts_in(facts: Part) -> tuple[str, str, float]:
    """The first and the ninth of its strings, and the second of the numbers after them."""
    name, place = facts.utf16(36, "H", 1)
    for _ in range(7):
        place += 2 + int.from_bytes(facts.data[place : place + 2], "little")
    vial, place = facts.utf16(place, "H", 1)
    return name, vial, facts.number("f", place + 4) if len(facts) >= place + 8 else 1


def listed_samples(path: Path) -> list[WiffSample]:
    """Empty where this is not a `.wiff` whose list can be read. Its scans may be of any kind."""
    if path.suffix.lower() == ".wiff" and path.is_file():
        with suppress(ValueError), open_compound_file(path) as wiff:
            return samples_of(wiff)
    return []


def choose_sample(file: str, samples: Sequence[WiffSample], wanted: str) -> WiffSample:
    """By name, then by number."""
    if len(samples) == 1 and not wanted:
        return samples[0]
    names = [sample.name for sample in samples]
    found = [samples[place] for place in named(names, wanted)]
    if len(found) > 1:
        raise ambiguous(file, wanted, [by_number(sample.number, names) for sample in found])
    if not found:
        number = number_meant(file, names, wanted)
        found = [sample for sample in samples if sample.number == number]
    if not found:
        raise no_such_sample(file, wanted, names)
    return found[0]


def address_of(sample: WiffSample, samples: Sequence[WiffSample]) -> str:
    """What follows `batch.wiff#` in a sheet to mean this sample and no other."""
    names = [other.name for other in samples]
    return sample.name if len(named(names, sample.name)) == 1 else by_number(sample.number, names)


def by_number(number: int, names: Sequence[str]) -> str:
    """The number after a `#`, or after more where the samples' own names are written so.

    >>> by_number(2, ["blank", "blank"]), by_number(2, ["blank", "#1", "#2"])
    ('#2', '##2')
    """
    marked = [re.fullmatch(r"(#+)[0-9]+#?", _plain(name)) for name in names]
    return "#" * (1 + max((len(match[1]) for match in marked if match), default=0)) + str(number)


def named(names: Sequence[str], wanted: str) -> list[int]:
    """The places of the names that are `wanted`: as typed, or else in another case or width."""
    if not wanted:
        return []
    exact, plain = [place for place, name in enumerate(names) if name == wanted], _plain(wanted)
    return exact or [place for place, name in enumerate(names) if _plain(name) == plain]


@lru_cache(maxsize=4096)
def _plain(name: str) -> str:
    """On Windows a path turns the slash of `10 ng/mL` round."""
    return " ".join(narrow(name).casefold().replace("\\", "/").split())


def number_in(wanted: str) -> int | None:
    """`007` is a name that was not found, and must not be taken for the seventh sample."""
    match = re.fullmatch(r"#*([1-9][0-9]{0,4})", narrow(wanted))
    return int(match[1]) if match else None


def number_meant(file: str, names: Sequence[str], wanted: str) -> int | None:
    """The number that `wanted` is, given that it is no sample's name.

    Among samples named 1, 2 and 4, a 3 is more likely one that was never injected than the third.
    """
    number = number_in(wanted)
    if not number or number > len(names):
        return number
    marks = narrow(wanted).count("#")
    counted = [re.fullmatch(rf"#{{{marks}}}([0-9]{{1,5}})#?", _plain(name)) for name in names]
    if sum(int(match[1]) <= 2 * len(names) for match in counted if match) > 1:
        raise UnreadableRunError(
            message(
                '{file}: its samples are named by numbers, and none is named "{name}". Correct the '
                'name, or write "{file}#{address}" for the one in place {number}.',
                file=file,
                name=wanted,
                address=by_number(number, names),
                number=number,
            )
        )
    return number


def ambiguous(file: str, wanted: str, addresses: Sequence[str]) -> UnreadableRunError:
    return UnreadableRunError(
        message(
            '{file}: several of its samples are named "{name}". '
            "Say which one is meant by its number: {choices}.",
            file=file,
            name=wanted,
            choices=joined([f"{file}#{address}" for address in addresses], " or "),
        )
    )


def no_such_sample(file: str, wanted: str, names: Sequence[str]) -> UnreadableRunError:
    if not names:
        return UnreadableRunError(
            message("{file}: it holds no samples. Copy it again from the instrument.", file=file)
        )
    cause = (
        message('{file}: it has no sample "{name}".', file=file, name=wanted)
        if wanted
        else message("{file}: it holds {count} samples.", file=file, count=len(names))
    )
    cure = message('Write "{file}#name" or "{file}#number".', file=file)
    return UnreadableRunError(joined([cause, cure, suggest(wanted, names)], " "))
