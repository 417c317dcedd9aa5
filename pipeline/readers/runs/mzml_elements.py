"""Cut an mzML file into its spectra and chromatograms, each in plain XML.

Plain XML is what converters write: no prefix, comment, CDATA or character reference, and double
quotes. It is cut as bytes, which is several times faster than parsing. At the first thing that is
not plain, damage included, a real parser takes over and writes the elements out plainly.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from html import escape, unescape
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from pipeline.files import limits, xml_file
from pipeline.messages import message
from pipeline.readers.runs.content import DamagedError, minutes_per

TIME_ARRAY, MZ_ARRAY, INTENSITY_ARRAY = b"MS:1000595", b"MS:1000514", b"MS:1000515"

_BLOCK = 4 * limits.MB
_KINDS = ("spectrum", "chromatogram")
_START = re.compile(rb"<(spectrum|chromatogram)\s")
_STRAY = re.compile(rb"</?(?:[^\s<>:]++:)?(?:spectrum|chromatogram)[\s/>]")
_PLAIN = re.compile(
    rb"(?:\s*+(?:<(?!(?:binary|spectrum|chromatogram|referenceableParamGroupRef)[\s/>])\w++"
    rb'(?:\s++[\w:]++="(?:[^"<>&]++|&\w++;)*+")*+\s*+/?>|</\w++>))*+\s*+'
)
_OPENING = re.compile(rb'<(?:spectrum|chromatogram)(?:\s++[\w:]++="(?:[^"<>&]++|&\w++;)*+")*+\s*+>')
_NO_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_ATTRIBUTE = re.compile(rb'([\w:]+)="([^"]*)"')
_TERM = re.compile(rb'accession="([^"]*)"')
_GROUP = re.compile(
    rb'<referenceableParamGroup id="([^"]*)">(.*?)</referenceableParamGroup>', re.DOTALL
)
_GROUP_USE = re.compile(rb'<referenceableParamGroupRef ref="([^"]*)" ?/>')
_LENGTH = re.compile(rb'\sdefaultArrayLength="\+?(\d{1,12})"')
_OWN_LENGTH = re.compile(rb'\sarrayLength="\+?(\d{1,12})"')
_OPENMS_MINUTE = "UO:0000031"
_UNITS = {
    _OPENMS_MINUTE: "minute",
    "MS:1000038": "minute",
    "UO:0000010": "second",
    "MS:1000039": "second",
    "UO:0000028": "millisecond",
    "UO:0000029": "microsecond",
    "UO:0000032": "hour",
}


class _NotPlainError(Exception):
    pass


@dataclass
class Element:
    """One `<spectrum>` or `<chromatogram>`. `head` is its XML up to the binary arrays.

    `arrays` pairs the XML that describes each array with its base64 text.
    """

    xml: bytes
    head: bytes
    length: int
    arrays: Sequence[tuple[bytes, bytes]] = ()

    @cached_property
    def _terms(self) -> set[bytes]:
        return set(_TERM.findall(self.head))

    def has(self, *accessions: bytes) -> bool:
        """Whether it has any of these terms."""
        return not self._terms.isdisjoint(accessions)

    def within(self, tag: bytes) -> "Element":
        """Its first `<tag>`, which is empty if it has none."""
        found = _whole(tag).search(self.head)
        return Element(b"", found[0] if found else b"", 0)

    def text(self, accession: bytes) -> str:
        """The value of the first term with this accession."""
        if accession not in self._terms:
            return ""
        return attributes(_tag_of(self.head, accession)).get("value", "").strip()

    def value(self, accession: bytes) -> float | None:
        return float(text) if (text := self.text(accession)) else None

    def minutes_per_unit(self, accession: bytes, through_openms: bool = False) -> float:
        """What turns this element's times into minutes. pyopenms has already made minutes seconds."""
        param = attributes(_tag_of(self.xml, accession))
        minutes, converted = _time_unit(param.get("unitAccession", ""), param.get("unitName", ""))
        return minutes / 60 if through_openms and converted else minutes


@cache
def _whole(tag: bytes) -> re.Pattern[bytes]:
    return re.compile(rb"(?s)<%s(?:\s[^>]*)?(?<!/)>.*?</%s>" % (tag, tag))


def term(accession: bytes) -> bytes:
    """As it stands in plain XML, where no name or value can be taken for it."""
    return b'accession="' + accession + b'"'


def _tag_of(xml: bytes, accession: bytes) -> bytes:
    place = xml.find(term(accession))
    return xml[xml.rfind(b"<", 0, place) : xml.find(b">", place)] if place >= 0 else b""


@lru_cache(maxsize=4096)
def attributes(tag: bytes) -> dict[str, str]:
    return {key.decode(): unescape(xml_file.as_text(text)) for key, text in _ATTRIBUTE.findall(tag)}


@lru_cache(maxsize=64)
def _time_unit(unit: str, name: str) -> tuple[float, bool]:
    minutes = minutes_per(_UNITS.get(unit) or name)
    if minutes is None:
        raise DamagedError(message("it does not say in which unit its times are"))
    return minutes, unit == _OPENMS_MINUTE


Chunk = tuple[str, list[Element]]


def walk(path: Path) -> Iterator[Chunk]:
    """The run's elements in chunks of a few megabytes, each chunk of one kind."""
    done: Counter[str] = Counter()
    try:
        try:
            for kind, chunk in _cut(path):
                done[kind] += len(chunk)
                yield kind, _bounded(chunk, path.name)
        except _NotPlainError:
            yield from ((kind, _bounded(chunk, path.name)) for kind, chunk in _parsed(path, done))
    except xml_file.MalformedXmlError as error:
        raise DamagedError(*error.args) from None


def _bounded(chunk: list[Element], name: str) -> list[Element]:
    size, points = sum(len(e.xml) for e in chunk), sum(e.length for e in chunk)
    limits.check_expansion(name, size, 2 * points, limits.ARRAY_BYTES)
    return chunk


def _element(xml: bytes) -> Element:
    """From plain XML. An array's own length comes before the element's.

    Most of it is base64, which is searched only for single bytes: that is ten times as fast.
    """
    place = xml.find(b"<binaryDataArrayList")
    place = place if place >= 0 else len(xml)
    head, arrays = xml[:place], []
    length = _length_in(head)
    while (opening := xml.find(b"<binary>", place)) >= 0:
        end = xml.find(b"<", opening + 1)
        params, encoded = xml[place:opening], xml[opening + len(b"<binary>") : end]
        if not (xml.startswith(b"</binary>", end) and _is_plain(params)) or b"&" in encoded:
            raise _NotPlainError
        arrays.append((params, encoded))
        place = end + len(b"</binary>")
    markup = b"".join((head, *(params for params, _ in arrays), xml[place:]))
    if not (_is_plain(xml[place:]) and _is_well_formed(markup.translate(_NO_DIGITS))):
        raise _NotPlainError
    for params, _ in arrays:
        own = b"arrayLength" in params and _OWN_LENGTH.search(params)
        if own and term(INTENSITY_ARRAY) in params:
            length = int(own[1])
            xml = _LENGTH.sub(b' defaultArrayLength="%d"' % length, xml, count=1)
    return Element(xml, head, length, arrays)


@lru_cache(maxsize=8192)
def _length_in(head: bytes) -> int:
    opening = _OPENING.match(head)
    length = opening and _is_plain(head[opening.end() :]) and _LENGTH.search(opening[0])
    if not length:
        raise _NotPlainError
    return int(length[1])


def _is_plain(markup: bytes) -> bool:
    """Most elements differ only in their digits, so few shapes need a look."""
    return _has_plain_shape(markup.translate(_NO_DIGITS))


@lru_cache(maxsize=4096)
def _has_plain_shape(markup: bytes) -> bool:
    return bool(_PLAIN.fullmatch(markup))


@lru_cache(maxsize=4096)
def _is_well_formed(markup: bytes) -> bool:
    """A stretch that was lost can join two elements into one that looks plain, tag by tag."""
    try:
        expat.ParserCreate("ISO-8859-1").Parse(markup, True)
    except expat.ExpatError:
        return False
    return True


def _cut(path: Path) -> Iterator[Chunk]:
    groups: dict[bytes, bytes] | None = None
    piece = b""
    for piece in _pieces(path):
        if groups is None:
            first = _START.search(piece)
            groups = dict(_GROUP.findall(piece[: first.start()] if first else piece))
        yield from _chunks(piece, groups).items()
    if b"</mzML>" not in piece:
        raise _NotPlainError


def _pieces(path: Path) -> Iterator[bytes]:
    """Stretches of the file that each end with an element; the last is whatever is left."""
    pending = b""
    for block in xml_file.blocks(path, _BLOCK):
        pending += block
        if _opens_with(pending, b"!", 0) or _opens_with(pending, b"?", len(b"<?xml ")):
            raise _NotPlainError
        last = pending.rfind(b"</chromatogram>")
        last = max(last, pending.rfind(b"</spectrum>", max(last, 0)))
        if last >= 0:
            cut = pending.index(b">", last) + 1
            yield pending[:cut]
            pending = pending[cut:]
        elif len(pending) > _BLOCK:
            raise _NotPlainError
    yield pending


def _opens_with(xml: bytes, sign: bytes, place: int) -> bool:
    """Whether a tag after `place` begins with this sign, which is rare anywhere."""
    while (place := xml.find(sign, place + 1)) > 0:
        if xml[place - 1] == ord("<"):
            return True
    return False


def _chunks(piece: bytes, groups: dict[bytes, bytes]) -> dict[str, list[Element]]:
    chunks: dict[str, list[Element]] = {}
    place = 0
    while start := _START.search(piece, place):
        closing = b"</" + start[1] + b">"
        end = piece.find(closing, start.end())
        if end < 0 or _STRAY.search(piece, place, start.start()):
            raise _NotPlainError
        place = end + len(closing)
        xml = piece[start.start() : place]
        try:
            element = _element(xml)
        except _NotPlainError:
            element = _element(_GROUP_USE.sub(lambda use: groups.get(use[1], use[0]), xml))
        chunks.setdefault(start[1].decode(), []).append(element)
    if _STRAY.search(piece, place):
        raise _NotPlainError
    return chunks


def _parsed(path: Path, done: Counter[str]) -> Iterator[Chunk]:
    """All but the elements that are `done`."""
    groups: dict[str | None, str] = {}
    kind, chunk, size = "", list[Element](), 0
    for node in xml_file.elements(path, (*_KINDS, "referenceableParamGroup", "offset")):
        if node.tag == "referenceableParamGroup":
            groups[node.get("id")] = "".join(_written(child, {}) for child in node)
        elif node.tag in _KINDS and done[node.tag]:
            done[node.tag] -= 1
        elif node.tag in _KINDS:
            if chunk and (node.tag != kind or size > _BLOCK):
                yield kind, chunk
                chunk, size = [], 0
            try:
                chunk.append(_element(_written(node, groups).encode()))
            except _NotPlainError:
                raise DamagedError(message("a spectrum or chromatogram is damaged")) from None
            kind, size = node.tag, size + len(chunk[-1].xml)
    if chunk:
        yield kind, chunk


def _written(node: ElementTree.Element, groups: dict[str | None, str]) -> str:
    if node.tag == "referenceableParamGroupRef":
        if node.get("ref") not in groups:
            raise DamagedError(message("it refers to a group of terms that it does not hold"))
        return groups[node.get("ref")]
    if node.tag == "binary":
        return f"<binary>{''.join((node.text or '').split())}</binary>"
    facts = "".join(
        f' {key}="{escape(text.strip(), quote=False).replace(chr(34), "&quot;")}"'
        for key, text in node.items()
        if key.isidentifier()
    )
    inside = "".join(_written(child, groups) for child in node)
    is_empty = not inside and node.tag not in _KINDS
    return f"<{node.tag}{facts}/>" if is_empty else f"<{node.tag}{facts}>{inside}</{node.tag}>"
