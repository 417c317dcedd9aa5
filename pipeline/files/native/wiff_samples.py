"""The samples of a Sciex `.wiff`, and which of them a sheet means."""

import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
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
    """`start` is the instrument's clock, in seconds since 1970."""

    number: int
    name: str
    vial: str
    start: int
    method: int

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
            name, vial = _name_and_vial(facts) if facts else ("", "")
        samples.append(WiffSample(number, name, vial, start, method))
    return samples


def _name_and_vial(facts: Part) -> tuple[str, str]:
    """The first and the ninth of its strings."""
    name, place = facts.utf16(36, "H", 1)
    for _ in range(7):
        place += 2 + int.from_bytes(facts.data[place : place + 2], "little")
    return name, facts.utf16(place, "H", 1)[0]


def listed_samples(path: Path) -> list[WiffSample]:
    """None where this is not a `.wiff` whose list can be read. Its scans may be of any kind."""
    if path.suffix.lower() == ".wiff" and path.is_file():
        with suppress(ValueError), open_compound_file(path) as wiff:
            return samples_of(wiff)
    return []


def choose_sample(file: str, samples: Sequence[WiffSample], wanted: str) -> WiffSample:
    """By name, then by number. `#3` is always a number, even where a sample is named `3`."""
    if len(samples) == 1 and not wanted:
        return samples[0]
    found = [samples[place] for place in named([sample.name for sample in samples], wanted)]
    found = found or [sample for sample in samples if sample.number == number_in(wanted)]
    if len(found) > 1:
        raise ambiguous(file, wanted, [sample.number for sample in found])
    if not found:
        raise no_such_sample(file, wanted, [sample.name for sample in samples])
    return found[0]


def address_of(sample: WiffSample, samples: Sequence[WiffSample]) -> str:
    """What follows `batch.wiff#` in a sheet to mean this sample and no other."""
    names = [other.name for other in samples]
    return sample.name if len(named(names, sample.name)) == 1 else f"#{sample.number}"


def named(names: Sequence[str], wanted: str) -> list[int]:
    """The places of the names that are `wanted`: as typed, or else in another case or width."""
    if not wanted or re.fullmatch(r"#\d+", wanted):
        return []
    exact = [place for place, name in enumerate(names) if name == wanted]
    return exact or [place for place, name in enumerate(names) if _plain(name) == _plain(wanted)]


def _plain(name: str) -> str:
    return " ".join(narrow(name).casefold().split())


def number_in(wanted: str) -> int | None:
    """`007` is a name that was not found, and must not be taken for the seventh sample."""
    match = re.fullmatch(r"#?([1-9][0-9]{0,4})", narrow(wanted))
    return int(match[1]) if match else None


def ambiguous(file: str, wanted: str, numbers: Sequence[object]) -> UnreadableRunError:
    return UnreadableRunError(
        message(
            '{file}: several of its samples are named "{name}". '
            "Say which one is meant by its number: {choices}.",
            file=file,
            name=wanted,
            choices=joined([f"{file}##{number}" for number in numbers or ["N"]], " or "),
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
