"""The headers of the vendors' own formats."""

import re
import struct
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from pathlib import Path, PureWindowsPath
from xml.etree.ElementTree import Element

from pipeline.files.headers import chemstation
from pipeline.files.headers.record import RunHeader, factor, stamp
from pipeline.files.headers.text import facts_in
from pipeline.files.native import compound_file, thermo_start
from pipeline.files.native.binary import DamagedError, Folder, Part, local_text
from pipeline.files.native.compound_file import open_compound_file
from pipeline.files.native.documents import read_xml, text_of
from pipeline.files.native.wiff_samples import address_of, samples_of
from pipeline.files.stamps import Readings

_MASSHUNTER_FIELDS = {
    "sample_name": ("Sample Name", "Name"),
    "sample_id": ("Sample ID", "Identifier"),
    "sample_type": ("Sample Type", "SampleType"),
    "level": ("Level Name", "CalibLevelName"),
    "vial": ("Sample Position", "SamplePosition"),
    "dilution": ("Dilution", "DilutionFactor"),
}
"""Each fact's name in `sample_info.xml`, and in the worklist that older runs have instead."""


def _masshunter(path: Path, head: bytes) -> list[RunHeader]:
    """A GC-MS run may hold ChemStation's files too, which fill in what MassHunter's leave out."""
    folder = Folder(path).get("acqdata") if path.is_dir() else None
    if folder is None or not folder.is_dir():
        return []
    files = Folder(folder)
    facts = _sample_info(files.get("sample_info.xml")) or _worklist_row(files, path.name)
    # msconvert keeps MassHunter's local time and drops its zone, and a batch may hold both forms.
    time = _found(rb"<AcquiredTime>([\d-]+T[\d:]+)", files.get("contents.xml"))
    own = RunHeader(
        dilution=factor(facts.pop("dilution", "")),
        acquired=stamp(time),
        instrument=_agilent_instrument(files),
        **facts,
    )
    others: Sequence[RunHeader] = ()
    with suppress(ValueError):
        others = chemstation.read(path, head)
    stated = {name: value for name, value in asdict(own).items() if value}
    return [replace(others[0], **stated) if others else own]


def _document(file: Path | None) -> Element:
    with suppress(DamagedError):
        return read_xml(file) if file else Element("")
    return Element("")


def _found(pattern: bytes, file: Path | None) -> str:
    match = re.search(pattern, Part.of_file(file).data) if file else None
    return local_text(match[1]) if match else ""


def _sample_info(file: Path | None) -> dict[str, str]:
    fields = {text_of(f, "Name"): text_of(f, "Value") for f in _document(file).iter("Field")}
    return {fact: fields[name] for fact, (name, _) in _MASSHUNTER_FIELDS.items() if name in fields}


def _worklist_row(files: Folder, run: str) -> dict[str, str]:
    """The worklist is of the whole sequence, so only a row that names this very run is used."""
    rows = [
        row
        for row in _document(files.get("worklist.xml")).iter("SampleInfo")
        if PureWindowsPath(text_of(row, "DataFileName")).name.casefold() == run.casefold()
    ]
    if len(rows) != 1:
        return {}
    return {fact: text_of(rows[0], tag) for fact, (_, tag) in _MASSHUNTER_FIELDS.items()}


def _agilent_instrument(files: Folder) -> str:
    """`Devices.xml` calls every triple quadrupole a G6410A, so its model is taken from the method."""
    methods = files.methods()
    model = _found(rb"<msInstrument>([^<]*)", methods[0].get("192_1.xml") if methods else None)
    for device in _document(files.get("devices.xml")).iter("Device"):
        kind = text_of(device, "Name")
        if kind in ("TandemQuadrupole", "SingleQuadrupole"):
            stated = text_of(device, "ModelNumber") if kind == "SingleQuadrupole" else ""
            return _instrument(model or stated, text_of(device, "SerialNumber"))
    return model


def _instrument(model: str, serial: str) -> str:
    return f"{model.strip()} {serial.strip()}".strip()


def _masslynx(path: Path, head: bytes) -> list[RunHeader]:
    file = Folder(path).get("_header.txt") if path.is_dir() else None
    if file is None:
        return []
    fact = facts_in(Part.of_file(file).data)
    return [
        RunHeader(
            sample_name=fact("Sample Description"),
            sample_id=fact("SampleID"),
            vial=fact("Bottle Number"),
            acquired=stamp(f"{fact('Acquired Date')} {fact('Acquired Time')}"),
            instrument=_instrument(*fact("Instrument").partition("#")[::2]),
        )
    ]


def _analyst(path: Path, head: bytes) -> list[RunHeader]:
    if not head.startswith(compound_file.SIGNATURE) or path.suffix.lower() != ".wiff":
        return []
    with open_compound_file(path) as wiff:
        samples = samples_of(wiff)
        return [
            RunHeader(
                sample_name=sample.name,
                vial=sample.vial,
                dilution_unread="" if sample.factor == 1 else f"{sample.factor:g}",
                acquired=_after(datetime(1970, 1, 1), sample.start),
                instrument=_sciex_instrument(wiff.optional(f"{sample.storage}/Log")),
                part=address_of(sample, samples),
            )
            for sample in samples
        ]


def _sciex_instrument(log: bytes) -> str:
    """Pumps have serial numbers too; the mass spectrometer's follows its component id."""
    text = log.replace(b"\x00", b"").decode("latin-1")
    found = re.search(r"Component ID: *([^,\r\n]*)(?:[^\r\n]*?Serial Number: *([\w-]*))?", text)
    return _instrument(found[1], found[2] or "") if found else ""


def _after(epoch: datetime, seconds: int) -> Readings:
    with suppress(OverflowError):
        time = epoch + timedelta(seconds=seconds)
        return (time,) if 1980 < time.year < 2200 else ()
    return ()


def _labsolutions(path: Path, head: bytes) -> list[RunHeader]:
    if not head.startswith(compound_file.SIGNATURE) or path.suffix.lower() != ".lcd":
        return []
    with open_compound_file(path) as lcd:
        properties = lcd.optional("File Property").decode("latin-1")
        system = lcd.optional("GUMM_Information/GUMMSubStg/SystemInformation")
    code_page, sample = _element(properties, "dwCodePage"), _element(properties, "SampleInfo")

    def fact(name: str, within: str = sample) -> str:
        return _shimadzu_text(_element(within, name), code_page)

    return [
        RunHeader(
            sample_name=fact("smpl_name"),
            sample_id=fact("smpl_id"),
            sample_type=fact("smpl_type"),
            level=fact("level").lstrip("0"),
            dilution=(dilution := _shimadzu_factor(fact("dil_factor"))),
            dilution_unread="" if dilution else fact("dil_factor"),
            vial=fact("vial_num"),
            acquired=_shimadzu_time(
                fact("dwHighDateTime"),
                fact("dwLowDateTime"),
                fact("szLocGMTDiffGenDateTime", properties),
            ),
            instrument=_element(
                system.decode("utf-16-le" if b"<\x00" in system else "latin-1", "replace"), "IN"
            ),
        )
    ]


def _element(text: str, name: str) -> str:
    return text.partition(f"<{name}>")[2].partition(f"</{name}>")[0]


def _shimadzu_text(value: str, code_page: str) -> str:
    if not value.startswith("@StoX@"):
        return value
    try:
        data = bytes.fromhex(value.removeprefix("@StoX@"))
    except ValueError:
        return ""
    with suppress(LookupError, ValueError):
        return data.decode(f"cp{code_page}").strip()
    return local_text(data)


def _shimadzu_factor(value: str) -> float | None:
    """The default is a plain 1. Any other number is its single-precision bits in hexadecimal.

    >>> [_shimadzu_factor(f"@FtoX@{digits}") for digits in ("1", "41200000", "3DCCCCCD", "10")]
    [1.0, 10.0, 0.1, None]
    """
    if bits := re.fullmatch(r"@FtoX@([34][0-9A-Fa-f]{7})", value):
        return factor(f"{struct.unpack('>f', bytes.fromhex(bits[1]))[0]:.7g}")
    return 1.0 if value == "@FtoX@1" else None


def _shimadzu_time(high: str, low: str, zone: str) -> Readings:
    """A Windows file time, which is in UTC, brought to the instrument's clock."""
    offset = re.fullmatch(r"([+-])(\d\d?)'(\d\d)'", zone)
    if not all(re.fullmatch(r"-?\d{1,10}", half) for half in (high, low)):
        return ()
    minutes = int(f"{offset[1]}1") * (60 * int(offset[2]) + int(offset[3])) if offset else 0
    ticks = int(high) << 32 | int(low) & 0xFFFFFFFF
    return _after(datetime(1601, 1, 1), ticks // 10**7 + 60 * minutes)


def _xcalibur(path: Path, head: bytes) -> list[RunHeader]:
    if not head.startswith(thermo_start.SIGNATURE):
        return []
    with path.open("rb") as file:
        start = thermo_start.read_start(file)
    return [
        RunHeader(
            sample_name=start.texts[1],
            sample_id=start.texts[2],
            dilution=factor(str(start.dilution)),
            vial=start.texts[13],
            acquired=(start.acquired,) if start.acquired else (),
            instrument=_instrument(start.model, start.serial),
        )
    ]


READERS: Sequence[Callable[[Path, bytes], Sequence[RunHeader]]] = (
    _masshunter,
    _masslynx,
    _analyst,
    _labsolutions,
    _xcalibur,
)
