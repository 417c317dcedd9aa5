"""When a run was acquired, from its first bytes. Its signals are not read."""

import re
import struct
import zlib
from pathlib import Path

from pipeline.files.decode import guess_encoding
from pipeline.files.stamps import Readings, has_clock, readings_of

_HEAD_BYTES, _MOST_BYTES = 16_384, 4 * 1024**2
_CHEMSTATION = {
    **dict.fromkeys((b"\x012\x00\x00", b"\x0230"), (0xB2, "latin-1")),
    **dict.fromkeys((b"\x03179", b"\x03181", b"\x03130"), (0x957, "utf-16-le")),
}
"""By the file's first bytes, where its date stands and how it is encoded."""
_IN_FOLDERS = ("acqdata/contents.xml", "_header.txt")


def acquisition_stamp(path: Path) -> Readings:
    """Nothing where the run states no time, or cannot be read."""
    try:
        for file in _headers_in(path) if path.is_dir() else [path]:
            text = _stamp(file)
            if has_clock(text) and (readings := readings_of(text)):
                return readings
    except (OSError, zlib.error, struct.error):
        pass
    return ()


def signal_files(folder: Path) -> list[Path]:
    """What the instrument recorded in a run's folder, without what was added on processing it."""
    files = [
        *folder.iterdir(),
        *(file for inner in _named(folder, "acqdata") for file in inner.iterdir()),
    ]
    recorded = re.compile(
        r"(?i)(?!snapshot).*\.(ms|ch)|ms(scan|peak|profile)\.bin|_func\d+\.(dat|idx)"
    )
    return sorted(file for file in files if recorded.fullmatch(file.name))


def _named(folder: Path, name: str) -> list[Path]:
    first, _, rest = name.partition("/")
    found = [entry for entry in folder.iterdir() if entry.name.lower() == first]
    return [inner for entry in found for inner in _named(entry, rest)] if rest else found


def _headers_in(folder: Path) -> list[Path]:
    own = [file for name in _IN_FOLDERS for file in _named(folder, name)]
    return own + [file for file in signal_files(folder) if file.suffix.lower() in (".ms", ".ch")]


def _head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        head = file.read(size)
    return zlib.decompressobj(wbits=31).decompress(head, size) if head[:2] == b"\x1f\x8b" else head


def _stamp(path: Path) -> str:
    head = _head(path, _HEAD_BYTES)
    for magic, (place, encoding) in _CHEMSTATION.items():
        if head.startswith(magic) and len(head) > place:
            return head[place + 1 : place + 513].decode(encoding, "replace")[: head[place]]
    if head.startswith(b"CDF"):
        return _andi_stamp(head)
    if b"<mzML" in head or b"<indexedmzML" in head:
        run = re.compile(rb"<run\s[^>]*>")
        tag = run.search(head) or run.search(_head(path, _MOST_BYTES))
        stamp = re.search(rb"""startTimeStamp\s*=\s*["']([^"']*)""", tag[0]) if tag else None
        return stamp[1].decode("latin-1") if stamp else ""
    if b"\x00" in head and not guess_encoding(head).startswith("utf-16"):
        return ""
    return _stamp_in_text(head[: head.rfind(b"\n") + 1] or head)


def _andi_stamp(head: bytes) -> str:
    """An attribute of netCDF is its padded name, its type, its length and its value."""
    for name in (b"experiment", b"injection"):
        attribute = re.search(name + rb"_date_time_stamp\x00{0,3}\x00\x00\x00\x02", head)
        if attribute:
            (length,) = struct.unpack_from(">I", head, attribute.end())
            value = head[attribute.end() + 4 :][:length].decode("latin-1")
            if text := re.sub(r"[\x00 ]", "", value):
                return text
    return ""


def _stamp_in_text(head: bytes) -> str:
    """MassHunter's, MassLynx's, LabSolutions' and Chromeleon's lines."""
    text = head.decode(guess_encoding(head), "replace").replace("\ufffd", "")

    def after(key: str) -> str:
        line = re.search(rf'(?m)^(?:\$\$ )?"?(?:{key})"?[\t,;:](.*)', text)
        return line[1].strip('\t,;" \r') if line else ""

    # msconvert keeps MassHunter's local time and drops its zone, and a batch may hold both forms.
    if masshunter := re.search(r"<AcquiredTime>([\d-]+T[\d:]+)", text):
        return masshunter[1]
    return after("Acquired") or " ".join(
        after(f"(?:Acquired|Injection) {part}") or after(part) for part in ("Date", "Time")
    )
